//! Copies inner loops, for the passes that want two of one.
//!
//! A copy defines a *twin* of each value of its loop. Code after the loop is now reached from
//! either, so it must get whichever of the two was made last.

use fourc_common::ir::{BlockId, Function, Value, Variable, Variables};
use rustc_hash::FxHashMap;

use crate::analysis::{Loop, Loops};

/// In instructions.
const LARGEST_LOOP: usize = 150;

/// The copy of a value of a loop.
#[derive(Clone, Copy)]
struct Twin {
    value: Value,
    block: BlockId,
}

/// Where the backward jumps of a copy lead.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NextTurn {
    /// So the copy is just one turn.
    InOriginal,
    /// So the copy is a loop too.
    InCopy,
}

pub(crate) fn size(function: &Function, current: &Loop) -> usize {
    current.own_blocks.iter().map(|&block| function[block].body.len() + 1).sum()
}

pub(crate) fn can_be_copied(function: &Function, current: &Loop) -> bool {
    // The targets of a call that catches cannot be shared with a copy.
    let catches = current.own_blocks.iter().any(|&block| function[block].end.op.is_call());
    current.children.is_empty() && !catches && size(function, current) <= LARGEST_LOOP
}

/// The copies that have been made in one function.
#[derive(Default)]
pub(crate) struct LoopCopies {
    twins: FxHashMap<Value, Twin>,
    is_any: bool,
}

impl LoopCopies {
    /// Copies a loop's blocks, and gives the header's copy. Its exits lead where the original's do.
    pub(crate) fn add(
        &mut self,
        function: &mut Function,
        current: &Loop,
        next_turn: NextTurn,
    ) -> BlockId {
        let first_copy = function.blocks.len();
        let copy_at = |position: usize| BlockId::from_index(first_copy + position);
        let mut own_twins = FxHashMap::default();
        for (position, &id) in current.own_blocks.iter().enumerate() {
            let mut block = function[id].clone();
            block.map_definitions(|value| {
                let twin = function.new_value(function.type_of(value));
                own_twins.insert(value, Twin { value: twin, block: copy_at(position) });
                twin
            });
            block.map_uses(|value| own_twins.get(&value).map_or(value, |twin| twin.value));
            for target in &mut block.targets {
                let stays_in_copy = target.block != current.header || next_turn == NextTurn::InCopy;
                if stays_in_copy && let Ok(at) = current.own_blocks.binary_search(&target.block) {
                    target.block = copy_at(at);
                }
            }
            function.add_block(block);
        }
        self.twins.extend(own_twins);
        self.is_any = true;
        copy_at(0)
    }

    /// Each value that is used after its loop becomes a variable that it and its twin both set, and
    /// SSA construction adds the block parameters. `loops` and `homes` are from before any copy.
    pub(crate) fn finish(self, function: &mut Function, loops: &Loops, homes: &[BlockId]) {
        if !self.is_any {
            return;
        }
        let mut variables = Variables::default();
        let mut merged: FxHashMap<Value, Variable> = FxHashMap::default();
        for id in function.block_ids() {
            let mut block = std::mem::take(&mut function[id]);
            block.map_uses(|value| {
                let Some(twin) = self.twins.get(&value) else { return value };
                let home = homes[value.index()];
                if loops.innermost(id) == loops.innermost(home) {
                    return value;
                }
                let variable = *merged.entry(value).or_insert_with(|| {
                    let variable = variables.declare(function.type_of(value));
                    variables.set(home, variable, value);
                    variables.set(twin.block, variable, twin.value);
                    variable
                });
                variables.get(function, id, variable)
            });
            function[id] = block;
        }
        variables.resolve(function);
        function.renumber();
    }
}
