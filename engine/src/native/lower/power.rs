//! Powers of integers, inline while 64 signed bits hold every step. The runtime does the rest:
//! it wraps, reports an error, or makes a long integer.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::Type;
use fourc_opt::analysis::Interval;

use super::big::{GREATEST, LEAST};
use super::{Lowering, Register};

impl Lowering<'_> {
    pub(super) fn power(&mut self, a: Register, b: Register) -> Register {
        let (ty, slow) = (self.result_type(), self.cold_block());
        let [base, exponent] = if ty == Type::BIG {
            let tags = self.b.ins().band(a, b);
            let are_small = self.b.ins().band_imm_u(tags, 1);
            self.continue_if(are_small, slow);
            [a, b].map(|it| self.untag(it))
        } else {
            [a, b].map(|it| self.widen(it, ty))
        };
        if ty == Type::U64 {
            let is_signed_too = self.test(IntCC::SignedGreaterThanOrEqual, base, 0);
            self.continue_if(is_signed_too, slow);
        }
        let power = match self.interval(1).constant() {
            Some(exponent @ 1..64) => self.constant_power(base, exponent as u32, slow),
            _ => self.any_power(base, exponent, slow),
        };
        let word = Interval::of_type(Type::I64);
        let range = ty.int().map_or((LEAST, GREATEST), |int| (int.min(), int.max().min(word.high)));
        let fits = self.is_between(power, word, range, Type::I64);
        self.continue_if(fits, slow);
        let fast = if ty == Type::BIG { self.tag(power) } else { self.narrow(power, ty) };
        self.or_execute(slow, fast, &[a, b])
    }

    fn constant_power(&mut self, base: Register, exponent: u32, slow: Block) -> Register {
        (0..exponent.ilog2()).rev().fold(base, |so_far, bit| {
            let squared = self.product(so_far, so_far, slow);
            if exponent >> bit & 1 == 1 { self.product(squared, base, slow) } else { squared }
        })
    }

    /// Squares and multiplies, from the exponent's lowest bit up.
    fn any_power(&mut self, base: Register, exponent: Register, slow: Block) -> Register {
        let is_short = self.test(IntCC::UnsignedLessThan, exponent, 64);
        self.continue_if(is_short, slow);
        let (step, done, one) = (self.b.create_block(), self.b.create_block(), self.word(1));
        self.b.ins().jump(step, &[one, base, exponent].map(Into::into));
        let [so_far, base, exponent] = [(); 3].map(|()| self.b.append_block_param(step, I64));
        self.b.switch_to_block(step);
        let is_odd = self.b.ins().band_imm_u(exponent, 1);
        let factor = self.b.ins().select(is_odd, base, one);
        let power = self.product(so_far, factor, slow);
        let rest = self.b.ins().ushr_imm_u(exponent, 1);
        self.continue_if(rest, done);
        let squared = self.product(base, base, slow);
        self.b.ins().jump(step, &[power, squared, rest].map(Into::into));
        self.b.seal_block(step);
        self.enter(done);
        power
    }

    fn product(&mut self, a: Register, b: Register, slow: Block) -> Register {
        let (product, overflowed) = self.b.ins().smul_overflow(a, b);
        self.continue_unless(overflowed, slow);
        product
    }
}
