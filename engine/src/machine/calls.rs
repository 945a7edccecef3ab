//! Starting a call, going on with one, and taking its result.

use std::any::Any;

use fourc_common::ir::{ErrorKind, FuncId};

use super::paused::{PausedCall, Thread};
use super::{CallError, Machine};
use crate::heap::{NoFrames, Word};
use crate::interpreter::Interpreter;
use crate::limits::Depth;
use crate::runtime::marshal::{export, misfit};
use crate::trap::{Cause, Halt, Stop, Trap, Trapped};
use crate::{Interruption, ScriptFunction, Value};

/// How many calls may be under way inside each other, with a host function between each two.
const DEEPEST_NESTING: usize = 32;

/// What a call is given for one stretch of running.
#[doc(hidden)]
#[derive(Default)]
pub struct Turn<'a> {
    /// What host functions may borrow.
    pub state: Option<&'a mut dyn Any>,
    /// The call whose host function makes this one. The two share its limits.
    pub outer: Option<&'a mut PausedCall>,
    /// The fuel after which it is to pause.
    pub fuel: Option<u64>,
}

/// How far a call has got.
#[doc(hidden)]
pub enum Advance {
    Done(Value),
    Paused(Box<PausedCall>),
}

type Outcome = Result<Advance, CallError>;

impl Machine {
    /// Like [`call`](Self::call), for a call that may pause. A `closure` comes before the arguments.
    #[doc(hidden)]
    #[inline]
    pub fn start(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: &[Value],
        mut turn: Turn<'_>,
    ) -> Outcome {
        self.require_free()?;
        let mut depth = self.limits.depth();
        let meter = &mut self.context.state.meter;
        match &turn.outer {
            None => meter.start(&self.limits, turn.fuel),
            Some(outer) => {
                meter.restore(&outer.allowance, None);
                depth = outer.depth_left();
            }
        }
        let halt = match self.prepare(id, closure, args, turn.outer.as_deref()) {
            // SAFETY: `prepare` has just left the arguments in `words`.
            Ok(()) => self.with_state(turn.state.take(), |this| unsafe { this.enter(id, depth) }),
            Err(trap) => {
                let error = self.boundary_error(trap);
                return self.settle(Err(error), turn.outer);
            }
        };
        let outcome = match halt {
            Halt::Paused(thread) => {
                let mut call = self.new_paused_call(id, depth, turn.outer.as_deref());
                self.pause(&mut call, thread).map(|()| Advance::Paused(call))
            }
            ended => self.finish(id, ended).map(Advance::Done),
        };
        self.settle(outcome, turn.outer)
    }

    /// Goes on with a paused call. `answer` is the result of the host function that it waits for, and
    /// is not looked at if it paused for fuel.
    #[doc(hidden)]
    #[inline]
    pub fn resume(
        &mut self,
        mut call: Box<PausedCall>,
        answer: Result<Value, Interruption>,
        mut turn: Turn<'_>,
    ) -> Outcome {
        self.can_resume(&call)?;
        self.sliced = Default::default();
        if std::mem::take(&mut call.is_renewed) {
            self.context.state.meter.start(&self.limits, turn.fuel);
        } else {
            self.context.state.meter.restore(&call.allowance, turn.fuel);
        }
        let halt = match self.take_answer(&mut call, answer) {
            Ok(word) => {
                let thread = call.unpark();
                // SAFETY: the call is this machine's, and `take_answer` has just made the word.
                self.with_state(turn.state.take(), |this| unsafe {
                    this.go_on(thread, call.depth, word)
                })
            }
            Err(trap) => Halt::Stopped(call.stop(trap)),
        };
        let outcome = match halt {
            Halt::Paused(thread) => self.pause(&mut call, thread).map(|()| Advance::Paused(call)),
            ended => self.finish(call.function, ended).map(Advance::Done),
        };
        self.settle(outcome, turn.outer)
    }

    /// Makes the heap ready for a call, and copies the arguments into it and into `words`.
    #[inline]
    fn prepare(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: &[Value],
        outer: Option<&PausedCall>,
    ) -> Trapped<()> {
        if let Some(outer) = outer {
            outer.check_limits()?;
            if outer.nesting >= DEEPEST_NESTING {
                let message =
                    format!("more than {DEEPEST_NESTING} host functions call back at once");
                return Err(Trap::new(ErrorKind::StackOverflow, message));
            }
        }
        self.context.state.meter.check_cancelled()?;
        self.make_heap_ready()?;

        let image = &*self.executable.0.image;
        let mut params = &image.module[id].params[..];
        let count = params.len();
        let mut no_frames = NoFrames;
        let mut runtime = self.context.state.runtime(image, &mut no_frames);
        if let Some(closure) = closure
            && let Some(&ty) = params.split_off_first()
        {
            runtime.kept_function(ty, closure)?;
        }
        if params.len() != args.len() {
            let message =
                format!("the function takes {} arguments, not {}", params.len(), args.len());
            return Err(misfit(message));
        }
        for (&ty, arg) in params.iter().zip(args) {
            runtime.import(ty, arg)?;
        }
        // Only now that nothing more is allocated do the copies stay where they are.
        let copies = runtime.heap.last_held(count);
        self.words.clear();
        for index in 0..count {
            self.words.push(runtime.heap.get(copies.at(index)).word());
        }
        Ok(())
    }

