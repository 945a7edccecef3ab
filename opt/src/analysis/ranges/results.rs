//! What an operation tells about its result.
//!
//! Each rule gives the result as mathematics would. Only then is it asked whether that may wrap:
//! with `x` in `[0, 200]`, `x + 100` is in `[100, 300]` as an `i32`, but anything as a `u8`
//! that wraps.

use fourc_common::ir::{Inst, Op, Type, Value};

use super::known::Known;
use super::limits::Limits;
use super::walk::Walk;
use crate::analysis::Interval;

impl Walk<'_> {
    /// Says whether the result is an integer that would be the same in mathematics.
    pub(super) fn define_result(&mut self, inst: &Inst) -> bool {
        let Some(result) = inst.result else { return false };
        let ty = self.function.type_of(result);
        if !ty.is_integer() {
            self.define(result, self.presence(inst));
            return false;
        }
        let exact = self.exact_result(inst, ty).within_its_limits();
        if may_wrap(inst.op, exact.interval, ty) {
            self.define(result, Known::of_type(ty));
        } else {
            self.define(result, Known::of_type(ty).meet(&exact));
        }
        exact.interval.is_within(Interval::of_type(ty))
    }

    /// What is known of a result that is no integer.
    fn presence(&self, inst: &Inst) -> Known {
        match inst.op {
            Op::Some => Known::present(),
            Op::Select => self.operand(inst, 1).join(self.operand(inst, 2)),
            _ => Interval::ALL.into(),
        }
    }

    fn exact_result(&self, inst: &Inst, ty: Type) -> Known {
        let left = self.operand(inst, 0);
        let right = self.operand(inst, 1);
        match inst.op {
            Op::Const(bits) => Interval::of_constant(ty, bits).into(),
            // A length is at most itself, which is where most limits start.
            Op::Length => self.at_most_the_length(inst.args[0]),
            Op::Select => self.operand(inst, 1).join(self.operand(inst, 2)),
            Op::Convert => converted(left, self.function.type_of(inst.args[0])),
            // A machine takes the count modulo its width, so a longer one may be any.
            Op::Shl | Op::Shr if !is_plain_count(right.interval, ty) => Known::of_type(ty),
            Op::Sub | Op::SubChecked => self.difference(inst),
            // This is all integers for an operation that it has no rule for, such as a load.
            op => Known {
                interval: left.interval.apply(op, right.interval),
                limits: limits_of_result(inst, left, right),
            },
        }
    }

    fn difference(&self, inst: &Inst) -> Known {
        let left = self.operand(inst, 0);
        let right = self.operand(inst, 1);
        let mut interval = left.interval.apply(Op::Sub, right.interval);
        if let Some(gap) = self.least_gap(inst.args[1], inst.args[0]) {
            interval = interval.meet(Interval::at_least(gap));
        }
        // `i - k` is at most `i` minus the least `k`: `length - 1` is less than the length.
        let mut limits = left.limits.plus(-right.interval.low);
        if right.interval.constant().is_none() {
            limits = limits.meet(&left.limits.minus_term(inst.args[1]));
        }
        Known { interval, limits }
    }
}

/// Whether the result in its type may differ from the exact one. A checked operation stops the
/// program rather than wrap, so the code after it sees only results that fit.
pub(super) fn may_wrap(op: Op, exact: Interval, ty: Type) -> bool {
    let is_checked = op != op.unchecked();
    !is_checked && !exact.is_within(Interval::of_type(ty))
}

fn converted(operand: &Known, from: Type) -> Known {
    match from {
        Type::BOOL => Interval::new(0, 1).into(),
        Type::CHAR => Interval::new(0, u32::from(char::MAX).into()).into(),
        _ if from.is_integer() => operand.clone(),
        _ => Interval::ALL.into(),
    }
}

fn is_plain_count(count: Interval, ty: Type) -> bool {
    match ty.int() {
        Some(int) => count.is_within(Interval::new(0, i128::from(int.bits()) - 1)),
        None => true,
    }
}

/// A result keeps the limits of an operand that it cannot exceed.
fn limits_of_result(inst: &Inst, left: &Known, right: &Known) -> Limits {
    let left_is_natural = left.interval.low >= 0;
    let right_is_natural = right.interval.low >= 0;
    match inst.op.unchecked() {
        Op::Add => {
            let from_left = limits_of_sum(left, right, inst.args[1]);
            from_left.meet(&limits_of_sum(right, left, inst.args[0]))
        }
        // `i % n < n`, so it is less than whatever `n` is the length of. An `n` of 0 fails.
        Op::Rem if right_is_natural => right.limits.plus(-1),
        // `i / k <= i` and `i >> k <= i`, unless either is negative.
        Op::Div | Op::Shr if left_is_natural && right_is_natural => left.limits.clone(),
        // `i & mask <= mask`, unless the mask is negative.
        Op::And if right_is_natural => right.limits.clone(),
        _ => Limits::default(),
    }
}

/// `i + k` is at most `i` plus the greatest `k`. And if `i` left room for `k`, it fills that.
fn limits_of_sum(i: &Known, k: &Known, value_of_k: Value) -> Limits {
    i.limits.plus(k.interval.high).meet(&i.limits.plus_term(value_of_k))
}
