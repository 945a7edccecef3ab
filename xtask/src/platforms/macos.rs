//! macOS on Arm. Linking for it takes Apple's SDK, so the build is only checked.

use anyhow::Result;

use super::install::{self, Need};
use super::toolchain;
use crate::run as succeed;

pub(super) const TARGET: &str = "aarch64-apple-darwin";

pub(super) fn check() -> Result<()> {
    install::whatever_is_missing(&[Need { file: "clang", packages: &["clang"] }])?;
    let mut check = toolchain::cargo_for(TARGET, "check")?;
    check.args(["--package", "fourc-cli"]);
    // Even a check runs build scripts, and `psm`'s assembles a file.
    succeed(check.env("CC_aarch64_apple_darwin", "clang").env("AR_aarch64_apple_darwin", "ar"))?;
    eprintln!("  the command passes `cargo check`");
    Ok(())
}
