//! Drops the functions that neither the entry nor an export can reach.

use fourc_common::ir::{FuncId, Function, Module, Op};

pub(crate) fn run(module: &mut Module) {
    let mut is_reached = vec![false; module.functions.len()];
    let exported = module.exports.iter().map(|export| export.function);
    let mut pending: Vec<FuncId> = exported.chain([module.entry]).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_reached[id.index()], true) {
            pending.extend(module[id].insts().filter_map(|inst| inst.op.function()));
        }
    }
    if !is_reached.contains(&false) {
        return;
    }
    let mut new_ids = Vec::new();
    let mut kept: Vec<Function> = Vec::new();
    for (function, is_reached) in module.functions.drain(..).zip(is_reached) {
        new_ids.push(FuncId::from_index(kept.len()));
        kept.extend(is_reached.then_some(function));
    }
    for block in kept.iter_mut().flat_map(|function| &mut function.blocks) {
        for inst in block.insts_mut() {
            if let Op::Call(id) | Op::Function(id) | Op::ClosureNew(id) | Op::ClosureAdapt(id) =
                &mut inst.op
            {
                *id = new_ids[id.index()];
            }
        }
    }
    module.functions = kept;
    module.entry = new_ids[module.entry.index()];
    module.exports.iter_mut().for_each(|export| export.function = new_ids[export.function.index()]);
}
