//! Operations on machine numbers. The IR defines their results; this words their errors.

use fourc_common::ir::{ErrorKind, Op, Type, scalar};

use super::Operation;
use crate::heap::Word;
use crate::trap::{Trap, Trapped};

/// Applies an operation to the bits of its operands, if it is one on machine numbers.
#[inline(always)]
pub(crate) fn evaluate(operation: &Operation, a: Word, b: Word) -> Option<Trapped<Word>> {
    let ty = operation.operands[0];
    let outcome = scalar::evaluate(operation.op, ty, operation.result, a, b)?;
    Some(outcome.map_err(|kind| explain(kind, operation.op, ty, a, b)))
}

#[cold]
fn explain(kind: ErrorKind, op: Op, ty: Type, a: Word, b: Word) -> Trap {
    let int = ty.int().expect("only integer operations fail");
    let a = int.number(a);
    let b = int.number(b);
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
    let range = format!("whole numbers go from {} to {}", int.min(), int.max());
    Trap::new(kind, format!("{sum} does not fit: {range}"))
}
