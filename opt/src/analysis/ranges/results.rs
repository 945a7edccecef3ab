//! What an operation tells about its result.
//!
//! Each rule gives the result as mathematics would. Only then is it asked whether that may wrap:
//! with `x` in `[0, 200]`, `x + 100` is in `[100, 300]` as an `i32`, but anything as a `u8`
//! that wraps.

use fourc_common::ir::{Inst, Op, Type};

use super::known::{Known, Limit};
use super::walk::Walk;
use crate::analysis::Interval;

impl Walk<'_> {
    pub(super) fn define_result(&mut self, inst: &Inst) {
        let Some(result) = inst.result else { return };
        let ty = self.function.type_of(result);
        if !ty.is_integer() {
            return;
        }
        let exact = self.exact_result(inst, ty);
        if may_wrap(inst.op, exact.interval, ty) {
            self.define(result, Known::of_type(ty));
        } else {
            self.define(result, Known::of_type(ty).meet(exact));
        }
    }

    fn exact_result(&self, inst: &Inst, ty: Type) -> Known {
        let left = self.operand(inst, 0);
        let right = self.operand(inst, 1);
        match inst.op {
            Op::Const(bits) => Interval::of_constant(ty, bits).into(),
            // A length is at most itself, which is where most limits start.
            Op::Length => Known { interval: Interval::LENGTH, limit: self.limit(inst.args[0], 0) },
            Op::Select => self.operand(inst, 1).join(self.operand(inst, 2)),
            Op::Convert => converted(left, self.function.type_of(inst.args[0])),
            // A machine takes the count modulo its width, so a longer one may be any.
            Op::Shl | Op::Shr if !is_plain_count(right.interval, ty) => Known::of_type(ty),
            // This is all integers for an operation that it has no rule for, such as a load.
            op => Known {
                interval: left.interval.apply(op, right.interval),
                limit: limit_of_result(op, left, right),
            },
        }
    }
}

/// Whether the result in its type may differ from the exact one. A checked operation stops the
/// program rather than wrap, so the code after it sees only results that fit.
pub(super) fn may_wrap(op: Op, exact: Interval, ty: Type) -> bool {
    let is_checked = op != op.unchecked();
    !is_checked && !exact.is_within(Interval::of_type(ty))
}

fn converted(operand: Known, from: Type) -> Known {
    match from {
        Type::BOOL => Interval::new(0, 1).into(),
        Type::CHAR => Interval::new(0, u32::from(char::MAX).into()).into(),
        _ if from.is_integer() => operand,
        _ => Interval::ALL.into(),
    }
}

fn is_plain_count(count: Interval, ty: Type) -> bool {
    match ty.int() {
        Some(int) => count.is_within(Interval::new(0, i128::from(int.bits()) - 1)),
        None => true,
    }
}

/// A result keeps the limit of an operand that it cannot exceed.
fn limit_of_result(op: Op, left: Known, right: Known) -> Option<Limit> {
    let left_is_natural = left.interval.low >= 0;
    let right_is_natural = right.interval.low >= 0;
    match op.unchecked() {
        // `i + k` is at most `i` plus the greatest `k`.
        Op::Add => left.limit_plus(right.interval.high),
        // `i - k` is at most `i` minus the least `k`: `length - 1` is less than the length.
        Op::Sub => left.limit_plus(-right.interval.low),
        // `i % n < n`, so it is less than whatever `n` is the length of. An `n` of 0 fails.
        Op::Rem if right_is_natural => right.limit_plus(-1),
        // `i / k <= i` and `i >> k <= i`, unless either is negative.
        Op::Div | Op::Shr if left_is_natural && right_is_natural => left.limit,
        // `i & mask <= mask`, unless the mask is negative.
        Op::And if right_is_natural => right.limit,
        _ => None,
    }
}
