//! Calls that can pause: to wait for the host, or when they have had their share of fuel.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use fourc_engine::{Advance, CallError, Interruption, PausedCall, ScriptFunction};

use crate::host::{Job, Outcome};
use crate::instance::{TopLevel, unmetered};
use crate::ir::FuncId;
use crate::{Answer, Arguments, AsCaller, Caller, Error, FromScript, Program, Result, Value};

/// After so much fuel an async call lets its executor run something else. It takes well under a
/// millisecond as native code, and about one on the interpreter.
const FUEL_BETWEEN_YIELDS: u64 = 500_000;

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
        let steps = Steps { program, plan: Some((callee, args)), ..Steps::default() };
        Task { steps, result: PhantomData }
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

    fn take_turn(&mut self, caller: &mut Caller<'_>, fuel: Option<u64>) -> Result<Progress<R>> {
        let progress = self.steps.advance(caller, fuel, &mut Context::from_waker(Waker::noop()));
        if let Some(call) = &mut self.steps.call {
            call.stop_clock();
        }
        Ok(match progress? {
            Progress::Done(result) => Progress::Done(R::from_script(result)?),
            Progress::Waiting => Progress::Waiting,
            Progress::Preempted => Progress::Preempted,
        })
    }

    /// Runs the call to its end, on whatever executor polls this. Its clock keeps running meanwhile.
    pub(crate) async fn finish(mut self, on: &mut (impl AsCaller + ?Sized)) -> Result<R> {
        let result = std::future::poll_fn(|context| self.steps.poll(&mut on.as_caller(), context));
        R::from_script(result.await?)
    }
}

impl<R> Task<R> {
    /// What it waits for, if that is a `T` which was given to [`Wait::new`](crate::Wait::new) and has
    /// not been answered.
    pub fn request<T: Any>(&mut self) -> Option<&mut T> {
        match &mut self.steps.job {
            Some(Job::Request { request, .. }) => request.downcast_mut(),
            _ => None,
        }
    }

    /// Gives the result of the host function that it waits for. A `Wait<()>` needs none.
    pub fn answer(&mut self, answer: impl Answer) -> Result<()> {
        if !matches!(self.steps.job, Some(Job::Request { .. })) {
            return Err(Error::Unsupported("the task waits for no answer".into()));
        }
        self.steps.job = None;
        self.steps.answer = Some(answer.into_outcome());
        Ok(())
    }

    /// Has it go on with the whole of its fuel and time again. This is for a script that never ends,
    /// and is limited only in what it does between two waits.
    pub fn renew_limits(&mut self) {
        if let Some(call) = &mut self.steps.call {
            call.renew_limits();
            self.steps.fuel_used = 0;
        }
    }

    /// Whether it has given its result or failed.
    pub fn has_ended(&self) -> bool {
        self.steps.call.is_none() && self.steps.plan.is_none()
    }
}

impl<R> std::fmt::Debug for Task<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Task").field("has_ended", &self.has_ended()).finish_non_exhaustive()
    }
}

/// A task makes one call, or two if the top level has to run first.
#[derive(Default)]
struct Steps {
    program: Option<Program>,
    /// The call that has not been started yet.
    plan: Option<(Callee, Vec<Value>)>,
    /// The call that is paused.
    call: Option<Box<PausedCall>>,
    /// What that waits for, until it has an answer.
    job: Option<Job>,
    answer: Option<Outcome>,
    /// It is there while `call` is the top level, and tells the instance so.
    top_level: Option<Arc<()>>,
    /// By `call`, so far.
    fuel_used: u64,
}

