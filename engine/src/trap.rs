//! Why a program stops, before that has a position and a call stack.

use fourc_common::ir::ErrorKind;

use crate::heap::{CallStack, MAX_LENGTH, Snapshot, Word};

/// Boxed, so that a `Trapped<Word>` fits in two registers.
#[derive(Debug)]
pub(crate) struct Trap(Box<Cause>);

#[derive(Debug)]
pub(crate) enum Cause {
    /// A run-time error of the program, and its message.
    Error(ErrorKind, String),
    /// The program ended itself with this status.
    Exit(u8),
    /// A bug in fourc: something that it had proved turned out false.
    BrokenProof(String),
    /// No error: the call is to pause at this instruction, and to get its result when it goes on.
    Suspension,
}

pub(crate) type Trapped<T> = Result<T, Trap>;

impl Trap {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Trap {
        Trap(Box::new(Cause::Error(kind, message.into())))
    }

    pub(crate) fn exit(status: u8) -> Trap {
        Trap(Box::new(Cause::Exit(status)))
    }

    pub(crate) fn suspension() -> Trap {
        Trap(Box::new(Cause::Suspension))
    }

    #[inline]
    pub(crate) fn is_suspension(&self) -> bool {
        matches!(*self.0, Cause::Suspension)
    }

    #[cold]
    pub(crate) fn broken_proof(what_happened: String) -> Trap {
        Trap(Box::new(Cause::BrokenProof(what_happened)))
    }

    pub(crate) fn out_of_memory(budget: u64) -> Trap {
        let message = format!("the program needs more than its {} of memory", in_units(budget));
        Trap::new(ErrorKind::OutOfMemory, message)
    }

    /// The program is within its budget, but the machine has less to give.
    pub(crate) fn memory_refused() -> Trap {
        Trap::new(ErrorKind::OutOfMemory, "the system refused to give the program more memory")
    }

    pub(crate) fn too_long() -> Trap {
        let message = format!("nothing can have more than {MAX_LENGTH} elements");
        Trap::new(ErrorKind::OutOfMemory, message)
    }

    pub(crate) fn stack_overflow() -> Trap {
        Trap::new(ErrorKind::StackOverflow, "calls are nested too deeply")
    }

    pub(crate) fn stack_refused() -> Trap {
        let message = "calls are nested too deeply: the system refused more memory for them";
        Trap::new(ErrorKind::StackOverflow, message)
    }

    pub(crate) fn division_by_zero() -> Trap {
        Trap::new(ErrorKind::DivisionByZero, "a number cannot be divided by zero")
    }

    pub(crate) fn negative_exponent() -> Trap {
        Trap::new(ErrorKind::InvalidArgument, "a whole number cannot have a negative exponent")
    }

    /// Says in an error's message where it happened.
    #[cold]
    pub(crate) fn within(mut self, place: &str) -> Trap {
        if let Cause::Error(_, message) = &mut *self.0 {
            *message = format!("in {place}: {message}");
        }
        self
    }

    pub(crate) fn cause(&self) -> &Cause {
        &self.0
    }

    pub(crate) fn into_cause(self) -> Cause {
        *self.0
    }
}

/// How an engine comes back to the machine. `T` is what it keeps of a paused call.
///
/// Like all that a call returns, it fits two registers if `T` is a pointer. To copy a larger value that
/// has just been written stalls the processor for about as long as a whole call takes.
pub(crate) enum Halt<T> {
    Returned(Word),
    Stopped(Box<Stop>),
    Paused(T),
}

impl<T> Halt<T> {
    #[inline]
    pub(crate) fn stopped(stop: Stop) -> Halt<T> {
        Halt::Stopped(Box::new(stop))
    }

    #[inline(always)]
    pub(crate) fn map<U>(self, wrap: impl FnOnce(T) -> U) -> Halt<U> {
        match self {
            Halt::Returned(word) => Halt::Returned(word),
            Halt::Stopped(stop) => Halt::Stopped(stop),
            Halt::Paused(frames) => Halt::Paused(wrap(frames)),
        }
    }
}

/// How a call ended, other than by returning.
#[derive(Debug)]
pub(crate) enum Stop {
    /// A trap, with a snapshot of the frames.
    Trapped(Trap, Box<Snapshot>),
    /// An exception that nothing caught.
    Threw(Word),
}

impl Stop {
    #[cold]
    pub(crate) fn trapped(trap: Trap, stack: &dyn CallStack) -> Stop {
        let mut frames = Box::default();
        if !matches!(trap.cause(), Cause::Exit(_)) {
            stack.snapshot(usize::MAX, &mut frames);
        }
        Stop::Trapped(trap, frames)
    }
}

/// A number of bytes, in the largest unit that divides it.
pub(crate) fn in_units(bytes: u64) -> String {
    match bytes.trailing_zeros() {
        20.. => format!("{} MB", bytes >> 20),
        10.. => format!("{} KB", bytes >> 10),
        _ => format!("{bytes} bytes"),
    }
}
