//! Calls that can pause: to wait for the host, or when they have had their share of fuel.

mod steps;

use std::any::Any;
use std::marker::PhantomData;
use std::task::{Context, Waker};

use fourc_engine::ScriptFunction;

use self::steps::Steps;
use crate::convert::take;
use crate::instance::unmetered;
use crate::ir::FuncId;
use crate::{Answer, Arguments, AsCaller, Caller, Error, FromScript, Program, Result, Value};

/// A call that runs a little at a time, and ends with an `R`. It borrows nothing, so a host can keep
/// thousands, of one instance or of many. Dropping it ends the call and frees all that it holds; none
/// of the script's code runs then.
///
/// [`Function::task`](crate::Function::task), [`Callback::task`](crate::Callback::task) and
/// [`Program::task`] make one. The limits are for the whole call, and its clock stands still while it
/// is paused.
///
/// ```
/// use fourc::{Compiler, Language, Progress, Script, Wait};
///
/// struct Question(String);
///
/// let ask = |text: String| Wait::<i64>::new(Question(text));
/// let script = Script::new(Language::Carlos, r#"print(ask("width") * ask("height"));"#);
/// let program = Compiler::new().function("ask", ask).compile(&script)?;
/// let mut instance = program.instance();
/// let mut task = program.task();
/// while task.resume(&mut instance)? == Progress::Waiting {
///     let Question(text) = task.request().unwrap();
///     let number = if text == "width" { 6 } else { 7 };
///     task.answer(number)?;
/// }
/// assert_eq!(instance.take_output(), "42\n");
/// # Ok::<(), fourc::Error>(())
/// ```
#[must_use = "a task does nothing until it is resumed"]
pub struct Task<R = ()> {
    steps: Steps,
    result: PhantomData<fn() -> R>,
}

/// How far a [`Task`] has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress<R> {
    /// It has ended, with this result.
    Done(R),
    /// A host function has made it [wait](crate::Wait). Other calls on its instance can run meanwhile.
    Waiting,
    /// It has had its share of fuel. Until it goes on or is dropped, other calls on its instance are
    /// [`Error::Busy`].
    Preempted,
}

/// What a task calls.
pub(crate) enum Callee {
    TopLevel,
    Function(FuncId),
    Closure(ScriptFunction),
}

impl From<FuncId> for Callee {
    fn from(id: FuncId) -> Callee {
        Callee::Function(id)
    }
}

impl<R: FromScript> Task<R> {
    /// A closure needs no `program`, since its instance will know it.
    pub(crate) fn of_call(
        program: Option<Program>,
        callee: Callee,
        args: impl Arguments,
    ) -> Result<Task<R>> {
        Ok(Task::new(program, callee, args.into_values()?.as_ref().to_vec()))
    }

    pub(crate) fn new(program: Option<Program>, callee: Callee, args: Vec<Value>) -> Task<R> {
        Task { steps: Steps::new(program, callee, args), result: PhantomData }
    }

    /// Runs the call until it waits or ends. An `Err` ends it too, unless the task could not even go
    /// on: because the instance is busy or is not its own, or because it lacks an answer.
    ///
    /// A task that waits for a future polls it once.
    pub fn resume(&mut self, on: &mut (impl AsCaller + ?Sized)) -> Result<Progress<R>> {
        self.take_turn(&mut on.as_caller(), None)
    }

    /// Like [`resume`](Self::resume), but pauses once about so much fuel has been used. The program
    /// must be metered. A call that a host function makes is never preempted.
    pub fn resume_for(
        &mut self,
        on: &mut (impl AsCaller + ?Sized),
        fuel: u64,
    ) -> Result<Progress<R>> {
        let mut caller = on.as_caller();
        if !caller.program().is_metered() {
            return Err(unmetered("be preempted"));
        }
        self.take_turn(&mut caller, Some(fuel))
    }

    #[inline]
    fn take_turn(&mut self, caller: &mut Caller<'_>, fuel: Option<u64>) -> Result<Progress<R>> {
        let progress = self.steps.advance(caller, fuel, &mut Context::from_waker(Waker::noop()));
        if let Some(call) = &mut self.steps.call {
            call.stop_clock();
        }
        match progress {
            Ok(Progress::Done(())) => Ok(Progress::Done(take(&mut self.steps.result)?)),
            Ok(Progress::Waiting) => Ok(Progress::Waiting),
            Ok(Progress::Preempted) => Ok(Progress::Preempted),
            Err(error) => Err(*error),
        }
    }

    /// Runs the call to its end, on whatever executor polls this. Its clock keeps running meanwhile.
    pub(crate) async fn finish(mut self, on: &mut (impl AsCaller + ?Sized)) -> Result<R> {
        std::future::poll_fn(|context| self.steps.poll(&mut on.as_caller(), context)).await?;
        take(&mut self.steps.result)
    }
}

impl<R> Task<R> {
    /// What it waits for, if that is a `T` which was given to [`Wait::new`](crate::Wait::new) and has
    /// not been answered.
    pub fn request<T: Any>(&mut self) -> Option<&mut T> {
        self.steps.request()?.content.downcast_mut()
    }

    /// Gives the result of the host function that it waits for. A `Wait<()>` needs none.
    pub fn answer(&mut self, answer: impl Answer) -> Result<()> {
        if self.steps.request().is_none() {
            return Err(Error::Unsupported("the task waits for no answer".into()));
        }
        self.steps.set_answer(answer.into_outcome());
        Ok(())
    }

    /// Has it go on with the whole of its fuel and time again. This is for a script that never ends,
    /// and is limited only in what it does between two waits.
    pub fn renew_limits(&mut self) {
        self.steps.renew_limits();
    }

    /// Whether it has given its result or failed.
    pub fn has_ended(&self) -> bool {
        self.steps.has_ended()
    }
}

impl<R> std::fmt::Debug for Task<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Task").field("has_ended", &self.has_ended()).finish_non_exhaustive()
    }
}
