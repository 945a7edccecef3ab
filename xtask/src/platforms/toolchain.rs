//! Finds a Rust that can build for a target: the machine's own, or else conda-forge's.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::install;
use crate::{output_of, root, run as succeed};

const CONDA_RUST_VERSION: &str = "1.96";

/// The targets whose standard library conda-forge has ready. For others it is built from source.
const READY_MADE: [&str; 2] = [super::wasm::TARGET, super::macos::TARGET];

/// A `cargo TASK` for the target. All targets share a folder, so build scripts are compiled once.
pub(super) fn cargo_for(target: &str, task: &str) -> Result<Command> {
    let mut command;
    if has_library(Path::new("rustc"), target)? {
        command = crate::cargo();
        command.arg(task);
    } else {
        command = conda_cargo(target)?;
        // `-Zbuild-std` needs this. Build scripts watch it, so it is the same for every target.
        command.arg(task).env("RUSTC_BOOTSTRAP", "1");
        if !READY_MADE.contains(&target) {
            command.arg("-Zbuild-std");
        }
    }
    // A debug build keeps the assertions and overflow checks. Nobody steps through it.
    command.args(["--locked", "--config", "profile.dev.debug=false", "--target", target]);
    command.arg("--target-dir").arg(super::folder());
    Ok(command)
}

/// Where `cargo build` leaves a file.
pub(super) fn built(target: &str, file: &str) -> PathBuf {
    super::folder().join(target).join("debug").join(file)
}

fn has_library(rustc: &Path, target: &str) -> Result<bool> {
    let mut ask = Command::new(rustc);
    let folder = output_of(ask.args(["--print", "target-libdir", "--target", target]))?;
    Ok(Path::new(folder.trim_end()).is_dir())
}

fn conda_cargo(target: &str) -> Result<Command> {
    let prefix = root().join("target/cross");
    let bin = prefix.join("bin");
    if !bin.join("cargo").exists() {
        install_conda_rust(&prefix, target)?;
    }
    let mut path = vec![bin.clone()];
    path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    let mut command = Command::new(bin.join("cargo"));
    command.current_dir(root()).env("PATH", env::join_paths(path)?).env("RUSTC", bin.join("rustc"));
    Ok(command)
}

fn install_conda_rust(prefix: &Path, target: &str) -> Result<()> {
    ensure!(
        install::exists("micromamba"),
        "this Rust cannot build for {target}: run `rustup target add {target}`, or install micromamba"
    );
    let mut create = Command::new("micromamba");
    create.args(["create", "--yes", "--quiet", "--channel", "conda-forge", "--prefix"]).arg(prefix);
    for package in ["rust", "rust-src"] {
        create.arg(format!("{package}={CONDA_RUST_VERSION}"));
    }
    for target in READY_MADE {
        create.arg(format!("rust-std-{target}={CONDA_RUST_VERSION}"));
    }
    succeed(&mut create)
}
