//! Division and remainder of machine integers.
//!
//! Dividing by a constant is multiplying by its reciprocal, which is scaled by a power of two and
//! rounded up (Granlund and Montgomery, *Division by invariant integers using multiplication*):
//!
//! ```text
//! n / 10  is  (n * 0x66666667) >> 34      for 0 <= n < 2^31
//! ```
//!
//! Cranelift knows that too, but not how large `n` can be, so it needs more steps.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use fourc_common::ir::{IntType, Op, Type};
use fourc_opt::analysis::Interval;

use super::{Lowering, Register};

/// An operand, and what is known of it.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) register: Register,
    pub(super) known: Interval,
}

/// `factor / 2^shift` is so little more than one over the divisor that no quotient changes.
struct Reciprocal {
    factor: u64,
    shift: u32,
}

impl Reciprocal {
    /// For dividends within `2^bits` of zero. The factor has one bit more than that.
    fn of(divisor: u64, bits: u32) -> Reciprocal {
        let shift = bits + divisor.next_power_of_two().ilog2();
        let factor = (1_u128 << shift) / u128::from(divisor) + 1;
        Reciprocal { factor: factor as u64, shift }
    }
}

impl Lowering<'_> {
    /// The processor traps on a divisor of 0, and on dividing the least number by -1. Each gets a
    /// test, unless the intervals rule it out.
    pub(super) fn division(&mut self, int: IntType, a: Register, b: Register) -> Register {
        let op = self.inst.op;
        let (x, y) = self.intervals();
        if y.holds(0) {
            self.require(b, &[a, b]);
        }
        let mut divisor = b;
        if op != Op::Rem && x.holds(int.min()) && y.holds(-1) {
            let is_least = self.test(IntCC::Equal, a, int.min());
            let is_minus_one = self.test(IntCC::Equal, b, -1);
            let overflows = self.b.ins().band(is_least, is_minus_one);
            if op == Op::DivChecked {
                self.forbid(overflows, &[a, b]);
            } else {
                // Dividing by 1 gives the wrapped answer.
                let one = self.integer(self.type_of(b), 1);
                divisor = self.b.ins().select(overflows, one, b);
            }
        }
        let dividend = Number { register: a, known: x };
        self.divide(self.result_type(), dividend, Number { register: divisor, known: y })
    }

    /// The quotient or the remainder, whichever this instruction is, of numbers of type `ty`.
    pub(super) fn divide(&mut self, ty: Type, dividend: Number, divisor: Number) -> Register {
        let wants_remainder = self.inst.op == Op::Rem;
        let mut a = dividend.register;
        let mut b = divisor.register;
        if let Some(quotient) = self.quotient_by_constant(ty, dividend, divisor.known) {
            if !wants_remainder {
                return quotient;
            }
            let multiple = self.b.ins().imul(quotient, b);
            return self.b.ins().isub(a, multiple);
        }

        // Unsigned division is the cheaper, and many processors divide narrow numbers much faster.
        let is_unsigned = dividend.known.low >= 0 && divisor.known.low >= 0;
        let fits_32_bits = dividend.known.high.max(divisor.known.high) <= u32::MAX.into();
        let is_narrowed = is_unsigned && fits_32_bits && self.type_of(a) == I64;
        if is_narrowed {
            a = self.b.ins().ireduce(I32, a);
            b = self.b.ins().ireduce(I32, b);
        }
        let emit = self.b.ins();
        let result = match (wants_remainder, is_unsigned) {
            (true, true) => emit.urem(a, b),
            (true, false) => emit.srem(a, b),
            (false, true) => emit.udiv(a, b),
            (false, false) => emit.sdiv(a, b),
        };
        if is_narrowed { self.b.ins().uextend(I64, result) } else { result }
    }

    /// Powers of two are left to Cranelift, and so are dividends that need all 64 bits.
    fn quotient_by_constant(&mut self, ty: Type, n: Number, divisor: Interval) -> Option<Register> {
        let divisor = i64::try_from(divisor.constant()?).ok()?;
        if divisor < 3 || divisor.count_ones() == 1 {
            return None;
        }
        let is_natural = n.known.low >= 0;
        let quotient =
            if divisor <= i32::MAX.into() && n.known.is_within(Interval::of_type(Type::I32)) {
                let Reciprocal { factor, shift } = Reciprocal::of(divisor as u64, 31);
                let word = self.widen_known(n.register, ty, n.known);
                let product = self.b.ins().imul_imm_u(word, factor as i64);
                let floor = self.b.ins().sshr_imm_u(product, i64::from(shift));
                if is_natural {
                    floor
                } else {
                    // Shifting rounds down, and a negative quotient is to be rounded up.
                    let minus_one_if_negative = self.b.ins().sshr_imm_u(word, 63);
                    self.b.ins().isub(floor, minus_one_if_negative)
                }
            } else if is_natural && n.known.high <= i64::MAX.into() {
                let Reciprocal { factor, shift } = Reciprocal::of(divisor as u64, 63);
                let word = self.widen_known(n.register, ty, n.known);
                let factor = self.word(factor);
                let upper_half = self.b.ins().umulhi(word, factor);
                self.b.ins().ushr_imm_u(upper_half, i64::from(shift - 64))
            } else {
                return None;
            };
        Some(self.narrow(quotient, ty))
    }
}
