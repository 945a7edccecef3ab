//! `fourc fuzz`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fourc_testkit::fuzz::{Finding, Fuzzer, Progress, write_checked_outcomes, write_outcomes};
use fourc_testkit::{Command, CommandError};
use indicatif::{ProgressBar, ProgressStyle};

use super::generate::Programs;
use super::run::parse_seconds;
use crate::terminal::{FAILED, Failure, Outcome, Stdout, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc fuzz --lang carlos --count 500
  fourc fuzz --lang chimera --without arrays --against './mycc --run {}' --out findings

Program N of a run is the one that `fourc gen --seed N` prints.")]
pub(crate) struct Args {
    #[command(flatten)]
    programs: Programs,
    /// The first program's seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs to run
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// Test another compiler: this command must run the file that {} stands for
    #[arg(long, value_name = "COMMAND")]
    against: Option<Command>,
    /// Test, as each program runs, all that fourc proved in order to leave out a check
    #[arg(long, conflicts_with = "against")]
    check_proofs: bool,
    /// The folder for each finding's reduced program and case file
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    /// How long one program may take before it counts as hanging
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "10")]
    timeout: Duration,
    /// How long each finding is reduced for
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "30")]
    reduce_for: Duration,
    /// Stop after so many failing programs
    #[arg(long, value_name = "N", default_value = "4")]
    max_findings: std::num::NonZeroUsize,
    /// How many programs run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<std::num::NonZeroUsize>,
    /// Run this one file in every way; the fuzzer starts itself like this to survive crashes
    #[arg(long, hide = true)]
    worker: Option<PathBuf>,
}

impl From<CommandError> for Failure {
    fn from(error: CommandError) -> Failure {
        Failure::Usage(error.to_string())
    }
}

/// A bar on standard error, which draws nothing unless that is a terminal.
pub(super) fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {msg}");
    ProgressBar::new(length).with_style(style.expect("the template is well formed"))
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        if let Some(file) = &self.worker {
            return match self.work_on(file) {
                Ok(()) => Ok(0),
                Err(error) => Err(Failure::Usage(error.to_string())),
            };
        }
        if self.out.exists() && !self.out.is_dir() {
            return Err(Failure::Usage(format!("{} is not a folder", self.out.display())));
        }
        let bar = progress_bar(self.count);
        let start = Instant::now();
        let seeds = self.seed..=self.seed.saturating_add(self.count - 1);
        let summary = self.fuzzer()?.run(seeds, |progress| match progress {
            Progress::Reducing(seed) => bar.set_message(format!("reducing seed {seed}")),
            _ => bar.inc(1),
        });
        bar.finish_and_clear();
        let summary = summary?;

        for finding in summary.findings() {
            terminal.print(&finding.to_string())?;
            terminal.print(&self.save(finding)?)?;
        }
        terminal.print(&summary.to_string())?;
        let seconds = start.elapsed().as_secs_f64();
        terminal.print(&format!(
            "{seconds:.1} s, {:.0} programs a second\n",
            summary.programs() as f64 / seconds
        ))?;
        Ok(if summary.findings().is_empty() { 0 } else { FAILED })
    }

    /// What a worker does with the one program that it is given.
    fn work_on(&self, file: &Path) -> std::io::Result<()> {
        let source = std::fs::read_to_string(file)?;
        if self.check_proofs {
            write_checked_outcomes(self.programs.lang, &source, Stdout)
        } else {
            write_outcomes(self.programs.lang, &source, Stdout)
        }
    }

    fn fuzzer(&self) -> Outcome<Fuzzer> {
        let mut fuzzer = Fuzzer::new(self.programs.generator()?)
            .check_proofs(self.check_proofs)
            .time_limit(self.timeout)
            .reduction_time(self.reduce_for)
            .most_findings(self.max_findings.get());
        if let Some(jobs) = self.jobs {
            fuzzer = fuzzer.threads(jobs.get());
        }
        crate::interrupt::reach_commands();
        if let Some(command) = &self.against {
            return Ok(fuzzer.against(command.clone()));
        }
        match self.worker_command()? {
            Some(worker) => Ok(fuzzer.isolated(worker)),
            None => Ok(fuzzer),
        }
    }

    /// The command that starts this same binary as a worker, if its path can be put into one.
    fn worker_command(&self) -> Outcome<Option<Command>> {
        let itself = std::env::current_exe().ok();
        let path = itself.as_deref().and_then(Path::to_str);
        let Some(path) = path.filter(|path| !path.contains("{}")) else { return Ok(None) };
        let mut words = vec![path, "fuzz", "--lang", self.programs.lang.name(), "--worker", "{}"];
        if self.check_proofs {
            words.push("--check-proofs");
        }
        Ok(Some(Command::new(words)?))
    }

    /// Writes a finding's files, and says where they are and how to find it again.
    fn save(&self, finding: &Finding) -> Outcome<String> {
        let unwritable =
            |error| Failure::Usage(format!("cannot write to {}: {error}", self.out.display()));
        let [source, case] = finding.save(&self.out).map_err(unwritable)?;
        let mut again = format!(
            "fourc fuzz {} --seed {} --count 1",
            self.programs.spelling(),
            finding.program().seed()
        );
        if self.check_proofs {
            again += " --check-proofs";
        }
        if let Some(command) = &self.against {
            again += &format!(" --against '{}'", command.to_string().replace('\'', r"'\''"));
        }
        Ok(format!(
            "  saved as {} and {}\n  repeat with: {again}\n\n",
            source.display(),
            case.display()
        ))
    }
}
