//! Arithmetic on unbounded integers, by the cheapest of three means:
//!
//! 1. The processor's own, while 128 bits hold the operands and the result ([`wide`]).
//! 2. One pass over the limbs, for sums and for a factor or divisor of one limb ([`limbs`]).
//! 3. The `dashu` library, for all the rest.
//!
//! The first is free. The others use fuel by their size.

mod limbs;
mod wide;

use std::cmp::Ordering;

use dashu_int::ops::BitTest;
use fourc_common::ir::Op;

use self::wide::Wide;
use super::Runtime;
use crate::heap::{Big, Handle, Heap, MAX_LENGTH, Val};
use crate::meter::Meter;
use crate::trap::{Trap, Trapped};

/// The library needs scratch space of several times the result.
const SCRATCH_BYTES_PER_LIMB: u64 = 6 * 8;
const NANOSECONDS_TO_COPY_A_LIMB: u64 = 4;

pub(crate) fn to_i128(number: Big<'_>) -> Option<i128> {
    Wide::of(number)?.to_i128()
}

/// The lowest 64 bits in two's complement.
pub(super) fn low_bits(number: Big<'_>) -> u64 {
    let low = number.limbs().first().copied().unwrap_or(0);
    if number.is_negative() { low.wrapping_neg() } else { low }
}

pub(super) fn compare(a: Big<'_>, b: Big<'_>) -> Ordering {
    match (a.is_negative(), b.is_negative()) {
        (false, false) => limbs::compare(a.limbs(), b.limbs()),
        (true, true) => limbs::compare(b.limbs(), a.limbs()),
        (true, false) => Ordering::Less,
        (false, true) => Ordering::Greater,
    }
}

/// The number in decimal.
pub(super) fn digits(meter: &Meter, number: Val<'_>) -> Trapped<String> {
    let limbs = number.as_big().limbs().len() as u64;
    prepare_library(number.heap(), meter, limbs.into(), 6 * product_time(limbs, limbs))?;
    Ok(number.as_big().to_library().to_string())
}

/// A generous estimate in nanoseconds for multiplying numbers of that many limbs.
fn product_time(a: u64, b: u64) -> u64 {
    let short = a.min(b).max(1);
    let long = a.max(b);
    let schoolbook = short;
    let toom_cook = 6 * short.isqrt();
    let transform = 60 * u64::from(short.ilog2() + 1);
    long.saturating_mul(schoolbook.min(toom_cook).min(transform))
}

/// Charges for a call of the library, which cannot be interrupted, with a result of that size.
fn prepare_library(heap: &Heap, meter: &Meter, limbs: u128, nanoseconds: u64) -> Trapped<()> {
    if limbs > MAX_LENGTH as u128 {
        return Err(heap.exhausted());
    }
    let limbs = limbs as u64;
    heap.afford_scratch(SCRATCH_BYTES_PER_LIMB * limbs)?;
    meter.charge_ahead(nanoseconds.saturating_add(NANOSECONDS_TO_COPY_A_LIMB * limbs))
}

/// A count of bits or factors for the library. Where a `usize` has 32 bits, one can be too large
/// although the result would not be.
fn library_count(count: u64) -> Trapped<usize> {
    usize::try_from(count).map_err(|_| Trap::memory_refused())
}

