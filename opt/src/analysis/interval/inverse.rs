//! From the bounds of a result back to those of an operand (backward interval arithmetic).
//!
//! In each function `self` holds the result, as mathematics gives it, without wrapping.

use fourc_common::ir::Op;

use super::arithmetic::divide_bound;
use super::{INFINITY, Interval};

impl Interval {
    /// What `x` can be, if this holds `x op other`.
    pub(crate) fn left_operand(self, op: Op, other: Interval) -> Interval {
        match op.unchecked() {
            Op::Add => self.without_counters().apply(Op::Sub, other.without_counters()),
            Op::Sub => self.without_counters().apply(Op::Add, other.without_counters()),
            Op::Mul => self.factor(other),
            _ => Interval::ALL,
        }
    }

    /// What `x` can be, if this holds `other op x`.
    pub(crate) fn right_operand(self, op: Op, other: Interval) -> Interval {
        match op.unchecked() {
            Op::Add | Op::Mul => self.left_operand(op, other),
            Op::Sub => other.without_counters().apply(Op::Sub, self.without_counters()),
            _ => Interval::ALL,
        }
    }

    /// What `x` can be, if this holds `x op x`.
    pub(crate) fn both_operands(self, op: Op) -> Interval {
        match op.unchecked() {
            Op::Add => self.factor(Interval::new(2, 2)),
            Op::Mul if self.high < INFINITY => {
                let root = self.high.max(0).isqrt();
                Interval::new(-root, root)
            }
            _ => Interval::ALL,
        }
    }

    /// If the other factor is at least `m`, a product is at least `m` times as far from zero as
    /// this one. If the other can be zero, the product tells nothing.
    fn factor(self, other: Interval) -> Interval {
        if other.low < 1 {
            return Interval::ALL;
        }
        let low = divide_bound(self.low.min(0), other.low);
        let high = divide_bound(self.high.max(0), other.low);
        Interval::new(low, high)
    }

    /// A counter's bound counts steps that the program takes, and going backward takes none.
    fn without_counters(self) -> Interval {
        Interval::new(self.low, self.high)
    }
}
