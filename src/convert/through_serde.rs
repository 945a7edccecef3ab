//! Structs and enums, which cross by way of serde.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_value::Value as Data;

use crate::{Error, FromScript, IntoScript, Result, ScriptType, Shape, Value};

/// Carries any serde type into or out of a call. A struct meets the script's struct by its field
/// names, and an enum without data meets the script's enum by its member names.
///
/// ```
/// use fourc::{Language, Serde};
///
/// #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
/// struct Point { x: i64, y: i64 }
///
/// let source = "struct P { x: int y: int } function flip(p: P): P { return P(p.y, p.x); }";
/// let mut instance = fourc::compile(Language::Carlos, source)?.instance();
/// let Serde::<Point>(flipped) = instance.call("flip", (Serde(Point { x: 1, y: 2 }),))?;
/// assert_eq!(flipped, Point { x: 2, y: 1 });
/// # Ok::<(), fourc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T> ScriptType for Serde<T> {
    fn shape() -> Option<Shape> {
        None
    }
}

impl<T: Serialize> IntoScript for Serde<T> {
    fn into_script(self) -> Result<Value> {
        serde_value::to_value(self.0).map(from_data).map_err(mismatch::<T>)
    }
}

impl<T: DeserializeOwned> FromScript for Serde<T> {
    fn from_script(value: Value) -> Result<Self> {
        to_data(value)?.deserialize_into().map(Serde).map_err(mismatch::<T>)
    }
}

fn mismatch<T>(error: impl std::fmt::Display) -> Error {
    Error::Mismatch(format!("cannot convert `{}`: {error}", std::any::type_name::<T>()))
}

fn from_data(data: Data) -> Value {
    match data {
        Data::Unit => Value::Unit,
        Data::Bool(truth) => Value::Bool(truth),
        Data::U8(number) => Value::Int(number.into()),
        Data::U16(number) => Value::Int(number.into()),
        Data::U32(number) => Value::Int(number.into()),
        Data::U64(number) => Value::Int(number.into()),
        Data::I8(number) => Value::Int(number.into()),
        Data::I16(number) => Value::Int(number.into()),
        Data::I32(number) => Value::Int(number.into()),
        Data::I64(number) => Value::Int(number.into()),
        Data::F32(number) => Value::Float(number.into()),
        Data::F64(number) => Value::Float(number),
        Data::Char(c) => Value::Char(c),
        Data::String(text) => Value::String(text),
        Data::Option(content) => Value::Optional(content.map(|it| Box::new(from_data(*it)))),
        Data::Newtype(content) => from_data(*content),
        Data::Seq(elements) => Value::Array(elements.into_iter().map(from_data).collect()),
        Data::Bytes(bytes) => {
            Value::Array(bytes.into_iter().map(Data::U8).map(from_data).collect())
        }
        Data::Map(map) => {
            Value::Map(map.into_iter().map(|(k, v)| (from_data(k), from_data(v))).collect())
        }
    }
}

fn to_data(value: Value) -> Result<Data> {
    Ok(match value {
        Value::Bool(truth) => Data::Bool(truth),
        Value::Int(..0) => Data::I64(i64::from_script(value)?),
        Value::Int(_) => Data::U64(u64::from_script(value)?),
        Value::Float(number) => Data::F64(number),
        Value::Char(c) => Data::Char(c),
        Value::String(text) => Data::String(text),
        // Bare content reads as `Some` too, and also where the Rust field is not an `Option`.
        Value::Optional(Some(content)) if !matches!(*content, Value::Optional(_)) => {
            to_data(*content)?
        }
        Value::Optional(Some(content)) => Data::Option(Some(Box::new(to_data(*content)?))),
        Value::Optional(None) => Data::Option(None),
        Value::Array(elements) => {
            let elements: Result<_> = elements.into_iter().map(to_data).collect();
            Data::Seq(elements?)
        }
        Value::Map(entries) => {
            let mut map = BTreeMap::new();
            for (key, value) in entries {
                map.insert(to_data(key)?, to_data(value)?);
            }
            Data::Map(map)
        }
        Value::Unit => Data::Unit,
        other => return Err(Error::Mismatch(format!("serde cannot carry {}", other.describe()))),
    })
}
