//! Starting a call, going on with one, and taking its result.

use std::any::Any;

use fourc_common::ir::{ErrorKind, FuncId, Type};

use super::paused::{PausedCall, Thread};
use super::{CallError, Machine};
use crate::executable::Compiled;
use crate::heap::{NoFrames, Word};
use crate::interpreter::{Interpreter, Suspended};
use crate::limits::Depth;
use crate::runtime::marshal::{export_into, misfit, overwrite, value_at_hand};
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

/// How far a call has got: to a pause, or with `None` to its end. It fits two registers, for the reason
/// that [`Halt`] gives, and so the result is written to a place of the caller's.
#[doc(hidden)]
pub type Advance = Result<Option<Box<PausedCall>>, Box<CallError>>;

impl Machine {
    /// Like [`call`](Self::call), for a call that may pause. A `closure` comes before the arguments.
    /// `result` must be `Unit`.
    #[doc(hidden)]
    #[inline]
    pub fn start(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: &[Value],
        mut turn: Turn<'_>,
        result: &mut Value,
    ) -> Advance {
        self.require_free()?;
        let mut depth = self.limits.depth();
        match &turn.outer {
            None => self.context.state.meter.start(&self.limits, turn.fuel),
            Some(outer) => {
                self.can_resume(outer)?;
                self.context.state.meter.restore(&outer.allowance, None);
                depth = outer.depth_left();
            }
        }
        if let Err(trap) = self.prepare(id, closure, args, turn.outer.as_deref()) {
            let error = self.boundary_error(trap);
            return self.settle(Err(error.into()), turn.outer);
        }
        // SAFETY: `prepare` has just left the arguments in `words`.
        let halt = self.with_state(turn.state.take(), |this| unsafe { this.enter(id, depth) });
        let advance = match halt {
            Halt::Returned(word) => self.take_result(id, word, result).map(|()| None),
            Halt::Stopped(stop) => Err(self.failure(*stop)),
            Halt::Paused(thread) => {
                let mut call = self.new_paused_call(id, depth, turn.outer.as_deref());
                self.pause(&mut call, thread).map(|()| Some(call))
            }
        };
        self.settle(advance, turn.outer)
    }

    /// Goes on with a paused call. `answer` is the outcome of the host function that it waits for, and
    /// is emptied. It is not looked at if the call paused for fuel.
    #[doc(hidden)]
    #[inline]
    pub fn resume(
        &mut self,
        mut call: Box<PausedCall>,
        answer: &mut Result<Value, Interruption>,
        mut turn: Turn<'_>,
        result: &mut Value,
    ) -> Advance {
        self.can_resume(&call)?;
        self.sliced = Default::default();
        call.request = None;
        if std::mem::take(&mut call.is_renewed) {
            self.context.state.meter.start(&self.limits, turn.fuel);
        } else {
            self.context.state.meter.restore(&call.allowance, turn.fuel);
        }
        let word = match self.take_answer(&mut call, answer) {
            Ok(word) => word,
            Err(trap) => {
                let error = self.failure(call.stop(trap));
                return self.settle(Err(error), turn.outer);
            }
        };
        let mut thread = call.unpark();
        // SAFETY: the call is this machine's, and `take_answer` has just made the word.
        let halt = self.with_state(turn.state.take(), |this| unsafe {
            this.go_on(&mut thread, call.depth, word)
        });
        let advance = match halt {
            Halt::Returned(word) => self.take_result(call.function, word, result).map(|()| None),
            Halt::Stopped(stop) => Err(self.failure(*stop)),
            Halt::Paused(()) => self.pause(&mut call, thread).map(|()| Some(call)),
        };
        self.settle(advance, turn.outer)
    }

