//! Copies values between the heap and the host, led by their IR types.

mod export;
mod import;

use fourc_common::ir::ErrorKind;

#[cfg(feature = "native")]
pub(crate) use self::export::export_plain;
pub(crate) use self::export::{export, export_argument, export_into, overwrite};
pub(crate) use self::import::value_at_hand;
use crate::trap::Trap;

/// A value cannot cross, or a host function failed.
pub(crate) fn misfit(message: String) -> Trap {
    Trap::new(ErrorKind::HostError, message)
}
