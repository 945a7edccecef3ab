//! Moves work out of loops (loop-invariant code motion).
//!
//! An instruction gives the same result in every turn if its operands are defined outside the
//! loop and nothing in the loop writes what it reads. It can then run once, before the loop:
//!
//! ```text
//! while i < length(a) { s = s + x * y }    =>    n = length(a); t = x * y
//!                                                while i < n { s = s + t }
//! ```
//!
//! There it runs even if the loop would never have reached it, so it must be cheap and unable to
//! fail: a loop of no turns must not divide by zero. `peel` deals with the rest.
//!
//! Inner loops come first, so what leaves one may go on to leave the loop around it.

use fourc_common::ir::{BlockId, Function, Inst, Op};

use super::Context;
use crate::analysis::{Flow, Places, Purity, homes, writes_by_loop};
use crate::edit::{Constants, with_preheaders};

/// How many of a loop's backward jumps are looked at, which keeps the pass linear.
const MOST_LATCHES: usize = 8;

struct Hoister<'a> {
    context: &'a Context<'a>,
    flow: Flow,
    constants: Constants,
    /// By value, the block that defines it now.
    homes: Vec<BlockId>,
    /// By loop.
    writes: Vec<Places>,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let (flow, preheaders) = with_preheaders(function);
    let mut hoister = Hoister {
        context,
        constants: Constants::new(function),
        homes: homes(function),
        writes: writes_by_loop(&flow.loops, &context.effects.writes_by_block(function)),
        flow,
    };
    for (index, &preheader) in preheaders.iter().enumerate() {
        hoister.hoist_from(function, index, preheader);
    }
    function.renumber();
}

impl Hoister<'_> {
    fn hoist_from(&mut self, function: &mut Function, index: usize, preheader: BlockId) {
        let current = &self.flow.loops.all()[index];
        for &id in &current.own_blocks {
            let completes_a_turn = self.completes_a_turn(id, current.header, preheader);
            for inst in std::mem::take(&mut function[id].body) {
                // What runs only now and then is not worth a register for the whole loop.
                let is_worth = completes_a_turn || matches!(inst.op, Op::Const(_) | Op::Text(_));
                let moves = is_worth && self.can_leave(function, &inst, index);
                let home = if moves { preheader } else { id };
                if let Some(result) = inst.result {
                    self.homes[result.index()] = home;
                }
                function[home].body.push(inst);
            }
        }
    }

    /// Whether some jump back to the header can only be reached through this block.
    fn completes_a_turn(&self, block: BlockId, header: BlockId, preheader: BlockId) -> bool {
        let latches = self.flow.cfg.predecessors(header).iter().filter(|&&from| from != preheader);
        latches.take(MOST_LATCHES).any(|&latch| self.flow.dominators.dominates(block, latch))
    }

    fn can_leave(&self, function: &Function, inst: &Inst, index: usize) -> bool {
        let is_inside = |block| self.flow.loops.contains(index, block);
        self.context.purity(function, inst, &self.constants) == Purity::Pure
            && !self.context.effects.reads(function, inst).meets(self.writes[index])
            && !inst.args.iter().any(|arg| is_inside(self.homes[arg.index()]))
    }
}
