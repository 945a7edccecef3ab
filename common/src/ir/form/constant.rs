//! How the bits of a `const` are written, so that each reads back exactly.

use serde_json::Value as Json;

use crate::ir::Type;

/// Past this, JSON readers that hold numbers as doubles would round, so digits go in a string.
const EXACT_IN_JSON: u128 = 1 << 53;

pub(super) fn write(ty: Type, bits: u64) -> Json {
    match ty {
        Type::BOOL => Json::Bool(bits != 0),
        Type::F32 => float(f32::from_bits(bits as u32).into(), bits),
        Type::F64 => float(f64::from_bits(bits), bits),
        _ => {
            let number = ty.int().map_or(i128::from(bits as i64), |int| int.number(bits));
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
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    match (ty, text.strip_prefix("nan:")) {
        (Type::BOOL, _) => value.as_bool().map(u64::from),
        (Type::F32 | Type::F64, Some(hex)) => u64::from_str_radix(hex, 16).ok(),
        (Type::F32, None) => text.parse::<f64>().ok().map(|wide| (wide as f32).to_bits().into()),
        (Type::F64, None) => text.parse().ok().map(f64::to_bits),
        (Type::U64, _) => text.parse().ok(),
        _ => text.parse::<i64>().ok().map(|number| number as u64),
    }
}
