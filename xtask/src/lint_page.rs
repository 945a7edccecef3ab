//! Lints the explorer's script. This is the only task that needs Node and npm.

use std::process::Command;

use anyhow::Result;

pub(crate) fn run() -> Result<()> {
    let folder = crate::root().join("cli/explorer");
    let npm =
        |arguments: &[&str]| crate::run(Command::new("npm").args(arguments).current_dir(&folder));
    if !folder.join("node_modules").exists() {
        npm(&["install", "--no-package-lock", "--no-audit", "--no-fund", "--ignore-scripts"])?;
    }
    npm(&["run", "--silent", "lint"])
}
