//! What is compiled, and how the pieces call each other.

use cranelift_codegen::ir::{self as clif, AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;
use fourc_common::ir::{FuncId, Function, Inst, Op, Type};
use fourc_opt::OptLevel;
use fourc_opt::analysis::{CallGraph, Effects};
use rustc_hash::FxHashMap;

use super::collects::{Collects, collects};
use crate::Settings;
use crate::image::Image;

/// Past this many instructions a function is compiled by methods that take linear time.
pub(super) const HUGE_FUNCTION: usize = 6000;

/// A function, and the way in which it is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Callee {
    pub(super) id: FuncId,
    /// As the code of a closure it is given the closure, and takes this many of its parameters
    /// from there.
    pub(super) captures: Option<usize>,
}

impl Callee {
    pub(super) fn direct(id: FuncId) -> Callee {
        Callee { id, captures: None }
    }

    pub(super) fn closure(id: FuncId, captures: usize) -> Callee {
        Callee { id, captures: Some(captures) }
    }
}

/// One piece of machine code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    Function(Callee),
    /// Lets the host call any function of this signature.
    Entry(Signature),
    /// Calls a helper from a cold path, and preserves every register.
    ColdCall,
    /// Calls a helper that does not return.
    LastCall,
}

pub(super) struct Plan<'a> {
    pub(super) image: &'a Image,
    pub(super) settings: Settings,
    pub(super) graph: CallGraph,
    pub(super) effects: Effects,
    pub(super) units: Vec<Unit>,
    numbers: FxHashMap<Unit, usize>,
    /// By function, whether it or anything that it calls can collect.
    function_collects: Vec<bool>,
    /// The same, for a closure that could be any.
    closure_collects: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(image: &'a Image, settings: Settings) -> Plan<'a> {
        let module = &image.module;
        let graph = CallGraph::new(module);
        let effects = Effects::new(module, &graph);
        let collects_itself = |id: FuncId| {
            let function = &module[id];
            function.insts().any(|inst| collects(&image.layouts, function, inst) != Collects::Never)
        };
        let (function_collects, closure_collects) =
            graph.summarize(collects_itself, |all, one| *all |= one);
        let mut plan = Plan {
            image,
            settings,
            graph,
            effects,
            units: Vec::new(),
            numbers: FxHashMap::default(),
            function_collects,
            closure_collects,
        };
        plan.add_units();
        plan
    }

    fn add_units(&mut self) {
        self.add(Unit::ColdCall);
        self.add(Unit::LastCall);
        for id in self.entry_points() {
            self.add(Unit::Function(Callee::direct(id)));
            self.add(self.entry_stub(id));
        }
        for function in &self.image.module.functions {
            for inst in function.insts() {
                if let Op::Call(id) = inst.op {
                    self.add(Unit::Function(Callee::direct(id)));
                } else if let Some(id) = inst.op.function() {
                    self.add(Unit::Function(Callee::closure(id, inst.args.len())));
                }
            }
        }
    }

    fn add(&mut self, unit: Unit) {
        if !self.numbers.contains_key(&unit) {
            self.numbers.insert(unit.clone(), self.units.len());
            self.units.push(unit);
        }
    }

    pub(super) fn number(&self, unit: &Unit) -> usize {
        self.numbers[unit]
    }

    /// The functions that the host may call.
    pub(super) fn entry_points(&self) -> impl Iterator<Item = FuncId> + use<'a> {
        let module = &self.image.module;
        module.exports.iter().map(|export| export.function).chain([module.entry])
    }

    pub(super) fn entry_stub(&self, id: FuncId) -> Unit {
        Unit::Entry(self.function_signature(Callee::direct(id)))
    }

    /// Whether the collector can run during an instruction, or in anything that it calls.
    pub(super) fn collects(&self, function: &Function, inst: &Inst) -> Collects {
        match inst.op {
            Op::Call(id) if self.function_collects[id.index()] => Collects::InCall,
            Op::CallClosure if self.closure_collects => Collects::InCall,
            _ => collects(&self.image.layouts, function, inst),
        }
    }

    /// Whether a function is worth the time that good code takes. Code that runs once is not.
    pub(super) fn is_tuned(&self, id: FuncId) -> bool {
        self.settings.level != OptLevel::O0 && self.graph.repays_tuning(id)
    }

    /// The type of the register that holds values of `ty`.
    pub(super) fn register(&self, ty: Type) -> clif::Type {
        match (ty, self.image.layouts.shift(ty)) {
            (Type::F32, _) => types::F32,
            (Type::F64, _) => types::F64,
            (_, 0) => types::I8,
            (_, 1) => types::I16,
            (_, 2) => types::I32,
            _ => types::I64,
        }
    }

    /// Whether a function returns an exception beside its result. All closures agree on that,
    /// since a caller cannot know which one it has.
    pub(super) fn returns_exception(&self, callee: Callee) -> bool {
        self.effects.may_throw(call_of(callee))
    }

    pub(super) fn function_signature(&self, callee: Callee) -> Signature {
        let function = &self.image.module[callee.id];
        let passed = &function.params[callee.captures.unwrap_or(0)..];
        self.call_signature(call_of(callee), passed, function.result)
    }

    /// What a call passes and gets back, in order. Brackets mark what only some have:
    ///
    /// ```text
    /// ([closure], params…, [call depth left, fuel left]) -> (result, [exception or 0], [fuel left])
    /// ```
    pub(super) fn call_signature(&self, call: Op, params: &[Type], result: Type) -> Signature {
        let word = AbiParam::new(types::I64);
        let mut signature = Signature::new(CallConv::Tail);
        if call == Op::CallClosure {
            signature.params.push(word);
        }
        for &ty in params {
            signature.params.push(AbiParam::new(self.register(ty)));
        }
        signature.returns.push(AbiParam::new(self.register(result)));
        if self.effects.may_throw(call) {
            signature.returns.push(word);
        }
        if self.settings.metered {
            signature.params.extend([word, word]);
            signature.returns.push(word);
        }
        signature
    }
}

fn call_of(callee: Callee) -> Op {
    if callee.captures.is_some() { Op::CallClosure } else { Op::Call(callee.id) }
}
