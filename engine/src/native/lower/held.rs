//! Addresses that stay in registers while an inner loop runs.
//!
//! The elements of a growable array, and the text of a string, lie one load away from the value
//! itself; so does any reference whose home is a frame slot. The IR cannot hoist those loads,
//! because the collector changes what they give. In a loop that never collects, nothing does.

use cranelift_codegen::ir::types::I64;
use cranelift_frontend::Variable;
use fourc_common::ir::{BlockId, Cfg, Inst, Op, Value};
use fourc_opt::analysis::Loop;
use rustc_hash::FxHashSet;

use super::super::roots::{Collects, Home, collects};
use super::{Lowering, Register, Source};
use crate::runtime::object::offset;

/// More than this would crowd out the loop's own values.
const MOST_HELD: usize = 4;

/// The object that holds the elements of `sequence`.
#[derive(Clone, Copy)]
pub(super) struct Held {
    sequence: Value,
    /// It is the sequence's first word, and not the sequence itself.
    is_indirect: bool,
    variable: Variable,
}

impl Lowering<'_> {
    /// Chooses what each loop holds.
    pub(super) fn plan_held(&mut self, cfg: &Cfg) {
        let Some(loops) = self.loops.take() else { return };
        self.held = loops.all().iter().map(|it| self.worth_holding(it, cfg)).collect();
        self.loops = Some(loops);
    }

    fn worth_holding(&mut self, it: &Loop, cfg: &Cfg) -> Vec<Held> {
        let (function, mut held) = (self.function, Vec::<Held>::new());
        let blocks = || it.own_blocks.iter().map(|&block| &function[block]);
        let disturbs = |inst: &Inst| {
            inst.op.is_call() || collects(self.plan.image, function, inst) != Collects::Never
        };
        let ends_in_call = |from: &BlockId| function[*from].end.op.is_call();
        if !it.children.is_empty()
            || it.header == BlockId::ENTRY
            || cfg.predecessors(it.header).iter().any(ends_in_call)
            || blocks().flat_map(|block| block.insts()).any(disturbs)
        {
            return held;
        }
        let mut varying: FxHashSet<_> = blocks().flat_map(|block| block.definitions()).collect();
        for inst in blocks().flat_map(|block| &block.body) {
            let (Op::ArrayGet | Op::ArraySet | Op::StrGet) = inst.op else { continue };
            let sequence = inst.args[0];
            let is_indirect =
                inst.op == Op::StrGet || self.layouts.is_growable(function.type_of(sequence));
            let needs_load =
                is_indirect || matches!(self.roots.homes[sequence.index()], Home::Slot(_));
            let is_constant = matches!(self.sources[sequence.index()], Source::Constant(_));
            if needs_load && !is_constant && held.len() < MOST_HELD && varying.insert(sequence) {
                held.push(Held { sequence, is_indirect, variable: self.b.declare_var(I64) });
            }
        }
        held
    }

    /// Loads what is held by the loops that the current block leads into.
    pub(super) fn load_held(&mut self) {
        let from = self.at.0;
        for to in self.function[from].successors() {
            let entered = self.loop_of(to).filter(|&index| self.loop_of(from) != Some(index));
            for held in entered.map_or(Vec::new(), |index| self.held[index].clone()) {
                let elements = self.load_elements(held.sequence, held.is_indirect);
                self.b.def_var(held.variable, elements);
            }
        }
    }

    /// The object that holds the elements of the first operand.
    pub(super) fn elements(&mut self, is_indirect: bool) -> Register {
        let sequence = self.inst.args[0];
        let held = self.loop_of(self.at.0).map_or(&[][..], |index| &self.held[index]);
        match held.iter().find(|held| held.sequence == sequence) {
            Some(held) => self.b.use_var(held.variable),
            None => self.load_elements(sequence, is_indirect),
        }
    }

    fn load_elements(&mut self, sequence: Value, is_indirect: bool) -> Register {
        let sequence = self.get(sequence);
        if is_indirect { self.load(I64, sequence, offset::BODY) } else { sequence }
    }

    pub(super) fn is_in_inner_loop(&self) -> bool {
        let (Some(loops), Some(index)) = (&self.loops, self.loop_of(self.at.0)) else {
            return false;
        };
        loops.all()[index].children.is_empty()
    }

    fn loop_of(&self, block: BlockId) -> Option<usize> {
        self.loops.as_ref()?.innermost(block)
    }
}
