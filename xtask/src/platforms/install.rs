//! Installs the programs that other platforms need, from Debian.

use std::process::Command;

use anyhow::{Context, Result};

use crate::{is_root, run as succeed};

/// A program or file, and the Debian packages that bring it.
pub(super) struct Need {
    /// A name to look for on the `PATH`, or a whole path.
    pub(super) file: &'static str,
    pub(super) packages: &'static [&'static str],
}

pub(super) fn exists(file: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    // Joining a whole path to a folder gives that path.
    std::env::split_paths(&path).any(|folder| folder.join(file).is_file())
}

pub(super) fn whatever_is_missing(needs: &[Need]) -> Result<()> {
    let mut packages: Vec<&str> = Vec::new();
    for need in needs {
        if !exists(need.file) {
            packages.extend(need.packages);
        }
    }
    if packages.is_empty() {
        return Ok(());
    }
    let install = || {
        succeed(apt_get()?.arg("update"))?;
        succeed(apt_get()?.args(["install", "--yes", "--no-install-recommends"]).args(&packages))
    };
    install().with_context(|| format!("cannot install {}", packages.join(", ")))
}

fn apt_get() -> Result<Command> {
    let mut command = Command::new(if is_root()? { "env" } else { "sudo" });
    command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get"]);
    Ok(command)
}
