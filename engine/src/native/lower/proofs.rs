//! The mode that checks the proofs: whatever an analysis claimed is tested as the program runs.
//!
//! Where the mode is off, none of this emits anything. The checks use no fuel and change no
//! result, so a program behaves as it otherwise would, until a claim turns out false.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use fourc_common::ir::{Type, Value};
use fourc_opt::analysis::Interval;

use super::{Lowering, Register, big};
use crate::native::context;
use crate::native::sites::{Claim, Task};

impl Lowering<'_> {
    pub(super) fn checks_proofs(&self) -> bool {
        self.plan.settings.checks_proofs
    }

    /// Tests a claim. `holds` makes the check that was left out for it.
    pub(super) fn check_claim(&mut self, claim: Claim, holds: impl FnOnce(&mut Self) -> Register) {
        if self.checks_proofs() {
            let condition = holds(self);
            self.require_or(condition, Task::BrokenProof(claim));
        }
    }

    /// Tests that an operation does not overflow. `flag` does it once more, and gives the flag.
    pub(super) fn check_no_overflow(&mut self, flag: impl FnOnce(&mut Self) -> Register) {
        self.check_claim(Claim::NoOverflow, |this| {
            let overflowed = flag(this);
            this.opposite(overflowed)
        });
    }

    /// Tests the interval that a value is said to have everywhere. Roots and barriers rest on it.
    pub(super) fn check_definition(&mut self, value: Value, register: Register) {
        if let Some(ranges) = &self.ranges
            && self.checks_proofs()
        {
            self.check_interval(register, self.function.type_of(value), ranges.of(value));
        }
    }

    /// Tests the intervals that the operands of this instruction are said to have here.
    pub(super) fn check_operands(&mut self) {
        if !self.checks_proofs() {
            return;
        }
        let Some(facts) = self.facts() else { return };
        for (&operand, interval) in self.inst.args.iter().zip(facts.operands) {
            let ty = self.function.type_of(operand);
            if ty.is_integer() {
                let register = self.get(operand);
                self.check_interval(register, ty, interval);
            }
        }
    }

    fn check_interval(&mut self, number: Register, ty: Type, claimed: Interval) {
        if !ty.is_integer() || Interval::of_type(ty).is_within(claimed) {
            return;
        }
        self.check_claim(Claim::InInterval, |this| match ty.int() {
            Some(int) => {
                this.lies_in(number, ty, claimed.low.max(int.min()), claimed.high.min(int.max()))
            }
            None => this.big_lies_in(number, claimed),
        });
    }

    fn lies_in(&mut self, number: Register, ty: Type, low: i128, high: i128) -> Register {
        if low > high {
            // An empty interval says that this is never reached.
            return self.integer(I8, 0);
        }
        self.is_between(number, ty, Interval::of_type(ty), low..=high)
    }

    /// Code is left out only for small numbers, so of any other it is enough that it was allowed
    /// not to be small.
    fn big_lies_in(&mut self, word: Register, claimed: Interval) -> Register {
        let number = self.untag(word);
        let low = claimed.low.max(big::LEAST);
        let high = claimed.high.min(big::GREATEST);
        let if_small = self.lies_in(number, Type::I64, low, high);
        let if_not_small = self.integer(I8, (!big::is_small(claimed)).into());
        let tag = self.b.ins().band_imm_u(word, 1);
        self.b.ins().select(tag, if_small, if_not_small)
    }

    /// A function that is said not to be recursive does not check the stack's limit. So it must
    /// not be under way already.
    pub(super) fn check_entry(&mut self) {
        self.check_claim(Claim::NotRecursive, |this| {
            let flags = this.context_word(context::UNDER_WAY);
            let flag = this.load(I8, flags, this.job.callee.id.index());
            this.test(IntCC::Equal, flag, 0)
        });
        self.note_under_way(true);
    }

    pub(super) fn note_under_way(&mut self, is_under_way: bool) {
        if self.checks_proofs() {
            let flags = self.context_word(context::UNDER_WAY);
            let flag = self.integer(I8, is_under_way.into());
            self.store(flag, flags, self.job.callee.id.index());
        }
    }
}
