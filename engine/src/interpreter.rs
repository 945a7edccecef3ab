//! The reference interpreter: the plain statement of what calls and jumps mean. What the other
//! operations mean is in `runtime::execute`.
//!
//! Frames live in a vector, not on the host's stack, so any recursion is safe on any thread.

use fourc_common::ir::{BlockId, FuncId, Inst, Module, Op, Value};
use smallvec::SmallVec;

use crate::runtime::object::{Object, Word};
use crate::runtime::{CallStack, Image, Operation, Place, Runtime, Snapshot, State, Stop, Trap};
use crate::{Limits, Profile};

type Words = SmallVec<[Word; 8]>;

#[derive(Clone, Copy)]
struct Frame {
    function: FuncId,
    block: BlockId,
    /// The instruction that is running.
    index: usize,
    /// Where the function's values start among the registers.
    base: usize,
    /// How many calls of the source program are under way, inlined ones included.
    depth: usize,
}

#[derive(Default)]
struct Stack {
    frames: Vec<Frame>,
    /// One for each value of each frame.
    registers: Vec<Word>,
}

impl CallStack for Stack {
    fn visit_roots(&mut self, image: &Image, visit: &mut dyn FnMut(&mut Word)) {
        for frame in &self.frames {
            let function = &image.module[frame.function];
            for index in 0..function.value_count() {
                if image.layouts.is_reference(function.type_of(Value::from_index(index))) {
                    visit(&mut self.registers[frame.base + index]);
                }
            }
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.registers) + size_of_val(&*self.frames)
    }

    fn snapshot(&self, limit: usize, words: &mut Snapshot) {
        for frame in self.frames.iter().rev().take(limit) {
            words.push(frame.function.index() as Word);
            words.push((frame.block.index() as Word) << 32 | frame.index as Word);
        }
    }
}

/// Reads what [`Stack::snapshot`] wrote.
pub(crate) fn places(module: &Module, snapshot: &[Word]) -> Vec<Place> {
    let frames = snapshot.as_chunks().0.iter().map(|&[function, at]| {
        let function = FuncId::from_index(function as usize);
        let block = &module[function][BlockId::from_index((at >> 32) as usize)];
        (function, block.body.get(at as u32 as usize).unwrap_or(&block.end).origin)
    });
    frames.collect()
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
    pub(crate) fn call(mut self, function: FuncId, args: &[Word]) -> Result<Word, Stop> {
        self.enter(function, args, 1)?;
        loop {
            let frame = *self.top();
            let function = &self.image.module[frame.function];
            let block = &function[frame.block];
            let inst = block.body.get(frame.index).unwrap_or(&block.end);
            if let Some(profile) = &mut self.profile {
                profile.count(frame.function, frame.block, frame.index);
            }
            let mut args = self.read(&inst.args);
            match inst.op {
                Op::Jump => self.follow(0, &[]),
                Op::Branch => self.follow(usize::from(args[0] == 0), &[]),
                Op::Call(_) | Op::CallClosure => {
                    let (callee, args) = self.callee(inst, args);
                    self.enter(callee, &args, frame.depth + function.frames(inst.origin).count())?;
                }
                Op::Return => {
                    if !self.leave() {
                        return Ok(args.first().copied().unwrap_or(0));
                    }
                    self.resume(&args);
                }
                Op::Throw => self.unwind(args[0])?,
                Op::Exit => return Err(Stop::Exited(args[0] as u8)),
                _ => {
                    let mut runtime =
                        Runtime { image: self.image, state: self.state, stack: &mut self.stack };
                    let outcome = runtime.execute(Operation::of(function, inst), &mut args);
                    let word = outcome.map_err(|trap| Stop::trapped(trap, &self.stack))?;
                    self.write(inst.result.as_slice(), &[word]);
                    self.top().index += 1;
                }
            }
        }
    }

    fn top(&mut self) -> &mut Frame {
        self.stack.frames.last_mut().expect("a function is running")
    }

    fn read(&mut self, values: &[Value]) -> Words {
        let base = self.top().base;
        values.iter().map(|value| self.stack.registers[base + value.index()]).collect()
    }

    fn write(&mut self, values: &[Value], words: &[Word]) {
        let base = self.top().base;
        for (value, &word) in values.iter().zip(words) {
            self.stack.registers[base + value.index()] = word;
        }
    }

    /// The function that a call reaches and all of its arguments, a closure's captures first.
    fn callee(&self, call: &Inst, args: Words) -> (FuncId, Words) {
        if let Op::Call(callee) = call.op {
            return (callee, args);
        }
        let closure = Object(args[0]);
        let callee = FuncId::from_index(closure.get(0) as usize);
        let bound = &self.image.module[callee].params[..closure.length() - 1];
        let slots = self.image.layouts.captures(bound).slots;
        let captures = slots.iter().map(|&slot| closure.get(slot as usize));
        (callee, captures.chain(args[1..].iter().copied()).collect())
    }

    fn enter(&mut self, id: FuncId, args: &[Word], depth: usize) -> Result<(), Stop> {
        if depth > self.limits.deepest() || self.stack.bytes() > self.limits.stack_bytes() {
            return Err(Stop::trapped(Trap::stack_overflow(), &self.stack));
        }
        let (function, base) = (&self.image.module[id], self.stack.registers.len());
        self.stack.frames.push(Frame {
            function: id,
            block: BlockId::ENTRY,
            index: 0,
            base,
            depth,
        });
        self.stack.registers.resize(base + function.value_count(), 0);
        self.write(&function[BlockId::ENTRY].params, args);
        Ok(())
    }

    /// Drops the running frame, and says whether it had a caller.
    fn leave(&mut self) -> bool {
        let base = self.top().base;
        self.stack.frames.pop();
        self.stack.registers.truncate(base);
        !self.stack.frames.is_empty()
    }

    /// Takes a target of the running block. A call supplies the target's parameters itself.
    fn follow(&mut self, edge: usize, supplied: &[Word]) {
        let frame = *self.top();
        let function = &self.image.module[frame.function];
        let target = &function[frame.block].targets[edge];
        let passed = self.read(&target.args);
        self.write(
            &function[target.block].params,
            if passed.is_empty() { supplied } else { &passed },
        );
        *self.top() = Frame { block: target.block, index: 0, ..frame };
    }

    /// The call that the running frame waits for, unless that ends its block and so catches.
    fn plain_call(&mut self) -> Option<&'a Inst> {
        let frame = *self.top();
        self.image.module[frame.function][frame.block].body.get(frame.index)
    }

    /// Goes on after a call that returned.
    fn resume(&mut self, result: &[Word]) {
        let Some(call) = self.plain_call() else { return self.follow(0, result) };
        self.write(call.result.as_slice(), result);
        self.top().index += 1;
    }

    /// Leaves frames until one is in a call that catches.
    fn unwind(&mut self, exception: Word) -> Result<(), Stop> {
        while self.leave() {
            if self.plain_call().is_none() {
                self.follow(1, &[exception]);
                return Ok(());
            }
        }
        Err(Stop::Threw(exception))
    }
}
