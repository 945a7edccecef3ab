//! What is compiled, and how the pieces call each other.

use cranelift_codegen::ir::{self as clif, AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;
use fourc_common::ir::{FuncId, Op, Type};
use fourc_opt::OptLevel;
use fourc_opt::analysis::{CallGraph, Effects};
use rustc_hash::FxHashMap;

use super::roots::{Collects, collects};
use crate::Settings;
use crate::runtime::Image;

/// Past this many instructions a function is compiled by methods that take linear time.
pub(super) const HUGE_FUNCTION: usize = 6000;

/// One piece of machine code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    /// A function. As the code of a closure it is given the closure, and takes this many of its
    /// parameters from there.
    Function(FuncId, Option<usize>),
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
    /// Whether a call may collect: by function, and for an unknown closure.
    collecting: (Vec<bool>, bool),
}

impl<'a> Plan<'a> {
    pub(super) fn new(image: &'a Image, settings: Settings) -> Plan<'a> {
        let module = &image.module;
        let graph = CallGraph::new(module);
        let effects = Effects::new(module, &graph);
        let allocates = |id: FuncId| {
            module[id].insts().any(|inst| collects(image, &module[id], inst) != Collects::Never)
        };
        let collecting = graph.summarize(allocates, |all, one| *all |= one);
        let (units, numbers) = Default::default();
        let mut plan = Plan { image, settings, graph, effects, units, numbers, collecting };
        plan.add(Unit::ColdCall);
        plan.add(Unit::LastCall);
        for id in plan.entry_points() {
            plan.add(Unit::Function(id, None));
            plan.add(plan.entry_stub(id));
        }
        for inst in module.functions.iter().flat_map(|function| function.insts()) {
            if let Some(id) = inst.op.function() {
                plan.add(Unit::Function(id, (!inst.op.is_call()).then_some(inst.args.len())));
            }
        }
        plan
    }

    fn add(&mut self, unit: Unit) {
        self.numbers.entry(unit).or_insert_with_key(|unit| {
            self.units.push(unit.clone());
            self.units.len() - 1
        });
    }

    pub(super) fn number(&self, unit: &Unit) -> usize {
        self.numbers[unit]
    }

    pub(super) fn entry_points(&self) -> impl Iterator<Item = FuncId> + use<'a> {
        let module = &self.image.module;
        module.exports.iter().map(|export| export.function).chain([module.entry])
    }

    pub(super) fn entry_stub(&self, id: FuncId) -> Unit {
        Unit::Entry(self.function_signature(id, None))
    }

    pub(super) fn call_may_collect(&self, call: Op) -> bool {
        if let Op::Call(id) = call { self.collecting.0[id.index()] } else { self.collecting.1 }
    }

    /// Whether a function is worth the time that good code takes. Code that runs once is not.
    pub(super) fn is_tuned(&self, id: FuncId) -> bool {
        self.settings.level != OptLevel::O0 && self.graph.repays_tuning(id)
    }

    /// The type of the register that holds values of `ty`.
    pub(super) fn register(&self, ty: Type) -> clif::Type {
        match ty {
            Type::F32 => types::F32,
            Type::F64 => types::F64,
            _ => [types::I8, types::I16, types::I32, types::I64][self.image.layouts.shift(ty)],
        }
    }

    pub(super) fn function_signature(&self, id: FuncId, bound: Option<usize>) -> Signature {
        let function = &self.image.module[id];
        let call = if bound.is_some() { Op::CallClosure } else { Op::Call(id) };
        self.call_signature(call, &function.params[bound.unwrap_or(0)..], function.result)
    }

    /// A closure comes first. A function that may throw returns a second word: the exception, or 0.
    /// Metered code ends its parameters with the call depth and the fuel that are left, and its
    /// results with the fuel.
    pub(super) fn call_signature(&self, call: Op, params: &[Type], result: Type) -> Signature {
        let word = |is_wanted: bool| is_wanted.then_some(types::I64);
        let metered = word(self.settings.metered);
        let params = word(call == Op::CallClosure)
            .into_iter()
            .chain(params.iter().map(|&ty| self.register(ty)));
        let results = [self.register(result)].into_iter().chain(word(self.effects.may_throw(call)));
        Signature {
            params: params
                .chain([metered, metered].into_iter().flatten())
                .map(AbiParam::new)
                .collect(),
            returns: results.chain(metered).map(AbiParam::new).collect(),
            call_conv: CallConv::Tail,
        }
    }
}

/// A signature of words alone.
pub(super) fn word_signature(params: usize, results: usize, call_conv: CallConv) -> Signature {
    let words = |count| vec![AbiParam::new(types::I64); count];
    Signature { params: words(params), returns: words(results), call_conv }
}
