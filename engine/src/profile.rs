//! How often each instruction ran.

use fourc_common::ir::{BlockId, FuncId, Module};

/// Counts of executed instructions, which only the interpreter keeps.
#[derive(Clone, Debug)]
pub struct Profile {
    /// By function, block and instruction.
    counts: Vec<Vec<Vec<u64>>>,
}

impl Profile {
    pub(crate) fn new(module: &Module) -> Profile {
        let mut counts = Vec::new();
        for function in &module.functions {
            let zeros = function.blocks.iter().map(|block| vec![0; block.body.len() + 1]);
            counts.push(zeros.collect());
        }
        Profile { counts }
    }

    #[inline]
    pub(crate) fn count(&mut self, function: FuncId, block: BlockId, index: usize) {
        self.counts[function.index()][block.index()][index] += 1;
    }

    /// How often each instruction of a block of the program's module ran.
    pub fn block(&self, function: FuncId, block: BlockId) -> &[u64] {
        &self.counts[function.index()][block.index()]
    }

    /// How many instructions ran in all.
    pub fn total(&self) -> u64 {
        self.counts.iter().flatten().flatten().sum()
    }
}
