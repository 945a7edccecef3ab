//! The interpreter: a register machine. This file is the plain statement of what calls, closures
//! and exceptions mean. What the other operations mean is in `runtime::execute`.
//!
//! Finding an instruction's operands, types and layouts takes far longer than doing it. So a
//! function is *decoded* once, on its first call, into *steps* that have all that looked up:
//!
//! ```text
//! sum: i32 = add.checked a, b     =>     AddCheckedI32 { to: r4, a: r2, b: r3 }
//! ```
//!
//! A step does only the common case. On anything else, here an overflow, it gives up, and the
//! instruction that it came from is run by its definition. So errors are worded in one place, and
//! an operation needs no step at all to work.
//!
//! | File | Job |
//! |---|---|
//! | `step`, `perform` | The steps, and what each does |
//! | `decode`, `choose`, `registers`, `moves` | From a function to a `routine` of steps |
//! | `stack`, `cursor` | The frames, and the place in the one that runs |
//!
//! Frames live in a vector, not on the host's stack, so any recursion is safe on any thread.
//!
//! A register is a bare word. When a step reads it, it holds a value of the operand's type: the
//! verifier has checked the type of every instruction, argument and result, and that no value is
//! used before it is defined. Beside that only `walks` is trusted, and nothing of the optimizer.

mod choose;
mod cursor;
mod decode;
mod moves;
mod perform;
mod registers;
mod routine;
mod stack;
mod step;

use fourc_common::ir::{FuncId, Op};

use self::cursor::Cursor;
use self::perform::perform;
pub(crate) use self::routine::Decoded;
use self::routine::{Routine, Routines};
pub(crate) use self::stack::places;
use self::stack::{Frames, Stack};
use self::step::{Call, Register, Step};
use crate::Profile;
use crate::executable::Compiled;
use crate::heap::{CallStack, Word, bare};
use crate::image::Image;
use crate::limits::Depth;
use crate::runtime::{Operation, State};
use crate::trap::{Halt, Stop, Trap, Trapped};

/// What a closure holds as its code: just the function's number.
pub(crate) fn code_of(function: FuncId) -> Word {
    function.index() as Word
}

pub(crate) struct Interpreter<'a> {
    image: &'a Image,
    compiled: &'a Compiled,
    routines: &'a Routines,
    state: &'a mut State,
    profile: Option<&'a mut Profile>,
    stack: Stack,
    most_depth: usize,
    most_stack_bytes: usize,
}

/// The frames of a paused call. The top one stands at the instruction that paused it.
#[derive(Default)]
pub(crate) struct Suspended {
    stack: Stack,
    /// They are frames of the routines that count.
    counts: bool,
}

impl Suspended {
    pub(crate) fn frames<'a>(&'a mut self, compiled: &'a Compiled) -> impl CallStack + 'a {
        let routines = compiled.decoded.routines(&compiled.image.module, self.counts);
        Frames { stack: &mut self.stack, routines }
    }
}

impl<'a> Interpreter<'a> {
    pub(crate) fn new(
        compiled: &'a Compiled,
        state: &'a mut State,
        depth: Depth,
        profile: Option<&'a mut Profile>,
    ) -> Self {
        Interpreter {
            image: &compiled.image,
            compiled,
            routines: compiled.decoded.routines(&compiled.image.module, profile.is_some()),
            state,
            profile,
            stack: Stack::default(),
            most_depth: depth.calls,
            most_stack_bytes: depth.bytes,
        }
    }

    /// Calls a function and runs until it ends, or pauses and leaves its frames in `paused`.
    ///
    /// # Safety
    /// The state's heap must belong to the image, and `args` be values of the function's
    /// parameters in it.
    pub(crate) unsafe fn call(
        mut self,
        function: FuncId,
        args: &[Word],
        paused: &mut Suspended,
    ) -> Halt<()> {
        let entered = self.enter(function, 1, |_, _, params| params.copy_from_slice(args));
        let ending = entered.and_then(|routine| self.run(routine));
        self.halt(ending, paused)
    }

