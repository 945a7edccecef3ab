//! Keeps a global in a register for the length of a loop in which no call can write it.
//!
//! It is loaded once before the loop. Its stores stay, so a callee that reads it and a host that
//! looks after an error both see the right value; nothing waits for a store, so they cost little.

use fourc_common::ir::{Block, Function, GlobalId, Inst, Op, Variable, Variables};
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{Places, writes_by_loop};
use crate::edit::{Replacements, mirror_globals, with_preheaders};

/// More than this would not fit in registers.
const MOST_PER_LOOP: usize = 24;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    if !function.insts().any(|inst| matches!(inst.op, Op::GlobalSet(_))) {
        return;
    }
    let (flow, preheaders) = with_preheaders(function);
    let loops = flow.loops.all();
    let by_calls = |block: &Block| {
        let calls = block.insts().filter(|inst| inst.op.is_call());
        calls.map(|call| context.effects.writes(function, call)).collect()
    };
    let call_writes =
        writes_by_loop(&flow.loops, &function.blocks.iter().map(by_calls).collect::<Vec<_>>());
    let mut variables = Variables::default();
    // By loop, with what it inherits from the loops around it.
    let mut kept: Vec<FxHashMap<GlobalId, Variable>> = vec![FxHashMap::default(); loops.len()];
    let mut loads: FxHashMap<_, Vec<(Variable, Inst)>> = FxHashMap::default();
    for index in (0..loops.len()).rev() {
        let mut own = loops[index].parent.map(|parent| kept[parent].clone()).unwrap_or_default();
        let room = own.len() + MOST_PER_LOOP;
        let blocks = flow.loops.blocks(index);
        let stores = blocks.iter().flat_map(|&block| &function[block].body);
        let stores: Vec<Inst> =
            stores.filter(|it| matches!(it.op, Op::GlobalSet(_))).cloned().collect();
        for store in stores {
            let Op::GlobalSet(global) = store.op else { continue };
            let is_safe = !call_writes[index].meets(Places::global(global));
            if is_safe && own.len() < room && !own.contains_key(&global) {
                let ty = context.module[global].ty;
                let (variable, value) = (variables.declare(ty), function.new_value(ty));
                let load = Inst::new(Some(value), Op::GlobalGet(global), &[], store.origin);
                loads.entry(preheaders[index]).or_default().push((variable, load));
                own.insert(global, variable);
            }
        }
        kept[index] = own;
    }

    let mut replacements = Replacements::new(function);
    for id in function.block_ids() {
        let kept_here = |global| kept[flow.loops.innermost(id)?].get(&global).copied();
        mirror_globals((function, id), (&mut variables, &mut replacements), kept_here);
        for (variable, load) in loads.remove(&id).unwrap_or_default() {
            load.result.inspect(|&value| variables.set(id, variable, value));
            function[id].body.push(load);
        }
    }
    replacements.apply(function);
    variables.resolve(function);
    function.renumber();
}
