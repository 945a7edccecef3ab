//! Adds the `fuel` instructions that let a host bound a program's work (instrumentation).
//!
//! Counting at every instruction would be slow. But a program can only run long by calling or by
//! looping, so it is enough to charge there, in advance, for all that one call or one turn may run:
//!
//! ```text
//! start:  …2 instructions                start:  fuel 3    for `start` and `done`
//! head:   …4, and back to head     =>    head:   fuel 5    for a turn, and 1 for going back
//! done:   return
//! ```
//!
//! This runs before optimization, and no pass adds, drops or moves a charge, so a program uses the
//! same fuel on both engines and at every level.

use fourc_common::ir::{BlockId, Function, Inst, Module, Op};

use crate::analysis::Flow;

pub(crate) fn run(module: &mut Module) {
    for function in &mut module.functions {
        let costs = costs(function);
        for (block, cost) in function.blocks.iter_mut().zip(costs) {
            if cost > 0 {
                let origin = block.body.first().unwrap_or(&block.end).origin;
                block.body.insert(0, Inst::new(None, Op::Fuel(cost as u32), &[], origin));
            }
        }
    }
}

/// By block, what is charged on entering it.
fn costs(function: &Function) -> Vec<usize> {
    let loops = Flow::new(function).loops;
    let mut costs = vec![0; function.blocks.len()];
    for block in function.block_ids() {
        let payer = match loops.innermost(block) {
            Some(index) => loops.all()[index].header,
            None => BlockId::ENTRY,
        };
        costs[payer.index()] += function[block].body.len() + 1;
        // Hand-written IR can hold a cycle that is no natural loop, and it must pay too.
        for next in function[block].successors() {
            if next <= block {
                costs[next.index()] += 1;
            }
        }
    }
    costs
}
