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

pub use self::compare::write_outcomes;
use self::compare::{Opponent, Verdict};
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
        let (mut summary, findings, slowest) = self.search(seeds, &progress)?;
        summary.findings = parallel::map(self.threads, findings.into_iter(), |finding| {
            progress(Progress::Reducing(finding.program.seed()));
            self.reduce(finding, slowest)
        });
        let mut seen = HashSet::new();
        summary.findings.retain(|finding| seen.insert(finding.fingerprint()));
        Ok(summary)
    }

    /// Gives the first failing programs, and the longest time that a program took without hanging.
    fn search(
        &self,
        seeds: impl Iterator<Item = u64> + Send,
        progress: &(impl Fn(Progress) + Sync),
    ) -> Result<(Summary, Vec<Finding>, Duration), CommandError> {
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
            let (program, start) = (self.generator.program(seed), Instant::now());
            let verdict = self.opponent.compare(&program, self.time_limit.into());
            let time = Some(start.elapsed()).filter(|&time| time < self.time_limit);
            lock().record(program, verdict, time);
            progress(Progress::Ran);
        });
        let Search { summary, mut findings, slowest, error } =
            search.into_inner().expect("no thread is left");
        findings.sort_by_key(|finding| finding.program.seed());
        findings.truncate(self.most_findings);
        error.map_or(Ok((summary, findings, slowest)), Err)
    }

    /// Waiting out the whole limit for each program that still hangs or floods would leave room
    /// for few steps. So a step gets a few times the `slowest` run, and only the result gets all.
    fn reduce(&self, finding: Finding, slowest: Duration) -> Finding {
        let try_with = |program: &Program, limit| {
            let Verdict { expected, difference } = self.opponent.compare(program, limit).ok()?;
            let difference = difference.filter(|it| it.symptom == finding.difference.symptom)?;
            Some(Finding { program: program.clone(), expected, difference })
        };
        // If the reference itself refuses a program, there is nothing for a smaller one to keep.
        if !finding.difference.is_reducible() || self.reduction_time.is_zero() {
            return finding;
        }
        let mut hasty = Patience::from((3 * slowest).max(SHORTEST_WAIT).min(self.time_limit));
        if let Opponent::Compiler(_) = self.opponent {
            hasty.bytes = hasty.bytes.min(finding.expected.stdout.len() as u64 + SMALLEST_FLOOD);
        }
        let mut steps = Vec::new();
        reduce_unchecked(&finding.program, self.reduction_time, |it| {
            try_with(it, hasty).map(|step| steps.push(step.program)).is_some()
        });
        // Haste can take a slow program for a hanging one, and then an earlier step must do.
        let mut candidates = [steps.last(), steps.get(steps.len() / 2)].into_iter().flatten();
        let confirmed = candidates.find_map(|it| try_with(it, self.time_limit.into()));
        confirmed.unwrap_or(finding)
    }
}

struct Search {
    summary: Summary,
    findings: Vec<Finding>,
    slowest: Duration,
    error: Option<CommandError>,
}

impl Search {
    fn record(
        &mut self,
        program: Program,
        verdict: Result<Verdict, CommandError>,
        time: Option<Duration>,
    ) {
        match verdict {
            Ok(Verdict { expected, difference }) => {
                self.slowest = self.slowest.max(time.unwrap_or_default());
                self.summary.record(&program, &expected, difference.is_some());
                self.findings.extend(difference.map(|difference| Finding {
                    program,
                    expected,
                    difference,
                }));
            }
            Err(error) => self.error = Some(error),
        }
    }
}
