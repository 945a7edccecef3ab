//! Arrays and strings: when an index is proved in bounds, and what a passed check tells.
//!
//! A failed check stops the program, and no handler can catch that. So whatever comes after an
//! instruction may take it that its check passed.

use fourc_common::ir::{Inst, Op, Value};

use super::known::{Known, Limit};
use super::walk::Walk;
use crate::analysis::Interval;

impl Walk<'_> {
    /// The limit `length(sequence) + offset`, unless the sequence may get shorter.
    pub(super) fn limit(&self, sequence: Value, offset: i64) -> Option<Limit> {
        if self.may_shrink(sequence) { None } else { Some(Limit { sequence, offset }) }
    }

    fn may_shrink(&self, sequence: Value) -> bool {
        self.effects.may_shrink(self.function.type_of(sequence))
    }

    /// An index is in bounds if it is not negative and is less than the length, or if the very
    /// same access was made before. Neither holds for long if the sequence can get shorter.
    pub(super) fn is_in_bounds(&self, inst: &Inst) -> bool {
        let Some((sequence, index)) = access(inst) else { return false };
        if self.may_shrink(sequence) {
            return false;
        }
        let Known { interval, limit } = self.known(index);
        let is_below = limit.is_some_and(|limit| limit.sequence == sequence && limit.is_strict());
        (interval.low >= 0 && is_below) || self.was_accessed(sequence, index)
    }

    /// An index has room for only one limit, but may serve several arrays, as in `a[i] + b[i]`.
    /// So accesses are remembered too.
    fn was_accessed(&self, sequence: Value, index: Value) -> bool {
        let earlier = self.accesses.get(&(sequence, index));
        earlier.is_some_and(|&earlier| self.flow.dominators.dominates(earlier, self.block))
    }

    pub(super) fn learn_from_sequence(&mut self, inst: &Inst) {
        // After `a[i]`, `0 <= i < length(a)`.
        if let Some((sequence, index)) = access(inst) {
            if !self.was_accessed(sequence, index) {
                self.accesses.insert((sequence, index), self.block);
            }
            self.learn(index, Known { interval: Interval::INDEX, limit: self.limit(sequence, -1) });
        }
        // After `a = array.fill n, x`, `0 <= n <= length(a)`.
        if let (Op::ArrayFill, Some(array)) = (inst.op, inst.result) {
            let length = inst.args[0];
            self.learn(length, Known { interval: Interval::LENGTH, limit: self.limit(array, 0) });
        }
    }
}

/// The sequence and the index, if the instruction has a bounds check.
fn access(inst: &Inst) -> Option<(Value, Value)> {
    match inst.op {
        Op::ArrayGet | Op::ArraySet | Op::StrGet => Some((inst.args[0], inst.args[1])),
        _ => None,
    }
}
