//! Analyses and optimization passes over the IR of fourc.
#![allow(dead_code)]

pub mod analysis;
mod parallel;
mod passes;

#[doc(hidden)]
pub use parallel::on_cores;
pub use passes::{meter, prune};

/// How hard a program is optimized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum OptLevel {
    /// Not at all: the code follows the source.
    O0,
    /// Within each function, without copying code.
    O1,
    /// Fully.
    #[default]
    O2,
}

/// Optimizes a verified module.
pub fn optimize(module: &mut fourc_common::ir::Module, _level: OptLevel) {
    prune(module);
}
