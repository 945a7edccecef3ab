//! The maths functions give the float nearest to the exact answer, whatever the platform.

use std::f64::consts::{FRAC_PI_2, PI};

use fourc_common::ir::scalar::{evaluate, float_bits};
use fourc_common::ir::{Op, Type};

const INFINITY: f64 = f64::INFINITY;
/// The one NaN that the functions give.
const NAN: f64 = f64::from_bits(0x7ff8_0000_0000_0000);
/// The smallest `f64` above zero.
const TINY: f64 = 5e-324;

/// Each row is an operation, its two operands and its result. Bits are compared, so that the sign
/// of a zero counts.
fn assert_rows(ty: Type, rows: &[(Op, f64, f64, f64)]) {
    for &(op, a, b, expected) in rows {
        let found = evaluate(op, ty, ty, float_bits(ty, a), float_bits(ty, b));
        assert_eq!(found, Some(Ok(float_bits(ty, expected))), "{} {a:?}, {b:?}", op.name());
    }
}

/// The answers are from mpmath at 400 bits. The GNU C library misses each by one in the last place.
#[test]
fn hard_cases_are_rounded_to_nearest() {
    assert_rows(
        Type::F64,
        &[
            (Op::Sin, 29.2, 0.0, -0.7990214786596138),
            (Op::Sin, -81.828, 0.0, -0.14606655666106047),
            (Op::Cos, 2.385, 0.0, -0.7271791925391725),
            (Op::Cos, -39.8, 0.0, -0.5056125707565756),
            (Op::Exp, 13.08, 0.0, 479260.70612947544),
            (Op::Ln, 0.691, 0.0, -0.36961545521446726),
            (Op::Ln, 1.366, 0.0, 0.3118867611485984),
            (Op::Hypot, 15.4, -17.27, 23.138990902803),
            (Op::Atan2, 54.9, 83.7, 0.5805214463603398),
            (Op::Pow, 68.0, 13.0, 6.64684980187672e23),
            (Op::Pow, -47.8, -61.0, -3.588379001970756e-103),
            (Op::Pow, 69.1, -5.39, 1.2167835357216113e-10),
        ],
    );
}

/// Each exact answer lies half way between two `f32`s.
#[test]
fn a_tie_in_a_narrow_power_goes_to_the_even_neighbour() {
    assert_rows(
        Type::F32,
        &[
            (Op::Pow, 58.0, 5.0, 656356736.0),
            (Op::Pow, -273.0, 3.0, -20346416.0),
            (Op::Pow, 96721.0, 1.5, 30080232.0),
            (Op::Pow, 121.0, 3.5, 19487172.0),
        ],
    );
}

#[test]
fn special_cases_are_those_of_c() {
    assert_rows(
        Type::F64,
        &[
            (Op::Sin, -0.0, 0.0, -0.0),
            (Op::Sin, TINY, 0.0, TINY),
            (Op::Sin, INFINITY, 0.0, NAN),
            (Op::Cos, -INFINITY, 0.0, NAN),
            (Op::Cos, -NAN, 0.0, NAN),
            (Op::Exp, -INFINITY, 0.0, 0.0),
            (Op::Exp, -745.0, 0.0, TINY),
            (Op::Exp, 710.0, 0.0, INFINITY),
            (Op::Ln, -0.0, 0.0, -INFINITY),
            (Op::Ln, 1.0, 0.0, 0.0),
            (Op::Ln, -1.0, 0.0, NAN),
            (Op::Hypot, NAN, -INFINITY, INFINITY),
            (Op::Hypot, 3.0 * TINY, 4.0 * TINY, 5.0 * TINY),
            (Op::Atan2, -0.0, -0.0, -PI),
            (Op::Atan2, 1.0, 0.0, FRAC_PI_2),
            (Op::Pow, NAN, 0.0, 1.0),
            (Op::Pow, 1.0, NAN, 1.0),
            (Op::Pow, -1.0, INFINITY, 1.0),
            (Op::Pow, -0.0, -3.0, -INFINITY),
            (Op::Pow, -0.0, 0.5, 0.0),
            (Op::Pow, -2.0, 3.0, -8.0),
            (Op::Pow, -8.0, 1.0 / 3.0, NAN),
            (Op::Pow, 2.0, -1074.0, TINY),
        ],
    );
}

#[test]
fn a_remainder_is_the_one_that_the_library_gives() {
    let two_63 = 2.0_f64.powi(63);
    let sizes = [0.0, TINY, 0.75, 1.0, 3.0, 7.5, 360.0, 2147483647.0, 4503599627370495.5, 1e17];
    let edges = [two_63.next_down(), two_63, 1e300];
    let numbers: Vec<f64> = sizes.into_iter().chain(edges).flat_map(|it| [it, -it]).collect();
    for &a in &numbers {
        for &b in numbers.iter().filter(|&&b| b != 0.0) {
            assert_rows(Type::F64, &[(Op::Rem, a, b, a % b)]);
        }
    }
}
