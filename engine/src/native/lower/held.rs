//! Addresses that stay in registers while an inner loop runs.
//!
//! The elements of a growable array, and the text of a string, lie one load away from the value
//! itself; so does any reference whose home is a frame slot. The IR cannot hoist those loads,
//! because the collector changes what they give. In a loop that never collects, nothing does.

use cranelift_codegen::ir::types::I64;
use cranelift_frontend::Variable;
use fourc_common::ir::{BlockId, Cfg, Op, Type, Value};
use fourc_opt::analysis::Loop;
use rustc_hash::FxHashSet;

use super::{Lowering, Register};
use crate::heap::raw::offset;
use crate::native::collects::Collects;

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
        for candidate in loops.all() {
            let held = if self.can_hold(candidate, cfg) {
                self.worth_holding(candidate)
            } else {
                Vec::new()
            };
            self.held.push(held);
        }
        self.loops = Some(loops);
    }

    /// Whether nothing can move between the loads, at the ends of the blocks that lead into a
    /// loop, and the end of the loop.
    fn can_hold(&self, candidate: &Loop, cfg: &Cfg) -> bool {
        let function = self.function;
        if !candidate.children.is_empty() || candidate.header == BlockId::ENTRY {
            return false;
        }
        if cfg.predecessors(candidate.header).iter().any(|&from| function[from].end.op.is_call()) {
            return false;
        }
        for &block in &candidate.own_blocks {
            for inst in function[block].insts() {
                if inst.op.is_call() || self.plan.collects(function, inst) != Collects::Never {
                    return false;
                }
            }
        }
        true
    }

    /// The sequences that a loop indexes, that are the same in every round, and that cost a load.
    fn worth_holding(&mut self, candidate: &Loop) -> Vec<Held> {
        let function = self.function;
        let mut defined_inside = FxHashSet::default();
        for &block in &candidate.own_blocks {
            defined_inside.extend(function[block].definitions());
        }
        let mut held: Vec<Held> = Vec::new();
        for inst in candidate.own_blocks.iter().flat_map(|&block| &function[block].body) {
            let (Op::ArrayGet | Op::ArraySet | Op::StrGet) = inst.op else { continue };
            if self.walks.is_walking(inst) {
                continue;
            }
            let sequence = inst.args[0];
            let is_indirect =
                inst.op == Op::StrGet || self.layouts.is_growable(function.type_of(sequence));
            let costs_a_load = is_indirect || self.roots.has_slot(sequence);
            let is_invariant = !self.is_constant(sequence) && !defined_inside.contains(&sequence);
            let is_new = held.iter().all(|held| held.sequence != sequence);
            if costs_a_load && is_invariant && is_new && held.len() < MOST_HELD {
                held.push(Held { sequence, is_indirect, variable: self.b.declare_var(I64) });
            }
        }
        held
    }

    /// Loads what is held by the loops that the current block leads into.
    pub(super) fn load_held(&mut self) {
        let from = self.at.block;
        for to in self.function[from].successors() {
            let Some(entered) = self.loop_of(to) else { continue };
            if self.loop_of(from) == Some(entered) {
                continue;
            }
            for held in self.held[entered].clone() {
                let elements = self.load_elements(held.sequence, held.is_indirect);
                self.b.def_var(held.variable, elements);
            }
        }
    }

    /// The object that holds the elements of the first operand.
    pub(super) fn elements(&mut self, is_indirect: bool) -> Register {
        self.held_elements().unwrap_or_else(|| self.load_elements(self.inst.args[0], is_indirect))
    }

    pub(super) fn held_elements(&mut self) -> Option<Register> {
        let sequence = self.inst.args[0];
        let current = self.loop_of(self.at.block)?;
        let held = self.held[current].iter().find(|held| held.sequence == sequence)?;
        Some(self.b.use_var(held.variable))
    }

    pub(super) fn load_elements(&mut self, sequence: Value, is_indirect: bool) -> Register {
        let is_string = self.function.type_of(sequence) == Type::STR;
        let sequence = self.get(sequence);
        if is_string {
            return self.narrow_text(sequence);
        }
        if is_indirect { self.load(I64, sequence, offset::word(0)) } else { sequence }
    }

    pub(super) fn is_in_inner_loop(&self) -> bool {
        match (&self.loops, self.loop_of(self.at.block)) {
            (Some(loops), Some(index)) => loops.all()[index].children.is_empty(),
            _ => false,
        }
    }

    pub(super) fn loop_of(&self, block: BlockId) -> Option<usize> {
        self.loops.as_ref()?.innermost(block)
    }
}
