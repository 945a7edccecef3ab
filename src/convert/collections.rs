//! Options, vectors, slices and maps, of any types that cross.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use super::from_other;
use crate::{FromScript, IntoScript, Result, ScriptType, Shape, Value};

impl<T: ScriptType> ScriptType for Option<T> {
    fn shape() -> Option<Shape> {
        Some(Shape::Optional(Box::new(T::shape()?)))
    }

    const DEPTH: usize = 1 + T::DEPTH;
}

impl<T: IntoScript> IntoScript for Option<T> {
    #[inline]
    fn into_script(self) -> Result<Value> {
        match self {
            Some(content) => Ok(Value::Optional(Some(Box::new(content.into_script()?)))),
            None => Ok(Value::Optional(None)),
        }
    }
}

impl<T: FromScript> FromScript for Option<T> {
    #[inline]
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::Optional(None) => Ok(None),
            Value::Optional(Some(content)) => Ok(Some(T::from_script(*content)?)),
            bare => Ok(Some(T::from_script(bare)?)),
        }
    }
}

impl<T: ScriptType> ScriptType for Vec<T> {
    fn shape() -> Option<Shape> {
        Some(Shape::Array(Box::new(T::shape()?)))
    }

    const DEPTH: usize = 1 + T::DEPTH;
}

impl<T: IntoScript> IntoScript for Vec<T> {
    #[inline]
    fn into_script(self) -> Result<Value> {
        let elements: Result<_> = self.into_iter().map(T::into_script).collect();
        Ok(Value::Array(elements?))
    }
}

impl<T: FromScript> FromScript for Vec<T> {
    #[inline]
    fn from_script(value: Value) -> Result<Self> {
        let Value::Array(elements) = value else { return from_other(value) };
        elements.into_iter().map(T::from_script).collect()
    }
}

impl<T: ScriptType> ScriptType for &[T] {
    fn shape() -> Option<Shape> {
        Vec::<T>::shape()
    }
}

impl<T: IntoScript + Clone> IntoScript for &[T] {
    #[inline]
    fn into_script(self) -> Result<Value> {
        self.to_vec().into_script()
    }
}

impl<K: ScriptType, V: ScriptType> ScriptType for BTreeMap<K, V> {
    fn shape() -> Option<Shape> {
        map_shape::<K, V>()
    }

    const DEPTH: usize = 1 + K::DEPTH + V::DEPTH;
}

impl<K: IntoScript, V: IntoScript> IntoScript for BTreeMap<K, V> {
    #[inline]
    fn into_script(self) -> Result<Value> {
        give_entries(self)
    }
}

impl<K: FromScript + Ord, V: FromScript> FromScript for BTreeMap<K, V> {
    #[inline]
    fn from_script(value: Value) -> Result<Self> {
        let Value::Map(entries) = value else { return from_other(value) };
        entries.into_iter().map(take_entry).collect()
    }
}

impl<K: ScriptType, V: ScriptType, S> ScriptType for HashMap<K, V, S> {
    fn shape() -> Option<Shape> {
        map_shape::<K, V>()
    }

    const DEPTH: usize = 1 + K::DEPTH + V::DEPTH;
}

impl<K: IntoScript, V: IntoScript, S> IntoScript for HashMap<K, V, S> {
    #[inline]
    fn into_script(self) -> Result<Value> {
        give_entries(self)
    }
}

impl<K: FromScript + Hash + Eq, V: FromScript, S: BuildHasher + Default> FromScript
    for HashMap<K, V, S>
{
    #[inline]
    fn from_script(value: Value) -> Result<Self> {
        let Value::Map(entries) = value else { return from_other(value) };
        entries.into_iter().map(take_entry).collect()
    }
}

fn map_shape<K: ScriptType, V: ScriptType>() -> Option<Shape> {
    Some(Shape::Map(Box::new(K::shape()?), Box::new(V::shape()?)))
}

fn give_entries<K: IntoScript, V: IntoScript>(
    map: impl IntoIterator<Item = (K, V)>,
) -> Result<Value> {
    let mut entries = Vec::new();
    for (key, value) in map {
        entries.push((key.into_script()?, value.into_script()?));
    }
    Ok(Value::Map(entries))
}

fn take_entry<K: FromScript, V: FromScript>((key, value): (Value, Value)) -> Result<(K, V)> {
    Ok((K::from_script(key)?, V::from_script(value)?))
}
