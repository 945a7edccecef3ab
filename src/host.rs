//! Rust closures as functions that scripts can call.

use std::sync::Arc;

use fourc_engine::HostCall;

use crate::convert::{for_each_tuple, take};
use crate::{FromScript, HostError, IntoScript, Shape, Value};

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

macro_rules! host_fn {
    ($($ty:ident $value:ident),*) => {
        host_fn!(@one [] (), (($($ty,)*),), _state [] [] $($ty $value),*);
        host_fn!(@one [S,] S, (S, ($($ty,)*)), state [&mut S,] [state,] $($ty $value),*);
    };
    (@one [$($generic:tt)*] $state_type:ty, $form:ty, $state:ident [$($first:tt)*] [$($passed:tt)*]
     $($ty:ident $value:ident),*) => {
        impl<$($generic)* Closure, R, $($ty),*> sealed::Call<$state_type, $form> for Closure
        where
            Closure: Fn($($first)* $($ty),*) -> R + Send + Sync + 'static,
            R: HostResult,
            $($ty: FromScript,)*
        {
            fn shapes() -> Vec<Option<Shape>> {
                vec![$($ty::shape(),)* <R::Output as crate::ScriptType>::shape()]
            }

            #[inline]
            fn call(&self, $state: &mut $state_type, args: &mut [Value]) -> Result<Value, HostError> {
                let [$($value),*] = args else {
                    return Err("it was given the wrong number of arguments".into());
                };
                let result = self($($passed)* $(take::<$ty>($value)?),*);
                Ok(result.into_result()?.into_script()?)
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
            let (function, mut state) = (function.clone(), new_state());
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
