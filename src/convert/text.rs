//! Strings and characters. Some languages have no characters, so each will do for the other.

use super::from_other;
use crate::{FromScript, IntoScript, Result, ScriptType, Shape, Value};

impl ScriptType for String {
    fn shape() -> Option<Shape> {
        Some(Shape::String)
    }
}

impl IntoScript for String {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::String(self))
    }
}

impl FromScript for String {
    #[inline]
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::String(text) => Ok(text),
            Value::Char(c) => Ok(c.into()),
            other => from_other(other),
        }
    }
}

impl ScriptType for &str {
    fn shape() -> Option<Shape> {
        String::shape()
    }
}

impl IntoScript for &str {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::String(self.to_owned()))
    }
}

impl ScriptType for char {
    fn shape() -> Option<Shape> {
        Some(Shape::Char)
    }
}

impl IntoScript for char {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::Char(self))
    }
}

impl FromScript for char {
    #[inline]
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::Char(c) => Ok(c),
            Value::String(ref text) if let Ok(c) = text.parse() => Ok(c),
            other => from_other(other),
        }
    }
}
