//! Linux on Arm, under qemu. Its code signs return addresses, and so stands in for Apple's laptops.

use std::process::Command;

use anyhow::{Result, ensure};

use super::install::{self, Need};
use super::{Host, toolchain};
use crate::{output_of, root, run as succeed};

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";

const NEEDS: &[Need] = &[
    Need { file: "qemu-aarch64", packages: &["qemu-user"] },
    Need { file: LINKER, packages: &["gcc-aarch64-linux-gnu"] },
    Need { file: "/usr/aarch64-linux-gnu/lib/libc.a", packages: &["libc6-dev-arm64-cross"] },
];

pub(super) fn test(host: &mut Host) -> Result<()> {
    install::whatever_is_missing(NEEDS)?;
    let mut build = toolchain::cargo_for(TARGET, "build")?;
    build.args(["--package", "fourc-cli", "--package", "fourc-probe"]);
    build.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", LINKER);
    succeed(build.env("RUSTFLAGS", "--cfg fourc_apple_signing"))?;

    host.compare_with(&mut emulated("fourc-probe"))?;
    assembly_shows_signing()
}

fn emulated(program: &str) -> Command {
    let mut qemu = Command::new("qemu-aarch64");
    // With `pauth-impdef` qemu signs by a quick hash, instead of Arm's slow cipher.
    qemu.args(["-cpu", "max,pauth-impdef=on", "-L", "/usr/aarch64-linux-gnu"]);
    qemu.arg(toolchain::built(TARGET, program)).current_dir(root());
    qemu
}

/// Proves both that Arm is disassembled and that the stand-in is at work.
fn assembly_shows_signing() -> Result<()> {
    let assembly = output_of(emulated("fourc").args(["emit", "asm", "examples/carlos/pi.carlos"]))?;
    ensure!(
        assembly.contains("pacib"),
        "`emit asm` shows no instruction that signs with the B key"
    );
    eprintln!("  the assembly signs return addresses");
    Ok(())
}
