//! Drops what nothing needs (dead code elimination, by mark and sweep).
//!
//! Dropping each value that has no use would miss those that only feed each other:
//!
//! ```text
//! n = 0; while go() { n = n + 1 }    =>    while go() { }
//! ```
//!
//! So the pass works as a garbage collector does. It marks what must happen: effects, checks that
//! may fail, and the ends of blocks. Then it marks all that marked things use, and drops the rest.
//!
//! A value that a loop carries and that can grow is kept too. Without it, a loop that doubles a
//! string would run for ever instead of ending with `out-of-memory`.

use fourc_common::ir::{BlockId, Cfg, Function, Inst, Type, Value};

use super::Context;
use crate::edit::{Constants, retain_params};

#[derive(Clone, Copy)]
enum Definition<'a> {
    Result(&'a Inst),
    Param { block: BlockId, index: usize },
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let cfg = Cfg::new(function);
    let is_needed = mark(function, &cfg, roots(function, &cfg, context));
    if !is_needed.contains(&false) {
        return;
    }
    for block in &mut function.blocks {
        block.body.retain(|inst| inst.result.is_none_or(|result| is_needed[result.index()]));
    }
    retain_params(function, |param| is_needed[param.index()]);
    function.renumber();
}

/// The values that are needed whether or not anything uses them.
fn roots(function: &Function, cfg: &Cfg, context: &Context<'_>) -> Vec<Value> {
    let constants = Constants::new(function);
    let mut roots = function[BlockId::ENTRY].params.clone();
    for id in function.block_ids() {
        let is_loop_header = cfg.predecessors(id).iter().any(|&from| from >= id);
        for &param in &function[id].params {
            if is_loop_header && can_grow(function.type_of(param)) {
                roots.push(param);
            }
        }
        for inst in function[id].insts() {
            match inst.result {
                // An instruction without a result is there for its effect.
                None => roots.extend(&inst.args),
                Some(result) if !context.purity(function, inst, &constants).can_be_dropped() => {
                    roots.push(result);
                }
                Some(_) => {}
            }
        }
    }
    roots
}

fn can_grow(ty: Type) -> bool {
    !(ty.int().is_some() || ty.is_float() || ty == Type::BOOL)
}

/// By value, whether a root is computed from it.
fn mark(function: &Function, cfg: &Cfg, roots: Vec<Value>) -> Vec<bool> {
    let definitions = definitions(function);
    let mut is_needed = vec![false; function.value_count()];
    let mut pending = roots;
    while let Some(value) = pending.pop() {
        if is_needed[value.index()] {
            continue;
        }
        is_needed[value.index()] = true;
        match definitions[value.index()] {
            Definition::Result(inst) => pending.extend(&inst.args),
            // A jump's argument is needed only if the parameter is.
            Definition::Param { block, index } => {
                for &from in cfg.predecessors(block) {
                    for edge in &function[from].targets {
                        if edge.block == block {
                            pending.extend(edge.args.get(index));
                        }
                    }
                }
            }
        }
    }
    is_needed
}

fn definitions(function: &Function) -> Vec<Definition<'_>> {
    let placeholder = Definition::Param { block: BlockId::ENTRY, index: 0 };
    let mut definitions = vec![placeholder; function.value_count()];
    for block in function.block_ids() {
        for (index, param) in function[block].params.iter().enumerate() {
            definitions[param.index()] = Definition::Param { block, index };
        }
        for inst in &function[block].body {
            if let Some(result) = inst.result {
                definitions[result.index()] = Definition::Result(inst);
            }
        }
    }
    definitions
}
