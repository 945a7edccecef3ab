//! Linear-time arithmetic on magnitudes, least significant limb first.
//!
//! These work straight on the heap. Going through the big-integer library would copy each operand
//! and the result, which for a linear operation costs as much as the operation.

use std::cmp::Ordering;

pub(super) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Runs a carry through `long` and `short` together, and gives the last carry.
#[inline(always)]
fn ripple(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    // Within a run of fixed length, the carry stays in the processor's flag.
    const RUN: usize = 8;
    let (out_runs, _) = out.as_chunks_mut::<RUN>();
    let (long_runs, _) = long.as_chunks::<RUN>();
    let (short_runs, _) = short.as_chunks::<RUN>();
    let mut carry = false;
    for ((out, a), b) in out_runs.iter_mut().zip(long_runs).zip(short_runs) {
        for index in 0..RUN {
            (out[index], carry) = step(a[index], b[index], carry);
        }
    }
    for index in RUN * short_runs.len()..long.len() {
        let b = short.get(index).copied().unwrap_or(0);
        (out[index], carry) = step(long[index], b, carry);
    }
    carry
}

#[inline(always)]
fn add_with_carry(a: u64, b: u64, carry: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut sum = 0;
        let carry = std::arch::x86_64::_addcarry_u64(carry.into(), a, b, &mut sum);
        (sum, carry != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    a.carrying_add(b, carry)
}

/// `out` is one limb longer than `long`.
pub(super) fn add(out: &mut [u64], long: &[u64], short: &[u64]) {
    out[long.len()] = ripple(out, long, short, add_with_carry).into();
}

/// `out` is one limb longer than `larger`.
pub(super) fn subtract(out: &mut [u64], larger: &[u64], smaller: &[u64]) {
    out[larger.len()] = ripple(out, larger, smaller, u64::borrowing_sub).into();
}

/// `out` is one limb longer than `a`.
pub(super) fn multiply(out: &mut [u64], a: &[u64], factor: u64) {
    let mut carry = 0;
    for (out, limb) in out.iter_mut().zip(a) {
        (*out, carry) = limb.carrying_mul(factor, carry);
    }
    out[a.len()] = carry;
}

/// Gives the remainder, and hands over each limb of the quotient with its index.
#[inline(always)]
pub(super) fn divide(a: &[u64], divisor: u64, mut quotient: impl FnMut(usize, u64)) -> u64 {
    let mut remainder = 0;
    for (index, &limb) in a.iter().enumerate().rev() {
        let dividend = u128::from(remainder) << 64 | u128::from(limb);
        let part = (dividend / u128::from(divisor)) as u64;
        quotient(index, part);
        // The remainder fits in one limb, so the low halves are enough to find it.
        remainder = limb.wrapping_sub(part.wrapping_mul(divisor));
    }
    remainder
}
