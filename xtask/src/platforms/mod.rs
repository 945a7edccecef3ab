//! Tests fourc on other platforms, from an x86-64 Linux machine.
//!
//! The checks themselves are in `xtask/probe`. This module builds that program for each platform,
//! and runs it there beside a record of what the host made of the same generated programs.

mod arm;
mod install;
mod macos;
mod toolchain;
mod wasm;
mod windows;

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::{output_of, root};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The platforms to test [default: all]
    #[arg(value_enum)]
    platforms: Vec<Platform>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Platform {
    /// Linux on Arm under qemu, signing return addresses as macOS does
    Arm,
    /// Windows under wine, built from a clone of HEAD with CRLF line ends
    Windows,
    /// wasm32-unknown-unknown in node
    Wasm,
    /// macOS on Arm, which is only type-checked
    Macos,
}

impl Args {
    pub(crate) fn run(mut self) -> Result<()> {
        if self.platforms.is_empty() {
            self.platforms = <Platform as clap::ValueEnum>::value_variants().to_vec();
        }
        fs::create_dir_all(folder())?;
        let mut host = Host::default();
        let mut failed = Vec::new();
        for platform in self.platforms {
            eprintln!("{platform:?}:");
            let result = match platform {
                Platform::Arm => arm::test(&mut host),
                Platform::Windows => windows::test(&mut host),
                Platform::Wasm => wasm::test(&mut host),
                Platform::Macos => macos::check(),
            };
            // A build takes minutes, so one failure does not cost the news of the others.
            if let Err(error) = result {
                eprintln!("  {error:#}");
                failed.push(platform);
            }
        }
        ensure!(failed.is_empty(), "these failed: {failed:?}");
        eprintln!("Every platform passed.");
        Ok(())
    }
}

/// Where the builds for other platforms go.
fn folder() -> PathBuf {
    root().join("target/platforms")
}

/// This machine, which the others are compared with.
#[derive(Default)]
struct Host {
    /// The folder of its programs, once they are built.
    programs: Option<PathBuf>,
    has_recorded: bool,
}

impl Host {
    /// Runs every check of a probe that was built for another platform.
    fn compare_with(&mut self, probe: &mut Command) -> Result<()> {
        let record = folder().join("record.json");
        if !self.has_recorded {
            fs::write(&record, self.run("fourc-probe", &["record"])?)?;
            self.has_recorded = true;
        }
        run_probe(probe.stdin(File::open(record)?))
    }

    /// What a program of the workspace prints here.
    fn run(&mut self, program: &str, arguments: &[&str]) -> Result<String> {
        let programs = match &self.programs {
            Some(folder) => folder,
            None => self.programs.insert(crate::build_programs()?),
        };
        output_of(Command::new(programs.join(program)).args(arguments))
    }
}

fn run_probe(probe: &mut Command) -> Result<()> {
    let output = probe.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {probe:?}"))?;
    let trials = String::from_utf8_lossy(&output.stdout);
    // A program that cannot start under an emulator may end as if all were well.
    let last = trials.lines().last().context("the probe ran no trial")?;
    ensure!(
        output.status.success(),
        "the probe ended with {}; its last trial: {last}",
        output.status
    );
    Ok(())
}
