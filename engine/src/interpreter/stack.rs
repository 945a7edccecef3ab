//! The interpreter's frames and registers.

use fourc_common::ir::{BlockId, FuncId, Module, Value};

use crate::heap::{CallStack, Snapshot, Word};
use crate::image::{Image, Place};

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) function: FuncId,
    pub(super) block: BlockId,
    /// The instruction that is running.
    pub(super) index: usize,
    /// Where the function's values start among the registers.
    pub(super) base: usize,
    /// How many calls of the source program are under way, inlined ones included.
    pub(super) depth: usize,
}

#[derive(Default)]
pub(super) struct Stack {
    frames: Vec<Frame>,
    /// One for each value of each frame.
    registers: Vec<Word>,
    /// That of the top frame.
    base: usize,
}

impl Stack {
    #[inline]
    pub(super) fn top(&self) -> &Frame {
        self.frames.last().expect("a function is running")
    }

    #[inline]
    pub(super) fn top_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function is running")
    }

    #[inline]
    pub(super) fn read(&self, value: Value) -> Word {
        self.registers[self.base + value.index()]
    }

    #[inline]
    pub(super) fn write(&mut self, value: Value, word: Word) {
        self.registers[self.base + value.index()] = word;
    }

    /// Adds a frame, and says whether the system had the memory for it.
    #[must_use]
    pub(super) fn enter(&mut self, function: FuncId, registers: usize, depth: usize) -> bool {
        if self.frames.try_reserve(1).is_err() || self.registers.try_reserve(registers).is_err() {
            return false;
        }
        self.base = self.registers.len();
        self.frames.push(Frame {
            function,
            block: BlockId::ENTRY,
            index: 0,
            base: self.base,
            depth,
        });
        self.registers.resize(self.base + registers, 0);
        true
    }

    /// Drops the running frame, and says whether it had a caller.
    pub(super) fn leave(&mut self) -> bool {
        self.frames.pop();
        self.registers.truncate(self.base);
        let Some(caller) = self.frames.last() else { return false };
        self.base = caller.base;
        true
    }
}

// SAFETY: every register of a reference type is shown, live or not. Each is 0 or a value, and
// stays one because it is shown.
unsafe impl CallStack for Stack {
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

    fn bytes(&self) -> u64 {
        (size_of_val(&*self.registers) + size_of_val(&*self.frames)) as u64
    }

    fn snapshot(&self, limit: usize, words: &mut Snapshot) {
        for frame in self.frames.iter().rev().take(limit) {
            if words.try_reserve(2).is_err() {
                break;
            }
            words.push(frame.function.index() as Word);
            words.push((frame.block.index() as Word) << 32 | frame.index as Word);
        }
    }
}

/// Reads what [`Stack::snapshot`] wrote.
pub(crate) fn places(module: &Module, snapshot: &[Word]) -> impl Iterator<Item = Place> {
    let (frames, _) = snapshot.as_chunks();
    frames.iter().map(|&[function, position]| {
        let function = FuncId::from_index(function as usize);
        let block = &module[function][BlockId::from_index((position >> 32) as usize)];
        let inst = block.body.get(position as u32 as usize).unwrap_or(&block.end);
        Place { function, origin: inst.origin }
    })
}
