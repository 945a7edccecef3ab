//! `fourc test`.

use std::path::PathBuf;
use std::time::Duration;

use fourc::{Engine, Language, OptLevel};
use fourc_testkit::cases::{self, Case, Grader};
use fourc_testkit::{Command, Setup};

use super::fuzz::progress_bar;
use super::run::{EngineName, parse_seconds};
use crate::input::{language_parser, parse_level};
use crate::output;
use crate::terminal::{FAILED, Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc test examples
  fourc test --lang chimera --against './mycc --run {}' --junit report.xml

A PATH is a TOML file of cases, a program with `// expect: TEXT` comments, or a folder of either.")]
pub(crate) struct Args {
    /// Case files, programs or folders; with none, the built-in suite of --lang
    #[arg(value_name = "PATH", required_unless_present = "lang")]
    paths: Vec<PathBuf>,
    /// Run only this language's cases
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(false))]
    lang: Option<Language>,
    /// Grade another compiler: this command must run the file that {} stands for
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["engine", "level"])]
    against: Option<Command>,
    /// Run only the cases whose name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// How long one case may take
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "10")]
    timeout: Duration,
    /// Also write the results to this file, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// What runs the cases [default: native]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    /// How hard to optimize: 0, 1 or 2 [default: 2]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = parse_level)]
    level: Option<OptLevel>,
    /// How many cases run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<std::num::NonZeroUsize>,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let cases = self.cases()?;
        let grader = self.grader();
        let bar = progress_bar(cases.len() as u64);
        let report = grader.grade(&cases, |_| bar.inc(1));
        bar.finish_and_clear();
        let report = report?;
        if cases.is_empty() {
            terminal.complain("no case was found");
        }
        terminal.print(&report.to_string())?;
        if let Some(path) = &self.junit {
            output::write_whole(path, &report.to_junit())?;
        }
        Ok(if report.all_passed() { 0 } else { FAILED })
    }

    fn grader(&self) -> Grader {
        let engine = match self.engine {
            Some(EngineName::Interpreter) => Engine::Interpreter,
            _ => Engine::default(),
        };
        let setup = Setup::new(engine, self.level.unwrap_or(OptLevel::O2));
        let mut grader = Grader::default().setup(setup).time_limit(self.timeout);
        if let Some(command) = &self.against {
            crate::interrupt::reach_commands();
            grader = grader.against(command.clone());
        }
        if let Some(jobs) = self.jobs {
            grader = grader.threads(jobs.get());
        }
        grader
    }

    fn cases(&self) -> Outcome<Vec<Case>> {
        let mut cases = match self.lang {
            Some(language) if self.paths.is_empty() => cases::suite(language),
            _ => Vec::new(),
        };
        for path in &self.paths {
            let found = cases::find(path, self.lang);
            cases.extend(found.map_err(|error| Failure::Usage(error.to_string()))?);
        }
        if let Some(text) = &self.filter {
            cases.retain(|case| case.name.contains(text));
        }
        Ok(cases)
    }
}
