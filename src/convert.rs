//! The Rust types that cross into and out of scripts.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use crate::{Error, Result, Shape, Value};

/// A Rust type that scripts have a counterpart for.
pub trait ScriptType {
    /// What scripts see it as. With `None` each value is checked as it crosses, and the type
    /// cannot stand in the signature of a host function.
    fn shape() -> Option<Shape>;
}

/// A type that can be handed to a script.
pub trait IntoScript: ScriptType {
    /// Makes the script's copy.
    fn into_script(self) -> Result<Value>;
}

/// A type that a script can hand back.
pub trait FromScript: ScriptType + Sized {
    /// Takes a script's value. One that does not fit is an [`Error::Mismatch`].
    fn from_script(value: Value) -> Result<Self>;
}

#[cold]
fn mismatch<T>(value: &Value) -> Error {
    let name = std::any::type_name::<T>();
    Error::Mismatch(format!("{} does not fit the Rust type `{name}`", value.describe()))
}

/// Out of line, so that `from_script` is not recursive and can be inlined.
#[inline(never)]
#[expect(clippy::boxed_local, reason = "freeing the box belongs out of line too")]
fn from_content<T: FromScript>(content: Box<Value>) -> Result<T> {
    T::from_script(*content)
}

/// Skips the destructor of a value that owns nothing. It is recursive, so it is never inlined.
#[inline(always)]
fn spent<T>(plain: Value, result: T) -> T {
    std::mem::forget(plain);
    result
}

/// Takes a value from its place. A number is read where it lies: moving a whole `Value` that was
/// just written stalls the processor for as long as the rest of a call takes.
#[inline(always)]
pub(crate) fn take<T: FromScript>(place: &mut Value) -> Result<T> {
    match *place {
        Value::Int(number) => T::from_script(Value::Int(number)),
        Value::Float(number) => T::from_script(Value::Float(number)),
        Value::Bool(truth) => T::from_script(Value::Bool(truth)),
        Value::Unit => T::from_script(Value::Unit),
        _ => T::from_script(std::mem::take(place)),
    }
}

/// Implements the three traits. An optional with a value in it is as good as that value, because
/// some languages' strings and arrays can always be null.
macro_rules! convert {
    ([$($generics:tt)*] $ty:ty: $shape:expr,
     |$this:ident| $into:expr, $($pattern:pat $(if $guard:expr)? => $from:expr),+) => {
        convert!(@impls [$($generics)*] [$($generics)*] [$($generics)*] $ty: $shape,
            |$this| $into, $($pattern $(if $guard)? => $from),+);
    };
    (@impls [$($shaped:tt)*] [$($given:tt)*] [$($taken:tt)*] $ty:ty: $shape:expr,
     |$this:ident| $into:expr, $($pattern:pat $(if $guard:expr)? => $from:expr),+) => {
        impl<$($shaped)*> ScriptType for $ty {
            fn shape() -> Option<Shape> {
                Some($shape)
            }
        }

        impl<$($given)*> IntoScript for $ty {
            #[inline]
            fn into_script(self) -> Result<Value> {
                let $this = self;
                Ok($into)
            }
        }

        impl<$($taken)*> FromScript for $ty {
            #[inline(always)]
            fn from_script(value: Value) -> Result<Self> {
                match value {
                    $($pattern $(if $guard)? => $from,)+
                    Value::Optional(Some(content)) => from_content(content),
                    other => Err(mismatch::<Self>(&other)),
                }
            }
        }
    };
}

