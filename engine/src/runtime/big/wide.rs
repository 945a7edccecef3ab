//! Numbers of at most two limbs, on which the processor computes quicker than any library.

use fourc_common::ir::Op;

use crate::heap::Big;

#[derive(Clone, Copy)]
pub(super) struct Wide {
    pub(super) is_negative: bool,
    pub(super) magnitude: u128,
}

impl Wide {
    #[inline(always)]
    pub(super) fn of(number: Big<'_>) -> Option<Wide> {
        let magnitude = match number {
            Big::Small { magnitude, .. } | Big::Long { limbs: &[magnitude], .. } => {
                magnitude.into()
            }
            Big::Long { limbs: &[low, high], .. } => u128::from(high) << 64 | u128::from(low),
            Big::Long { .. } => return None,
        };
        Some(Wide { is_negative: number.is_negative(), magnitude })
    }

    pub(super) fn to_i128(self) -> Option<i128> {
        if self.is_negative {
            0_i128.checked_sub_unsigned(self.magnitude)
        } else {
            self.magnitude.try_into().ok()
        }
    }

    /// The answer of one of the five arithmetic operations, if it is such a number too.
    #[inline(always)]
    pub(super) fn apply(self, op: Op, other: Wide) -> Option<Wide> {
        let a = self.magnitude;
        let b = other.magnitude;
        let signs_differ = self.is_negative != other.is_negative;
        match op {
            Op::Add => self.add(other),
            Op::Sub => self.add(Wide { is_negative: !other.is_negative, ..other }),
            Op::Mul => Some(Wide { is_negative: signs_differ, magnitude: a.checked_mul(b)? }),
            Op::Div => Some(Wide { is_negative: signs_differ, magnitude: a.checked_div(b)? }),
            Op::Rem => Some(Wide { is_negative: self.is_negative, magnitude: a.checked_rem(b)? }),
            _ => None,
        }
    }

    #[inline(always)]
    fn add(self, other: Wide) -> Option<Wide> {
        if self.is_negative == other.is_negative {
            return Some(Wide { magnitude: self.magnitude.checked_add(other.magnitude)?, ..self });
        }
        let larger = if self.magnitude >= other.magnitude { self } else { other };
        Some(Wide { magnitude: self.magnitude.abs_diff(other.magnitude), ..larger })
    }
}

/// A power or a bitwise operation on small operands, when 128 bits hold the answer.
pub(super) fn apply_to_small(op: Op, a: i64, b: i64) -> Option<i128> {
    let a = i128::from(a);
    let b = i128::from(b);
    match op {
        Op::Pow => a.checked_pow(b.try_into().ok()?),
        Op::And => Some(a & b),
        Op::Or => Some(a | b),
        Op::Xor => Some(a ^ b),
        Op::Shl if (0..64).contains(&b) => Some(a << b),
        Op::Shr if b >= 0 => Some(a >> b.min(127)),
        _ => None,
    }
}
