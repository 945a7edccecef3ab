//! Everything that can go wrong between a host and a script.

use std::fmt::{self, Debug, Display, Formatter};

use fourc_engine::{BuildError, CallError};

use crate::diagnostic::Frame;
use crate::{Diagnostics, ErrorKind, HostError, Report};

/// A result whose error is this crate's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a script could not be compiled, or a call gave no result.
///
/// `Display` gives one line for each mistake. `Debug`, and so `unwrap` and `?` in `main`, gives
/// the whole drawing with the source.
#[non_exhaustive]
pub enum Error {
    /// The source has mistakes.
    Refused(Diagnostics),
    /// The script was stopped while it ran.
    Runtime(RuntimeError),
    /// The script ended itself, with this status, in the middle of a call.
    Exited(u8),
    /// No front end has the name, or the file's extension.
    UnknownLanguage(String),
    /// The script has no such function, or the host has none that the script's IR imports.
    UnknownFunction(String),
    /// A value or a signature does not fit the other side's type.
    Mismatch(String),
    /// The way in which the program was compiled does not allow this.
    Unsupported(String),
    /// IR from a front end or a pass of the host's is refused by the verifier.
    InvalidIr(crate::ir::VerifyError),
    /// The script has no such global.
    UnknownGlobal(String),
    /// The instance is in the middle of a call that does not allow this.
    Busy(String),
}

impl Error {
    /// The kind of a run-time error.
    pub fn kind(&self) -> Option<ErrorKind> {
        if let Error::Runtime(error) = self { Some(error.kind()) } else { None }
    }

    /// The mistakes in the source or the run-time error, ready to be rendered.
    pub fn diagnostics(&self) -> Option<Diagnostics> {
        match self {
            Error::Refused(diagnostics) => Some(diagnostics.clone()),
            Error::Runtime(error) => Some(error.report.clone().into()),
            _ => None,
        }
    }

    fn first_report(&self) -> Option<&Report> {
        match self {
            Error::Refused(diagnostics) => diagnostics.errors().next(),
            Error::Runtime(error) => Some(&error.report),
            _ => None,
        }
    }
}

/// A run-time error, with its position and the script's call stack.
pub struct RuntimeError {
    report: Report,
    cause: Option<HostError>,
}

impl RuntimeError {
    /// Why the script was stopped.
    pub fn kind(&self) -> ErrorKind {
        let name = self.report.diagnostic().code().kind();
        name.and_then(ErrorKind::from_name).expect("the engine gives every error a kind")
    }

    /// The message, position and source.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The calls that were under way, innermost first, with recursion folded.
    pub fn trace(&self) -> &[Frame] {
        self.report.diagnostic().trace()
    }

    /// The error that a host function returned, if that is what stopped the script.
    pub fn host_error(&self) -> Option<&(dyn std::error::Error + Send + Sync + 'static)> {
        self.cause.as_deref()
    }
}

impl From<CallError> for Error {
    fn from(error: CallError) -> Error {
        match error {
            CallError::Failed(report, cause) => Error::Runtime(RuntimeError { report, cause }),
            CallError::Exited(status) => Error::Exited(status),
            CallError::Misfit(message) => Error::Mismatch(message),
            CallError::Busy => Error::Busy(
                "a task of this instance was preempted; resume it or drop it first".into(),
            ),
            other => Error::Unsupported(format!("{other:?}")),
        }
    }
}

impl From<Box<CallError>> for Error {
    #[cold]
    fn from(error: Box<CallError>) -> Error {
        Error::from(*error)
    }
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Error {
        match error {
            BuildError::Invalid(error) => Error::InvalidIr(error),
            other => Error::Unsupported(other.to_string()),
        }
    }
}

impl Display for RuntimeError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&Diagnostics::from(self.report.clone()), f)
    }
}

impl Debug for RuntimeError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.report, f)
    }
}

impl std::error::Error for RuntimeError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_deref().map(|cause| cause as _)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Error::Refused(diagnostics) => Display::fmt(diagnostics, f),
            Error::Runtime(error) => Display::fmt(error, f),
            Error::Exited(status) => write!(f, "the script exited with status {status}"),
            Error::InvalidIr(error) => write!(f, "the IR is not valid: {error}"),
            Error::UnknownLanguage(message)
            | Error::UnknownFunction(message)
            | Error::UnknownGlobal(message)
            | Error::Busy(message)
            | Error::Mismatch(message)
            | Error::Unsupported(message) => f.write_str(message),
        }
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.diagnostics() {
            Some(diagnostics) => Debug::fmt(&diagnostics, f),
            None => Display::fmt(self, f),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Error::Runtime(error) = self { error.source() } else { None }
    }
}

/// It is drawn as its first error, with the others as related ones.
impl miette::Diagnostic for Error {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.first_report()?.code()
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.first_report()?.help()
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.first_report()?.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        self.first_report()?.labels()
    }

    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn miette::Diagnostic> + 'a>> {
        let Error::Refused(diagnostics) = self else { return None };
        Some(Box::new(diagnostics.errors().skip(1).map(|report| report as _)))
    }
}