    /// Makes the heap ready for a call, and copies the arguments into it and into `words`.
    #[inline(always)]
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
        match self.take_arguments_at_hand(id, closure, args) {
            Some(()) => Ok(()),
            None => self.copy_arguments(id, closure, args),
        }
    }

    /// The common case of `copy_arguments`: they all fit, and none needs an allocation.
    #[inline(always)]
    fn take_arguments_at_hand(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: &[Value],
    ) -> Option<()> {
        let heap = &self.context.state.heap;
        let mut params = self.executable.module()[id].params.iter();
        self.words.clear();
        if let Some(closure) = closure {
            let &ty = params.next()?;
            self.words.push(heap.kept_closure(&closure.token).filter(|it| it.ty() == ty)?.word());
        }
        for arg in args {
            self.words.push(value_at_hand(heap, *params.next()?, arg)?.word());
        }
        if params.len() == 0 { Some(()) } else { None }
    }

    #[inline(never)]
    fn copy_arguments(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: &[Value],
    ) -> Trapped<()> {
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
    #[inline(always)]
    fn take_answer(
        &mut self,
        call: &mut PausedCall,
        answer: &mut Result<Value, Interruption>,
    ) -> Trapped<Word> {
        call.check_limits()?;
        let Some(import) = call.waits_for else {
            return self.context.state.meter.check_cancelled().map(|()| 0);
        };
        self.make_heap_ready()?;
        if let Err(Interruption::Waits(_)) = answer {
            return Err(misfit("a wait was answered by a wait".into()));
        }
        let mut no_frames = NoFrames;
        let mut runtime = self.context.state.runtime(&self.executable.0.image, &mut no_frames);
        let result = runtime.take_answer(import, answer)?;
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
    #[inline(always)]
    unsafe fn enter(&mut self, id: FuncId, depth: Depth) -> Halt<Thread> {
        #[cfg(feature = "native")]
        if let Compiled { code: Some(code), image, .. } = &*self.executable.0 {
            // SAFETY: the caller's promise; the code and the heap belong to this image. The context is
            // boxed, and a paused call is resumed only by the machine that owns both.
            let halt = unsafe { code.call(image, &mut self.context, depth, id, &self.words) };
            return halt.map(Thread::Native);
        }
        // SAFETY: the caller's promise.
        unsafe { self.interpret(id, depth) }.map(Thread::Interpreted)
    }

    /// # Safety
    /// As for `enter`.
    #[inline(never)]
    unsafe fn interpret(&mut self, id: FuncId, depth: Depth) -> Halt<Box<Suspended>> {
        let compiled = &*self.executable.0;
        let mut frames = Suspended::default();
        let halt = compiled.with_host_room(|| {
            let interpreter =
                Interpreter::new(compiled, &mut self.context.state, depth, self.profile.as_mut());
            // SAFETY: the caller's promise; the heap belongs to this image.
            unsafe { interpreter.call(id, &self.words, &mut frames) }
        });
        halt.map(|()| Box::new(frames))
    }

    /// # Safety
    /// The thread must be this machine's, and `answer` a value of the type that it waits for.
    #[inline(always)]
    unsafe fn go_on(&mut self, thread: &mut Thread, depth: Depth, answer: Word) -> Halt<()> {
        let compiled: &Compiled = &self.executable.0;
        match thread {
            #[cfg(feature = "native")]
            Thread::Native(fiber) => {
                let code = compiled.code.as_ref().expect("only native code makes a fiber");
                // SAFETY: the caller's promise.
                unsafe { code.resume(&mut self.context, fiber, answer) }
            }
            Thread::Interpreted(frames) => compiled.with_host_room(|| {
                let interpreter = Interpreter::new(
                    compiled,
                    &mut self.context.state,
                    depth,
                    self.profile.as_mut(),
                );
                // SAFETY: the caller's promise.
                unsafe { interpreter.resume(frames, answer) }
            }),
        }
    }

    /// Copies the word that a call has just returned into `result`.
    #[inline(always)]
    fn take_result(
        &mut self,
        id: FuncId,
        word: Word,
        result: &mut Value,
    ) -> Result<(), Box<CallError>> {
        if let Err(trap) = self.context.state.world.streams.flush() {
            return Err(self.error(Stop::trapped(trap, &NoFrames)).into());
        }
        let ty = self.executable.module()[id].result;
        if let Some(int) = ty.int() {
            // Native code leaves the upper bits of a narrow result zero, whatever its sign.
            overwrite(result, Value::Int(int.number(int.wrap(word.into()))));
            return Ok(());
        }
        if ty == Type::UNIT {
            return Ok(());
        }
        let state = &self.context.state;
        // SAFETY: the function has just returned this word.
        let value = unsafe { state.heap.value(ty, word) };
        export_into(&state.meter, value, result).map_err(|trap| self.boundary_error(trap).into())
    }

    /// The error of a call that has just stopped.
    #[cold]
    fn failure(&mut self, stop: Stop) -> Box<CallError> {
        let flushed = self.context.state.world.streams.flush();
        Box::new(self.error(worse_of(stop, flushed.err())))
    }

    /// The last step of every turn. What an inner call has used up, the outer one has too.
    #[inline(always)]
    fn settle(&mut self, advance: Advance, outer: Option<&mut PausedCall>) -> Advance {
        match outer {
            Some(outer) => {
                let error = advance.as_ref().err().map(|error| &**error);
                outer.take_over(self.context.state.meter.save(), error);
            }
            None => self.rest(),
        }
        advance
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
