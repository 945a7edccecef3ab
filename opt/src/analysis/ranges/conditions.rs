//! What a branch tells about the integers that it compared, or the optional that it tested.
//!
//! ```text
//! x in [0, 99], n in [0, 10]
//! branch x < n -> yes, no       in yes: x in [0, 9], n in [1, 10]      in no: nothing new
//! ```

use fourc_common::ir::{BlockId, Inst, Op, Value};

use super::known::Known;
use super::walk::Walk;
use crate::analysis::Interval;

/// A branch's news that `small + gap <= large`.
#[derive(Clone, Copy)]
pub(crate) struct Order {
    pub(crate) small: Value,
    pub(crate) large: Value,
    pub(crate) gap: i128,
}

impl Order {
    /// What `test` tells if it is one of `<`, `<=`, `>` and `>=` on integers, and gave this answer.
    pub(crate) fn of(test: &Inst, is_true: bool) -> Option<Order> {
        let [left, right] = test.args[..] else { return None };
        let (small, large, gap) = match (test.op, is_true) {
            (Op::Lt, true) | (Op::Ge, false) => (left, right, 1),
            (Op::Gt, true) | (Op::Le, false) => (right, left, 1),
            (Op::Le, true) | (Op::Gt, false) => (left, right, 0),
            (Op::Ge, true) | (Op::Lt, false) => (right, left, 0),
            _ => return None,
        };
        Some(Order { small, large, gap })
    }
}

impl<'a> Walk<'a> {
    /// Learns from the fact that a block was left by its target with this index.
    pub(super) fn assume_edge_is_taken(&mut self, from: BlockId, edge: usize) {
        let Some(test) = self.test_at_end(from) else { return };
        let is_true = edge == 0;
        if test.op == Op::IsSome && is_true {
            self.narrow(test.args[0], &Known::present());
        }
        let [left, right] = test.args[..] else { return };
        if !self.function.type_of(left).is_integer() {
            return;
        }
        if let Some(Order { small, large, gap }) = Order::of(test, is_true) {
            self.assume_gap(small, large, gap);
        }
        match (test.op, is_true) {
            (Op::Eq, true) | (Op::Ne, false) => {
                self.assume_at_most(left, right);
                self.assume_at_most(right, left);
            }
            (Op::Ne, true) | (Op::Eq, false) => self.assume_different(left, right),
            _ => {}
        }
    }

    /// The instruction whose result a block branches on.
    fn test_at_end(&self, block: BlockId) -> Option<&'a Inst> {
        let end = &self.function[block].end;
        if end.op == Op::Branch { self.definition(end.args[0]) } else { None }
    }

    /// Intervals cannot say that `w <= j`, which is what shows that `j - w` is not negative. So the
    /// comparison that leads into this block is kept as it is, too.
    pub(super) fn remember_gap(&mut self, from: BlockId, edge: usize) {
        if let Some(test) = self.test_at_end(from)
            && let Some(Order { small, large, gap }) = Order::of(test, edge == 0)
            && self.least_gap(small, large).is_none()
        {
            self.gaps.insert((small, large), (self.block, gap));
        }
    }

    /// The least that `large - small` can be here, if the two were compared.
    pub(super) fn least_gap(&self, small: Value, large: Value) -> Option<i128> {
        let &(block, gap) = self.gaps.get(&(small, large))?;
        if self.flow.dominators.dominates(block, self.block) { Some(gap) } else { None }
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

    /// Learns that `small + gap <= large`: the small one gets the upper bound and the limits of the
    /// large one, and the large one the lower bound of the small one.
    fn assume_gap(&mut self, small: Value, large: Value, gap: i128) {
        let below = self.known(small).interval;
        let above = self.known(large);
        let interval = Interval::at_most(above.interval.high - gap);
        let limits = above.limits.plus(-gap);
        self.learn(small, &Known { interval, limits });
        self.learn(large, &Interval::at_least(below.low + gap).into());
    }
}
