//! Copies the first turn of an inner loop out in front of it (loop peeling).
//!
//! An invariant instruction that can fail cannot be hoisted: it must fail after what came before
//! it, and only if the loop gets there. Peeling keeps both true:
//!
//! ```text
//! while c { print i; s = s + a[k] }    =>    if c { print i; s = s + a[k]
//!                                                   while c { print i; s = s + a[k] } }
//! ```
//!
//! This gains nothing by itself. But the first `a[k]` now dominates the loop, so
//! `value-numbering` drops the second. Where a loop starts from constants, `constants` works on the
//! copy too.

use fourc_common::ir::{BlockId, Function, Inst, Op, Value};

use super::Context;
use crate::analysis::{Flow, Loop, Places, Purity, access, homes};
use crate::edit::{Constants, with_preheaders};
use crate::loop_copies::{LoopCopies, NextTurn, can_be_copied, size};

/// In instructions.
const LARGEST_SEARCH: usize = 16;

/// What is known of the function as it was before any copy.
struct Peeler<'a> {
    context: &'a Context<'a>,
    flow: Flow,
    constants: Constants,
    homes: Vec<BlockId>,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let (flow, preheaders) = with_preheaders(function);
    let peeler =
        Peeler { context, flow, constants: Constants::new(function), homes: homes(function) };
    let mut copies = LoopCopies::default();
    for (index, current) in peeler.flow.loops.all().iter().enumerate() {
        let gains = || {
            peeler.repeats_a_check(function, index)
                || peeler.is_short_search(function, current, preheaders[index])
        };
        if can_be_copied(function, current) && gains() {
            let copied_header = copies.add(function, current, NextTurn::InOriginal);
            function[preheaders[index]].targets[0].block = copied_header;
        }
    }
    copies.finish(function, &peeler.flow.loops, &peeler.homes);
}

impl Peeler<'_> {
    /// Whether the loop does something invariant in every turn that `hoist` must leave.
    fn repeats_a_check(&self, function: &Function, index: usize) -> bool {
        let current = &self.flow.loops.all()[index];
        let insts = current.own_blocks.iter().flat_map(|&block| function[block].insts());
        let writes: Places =
            insts.map(|inst| self.context.effects.writes(function, inst)).collect();
        let is_worth = |inst: &Inst| {
            let purity = self.context.purity(function, inst, &self.constants);
            let is_inside = |arg: &Value| self.flow.loops.contains(index, self.homes[arg.index()]);
            matches!(purity, Purity::Costly | Purity::Fallible)
                && !self.context.effects.reads(function, inst).meets(writes)
                && !inst.args.iter().any(is_inside)
        };
        current.own_blocks.iter().any(|&block| {
            self.runs_in_every_turn(block, current) && function[block].body.iter().any(is_worth)
        })
    }

    /// Whether the loop is a few instructions that look for something, starting from constants. Such
    /// a loop often ends in its first turn, which is much simpler than the others.
    fn is_short_search(&self, function: &Function, current: &Loop, preheader: BlockId) -> bool {
        let starts = &function[preheader].targets[0].args;
        let header = &function[current.header];
        let is_constant = |&start: &Value| self.constants.get(start).is_some();
        size(function, current) <= LARGEST_SEARCH
            && !starts.is_empty()
            && starts.iter().all(is_constant)
            && header.end.op == Op::Branch
            && header.body.iter().any(|inst| access(inst).is_some())
    }

    fn runs_in_every_turn(&self, block: BlockId, current: &Loop) -> bool {
        let predecessors = self.flow.cfg.predecessors(current.header).iter();
        let mut latches = predecessors.filter(|&&from| from >= current.header);
        latches.all(|&latch| self.flow.dominators.dominates(block, latch))
    }
}
