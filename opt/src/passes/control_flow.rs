//! Tidies the graph of blocks (control-flow simplification, with jump threading).
//!
//! Lowering and other passes leave blocks that only pass control on. They cost jumps, and they
//! hide from other passes what belongs together. `if a && b` first computes a truth value, and
//! then tests it:
//!
//! ```text
//! top:      branch a -> test(b), test(false)    =>    top:  branch a -> test(b), no
//! test(c):  branch c -> yes, no
//! ```
//!
//! There are three steps. A call that cannot throw no longer catches; a jump goes straight to
//! where it is sure to end up; and a block with one way in joins the block before it.

use fourc_common::ir::{Args, BlockId, Cfg, Function, Op, Target, Value};

use super::Context;
use crate::analysis::homes;
use crate::edit::{Constants, Replacements};

/// Blocks are handled last to first, so a longer chain has mostly been cut short already.
const MOST_STEPS: usize = 8;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    if function.blocks.len() == 1 {
        return;
    }
    // Each step says whether it changed anything.
    let mut has_changed = stop_catching(function, context);
    has_changed |= thread_jumps(function);
    has_changed |= merge_blocks(function);
    if has_changed {
        function.renumber();
    }
}

/// `call @f -> returned, threw` becomes `r = call @f` and `jump -> returned(r)`.
fn stop_catching(function: &mut Function, context: &Context<'_>) -> bool {
    let mut has_changed = false;
    for id in function.block_ids() {
        let op = function[id].end.op;
        if !op.is_call() || context.effects.may_throw(op) {
            continue;
        }
        let mut call = function[id].end.clone();
        let returned = function[id].targets[0].block;
        if let Some(&result) = function[returned].params.first() {
            call.result = Some(function.new_value(function.type_of(result)));
        }
        function[id].jump_to(Target::new(returned, call.result.as_slice()));
        function[id].body.push(call);
        has_changed = true;
    }
    has_changed
}

fn thread_jumps(function: &mut Function) -> bool {
    let threader =
        Threader { constants: Constants::new(function), is_passable: passable_blocks(function) };
    let mut has_changed = false;
    for id in function.block_ids().rev() {
        // The targets of a call receive its result or exception, so they must stay.
        if function[id].end.op.is_call() {
            continue;
        }
        for edge in 0..function[id].targets.len() {
            if let Some(destination) = threader.destination(function, &function[id].targets[edge]) {
                function[id].targets[edge] = destination;
                has_changed = true;
            }
        }
        let block = &mut function[id];
        if block.end.op == Op::Branch && block.targets[0] == block.targets[1] {
            block.jump_to(block.targets[0].clone());
            has_changed = true;
        }
    }
    has_changed
}

/// By block, whether a jump may pass it by.
fn passable_blocks(function: &Function) -> Vec<bool> {
    let homes = homes(function);
    let mut is_passable: Vec<bool> =
        function.blocks.iter().map(|block| block.body.is_empty()).collect();
    for id in function.block_ids() {
        // A block whose parameters others use must run, to define them.
        for value in function[id].uses() {
            let home = homes[value.index()];
            if home != id {
                is_passable[home.index()] = false;
            }
        }
        // Passing by the header of a loop would give the loop a second entrance.
        for next in function[id].successors() {
            if next <= id {
                is_passable[next.index()] = false;
            }
        }
    }
    is_passable
}

struct Threader {
    constants: Constants,
    is_passable: Vec<bool>,
}

impl Threader {
    /// Where a jump is sure to end up, if that is further than its target.
    fn destination(&self, function: &Function, jump: &Target) -> Option<Target> {
        let mut destination = self.step(function, jump)?;
        for _ in 1..MOST_STEPS {
            match self.step(function, &destination) {
                Some(further) => destination = further,
                None => break,
            }
        }
        Some(destination)
    }

    /// The jump that the target of this one would make next.
    fn step(&self, function: &Function, jump: &Target) -> Option<Target> {
        if !self.is_passable[jump.block.index()] {
            return None;
        }
        let block = &function[jump.block];
        let as_passed = |value: Value| match block.params.iter().position(|&it| it == value) {
            Some(index) => jump.args[index],
            None => value,
        };
        let next = match block.end.op {
            Op::Jump => &block.targets[0],
            Op::Branch => {
                let condition = self.constants.get(as_passed(block.end.args[0]))?;
                if condition != 0 { &block.targets[0] } else { &block.targets[1] }
            }
            _ => return None,
        };
        let args: Args = next.args.iter().map(|&arg| as_passed(arg)).collect();
        Some(Target::new(next.block, &args))
    }
}

fn merge_blocks(function: &mut Function) -> bool {
    let cfg = Cfg::new(function);
    let mut replacements = Replacements::new(function);
    let mut has_changed = false;
    for &id in cfg.order() {
        while let Some(next) = private_successor(function, &cfg, id) {
            // This leaves an empty block behind, which nothing reaches.
            let next = std::mem::take(&mut function[next]);
            let block = &mut function[id];
            for (&param, &arg) in next.params.iter().zip(&block.targets[0].args) {
                replacements.insert(param, arg);
            }
            block.body.extend(next.body);
            block.end = next.end;
            block.targets = next.targets;
            has_changed = true;
        }
    }
    replacements.apply(function);
    has_changed
}

/// The block that this one jumps to, if nothing else leads there.
fn private_successor(function: &Function, cfg: &Cfg, id: BlockId) -> Option<BlockId> {
    let next = function[id].successors().next()?;
    let is_private = function[id].end.op == Op::Jump && cfg.predecessors(next).len() == 1;
    if is_private { Some(next) } else { None }
}
