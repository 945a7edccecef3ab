//! `fourc score`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use fourc::Language;
use fourc_testkit::cases::Case;
use fourc_testkit::scoring::{self, Pass, Scorer};

use super::fuzz::progress_bar;
use super::run::parse_seconds;
use crate::input::language_parser;
use crate::terminal::{FAILED, Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc score --pass 'python3 dead_code.py'
  fourc score --pass ./fold --pass \"sh -c './fold | ./sweep'\" --format csv benchmarks
  fourc score --operations > operations.json

A pass reads IR as JSON on standard input, and writes IR on standard output. No shell runs it.
The status is 1 if it changed what a program does, failed, or wrote invalid IR.")]
pub(crate) struct Args {
    /// Programs, IR, case files or folders; with none, a built-in set of small programs
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The command to score; give it again to compare several
    #[arg(long = "pass", value_name = "COMMAND", required_unless_present = "operations")]
    passes: Vec<Pass>,
    /// Use only this language's programs
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(true))]
    lang: Option<Language>,
    /// Use only the programs whose name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// How to write the scores
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// How long a pass may take on one program, and how long that program may run
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "10")]
    timeout: Duration,
    /// How many programs are scored at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print, as JSON, which operations may fail or have effects
    #[arg(long, conflicts_with_all = ["passes", "paths"])]
    operations: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        if self.operations {
            terminal.print(&scoring::operations())?;
            return Ok(0);
        }
        let programs = self.programs()?;
        if programs.is_empty() {
            terminal.complain("no program was found");
            return Ok(FAILED);
        }
        crate::interrupt::reach_commands();
        let threads = self.jobs.map(NonZeroUsize::get);
        let scorer = Scorer { passes: self.passes, time_limit: self.timeout, threads };
        let bar = progress_bar(programs.len() as u64);
        let table = scorer.score(&programs, || bar.inc(1));
        bar.finish_and_clear();
        let table = table?;

        terminal.print(&match self.format {
            Format::Table => table.to_string(),
            Format::Csv => table.to_csv(),
            Format::Json => table.to_json(),
        })?;
        if self.format == Format::Csv && !table.is_clean() {
            let faults = table.faults();
            let json = serde_json::json!({ "severity": "error", "message": faults });
            terminal.remark(faults.trim_end(), json);
        }
        Ok(if table.is_clean() { 0 } else { FAILED })
    }

    fn programs(&self) -> Outcome<Vec<Case>> {
        let mut programs =
            if self.paths.is_empty() { scoring::built_in(self.lang) } else { Vec::new() };
        for path in &self.paths {
            let found = scoring::find(path, self.lang);
            programs.extend(found.map_err(|error| Failure::Usage(error.to_string()))?);
        }
        if let Some(text) = &self.filter {
            programs.retain(|program| program.name.contains(text));
        }
        Ok(programs)
    }
}
