//! Unbounded integers, inline while they are small. A small `n` is the word `2n + 1`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::{Op, Type};
use fourc_opt::analysis::Interval;

use super::arithmetic::signed_condition;
use super::{Lowering, Register};

pub(super) const LEAST: i128 = -(1 << 62);
pub(super) const GREATEST: i128 = (1 << 62) - 1;

pub(super) fn is_small(interval: Interval) -> bool {
    LEAST <= interval.low && interval.high <= GREATEST
}

/// The block of an instruction's slow path, made when the first test needs it.
type Slow = Option<Block>;

impl Lowering<'_> {
    fn fast_if(&mut self, condition: Register, slow: &mut Slow) {
        let slow = *slow.get_or_insert_with(|| self.cold_block());
        self.continue_if(condition, slow);
    }

    fn fast_unless_overflowed(
        &mut self,
        (result, flag): (Register, Register),
        slow: &mut Slow,
    ) -> Register {
        let slow = *slow.get_or_insert_with(|| self.cold_block());
        self.continue_unless(flag, slow);
        result
    }

    /// Goes on only if all the operands are small.
    fn fast_if_small(&mut self, operands: &[Register]) -> Slow {
        let unknown = (0..operands.len()).filter(|&index| !is_small(self.interval(index)));
        let unknown: Vec<Register> = unknown.map(|index| operands[index]).collect();
        let tags = unknown.into_iter().reduce(|a, b| self.b.ins().band(a, b))?;
        let (tag, mut slow) = (self.b.ins().band_imm_u(tags, 1), None);
        self.fast_if(tag, &mut slow);
        slow
    }

    fn finish(&mut self, slow: Slow, fast: Register, args: &[Register]) -> Register {
        slow.map_or(fast, |slow| self.or_execute(slow, fast, args))
    }

    pub(super) fn untag(&mut self, small: Register) -> Register {
        self.b.ins().sshr_imm_u(small, 1)
    }

    pub(super) fn tag(&mut self, number: Register) -> Register {
        let doubled = self.b.ins().ishl_imm_u(number, 1);
        self.b.ins().iadd_imm_s(doubled, 1)
    }

    pub(super) fn big_arithmetic(&mut self, op: Op, a: Register, b: Register) -> Register {
        let args = &[a, b][..self.inst.args.len()];
        let mut slow = self.fast_if_small(args);
        // From here on both are small.
        let small = |it: Interval| {
            Interval::new(it.low.clamp(LEAST, GREATEST), it.high.clamp(LEAST, GREATEST))
        };
        let [x, y, _] = self.exact_intervals().map(small);
        let fits = is_small(x.apply(op, y));
        let fast = match op {
            Op::Add | Op::Sub | Op::Neg => self.small_sum(op, [a, b], fits, &mut slow),
            Op::Mul => {
                let (a, b) = if x.constant().is_some() { (b, a) } else { (a, b) };
                let (doubled, factor) = (self.b.ins().iadd_imm_s(a, -1), self.untag(b));
                let product = if fits {
                    self.b.ins().imul(doubled, factor)
                } else {
                    let product = self.b.ins().smul_overflow(doubled, factor);
                    self.fast_unless_overflowed(product, &mut slow)
                };
                self.b.ins().iadd_imm_s(product, 1)
            }
            Op::Div | Op::Rem => {
                if y.low <= 0 {
                    let is_positive = self.test(IntCC::SignedGreaterThan, b, 1);
                    self.fast_if(is_positive, &mut slow);
                }
                let result = self.small_division(op, [a, b], [x, y]);
                self.tag(result)
            }
            Op::Shl | Op::Shr => {
                if y.low < 0 || y.high > 63 {
                    let is_short = self.test(IntCC::UnsignedLessThan, b, 128);
                    self.fast_if(is_short, &mut slow);
                }
                let (doubled, count) = (self.b.ins().iadd_imm_s(a, -1), self.untag(b));
                let shifted = self.wrapping(op, if op == Op::Shl { doubled } else { a }, count);
                if op == Op::Shl && !fits {
                    let back = self.b.ins().sshr(shifted, count);
                    let lost_nothing = self.b.ins().icmp(IntCC::Equal, back, doubled);
                    self.fast_if(lost_nothing, &mut slow);
                }
                self.b.ins().bor_imm_u(shifted, 1)
            }
            Op::And | Op::Or => self.wrapping(op, a, b),
            _ => {
                let untagged = self.wrapping(op, a, b);
                self.b.ins().bor_imm_u(untagged, 1)
            }
        };
        self.finish(slow, fast, args)
    }

    fn small_sum(
        &mut self,
        op: Op,
        [a, b]: [Register; 2],
        fits: bool,
        slow: &mut Slow,
    ) -> Register {
        let (op, a, b) = if op == Op::Neg { (Op::Sub, self.word(1), a) } else { (op, a, b) };
        let doubled = self.b.ins().iadd_imm_s(b, -1);
        if fits {
            return self.wrapping(op, a, doubled);
        }
        let emit = self.b.ins();
        let sum = if op == Op::Add {
            emit.sadd_overflow(a, doubled)
        } else {
            emit.ssub_overflow(a, doubled)
        };
        self.fast_unless_overflowed(sum, slow)
    }

    /// The divisor is positive. Gives the result without its tag.
    fn small_division(&mut self, op: Op, tagged: [Register; 2], [x, y]: [Interval; 2]) -> Register {
        let [a, b] = tagged.map(|it| self.untag(it));
        if x.low < 0 || x.high.max(y.high) > u32::MAX.into() {
            return self.divide(op, x.low >= 0, a, b);
        }
        let [a, b] = [a, b].map(|it| self.b.ins().ireduce(I32, it));
        let result = self.divide(op, true, a, b);
        self.b.ins().uextend(I64, result)
    }

    /// The answer for small operands, and the block that is entered if they may not be.
    pub(super) fn big_comparison(&mut self, a: Register, b: Register) -> (Register, Slow) {
        // No small number has a large form, so one small operand settles equality.
        let is_exact =
            matches!(self.inst.op, Op::Eq | Op::Ne) && (0..2).any(|it| is_small(self.interval(it)));
        let slow = if is_exact { None } else { self.fast_if_small(&[a, b]) };
        (self.b.ins().icmp(signed_condition(self.inst.op), a, b), slow)
    }

    pub(super) fn big_conversion(&mut self, a: Register) -> Register {
        let (from, known) = (self.operand_type(0), self.interval(0));
        if from == Type::BIG {
            let slow = self.fast_if_small(&[a]);
            let number = self.untag(a);
            let fast = self.narrow(number, self.result_type());
            return self.finish(slow, fast, &[a]);
        }
        let mut slow = None;
        if !is_small(known) {
            let fits = self.is_between(a, known, (LEAST, GREATEST), from);
            self.fast_if(fits, &mut slow);
        }
        let number = self.widen(a, from);
        let fast = self.tag(number);
        self.finish(slow, fast, &[a])
    }
}