impl Steps {
    fn poll(&mut self, caller: &mut Caller<'_>, context: &mut Context<'_>) -> Poll<Result<Value>> {
        let fuel = if caller.program().is_metered() { Some(FUEL_BETWEEN_YIELDS) } else { None };
        match self.advance(caller, fuel, context)? {
            Progress::Done(result) => return Poll::Ready(Ok(result)),
            Progress::Waiting if matches!(self.job, Some(Job::Future(_))) => return Poll::Pending,
            Progress::Waiting => {
                self.job = None;
                let problem = "it waits for an answer, which only a task can be given";
                self.answer = Some(Err(Interruption::Failed(problem.into())));
            }
            Progress::Preempted => {}
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }

    fn advance(
        &mut self,
        caller: &mut Caller<'_>,
        mut fuel: Option<u64>,
        context: &mut Context<'_>,
    ) -> Result<Progress<Value>> {
        self.require_ready(caller)?;
        loop {
            let outcome = match self.call.take() {
                None => self.begin(caller, fuel)?,
                Some(mut call) => match self.find_answer(&mut call, caller, context) {
                    Poll::Ready(answer) => caller.resume(call, answer, fuel),
                    Poll::Pending => {
                        self.call = Some(call);
                        return Ok(Progress::Waiting);
                    }
                },
            };
            let used = caller.instance.fuel_used();
            fuel = fuel.map(|fuel| fuel.saturating_sub(used.saturating_sub(self.fuel_used)));
            self.fuel_used = used;

            let ended = match outcome {
                Ok(Advance::Paused(mut call)) => {
                    self.job = Job::of(&mut call);
                    self.call = Some(call);
                    match self.job {
                        Some(Job::Request { .. }) => return Ok(Progress::Waiting),
                        Some(_) if fuel != Some(0) => continue,
                        _ => return Ok(Progress::Preempted),
                    }
                }
                Ok(Advance::Done(result)) => Ok(result),
                Err(error) => Err(error),
            };
            if let Some(result) = self.end_call(caller, ended)? {
                return Ok(Progress::Done(result));
            }
        }
    }

    /// None of these errors harms the task.
    fn require_ready(&self, caller: &Caller<'_>) -> Result<()> {
        caller.require_outermost()?;
        let instance = &*caller.instance;
        match (&self.call, &self.plan) {
            (Some(call), _) => instance.machine.can_resume(call)?,
            (None, Some((callee, _))) => {
                if let Some(program) = &self.program {
                    program.require_same(instance.program())?;
                }
                if !matches!(callee, Callee::TopLevel) {
                    instance.require_no_top_level()?;
                    instance.machine.require_free()?;
                }
            }
            (None, None) => return Err(Error::Unsupported("the task has ended".into())),
        }
        if let Some(Job::Request { needs_value: true, .. }) = self.job {
            return Err(Error::Mismatch(
                "the task waits for an answer, and has not been given one".into(),
            ));
        }
        Ok(())
    }

    /// Starts the planned call, or the top level if the globals have no values yet.
    fn begin(
        &mut self,
        caller: &mut Caller<'_>,
        fuel: Option<u64>,
    ) -> Result<Result<Advance, CallError>> {
        self.fuel_used = 0;
        let (callee, args) = self.plan.take().expect("the task has not ended");
        let top_level = match &callee {
            Callee::TopLevel => {
                self.top_level = Some(Arc::new(()));
                TopLevel::Done
            }
            _ if !matches!(caller.instance.top_level, TopLevel::Done) => {
                self.plan = Some((callee, args));
                TopLevel::InTask(Arc::downgrade(self.top_level.insert(Arc::new(()))))
            }
            &Callee::Function(id) => return Ok(caller.start(id, None, &args, fuel)),
            Callee::Closure(closure) => {
                let invoker = caller.program().invoker(closure)?;
                return Ok(caller.start(invoker, Some(closure), &args, fuel));
            }
        };
        caller.instance.start_over(top_level);
        Ok(caller.start(caller.program().ir().entry, None, &[], fuel))
    }

    /// Does the job that the call waits for.
    fn find_answer(
        &mut self,
        call: &mut PausedCall,
        caller: &mut Caller<'_>,
        context: &mut Context<'_>,
    ) -> Poll<Outcome> {
        match self.job.take() {
            None | Some(Job::Request { .. }) => {
                Poll::Ready(self.answer.take().unwrap_or(Ok(Value::Unit)))
            }
            Some(Job::WithCaller(work)) => Poll::Ready(caller.within(call, work)),
            Some(Job::Future(mut future)) => {
                let executable = caller.program().executable();
                let polled = executable.shield(|| Ok(future.as_mut().poll(context)))?;
                if polled.is_pending() {
                    self.job = Some(Job::Future(future));
                }
                polled
            }
        }
    }

    /// The task's result, or none if that was only the top level before its own call.
    fn end_call(
        &mut self,
        caller: &mut Caller<'_>,
        ended: Result<Value, CallError>,
    ) -> Result<Option<Value>> {
        if self.top_level.take().is_none() {
            return Ok(Some(ended?));
        }
        let status = match ended {
            Ok(_) => 0,
            Err(CallError::Exited(status)) => status,
            Err(error) => {
                self.plan = None;
                return Err(error.into());
            }
        };
        caller.instance.top_level = TopLevel::Done;
        Ok(if self.plan.is_some() { None } else { Some(Value::Int(status.into())) })
    }
}
