//! The wall time and peak memory of whole processes.

use std::ffi::OsStr;
use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) seconds: f64,
    pub(super) megabytes: f64,
}

pub(super) struct Bench {
    fourc: PathBuf,
    runs: usize,
    missing: Vec<&'static str>,
    pub(super) scratch: tempfile::TempDir,
}

/// A command, and what it must print. A contender whose tool is missing is `None`.
pub(super) type Contender<'a> = Option<(Command, &'a str)>;

impl Bench {
    pub(super) fn new(fourc: PathBuf, runs: usize) -> Result<Bench> {
        let is_missing = |tool: &&str| Command::new(tool).arg("-v").output().is_err();
        let missing: Vec<_> = ["gcc", "node", "luajit"].into_iter().filter(is_missing).collect();
        for tool in &missing {
            println!("note: {tool} is not installed, so it is skipped");
        }
        Ok(Bench { fourc, runs: runs.max(1), missing, scratch: tempfile::tempdir()? })
    }

    /// A command of fourc's or of a peer's, if that is installed.
    pub(super) fn command(&self, tool: &str, args: &[&dyn AsRef<OsStr>]) -> Option<Command> {
        if self.missing.contains(&tool) {
            return None;
        }
        let mut command =
            Command::new(if tool == "fourc" { self.fourc.as_os_str() } else { tool.as_ref() });
        command.args(args).current_dir(self.scratch.path());
        Some(command)
    }

    /// Each contender's fastest run. They take turns, so that noise hits all alike.
    pub(super) fn race<const N: usize>(
        &self,
        mut contenders: [Contender<'_>; N],
    ) -> Result<[Option<Cost>; N]> {
        let mut best: [Option<Cost>; N] = [None; N];
        for _ in 0..self.runs {
            for (best, contender) in best.iter_mut().zip(&mut contenders) {
                let Some((command, expected)) = contender else { continue };
                let cost = once(command, expected)?;
                if best.is_none_or(|best| cost.seconds < best.seconds) {
                    *best = Some(cost);
                }
            }
        }
        Ok(best)
    }
}

fn once(command: &mut Command, expected: &str) -> Result<Cost> {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let mut printed = String::new();
    child.stdout.take().context("the pipe is gone")?.read_to_string(&mut printed)?;
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(
        usage.status.success() && printed == expected,
        "{command:?} printed {printed:?}, not {expected:?}"
    );
    Ok(Cost { seconds, megabytes: usage.rusage.maxrss as f64 / f64::from(1 << 20) })
}

/// How many times as long `ours` took as `theirs`.
pub(super) fn ratio(ours: Option<Cost>, theirs: Option<Cost>) -> Option<f64> {
    Some(ours?.seconds / theirs?.seconds)
}

pub(super) fn cell(number: Option<f64>, decimals: usize) -> String {
    number.map_or("–".to_owned(), |number| format!("{number:.decimals$}"))
}

pub(super) fn seconds(cost: Option<Cost>) -> String {
    cell(cost.map(|cost| cost.seconds), 3)
}

pub(super) fn megabytes(cost: Option<Cost>) -> String {
    cell(cost.map(|cost| cost.megabytes), 0)
}
