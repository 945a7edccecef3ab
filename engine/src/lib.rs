//! The runtime, interpreter and native back end of fourc.
//!
//! An [`Executable`] is a verified and compiled IR module; a [`Machine`] is one instance of it.
//! Most hosts want the `fourc` crate instead, which adds the languages and typed calls.

mod executable;
mod interpreter;
mod limits;
mod machine;
#[cfg(feature = "native")]
mod native;
mod profile;
mod runtime;
mod trace;
mod value;

pub use executable::{BuildError, Engine, Executable, Settings};
pub use limits::{CancelHandle, Limits};
pub use machine::{CallError, Machine};
#[cfg(feature = "native")]
pub use native::{Listing, ListingLine, listing};
pub use profile::Profile;
pub use value::{HostCall, HostError, Value};
