//! What news about a result tells about the operands that it was made of (backward propagation).
//!
//! A program often tests one value and then uses another that it was computed from. Each line
//! after the first is a case of its own:
//!
//! ```text
//! j = add.checked i, 1      it did not overflow, so i <= 2^31-2
//! branch j < length(a)      where that is true, i <= length(a) - 2
//! s = mul.checked k, k      it did not overflow, so k is in [-46340, 46340]
//! b = array.fill j, x       j <= length(b), so i <= length(b) - 1
//! ```
//!
//! This holds only if the result did not wrap: a wrapped `i + 1` is small when `i` is huge. News
//! goes back by one instruction and no further, which keeps a walk linear.

use fourc_common::ir::{Inst, Op, Value};

use super::known::Known;
use super::results::may_wrap;
use super::walk::Walk;

impl Walk<'_> {
    /// Adds to what is known of a value, and of the operands that it was made of.
    pub(super) fn learn(&mut self, value: Value, news: &Known) {
        self.narrow(value, news);
        if let Some(inst) = self.definition(value) {
            self.narrow_operands(inst, value);
        }
    }

    /// That a checked operation went on is news about its result: it fits its type.
    pub(super) fn learn_from_overflow_check(&mut self, inst: &Inst) {
        if let Some(result) = inst.result
            && inst.op != inst.op.unchecked()
        {
            self.narrow_operands(inst, result);
        }
    }

    fn narrow_operands(&mut self, inst: &Inst, result: Value) {
        let op = inst.op.unchecked();
        if !matches!(op, Op::Add | Op::Sub | Op::Mul) {
            return;
        }
        let left = self.operand(inst, 0).interval;
        let right = self.operand(inst, 1).interval;
        if may_wrap(inst.op, left.apply(op, right), self.function.type_of(result)) {
            return;
        }
        let result = self.known(result).clone();
        if inst.args[0] == inst.args[1] {
            self.narrow(inst.args[0], &result.interval.both_operands(op).into());
            return;
        }

        let mut of_left = Known::from(result.interval.left_operand(op, right));
        let mut of_right = Known::from(result.interval.right_operand(op, left));
        // A term is at most its sum minus the least of the other term. A limit beyond the length
        // proves nothing, and might push aside one that does.
        if op == Op::Add {
            of_left.limits = result.limits.plus(-right.low).useful();
            of_right.limits = result.limits.plus(-left.low).useful();
        }
        self.narrow(inst.args[0], &of_left);
        self.narrow(inst.args[1], &of_right);
    }
}
