//! The verifier. What it accepts is memory-safe on every engine.
//!
//! It may be given any module at all, so it works in three rounds, and each relies only on what
//! those before it have shown:
//!
//! 1. `declarations.rs`: every type is the module's own, and names are unique; map keys can be
//!    hashed, enums have members and globals have a zero value; the entry function takes nothing
//!    and returns `unit`.
//! 2. `structure.rs`, for each function: every id is in range, and every value is defined once;
//!    only a block's last instruction transfers control, and nothing jumps to the first block.
//!    After this the function's graph can be built.
//! 3. `instructions.rs`, for each function: a value's definition dominates each reachable use;
//!    every instruction meets its type rule; every jump passes what its target's parameters need;
//!    the two targets of a call that catches are reached by that call alone.

mod declarations;
mod error;
mod instructions;
mod structure;

pub use error::VerifyError;

use super::{BlockId, Function, Inst, Module, Target};

type Verdict = Result<(), VerifyError>;

/// Checks that a module is well formed and well typed, and reports the first fault.
pub fn verify(module: &Module) -> Result<(), VerifyError> {
    declarations::check(module)?;
    for id in module.function_ids() {
        let function = &module[id];
        verify_function(module, function).map_err(|error| error.in_function(id, function))?;
    }
    Ok(())
}

fn verify_function(module: &Module, function: &Function) -> Verdict {
    let definitions = structure::check(module, function)?;
    instructions::check(module, function, &definitions)
}

/// Refuses the module.
fn fault(problem: impl Into<String>) -> Verdict {
    Err(VerifyError::from(problem.into()))
}

/// An instruction, and where it stands in its function.
#[derive(Clone, Copy)]
struct Site<'a> {
    block: BlockId,
    /// Its position in the block.
    index: usize,
    inst: &'a Inst,
    /// Where it leads, if it is the last of its block.
    targets: Option<&'a [Target]>,
}

/// Checks each instruction in turn, and places the first fault at its instruction.
fn each_instruction(function: &Function, mut check: impl FnMut(Site<'_>) -> Verdict) -> Verdict {
    for id in function.block_ids() {
        let block = &function[id];
        for (index, inst) in block.insts().enumerate() {
            let targets = if index == block.body.len() { Some(&block.targets[..]) } else { None };
            let site = Site { block: id, index, inst, targets };
            check(site).map_err(|error| error.at(site))?;
        }
    }
    Ok(())
}
