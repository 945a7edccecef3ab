//! What can be known about a program without running it. Each expects verified IR.

mod call_graph;
mod dataflow;
mod effects;
mod interval;
mod liveness;
mod loops;
mod ranges;

pub use call_graph::CallGraph;
pub use dataflow::{Dataflow, Direction};
pub use effects::Effects;
pub(crate) use effects::{Places, Purity, writes_by_loop};
pub use fourc_common::ir::{Cfg, Dominators};
pub use interval::Interval;
pub use liveness::Liveness;
pub use loops::{Flow, Loop, Loops, may_loop};
pub use ranges::{Facts, Ranges};
