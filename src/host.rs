//! Rust closures as functions that scripts can call.

use std::sync::Arc;

use fourc_engine::HostCall;

use crate::convert::{for_each_tuple, take};
use crate::{FromScript, HostError, IntoScript, ScriptType, Shape, Value};

/// What a host function returns: a value for the script, or a `Result` of one.
pub trait HostResult {
    /// The value that the script gets.
    type Output: IntoScript;

    /// The value, or the error that stops the script.
    fn into_result(self) -> Result<Self::Output, HostError>;
}

impl<T: IntoScript> HostResult for T {
    type Output = T;

    fn into_result(self) -> Result<T, HostError> {
        Ok(self)
    }
}

impl<T: IntoScript, E: Into<HostError>> HostResult for Result<T, E> {
    type Output = T;

    fn into_result(self) -> Result<T, HostError> {
        self.map_err(Into::into)
    }
}

/// A closure of up to eight [`FromScript`] parameters that returns a [`HostResult`]. `Params` is
/// the tuple of their types, and is inferred.
pub trait HostFn<Params>: sealed::Call<(), (Params,)> {}

/// Like [`HostFn`], with `&mut State` before the other parameters.
pub trait StatefulHostFn<State, Params>: sealed::Call<State, (State, Params)> {}

impl<F: sealed::Call<(), (Params,)>, Params> HostFn<Params> for F {}
impl<F: sealed::Call<State, (State, Params)>, State, Params> StatefulHostFn<State, Params> for F {}

pub(crate) mod sealed {
    use super::{HostError, Shape, Value};

    /// `Form` tells apart the closures with state from those without.
    pub trait Call<State, Form>: Send + Sync + 'static {
        /// The shapes of the parameters, and then that of the result.
        fn shapes() -> Vec<Option<Shape>>;

        fn call(&self, state: &mut State, args: &mut [Value]) -> Result<Value, HostError>;
    }
}

const WRONG_COUNT: &str = "it was given the wrong number of arguments";

#[inline(always)]
fn hand_back(result: impl HostResult) -> Result<Value, HostError> {
    Ok(result.into_result()?.into_script()?)
}

/// Implements `Call` for closures of these parameters, without a state and with one.
macro_rules! host_fn {
    ($($ty:ident $value:ident),*) => {
        impl<Closure, R, $($ty),*> sealed::Call<(), (($($ty,)*),)> for Closure
        where
            Closure: Fn($($ty),*) -> R + Send + Sync + 'static,
            R: HostResult,
            $($ty: FromScript,)*
        {
            fn shapes() -> Vec<Option<Shape>> {
                vec![$($ty::shape(),)* R::Output::shape()]
            }

            #[inline]
            fn call(&self, (): &mut (), args: &mut [Value]) -> Result<Value, HostError> {
                let [$($value),*] = args else { return Err(WRONG_COUNT.into()) };
                hand_back(self($(take::<$ty>($value)?),*))
            }
        }

        impl<State, Closure, R, $($ty),*> sealed::Call<State, (State, ($($ty,)*))> for Closure
        where
            Closure: Fn(&mut State, $($ty),*) -> R + Send + Sync + 'static,
            R: HostResult,
            $($ty: FromScript,)*
        {
            fn shapes() -> Vec<Option<Shape>> {
                vec![$($ty::shape(),)* R::Output::shape()]
            }

            #[inline]
            fn call(&self, state: &mut State, args: &mut [Value]) -> Result<Value, HostError> {
                let [$($value),*] = args else { return Err(WRONG_COUNT.into()) };
                hand_back(self(state, $(take::<$ty>($value)?),*))
            }
        }
    };
}

for_each_tuple!(host_fn);

/// A registered function, from which each instance gets a copy with a state of its own.
#[derive(Clone)]
pub(crate) struct Registered {
    pub(crate) name: String,
    pub(crate) shapes: Vec<Option<Shape>>,
    pub(crate) instantiate: Arc<dyn Fn() -> Box<dyn HostCall> + Send + Sync>,
}

impl Registered {
    pub(crate) fn new<State: Send + 'static, Form, F: sealed::Call<State, Form>>(
        name: &str,
        new_state: impl Fn() -> State + Send + Sync + 'static,
        function: F,
    ) -> Registered {
        let function = Arc::new(function);
        let instantiate = move || -> Box<dyn HostCall> {
            let function = function.clone();
            let mut state = new_state();
            Box::new(move |args: &mut [Value]| F::call(&function, &mut state, args))
        };
        Registered {
            name: name.to_owned(),
            shapes: F::shapes(),
            instantiate: Arc::new(instantiate),
        }
    }
}

impl std::fmt::Debug for Registered {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}
