//! What a host function can take.

use std::any::Any;
use std::cell::{Ref, RefMut};
use std::slice::IterMut;

use fourc_engine::{HostObject, Lent};

use super::closures::WRONG_COUNT;
use crate::convert::take;
use crate::{FromScript, HostError, ScriptType, Shape, Value};

/// A type that a host function can take:
///
/// - any [`FromScript`] type, as a copy of the script's value;
/// - `&str` and `&[T]`;
/// - `&T` and `&mut T` of a [`HostType`](crate::HostType), which is an object that the script holds;
/// - `&T` and `&mut T` of a [`HostState`](crate::HostState), which is what the host has
///   [lent](crate::Instance::lend). The script gives no argument for it.
///
/// The derives implement this trait. Don't do so by hand.
pub trait Parameter {
    /// What stays on the stack while the function runs: a copy, or the guard of a borrow.
    #[doc(hidden)]
    type Held<'a>;

    /// The type itself, with its lifetime if it has one.
    #[doc(hidden)]
    type Given<'a>;

    #[doc(hidden)]
    fn role() -> Role;

    #[doc(hidden)]
    fn hold<'a>(
        args: &mut IterMut<'_, Value>,
        lent: &'a Lent<'_>,
    ) -> Result<Self::Held<'a>, HostError>;

    #[doc(hidden)]
    fn give<'a>(held: &'a mut Self::Held<'_>) -> Self::Given<'a>;
}

/// Where a parameter's value comes from.
#[doc(hidden)]
pub enum Role {
    Value(Option<Shape>),
    Object(Option<Shape>),
    State,
}

#[inline(always)]
fn next<'a>(args: &mut IterMut<'a, Value>) -> Result<&'a mut Value, HostError> {
    args.next().ok_or_else(|| WRONG_COUNT.into())
}

impl<T: FromScript> Parameter for T {
    type Held<'a> = Option<T>;
    type Given<'a> = T;

    fn role() -> Role {
        Role::Value(T::shape())
    }

    #[inline(always)]
    fn hold(args: &mut IterMut<'_, Value>, _: &Lent<'_>) -> Result<Option<T>, HostError> {
        Ok(Some(take(next(args)?)?))
    }

    #[inline(always)]
    fn give(held: &mut Option<T>) -> T {
        held.take().expect("each parameter is given once")
    }
}

impl Parameter for &str {
    type Held<'a> = String;
    type Given<'a> = &'a str;

    fn role() -> Role {
        Role::Value(String::shape())
    }

    #[inline]
    fn hold(args: &mut IterMut<'_, Value>, _: &Lent<'_>) -> Result<String, HostError> {
        Ok(take(next(args)?)?)
    }

    #[inline]
    fn give(held: &mut String) -> &str {
        held
    }
}

impl<T: FromScript + 'static> Parameter for &[T] {
    type Held<'a> = Vec<T>;
    type Given<'a> = &'a [T];

    fn role() -> Role {
        Role::Value(Vec::<T>::shape())
    }

    #[inline]
    fn hold(args: &mut IterMut<'_, Value>, _: &Lent<'_>) -> Result<Vec<T>, HostError> {
        Ok(take(next(args)?)?)
    }

    #[inline]
    fn give(held: &mut Vec<T>) -> &[T] {
        held
    }
}

#[doc(hidden)]
#[inline(always)]
pub fn lent_state<'a, T: Any>(lent: &'a Lent<'_>) -> Result<RefMut<'a, T>, HostError> {
    Ok(lent.state()?)
}

#[doc(hidden)]
#[inline(always)]
pub fn lent_object<'a, T: Any>(
    args: &mut IterMut<'_, Value>,
    lent: &'a Lent<'_>,
) -> Result<Ref<'a, T>, HostError> {
    Ok(lent.object(next_object(args)?)?)
}

#[doc(hidden)]
#[inline(always)]
pub fn lent_object_mut<'a, T: Any>(
    args: &mut IterMut<'_, Value>,
    lent: &'a Lent<'_>,
) -> Result<RefMut<'a, T>, HostError> {
    Ok(lent.object_mut(next_object(args)?)?)
}

#[inline(always)]
fn next_object<'a>(args: &mut IterMut<'a, Value>) -> Result<&'a HostObject, HostError> {
    match next(args)? {
        Value::Object(object) => Ok(object),
        other => Err(format!("{} is no object of the host", other.describe()).into()),
    }
}
