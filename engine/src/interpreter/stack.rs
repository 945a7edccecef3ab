//! The interpreter's frames and registers.
//!
//! Between two steps they are all there is to a call: plain numbers, which borrow nothing.

use fourc_common::ir::{BlockId, FuncId, Module};

use super::registers::Registers;
use super::routine::{Position, Routines};
use super::step::{Address, Register};
use crate::heap::{CallStack, Snapshot, Word};
use crate::image::{Image, Place};

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) function: FuncId,
    /// The step that is running.
    pub(super) step: Address,
    /// Where its registers start.
    pub(super) base: usize,
    /// How many calls of the source program are under way, inlined ones included.
    pub(super) depth: usize,
}

#[derive(Default)]
pub(super) struct Stack {
    frames: Vec<Frame>,
    /// Those of each frame in turn, and then what deeper calls have left behind.
    words: Vec<Word>,
    /// Where the registers of the top frame end.
    end: usize,
}

impl Stack {
    #[inline(always)]
    pub(super) fn top(&self) -> &Frame {
        self.frames.last().expect("a function is running")
    }

    #[inline(always)]
    pub(super) fn top_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function is running")
    }

    /// The registers of the top frame.
    #[inline(always)]
    pub(super) fn registers(&mut self) -> &mut [Word] {
        let base = self.top().base;
        &mut self.words[base..self.end]
    }

    #[inline(always)]
    pub(super) fn read(&self, register: Register) -> Word {
        self.words[self.top().base + register.0 as usize]
    }

    #[inline(always)]
    pub(super) fn write(&mut self, register: Register, word: Word) {
        self.registers()[register.0 as usize] = word;
    }

    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.depth)
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        self.end * size_of::<Word>() + size_of_val(&*self.frames)
    }

    /// Adds a frame, if the system has the memory for it. Gives the caller's registers, and the
    /// parameters, which are yet to be filled in.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        function: FuncId,
        registers: &Registers,
        depth: usize,
    ) -> Option<(&[Word], &mut [Word])> {
        let callers_base = self.frames.last().map_or(0, |caller| caller.base);
        let base = self.end;
        let end = base + registers.count;
        if end > self.words.len() || self.frames.len() == self.frames.capacity() {
            self.grow(end)?;
        }
        self.frames.push(Frame { function, step: Address(0), base, depth });
        self.end = end;

        let (below, frame) = self.words.split_at_mut(base);
        let (params, rest) = frame.split_at_mut(registers.reference_params.len());
        rest[..registers.initial.len()].copy_from_slice(&registers.initial);
        Some((&below[callers_base..], params))
    }

    #[cold]
    fn grow(&mut self, end: usize) -> Option<()> {
        self.frames.try_reserve(1).ok()?;
        let missing = end.saturating_sub(self.words.len());
        self.words.try_reserve(missing).ok()?;
        self.words.resize(self.words.len() + missing, 0);
        Some(())
    }

    /// Drops the top frame, and says whether it had a caller.
    #[inline(always)]
    pub(super) fn leave(&mut self) -> bool {
        self.end = self.top().base;
        self.frames.pop();
        !self.frames.is_empty()
    }
}

/// A stack with the routines that say what its words are, as the heap needs to see it.
pub(super) struct Frames<'a> {
    pub(super) stack: &'a mut Stack,
    pub(super) routines: &'a Routines,
}

// SAFETY: every register for references is shown, live or not. Each starts as 0 or an argument,
// is given only references, and stays one because it is shown.
unsafe impl CallStack for Frames<'_> {
    fn visit_roots(&mut self, _: &Image, visit: &mut dyn FnMut(&mut Word)) {
        for frame in &self.stack.frames {
            for root in &self.routines.get(frame.function).registers.roots {
                visit(&mut self.stack.words[frame.base + root.0 as usize]);
            }
        }
    }

    fn bytes(&self) -> u64 {
        self.stack.bytes() as u64
    }

    fn snapshot(&self, limit: usize, words: &mut Snapshot) {
        for frame in self.stack.frames.iter().rev().take(limit) {
            if words.try_reserve(2).is_err() {
                break;
            }
            let position = self.routines.get(frame.function).positions[frame.step.0 as usize];
            words.push(frame.function.index() as Word);
            words.push((position.block.index() as Word) << 32 | Word::from(position.index));
        }
    }
}

/// Reads what [`Frames::snapshot`] wrote.
pub(crate) fn places(module: &Module, snapshot: &[Word]) -> impl Iterator<Item = Place> {
    let (frames, _) = snapshot.as_chunks();
    frames.iter().map(|&[function, position]| {
        let function = FuncId::from_index(function as usize);
        let block = BlockId::from_index((position >> 32) as usize);
        let inst = Position { block, index: position as u32 }.in_function(&module[function]);
        Place { function, origin: inst.origin }
    })
}
