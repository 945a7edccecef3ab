//! Comparing values of any type. It uses no fuel, since the optimizer may drop or repeat a
//! comparison, but it lets the deadline strike.

use std::cmp::Ordering;

use fourc_common::ir::{Type, scalar};

use super::big;
use crate::heap::{Shape, Val};
use crate::meter::Meter;
use crate::trap::Trapped;

/// Looking into one box is noted as this much work.
const BYTES_PER_STEP: u64 = 64;

pub(super) fn are_equal<'h>(meter: &Meter, mut a: Val<'h>, mut b: Val<'h>) -> Trapped<bool> {
    // An `any` can hold an optional that holds an `any`, to any depth, so this does not recurse.
    loop {
        meter.note_bytes(BYTES_PER_STEP)?;
        match a.shape() {
            Shape::Scalar if a.ty().is_float() => {
                let number = |value: Val<'_>| scalar::read_float(value.ty(), value.word());
                return Ok(number(a) == number(b));
            }
            Shape::Str => return are_equal_strings(meter, a, b),
            Shape::Big => return Ok(order(meter, a, b)?.is_eq()),
            Shape::Closure => return Ok(a.as_closure().is_same_as(b.as_closure())),
            Shape::Any => {
                a = a.as_any();
                b = b.as_any();
                // A function stays itself when it is adapted to another type.
                let are_closures =
                    matches!((a.shape(), b.shape()), (Shape::Closure, Shape::Closure));
                if a.ty() != b.ty() && !are_closures {
                    return Ok(false);
                }
            }
            Shape::Optional { .. } => match (a.as_optional(), b.as_optional()) {
                (Some(left), Some(right)) => {
                    a = left;
                    b = right;
                }
                (left, right) => return Ok(left.is_none() && right.is_none()),
            },
            Shape::Scalar
            | Shape::Exception
            | Shape::Array { .. }
            | Shape::Map { .. }
            | Shape::Struct(_) => return Ok(a.word() == b.word()),
        }
    }
}

#[inline(always)]
pub(crate) fn are_equal_strings(meter: &Meter, a: Val<'_>, b: Val<'_>) -> Trapped<bool> {
    let a = a.as_str();
    meter.note_bytes(a.len() as u64)?;
    Ok(a.equals(b.as_str()))
}

/// The order of two strings, or of two unbounded integers.
#[inline(always)]
pub(crate) fn order(meter: &Meter, a: Val<'_>, b: Val<'_>) -> Trapped<Ordering> {
    if a.ty() == Type::STR {
        let a = a.as_str();
        meter.note_bytes(8 * a.len() as u64)?;
        Ok(a.compare(b.as_str()))
    } else {
        let a = a.as_big();
        meter.note_bytes(8 * a.limbs().len() as u64)?;
        Ok(big::compare(a, b.as_big()))
    }
}
