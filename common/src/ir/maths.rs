//! The maths functions, with the same bits on every platform.
//!
//! IEEE 754 fixes the result of `+`, `-`, `*`, `/`, the remainder and the square root: it is the
//! float nearest to the exact answer. It only recommends that for `sin`, `exp` and the others, and
//! each system's C library misses by one in the last place now and then, each at other inputs.
//! `pxfm` gives the nearest float for these too. There is only one nearest, so all machines agree.
//!
//! A power of two `f32`s is computed as an `f64` and then rounded. `pxfm::f_powf` would be wrong
//! for us: it breaks a tie such as 96721^1.5 one way with fused multiply-add and the other without.

use super::Op;

/// Applies a maths function, or gives `None` if `op` is not one. A unary one ignores `b`.
#[inline(always)]
pub(super) fn apply(op: Op, a: f64, b: f64) -> Option<f64> {
    let number = match op {
        Op::Pow => pxfm::f_pow(a, b),
        Op::Sin => pxfm::f_sin(a),
        Op::Cos => pxfm::f_cos(a),
        Op::Exp => pxfm::f_exp(a),
        Op::Ln => pxfm::f_log(a),
        Op::Hypot => pxfm::f_hypot(a, b),
        Op::Atan2 => pxfm::f_atan2(a, b),
        _ => return None,
    };
    // Processors disagree on the sign of a NaN that they make.
    Some(if number.is_nan() { f64::from_bits(QUIET_NAN) } else { number })
}

const QUIET_NAN: u64 = 0x7ff8_0000_0000_0000;
