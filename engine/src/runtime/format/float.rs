//! Writes a float in one of the styles that the languages ask for.

use std::fmt::Write;

use fourc_common::ir::{FloatStyle, Type};

pub(super) fn write(style: FloatStyle, ty: Type, number: f64, text: &mut String) {
    match style {
        FloatStyle::Javascript if number == 0.0 && number.is_sign_negative() => text.push_str("-0"),
        FloatStyle::Javascript => text.push_str(ryu_js::Buffer::new().format(number)),
        _ if number.is_nan() => text.push_str("nan"),
        _ if number.is_infinite() => text.push_str(if number < 0.0 { "-inf" } else { "inf" }),
        FloatStyle::SixDecimals => _ = write!(text, "{number:.6}"),
        FloatStyle::SixDecimalsTrimmed => {
            _ = write!(text, "{number:.6}");
            let with_one_decimal = text.len() - 5;
            let without_zeros = text.trim_end_matches('0').len();
            text.truncate(without_zeros.max(with_one_decimal));
        }
        _ => write_shortest(ty, number, text),
    }
}

/// The fewest digits that read back as the same number of its type, and at least one decimal.
fn write_shortest(ty: Type, number: f64, text: &mut String) {
    if ty == Type::F32 {
        _ = write!(text, "{}", number as f32);
    } else {
        _ = write!(text, "{number}");
    }
    if number.fract() == 0.0 {
        text.push_str(".0");
    }
}
