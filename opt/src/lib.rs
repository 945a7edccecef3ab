//! Analyses and optimization passes over the IR of fourc.
//!
//! No pass changes what a program prints, nor the kind, position or call stack of its error,
//! except for where `out-of-memory`, `timeout` or `stack-overflow` strikes. None removes a check
//! that the verifier could not see to be safe: the IR has no unchecked operation.
//!
//! A pass of your own implements [`Pass`]:
//!
//! ```
//! use fourc_common::ir::{Module, Op};
//! use fourc_opt::{Pass, analysis::Flow};
//!
//! struct SilenceLoops;
//!
//! impl Pass for SilenceLoops {
//!     fn name(&self) -> &str {
//!         "silence-loops"
//!     }
//!
//!     fn run(&self, module: &mut Module) {
//!         for function in &mut module.functions {
//!             let loops = Flow::new(function).loops;
//!             for block in function.block_ids().filter(|&block| loops.depth(block) > 0) {
//!                 function[block].body.retain(|inst| inst.op != Op::Print);
//!             }
//!         }
//!     }
//! }
//! ```

pub mod analysis;
mod edit;
mod loop_copies;
mod parallel;
mod passes;
mod pipeline;

use fourc_common::ir::Module;

#[doc(hidden)]
pub use parallel::on_cores;
#[doc(hidden)]
pub use pipeline::version;
pub use pipeline::{OptLevel, meter, optimize, passes, pipeline, prune, split};

/// A change to a module.
pub trait Pass: Sync {
    /// The name that chooses it, in lower case with hyphens.
    fn name(&self) -> &str;

    /// What it does, in one line.
    fn summary(&self) -> &str {
        ""
    }

    /// Changes a module that passes the verifier into another that does.
    fn run(&self, module: &mut Module);
}
