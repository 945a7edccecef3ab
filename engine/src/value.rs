//! Values on their way between a host and a script.

use std::any::Any;

use crate::{BigInt, HostObject, Lent, ScriptFunction};

/// A copy of a script's value, or a value for a script.
///
/// A struct travels as a map from its field names, and an enum member as its name.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value: what a procedure returns.
    #[default]
    Unit,
    /// True or false.
    Bool(bool),
    /// An integer of any of the script's types.
    Int(i128),
    /// A float of either width.
    Float(f64),
    /// One code point.
    Char(char),
    /// Text.
    String(String),
    /// A value or nothing.
    Optional(Option<Box<Value>>),
    /// A sequence.
    Array(Vec<Value>),
    /// Keys and their values, in order.
    Map(Vec<(Value, Value)>),
    /// An integer that `Int` cannot hold.
    Big(BigInt),
    /// One of the host's objects, which is not copied.
    Object(HostObject),
    /// One of the script's functions, which is not copied.
    Function(ScriptFunction),
}

impl Value {
    /// Frees what the value owns. A number is spared the destructor, which is never inlined.
    #[inline(always)]
    pub(crate) fn release(&mut self) {
        if !matches!(self, Value::Unit | Value::Bool(_) | Value::Int(_) | Value::Float(_)) {
            *self = Value::Unit;
        }
    }

    /// A few words that tell this value apart in a message.
    pub fn describe(&self) -> String {
        match self {
            Value::Unit | Value::Optional(None) => "an empty value".to_owned(),
            Value::Bool(truth) => format!("`{truth}`"),
            Value::Int(number) => format!("the integer {number}"),
            Value::Float(number) => format!("the float {number:?}"),
            Value::Char(c) => format!("the character {c:?}"),
            Value::String(text) => format!("the string {}", fourc_common::diagnostic::quote(text)),
            Value::Optional(Some(_)) => "an optional".to_owned(),
            Value::Array(_) => "an array".to_owned(),
            Value::Map(entries) => format!("a map or struct of {} entries", entries.len()),
            Value::Big(_) => "an integer of more than 128 bits".to_owned(),
            Value::Object(_) => "an object of the host".to_owned(),
            Value::Function(_) => "a function".to_owned(),
        }
    }
}

/// Why a host function failed.
pub type HostError = Box<dyn std::error::Error + Send + Sync>;

/// One instance's side of a host function.
pub trait HostCall: Send {
    /// Runs the function. It may take the arguments, which are dropped afterwards.
    fn call(&mut self, args: &mut [Value]) -> Result<Value, HostError>;

    /// What the engine calls.
    #[doc(hidden)]
    #[inline]
    fn call_with(&mut self, args: &mut [Value], _: &Lent<'_>) -> Result<Value, Interruption> {
        self.call(args).map_err(Interruption::Failed)
    }

    /// A bit for each parameter that is an object which the function only borrows.
    #[doc(hidden)]
    fn borrowed_objects(&self) -> u32 {
        0
    }
}

/// Why a host function has no result, or none yet.
#[doc(hidden)]
pub enum Interruption {
    Failed(HostError),
    /// With a message that scripts can catch.
    Threw(String),
    /// The call is to pause, and whoever resumes it is told this.
    Waits(Request),
}

/// What a call waits for.
#[doc(hidden)]
pub struct Request {
    pub content: Box<dyn Any + Send>,
    /// Whether the call can go on only when it is given a value.
    pub needs_value: bool,
}

impl Interruption {
    pub fn from_panic(payload: &(dyn Any + Send)) -> Interruption {
        Interruption::Failed(crate::runtime::host::panicked(payload).into())
    }
}

impl<F: FnMut(&mut [Value]) -> Result<Value, HostError> + Send> HostCall for F {
    fn call(&mut self, args: &mut [Value]) -> Result<Value, HostError> {
        self(args)
    }
}
