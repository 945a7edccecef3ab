//! Copies the first turn of an inner loop out in front of it (loop peeling).
//!
//! An invariant instruction that can fail cannot be hoisted: it must fail after what came before
//! it, and only if the loop gets there. Peeling keeps both true:
//!
//! ```text
//! while c { print i; s = s + a[k] }    =>    if c { print i; s = s + a[k]
//!                                                   while c { print i; s = s + a[k] } }
//! ```
//!
//! This gains nothing by itself. But the first `a[k]` now dominates the loop, so
//! `value-numbering` drops the second.

use fourc_common::ir::{BlockId, Function, Inst, Value, Variable, Variables};
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{Flow, Loop, Places, Purity, homes};
use crate::edit::{Constants, with_preheaders};

/// In instructions.
const LARGEST_LOOP: usize = 150;

/// The copy of a value of a loop.
#[derive(Clone, Copy)]
struct Twin {
    value: Value,
    block: BlockId,
}

/// What is known of the function as it was before any copy.
struct Peeler<'a> {
    context: &'a Context<'a>,
    flow: Flow,
    constants: Constants,
    homes: Vec<BlockId>,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let (flow, preheaders) = with_preheaders(function);
    let peeler =
        Peeler { context, flow, constants: Constants::new(function), homes: homes(function) };
    let mut twins = FxHashMap::default();
    let mut has_peeled = false;
    for (index, current) in peeler.flow.loops.all().iter().enumerate() {
        if can_be_copied(function, current) && peeler.gains(function, index) {
            let copied_header = copy_turn(function, current, &mut twins);
            function[preheaders[index]].targets[0].block = copied_header;
            has_peeled = true;
        }
    }
    if has_peeled {
        peeler.merge_twins(function, &twins);
        function.renumber();
    }
}

fn can_be_copied(function: &Function, current: &Loop) -> bool {
    let blocks = || current.own_blocks.iter().map(|&block| &function[block]);
    let size: usize = blocks().map(|block| block.body.len() + 1).sum();
    // The targets of a call that catches cannot be shared with a copy.
    let catches = blocks().any(|block| block.end.op.is_call());
    current.children.is_empty() && !catches && size <= LARGEST_LOOP
}

impl Peeler<'_> {
    /// Whether the loop does something invariant in every turn that `hoist` must leave.
    fn gains(&self, function: &Function, index: usize) -> bool {
        let current = &self.flow.loops.all()[index];
        let insts = current.own_blocks.iter().flat_map(|&block| function[block].insts());
        let writes: Places =
            insts.map(|inst| self.context.effects.writes(function, inst)).collect();
        let is_worth = |inst: &Inst| {
            let purity = self.context.purity(function, inst, &self.constants);
            let is_inside = |arg: &Value| self.flow.loops.contains(index, self.homes[arg.index()]);
            matches!(purity, Purity::Costly | Purity::Fallible)
                && !self.context.effects.reads(function, inst).meets(writes)
                && !inst.args.iter().any(is_inside)
        };
        current.own_blocks.iter().any(|&block| {
            self.runs_in_every_turn(block, current) && function[block].body.iter().any(is_worth)
        })
    }

    fn runs_in_every_turn(&self, block: BlockId, current: &Loop) -> bool {
        let predecessors = self.flow.cfg.predecessors(current.header).iter();
        let mut latches = predecessors.filter(|&&from| from >= current.header);
        latches.all(|&latch| self.flow.dominators.dominates(block, latch))
    }

    /// Code after a loop now gets its values either from the loop or from the copy. So each such
    /// value becomes a variable that both set, and SSA construction adds the block parameters.
    fn merge_twins(&self, function: &mut Function, twins: &FxHashMap<Value, Twin>) {
        let loops = &self.flow.loops;
        let mut variables = Variables::default();
        let mut merged: FxHashMap<Value, Variable> = FxHashMap::default();
        for id in function.block_ids() {
            let mut block = std::mem::take(&mut function[id]);
            block.map_uses(|value| {
                let Some(twin) = twins.get(&value) else { return value };
                let home = self.homes[value.index()];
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
    }
}

/// Copies a loop's blocks, and gives the header's copy. The copy's backward jumps lead to the
/// original header, and its exits to where the original's do.
fn copy_turn(
    function: &mut Function,
    current: &Loop,
    twins: &mut FxHashMap<Value, Twin>,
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
            if target.block != current.header
                && let Ok(position) = current.own_blocks.binary_search(&target.block)
            {
                target.block = copy_at(position);
            }
        }
        function.add_block(block);
    }
    twins.extend(own_twins);
    copy_at(0)
}
