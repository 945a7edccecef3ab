//! Adds the `fuel` instructions that let a host bound a program's work.
//!
//! Each function is charged when it is entered and each loop at every turn, by the number of its
//! instructions. This runs before optimization, and no pass adds, drops or moves a charge, so a
//! program uses the same fuel on both engines and at every level.

use fourc_common::ir::{BlockId, Function, Inst, Module, Op};

use crate::analysis::Flow;

pub(crate) fn run(module: &mut Module) {
    module.functions.iter_mut().for_each(charge);
}

fn charge(function: &mut Function) {
    let loops = Flow::new(function).loops;
    let mut costs = vec![0; function.blocks.len()];
    for block in function.block_ids() {
        let payer =
            loops.innermost(block).map_or(BlockId::ENTRY, |index| loops.all()[index].header);
        costs[payer.index()] += function[block].body.len() + 1;
        // Hand-written IR can hold a cycle that is no natural loop, and it must pay too.
        for next in function[block].successors().filter(|&next| next <= block) {
            costs[next.index()] += 1;
        }
    }
    for (block, cost) in function.blocks.iter_mut().zip(costs).filter(|(_, cost)| *cost > 0) {
        let origin = block.body.first().unwrap_or(&block.end).origin;
        block.body.insert(0, Inst::new(None, Op::Fuel(cost as u32), &[], origin));
    }
}
