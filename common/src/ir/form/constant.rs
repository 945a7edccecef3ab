//! How the bits of a `const` are written, so that each reads back exactly.

use serde_json::Value as Json;

use crate::ir::{Type, scalar};

/// Past this, JSON readers that hold numbers as doubles would round, so digits go in a string.
const EXACT_IN_JSON: u128 = 1 << 53;

pub(super) fn write(ty: Type, bits: u64) -> Json {
    match ty {
        Type::BOOL => Json::Bool(bits != 0),
        Type::F32 => float(f32::from_bits(bits as u32).into(), bits),
        Type::F64 => float(f64::from_bits(bits), bits),
        _ => {
            let number = match ty.int() {
                Some(int) => int.number(bits),
                None => i128::from(bits as i64),
            };
            let is_exact = number.unsigned_abs() < EXACT_IN_JSON;
            if is_exact { Json::from(number as i64) } else { Json::from(number.to_string()) }
        }
    }
}

fn float(number: f64, bits: u64) -> Json {
    match serde_json::Number::from_f64(number) {
        Some(finite) => Json::Number(finite),
        None if number.is_nan() => Json::from(format!("nan:{bits:x}")),
        None => Json::from(number.to_string()),
    }
}

/// The bits that `value` stands for. The verifier checks that they suit the type.
pub(super) fn read(ty: Type, value: &Json) -> Option<u64> {
    if ty == Type::BOOL {
        return value.as_bool().map(u64::from);
    }
    // A number may be written bare, or in a string.
    let text = match value {
        Json::String(text) => text.clone(),
        other => other.to_string(),
    };
    match ty {
        Type::F32 | Type::F64 => match text.strip_prefix("nan:") {
            Some(hex) => u64::from_str_radix(hex, 16).ok(),
            None => Some(scalar::float_bits(ty, text.parse().ok()?)),
        },
        Type::U64 => text.parse().ok(),
        _ => Some(text.parse::<i64>().ok()? as u64),
    }
}
