//! Numbers, truth values and `()`.

use super::{from_other, mismatch};
use crate::{BigInt, FromScript, IntoScript, Result, ScriptType, Shape, Value};

/// Disposes of a value that owns nothing. Its destructor is recursive, so it is never inlined, and
/// would cost as much as the rest of a call.
#[inline(always)]
fn discard(plain: Value) {
    std::mem::forget(plain);
}

macro_rules! integers {
    ($($ty:ty),*) => {$(
        impl ScriptType for $ty {
            fn shape() -> Option<Shape> {
                Some(Shape::Int { bits: <$ty>::BITS as u8, signed: <$ty>::MIN != 0 })
            }
        }

        impl IntoScript for $ty {
            #[inline]
            fn into_script(self) -> Result<Value> {
                Ok(Value::Int(self as i128))
            }
        }

        impl FromScript for $ty {
            #[inline(always)]
            fn from_script(value: Value) -> Result<Self> {
                let Value::Int(number) = value else { return from_other(value) };
                discard(value);
                number.try_into().map_err(|_| mismatch::<Self>(&Value::Int(number)))
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

impl ScriptType for i128 {
    fn shape() -> Option<Shape> {
        Some(Shape::Big)
    }
}

impl IntoScript for i128 {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::Int(self))
    }
}

impl FromScript for i128 {
    #[inline]
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::Int(number) => Ok(number),
            other => from_other(other),
        }
    }
}

impl ScriptType for BigInt {
    fn shape() -> Option<Shape> {
        Some(Shape::Big)
    }
}

impl IntoScript for BigInt {
    fn into_script(self) -> Result<Value> {
        Ok(match self.to_i128() {
            Some(number) => Value::Int(number),
            None => Value::Big(self),
        })
    }
}

impl FromScript for BigInt {
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::Int(number) => Ok(number.into()),
            Value::Big(number) => Ok(number),
            other => from_other(other),
        }
    }
}

impl ScriptType for f64 {
    fn shape() -> Option<Shape> {
        Some(Shape::Float { bits: 64 })
    }
}

impl IntoScript for f64 {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::Float(self))
    }
}

impl FromScript for f64 {
    #[inline(always)]
    fn from_script(value: Value) -> Result<Self> {
        let Value::Float(number) = value else { return from_other(value) };
        discard(value);
        Ok(number)
    }
}

impl ScriptType for f32 {
    fn shape() -> Option<Shape> {
        Some(Shape::Float { bits: 32 })
    }
}

impl IntoScript for f32 {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::Float(self.into()))
    }
}

impl FromScript for f32 {
    #[inline(always)]
    fn from_script(value: Value) -> Result<Self> {
        let Value::Float(number) = value else { return from_other(value) };
        let nearest = number as f32;
        let overflows = number.is_finite() && !nearest.is_finite();
        if overflows { Err(mismatch::<Self>(&value)) } else { Ok(nearest) }
    }
}

impl ScriptType for bool {
    fn shape() -> Option<Shape> {
        Some(Shape::Bool)
    }
}

impl IntoScript for bool {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::Bool(self))
    }
}

impl FromScript for bool {
    #[inline(always)]
    fn from_script(value: Value) -> Result<Self> {
        let Value::Bool(truth) = value else { return from_other(value) };
        discard(value);
        Ok(truth)
    }
}

impl ScriptType for () {
    fn shape() -> Option<Shape> {
        Some(Shape::Unit)
    }

    const IS_UNIT: bool = true;
}

impl IntoScript for () {
    #[inline]
    fn into_script(self) -> Result<Value> {
        Ok(Value::Unit)
    }
}

impl FromScript for () {
    #[inline(always)]
    fn from_script(value: Value) -> Result<Self> {
        let Value::Unit = value else { return from_other(value) };
        discard(value);
        Ok(())
    }
}
