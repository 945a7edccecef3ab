//! The native engine: IR to Cranelift's IR, to machine code.
//!
//! - `plan` decides what to compile, and with which signatures.
//! - `collects` says which instructions can run the collector, and `roots` where each reference
//!   lives meanwhile. `sites` records that for each call.
//! - `lower` translates one function, and `stubs` makes the glue around them all.
//! - `compile` runs Cranelift, and `code` loads the result.
//! - `call` enters the code, on a `stack` of its own. `context`, `frames` and `helpers` are what
//!   the code calls back into.

#[allow(unsafe_code)]
mod call;
#[allow(unsafe_code)]
mod code;
mod collects;
mod compile;
mod context;
#[allow(unsafe_code)]
mod frames;
#[allow(unsafe_code)]
mod helpers;
mod joins;
mod listing;
mod lookups;
mod lower;
mod plan;
mod roots;
mod sites;
mod spills;
mod stack;
mod stubs;
mod switches;
mod targets;
mod vectors;

pub(crate) use call::Fiber;
pub(crate) use code::Code;
pub(crate) use context::Context;
pub use listing::{Listing, ListingLine, listing};
