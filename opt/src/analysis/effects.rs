//! What instructions and calls read, write and throw (side-effect or mod/ref analysis).
//!
//! To reuse a load across a call, a pass must know that the callee leaves that place alone. So
//! each function gets a summary of its own instructions, and the call graph adds the summaries of
//! all that it may call:
//!
//! ```text
//! func @bump() { … global.set @count n … }      writes @count
//! func @check() { … throw e … }                 throws
//! func @step() { call @bump  call @check }      writes @count, and throws
//! ```
//!
//! After `call @step`, `@count` must be loaded again, but no other global. `places.rs` says what
//! can be told apart, and `purity.rs` what may be moved or dropped.

use fourc_common::ir::{Function, Inst, Module, Op, Type};

use super::action::Action;
use super::{CallGraph, Places};

/// What a call may do.
#[derive(Clone, Copy, Debug, Default)]
struct Summary {
    writes: Places,
    throws: bool,
    pops: bool,
}

impl Summary {
    /// While an import has suspended a call, other calls may do anything.
    const SUSPENSION: Summary = Summary { writes: Places::ALL, throws: false, pops: true };

    /// What a function does itself, without its callees.
    fn of_instructions(module: &Module, function: &Function) -> Summary {
        let mut summary = Summary::default();
        for inst in function.insts() {
            summary.writes = summary.writes.with(own_writes(function, inst));
            summary.throws |= Action::of(inst.op) == Action::Throw;
            summary.pops |= pops_itself(inst.op);
            if suspends(module, inst.op) {
                summary.include(&Summary::SUSPENSION);
            }
        }
        summary
    }

    fn include(&mut self, callee: &Summary) {
        self.writes = self.writes.with(callee.writes);
        self.throws |= callee.throws;
        self.pops |= callee.pops;
    }
}

/// What some instruction, anywhere in the module, does to the arrays or maps of one type.
#[derive(Clone, Copy, Debug, Default)]
struct Resizing {
    grows: bool,
    shrinks: bool,
}

/// The effects of a module's instructions and functions.
#[derive(Clone, Debug)]
pub struct Effects {
    functions: Vec<Summary>,
    any_closure: Summary,
    /// By import.
    suspending: Vec<bool>,
    /// By type.
    resizing: Vec<Resizing>,
    is_metered: bool,
}

impl Effects {
    /// Analyses `module`, whose calls are `graph`.
    pub fn new(module: &Module, graph: &CallGraph) -> Effects {
        let (functions, any_closure) =
            graph.summarize(|id| Summary::of_instructions(module, &module[id]), Summary::include);
        let mut resizing = vec![Resizing::default(); module.types.iter().len()];
        let mut is_metered = false;
        for function in &module.functions {
            for inst in function.insts() {
                let owner = || function.type_of(inst.args[0]).index();
                match Action::of(inst.op) {
                    Action::Append | Action::Insert => resizing[owner()].grows = true,
                    Action::Remove => resizing[owner()].shrinks = true,
                    _ => is_metered |= matches!(inst.op, Op::Fuel(_)),
                }
            }
        }
        let suspending = module.imports.iter().map(|import| import.suspends).collect();
        Effects { functions, any_closure, suspending, resizing, is_metered }
    }

    /// Whether an exception may come out of this call.
    pub fn may_throw(&self, call: Op) -> bool {
        self.of_call(call).throws
    }

    /// Whether the length of an array or map of this type can change.
    pub fn may_resize(&self, ty: Type) -> bool {
        let resizing = self.resizing[ty.index()];
        resizing.grows || resizing.shrinks
    }

    /// Whether an index into an array of this type that was in bounds may cease to be.
    pub(crate) fn may_shrink(&self, ty: Type) -> bool {
        self.resizing[ty.index()].shrinks
    }

    /// Whether an instruction may make some array or map shorter, itself or through a call.
    pub(crate) fn may_pop(&self, op: Op) -> bool {
        pops_itself(op) || self.of_call(op).pops
    }

    /// Whether the module counts fuel. Built-ins use fuel by the size of their operands, so a
    /// metered module must keep them all.
    pub(crate) fn is_metered(&self) -> bool {
        self.is_metered
    }

    /// What an instruction may write, itself or through the function that it calls.
    pub(crate) fn writes(&self, function: &Function, inst: &Inst) -> Places {
        own_writes(function, inst).with(self.written_by_call(inst.op))
    }

    /// What other code may write while this operation is under way.
    pub(crate) fn written_by_call(&self, op: Op) -> Places {
        self.of_call(op).writes
    }

    pub(crate) fn writes_by_block(&self, function: &Function) -> Vec<Places> {
        let mut by_block = Vec::with_capacity(function.blocks.len());
        for block in &function.blocks {
            by_block.push(block.insts().map(|inst| self.writes(function, inst)).collect());
        }
        by_block
    }

    /// The places that the result depends on, for an instruction that may be repeated at all: one
    /// whose purity is `Fallible` or better.
    pub(crate) fn reads(&self, function: &Function, inst: &Inst) -> Places {
        let owner = || function.type_of(inst.args[0]);
        match Action::of(inst.op) {
            Action::Load => Places::named_by(function, inst),
            Action::Measure if self.may_resize(owner()) => Places::length(owner()),
            _ => Places::NONE,
        }
    }

    /// What is not a call has an empty summary.
    fn of_call(&self, op: Op) -> Summary {
        match op {
            Op::Call(callee) => self.functions[callee.index()],
            Op::CallClosure => self.any_closure,
            Op::CallImport(id) if self.suspending[id.index()] => Summary::SUSPENSION,
            _ => Summary::default(),
        }
    }
}

/// Whether other calls of the module may run during this operation.
pub(crate) fn suspends(module: &Module, op: Op) -> bool {
    matches!(op, Op::CallImport(id) if module[id].suspends)
}

fn pops_itself(op: Op) -> bool {
    Action::of(op) == Action::Remove
}

fn own_writes(function: &Function, inst: &Inst) -> Places {
    let owner = || function.type_of(inst.args[0]);
    match Action::of(inst.op) {
        Action::Store => Places::named_by(function, inst),
        Action::Append => Places::length(owner()),
        Action::Insert | Action::Remove => Places::contents(owner()).with(Places::length(owner())),
        Action::None | Action::Load | Action::Measure | Action::Throw => Places::NONE,
        Action::MakeClosure | Action::CallFunction | Action::CallClosure => Places::NONE,
    }
}
