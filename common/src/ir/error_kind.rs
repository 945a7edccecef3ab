//! The ways in which a running program can be stopped.

macro_rules! error_kinds {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// Why a program was stopped. No program can catch one of these.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $($(#[$doc])* $variant,)*
        }

        impl ErrorKind {
            /// Every kind.
            pub const ALL: &[ErrorKind] = &[$(ErrorKind::$variant,)*];

            /// The stable name, such as `division-by-zero`.
            pub fn name(self) -> &'static str {
                match self {
                    $(ErrorKind::$variant => $name,)*
                }
            }
        }
    };
}

error_kinds! {
    /// Checked arithmetic left the range of its type.
    Overflow "overflow",
    /// An integer was divided by zero.
    DivisionByZero "division-by-zero",
    /// An index lay outside an array or a string.
    IndexOutOfBounds "index-out-of-bounds",
    /// A map lacked the key that was read.
    KeyNotFound "key-not-found",
    /// An empty optional was unwrapped.
    NullReference "null-reference",
    /// An operation was given a value that it has no answer for.
    InvalidArgument "invalid-argument",
    /// A function with a result reached its end.
    MissingReturn "missing-return",
    /// Input was needed and none was left.
    EndOfInput "end-of-input",
    /// An exception left the outermost function.
    UncaughtException "uncaught-exception",
    /// Calls nested too deeply.
    StackOverflow "stack-overflow",
    /// The memory budget was used up.
    OutOfMemory "out-of-memory",
    /// The fuel was used up.
    OutOfFuel "out-of-fuel",
    /// The time was used up.
    Timeout "timeout",
    /// The host cancelled the run.
    Cancelled "cancelled",
    /// The program wrote more than the host allows.
    OutputLimit "output-limit",
    /// A function or stream of the host failed or panicked.
    HostError "host-error",
}

impl ErrorKind {
    /// The kind whose [`name`](Self::name) this is.
    pub fn from_name(name: &str) -> Option<ErrorKind> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}

impl std::fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
