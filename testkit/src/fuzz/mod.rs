//! Differential testing: runs generated programs in two ways, and reduces those that differ.
//!
//! ```
//! use fourc_testkit::fuzz::Fuzzer;
//! use fourc_testkit::{Generator, Language};
//!
//! let summary = Fuzzer::new(Generator::new(Language::Carthage)).run(0..3, |_| ())?;
//! assert!(summary.findings().is_empty());
//! # Ok::<(), fourc_testkit::CommandError>(())
//! ```

mod compare;
mod finding;
mod summary;

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use self::compare::{Opponent, Verdict};
pub use self::compare::{write_checked_outcomes, write_outcomes};
pub use self::finding::Finding;
pub use self::summary::Summary;
use crate::command::Patience;
use crate::reduce::reduce_unchecked;
use crate::{Command, CommandError, Generator, Program, parallel};

/// The least time after which a program that is being reduced counts as hanging.
const SHORTEST_WAIT: Duration = Duration::from_millis(400);

/// The bytes of surplus output after which a program that is being reduced counts as flooding.
const SMALLEST_FLOOD: u64 = 1 << 20;

/// What a [`Fuzzer`] has just done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// It has run one more program.
    Ran,
    /// It has started to reduce the program of this seed.
    Reducing(u64),
}

/// Compares the interpreter at `-O0` with native code at each level, with and without collector
/// stress; or with another compiler.
#[derive(Clone, Debug)]
pub struct Fuzzer {
    generator: Generator,
    opponent: Opponent,
    check_proofs: bool,
    time_limit: Duration,
    reduction_time: Duration,
    most_findings: usize,
    threads: usize,
}

impl Fuzzer {
    /// Tests fourc itself, in this process.
    pub fn new(generator: Generator) -> Fuzzer {
        Fuzzer {
            generator,
            opponent: Opponent::Engines,
            check_proofs: false,
            time_limit: Duration::from_secs(10),
            reduction_time: Duration::from_secs(30),
            most_findings: 4,
            threads: parallel::all_cores(),
        }
    }

    /// Tests another compiler: its standard output, and whether it succeeds.
    pub fn against(self, command: Command) -> Fuzzer {
        Fuzzer { opponent: Opponent::Compiler(command), ..self }
    }

    /// Tests fourc itself in a process for each program, so that a crash or a hang is a finding
    /// like any other. The command must pass the file to [`write_outcomes`].
    pub fn isolated(self, command: Command) -> Fuzzer {
        Fuzzer { opponent: Opponent::Isolated(command), ..self }
    }

    /// Sets whether fourc [checks its proofs](fourc::Compiler::check_proofs) as it runs each
    /// program. An [isolated](Self::isolated) command must then use [`write_checked_outcomes`].
    pub fn check_proofs(self, check_proofs: bool) -> Fuzzer {
        Fuzzer { check_proofs, ..self }
    }

    /// Sets how long a command may take for one program.
    pub fn time_limit(self, time_limit: Duration) -> Fuzzer {
        Fuzzer { time_limit, ..self }
    }

    /// Sets how long one program is reduced for.
    pub fn reduction_time(self, reduction_time: Duration) -> Fuzzer {
        Fuzzer { reduction_time, ..self }
    }

    /// Sets after how many failing programs a run stops.
    pub fn most_findings(self, most_findings: usize) -> Fuzzer {
        Fuzzer { most_findings, ..self }
    }

    /// Sets how many programs run at once.
    pub fn threads(self, threads: usize) -> Fuzzer {
        Fuzzer { threads, ..self }
    }