    /// The word that a paused call is to go on with.
    #[inline]
    fn take_answer(
        &mut self,
        call: &mut PausedCall,
        answer: Result<Value, Interruption>,
    ) -> Trapped<Word> {
        call.check_limits()?;
        let Some(import) = call.waits_for else {
            return self.context.state.meter.check_cancelled().map(|()| 0);
        };
        self.make_heap_ready()?;
        let mut no_frames = NoFrames;
        let mut runtime = self.context.state.runtime(&self.executable.0.image, &mut no_frames);
        let result = match answer {
            Ok(mut value) => runtime.take_result(import, &mut value)?,
            Err(Interruption::Waits(_)) => {
                return Err(misfit("a wait was answered by a wait".into()));
            }
            Err(interruption) => runtime.take_interruption(import, interruption)?,
        };
        Ok(runtime.heap.get(result).word())
    }

    /// Lets host functions borrow `state` while `work` runs.
    #[inline(always)]
    fn with_state<T>(
        &mut self,
        state: Option<&mut dyn Any>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        // SAFETY: the state is borrowed until it is taken away below. If `work` panics, nothing reads
        // the pointer before the next call sets it anew.
        unsafe { self.context.state.world.hosts.state.set(state) };
        let result = work(self);
        // SAFETY: there is nothing to keep borrowed.
        unsafe { self.context.state.world.hosts.state.set(None) };
        result
    }

    /// # Safety
    /// `words` must hold the values of the function's parameters.
    #[inline]
    unsafe fn enter(&mut self, id: FuncId, depth: Depth) -> Halt<Thread> {
        let compiled = &*self.executable.0;
        let args = &self.words[..];
        #[cfg(feature = "native")]
        if let Some(code) = &compiled.code {
            // SAFETY: the caller's promise; the code and the heap belong to this image. The context is
            // boxed, and a paused call is resumed only by the machine that owns both.
            let halt = unsafe { code.call(&compiled.image, &mut self.context, depth, id, args) };
            return halt.map(Thread::Native);
        }
        let interpreter =
            Interpreter::new(compiled, &mut self.context.state, depth, self.profile.as_mut());
        // SAFETY: the caller's promise; the heap belongs to this image.
        compiled.with_host_room(|| unsafe { interpreter.call(id, args) }).map(Thread::Interpreted)
    }

    /// # Safety
    /// The thread must be this machine's, and `answer` a value of the type that it waits for.
    #[inline]
    unsafe fn go_on(&mut self, thread: Thread, depth: Depth, answer: Word) -> Halt<Thread> {
        let compiled = &*self.executable.0;
        match thread {
            #[cfg(feature = "native")]
            Thread::Native(fiber) => {
                let code = compiled.code.as_ref().expect("only native code makes a fiber");
                // SAFETY: the caller's promise.
                unsafe { code.resume(&mut self.context, fiber, answer) }.map(Thread::Native)
            }
            Thread::Interpreted(frames) => {
                let state = &mut self.context.state;
                let interpreter = Interpreter::new(compiled, state, depth, self.profile.as_mut());
                // SAFETY: the caller's promise.
                let work = || unsafe { interpreter.resume(frames, answer) };
                compiled.with_host_room(work).map(Thread::Interpreted)
            }
        }
    }

    /// The result or the error of a call that has just ended.
    #[inline]
    fn finish(&mut self, id: FuncId, halt: Halt<Thread>) -> Result<Value, CallError> {
        let flushed = self.context.state.world.streams.flush();
        let word = match (halt, flushed) {
            (Halt::Returned(word), Ok(())) => word,
            (Halt::Stopped(stop), flushed) => return Err(self.error(worse_of(stop, flushed.err()))),
            (_, Err(trap)) => return Err(self.error(Stop::trapped(trap, &NoFrames))),
            (Halt::Paused(_), _) => unreachable!("the call has ended"),
        };
        let ty = self.executable.module()[id].result;
        if let Some(int) = ty.int() {
            // Native code leaves the upper bits of a narrow result zero, whatever its sign.
            return Ok(Value::Int(int.number(int.wrap(word.into()))));
        }
        let state = &self.context.state;
        // SAFETY: the function has just returned this word.
        let result = unsafe { state.heap.value(ty, word) };
        export(&state.meter, result).map_err(|trap| self.boundary_error(trap))
    }

    /// The last step of every turn. What an inner call has used up, the outer one has too.
    #[inline(always)]
    fn settle(&mut self, outcome: Outcome, outer: Option<&mut PausedCall>) -> Outcome {
        match outer {
            Some(outer) => outer.take_over(self.context.state.meter.save(), outcome.as_ref().err()),
            None => self.rest(),
        }
        outcome
    }
}

/// A failure to write the output is worse than an exit, but hides no earlier error.
#[cold]
fn worse_of(stop: Stop, failed_flush: Option<Trap>) -> Stop {
    let is_exit = matches!(&stop, Stop::Trapped(trap, _) if matches!(trap.cause(), Cause::Exit(_)));
    match failed_flush {
        Some(trap) if is_exit => Stop::trapped(trap, &NoFrames),
        _ => stop,
    }
}
