//! Powers of integers, by squaring and multiplying: x¹³ is x⁸ · x⁴ · x¹, since 13 is 1101 in
//! binary. It is inline while 64 signed bits hold every step. The runtime does the rest: it wraps,
//! reports an error, or makes a long integer.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::Type;
use fourc_opt::analysis::Interval;

use super::big::{GREATEST, LEAST};
use super::{Lowering, Register};

/// From this exponent on, only the powers of 0, 1 and -1 fit.
const TOO_LARGE: i128 = 64;

/// For a base that is known to be a digit or the like, the least exponent whose power may not fit.
fn safe_exponents(base: Interval) -> Option<i128> {
    const LARGEST_BASE: i128 = 16;
    let magnitude = base.high.max(-base.low).max(2);
    if magnitude > LARGEST_BASE {
        return None;
    }
    Some(i128::from(i64::MAX.ilog(magnitude as i64)) + 1)
}

impl Lowering<'_> {
    pub(super) fn power(&mut self, a: Register, b: Register) -> Register {
        let ty = self.result_type();
        let slow = self.cold_block();
        let (base, exponent) = self.as_signed_words(a, b, slow);
        let safe = safe_exponents(self.interval(0));
        let power = match self.interval(1).constant() {
            Some(exponent @ 1..TOO_LARGE) => self.constant_power(base, exponent as u32, slow),
            _ => self.any_power(base, exponent, safe, slow),
        };

        let any_word = Interval::of_type(Type::I64);
        let allowed = match ty.int() {
            Some(int) => int.min()..=int.max().min(any_word.high),
            None => LEAST..=GREATEST,
        };
        let fits = self.is_between(power, Type::I64, any_word, allowed);
        self.continue_if(fits, slow);
        let fast = if ty == Type::BIG { self.tag(power) } else { self.narrow(power, ty) };
        self.or_execute(slow, fast, &[a, b])
    }

    /// The operands as 64 signed bits. It goes to `slow` if those cannot hold the base.
    fn as_signed_words(&mut self, a: Register, b: Register, slow: Block) -> (Register, Register) {
        let ty = self.result_type();
        if ty == Type::BIG {
            let tags = self.b.ins().band(a, b);
            let are_small = self.b.ins().band_imm_u(tags, 1);
            self.continue_if(are_small, slow);
            return (self.untag(a), self.untag(b));
        }
        if ty == Type::U64 {
            let is_signed_too = self.test(IntCC::SignedGreaterThanOrEqual, a, 0);
            self.continue_if(is_signed_too, slow);
        }
        (self.widen(a, ty), self.widen(b, ty))
    }

    /// Straight code, from the exponent's highest bit down.
    fn constant_power(&mut self, base: Register, exponent: u32, slow: Block) -> Register {
        let mut power = base;
        for bit in (0..exponent.ilog2()).rev() {
            power = self.product(power, power, slow);
            if exponent >> bit & 1 == 1 {
                power = self.product(power, base, slow);
            }
        }
        power
    }

    /// A loop, from the exponent's lowest bit up. If the exponents below `safe` cannot overflow, only
    /// those are done here, and no step is tested.
    fn any_power(
        &mut self,
        base: Register,
        exponent: Register,
        safe: Option<i128>,
        slow: Block,
    ) -> Register {
        let product = |this: &mut Self, a, b| match safe {
            Some(_) => this.b.ins().imul(a, b),
            None => this.product(a, b, slow),
        };
        let is_short = self.test(IntCC::UnsignedLessThan, exponent, safe.unwrap_or(TOO_LARGE));
        self.continue_if(is_short, slow);
        let round = self.b.create_block();
        let done = self.b.create_block();
        let one = self.word(1);
        self.b.ins().jump(round, &[one.into(), base.into(), exponent.into()]);

        let so_far = self.b.append_block_param(round, I64);
        let base = self.b.append_block_param(round, I64);
        let exponent = self.b.append_block_param(round, I64);
        self.b.switch_to_block(round);
        let is_odd = self.b.ins().band_imm_u(exponent, 1);
        let factor = self.b.ins().select(is_odd, base, one);
        let power = product(self, so_far, factor);
        let rest = self.b.ins().ushr_imm_u(exponent, 1);
        self.continue_if(rest, done);
        let squared = product(self, base, base);
        self.b.ins().jump(round, &[power.into(), squared.into(), rest.into()]);
        self.b.seal_block(round);
        self.enter(done);
        power
    }

    fn product(&mut self, a: Register, b: Register, slow: Block) -> Register {
        let (product, overflowed) = self.b.ins().smul_overflow(a, b);
        self.continue_unless(overflowed, slow);
        product
    }
}