    /// Goes on with a paused call.
    ///
    /// # Safety
    /// The frames must have been made with this state, and the collector have seen them. `answer` must
    /// be a value of the type that they wait for.
    pub(crate) unsafe fn resume(mut self, paused: &mut Suspended, answer: Word) -> Halt<()> {
        // A call that started before the counting did goes on without.
        if !paused.counts {
            self.profile = None;
        }
        self.routines = self.compiled.decoded.routines(&self.image.module, paused.counts);
        self.stack = std::mem::take(&mut paused.stack);
        let frame = *self.stack.top();
        let routine = self.routines.get(frame.function);
        let position = routine.positions[frame.step.0 as usize];
        if let Some(result) = position.in_function(&self.image.module[frame.function]).result {
            self.stack.write(routine.registers.of(result), answer);
        }
        self.stack.top_mut().step.0 += 1;
        let ending = self.run(routine);
        self.halt(ending, paused)
    }

    fn halt(mut self, ending: Trapped<Ending>, paused: &mut Suspended) -> Halt<()> {
        match ending {
            Ok(Ending::Returned(result)) => Halt::Returned(result),
            Ok(Ending::Threw(exception)) => Halt::stopped(Stop::Threw(exception)),
            Err(trap) if trap.is_suspension() => {
                *paused = Suspended { stack: self.stack, counts: self.profile.is_some() };
                Halt::Paused(())
            }
            Err(trap) => {
                let frames = Frames { stack: &mut self.stack, routines: self.routines };
                Halt::stopped(Stop::trapped(trap, &frames))
            }
        }
    }

    /// Runs until no frame is left. `routine` is always that of the top frame.
    fn run(&mut self, mut routine: &'a Routine) -> Trapped<Ending> {
        loop {
            match self.run_steps(routine) {
                Step::Call(callee, call) => {
                    routine = self.enter(*callee, call.levels, |_, caller, params| {
                        pass(call, caller, params);
                    })?;
                }
                Step::CallClosure(closure, call) => routine = self.enter_closure(*closure, call)?,
                Step::Return(result) => {
                    let result = self.stack.read(*result);
                    if !self.stack.leave() {
                        return Ok(Ending::Returned(result));
                    }
                    routine = self.after_call(result);
                }
                Step::Throw(exception) => {
                    let exception = self.stack.read(*exception);
                    let Some(catcher) = self.unwind(exception) else {
                        return Ok(Ending::Threw(exception));
                    };
                    routine = catcher;
                }
                _ => self.run_by_definition(routine)?,
            }
        }
    }

