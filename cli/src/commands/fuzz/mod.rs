//! `fourc fuzz`.

mod files;
mod report;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use fourc::Language;
use fourc_testkit::fuzz::{Fuzzer, Progress, Summary, write_each_outcome};
use fourc_testkit::{Command, CommandError, Job};
use indicatif::{ProgressBar, ProgressStyle};

pub(super) use self::files::read_job;
use self::files::{read_known, read_summary};
use self::report::Reporter;
use super::generate::Programs;
use super::run::parse_seconds;
use crate::input::language_parser;
use crate::progress::Meter;
use crate::terminal::{FAILED, Failure, Outcome, Stdout, Terminal};

/// How many programs a run has, unless it is given a count or a time.
const DEFAULT_COUNT: u64 = 1000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc fuzz --lang carlos --count 500
  fourc fuzz --lang chimera --without arrays --against './mycc --run {}' --out findings
  fourc fuzz --lang chimera --invalid --against './mycc --check {}'
  fourc fuzz --lang carlos --against './mycc {}' --for 600 --known known --summary a.json --resume
  fourc fuzz --merge a.json b.json --summary all.json

Against another compiler, programs start small and print only what the definition fixes.
After a finding, they go without the construct that it is blamed on.")]
pub(crate) struct Args {
    /// The language of the programs
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(false))]
    #[arg(required_unless_present = "merge")]
    lang: Option<Language>,
    #[command(flatten)]
    programs: Programs,
    /// The first program's seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs to run [default: 1000, or no limit with --for]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Stop after so long
    #[arg(long = "for", value_name = "SECONDS", value_parser = parse_seconds)]
    total_time: Option<Duration>,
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
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "120")]
    reduce_for: Duration,
    /// Stop after so many distinct findings
    #[arg(long, value_name = "N", default_value = "10")]
    max_findings: std::num::NonZeroUsize,
    /// A finding's program, or a folder of them, that is not to be reported again
    #[arg(long, value_name = "PATH")]
    known: Vec<PathBuf>,
    /// Keep the run's figures and findings in this file, as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// Go on from where the run in the --summary file stopped
    #[arg(long, requires = "summary")]
    resume: bool,
    /// Run nothing, but report these summaries as one
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["resume", "known"])]
    merge: Vec<PathBuf>,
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

