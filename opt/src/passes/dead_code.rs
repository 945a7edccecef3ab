//! Drops what nothing needs. It marks from what must happen, so a cycle of values that only feed
//! each other goes too.
//!
//! The exception is a value that a loop carries and that can grow. Without it, a loop that doubles
//! a string would run for ever instead of ending with `out-of-memory`.

use fourc_common::ir::{BlockId, Cfg, Function, Inst, Type, Value};

use super::Context;
use crate::edit::{Constants, retain_params};

#[derive(Clone, Copy)]
enum Definition<'a> {
    Result(&'a Inst),
    Param(BlockId, usize),
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let is_needed = mark(function, context);
    if !is_needed.contains(&false) {
        return;
    }
    for block in &mut function.blocks {
        block.body.retain(|inst| inst.result.is_none_or(|result| is_needed[result.index()]));
    }
    retain_params(function, |param| is_needed[param.index()]);
    function.renumber();
}

fn mark(function: &Function, context: &Context<'_>) -> Vec<bool> {
    let (cfg, constants) = (Cfg::new(function), Constants::new(function));
    let mut definitions = vec![Definition::Param(BlockId::ENTRY, 0); function.value_count()];
    let mut pending: Vec<Value> = function[BlockId::ENTRY].params.clone();
    for id in function.block_ids() {
        for (index, param) in function[id].params.iter().enumerate() {
            definitions[param.index()] = Definition::Param(id, index);
        }
        if cfg.predecessors(id).iter().any(|&from| from >= id) {
            let is_bounded = |ty: Type| ty.int().is_some() || ty.is_float() || ty == Type::BOOL;
            let carried = function[id].params.iter();
            pending.extend(carried.filter(|&&param| !is_bounded(function.type_of(param))));
        }
        for inst in function[id].insts() {
            let Some(result) = inst.result else {
                pending.extend(&inst.args);
                continue;
            };
            definitions[result.index()] = Definition::Result(inst);
            let purity = context.effects.purity(function, inst, |value| constants.get(value));
            pending.extend((!purity.can_be_dropped()).then_some(result));
        }
    }
    let mut is_needed = vec![false; function.value_count()];
    while let Some(value) = pending.pop() {
        match definitions[value.index()] {
            _ if std::mem::replace(&mut is_needed[value.index()], true) => {}
            Definition::Result(inst) => pending.extend(&inst.args),
            Definition::Param(block, index) => {
                let edges =
                    cfg.predecessors(block).iter().flat_map(|&from| &function[from].targets);
                pending.extend(
                    edges
                        .filter(|edge| edge.block == block)
                        .filter_map(|edge| edge.args.get(index)),
                );
            }
        }
    }
    is_needed
}