    /// Performs steps of the top frame until one gives up, and leaves the frame at that one.
    #[inline(always)]
    fn run_steps(&mut self, routine: &'a Routine) -> &'a Step {
        let start = self.stack.top().step;
        let mut cursor = Cursor::new(&routine.steps, start, self.stack.registers());
        // SAFETY: the frame was made for this routine, and its registers hold what they should.
        unsafe {
            loop {
                let step = cursor.fetch();
                if perform(step, &mut cursor, self.state, &mut self.profile).is_none() {
                    self.stack.top_mut().step = cursor.fetched();
                    return step;
                }
            }
        }
    }

    /// Runs the instruction of a step that gave up, and moves on to the next step.
    #[inline(never)]
    fn run_by_definition(&mut self, routine: &Routine) -> Trapped<()> {
        let frame = *self.stack.top();
        let function = &self.image.module[frame.function];
        let inst = routine.positions[frame.step.0 as usize].in_function(function);
        let is_walking = routine.walks.is_walking(inst);
        let operation = Operation { is_walking, ..Operation::of(function, inst) };
        let mut operands = smallvec::SmallVec::<[Word; 8]>::new();
        for &arg in &inst.args {
            operands.push(self.stack.read(routine.registers.of(arg)));
        }

        let mut frames = Frames { stack: &mut self.stack, routines: self.routines };
        let mut runtime = self.state.runtime(self.image, &mut frames);
        for (&arg, &word) in inst.args.iter().zip(&operands) {
            // SAFETY: a register that is read holds a value of its type.
            unsafe { runtime.heap.value(function.type_of(arg), word) }.hold();
        }
        let args = runtime.heap.last_held(operands.len());
        let word = match inst.op {
            Op::Exit => return Err(Trap::exit(operands[0] as u8)),
            Op::ClosureNew(id) | Op::ClosureAdapt(id) => {
                let captures = &self.image.module[id].params[..args.len()];
                let record = self.image.layouts.closure(captures, inst.op == Op::ClosureAdapt(id));
                // SAFETY: the verifier has checked the captures and the result against the function.
                unsafe { runtime.heap.new_closure(operation.result, code_of(id), &record, args) }?
                    .word()
            }
            _ => runtime.execute(&operation, args)?.word(),
        };

        if let Some(result) = inst.result {
            self.stack.write(routine.registers.of(result), word);
        }
        self.stack.top_mut().step.0 += 1;
        Ok(())
    }

    /// Adds a frame that is `levels` calls deeper. `fill` is given the callee and the caller's
    /// registers, and fills in the parameters.
    #[inline(always)]
    fn enter(
        &mut self,
        function: FuncId,
        levels: usize,
        fill: impl FnOnce(&Routine, &[Word], &mut [Word]),
    ) -> Trapped<&'a Routine> {
        let depth = self.stack.depth() + levels;
        if depth > self.most_depth || self.stack.bytes() > self.most_stack_bytes {
            return Err(Trap::stack_overflow());
        }
        let routine = self.routines.get_or_decode(&self.state.heap, function);
        let Some((caller, params)) = self.stack.enter(function, &routine.registers, depth) else {
            return Err(Trap::stack_refused());
        };
        fill(routine, caller, params);
        Ok(routine)
    }

    /// A closure's captures are the first arguments of its function.
    #[inline(always)]
    fn enter_closure(&mut self, closure: Register, call: &Call) -> Trapped<&'a Routine> {
        // SAFETY: the verifier has seen that this is a closure, and entering moves no object.
        let closure = unsafe { bare::Closure::new(self.stack.read(closure)) };
        let callee = FuncId::from_index(closure.code() as usize);
        self.enter(callee, call.levels, |routine, caller, params| {
            let (captures, others) = params.split_at_mut(params.len() - call.arguments.len());
            closure.copy_captures(&routine.registers.reference_params, captures);
            pass(call, caller, others);
        })
    }

    /// The routine of the top frame, and the call that it waits for.
    #[inline(always)]
    fn waiting(&self) -> (&'a Routine, &'a Call) {
        let frame = self.stack.top();
        let routine = self.routines.get(frame.function);
        match &routine.steps[frame.step.0 as usize] {
            Step::Call(_, call) | Step::CallClosure(_, call) => (routine, call),
            _ => unreachable!("only a call leaves a frame waiting"),
        }
    }

    /// Goes on after a call that returned.
    #[inline(always)]
    fn after_call(&mut self, result: Word) -> &'a Routine {
        let (routine, call) = self.waiting();
        self.stack.write(call.result, result);
        self.stack.top_mut().step.0 += 1;
        routine
    }

    /// Leaves frames until one is in a call that catches, and goes on at its handler.
    fn unwind(&mut self, exception: Word) -> Option<&'a Routine> {
        while self.stack.leave() {
            let (routine, call) = self.waiting();
            if let Some(catch) = call.catch {
                self.stack.write(catch.exception, exception);
                self.stack.top_mut().step = catch.handler;
                return Some(routine);
            }
        }
        None
    }
}

/// How the outermost frame was left.
enum Ending {
    Returned(Word),
    Threw(Word),
}

#[inline(always)]
fn pass(call: &Call, caller: &[Word], params: &mut [Word]) {
    for (param, argument) in params.iter_mut().zip(&call.arguments) {
        *param = caller[argument.0 as usize];
    }
}
