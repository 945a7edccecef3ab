//! Gets rid of globals (global variable optimization).
//!
//! Scripts keep much in globals, and a global lives in memory, where other passes can say little
//! about it. But the whole program is at hand, so all uses of each can be counted:
//!
//! | A global that | Becomes |
//! |---|---|
//! | is set to a constant before anything can read it, and never again | that constant |
//! | nothing reads | nothing: its stores go |
//! | only the entry function uses | a local, because each run starts with fresh globals |
//!
//! ```text
//! size = 10; log = 1; total = total + size; print total    =>    print 0 + 10
//! ```

use fourc_common::ir::{BlockId, GlobalId, Inst, Module, Op, Type, TypeKind, Value};
use rustc_hash::FxHashMap;

use crate::analysis::suspends;
use crate::edit::{Promotion, rewrite};

/// Locals that live through a whole program are hard on the register allocator. Past this many,
/// `loop-globals` does the job loop by loop.
const MOST_LOCALS: usize = 64;

/// How one global is used.
#[derive(Clone, Copy, Default)]
struct Usage {
    reads: usize,
    writes: usize,
    /// Whether more than one call may use it.
    is_shared: bool,
    /// Whether the host may read it.
    is_exposed: bool,
    /// The instruction that gives what every read would.
    constant: Option<Op>,
}

impl Usage {
    fn is_still_read(&self) -> bool {
        self.is_exposed || (self.reads > 0 && self.constant.is_none())
    }
}

pub(crate) fn run(module: &mut Module) {
    let mut usages = count_usages(module);
    find_constants(module, &mut usages);
    drop_needless_accesses(module, &usages);

    let mut locals = Vec::new();
    for (index, usage) in usages.iter().enumerate() {
        if usage.is_still_read() && !usage.is_shared {
            locals.push(GlobalId::from_index(index));
        }
    }
    if !locals.is_empty() && locals.len() <= MOST_LOCALS {
        make_local(module, &locals);
    }
}

fn count_usages(module: &Module) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); module.globals.len()];
    let mut entry_is_called = module.exports.iter().any(|export| export.function == module.entry);
    for id in module.function_ids() {
        for inst in module[id].insts() {
            entry_is_called |= inst.op.function() == Some(module.entry);
            let (Op::GlobalGet(global) | Op::GlobalSet(global)) = inst.op else { continue };
            let usage = &mut usages[global.index()];
            usage.is_shared |= id != module.entry;
            match inst.op {
                Op::GlobalGet(_) => usage.reads += 1,
                _ => usage.writes += 1,
            }
        }
    }
    for exposed in &module.exposed {
        let usage = &mut usages[exposed.global.index()];
        usage.is_exposed = true;
        usage.is_shared = true;
        usage.writes += usize::from(!exposed.is_constant);
    }
    // A second call of the entry would have locals of its own.
    if entry_is_called {
        for usage in &mut usages {
            usage.is_shared = true;
        }
    }
    usages
}

/// Looks through the start of the program. Up to its first call or jump, it is plain to see what
/// has been read and written.
fn find_constants(module: &Module, usages: &mut [Usage]) {
    let mut constants: FxHashMap<Value, Op> = FxHashMap::default();
    let mut so_far = vec![Usage::default(); usages.len()];
    for inst in &module[module.entry][BlockId::ENTRY].body {
        match (inst.op, inst.result) {
            (op, _) if op.is_call() || suspends(module, op) => return,
            (Op::Const(_) | Op::Text(_) | Op::Function(_), Some(result)) => {
                constants.insert(result, inst.op);
            }
            (Op::GlobalGet(global), _) => so_far[global.index()].reads += 1,
            (Op::GlobalSet(global), _) => {
                let so_far = &mut so_far[global.index()];
                let usage = &mut usages[global.index()];
                so_far.writes += 1;
                let is_last_write = so_far.writes == usage.writes;
                if is_last_write && so_far.reads == 0 {
                    usage.constant = constants.get(&inst.args[0]).copied();
                }
            }
            _ => {}
        }
    }
}

/// Replaces the loads of constants, and drops the stores that no load is left to see.
fn drop_needless_accesses(module: &mut Module, usages: &[Usage]) {
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for inst in &mut block.body {
            if let Op::GlobalGet(global) = inst.op
                && let Some(constant) = usages[global.index()].constant
            {
                rewrite(inst, constant, &[]);
            }
        }
        block.body.retain(|inst| match inst.op {
            Op::GlobalSet(global) => usages[global.index()].is_still_read(),
            _ => true,
        });
    }
}

fn make_local(module: &mut Module, globals: &[GlobalId]) {
    let entry = module.entry;
    let mut promotion = Promotion::new(&module[entry]);
    let mut variables = FxHashMap::default();
    let mut initializers = Vec::new();
    for &global in globals {
        let ty = module[global].ty;
        let zero = zero(module, ty);
        let start = module[entry].new_value(ty);
        let origin = module[entry][BlockId::ENTRY].end.origin;
        initializers.push(Inst::new(Some(start), zero, &[], origin));

        let variable = promotion.declare(ty);
        promotion.write(BlockId::ENTRY, variable, start);
        variables.insert(global, variable);
    }

    let function = &mut module[entry];
    for id in function.block_ids() {
        promotion.mirror_globals(function, id, |global| variables.get(&global).copied());
        function[id].body.retain(|inst| match inst.op {
            Op::GlobalSet(global) => !variables.contains_key(&global),
            _ => true,
        });
    }
    function[BlockId::ENTRY].body.splice(..0, initializers);
    promotion.finish(function);
}

/// The operation that gives what a global of this type starts as.
fn zero(module: &mut Module, ty: Type) -> Op {
    match module.types.kind(ty) {
        TypeKind::Array(_) => Op::ArrayNew,
        TypeKind::Map(..) => Op::MapNew,
        TypeKind::Optional(_) => Op::None,
        _ if ty == Type::STR => Op::Text(module.intern("")),
        _ => Op::Const(0),
    }
}
