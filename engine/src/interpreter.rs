//! The reference interpreter: the plain statement of what calls, closures and jumps mean. What the
//! other operations mean is in `runtime::execute`.
//!
//! Frames live in a vector, not on the host's stack, so any recursion is safe on any thread.
//!
//! A register is a bare word. It is 0 until it is first written, and from then on holds a value of
//! its type, because the verifier has checked the type of every instruction, argument and result.
//! The verifier has also checked that none is read before it is written.

mod stack;

use fourc_common::ir::{BlockId, FuncId, Function, Inst, Op, Value};
use smallvec::SmallVec;

pub(crate) use self::stack::places;
use self::stack::{Frame, Stack};
use crate::heap::{CallStack, Word};
use crate::image::Image;
use crate::runtime::{Operation, State, scalar};
use crate::trap::{Stop, Trap, Trapped};
use crate::{Limits, Profile};

type Words = SmallVec<[Word; 8]>;

/// The targets of a branch, and of a call that catches.
const IF_TRUE: usize = 0;
const IF_FALSE: usize = 1;
const IF_RETURNED: usize = 0;
const IF_THREW: usize = 1;

/// What a closure holds as its code: just the function's number.
pub(crate) fn code_of(function: FuncId) -> Word {
    function.index() as Word
}

pub(crate) struct Interpreter<'a> {
    image: &'a Image,
    state: &'a mut State,
    limits: &'a Limits,
    profile: Option<&'a mut Profile>,
    stack: Stack,
}

impl<'a> Interpreter<'a> {
    pub(crate) fn new(
        image: &'a Image,
        state: &'a mut State,
        limits: &'a Limits,
        profile: Option<&'a mut Profile>,
    ) -> Self {
        Interpreter { image, state, limits, profile, stack: Stack::default() }
    }

    /// Calls a function and runs until it returns.
    ///
    /// # Safety
    /// The state's heap must belong to the image, and `args` be values of the function's
    /// parameters in it.
    pub(crate) unsafe fn call(mut self, function: FuncId, args: &[Word]) -> Result<Word, Stop> {
        self.enter(function, args, 1)?;
        loop {
            let frame = *self.stack.top();
            let function = &self.image.module[frame.function];
            let block = &function[frame.block];
            let inst = block.body.get(frame.index).unwrap_or(&block.end);
            if let Some(profile) = &mut self.profile {
                profile.count(frame.function, frame.block, frame.index);
            }
            match inst.op {
                Op::Jump => self.follow(0, &[]),
                Op::Branch => {
                    let is_true = self.stack.read(inst.args[0]) != 0;
                    self.follow(if is_true { IF_TRUE } else { IF_FALSE }, &[]);
                }
                Op::Call(_) | Op::CallClosure => {
                    let (callee, args) = self.callee(function, inst);
                    self.enter(callee, &args, frame.depth + function.frames(inst.origin).count())?;
                }
                Op::Return => {
                    let result = self.read_all(&inst.args);
                    if !self.stack.leave() {
                        return Ok(result.first().copied().unwrap_or(0));
                    }
                    self.resume(&result);
                }
                Op::Throw => self.unwind(self.stack.read(inst.args[0]))?,
                Op::Exit => return Err(self.stop(Trap::exit(self.stack.read(inst.args[0]) as u8))),
                _ => {
                    let word = self.compute(function, inst).map_err(|trap| self.stop(trap))?;
                    if let Some(result) = inst.result {
                        self.stack.write(result, word);
                    }
                    self.stack.top_mut().index += 1;
                }
            }
        }
    }

    fn stop(&self, trap: Trap) -> Stop {
        Stop::trapped(trap, &self.stack)
    }

