//! What a branch tells about the integers that it compared.
//!
//! ```text
//! x in [0, 99], n in [0, 10]
//! branch x < n -> yes, no       in yes: x in [0, 9], n in [1, 10]      in no: nothing new
//! ```

use fourc_common::ir::{BlockId, Op, Value};

use super::known::Known;
use super::walk::Walk;
use crate::analysis::Interval;

impl Walk<'_> {
    /// Learns from the fact that a block was left by its target with this index.
    pub(super) fn assume_edge_is_taken(&mut self, from: BlockId, edge: usize) {
        let end = &self.function[from].end;
        if end.op != Op::Branch {
            return;
        }
        let Some(test) = self.definition(end.args[0]) else { return };
        let [left, right] = test.args[..] else { return };
        if !self.function.type_of(left).is_integer() {
            return;
        }
        let is_true = edge == 0;
        match (test.op, is_true) {
            (Op::Lt, true) | (Op::Ge, false) => self.assume_less(left, right),
            (Op::Gt, true) | (Op::Le, false) => self.assume_less(right, left),
            (Op::Le, true) | (Op::Gt, false) => self.assume_at_most(left, right),
            (Op::Ge, true) | (Op::Lt, false) => self.assume_at_most(right, left),
            (Op::Eq, true) | (Op::Ne, false) => {
                self.assume_at_most(left, right);
                self.assume_at_most(right, left);
            }
            (Op::Ne, true) | (Op::Eq, false) => self.assume_different(left, right),
            _ => {}
        }
    }

    fn assume_less(&mut self, small: Value, large: Value) {
        self.assume_gap(small, large, 1);
    }

    fn assume_at_most(&mut self, small: Value, large: Value) {
        self.assume_gap(small, large, 0);
    }

    /// An interval has no holes, so `!=` helps only at an end: `x != 0` with `x >= 0` is `x > 0`.
    fn assume_different(&mut self, left: Value, right: Value) {
        let left_range = self.known(left).interval;
        let right_range = self.known(right).interval;
        if right_range.high <= left_range.low {
            self.assume_less(right, left);
        } else if left_range.high <= right_range.low {
            self.assume_less(left, right);
        }
    }

    /// Learns that `small + gap <= large`: the small one gets the upper bound and the limit of the
    /// large one, and the large one the lower bound of the small one.
    fn assume_gap(&mut self, small: Value, large: Value, gap: i128) {
        let below = self.known(small);
        let above = self.known(large);
        let interval = Interval::at_most(above.interval.high - gap);
        self.learn(small, Known { interval, limit: above.limit_plus(-gap) });
        self.learn(large, Interval::at_least(below.interval.low + gap).into());
    }
}
