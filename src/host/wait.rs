//! Replies that pause the script.
//!
//! The host function itself always returns first, and leaves a [`Job`] for whoever drives the call.
//! So a paused call holds only the script's frames: nothing borrowed, and nothing that is not `Send`.

use std::any::Any;
use std::marker::PhantomData;
use std::pin::Pin;

use fourc_engine::{Interruption, PausedCall, Request};

use super::{Answer, Reply};
use crate::{Caller, HostError, Shape, Value};

/// How a host function ends, as the engine sees it.
pub(crate) type Outcome = Result<Value, Interruption>;

type Work = Box<dyn FnOnce(&mut Caller<'_>) -> Outcome + Send>;

/// What the library does before a call can go on. Any other request is for the host to answer.
pub(crate) enum Job {
    Future(Pin<Box<dyn Future<Output = Outcome> + Send>>),
    WithCaller(Work),
}

impl Job {
    /// Takes that of a call which has just paused, if it waits for one.
    #[inline]
    pub(crate) fn of(call: &mut PausedCall) -> Option<Box<Job>> {
        let request = call.request().take_if(|request| request.content.is::<Job>())?;
        request.content.downcast().ok()
    }

    fn into_request(self) -> Request {
        Request { content: Box::new(self), needs_value: false }
    }
}

/// A host function's reply that makes the script wait, and get an `R` when it goes on. Only a
/// [`Task`](crate::Task) or an async call can wait; in any other call this is an error.
///
/// [`Task`](crate::Task) has an example.
#[must_use]
pub struct Wait<R = ()> {
    /// It is `Ok` if there is nothing to wait for.
    reply: Result<R, Request>,
}

impl<R: Answer> Wait<R> {
    /// Waits for the host, which sees `request` through [`Task::request`](crate::Task::request).
    #[inline]
    pub fn new(request: impl Any + Send) -> Wait<R> {
        let needs_value = R::GIVES_VALUE;
        Wait { reply: Err(Request { content: Box::new(request), needs_value }) }
    }

    /// Waits for a future.
    pub fn future(future: impl Future<Output = R> + Send + 'static) -> Wait<R> {
        let job = Job::Future(Box::pin(async { future.await.into_outcome() }));
        Wait { reply: Err(job.into_request()) }
    }

    /// Does not wait after all.
    pub fn ready(answer: R) -> Wait<R> {
        Wait { reply: Ok(answer) }
    }
}

impl<R: Answer> Reply for Wait<R> {
    const MAY_THROW: bool = R::MAY_THROW;
    const MAY_PAUSE: bool = true;

    fn result_shape() -> Option<Shape> {
        R::result_shape()
    }

    #[inline(always)]
    fn into_outcome(self) -> Outcome {
        match self.reply {
            Ok(answer) => answer.into_outcome(),
            Err(request) => Err(Interruption::Waits(request)),
        }
    }
}

/// A host function's reply that calls back into the script. Its closure runs as soon as the function
/// has returned, and gives the script an `R`.
///
/// The inner calls share the limits of the outer one, and a limit that ends one of them ends both.
/// They may nest 32 deep.
///
/// ```
/// use fourc::{Callback, Compiler, Language, Script, WithCaller};
///
/// let twice = |step: Callback<(i64,), i64>, start: i64| {
///     WithCaller::new(move |caller| {
///         let once = step.call(caller, (start,))?;
///         step.call(caller, (once,))
///     })
/// };
/// let source = "function square(n: int): int { return n * n; } print(twice(square, 3));";
/// let compiler = Compiler::new().function("twice", twice);
/// let mut instance = compiler.compile(&Script::new(Language::Carlos, source))?.instance();
/// instance.run()?;
/// assert_eq!(instance.take_output(), "81\n");
/// # Ok::<(), fourc::Error>(())
/// ```
#[must_use]
pub struct WithCaller<R = ()> {
    work: Work,
    answer: PhantomData<fn() -> R>,
}

impl<R: Answer> WithCaller<R> {
    /// Has `work` give the function's result.
    pub fn new(work: impl FnOnce(&mut Caller<'_>) -> R + Send + 'static) -> WithCaller<R> {
        WithCaller { work: Box::new(|caller| work(caller).into_outcome()), answer: PhantomData }
    }
}

impl<R: Answer> Reply for WithCaller<R> {
    const MAY_THROW: bool = R::MAY_THROW;
    const MAY_PAUSE: bool = true;

    fn result_shape() -> Option<Shape> {
        R::result_shape()
    }

    fn into_outcome(self) -> Outcome {
        Err(Interruption::Waits(Job::WithCaller(self.work).into_request()))
    }
}

/// A function can fail before it pauses.
macro_rules! reply_or_error {
    ($($pause:ident),*) => {$(
        impl<R: Answer, E: Into<HostError>> Reply for Result<$pause<R>, E> {
            const MAY_THROW: bool = R::MAY_THROW;
            const MAY_PAUSE: bool = true;

            fn result_shape() -> Option<Shape> {
                R::result_shape()
            }

            fn into_outcome(self) -> Outcome {
                self.map_err(|error| Interruption::Failed(error.into()))?.into_outcome()
            }
        }

        impl<R> std::fmt::Debug for $pause<R> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(stringify!($pause))
            }
        }
    )*};
}

reply_or_error!(Wait, WithCaller);
