//! Cleans up the graph: a jump goes straight to where it is sure to end up, a block with one way
//! in joins the block before it, and a call that cannot throw no longer catches.

use fourc_common::ir::{BlockId, Cfg, Function, Op, Target};

use super::Context;
use crate::edit::{Constants, Replacements, homes};

/// Blocks are handled last to first, so a longer chain has mostly been cut short already.
const MOST_STEPS: usize = 8;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    if function.blocks.len() == 1 {
        return;
    }
    if stop_catching(function, context) | thread_jumps(function) | merge_blocks(function) {
        function.renumber();
    }
}

fn stop_catching(function: &mut Function, context: &Context<'_>) -> bool {
    let mut has_changed = false;
    for id in function.block_ids() {
        let mut call = function[id].end.clone();
        if call.op.is_call() && !context.effects.may_throw(call.op) {
            let returned = function[id].targets[0].block;
            let ty = function[returned].params.first().map(|&result| function.type_of(result));
            call.result = ty.map(|ty| function.new_value(ty));
            function[id].jump_to(Target::new(returned, call.result.as_slice()));
            function[id].body.push(call);
            has_changed = true;
        }
    }
    has_changed
}

fn thread_jumps(function: &mut Function) -> bool {
    let (constants, homes) = (Constants::new(function), homes(function));
    // A block can be passed by if it does nothing, and defines nothing for other blocks. Passing
    // by the header of a loop would give the loop a second entrance.
    let mut is_passable: Vec<bool> =
        function.blocks.iter().map(|block| block.body.is_empty()).collect();
    for id in function.block_ids() {
        let needed =
            function[id].uses().map(|value| homes[value.index()]).filter(|&home| home != id);
        let headers = function[id].successors().filter(|&next| next <= id);
        needed.chain(headers).for_each(|block| is_passable[block.index()] = false);
    }
    let step = |function: &Function, from: &Target| {
        let block = Some(&function[from.block]).filter(|_| is_passable[from.block.index()])?;
        let passed = |value| {
            block.params.iter().position(|&it| it == value).map_or(value, |at| from.args[at])
        };
        let next = match block.end.op {
            Op::Jump => &block.targets[0],
            Op::Branch => {
                &block.targets[usize::from(constants.get(passed(block.end.args[0]))? == 0)]
            }
            _ => return None,
        };
        Some(Target::new(next.block, &next.args.iter().map(|&arg| passed(arg)).collect::<Vec<_>>()))
    };
    let mut has_changed = false;
    for id in function.block_ids().rev() {
        let edges = if function[id].end.op.is_call() { 0 } else { function[id].targets.len() };
        for edge in 0..edges {
            let steps = std::iter::successors(step(function, &function[id].targets[edge]), |it| {
                step(function, it)
            });
            if let Some(destination) = steps.take(MOST_STEPS).last() {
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

fn merge_blocks(function: &mut Function) -> bool {
    let cfg = Cfg::new(function);
    let mut replacements = Replacements::new(function);
    let only_successor = |function: &Function, id: BlockId| {
        let next = function[id].successors().next().filter(|_| function[id].end.op == Op::Jump)?;
        (cfg.predecessors(next).len() == 1).then_some(next)
    };
    let mut has_changed = false;
    for &id in cfg.order() {
        while let Some(next) = only_successor(function, id) {
            let next = std::mem::take(&mut function[next]);
            let block = &mut function[id];
            next.params
                .iter()
                .zip(&block.targets[0].args)
                .for_each(|(&it, &arg)| replacements.insert(it, arg));
            block.body.extend(next.body);
            (block.end, block.targets) = (next.end, next.targets);
            has_changed = true;
        }
    }
    replacements.apply(function);
    has_changed
}
