//! Arrays and strings: when an index is proved in bounds, and what a passed check tells.
//!
//! A failed check stops the program, and no handler can catch that. So whatever comes after an
//! instruction may take it that its check passed.

use fourc_common::ir::{Inst, Op, Value};

use super::eras::Era;
use super::known::Known;
use super::limits::{Length, Limits};
use super::walk::Walk;
use crate::analysis::Interval;

impl Walk<'_> {
    /// The length that a sequence has at this point.
    fn length(&self, sequence: Value) -> Length {
        let may_shrink = self.effects.may_shrink(self.function.type_of(sequence));
        let era = if may_shrink { self.eras.current(self.block) } else { Era::default() };
        Length { sequence, era }
    }

    /// What is known of a value that is a length, and at most that of `sequence`.
    pub(super) fn at_most_the_length(&self, sequence: Value) -> Known {
        Known { interval: Interval::LENGTH, limits: Limits::at_most(self.length(sequence), 0) }
    }

    /// An index is in bounds if it is not negative and is less than the length.
    pub(super) fn is_in_bounds(&self, inst: &Inst) -> bool {
        let Some((sequence, index)) = access(inst) else { return false };
        let Known { interval, limits } = self.known(index);
        let is_below = limits.is_below(self.length(sequence))
            || interval.high < self.known(sequence).interval.low;
        interval.low >= 0 && is_below
    }

    pub(super) fn learn_from_sequence(&mut self, inst: &Inst) {
        // After `a[i]`, `0 <= i < length(a)`.
        if let Some((sequence, index)) = access(inst) {
            let limits = Limits::at_most(self.length(sequence), -1);
            self.learn(index, &Known { interval: Interval::INDEX, limits });
            self.learn_least_length(sequence, self.known(index).interval.low + 1);
        }
        // After `a = array.fill n, x`, `0 <= n <= length(a)`.
        if let (Op::ArrayFill, Some(array)) = (inst.op, inst.result) {
            self.learn(inst.args[0], &self.at_most_the_length(array));
            self.learn_least_length(array, self.known(inst.args[0]).interval.low);
        }
        if let (Op::ArrayNew, Some(array)) = (inst.op, inst.result) {
            self.learn_least_length(array, inst.args.len() as i128);
        }
    }

    fn learn_least_length(&mut self, sequence: Value, least: i128) {
        if !self.effects.may_shrink(self.function.type_of(sequence)) {
            self.narrow(sequence, &Interval::at_least(least).into());
        }
    }
}

/// The sequence and the index, if the instruction has a bounds check.
pub(crate) fn access(inst: &Inst) -> Option<(Value, Value)> {
    match inst.op {
        Op::ArrayGet | Op::ArraySet | Op::StrGet => Some((inst.args[0], inst.args[1])),
        _ => None,
    }
}
