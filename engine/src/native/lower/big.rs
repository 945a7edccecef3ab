//! Unbounded integers, inline while they are small.
//!
//! A small `n` is the word `2n + 1`, and most operations need not take the tag off. With
//! `a = 2m + 1` and `b = 2n + 1`:
//!
//! ```text
//! m + n  is  a + (b - 1)          m * n  is  (a - 1) * n + 1          m < n  is  a < b
//! ```
//!
//! The word overflows just when the result is no longer small. Then, and when an operand is not
//! small, the runtime does the operation.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::{Op, Type};
use fourc_opt::analysis::Interval;

use super::compare::signed_condition;
use super::division::Number;
use super::{Lowering, Register};
use crate::native::sites::Claim;

pub(super) const LEAST: i128 = -(1 << 62);
pub(super) const GREATEST: i128 = (1 << 62) - 1;

pub(super) fn is_small(interval: Interval) -> bool {
    LEAST <= interval.low && interval.high <= GREATEST
}

/// What is left of an interval once its number is known to be small.
fn small_part(interval: Interval) -> Interval {
    Interval::new(interval.low.clamp(LEAST, GREATEST), interval.high.clamp(LEAST, GREATEST))
}

/// An instruction's slow path. Its block is made when the first test needs it.
#[derive(Default)]
pub(super) struct SlowPath {
    pub(super) block: Option<Block>,
}

/// An operand on the fast path, where it is small.
#[derive(Clone, Copy)]
struct Small {
    word: Register,
    known: Interval,
}

/// The two paths.
impl Lowering<'_> {
    fn slow_block(&mut self, slow: &mut SlowPath) -> Block {
        *slow.block.get_or_insert_with(|| self.cold_block())
    }

    fn fast_if(&mut self, condition: Register, slow: &mut SlowPath) {
        let block = self.slow_block(slow);
        self.continue_if(condition, block);
    }

    /// Goes on only if the first operands, which are in these registers, are small.
    fn fast_if_small(&mut self, operands: &[Register]) -> SlowPath {
        let mut tags = None;
        for (index, &operand) in operands.iter().enumerate() {
            if !is_small(self.interval(index)) {
                tags = Some(tags.map_or(operand, |others| self.b.ins().band(others, operand)));
            }
        }
        let mut slow = SlowPath::default();
        if let Some(tags) = tags {
            let are_small = self.b.ins().band_imm_u(tags, 1);
            self.fast_if(are_small, &mut slow);
        }
        slow
    }

    /// Adds, subtracts or multiplies words, and goes on only if that does not overflow.
    fn fast_if_it_fits(
        &mut self,
        op: Op,
        a: Register,
        b: Register,
        is_proven: bool,
        slow: &mut SlowPath,
    ) -> Register {
        let with_flag = |this: &mut Self| match op {
            Op::Add => this.b.ins().sadd_overflow(a, b),
            Op::Sub => this.b.ins().ssub_overflow(a, b),
            _ => this.b.ins().smul_overflow(a, b),
        };
        if is_proven {
            self.check_no_overflow(|this| with_flag(this).1);
            return self.wrapping(op, a, b);
        }
        let (result, overflowed) = with_flag(self);
        let block = self.slow_block(slow);
        self.continue_unless(overflowed, block);
        result
    }

    /// Merges the fast path's result with the runtime's, if there is a slow path.
    pub(super) fn finish(&mut self, slow: SlowPath, fast: Register, args: &[Register]) -> Register {
        match slow.block {
            Some(block) => self.or_execute(block, fast, args),
            None => fast,
        }
    }

    /// From `2n + 1` to `2n`.
    fn doubled(&mut self, small: Register) -> Register {
        self.b.ins().iadd_imm_s(small, -1)
    }
}

