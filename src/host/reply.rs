//! What a host function can return.

use std::fmt;

use fourc_engine::Interruption;

use super::Outcome;
use crate::{HostError, IntoScript, ScriptType, Shape};

/// A value for the script, or a `Result` of one whose error stops the script.
pub trait HostResult {
    /// The value that the script gets.
    type Output: IntoScript;

    /// The value, or the error that stops the script.
    fn into_result(self) -> Result<Self::Output, HostError>;
}

impl<T: IntoScript> HostResult for T {
    type Output = T;

    fn into_result(self) -> Result<T, HostError> {
        Ok(self)
    }
}

impl<T: IntoScript, E: Into<HostError>> HostResult for Result<T, E> {
    type Output = T;

    fn into_result(self) -> Result<T, HostError> {
        self.map_err(Into::into)
    }
}

/// A type that a host function can return: an [`Answer`], a [`Wait`](crate::Wait) or a
/// [`WithCaller`](crate::WithCaller), or a `Result` of one of those two.
///
/// Don't implement it; implement [`IntoScript`] or [`HostResult`].
pub trait Reply {
    #[doc(hidden)]
    const MAY_THROW: bool = false;

    #[doc(hidden)]
    const GIVES_VALUE: bool = true;

    #[doc(hidden)]
    const MAY_PAUSE: bool = false;

    #[doc(hidden)]
    fn result_shape() -> Option<Shape>;

    #[doc(hidden)]
    fn into_outcome(self) -> Outcome;
}

/// A [`Reply`] that the script gets at once: a [`HostResult`], or a `Result` with a [`Throw`].
pub trait Answer: Reply {}

impl<R: HostResult> Answer for R {}

impl<R: HostResult> Reply for R {
    const GIVES_VALUE: bool = !R::Output::IS_UNIT;

    fn result_shape() -> Option<Shape> {
        R::Output::shape()
    }

    #[inline(always)]
    fn into_outcome(self) -> Outcome {
        let value = self.into_result().map_err(Interruption::Failed)?;
        value.into_script().map_err(|error| Interruption::Failed(error.into()))
    }
}

/// An exception that a script can catch, as the error of a host function's `Result`. In a language
/// without exceptions it ends the script with
/// [`UncaughtException`](crate::ErrorKind::UncaughtException). `?` makes one of any error.
///
/// ```
/// use fourc::{Compiler, Language, Script, Throw};
///
/// let parse = |text: &str| -> Result<i32, Throw> { Ok(text.parse()?) };
/// let source = r#"
///     func numberOr(text: string, other: int) -> int {
///         try { return number(text) } catch (e) { return other }
///     }"#;
/// let compiler = Compiler::new().function("number", parse);
/// let mut instance = compiler.compile(&Script::new(Language::CSquared, source))?.instance();
/// assert_eq!(instance.call::<i32>("numberOr", ("twelve", -1))?, -1);
/// # Ok::<(), fourc::Error>(())
/// ```
// It is no `std::error::Error`, because then every `Result` with one would be a `HostResult`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Throw(String);

impl Throw {
    /// An exception with this message.
    pub fn new(message: impl Into<String>) -> Throw {
        Throw(message.into())
    }
}

impl<E: std::error::Error> From<E> for Throw {
    fn from(error: E) -> Throw {
        Throw(error.to_string())
    }
}

impl fmt::Display for Throw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl<T: IntoScript> Answer for Result<T, Throw> {}

impl<T: IntoScript> Reply for Result<T, Throw> {
    const MAY_THROW: bool = true;
    const GIVES_VALUE: bool = !T::IS_UNIT;

    fn result_shape() -> Option<Shape> {
        T::shape()
    }

    #[inline]
    fn into_outcome(self) -> Outcome {
        match self {
            Ok(value) => value.into_outcome(),
            Err(Throw(message)) => Err(Interruption::Threw(message)),
        }
    }
}
