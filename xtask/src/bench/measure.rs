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
        Ok(Bench { fourc, runs, missing, scratch: tempfile::tempdir()? })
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

    /// Writes a file where commands run.
    pub(super) fn write(&self, name: &str, text: &str) -> Result<()> {
        Ok(std::fs::write(self.scratch.path().join(name), text)?)
    }

    /// Each contender's median cost. They take turns, so that noise hits all alike.
    pub(super) fn race<const N: usize>(
        &self,
        mut contenders: [Contender<'_>; N],
    ) -> Result<[Option<Cost>; N]> {
        let mut costs = [const { Vec::new() }; N];
        for _ in 0..self.runs {
            for (costs, contender) in costs.iter_mut().zip(&mut contenders) {
                if let Some((command, expected)) = contender {
                    costs.push(once(command, expected)?);
                }
            }
        }
        Ok(costs.map(|costs| {
            let seconds = median(costs.iter().map(|cost| cost.seconds))?;
            let megabytes = median(costs.iter().map(|cost| cost.megabytes))?;
            Some(Cost { seconds, megabytes })
        }))
    }
}

pub(super) fn printing(command: Option<Command>, expected: &str) -> Contender<'_> {
    Some((command?, expected))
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

fn median(numbers: impl Iterator<Item = f64>) -> Option<f64> {
    let mut numbers: Vec<f64> = numbers.collect();
    numbers.sort_by(f64::total_cmp);
    let upper = numbers.get(numbers.len() / 2)?;
    let lower = numbers[(numbers.len() - 1) / 2];
    Some((lower + upper) / 2.0)
}

/// There is none if a number is missing, or if there are no numbers.
pub(super) fn geometric_mean(numbers: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let logs: Vec<f64> = numbers.map(|number| number.map(f64::ln)).collect::<Option<_>>()?;
    if logs.is_empty() {
        return None;
    }
    Some((logs.iter().sum::<f64>() / logs.len() as f64).exp())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_ignores_an_outlier() {
        assert_eq!(median([3.0, 90.0, 1.0, 2.0, 4.0].into_iter()), Some(3.0));
        assert_eq!(median([4.0, 1.0].into_iter()), Some(2.5));
        assert_eq!(median([].into_iter()), None);
    }

    #[test]
    fn a_mean_needs_every_number() {
        assert_eq!(cell(geometric_mean([Some(0.5), Some(8.0)].into_iter()), 2), "2.00");
        assert_eq!(geometric_mean([Some(0.5), None].into_iter()), None);
        assert_eq!(geometric_mean([].into_iter()), None);
    }
}
