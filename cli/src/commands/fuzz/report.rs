//! Keeps a run's findings and summary on disk as it goes, and prints them at its end.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use fourc_testkit::Command;
use fourc_testkit::fuzz::{Finding, Summary};

use super::quoted;
use crate::commands::reduce::reduce_command;
use crate::output::write_whole;
use crate::terminal::{Failure, Outcome, Terminal};

/// Between findings, the summary is written no more often than this.
const PAUSE: Duration = Duration::from_secs(2);

pub(super) struct Reporter {
    pub(super) terminal: Terminal,
    pub(super) out: PathBuf,
    pub(super) summary_file: Option<PathBuf>,
    pub(super) against: Option<Command>,
    pub(super) check_proofs: bool,
    pub(super) state: State,
}

#[derive(Default)]
pub(super) struct State {
    /// What there is to report if the run is stopped now.
    latest: Option<Summary>,
    last_written: Option<Instant>,
    /// The files of the findings, so that those of one that a smaller one replaces can go.
    saved: BTreeSet<PathBuf>,
}

impl Reporter {
    /// Takes note of a step of the run.
    pub(super) fn note(&mut self, summary: &Summary, has_found: bool) -> Outcome<()> {
        self.state.latest = Some(summary.clone());
        if has_found || self.state.last_written.is_none_or(|last| last.elapsed() >= PAUSE) {
            self.write(summary)?;
        }
        Ok(())
    }

    /// Gives the paths of each finding's program and case file.
    fn write(&mut self, summary: &Summary) -> Outcome<Vec<[PathBuf; 2]>> {
        self.state.last_written = Some(Instant::now());
        let mut paths = Vec::new();
        for finding in summary.findings() {
            paths.push(finding.save(&self.out).map_err(|error| {
                Failure::Usage(format!("cannot write to {}: {error}", self.out.display()))
            })?);
        }
        let mut saved = BTreeSet::from_iter(paths.iter().flatten().cloned());
        for (finding, [source, _]) in summary.findings().iter().zip(&paths) {
            saved.insert(source.with_extension("in"));
            saved.extend(finding.program().job().files.keys().map(|name| self.out.join(name)));
        }
        for replaced in self.state.saved.difference(&saved) {
            _ = std::fs::remove_file(replaced);
        }
        self.state.saved = saved;
        if let Some(file) = &self.summary_file {
            write_whole(file, &summary.to_json())?;
        }
        Ok(paths)
    }

    pub(super) fn report(&mut self, summary: &Summary) -> Outcome<()> {
        self.state.latest = None;
        for (finding, paths) in summary.findings().iter().zip(self.write(summary)?) {
            self.terminal.print(&finding.to_string())?;
            self.terminal.print(&self.what_next(finding, paths))?;
        }
        self.terminal.print(&summary.to_string())
    }

    /// Reports what a run that is interrupted has found.
    pub(super) fn report_so_far(&mut self) -> Outcome<()> {
        let Some(summary) = self.state.latest.take() else { return Ok(()) };
        self.report(&summary)?;
        self.terminal.print(match self.summary_file {
            Some(_) => "stopped; to go on, give the same command with --resume\n",
            None => "stopped; a run with --summary FILE can be resumed\n",
        })
    }

    /// Says where a finding's files are, and how to find it again.
    fn what_next(&self, finding: &Finding, [source, case]: [PathBuf; 2]) -> String {
        let program = finding.program();
        let against =
            self.against.as_ref().map(|it| format!(" --against {}", quoted(&it.to_string())));
        let mut text = format!("  saved as {} and {}\n", source.display(), case.display());
        if !finding.is_reduced() {
            text += "  not fully reduced, for lack of time (see --reduce-for)";
            if let Some(against) = &against {
                let input = Some(source.with_extension("in")).filter(|input| input.is_file());
                let reduce = reduce_command(&source, program.language(), input.as_deref());
                text += &format!("; go on with: {reduce}{against}");
            }
            text += "\n";
        }
        let (language, seed) = (program.language(), program.seed());
        text += &format!("  repeat with: fourc fuzz --lang {language} --seed {seed} --count 1");
        text += finding.flags();
        if self.check_proofs {
            text += " --check-proofs";
        }
        text + &against.unwrap_or_default() + "\n\n"
    }
}
