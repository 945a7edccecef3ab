//! WebAssembly in node, where programs run on the interpreter and a word has 32 bits.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::install::{self, Need};
use super::{Host, toolchain};
use crate::{cargo, root, run as succeed};

pub(super) const TARGET: &str = "wasm32-unknown-unknown";

pub(super) fn test(host: &mut Host) -> Result<()> {
    install::whatever_is_missing(&[Need { file: "node", packages: &["nodejs"] }])?;
    let bindgen = install_bindgen()?;
    succeed(toolchain::cargo_for(TARGET, "build")?.args(["--package", "fourc-probe"]))?;

    let folder = super::folder().join("node");
    let mut bind = Command::new(bindgen);
    bind.args(["--target", "nodejs", "--no-typescript", "--out-dir"]).arg(&folder);
    succeed(bind.arg(toolchain::built(TARGET, "fourc-probe.wasm")))?;
    // The script runs `main` as soon as it is loaded.
    host.compare_with(Command::new("node").arg(folder.join("fourc-probe.js")))
}

/// The tool that writes a module's JavaScript must be of the very version of the library in it.
fn install_bindgen() -> Result<PathBuf> {
    let version = locked_version("wasm-bindgen")?;
    let folder = root().join(format!("target/wasm-bindgen-{version}"));
    let program = folder.join("bin/wasm-bindgen");
    if !program.exists() {
        let mut install = cargo();
        install.args(["install", "wasm-bindgen-cli", "--version", &version]);
        // It runs once, for seconds: optimizing it would take minutes.
        install.args(["--debug", "--bin", "wasm-bindgen", "--root"]).arg(&folder);
        succeed(install.env("CARGO_PROFILE_DEV_DEBUG", "false"))?;
    }
    Ok(program)
}

fn locked_version(name: &str) -> Result<String> {
    #[derive(Deserialize)]
    struct LockFile {
        package: Vec<Package>,
    }
    #[derive(Deserialize)]
    struct Package {
        name: String,
        version: String,
    }
    let lock: LockFile = toml::from_str(&fs::read_to_string(root().join("Cargo.lock"))?)?;
    let package = lock.package.into_iter().find(|package| package.name == name);
    Ok(package.with_context(|| format!("Cargo.lock lacks {name}"))?.version)
}
