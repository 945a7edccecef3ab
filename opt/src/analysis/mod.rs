//! What can be known about a program without running it. Each expects verified IR.

mod call_graph;
mod dataflow;
mod effects;
mod liveness;
mod loops;

pub use call_graph::CallGraph;
pub use dataflow::{Dataflow, Direction};
pub use effects::Effects;
pub use fourc_common::ir::{Cfg, Dominators};
pub use liveness::Liveness;
pub use loops::{Flow, Loop, Loops, may_loop};
