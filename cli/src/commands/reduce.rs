//! `fourc reduce`.

use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fourc::Language;
use fourc_testkit::fuzz::any_program::{Ended, Interest, Reduction};
use fourc_testkit::{Command, Job};

use super::fuzz::{quoted, read_job};
use super::run::parse_seconds;
use crate::input::language_parser;
use crate::output::write_whole;
use crate::progress::Meter;
use crate::terminal::{FAILED, Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc reduce big.chimera -o small.chimera --against './mycc {}'
  fourc reduce big.carlos -o small.carlos --interesting \"sh -c './mycc \\$0 2>&1 | grep -q Null' {}\"

OUT always holds the smallest program so far, so Ctrl-C loses nothing.")]
#[command(group = clap::ArgGroup::new("test").required(true))]
pub(crate) struct Args {
    /// The program to shrink, or - for standard input
    file: PathBuf,
    /// Where the result goes
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Shrink it for as long as this compiler differs from fourc in the same way
    #[arg(long, value_name = "COMMAND", group = "test")]
    against: Option<Command>,
    /// Shrink it for as long as this command exits with 0
    #[arg(long, value_name = "COMMAND", group = "test")]
    interesting: Option<Command>,
    /// The language, in place of what the extension says
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(false))]
    lang: Option<Language>,
    /// The program's standard input; what is left of it goes to OUT with the extension `in`
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// How long one run of the command may take before it counts as hanging
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "10")]
    timeout: Duration,
    /// Stop after so long [default: when nothing more can go]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    reduce_for: Option<Duration>,
    /// How many runs at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let job = read_job(&self.file, self.lang, self.input.as_deref())?;
        if self.input.is_some()
            && self.input.as_ref() == Some(&self.input_path())
            && self.file != self.output
        {
            let path = self.input_path();
            return Err(Failure::Usage(format!("{} would be overwritten", path.display())));
        }
        let (flag, command, interest) = match (&self.against, &self.interesting) {
            (Some(command), _) => ("against", command, Interest::Differs(command.clone())),
            (_, Some(command)) => ("interesting", command, Interest::Succeeds(command.clone())),
            _ => unreachable!("the arguments need one of the two"),
        };
        let reduction = Reduction {
            interest,
            time_limit: self.timeout,
            time: self.reduce_for.unwrap_or(Duration::MAX),
            threads: self.jobs.map(NonZeroUsize::get),
        };
        let go_on = self.how_to_go_on(job.language, flag, command);
        let start = Instant::now();
        let (result, report, runs, is_finished) = match self
            .reduce(&reduction, &job, &go_on, terminal)?
        {
            Ended::Reduced { job, report, runs, is_finished } => (job, report, runs, is_finished),
            Ended::Uninteresting(reason) => {
                terminal.complain(&format!("cannot reduce {}: {reason}", self.file.display()));
                return Ok(FAILED);
            }
        };
        self.write(&result)?;

        let (before, after) = (job.source.lines().count(), result.source.lines().count());
        let seconds = start.elapsed().as_secs_f64();
        terminal.print(&report)?;
        terminal.print(&format!(
            "from {before} lines to {after}, in {runs} runs and {seconds:.1} s; saved as {}\n",
            self.output.display()
        ))?;
        for name in result.files.keys() {
            terminal.print(&format!("it still imports {name}, which is unchanged\n"))?;
        }
        if !is_finished {
            terminal.print(&format!("{go_on}\n"))?;
        }
        Ok(0)
    }

    /// Runs the reduction, and writes each better program as it is found.
    fn reduce(
        &self,
        reduction: &Reduction,
        job: &Job,
        go_on: &str,
        terminal: &Terminal,
    ) -> Outcome<Ended> {
        let meter = Meter::new(None, terminal);
        let lines = RefCell::new(job.source.lines().count());
        let unwritten = RefCell::new(None);
        let farewell = (terminal.clone(), format!("{go_on}\n"));
        crate::interrupt::reach_commands_after(move || _ = farewell.0.print(&farewell.1));

        let ended = reduction.run(job, |runs, better| {
            if better.is_some() || runs <= 1 {
                let best = better.unwrap_or(job);
                lines.replace(best.source.lines().count());
                unwritten.replace(self.write(best).err());
            }
            meter.show(runs, &format!("runs, {} lines left", lines.borrow()));
        });
        meter.finish();
        match unwritten.take() {
            Some(failure) => Err(failure),
            None => Ok(ended?),
        }
    }

    fn input_path(&self) -> PathBuf {
        self.output.with_extension("in")
    }

    fn write(&self, job: &Job) -> Outcome<()> {
        if self.input.is_some() {
            write_whole(&self.input_path(), &job.stdin)?;
        }
        write_whole(&self.output, &job.source)
    }

    fn how_to_go_on(&self, language: Language, flag: &str, command: &Command) -> String {
        let input = self.input.as_ref().map(|_| self.input_path());
        let again = reduce_command(&self.output, language, input.as_deref());
        format!("not finished; go on with: {again} --{flag} {}", quoted(&command.to_string()))
    }
}

/// The command that reduces a file in place, without its test.
pub(super) fn reduce_command(file: &Path, language: Language, input: Option<&Path>) -> String {
    let file = quoted(&file.to_string_lossy());
    let mut command = format!("fourc reduce {file} -o {file} --lang {language}");
    if let Some(input) = input {
        command += &format!(" --input {}", quoted(&input.to_string_lossy()));
    }
    command
}
