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
use std::time::Duration;

pub use self::compare::write_outcomes;
use self::compare::{Opponent, Verdict};
pub use self::finding::Finding;
pub use self::summary::Summary;
use crate::reduce::reduce_unchecked;
use crate::{Command, CommandError, Generator, parallel};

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
        let state = Mutex::new((Summary::new(&self.generator), Vec::new(), None));
        let lock = || state.lock().expect("nothing panics while it holds the lock");
        let goes_on = |_: &u64| {
            let (_, findings, error) = &*lock();
            findings.len() < self.most_findings && error.is_none()
        };
        parallel::map(self.threads, seeds.take_while(goes_on), |seed| {
            let program = self.generator.program(seed);
            let verdict = self.opponent.compare(&program, self.time_limit);
            progress(Progress::Ran);
            let (summary, findings, error) = &mut *lock();
            match verdict {
                Ok(Verdict { expected, difference }) => {
                    summary.record(&program, &expected, difference.is_some());
                    findings.extend(difference.map(|difference| Finding {
                        program,
                        expected,
                        difference,
                    }));
                }
                Err(cause) => *error = Some(cause),
            }
        });

        let (mut summary, mut findings, error) = state.into_inner().expect("no thread is left");
        error.map_or(Ok(()), Err)?;
        findings.sort_by_key(|finding| finding.program.seed());
        findings.truncate(self.most_findings);
        summary.findings = parallel::map(self.threads, findings.into_iter(), |finding| {
            progress(Progress::Reducing(finding.program.seed()));
            self.reduce(finding)
        });
        let mut seen = HashSet::new();
        summary.findings.retain(|finding| seen.insert(finding.fingerprint()));
        Ok(summary)
    }

    fn reduce(&self, mut finding: Finding) -> Finding {
        // If the reference itself refuses a program, there is nothing for a smaller one to keep.
        if finding.difference.is_reducible() {
            let (original, symptom) = (finding.program.clone(), finding.difference.symptom.clone());
            reduce_unchecked(&original, self.reduction_time, |program| {
                let Ok(Verdict { expected, difference: Some(difference) }) =
                    self.opponent.compare(program, self.time_limit)
                else {
                    return false;
                };
                let is_same = difference.symptom == symptom;
                if is_same {
                    finding = Finding { program: program.clone(), expected, difference };
                }
                is_same
            });
        }
        finding
    }
}
