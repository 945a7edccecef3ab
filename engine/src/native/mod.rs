//! The native engine: IR to Cranelift's IR, to machine code.
//!
//! - `plan` decides what to compile, and with which signatures.
//! - `roots` decides where each reference lives while the collector may run.
//! - `lower` translates one function, and `stubs` makes the glue around them all.
//! - `compile` runs Cranelift and loads the code.
//! - `context`, `frames` and `helpers` are what the code calls back into, and `call` enters it.

mod call;
mod compile;
mod context;
mod frames;
mod helpers;
mod listing;
mod lower;
mod plan;
mod roots;
mod stubs;

pub(crate) use call::Stack;
pub(crate) use compile::Code;
pub(crate) use context::Context;
pub use listing::{Listing, ListingLine, listing};
