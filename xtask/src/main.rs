//! The project's development tasks, run as `cargo xtask TASK`.

mod bench;
mod browser_test;
mod lint;
mod lint_page;
mod mutants;
mod package;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time fourc beside gcc, node and LuaJIT, or beside Rhai and Lua
    Bench(bench::Args),
    /// Run every linter, with warnings denied
    Lint,
    /// Install the command and build a host, from the packages and from git
    Package,
    /// Drive the explorer's page in Chromium
    BrowserTest(browser_test::Args),
    /// Check the explorer's script with Prettier, ESLint and TypeScript
    LintPage,
    /// Plant bugs in a copy of the workspace, and check that the fuzzer finds them
    Mutants(mutants::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(args) => args.run(),
        Task::Lint => lint::run(),
        Task::Package => package::run(),
        Task::BrowserTest(args) => args.run(),
        Task::LintPage => lint_page::run(),
        Task::Mutants(args) => args.run(),
    }
}

/// The top of the repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the repository")
}

fn cargo() -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(root());
    command
}

/// Runs a command, which must succeed.
fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed with {status}");
    Ok(())
}
