//! The runtime, interpreter and native back end of fourc.
//!
//! An [`Executable`] is a verified and compiled IR module; a [`Machine`] is one instance of it.
//! Most hosts want the `fourc` crate instead, which adds the languages and typed calls.

// Unsafe code is allowed only below the heap's views, and where an engine's bare words become
// values. All that a script can ask for is done in `runtime`, which has none.
#![deny(unsafe_code)]

mod executable;
#[allow(unsafe_code)]
mod heap;
mod image;
#[allow(unsafe_code)]
mod interpreter;
mod limits;
#[allow(unsafe_code)]
mod machine;
mod meter;
#[cfg(feature = "native")]
mod native;
mod profile;
#[forbid(unsafe_code)]
mod runtime;
mod trace;
mod trap;
mod value;
mod walks;

pub use executable::{BuildError, Engine, Executable, Settings};
pub use heap::{Collection, CollectionKind};
pub use limits::{CancelHandle, Limits};
pub use machine::{CallError, Machine};
#[cfg(feature = "native")]
pub use native::{Listing, ListingLine, listing};
pub use profile::Profile;
pub use value::{HostCall, HostError, Value};