macro_rules! integers {
    ($($ty:ty),*) => {$(
        convert!([] $ty: Shape::Int { bits: <$ty>::BITS as u8, signed: <$ty>::MIN != 0 },
            |number| Value::Int(number as i128),
            plain @ Value::Int(number) =>
                spent(plain, number.try_into().map_err(|_| mismatch::<Self>(&Value::Int(number)))));
    )*};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

convert!([] (): Shape::Unit, |_nothing| Value::Unit, plain @ Value::Unit => spent(plain, Ok(())));
convert!([] bool: Shape::Bool, |truth| Value::Bool(truth),
    plain @ Value::Bool(truth) => spent(plain, Ok(truth)));
convert!([] f64: Shape::Float { bits: 64 }, |number| Value::Float(number),
    plain @ Value::Float(number) => spent(plain, Ok(number)));
convert!([] f32: Shape::Float { bits: 32 }, |number| Value::Float(number.into()),
    Value::Float(number) if (number as f32).is_finite() || !number.is_finite() => Ok(number as f32));
convert!([] char: Shape::Char, |c| Value::Char(c),
    Value::Char(c) => Ok(c),
    Value::String(text) => text.parse().map_err(|_| mismatch::<Self>(&Value::String(text))));
convert!([] String: Shape::String, |text| Value::String(text),
    Value::String(text) => Ok(text),
    Value::Char(c) => Ok(c.into()));
convert!(@impls [T: ScriptType] [T: IntoScript] [T: FromScript]
    Vec<T>: Shape::Array(Box::new(T::shape()?)),
    |elements| Value::Array(elements.into_iter().map(T::into_script).collect::<Result<_>>()?),
    Value::Array(elements) => elements.into_iter().map(T::from_script).collect());
convert!(@impls [K: ScriptType, V: ScriptType] [K: IntoScript, V: IntoScript]
    [K: FromScript + Ord, V: FromScript]
    BTreeMap<K, V>: map_shape::<K, V>()?,
    |entries| give_entries(entries)?,
    Value::Map(entries) => take_entries(entries));
convert!(@impls [K: ScriptType, V: ScriptType, S] [K: IntoScript, V: IntoScript, S]
    [K: FromScript + Hash + Eq, V: FromScript, S: BuildHasher + Default]
    HashMap<K, V, S>: map_shape::<K, V>()?,
    |entries| give_entries(entries)?,
    Value::Map(entries) => take_entries(entries));

fn map_shape<K: ScriptType, V: ScriptType>() -> Option<Shape> {
    Some(Shape::Map(Box::new(K::shape()?), Box::new(V::shape()?)))
}

fn give_entries<K: IntoScript, V: IntoScript>(
    entries: impl IntoIterator<Item = (K, V)>,
) -> Result<Value> {
    let entries =
        entries.into_iter().map(|(key, value)| Ok((key.into_script()?, value.into_script()?)));
    entries.collect::<Result<_>>().map(Value::Map)
}

fn take_entries<K: FromScript, V: FromScript, M: FromIterator<(K, V)>>(
    entries: Vec<(Value, Value)>,
) -> Result<M> {
    entries
        .into_iter()
        .map(|(key, value)| Ok((K::from_script(key)?, V::from_script(value)?)))
        .collect()
}

impl<T: ScriptType> ScriptType for Option<T> {
    fn shape() -> Option<Shape> {
        Some(Shape::Optional(Box::new(T::shape()?)))
    }
}

impl<T: IntoScript> IntoScript for Option<T> {
    fn into_script(self) -> Result<Value> {
        Ok(Value::Optional(self.map(T::into_script).transpose()?.map(Box::new)))
    }
}

impl<T: FromScript> FromScript for Option<T> {
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::Optional(content) => content.map(|content| T::from_script(*content)).transpose(),
            plain => T::from_script(plain).map(Some),
        }
    }
}

impl ScriptType for &str {
    fn shape() -> Option<Shape> {
        String::shape()
    }
}

impl IntoScript for &str {
    fn into_script(self) -> Result<Value> {
        Ok(Value::String(self.to_owned()))
    }
}

impl<T: ScriptType> ScriptType for &[T] {
    fn shape() -> Option<Shape> {
        Vec::<T>::shape()
    }
}

impl<T: IntoScript + Clone> IntoScript for &[T] {
    fn into_script(self) -> Result<Value> {
        self.to_vec().into_script()
    }
}

/// No machine type of a script is this wide, so each value is checked as it crosses.
impl ScriptType for i128 {
    fn shape() -> Option<Shape> {
        None
    }
}

impl IntoScript for i128 {
    fn into_script(self) -> Result<Value> {
        Ok(Value::Int(self))
    }
}

impl FromScript for i128 {
    fn from_script(value: Value) -> Result<Self> {
        if let Value::Int(number) = value {
            Ok(number)
        } else {
            i64::from_script(value).map(Into::into)
        }
    }
}

impl ScriptType for Value {
    fn shape() -> Option<Shape> {
        None
    }
}

impl IntoScript for Value {
    fn into_script(self) -> Result<Value> {
        Ok(self)
    }
}

impl FromScript for Value {
    fn from_script(value: Value) -> Result<Self> {
        Ok(value)
    }
}

/// The arguments of a call into a script: `()`, `(a,)`, `(a, b)` and so on, up to eight.
pub trait Arguments {
    /// The [shape](ScriptType::shape) of each.
    fn shapes() -> Vec<Option<Shape>>;

    /// The script's copies.
    fn into_values(self) -> Result<impl AsRef<[Value]>>;
}

/// Calls a macro once for each length of tuple, with a type and a variable for each member.
macro_rules! for_each_tuple {
    ($apply:ident) => {
        $apply!();
        $apply!(A a);
        $apply!(A a, B b);
        $apply!(A a, B b, C c);
        $apply!(A a, B b, C c, D d);
        $apply!(A a, B b, C c, D d, E e);
        $apply!(A a, B b, C c, D d, E e, F f);
        $apply!(A a, B b, C c, D d, E e, F f, G g);
        $apply!(A a, B b, C c, D d, E e, F f, G g, H h);
    };
}
pub(crate) use for_each_tuple;

macro_rules! arguments {
    ($($ty:ident $value:ident),*) => {
        impl<$($ty: IntoScript),*> Arguments for ($($ty,)*) {
            fn shapes() -> Vec<Option<Shape>> {
                vec![$($ty::shape()),*]
            }

            #[inline(always)]
            fn into_values(self) -> Result<impl AsRef<[Value]>> {
                let ($($value,)*) = self;
                Ok([$($value.into_script()?),*])
            }
        }
    };
}

for_each_tuple!(arguments);
