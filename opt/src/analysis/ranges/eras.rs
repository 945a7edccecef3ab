//! How long a fact about a length stays true.
//!
//! `i < length(a)` stays true as `a` grows, but not if it may have got shorter. So a function is cut
//! into *eras*, in which no array does. A fact names its era, and is of no use in another:
//!
//! ```text
//! n = length a           era 0
//! if c { pop b }         era 1 starts after the pop, for `b` may be `a`
//! x = a[n - 1]           era 2 starts where the ways meet, for one of them has a pop
//! ```
//!
//! A sequence of a type that the program never pops from is always in the first era.

use fourc_common::ir::{BlockId, Function, Inst};

use crate::analysis::{Effects, Flow, Places, written_on_arrival};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Era(u32);

/// Numbers the eras as a walk meets them, and so alike in every walk.
pub(super) struct Eras<'a> {
    function: &'a Function,
    effects: &'a Effects,
    /// By block, whether an array may get shorter between its immediate dominator and it.
    starts_anew: Vec<bool>,
    /// By block, the era at the point that the walk has reached there.
    by_block: Vec<Era>,
    latest: Era,
}

impl<'a> Eras<'a> {
    pub(super) fn new(function: &'a Function, flow: &Flow, effects: &'a Effects) -> Self {
        let mut shortened = Vec::new();
        for block in &function.blocks {
            let shortens = block.insts().any(|inst| effects.may_pop(inst.op));
            shortened.push(if shortens { Places::ALL } else { Places::NONE });
        }
        let mut starts_anew = vec![false; shortened.len()];
        if shortened.contains(&Places::ALL) {
            let on_arrival = written_on_arrival(flow, &shortened);
            starts_anew = on_arrival.iter().map(|&places| places != Places::NONE).collect();
        }
        let by_block = vec![Era::default(); shortened.len()];
        Eras { function, effects, starts_anew, by_block, latest: Era::default() }
    }

    pub(super) fn start_walk(&mut self) {
        self.latest = Era::default();
    }

    pub(super) fn current(&self, block: BlockId) -> Era {
        self.by_block[block.index()]
    }

    /// `dominator` is the block's immediate one, which the walk has finished.
    pub(super) fn enter(&mut self, block: BlockId, dominator: Option<BlockId>) {
        self.by_block[block.index()] = dominator.map_or(Era::default(), |it| self.current(it));
        if self.starts_anew[block.index()] {
            self.start_another(block);
        }
    }

    /// Moves past an instruction of `block`.
    pub(super) fn pass(&mut self, block: BlockId, inst: &Inst) {
        if self.effects.may_pop(inst.op) {
            self.start_another(block);
        }
    }

    /// Moves past the end of `block`, which may be a call.
    pub(super) fn leave(&mut self, block: BlockId) {
        self.pass(block, &self.function[block].end);
    }

    fn start_another(&mut self, block: BlockId) {
        self.latest.0 += 1;
        self.by_block[block.index()] = self.latest;
    }
}
