//! The closures that can be host functions.

use fourc_engine::Lent;

use super::{Answer, Parameter, Reply, Role};
use crate::convert::for_each_tuple;
use crate::{HostError, Value};

/// A closure of up to eight [`Parameter`]s that returns a [`Reply`]. `Params` is the tuple of their
/// types, and is inferred.
///
/// ```compile_fail,E0277
/// fourc::Compiler::new().function("open", |file: std::fs::File| true);
/// ```
#[diagnostic::on_unimplemented(
    message = "this cannot be a host function",
    label = "a parameter or the result has a type that scripts cannot use",
    note = "it may take up to eight of: integers, floats, `bool`, `char`, `String`, `&str`, `BigInt`, `Option`, `Vec`, `&[T]`, `HashMap`, `BTreeMap`, `Callback`, `Handle`, a type with `#[derive(fourc::Data)]`, and `&T` or `&mut T` of one with `#[derive(fourc::HostType)]` or `#[derive(fourc::HostState)]`",
    note = "it may return any of those that is no reference, a `HostType` itself, `()`, a `Result` of one, `Wait` or `WithCaller`",
    note = "write the type of each parameter; the closure must be `Fn + Send + Sync + 'static`; one that is `async` goes to `async_function`"
)]
pub trait HostFn<Params>: Call<(), (Params,), Output: Reply> {}

/// Like [`HostFn`], with `&mut State` before the other parameters.
#[diagnostic::on_unimplemented(
    message = "this cannot be a host function with a state",
    note = "it must take `&mut {State}` first; for the rest, see `fourc::HostFn`"
)]
pub trait StatefulHostFn<State, Params>: Call<State, (State, Params), Output: Reply> {}

/// Like [`HostFn`], for a closure that returns a future of an [`Answer`].
#[diagnostic::on_unimplemented(
    message = "this cannot be an async host function",
    note = "it takes what a `fourc::HostFn` takes, and returns a future that is `Send + 'static`: copy what it needs out of any reference first",
    note = "the future gives a value that scripts can use, or a `Result` of one"
)]
pub trait AsyncHostFn<Params>:
    Call<(), (Params,), Output: Future<Output: Answer> + Send + 'static>
{
}

#[diagnostic::do_not_recommend]
impl<F: Call<(), (Params,), Output: Reply>, Params> HostFn<Params> for F {}

#[diagnostic::do_not_recommend]
impl<F, State, Params> StatefulHostFn<State, Params> for F where
    F: Call<State, (State, Params), Output: Reply>
{
}

#[diagnostic::do_not_recommend]
impl<F, Params> AsyncHostFn<Params> for F where
    F: Call<(), (Params,), Output: Future<Output: Answer> + Send + 'static>
{
}

/// `Form` tells apart the closures with state from those without. No user can name this trait.
#[allow(unreachable_pub)]
pub trait Call<State, Form>: Send + Sync + 'static {
    type Output;

    fn roles() -> Vec<Role>;

    fn call(
        &self,
        state: &mut State,
        args: &mut [Value],
        lent: &Lent<'_>,
    ) -> Result<Self::Output, HostError>;
}

/// Implements `Call` for closures of these parameters, without a state and with one.
///
/// Each has two `Fn` bounds. The first lets Rust infer the parameters' types from the closure. The
/// second asks that it accept a reference of any lifetime, where a parameter is one. It is a bound
/// on `&Closure`, because one on `Closure` would refuse an `impl Fn` that generic code passes on.
macro_rules! host_fn {
    ($($ty:ident $value:ident),*) => {
        impl<Closure, R, $($ty: Parameter),*> Call<(), (($($ty,)*),)> for Closure
        where
            Closure: Fn($($ty),*) -> R + Send + Sync + 'static,
            for<'c> &'c Closure: Fn($($ty::Given<'_>),*) -> R,
        {
            type Output = R;

            fn roles() -> Vec<Role> {
                vec![$($ty::role()),*]
            }

            #[inline(always)]
            #[allow(unused_variables, unused_mut, clippy::too_many_arguments)]
            fn call(&self, (): &mut (), args: &mut [Value], lent: &Lent<'_>) -> Result<R, HostError> {
                fn apply<R, $($ty),*>(closure: impl Fn($($ty),*) -> R, $($value: $ty),*) -> R {
                    closure($($value),*)
                }
                let mut args = args.iter_mut();
                $(let mut $value = $ty::hold(&mut args, lent)?;)*
                require_no_more(args.len())?;
                Ok(apply(self, $($ty::give(&mut $value)),*))
            }
        }

        impl<State, Closure, R, $($ty: Parameter),*> Call<State, (State, ($($ty,)*))> for Closure
        where
            Closure: Fn(&mut State, $($ty),*) -> R + Send + Sync + 'static,
            for<'c> &'c Closure: Fn(&mut State, $($ty::Given<'_>),*) -> R,
        {
            type Output = R;

            fn roles() -> Vec<Role> {
                vec![$($ty::role()),*]
            }

            #[inline(always)]
            #[allow(unused_variables, unused_mut, clippy::too_many_arguments)]
            fn call(&self, state: &mut State, args: &mut [Value], lent: &Lent<'_>) -> Result<R, HostError> {
                fn apply<State, R, $($ty),*>(
                    closure: impl Fn(&mut State, $($ty),*) -> R,
                    state: &mut State,
                    $($value: $ty),*
                ) -> R {
                    closure(state, $($value),*)
                }
                let mut args = args.iter_mut();
                $(let mut $value = $ty::hold(&mut args, lent)?;)*
                require_no_more(args.len())?;
                Ok(apply(self, state, $($ty::give(&mut $value)),*))
            }
        }
    };
}

for_each_tuple!(host_fn);

pub(super) const WRONG_COUNT: &str = "it was given the wrong number of arguments";

/// Only IR that was written by hand can give more.
#[inline(always)]
fn require_no_more(arguments_left: usize) -> Result<(), HostError> {
    if arguments_left == 0 { Ok(()) } else { Err(WRONG_COUNT.into()) }
}
