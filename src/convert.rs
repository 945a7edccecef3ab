//! The Rust types that cross into and out of scripts.

mod arguments;
mod collections;
pub(crate) mod data;
mod scalars;
mod text;
mod through_serde;

pub use self::arguments::Arguments;
pub(crate) use self::arguments::for_each_tuple;
pub use self::through_serde::Serde;

use crate::{Error, Result, Shape, Value};

/// A Rust type that scripts have a counterpart for.
#[diagnostic::on_unimplemented(
    message = "scripts have no counterpart for `{Self}`",
    note = "they have one for integers, floats, `bool`, `char`, `String`, `BigInt`, `Option`, `Vec`, `HashMap`, `BTreeMap`, `Callback` and `Handle`",
    note = "derive `fourc::Data` for a struct or an enum that is copied, or `fourc::HostType` for an object that stays with the host"
)]
pub trait ScriptType {
    /// What scripts see it as. With `None` each value is checked as it crosses, and the type
    /// cannot stand in the signature of a host function.
    fn shape() -> Option<Shape>;

    /// How deeply its shape nests. Rust refuses a constant that depends on itself, and so it refuses a
    /// type whose shape would never end.
    #[doc(hidden)]
    const DEPTH: usize = 0;

    #[doc(hidden)]
    const IS_UNIT: bool = false;
}

/// A type that can be handed to a script.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be handed to a script",
    note = "`fourc::ScriptType` lists what can; derive `fourc::Data` or `fourc::HostType` for a type of your own"
)]
pub trait IntoScript: ScriptType {
    /// Makes the script's copy.
    fn into_script(self) -> Result<Value>;
}

/// A type that a script can hand back.
#[diagnostic::on_unimplemented(
    message = "a script cannot hand back `{Self}`",
    note = "derive `fourc::Data` for a struct or an enum of your own; a `HostType` comes back as a `fourc::Handle`"
)]
pub trait FromScript: ScriptType + Sized {
    /// Takes a script's value. One that does not fit is an [`Error::Mismatch`].
    fn from_script(value: Value) -> Result<Self>;
}

/// What every `from_script` does with a value that it has no rule for. An optional with a value in
/// it is as good as that value, because some languages' strings and arrays can always be null.
///
/// It is out of line, so that `from_script` is not recursive and can be inlined.
#[inline(never)]
pub(crate) fn from_other<T: FromScript>(value: Value) -> Result<T> {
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