impl Runtime<'_> {
    pub(super) fn big_unary(&mut self, op: Op, operand: Handle) -> Trapped<Val<'_>> {
        // In two's complement, flipping every bit of x gives -1 - x.
        let minuend = if op == Op::Neg { 0 } else { -1 };
        let minuend = self.heap.small(minuend).hold();
        self.big_binary(Op::Sub, minuend, operand)
    }

    #[inline(always)]
    pub(crate) fn big_binary(&mut self, op: Op, a: Handle, b: Handle) -> Trapped<Val<'_>> {
        if let Some(x) = Wide::of(self.big(a))
            && let Some(y) = Wide::of(self.big(b))
            && let Some(result) = x.apply(op, y)
        {
            return self.heap.new_wide(result.is_negative, result.magnitude);
        }
        self.long_binary(op, a, b)
    }

    #[inline(always)]
    fn big(&self, number: Handle) -> Big<'_> {
        self.heap.get(number).as_big()
    }

    fn limb_count(&self, number: Handle) -> u64 {
        self.big(number).limbs().len() as u64
    }

    #[inline(never)]
    fn long_binary(&mut self, op: Op, a: Handle, b: Handle) -> Trapped<Val<'_>> {
        if let Some(x) = self.heap.get(a).as_small()
            && let Some(y) = self.heap.get(b).as_small()
            && let Some(result) = wide::apply_to_small(op, x, y)
        {
            return self.heap.new_big(result);
        }
        let a_limbs = self.limb_count(a);
        let b_limbs = self.limb_count(b);
        self.meter.charge_bytes(8 * (a_limbs + b_limbs))?;
        match op {
            Op::Add | Op::Sub => self.big_sum(a, b, op == Op::Sub),
            Op::Div | Op::Rem if b_limbs == 0 => Err(Trap::division_by_zero()),
            Op::Mul if b_limbs == 1 => self.multiply_by_limb(a, b),
            Op::Mul if a_limbs == 1 => self.multiply_by_limb(b, a),
            Op::Div if b_limbs == 1 => self.divide_by_limb(a, b),
            Op::Rem if b_limbs == 1 => self.remainder_by_limb(a, b),
            Op::Pow => self.big_power(a, b),
            Op::Shl | Op::Shr => self.big_shift(op, a, b),
            _ => self.by_library(op, a, b),
        }
    }

    fn big_sum(&mut self, a: Handle, b: Handle, subtracts: bool) -> Trapped<Val<'_>> {
        let length = self.limb_count(a).max(self.limb_count(b)) + 1;
        self.heap.new_big_with(length as usize, |heap, out| {
            let a = heap.get(a).as_big();
            let b = heap.get(b).as_big();
            let b_is_negative = b.is_negative() != subtracts;
            let combine =
                if a.is_negative() == b_is_negative { limbs::add } else { limbs::subtract };
            // The larger magnitude goes first, and gives the result its sign.
            if limbs::compare(a.limbs(), b.limbs()).is_ge() {
                combine(out, a.limbs(), b.limbs());
                a.is_negative()
            } else {
                combine(out, b.limbs(), a.limbs());
                b_is_negative
            }
        })
    }

    fn multiply_by_limb(&mut self, long: Handle, factor: Handle) -> Trapped<Val<'_>> {
        let is_negative = self.big(long).is_negative() != self.big(factor).is_negative();
        let factor = self.big(factor).limbs()[0];
        self.heap.new_big_with(self.limb_count(long) as usize + 1, |heap, out| {
            limbs::multiply(out, heap.get(long).as_big().limbs(), factor);
            is_negative
        })
    }

    fn divide_by_limb(&mut self, long: Handle, divisor: Handle) -> Trapped<Val<'_>> {
        let is_negative = self.big(long).is_negative() != self.big(divisor).is_negative();
        let divisor = self.big(divisor).limbs()[0];
        self.heap.new_big_with(self.limb_count(long) as usize, |heap, out| {
            let dividend = heap.get(long).as_big();
            limbs::divide(dividend.limbs(), divisor, |index, limb| out[index] = limb);
            is_negative
        })
    }

    fn remainder_by_limb(&mut self, long: Handle, divisor: Handle) -> Trapped<Val<'_>> {
        let dividend = self.big(long);
        let remainder = limbs::divide(dividend.limbs(), self.big(divisor).limbs()[0], |_, _| {});
        self.heap.new_wide(dividend.is_negative(), remainder.into())
    }

    fn by_library(&mut self, op: Op, a: Handle, b: Handle) -> Trapped<Val<'_>> {
        let a_limbs = self.limb_count(a);
        let b_limbs = self.limb_count(b);
        let time = match op {
            Op::Mul => product_time(a_limbs, b_limbs),
            Op::Div | Op::Rem => 4 * product_time(a_limbs.saturating_sub(b_limbs), b_limbs),
            _ => 0,
        };
        prepare_library(&self.heap, self.meter, (a_limbs + b_limbs).into(), time)?;
        let x = self.big(a).to_library();
        let y = self.big(b).to_library();
        let result = match op {
            Op::Mul if x == y => x.sqr().into(),
            Op::Mul => x * y,
            Op::Div => x / y,
            Op::Rem => x % y,
            Op::And => x & y,
            Op::Or => x | y,
            Op::Xor => x ^ y,
            _ => unreachable!("`{}` is no operation on two integers", op.name()),
        };
        self.heap.new_big_from_library(&result)
    }

    fn big_power(&mut self, base: Handle, exponent: Handle) -> Trapped<Val<'_>> {
        if self.big(exponent).is_negative() {
            return Err(Trap::negative_exponent());
        }
        if let Some(base @ -1..=1) = self.heap.get(base).as_small() {
            // The exponent is not 0 here, so only its parity matters.
            let is_odd = low_bits(self.big(exponent)) & 1 == 1;
            return Ok(self.heap.small(if is_odd { base } else { base.abs() }));
        }
        let base = self.big(base).to_library();
        let exponent = self.heap.get(exponent).as_small().unwrap_or(i64::MAX) as u64;
        let limbs = base.bit_len() as u128 * u128::from(exponent) / 64 + 1;
        // The last squaring takes about as long as all those before it.
        let half = (limbs / 2).min(MAX_LENGTH as u128) as u64;
        prepare_library(&self.heap, self.meter, limbs, 2 * product_time(half, half))?;
        self.heap.new_big_from_library(&base.pow(library_count(exponent)?))
    }

    fn big_shift(&mut self, op: Op, number: Handle, count: Handle) -> Trapped<Val<'_>> {
        let is_left = (op == Op::Shl) != self.big(count).is_negative();
        let count = self.heap.get(count).as_small().map_or(u64::MAX, i64::unsigned_abs);
        let limbs = self.limb_count(number);
        let only_the_sign_is_left = limbs == 0 || (!is_left && count / 64 >= limbs);
        if only_the_sign_is_left {
            return Ok(self.heap.small(if self.big(number).is_negative() { -1 } else { 0 }));
        }
        let new_limbs = if is_left { count / 64 } else { 0 };
        prepare_library(&self.heap, self.meter, (limbs + new_limbs).into(), 0)?;
        let number = self.big(number).to_library();
        let count = library_count(count)?;
        let shifted = if is_left { number << count } else { number >> count };
        self.heap.new_big_from_library(&shifted)
    }
}