    /// Tests the program of each seed, and then reduces those that failed.
    pub fn run(
        &self,
        seeds: impl Iterator<Item = u64> + Send,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<Summary, CommandError> {
        let Search { mut summary, findings, slowest, .. } = self.search(seeds, &progress)?;
        let reduced = parallel::map(self.threads, findings.into_iter(), |finding| {
            progress(Progress::Reducing(finding.program.seed()));
            self.reduce(finding, slowest)
        });
        let mut seen = HashSet::new();
        for finding in reduced {
            if seen.insert(finding.fingerprint()) {
                summary.findings.push(finding);
            }
        }
        Ok(summary)
    }

    fn compare(&self, program: &Program, limit: Patience) -> Result<Verdict, CommandError> {
        self.opponent.compare(program, self.check_proofs, limit)
    }

    /// Runs programs until the seeds run out, or enough have failed.
    fn search(
        &self,
        seeds: impl Iterator<Item = u64> + Send,
        progress: &(impl Fn(Progress) + Sync),
    ) -> Result<Search, CommandError> {
        let search = Mutex::new(Search {
            summary: Summary::new(&self.generator),
            findings: Vec::new(),
            slowest: Duration::ZERO,
            error: None,
        });
        let lock = || search.lock().expect("nothing panics while it holds the lock");
        let goes_on = |_: &u64| {
            let search = lock();
            search.findings.len() < self.most_findings && search.error.is_none()
        };
        parallel::map(self.threads, seeds.take_while(goes_on), |seed| {
            let program = self.generator.program(seed);
            let start = Instant::now();
            let verdict = self.compare(&program, self.time_limit.into());
            let time = start.elapsed();
            let time_unless_hung = if time < self.time_limit { time } else { Duration::ZERO };
            match verdict {
                Ok(verdict) => lock().record(program, verdict, time_unless_hung),
                Err(error) => lock().error = Some(error),
            }
            progress(Progress::Ran);
        });

        let mut search = search.into_inner().expect("no thread is left");
        if let Some(error) = search.error.take() {
            return Err(error);
        }
        // Threads finish in any order, and a run must be repeatable.
        search.findings.sort_by_key(|finding| finding.program.seed());
        search.findings.truncate(self.most_findings);
        Ok(search)
    }

    /// Shrinks a finding's program for as long as it keeps its symptom.
    fn reduce(&self, finding: Finding, slowest: Duration) -> Finding {
        // If the reference itself refuses a program, there is nothing for a smaller one to keep.
        if !finding.difference.is_reducible() || self.reduction_time.is_zero() {
            return finding;
        }
        let hasty = self.patience_for_a_step(&finding, slowest);
        let mut steps = Vec::new();
        reduce_unchecked(&finding.program, self.reduction_time, |smaller| {
            let still_fails = self.reproduce(&finding, smaller, hasty).is_some();
            if still_fails {
                steps.push(smaller.clone());
            }
            still_fails
        });
        // Haste can take a slow program for a hanging one, and then an earlier step must do.
        let smallest = steps.last();
        let halfway = steps.get(steps.len() / 2);
        for step in [smallest, halfway].into_iter().flatten() {
            if let Some(confirmed) = self.reproduce(&finding, step, self.time_limit.into()) {
                return confirmed;
            }
        }
        finding
    }

    /// Waiting out the whole limit for each program that still hangs or floods would leave room
    /// for few steps. So a step gets a few times the `slowest` run, and only the result gets all.
    fn patience_for_a_step(&self, finding: &Finding, slowest: Duration) -> Patience {
        let mut patience = Patience::from((3 * slowest).max(SHORTEST_WAIT).min(self.time_limit));
        if let Opponent::Compiler(_) = self.opponent {
            let flood = finding.expected.stdout.len() as u64 + SMALLEST_FLOOD;
            patience.bytes = patience.bytes.min(flood);
        }
        patience
    }

    /// The finding for another program, if that has the same symptom.
    fn reproduce(&self, original: &Finding, program: &Program, limit: Patience) -> Option<Finding> {
        let Verdict { expected, difference } = self.compare(program, limit).ok()?;
        let difference = difference?;
        if difference.symptom != original.difference.symptom {
            return None;
        }
        Some(Finding { program: program.clone(), expected, difference })
    }
}

/// What the threads of a search have found so far.
struct Search {
    summary: Summary,
    findings: Vec<Finding>,
    /// The longest time that a program took without hanging.
    slowest: Duration,
    error: Option<CommandError>,
}

impl Search {
    fn record(&mut self, program: Program, verdict: Verdict, time: Duration) {
        let Verdict { expected, difference } = verdict;
        self.slowest = self.slowest.max(time);
        self.summary.record(&program, &expected, difference.is_some());
        if let Some(difference) = difference {
            self.findings.push(Finding { program, expected, difference });
        }
    }
}
