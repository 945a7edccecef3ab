//! Copies values between the heap and the host, led by their IR types.

mod export;
mod import;

use fourc_common::ir::ErrorKind;

pub(crate) use self::export::{export, export_argument, export_into};
use crate::trap::Trap;

/// A value cannot cross, or a host function failed.
pub(crate) fn misfit(message: String) -> Trap {
    Trap::new(ErrorKind::HostError, message)
}
