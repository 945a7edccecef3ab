//! The passes.

mod meter;
mod prune;

use fourc_common::ir::{Function, Module};

/// Drops unreachable blocks and functions.
pub fn prune(module: &mut Module) {
    module.functions.iter_mut().for_each(Function::renumber);
    prune::run(module);
}

/// Adds fuel.
pub fn meter(module: &mut Module) {
    module.functions.iter_mut().for_each(meter::run);
}
