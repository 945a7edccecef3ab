//! The project's development tasks, run as `cargo xtask TASK`.

mod bench;
mod browser_test;
mod lint;
mod lint_page;
mod mutants;
mod package;
mod platforms;
mod sanitize;
mod wheel;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time fourc beside gcc, node and LuaJIT, or beside Rhai, Roto and Lua
    Bench(bench::Args),
    /// Run every linter, with warnings denied
    Lint,
    /// Install the command and build a host, from the packages and from git
    Package,
    /// Build the Python wheel, and try it in a new virtual environment
    Wheel(wheel::Args),
    /// Run the conformance suite and generated programs on other platforms
    Platforms(platforms::Args),
    /// Drive the explorer's page in Chromium
    BrowserTest(browser_test::Args),
    /// Check the explorer's script with Prettier, ESLint and TypeScript
    LintPage,
    /// Plant bugs in a copy of the workspace, and check that the fuzzer finds them
    Mutants(mutants::Args),
    /// Run the embedding API's property test under AddressSanitizer
    Sanitize(sanitize::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(args) => args.run(),
        Task::Lint => lint::run(),
        Task::Package => package::run(),
        Task::Wheel(args) => args.run(),
        Task::Platforms(args) => args.run(),
        Task::BrowserTest(args) => args.run(),
        Task::LintPage => lint_page::run(),
        Task::Mutants(args) => args.run(),
        Task::Sanitize(args) => args.run(),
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

/// Runs a command, which must succeed, and gives what it printed.
fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(output.status.success(), "{printed}{command:?} failed with {}", output.status);
    Ok(printed)
}

fn is_root() -> Result<bool> {
    Ok(cfg!(unix) && output_of(Command::new("id").arg("-u"))?.trim() == "0")
}

/// Builds the workspace's programs, and gives the folder that holds them.
fn build_programs() -> Result<PathBuf> {
    // With examples, dependencies get the features of `cargo test`, whose work is then reused.
    // This program is left out because it is running.
    let selection = ["--workspace", "--bin", "fourc", "--bin", "fourc-probe", "--examples"];
    run(cargo().args(["build", "--quiet"]).args(selection))?;
    let itself = std::env::current_exe()?;
    Ok(itself.parent().context("a program lies in a folder")?.to_owned())
}
