//! The Rust types that cross into and out of scripts.

mod arguments;
mod collections;
mod scalars;
mod text;
mod through_serde;

pub use self::arguments::Arguments;
pub(crate) use self::arguments::for_each_tuple;
pub use self::through_serde::Serde;

use crate::{Error, Result, Shape, Value};

/// A Rust type that scripts have a counterpart for.
pub trait ScriptType {
    /// What scripts see it as. With `None` each value is checked as it crosses, and the type
    /// cannot stand in the signature of a host function.
    fn shape() -> Option<Shape>;
}

/// A type that can be handed to a script.
pub trait IntoScript: ScriptType {
    /// Makes the script's copy.
    fn into_script(self) -> Result<Value>;
}

/// A type that a script can hand back.
pub trait FromScript: ScriptType + Sized {
    /// Takes a script's value. One that does not fit is an [`Error::Mismatch`].
    fn from_script(value: Value) -> Result<Self>;
}

/// What every `from_script` does with a value that it has no rule for. An optional with a value in
/// it is as good as that value, because some languages' strings and arrays can always be null.
///
/// It is out of line, so that `from_script` is not recursive and can be inlined.
#[inline(never)]
fn from_other<T: FromScript>(value: Value) -> Result<T> {
    match value {
        Value::Optional(Some(content)) => T::from_script(*content),
        other => Err(mismatch::<T>(&other)),
    }
}

#[cold]
fn mismatch<T>(value: &Value) -> Error {
    let name = std::any::type_name::<T>();
    Error::Mismatch(format!("{} does not fit the Rust type `{name}`", value.describe()))
}

/// Takes a value from its place. A number is read where it lies: moving a whole `Value` that was
/// just written stalls the processor for as long as the rest of a call takes.
#[inline(always)]
pub(crate) fn take<T: FromScript>(place: &mut Value) -> Result<T> {
    match *place {
        Value::Int(number) => T::from_script(Value::Int(number)),
        Value::Float(number) => T::from_script(Value::Float(number)),
        Value::Bool(truth) => T::from_script(Value::Bool(truth)),
        Value::Unit => T::from_script(Value::Unit),
        _ => T::from_script(std::mem::take(place)),
    }
}

impl ScriptType for Value {
    fn shape() -> Option<Shape> {
        None
    }
}

impl IntoScript for Value {
    fn into_script(self) -> Result<Value> {
        Ok(self)
    }
}

impl FromScript for Value {
    fn from_script(value: Value) -> Result<Self> {
        Ok(value)
    }
}
