//! Arithmetic that fails on overflow, with the cheapest test that the intervals allow.

use std::ops::RangeInclusive;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use fourc_common::ir::{IntType, Op, Type};
use fourc_opt::analysis::Interval;

use super::compare::condition;
use super::{Lowering, Register};

/// The values of one operand for which the result fits.
struct Allowed {
    operand: usize,
    values: RangeInclusive<i128>,
}

/// With one unknown operand, the test can be made on that: `a + 5` fits if `a <= max - 5`.
fn allowed(op: Op, int: IntType, x: Interval, y: Interval) -> Option<Allowed> {
    let min = int.min();
    let max = int.max();
    let (operand, low, high) = match (op, x.constant(), y.constant()) {
        (Op::NegChecked, ..) => (0, -max, -min),
        (Op::AddChecked, _, Some(c)) => (0, min - c, max - c),
        (Op::AddChecked, Some(c), _) => (1, min - c, max - c),
        (Op::SubChecked, _, Some(c)) => (0, min + c, max + c),
        (Op::MulChecked, _, Some(c @ 1..)) => (0, min / c, max / c),
        (Op::MulChecked, Some(c @ 1..), _) => (1, min / c, max / c),
        _ => return None,
    };
    Some(Allowed { operand, values: low.max(min)..=high.min(max) })
}

impl Lowering<'_> {
    pub(super) fn checked(&mut self, int: IntType, a: Register, b: Register) -> Register {
        let op = self.inst.op;
        let (x, y) = self.intervals();
        let exact = x.apply(op, y);
        let fits_by_limits = self.facts().is_some_and(|facts| facts.result_fits);
        if fits_by_limits || (int.holds(exact.low) && int.holds(exact.high)) {
            self.check_no_overflow(|this| this.with_overflow_flag(int, a, b).1);
            return self.wrapping(op, a, b);
        }
        // Comparing an operand is cheaper than reading the flag.
        if let Some(Allowed { operand, values }) = allowed(op, int, x, y) {
            let unknown = if operand == 0 { a } else { b };
            let fits =
                self.is_between(unknown, self.operand_type(0), self.interval(operand), values);
            self.require(fits, &[a, b]);
            return self.wrapping(op, a, b);
        }
        // So is testing a sign: a sum of two numbers that are not negative wraps to one that is.
        if op == Op::AddChecked && int.is_signed() && x.low >= 0 && y.low >= 0 {
            let sum = self.b.ins().iadd(a, b);
            let fits = self.test(IntCC::SignedGreaterThanOrEqual, sum, 0);
            let overflowed = self.opposite(fits);
            self.forbid_overflow(overflowed, sum, a, b);
            return sum;
        }
        let (result, overflowed) = self.with_overflow_flag(int, a, b);
        self.forbid_overflow(overflowed, result, a, b);
        result
    }

    /// The error names both operands. But `a` can be had back from a wrapped sum or difference, so
    /// the result can take its register.
    fn forbid_overflow(
        &mut self,
        overflowed: Register,
        result: Register,
        a: Register,
        b: Register,
    ) {
        self.stop_if(overflowed, |this| {
            // Cranelift would see through a plain `isub`, and keep `a` after all.
            let first = match this.inst.op {
                Op::AddChecked => this.b.ins().ssub_overflow(result, b).0,
                Op::SubChecked => this.b.ins().sadd_overflow(result, b).0,
                _ => a,
            };
            this.execute_to_fail(&[first, b]);
        });
    }

    /// The wrapped result, and whether it overflowed.
    fn with_overflow_flag(
        &mut self,
        int: IntType,
        mut a: Register,
        b: Register,
    ) -> (Register, Register) {
        let op = self.inst.op.unchecked();
        if op == Op::Neg {
            a = self.integer(self.type_of(b), 0);
        }
        let emit = self.b.ins();
        match (op, int.is_signed()) {
            (Op::Add, true) => emit.sadd_overflow(a, b),
            (Op::Add, false) => emit.uadd_overflow(a, b),
            (Op::Sub | Op::Neg, true) => emit.ssub_overflow(a, b),
            (Op::Sub | Op::Neg, false) => emit.usub_overflow(a, b),
            (_, true) => emit.smul_overflow(a, b),
            (_, false) => emit.umul_overflow(a, b),
        }
    }

    /// Tests with one comparison whether a number of type `ty`, which lies in `known`, lies in
    /// `allowed` too.
    pub(super) fn is_between(
        &mut self,
        number: Register,
        ty: Type,
        known: Interval,
        allowed: RangeInclusive<i128>,
    ) -> Register {
        let (low, high) = allowed.into_inner();
        if known.low >= low {
            return self.test(condition(Op::Le, ty), number, high);
        }
        if known.high <= high {
            return self.test(condition(Op::Ge, ty), number, low);
        }
        // Taken without a sign, the distance of a number below `low` is huge.
        let start = self.integer(self.plan.register(ty), low);
        let distance = self.b.ins().isub(number, start);
        self.test(IntCC::UnsignedLessThanOrEqual, distance, high - low)
    }
}
