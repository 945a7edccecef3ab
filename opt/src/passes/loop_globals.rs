//! Keeps a global in a register while a loop runs (register promotion).
//!
//! A loop that updates a global must wait in each turn for its own last store to be loaded again.
//! If no call in the loop can write the global, one load before the loop is enough:
//!
//! ```text
//! while … { @sum = @sum + x }    =>    s = @sum; while … { s = s + x; @sum = s }
//! ```
//!
//! The stores stay, so a callee that reads the global, and a host that looks after an error, both
//! see the right value. Nothing waits for a store, so they cost little. A global that the loop
//! only reads is left to `hoist`.

use fourc_common::ir::{BlockId, Function, GlobalId, Inst, Op, Origin, Value, Variable};
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{Loops, Places, writes_by_loop};
use crate::edit::{Promotion, with_preheaders};

/// More than this would not fit in registers.
const MOST_PER_LOOP: usize = 24;

/// The load that starts a variable off, before its loop.
struct FirstLoad {
    global: GlobalId,
    variable: Variable,
    value: Value,
    origin: Origin,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    if !function.insts().any(|inst| matches!(inst.op, Op::GlobalSet(_))) {
        return;
    }
    let (flow, preheaders) = with_preheaders(function);
    let loops = &flow.loops;
    let written_by_calls = written_by_calls(function, loops, context);
    let mut promotion = Promotion::new(function);

    // Outer loops choose first, and an inner one keeps all that the loop around it does.
    let mut kept_by_loop = vec![FxHashMap::default(); loops.all().len()];
    let mut first_loads: FxHashMap<BlockId, Vec<FirstLoad>> = FxHashMap::default();
    for (index, current) in loops.all().iter().enumerate().rev() {
        let mut kept: FxHashMap<GlobalId, Variable> = match current.parent {
            Some(parent) => kept_by_loop[parent].clone(),
            None => FxHashMap::default(),
        };
        let room = kept.len() + MOST_PER_LOOP;
        for (global, origin) in stores_in(function, loops.blocks(index)) {
            let is_safe = !written_by_calls[index].meets(Places::global(global));
            if is_safe && kept.len() < room && !kept.contains_key(&global) {
                let ty = context.module[global].ty;
                let variable = promotion.declare(ty);
                let load = FirstLoad { global, variable, value: function.new_value(ty), origin };
                first_loads.entry(preheaders[index]).or_default().push(load);
                kept.insert(global, variable);
            }
        }
        kept_by_loop[index] = kept;
    }

    for id in function.block_ids() {
        if let Some(index) = loops.innermost(id) {
            let kept = &kept_by_loop[index];
            promotion.mirror_globals(function, id, |global| kept.get(&global).copied());
        }
        for load in first_loads.remove(&id).unwrap_or_default() {
            let op = Op::GlobalGet(load.global);
            function[id].body.push(Inst::new(Some(load.value), op, &[], load.origin));
            promotion.write(id, load.variable, load.value);
        }
    }
    promotion.finish(function);
}

/// By loop, what the functions that it calls may write.
fn written_by_calls(function: &Function, loops: &Loops, context: &Context<'_>) -> Vec<Places> {
    let mut by_block: Vec<Places> = Vec::new();
    for block in &function.blocks {
        by_block.push(block.insts().map(|inst| context.effects.written_by_call(inst.op)).collect());
    }
    writes_by_loop(loops, &by_block)
}

/// The globals that these blocks set, and where.
fn stores_in(function: &Function, blocks: Vec<BlockId>) -> Vec<(GlobalId, Origin)> {
    let mut stores = Vec::new();
    for block in blocks {
        for inst in &function[block].body {
            if let Op::GlobalSet(global) = inst.op {
                stores.push((global, inst.origin));
            }
        }
    }
    stores
}
