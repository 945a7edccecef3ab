//! Drives a task, whatever its result. It makes one call, or two if the top level has to run first.

use std::sync::Arc;
use std::task::{Context, Poll};

use fourc_engine::{Advance, CallError, Interruption, PausedCall, Request};

use super::{Callee, Progress};
use crate::host::{Job, Outcome};
use crate::instance::TopLevel;
use crate::{Caller, Error, Program, Result, Value};

/// After so much fuel an async call lets its executor run something else.
const FUEL_BETWEEN_YIELDS: u64 = 500_000;

/// The error is boxed so that this comes back in registers.
type Turn = Result<Progress<()>, Box<Error>>;

pub(super) struct Steps {
    /// The call that is paused.
    pub(super) call: Option<Box<PausedCall>>,
    /// What must be done before that can go on.
    job: Option<Box<Job>>,
    /// What it goes on with.
    answer: Outcome,
    /// By `call`, so far.
    fuel_used: u64,
    /// The call that has not been started yet.
    plan: Option<Box<Plan>>,
    /// It is there while `call` is the top level, and tells the instance so.
    top_level: Option<Arc<()>>,
    pub(super) result: Value,
}

struct Plan {
    program: Option<Program>,
    callee: Callee,
    args: Vec<Value>,
}

impl Steps {
    pub(super) fn new(program: Option<Program>, callee: Callee, args: Vec<Value>) -> Steps {
        let plan = Some(Box::new(Plan { program, callee, args }));
        Steps {
            call: None,
            job: None,
            answer: Ok(Value::Unit),
            fuel_used: 0,
            plan,
            top_level: None,
            result: Value::Unit,
        }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.call.is_none() && self.plan.is_none()
    }

    /// What the host is yet to answer.
    #[inline]
    pub(super) fn request(&mut self) -> Option<&mut Request> {
        self.call.as_mut()?.request().as_mut()
    }

    pub(super) fn set_answer(&mut self, answer: Outcome) {
        if let Some(call) = &mut self.call {
            *call.request() = None;
            self.answer = answer;
        }
    }

    #[inline]
    pub(super) fn renew_limits(&mut self) {
        if let Some(call) = &mut self.call {
            call.renew_limits();
            self.fuel_used = 0;
        }
    }

