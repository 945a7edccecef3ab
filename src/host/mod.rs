//! Rust closures as functions that scripts can call.
//!
//! A closure's type says all that is needed. Each [`Parameter`] knows its shape and how to get its
//! value, and the [`Reply`] knows whether the function can throw or wait.

mod catalog;
mod closures;
mod parameter;
mod reply;
mod wait;

use std::sync::Arc;

use fourc_engine::{HostCall, Interruption, Lent};

pub(crate) use self::catalog::Catalog;
use self::closures::Call;
pub use self::closures::{AsyncHostFn, HostFn, StatefulHostFn};
pub use self::parameter::{Parameter, Role, lent_object, lent_object_mut, lent_state};
pub use self::reply::{Answer, HostResult, Reply, Throw};
pub(crate) use self::wait::{Job, Outcome};
pub use self::wait::{Wait, WithCaller};
use crate::frontend::MemberKind;
use crate::{Shape, Value};

/// A registered function, from which each instance gets a copy with a state of its own.
#[derive(Clone)]
pub(crate) struct Registered {
    pub(crate) name: String,
    pub(crate) doc: String,
    /// None if it belongs to no type.
    pub(crate) kind: Option<MemberKind>,
    /// Of the parameters that the script gives.
    pub(crate) parameters: Vec<Option<Shape>>,
    pub(crate) result: Option<Shape>,
    pub(crate) may_throw: bool,
    pub(crate) may_pause: bool,
    pub(crate) instantiate: Arc<dyn Fn() -> Box<dyn HostCall> + Send + Sync>,
}

impl Registered {
    pub(crate) fn new<State: Send + 'static, Form, F: Call<State, Form>, A: Adapter<F::Output>>(
        name: &str,
        new_state: impl Fn() -> State + Send + Sync + 'static,
        function: F,
        _: A,
    ) -> Registered {
        let mut parameters = Vec::new();
        let mut borrowed_objects = 0;
        for role in F::roles() {
            match role {
                Role::Value(shape) => parameters.push(shape),
                Role::Object(shape) => {
                    borrowed_objects |= 1 << parameters.len();
                    parameters.push(shape);
                }
                Role::State => {}
            }
        }

        let function = Arc::new(function);
        let instantiate = move || -> Box<dyn HostCall> {
            let function = function.clone();
            let mut state = new_state();
            let call = move |args: &mut [Value], lent: &Lent<'_>| match F::call(
                &function, &mut state, args, lent,
            ) {
                Ok(returned) => A::adapt(returned).into_outcome(),
                Err(error) => Err(Interruption::Failed(error)),
            };
            Box::new(Instantiated { call, borrowed_objects })
        };
        Registered {
            name: name.to_owned(),
            doc: String::new(),
            kind: None,
            parameters,
            result: A::Reply::result_shape(),
            may_throw: A::Reply::MAY_THROW,
            may_pause: A::Reply::MAY_PAUSE,
            instantiate: Arc::new(instantiate),
        }
    }
}

impl std::fmt::Debug for Registered {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

/// Makes a reply of what a closure returns.
pub(crate) trait Adapter<Returned> {
    type Reply: Reply;

    fn adapt(returned: Returned) -> Self::Reply;
}

/// For a closure that returns its reply.
pub(crate) struct Direct;

impl<R: Reply> Adapter<R> for Direct {
    type Reply = R;

    #[inline(always)]
    fn adapt(reply: R) -> R {
        reply
    }
}

/// For a closure that returns a future.
pub(crate) struct Awaited;

impl<F: Future<Output: Answer> + Send + 'static> Adapter<F> for Awaited {
    type Reply = Wait<F::Output>;

    fn adapt(future: F) -> Self::Reply {
        Wait::future(future)
    }
}

/// One instance's copy of a function.
struct Instantiated<C> {
    call: C,
    borrowed_objects: u32,
}

impl<C: FnMut(&mut [Value], &Lent<'_>) -> Outcome + Send> HostCall for Instantiated<C> {
    fn call(&mut self, _: &mut [Value]) -> Result<Value, crate::HostError> {
        Err("only an instance can call this function".into())
    }

    #[inline]
    fn call_with(&mut self, args: &mut [Value], lent: &Lent<'_>) -> Outcome {
        (self.call)(args, lent)
    }

    fn borrowed_objects(&self) -> u32 {
        self.borrowed_objects
    }
}
