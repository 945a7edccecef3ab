//! A run-time error, before it has a position and a call stack.

use fourc_common::ir::{ErrorKind, Op, Type, scalar};

use super::object::Word;

/// Boxed, so that a `Trapped<Word>` fits in two registers.
#[derive(Debug)]
pub(crate) struct Trap(pub(crate) Box<(ErrorKind, String)>);

pub(crate) type Trapped<T> = Result<T, Trap>;

impl Trap {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Trap {
        Trap(Box::new((kind, message.into())))
    }

    pub(crate) fn out_of_memory(budget: usize) -> Trap {
        let message = format!("the program needs more than its {} of memory", bytes(budget));
        Trap::new(ErrorKind::OutOfMemory, message)
    }

    pub(crate) fn too_long() -> Trap {
        let message = format!("nothing can have more than {} elements", super::object::MAX_LENGTH);
        Trap::new(ErrorKind::OutOfMemory, message)
    }

    pub(crate) fn stack_overflow() -> Trap {
        Trap::new(ErrorKind::StackOverflow, "calls are nested too deeply")
    }

    pub(crate) fn division_by_zero() -> Trap {
        Trap::new(ErrorKind::DivisionByZero, "a number cannot be divided by zero")
    }

    pub(crate) fn negative_exponent() -> Trap {
        Trap::new(ErrorKind::InvalidArgument, "a whole number cannot have a negative exponent")
    }

    /// Explains why [`scalar::evaluate`] refused an operation.
    #[cold]
    pub(crate) fn arithmetic(kind: ErrorKind, op: Op, ty: Type, a: Word, b: Word) -> Trap {
        let int = ty.int().expect("only integer operations fail");
        let (a, b) = (int.number(a), int.number(b));
        let sum = match (kind, op) {
            (ErrorKind::DivisionByZero, _) => return Trap::division_by_zero(),
            (_, Op::Convert) => return Trap::new(kind, format!("no character has the code {a}")),
            (ErrorKind::InvalidArgument, _) => return Trap::negative_exponent(),
            (_, Op::AddChecked) => format!("{a} + {b}"),
            (_, Op::SubChecked) => format!("{a} - {b}"),
            (_, Op::MulChecked) => format!("{a} * {b}"),
            (_, Op::DivChecked) => format!("{a} / {b}"),
            (_, Op::PowChecked) => format!("{a} to the power {b}"),
            _ => format!("-({a})"),
        };
        let (min, max) = (int.min(), int.max());
        Trap::new(kind, format!("{sum} does not fit: whole numbers go from {min} to {max}"))
    }
}

/// Applies an operation on machine numbers, if `op` is one.
#[inline]
pub(crate) fn evaluate(op: Op, ty: Type, result: Type, a: Word, b: Word) -> Option<Trapped<Word>> {
    let outcome = scalar::evaluate(op, ty, result, a, b)?;
    Some(outcome.map_err(|kind| Trap::arithmetic(kind, op, ty, a, b)))
}

pub(crate) fn bytes(count: usize) -> String {
    match count.trailing_zeros() {
        20.. => format!("{} MB", count >> 20),
        10.. => format!("{} KB", count >> 10),
        _ => format!("{count} bytes"),
    }
}