/// A word as a shell must be given it.
pub(super) fn quoted(word: &str) -> String {
    if word.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        if self.out.exists() && !self.out.is_dir() && self.worker.is_none() {
            return Err(Failure::Usage(format!("{} is not a folder", self.out.display())));
        }
        let summary = match (self.lang, &self.worker) {
            (Some(language), Some(file)) => return self.work_on(file, language),
            (Some(language), None) if self.merge.is_empty() => self.fuzz(language, terminal)?,
            _ => self.merge(terminal)?,
        };
        Ok(if summary.findings().is_empty() { 0 } else { FAILED })
    }

    fn fuzz(&self, language: Language, terminal: &Terminal) -> Outcome<Summary> {
        let fuzzer = self.fuzzer(language)?;
        let earlier = match &self.summary {
            Some(file) if self.resume && file.exists() => Some(read_summary(file, Some(language))?),
            _ => None,
        };
        let programs_before = earlier.as_ref().map_or(0, Summary::programs);
        let count =
            self.count.or(if self.total_time.is_some() { None } else { Some(DEFAULT_COUNT) });
        let seeds = self.seed..=count.map_or(u64::MAX, |count| self.seed.saturating_add(count - 1));

        let reporter = Arc::new(Mutex::new(self.reporter(terminal)));
        let lock = || reporter.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(earlier) = &earlier {
            lock().note(earlier, true)?;
        }
        let meter = Arc::new(Meter::new(count, terminal));
        report_on_interrupt(reporter.clone(), meter.clone());
        let start = Instant::now();
        let summary = fuzzer.resume(earlier, seeds, |progress, summary| {
            let found = summary.findings().len();
            let is_reducing = matches!(progress, Progress::Reducing(_) | Progress::Tried);
            let doing = if is_reducing { ", reducing another" } else { "" };
            meter.show(summary.programs(), &format!("programs; findings: {found}{doing}"));
            if let Err(failure) = lock().note(summary, progress == Progress::Found) {
                // A long run must not go on with nowhere to keep its results.
                meter.finish();
                Command::end_all_and_exit(terminal.fail(failure).into());
            }
        });
        meter.finish();
        let summary = summary?;

        lock().report(&summary)?;
        if summary.findings().len() >= self.max_findings.get() {
            terminal.print("stopped at the most findings that --max-findings allows\n")?;
        }
        let seconds = start.elapsed().as_secs_f64();
        let rate = (summary.programs() - programs_before) as f64 / seconds;
        terminal.print(&format!("{seconds:.1} s, {rate:.0} programs a second\n"))?;
        Ok(summary)
    }

    fn merge(&self, terminal: &Terminal) -> Outcome<Summary> {
        let mut merged = read_summary(&self.merge[0], self.lang)?;
        for file in &self.merge[1..] {
            merged.merge(read_summary(file, self.lang)?).map_err(|error| {
                Failure::Usage(format!("cannot merge {}: {error}", file.display()))
            })?;
        }
        self.reporter(terminal).report(&merged)?;
        Ok(merged)
    }

    fn reporter(&self, terminal: &Terminal) -> Reporter {
        Reporter {
            terminal: terminal.clone(),
            out: self.out.clone(),
            summary_file: self.summary.clone(),
            against: self.against.clone(),
            check_proofs: self.check_proofs,
            state: report::State::default(),
        }
    }

    /// What a worker does with the one program that it is given.
    fn work_on(&self, file: &Path, language: Language) -> Outcome {
        let work = || {
            let mut job = Job::new(language, std::fs::read_to_string(file)?);
            std::io::stdin().read_to_string(&mut job.stdin)?;
            // It has a folder to itself, so what else is there is for it to import.
            for entry in file.with_file_name(".").read_dir()? {
                let path = entry?.path();
                if path.file_name() != file.file_name() && path.extension() == file.extension() {
                    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                    job.files.insert(name, std::fs::read_to_string(path)?);
                }
            }
            write_each_outcome(&job, self.check_proofs, Stdout)
        };
        work().map(|()| 0).map_err(|error| Failure::Usage(error.to_string()))
    }

    fn fuzzer(&self, language: Language) -> Outcome<Fuzzer> {
        let mut fuzzer = Fuzzer::new(self.programs.generator(language)?)
            .check_proofs(self.check_proofs)
            .time_limit(self.timeout)
            .total_time(self.total_time.unwrap_or(Duration::MAX))
            .reduction_time(self.reduce_for)
            .most_findings(self.max_findings.get());
        if let Some(jobs) = self.jobs {
            fuzzer = fuzzer.threads(jobs.get());
        }
        for path in &self.known {
            for (name, job) in read_known(path, language)? {
                fuzzer = fuzzer.known(name, job);
            }
        }
        if let Some(command) = &self.against {
            return Ok(fuzzer.against(command.clone()));
        }
        match self.worker_command(language)? {
            Some(worker) => Ok(fuzzer.isolated(worker)),
            None => Ok(fuzzer),
        }
    }

    /// The command that starts this same binary as a worker, if its path can be put into one.
    fn worker_command(&self, language: Language) -> Outcome<Option<Command>> {
        let itself = std::env::current_exe().ok();
        let path = itself.as_deref().and_then(Path::to_str);
        let Some(path) = path.filter(|path| !path.contains("{}")) else { return Ok(None) };
        let mut words = vec![path, "fuzz", "--lang", language.name(), "--worker", "{}"];
        if self.check_proofs {
            words.push("--check-proofs");
        }
        Ok(Some(Command::new(words)?))
    }
}

fn report_on_interrupt(reporter: Arc<Mutex<Reporter>>, meter: Arc<Meter>) {
    crate::interrupt::reach_commands_after(move || {
        meter.finish();
        let mut reporter = reporter.lock().unwrap_or_else(PoisonError::into_inner);
        if let Err(failure) = reporter.report_so_far() {
            reporter.terminal.fail(failure);
        }
        // The lock is kept, so that no thread writes anything more.
        std::mem::forget(reporter);
    });
}