    /// Runs an instruction that stays in its frame.
    #[inline(always)]
    fn compute(&mut self, function: &Function, inst: &Inst) -> Trapped<Word> {
        let operation = Operation::of(function, inst);
        let mut words = Words::new();
        for &arg in &inst.args {
            words.push(self.stack.read(arg));
        }
        // Machine numbers need no heap, and are most of what a program computes.
        let word_at = |index: usize| words.get(index).copied().unwrap_or(0);
        if let Some(outcome) = scalar::evaluate(&operation, word_at(0), word_at(1)) {
            return outcome;
        }

        let mut runtime = self.state.runtime(self.image, &mut self.stack);
        for (&arg, &word) in inst.args.iter().zip(&words) {
            // SAFETY: a register that is read holds a value of its type.
            unsafe { runtime.heap.value(function.type_of(arg), word) }.hold();
        }
        let args = runtime.heap.last_held(words.len());
        let (Op::ClosureNew(id) | Op::ClosureAdapt(id)) = inst.op else {
            return Ok(runtime.execute(&operation, args)?.word());
        };
        let captures = &self.image.module[id].params[..args.len()];
        let record = self.image.layouts.closure(captures, inst.op == Op::ClosureAdapt(id));
        // SAFETY: the verifier has checked the captures and the result against the function.
        let closure =
            unsafe { runtime.heap.new_closure(operation.result, code_of(id), &record, args) };
        Ok(closure?.word())
    }

    fn read_all(&self, values: &[Value]) -> Words {
        let mut words = Words::new();
        for &value in values {
            words.push(self.stack.read(value));
        }
        words
    }

    fn write_all(&mut self, values: &[Value], words: &[Word]) {
        for (&value, &word) in values.iter().zip(words) {
            self.stack.write(value, word);
        }
    }

    /// The function that a call reaches and all of its arguments, a closure's captures first.
    fn callee(&self, caller: &Function, call: &Inst) -> (FuncId, Words) {
        if let Op::Call(callee) = call.op {
            return (callee, self.read_all(&call.args));
        }
        let closure = call.args[0];
        // SAFETY: a register that is read holds a value of its type.
        let closure =
            unsafe { self.state.heap.value(caller.type_of(closure), self.stack.read(closure)) };
        let closure = closure.as_closure();
        let callee = FuncId::from_index(closure.code() as usize);
        let words = closure.words();
        let captures = &self.image.module[callee].params[..words.len() - 1];

        let mut args = Words::new();
        for capture in self.image.layouts.closure(captures, false).fields {
            args.push(words[capture.slot as usize]);
        }
        args.extend(self.read_all(&call.args[1..]));
        (callee, args)
    }

    fn enter(&mut self, id: FuncId, args: &[Word], depth: usize) -> Result<(), Stop> {
        if depth > self.limits.deepest() || self.stack.bytes() > self.limits.stack_bytes() as u64 {
            return Err(self.stop(Trap::stack_overflow()));
        }
        let function = &self.image.module[id];
        if !self.stack.enter(id, function.value_count(), depth) {
            return Err(self.stop(Trap::stack_refused()));
        }
        self.write_all(&function[BlockId::ENTRY].params, args);
        Ok(())
    }

    /// Takes a target of the running block. A call supplies the target's parameters itself.
    fn follow(&mut self, edge: usize, supplied: &[Word]) {
        let frame = *self.stack.top();
        let function = &self.image.module[frame.function];
        let target = &function[frame.block].targets[edge];
        // All are read before any is written, since a loop may pass its own parameters round.
        let passed = self.read_all(&target.args);
        let params = &function[target.block].params;
        self.write_all(params, if passed.is_empty() { supplied } else { &passed });
        *self.stack.top_mut() = Frame { block: target.block, index: 0, ..frame };
    }

    /// The call that the running frame waits for, unless that ends its block and so catches.
    fn plain_call(&self) -> Option<&'a Inst> {
        let frame = self.stack.top();
        self.image.module[frame.function][frame.block].body.get(frame.index)
    }

    /// Goes on after a call that returned.
    fn resume(&mut self, result: &[Word]) {
        match self.plain_call() {
            Some(call) => {
                self.write_all(call.result.as_slice(), result);
                self.stack.top_mut().index += 1;
            }
            None => self.follow(IF_RETURNED, result),
        }
    }

    /// Leaves frames until one is in a call that catches.
    fn unwind(&mut self, exception: Word) -> Result<(), Stop> {
        while self.stack.leave() {
            if self.plain_call().is_none() {
                self.follow(IF_THREW, &[exception]);
                return Ok(());
            }
        }
        Err(Stop::Threw(exception))
    }
}
