//! The runtime, interpreter and native back end of fourc.
//!
//! An [`Executable`] is a verified and compiled IR module; a [`Machine`] is one instance of it.
//! Most hosts want the `fourc` crate instead, which adds the languages and typed calls.

// Unsafe code is allowed only below the heap's views, and where an engine's bare words become
// values. All that a script can ask for is done in `runtime`, which has none.
#![deny(unsafe_code)]

mod big_int;
mod executable;
mod foreign;
#[allow(unsafe_code)]
mod heap;
mod image;
#[allow(unsafe_code)]
mod interpreter;
#[allow(unsafe_code)]
mod lent;
mod limits;
#[allow(unsafe_code)]
mod machine;
mod meter;
#[cfg(feature = "native")]
mod native;
mod profile;
mod room;
#[forbid(unsafe_code)]
mod runtime;
mod trace;
mod trap;
mod value;
mod walks;

pub use big_int::BigInt;
pub use executable::{BuildError, Engine, Executable, Settings};
pub use foreign::{HostObject, ScriptFunction};
pub use heap::{Collection, CollectionKind};
#[doc(hidden)]
pub use lent::Lent;
pub use limits::{CancelHandle, Limits};
#[doc(hidden)]
pub use machine::{Advance, PausedCall, Turn};
pub use machine::{CallError, Loss, Machine};
#[cfg(feature = "native")]
pub use native::{Listing, ListingLine, listing};
pub use profile::Profile;
pub use value::{HostCall, HostError, Value};
#[doc(hidden)]
pub use value::{Interruption, Request};
