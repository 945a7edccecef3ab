//! Decoded functions. Each is decoded when it is first called, and all instances share it.

use std::sync::OnceLock;

use fourc_common::ir::{BlockId, FuncId, Function, Inst, Module};

use super::decode::decode;
use super::registers::Registers;
use super::step::Step;
use crate::heap::Heap;
use crate::walks::Walks;

/// A function as the interpreter runs it.
#[derive(Debug)]
pub(super) struct Routine {
    pub(super) steps: Vec<Step>,
    /// By step, the instruction that it stands for.
    pub(super) positions: Vec<Position>,
    pub(super) registers: Registers,
    pub(super) walks: Walks,
}

/// Where an instruction stands in its function.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub(super) block: BlockId,
    pub(super) index: u32,
}

impl Position {
    #[inline]
    pub(super) fn in_function(self, function: &Function) -> &Inst {
        let block = &function[self.block];
        block.body.get(self.index as usize).unwrap_or(&block.end)
    }
}

/// What has been decoded of a program. Counting has routines of its own, so that it costs nothing
/// when it is off.
#[derive(Debug, Default)]
pub(crate) struct Decoded {
    plain: OnceLock<Routines>,
    counting: OnceLock<Routines>,
}

impl Decoded {
    #[inline]
    pub(super) fn routines(&self, module: &Module, counts: bool) -> &Routines {
        let routines = if counts { &self.counting } else { &self.plain };
        routines.get_or_init(|| Routines {
            by_function: module.function_ids().map(|_| OnceLock::new()).collect(),
            counts,
        })
    }
}

#[derive(Debug)]
pub(super) struct Routines {
    by_function: Vec<OnceLock<Box<Routine>>>,
    counts: bool,
}

impl Routines {
    /// `heap` may be that of any instance of the program.
    #[inline(always)]
    pub(super) fn get_or_decode(&self, heap: &Heap, function: FuncId) -> &Routine {
        self.by_function[function.index()]
            .get_or_init(|| Box::new(decode(heap, function, self.counts)))
    }

    /// The routine of a function that has been entered.
    #[inline(always)]
    pub(super) fn get(&self, function: FuncId) -> &Routine {
        self.by_function[function.index()].get().expect("it was decoded when it was called")
    }
}