    /// Takes a turn for an executor.
    pub(super) fn poll(
        &mut self,
        caller: &mut Caller<'_>,
        context: &mut Context<'_>,
    ) -> Poll<Result<()>> {
        let fuel = if caller.program().is_metered() { Some(FUEL_BETWEEN_YIELDS) } else { None };
        match self.advance(caller, fuel, context).map_err(|error| *error)? {
            Progress::Done(()) => return Poll::Ready(Ok(())),
            Progress::Waiting if self.job.is_some() => return Poll::Pending,
            Progress::Waiting => {
                let problem = "it waits for an answer, which only a task can be given";
                self.set_answer(Err(Interruption::Failed(problem.into())));
            }
            Progress::Preempted => {}
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }

    pub(super) fn advance(
        &mut self,
        caller: &mut Caller<'_>,
        mut fuel: Option<u64>,
        context: &mut Context<'_>,
    ) -> Turn {
        self.require_ready(caller)?;
        loop {
            if self.job.is_some() && self.do_job(caller, context).is_pending() {
                return Ok(Progress::Waiting);
            }
            let advance = match self.call.take() {
                Some(call) => caller.resume(call, &mut self.answer, fuel, &mut self.result),
                None => self.begin(caller, fuel),
            };
            self.forget_answer();
            let used = caller.instance.fuel_used();
            fuel = fuel.map(|fuel| fuel.saturating_sub(used.saturating_sub(self.fuel_used)));
            self.fuel_used = used;

            let call = match advance {
                Ok(Some(call)) => self.call.insert(call),
                ended => {
                    self.end_call(caller, ended.err())?;
                    if self.has_ended() {
                        return Ok(Progress::Done(()));
                    }
                    continue;
                }
            };
            self.job = Job::of(call);
            if call.request().is_some() {
                return Ok(Progress::Waiting);
            }
            if self.job.is_none() || fuel == Some(0) {
                return Ok(Progress::Preempted);
            }
        }
    }

    /// The next wait may be one for nothing.
    #[inline(always)]
    fn forget_answer(&mut self) {
        if !matches!(self.answer, Ok(Value::Unit)) {
            self.answer = Ok(Value::Unit);
        }
    }

    /// None of these errors harms the task.
    #[inline(always)]
    fn require_ready(&mut self, caller: &Caller<'_>) -> Result<()> {
        caller.require_outermost()?;
        let Some(call) = &mut self.call else { return self.require_ready_to_begin(caller) };
        caller.instance.machine.can_resume(call)?;
        if call.request().as_ref().is_some_and(|request| request.needs_value) {
            return Err(Error::Mismatch(
                "the task waits for an answer, and has not been given one".into(),
            ));
        }
        Ok(())
    }

    fn require_ready_to_begin(&self, caller: &Caller<'_>) -> Result<()> {
        let Some(plan) = &self.plan else {
            return Err(Error::Unsupported("the task has ended".into()));
        };
        if let Some(program) = &plan.program {
            program.require_same(caller.program())?;
        }
        if !matches!(plan.callee, Callee::TopLevel) {
            caller.instance.require_no_top_level()?;
            caller.instance.machine.require_free()?;
        }
        Ok(())
    }

    /// Starts the planned call, or the top level if the globals have no values yet.
    #[inline(never)]
    fn begin(&mut self, caller: &mut Caller<'_>, fuel: Option<u64>) -> Advance {
        self.fuel_used = 0;
        let plan = self.plan.take().expect("the task has not ended");
        let entry = caller.program().ir().entry;
        let (id, closure, args) = match &plan.callee {
            Callee::TopLevel => {
                self.top_level = Some(Arc::new(()));
                caller.instance.start_over(TopLevel::Done);
                (entry, None, &[][..])
            }
            _ if !matches!(caller.instance.top_level, TopLevel::Done) => {
                let token = Arc::downgrade(self.top_level.insert(Arc::new(())));
                caller.instance.start_over(TopLevel::InTask(token));
                self.plan = Some(plan);
                (entry, None, &[][..])
            }
            &Callee::Function(id) => (id, None, &plan.args[..]),
            Callee::Closure(closure) => {
                (caller.program().invoker(closure)?, Some(closure), &plan.args[..])
            }
        };
        caller.start(id, closure, args, fuel, &mut self.result)
    }

    /// Does the job that the call waits for, and keeps its answer.
    #[inline(never)]
    fn do_job(&mut self, caller: &mut Caller<'_>, context: &mut Context<'_>) -> Poll<()> {
        let (Some(job), Some(call)) = (self.job.take(), &mut self.call) else {
            return Poll::Ready(());
        };
        self.answer = match *job {
            Job::WithCaller(work) => caller.within(call, work),
            Job::Future(mut future) => {
                match caller.program().executable().shield(|| Ok(future.as_mut().poll(context))) {
                    Ok(Poll::Ready(answer)) => answer,
                    Err(panic) => Err(panic),
                    Ok(Poll::Pending) => {
                        self.job = Some(Box::new(Job::Future(future)));
                        return Poll::Pending;
                    }
                }
            }
        };
        Poll::Ready(())
    }

    /// Comes after each call. A top level gives its exit status.
    #[inline(never)]
    fn end_call(&mut self, caller: &mut Caller<'_>, error: Option<Box<CallError>>) -> Result<()> {
        let was_top_level = self.top_level.take().is_some();
        let status = match error.map(|error| *error) {
            None if !was_top_level => return Ok(()),
            None => 0,
            Some(CallError::Exited(status)) if was_top_level => status,
            Some(error) => {
                self.plan = None;
                return Err(error.into());
            }
        };
        caller.instance.top_level = TopLevel::Done;
        if self.plan.is_none() {
            self.result = Value::Int(status.into());
        }
        Ok(())
    }
}
