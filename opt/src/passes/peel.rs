//! Copies the first turn of an inner loop out in front of it.
//!
//! An invariant instruction that can fail cannot simply move: it must fail after what came before
//! it, and only if the loop gets there. After peeling, its first run is in the copy, which
//! dominates the loop, so `value-numbering` drops the one inside.

use fourc_common::ir::{BlockId, Function, Value, Variable, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::analysis::{Flow, Places, Purity};
use crate::edit::{Constants, homes, with_preheaders};

const LARGEST_LOOP: usize = 150;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let (flow, preheaders) = with_preheaders(function);
    let (constants, homes) = (Constants::new(function), homes(function));
    let is_worth = |&index: &usize| gains(function, context, &flow, (&constants, &homes), index);
    let chosen: Vec<usize> = (0..flow.loops.all().len()).filter(is_worth).collect();
    if chosen.is_empty() {
        return;
    }
    let mut twins = FxHashMap::default();
    for &index in &chosen {
        let it = &flow.loops.all()[index];
        function[preheaders[index]].targets[0].block =
            copy_turn(function, &it.own_blocks, &mut twins);
    }

    // Code after a loop now gets its values either from the loop or from the copy.
    let mut variables = Variables::default();
    let mut merged: FxHashMap<Value, Variable> = FxHashMap::default();
    for id in function.block_ids() {
        let mut block = std::mem::take(&mut function[id]);
        block.map_uses(|value| {
            let Some(&(twin_block, twin)) = twins.get(&value) else { return value };
            if flow.loops.innermost(id) == flow.loops.innermost(homes[value.index()]) {
                return value;
            }
            let variable = *merged.entry(value).or_insert_with(|| {
                let variable = variables.declare(function.type_of(value));
                variables.set(homes[value.index()], variable, value);
                variables.set(twin_block, variable, twin);
                variable
            });
            variables.get(function, id, variable)
        });
        function[id] = block;
    }
    variables.resolve(function);
    function.renumber();
}

/// Whether a small inner loop does something invariant at every turn that `hoist` must leave.
fn gains(
    function: &Function,
    context: &Context<'_>,
    flow: &Flow,
    (constants, homes): (&Constants, &[BlockId]),
    index: usize,
) -> bool {
    let (it, effects) = (&flow.loops.all()[index], context.effects);
    let insts = || it.own_blocks.iter().flat_map(|&block| function[block].insts());
    // The targets of a call that catches cannot be shared with a copy.
    let catches = it.own_blocks.iter().any(|&block| function[block].end.op.is_call());
    if !it.children.is_empty() || catches || insts().count() > LARGEST_LOOP {
        return false;
    }
    let writes: Places = insts().map(|inst| effects.writes(function, inst)).collect();
    let latches = || flow.cfg.predecessors(it.header).iter().filter(|&&from| from >= it.header);
    let always_runs =
        |&&block: &&BlockId| latches().all(|&it| flow.dominators.dominates(block, it));
    it.own_blocks.iter().filter(always_runs).flat_map(|&block| &function[block].body).any(|inst| {
        matches!(
            effects.purity(function, inst, |it| constants.get(it)),
            Purity::Costly | Purity::Fallible
        ) && !effects.reads(function, inst).meets(writes)
            && inst.args.iter().all(|arg| !flow.loops.contains(index, homes[arg.index()]))
    })
}

/// Copies a loop's blocks, the header first, and gives the header's copy. The copy jumps back to
/// the original header. `twins` gets the copy of each value, and its block.
fn copy_turn(
    function: &mut Function,
    blocks: &[BlockId],
    twins: &mut FxHashMap<Value, (BlockId, Value)>,
) -> BlockId {
    let first = function.blocks.len();
    let copy_of =
        |block: BlockId| Some(BlockId::from_index(first + blocks.binary_search(&block).ok()?));
    let mut own = FxHashSet::default();
    for (offset, &id) in blocks.iter().enumerate() {
        let mut block = function[id].clone();
        block.map_definitions(|value| {
            let twin = function.new_value(function.type_of(value));
            own.insert(value);
            twins.insert(value, (BlockId::from_index(first + offset), twin));
            twin
        });
        block.map_uses(|value| if own.contains(&value) { twins[&value].1 } else { value });
        for target in block.targets.iter_mut().filter(|target| target.block != blocks[0]) {
            target.block = copy_of(target.block).unwrap_or(target.block);
        }
        function.add_block(block);
    }
    BlockId::from_index(first)
}
