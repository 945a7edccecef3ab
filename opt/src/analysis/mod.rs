//! What can be known about a program without running it. Each analysis expects verified IR.
//!
//! | Analysis | Question |
//! |---|---|
//! | [`Cfg`], [`Dominators`], [`Loops`] | In what order can blocks run? |
//! | [`Liveness`] | Which values may still be used? |
//! | [`CallGraph`] | Which functions call which? |
//! | [`Effects`] | What may an instruction or a call change? |
//! | [`Interval`], [`Ranges`] | How small and how large can an integer be? |
//! | [`Dataflow`] | Whatever you ask it |
//!
//! The native engine drops checks and roots on the word of these analyses, so memory safety rests
//! on them. Each may say "I do not know" as often as it likes, but never something false.

mod action;
mod call_graph;
mod components;
mod conduct;
mod dataflow;
mod effects;
mod heat;
mod interval;
mod liveness;
mod loops;
mod places;
mod purity;
mod ranges;

pub use call_graph::CallGraph;
#[doc(hidden)]
pub use conduct::Conduct;
pub use dataflow::{Dataflow, Direction};
pub use effects::Effects;
pub(crate) use effects::suspends;
pub use fourc_common::ir::{Cfg, Dominators};
pub use interval::Interval;
pub use liveness::Liveness;
pub(crate) use liveness::homes;
pub use loops::{Flow, Loop, Loops, may_loop};
pub(crate) use places::{Places, writes_by_loop, written_on_arrival};
pub(crate) use purity::Purity;
pub use ranges::{Facts, Ranges};
pub(crate) use ranges::{Order, access};
