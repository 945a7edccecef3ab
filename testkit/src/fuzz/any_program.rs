//! What `fourc reduce` does: shrinks a program that need not come from a generator.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::compare::{Judge, Opponent};
use super::shrink::Bench;
use crate::command::Ending;
use crate::outline::OPEN_OUTPUT;
use crate::reduce::{Effort, Reduced, Reducer, Sieve, drive};
use crate::vocabulary::Vocabulary;
use crate::{Command, CommandError, Job, Setup, parallel};

/// The program itself may do this much work, which takes the interpreter some seconds.
const MOST_FUEL: u64 = 1_000_000_000;

/// What a smaller program must keep.
pub enum Interest {
    /// This compiler differs from fourc, with the same signature.
    Differs(Command),
    /// This command exits with 0.
    Succeeds(Command),
}

/// The settings of a reduction.
pub struct Reduction {
    /// What a smaller program must keep.
    pub interest: Interest,
    /// For one run of the command.
    pub time_limit: Duration,
    /// For all of it.
    pub time: Duration,
    /// By default, one for each core.
    pub threads: Option<usize>,
}

/// How a reduction ended.
pub enum Ended {
    /// The program itself is of no interest, for this reason.
    Uninteresting(String),
    /// The smallest program that was found.
    Reduced {
        /// The program.
        job: Job,
        /// How it fails.
        report: String,
        /// How often the command ran.
        runs: u64,
        /// Whether it ended before its time ran out.
        is_finished: bool,
    },
}

impl Reduction {
    /// `progress` is told of the runs so far, and of each better program.
    pub fn run(
        &self,
        job: &Job,
        progress: impl Fn(u64, Option<&Job>),
    ) -> Result<Ended, CommandError> {
        let effort =
            Effort { time: self.time, threads: self.threads.unwrap_or(parallel::all_cores()) };
        // A smaller program that does much more work than this one has lost the end of a loop.
        let (_, fuel) = Setup::REFERENCE.more_fuel(MOST_FUEL).run_counting(job);
        let reference = Setup::REFERENCE.more_fuel(fuel.saturating_mul(2).min(MOST_FUEL));
        match &self.interest {
            Interest::Differs(command) => {
                self.while_it_differs(job, command, reference, effort, progress)
            }
            Interest::Succeeds(command) => {
                self.while_it_succeeds(job, command, reference, effort, progress)
            }
        }
    }

    fn while_it_differs(
        &self,
        job: &Job,
        command: &Command,
        reference: Setup,
        effort: Effort,
        progress: impl Fn(u64, Option<&Job>),
    ) -> Result<Ended, CommandError> {
        let judge =
            Judge { opponent: Opponent::Compiler(command.clone()), reference, check_proofs: false };
        let bench = Bench::new(judge, self.time_limit);
        let mut start = Instant::now();
        let verdict = bench.compare(job, true)?;
        let Some(difference) = &verdict.difference else {
            return Ok(Ended::Uninteresting("the command agrees with fourc on it".to_owned()));
        };
        if !difference.is_reducible() {
            let reason =
                format!("fourc cannot say what it must do, as it ends in {}", difference.details);
            return Ok(Ended::Uninteresting(reason));
        }
        if difference.is_hang() {
            // How long the command takes when it does not hang.
            let vocabulary = Vocabulary::of(job.language);
            start = Instant::now();
            bench.compare(
                &Job::new(job.language, vocabulary.program(vocabulary.trivial[0])),
                true,
            )?;
        }
        let slowest = start.elapsed();

        let avoided = BTreeSet::from([OPEN_OUTPUT.to_owned()]);
        let sieve = Sieve::new(job, Some(reference), &avoided).sparing_imports();
        let tried = |better: Option<&Job>| progress(bench.runs(), better);
        let (Reduced { best, is_finished }, verdict) =
            bench.shrink((job, &verdict), sieve, effort, slowest, tried);
        let describe = |it: super::compare::Difference| format!("{}\n{it}", it.signature.symptom);
        let report = verdict.difference.map(describe).unwrap_or_default();
        Ok(Ended::Reduced { job: best, report, runs: bench.runs(), is_finished })
    }

    fn while_it_succeeds(
        &self,
        job: &Job,
        command: &Command,
        reference: Setup,
        effort: Effort,
        progress: impl Fn(u64, Option<&Job>),
    ) -> Result<Ended, CommandError> {
        let runs = AtomicU64::new(0);
        let ending = |job: &Job| {
            runs.fetch_add(1, Ordering::Relaxed);
            command.run(job, self.time_limit.into()).map(|run| run.ending)
        };
        let first = ending(job)?;
        if first != Ending::Exited(0) {
            return Ok(Ended::Uninteresting(format!("the command {first} on it")));
        }
        let test = |jobs: &[&Job]| {
            progress(runs.load(Ordering::Relaxed), None);
            parallel::map(jobs.len(), jobs.iter(), |job| {
                matches!(ending(job), Ok(Ending::Exited(0)))
            })
        };
        let sieve = Sieve::new(job, Some(reference), &BTreeSet::new()).sparing_imports();
        let improved = |better: &Job| progress(runs.load(Ordering::Relaxed), Some(better));
        let Reduced { best, is_finished } =
            drive(Reducer::new(job.clone(), sieve), effort, test, improved);
        Ok(Ended::Reduced {
            job: best,
            report: String::new(),
            runs: runs.into_inner(),
            is_finished,
        })
    }
}
