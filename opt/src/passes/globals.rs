//! Gets rid of globals. One that is set to a constant before anything can read it is that
//! constant; one that nothing reads needs no stores; one that only the entry function uses is a
//! local of it, because each run starts with fresh globals.

use fourc_common::ir::{BlockId, Function, GlobalId, Inst, Module, Op, Type, TypeKind, Variables};
use rustc_hash::FxHashMap;

use crate::edit::{Replacements, mirror_globals, rewrite};

/// Locals that live through a whole program are hard on the register allocator. Past this many,
/// `loop-globals` does the job loop by loop.
const MOST_LOCALS: usize = 64;

#[derive(Clone, Copy, Default)]
struct Usage {
    reads: usize,
    writes: usize,
    is_shared: bool,
    constant: Option<Op>,
}

pub(crate) fn run(module: &mut Module) {
    let usages = usages(module);
    for function in &mut module.functions {
        for block in &mut function.blocks {
            block.body.retain_mut(|inst| match inst.op {
                Op::GlobalGet(global) if let Some(constant) = usages[global.index()].constant => {
                    rewrite(inst, constant, &[]);
                    true
                }
                Op::GlobalSet(global) => usages[global.index()].is_read(),
                _ => true,
            });
        }
    }
    let is_local = |(_, usage): &(usize, &Usage)| usage.is_read() && !usage.is_shared;
    let locals: Vec<_> =
        usages.iter().enumerate().filter(is_local).map(|it| GlobalId::from_index(it.0)).collect();
    if !locals.is_empty() && locals.len() <= MOST_LOCALS {
        let zeros: Vec<_> =
            locals.into_iter().map(|it| (it, module[it].ty, zero(module, module[it].ty))).collect();
        let entry = module.entry;
        make_local(&mut module[entry], &zeros);
    }
}

impl Usage {
    fn is_read(&self) -> bool {
        self.reads > 0 && self.constant.is_none()
    }
}

fn usages(module: &Module) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); module.globals.len()];
    let mut entry_is_called = module.exports.iter().any(|export| export.function == module.entry);
    for id in module.function_ids() {
        for inst in module[id].insts() {
            entry_is_called |= inst.op.function() == Some(module.entry);
            if let Op::GlobalGet(global) | Op::GlobalSet(global) = inst.op {
                let usage = &mut usages[global.index()];
                *if inst.result.is_some() { &mut usage.reads } else { &mut usage.writes } += 1;
                usage.is_shared |= id != module.entry;
            }
        }
    }
    if entry_is_called {
        usages.iter_mut().for_each(|usage| usage.is_shared = true);
    }
    // Up to its first call, nothing but the entry block itself can have read a global.
    let (mut constants, mut early) = (FxHashMap::default(), vec![Usage::default(); usages.len()]);
    for inst in module[module.entry][BlockId::ENTRY].body.iter().take_while(|it| !it.op.is_call()) {
        match inst.op {
            Op::Const(_) | Op::Text(_) | Op::Function(_) => {
                _ = constants.insert(inst.result, inst.op)
            }
            Op::GlobalGet(global) => early[global.index()].reads += 1,
            Op::GlobalSet(global) => {
                let (early, usage) = (&mut early[global.index()], &mut usages[global.index()]);
                early.writes += 1;
                if early.reads == 0 && early.writes == usage.writes {
                    usage.constant = constants.get(&Some(inst.args[0])).copied();
                }
            }
            _ => {}
        }
    }
    usages
}

fn zero(module: &mut Module, ty: Type) -> Op {
    match module.types.kind(ty) {
        TypeKind::Array(_) => Op::ArrayNew,
        TypeKind::Map(..) => Op::MapNew,
        TypeKind::Optional(_) => Op::None,
        _ if ty == Type::STR => Op::Text(module.intern("")),
        _ => Op::Const(0),
    }
}

fn make_local(function: &mut Function, globals: &[(GlobalId, Type, Op)]) {
    let (mut variables, mut replacements) = (Variables::default(), Replacements::new(function));
    let (mut locals, mut starts) = (FxHashMap::default(), Vec::new());
    for &(global, ty, zero) in globals {
        let (variable, start) = (variables.declare(ty), function.new_value(ty));
        starts.push(Inst::new(Some(start), zero, &[], function[BlockId::ENTRY].end.origin));
        variables.set(BlockId::ENTRY, variable, start);
        locals.insert(global, variable);
    }
    for id in function.block_ids() {
        let local = |global| locals.get(&global).copied();
        mirror_globals((function, id), (&mut variables, &mut replacements), local);
        function[id]
            .body
            .retain(|inst| !matches!(inst.op, Op::GlobalSet(it) if local(it).is_some()));
    }
    function[BlockId::ENTRY].body.splice(..0, starts);
    replacements.apply(function);
    variables.resolve(function);
    function.renumber();
}
