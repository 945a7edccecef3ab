//! Drops the functions that nothing reaches (dead function elimination).
//!
//! A front end adds its whole library, and inlining leaves functions that nobody calls any more.
//! A function stays if it is the entry or is exported, or if one that stays calls it or makes a
//! closure of it:
//!
//! ```text
//! main → used      unused ⇄ also_unused    =>    main → used
//! ```

use fourc_common::ir::{FuncId, Module, Op};

pub(crate) fn run(module: &mut Module) {
    let is_reached = reached_functions(module);
    if !is_reached.contains(&false) {
        return;
    }
    // By old id. Nothing is left to name a dropped function, so its entry is never read.
    let mut new_ids = Vec::new();
    for (function, is_reached) in std::mem::take(&mut module.functions).into_iter().zip(is_reached)
    {
        new_ids.push(FuncId::from_index(module.functions.len()));
        if is_reached {
            module.functions.push(function);
        }
    }
    rename_functions(module, &new_ids);
}

fn reached_functions(module: &Module) -> Vec<bool> {
    let mut is_reached = vec![false; module.functions.len()];
    let mut pending: Vec<FuncId> = module.exports.iter().map(|export| export.function).collect();
    pending.push(module.entry);
    while let Some(id) = pending.pop() {
        if !is_reached[id.index()] {
            is_reached[id.index()] = true;
            pending.extend(module[id].insts().filter_map(|inst| inst.op.function()));
        }
    }
    is_reached
}

fn rename_functions(module: &mut Module, new_ids: &[FuncId]) {
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for inst in block.insts_mut() {
            if let Op::Call(id) | Op::Function(id) | Op::ClosureNew(id) | Op::ClosureAdapt(id) =
                &mut inst.op
            {
                *id = new_ids[id.index()];
            }
        }
    }
    module.entry = new_ids[module.entry.index()];
    for export in &mut module.exports {
        export.function = new_ids[export.function.index()];
    }
}
