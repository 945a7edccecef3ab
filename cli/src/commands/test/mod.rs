//! `fourc test`.

mod assignment;

use std::path::PathBuf;
use std::time::Duration;

use fourc::diagnostic::printable;
use fourc::{Engine, OptLevel};
use fourc_testkit::cases::{Case, Grader, Milestone, Report};
use fourc_testkit::{Command, Setup};

use self::assignment::{Assignment, group_of};
use super::fuzz::progress_bar;
use super::run::{EngineName, parse_seconds};
use crate::input::parse_level;
use crate::output;
use crate::terminal::{FAILED, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc test examples
  fourc test --lang chimera --against './mycc --run {}' --junit report.xml
  fourc test --lang chimera --against './parser {}' --stage syntax --total 100 --results results.json
  fourc test --lang carlos --against './mycc {}' --without closures,optionals --weight valid=2

A PATH is a TOML file of cases, a program with `// expect: TEXT` comments, or a folder of either.")]
pub(crate) struct Args {
    #[command(flatten)]
    assignment: Assignment,
    /// Grade another compiler: this command is given the file that {} stands for
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["engine", "level"])]
    against: Option<Command>,
    /// How far the compiler goes
    #[arg(long, value_enum, default_value = "run")]
    stage: StageName,
    /// Also count the cases that rest on fourc's ruling on a matter that the definition leaves open
    #[arg(long)]
    rulings: bool,
    /// Take an exception that nothing catches for a refusal, not for a crash
    #[arg(long, requires = "against")]
    allow_traces: bool,
    /// Report on hidden cases as on the others
    #[arg(long)]
    show_hidden: bool,
    /// List the cases with their points and features, and run nothing
    #[arg(long, conflicts_with_all = ["junit", "results"])]
    list: bool,
    /// Also write the results to this file, as Gradescope's results.json
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// How long the compiler may take on one program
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum StageName {
    /// It prints the text of each token on a line
    Tokens,
    /// It exits with status 0 unless there is a syntax error
    Syntax,
    /// It exits with status 0 unless there is a syntax or a semantic error
    Semantic,
    /// It runs the program
    Run,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let grader = self.grader();
        let cases = self.assignment.cases(&grader)?;
        if cases.is_empty() {
            terminal.complain("no case was found");
        }
        if self.list {
            terminal.print(&self.listing(&cases))?;
            return Ok(if cases.is_empty() { FAILED } else { 0 });
        }
        let bar = progress_bar(cases.len() as u64);
        let report = grader.grade(&cases, |_| bar.inc(1));
        bar.finish_and_clear();
        let report = report?.show_hidden(self.show_hidden);
        // The files come first, since a closed pipe ends the command.
        let written = self.write_files(&report);
        terminal.print(&report.to_string())?;
        written?;
        Ok(if report.all_passed() { 0 } else { FAILED })
    }

    fn write_files(&self, report: &Report<'_>) -> Outcome<()> {
        if let Some(path) = &self.junit {
            output::write_whole(path, &report.to_junit())?;
        }
        if let Some(path) = &self.results {
            output::write_whole(path, &report.to_gradescope())?;
        }
        Ok(())
    }

    fn milestone(&self) -> Milestone {
        match self.stage {
            StageName::Tokens => Milestone::Tokens,
            StageName::Syntax => Milestone::Syntax,
            StageName::Semantic => Milestone::Semantic,
            StageName::Run => Milestone::Run,
        }
    }

    fn grader(&self) -> Grader {
        let engine = match self.engine {
            Some(EngineName::Interpreter) => Engine::Interpreter,
            _ => Engine::default(),
        };
        let setup = Setup::new(engine, self.level.unwrap_or(OptLevel::O2));
        let mut grader = Grader::default()
            .setup(setup)
            .time_limit(self.timeout)
            .milestone(self.milestone())
            .count_rulings(self.rulings)
            .allow_traces(self.allow_traces);
        if let Some(command) = &self.against {
            crate::interrupt::reach_commands();
            grader = grader.against(command.clone());
        }
        if let Some(jobs) = self.jobs {
            grader = grader.threads(jobs.get());
        }
        grader
    }

    /// A line for each case, with tabs between its name, points, group, features and ruling.
    fn listing(&self, cases: &[Case]) -> String {
        let mut text = String::new();
        for case in cases.iter().filter(|case| self.show_hidden || !case.is_hidden()) {
            let ruling = case.ruling_at(self.milestone());
            let points = if ruling.is_some() && !self.rulings { 0.0 } else { case.points() };
            let fields = [
                case.name.clone(),
                ((points * 1000.0).round() / 1000.0).to_string(),
                group_of(case).to_owned(),
                Vec::from_iter(case.features()).join(","),
                ruling.unwrap_or_default().to_owned(),
            ];
            text += fields.map(|field| printable(&field).to_string()).join("\t").trim_end();
            text.push('\n');
        }
        text
    }
}