/// The operations.
impl Lowering<'_> {
    pub(super) fn big_arithmetic(&mut self, op: Op, a: Register, b: Register) -> Register {
        let args = &[a, b][..self.inst.args.len()];
        let mut slow = self.fast_if_small(args);
        let (x, y) = self.intervals();
        let left = Small { word: a, known: small_part(x) };
        let right = Small { word: b, known: small_part(y) };
        let stays_small = is_small(left.known.apply(op, right.known));
        let is_cheaper_plain = op == Op::Mul || self.any_is_plain(args);
        let fast = match op {
            Op::Add | Op::Sub | Op::Mul if stays_small && is_cheaper_plain => self.plain(op, a, b),
            Op::And | Op::Or | Op::Xor if slow.block.is_none() && is_cheaper_plain => {
                self.plain(op, a, b)
            }
            Op::Add | Op::Sub => self.small_sum(op, a, b, stays_small, &mut slow),
            Op::Neg => {
                let zero = self.word(1);
                self.small_sum(Op::Sub, zero, a, stays_small, &mut slow)
            }
            Op::Mul => self.small_product(left, right, &mut slow),
            Op::Div | Op::Rem => self.small_division(left, right, &mut slow),
            Op::Shl | Op::Shr => self.small_shift(op, a, right, stays_small, &mut slow),
            // The tags combine to a tag.
            Op::And | Op::Or => self.wrapping(op, a, b),
            _ => {
                let without_tag = self.wrapping(op, a, b);
                self.b.ins().bor_imm_u(without_tag, 1)
            }
        };
        self.finish(slow, fast, args)
    }

    /// Works on the numbers themselves, where the result is known to be small.
    fn plain(&mut self, op: Op, a: Register, b: Register) -> Register {
        let a = self.untag(a);
        let b = self.untag(b);
        let result = self.wrapping(op, a, b);
        if op == Op::Mul {
            self.check_no_overflow(|this| this.b.ins().smul_overflow(a, b).1);
        }
        self.check_no_overflow(|this| this.b.ins().sadd_overflow(result, result).1);
        self.tag(result)
    }

    fn small_sum(
        &mut self,
        op: Op,
        a: Register,
        b: Register,
        stays_small: bool,
        slow: &mut SlowPath,
    ) -> Register {
        let doubled = self.doubled(b);
        self.fast_if_it_fits(op, a, doubled, stays_small, slow)
    }

    fn small_product(&mut self, mut a: Small, mut b: Small, slow: &mut SlowPath) -> Register {
        if a.known.constant().is_some() {
            // A constant is untagged for free.
            std::mem::swap(&mut a, &mut b);
        }
        let doubled = self.doubled(a.word);
        let factor = self.untag(b.word);
        let product = self.fast_if_it_fits(Op::Mul, doubled, factor, false, slow);
        self.b.ins().iadd_imm_s(product, 1)
    }

    /// Only a positive divisor is inline, and with that the result cannot overflow.
    fn small_division(&mut self, a: Small, b: Small, slow: &mut SlowPath) -> Register {
        if b.known.low <= 0 {
            let is_positive = self.test(IntCC::SignedGreaterThan, b.word, 1);
            self.fast_if(is_positive, slow);
        }
        let dividend = Number { register: self.untag(a.word), known: a.known };
        let positive = Interval::new(b.known.low.max(1), b.known.high.max(1));
        let divisor = Number { register: self.untag(b.word), known: positive };
        let result = self.divide(Type::I64, dividend, divisor);
        self.tag(result)
    }

    /// Only a count from 0 to 63 is inline.
    fn small_shift(
        &mut self,
        op: Op,
        a: Register,
        count: Small,
        stays_small: bool,
        slow: &mut SlowPath,
    ) -> Register {
        if count.known.low < 0 || count.known.high > 63 {
            let is_short = self.test(IntCC::UnsignedLessThan, count.word, 2 * 64);
            self.fast_if(is_short, slow);
        }
        let count = self.untag(count.word);
        if op == Op::Shr {
            let shifted = self.b.ins().sshr(a, count);
            return self.b.ins().bor_imm_u(shifted, 1);
        }
        let doubled = self.doubled(a);
        let shifted = self.b.ins().ishl(doubled, count);
        let lost_nothing = |this: &mut Self| {
            let shifted_back = this.b.ins().sshr(shifted, count);
            this.b.ins().icmp(IntCC::Equal, shifted_back, doubled)
        };
        if stays_small {
            self.check_claim(Claim::NoOverflow, lost_nothing);
        } else {
            let fits = lost_nothing(self);
            self.fast_if(fits, slow);
        }
        self.b.ins().bor_imm_u(shifted, 1)
    }

    /// The answer for small operands, and the path that is taken if they may not be.
    pub(super) fn big_comparison(&mut self, a: Register, b: Register) -> (Register, SlowPath) {
        let op = self.inst.op;
        if is_small(self.interval(0)) && is_small(self.interval(1)) && self.any_is_plain(&[a, b]) {
            let a = self.untag(a);
            let b = self.untag(b);
            return (self.b.ins().icmp(signed_condition(op), a, b), SlowPath::default());
        }
        // No small number has a long form too, so one small operand settles equality.
        let has_small_operand = is_small(self.interval(0)) || is_small(self.interval(1));
        let words_decide = matches!(op, Op::Eq | Op::Ne) && has_small_operand;
        let slow = if words_decide { SlowPath::default() } else { self.fast_if_small(&[a, b]) };
        (self.b.ins().icmp(signed_condition(op), a, b), slow)
    }

    pub(super) fn big_to_machine(&mut self, a: Register) -> Register {
        let slow = self.fast_if_small(&[a]);
        let number = self.untag(a);
        let fast = self.narrow(number, self.result_type());
        self.finish(slow, fast, &[a])
    }

    pub(super) fn machine_to_big(&mut self, a: Register) -> Register {
        let from = self.operand_type(0);
        let known = self.interval(0);
        let mut slow = SlowPath::default();
        if !is_small(known) {
            let fits = self.is_between(a, from, known, LEAST..=GREATEST);
            self.fast_if(fits, &mut slow);
        }
        let number = self.widen_known(a, from, known);
        let fast = self.tag(number);
        self.finish(slow, fast, &[a])
    }
}
