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

#[doc(hidden)]
pub mod any_program;
mod cause;
mod compare;
mod finding;
mod search;
mod shrink;
mod signature;
mod stored;
mod summary;

use std::time::Duration;

use self::compare::{Judge, Opponent};
pub use self::compare::{write_checked_outcomes, write_each_outcome, write_outcomes};
pub use self::finding::Finding;
use self::search::Search;
pub use self::stored::SummaryError;
pub use self::summary::Summary;
use crate::{Command, CommandError, Generator, Job, Setup, parallel};

/// What a [`Fuzzer`] has just done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// It has run one more program.
    Ran,
    /// It has started to reduce the program of this seed.
    Reducing(u64),
    /// It has tried some smaller programs.
    Tried,
    /// It has made a new finding, or added to one.
    Found,
}

/// Compares the interpreter at `-O0` with native code at each level, with and without collector
/// stress; or with another compiler.
#[derive(Clone, Debug)]
pub struct Fuzzer {
    generator: Generator,
    judge: Judge,
    known: Vec<(String, Job)>,
    total_time: Duration,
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
            judge: Judge {
                opponent: Opponent::Engines,
                reference: Setup::REFERENCE,
                check_proofs: false,
            },
            known: Vec::new(),
            total_time: Duration::MAX,
            time_limit: Duration::from_secs(10),
            reduction_time: Duration::from_secs(120),
            most_findings: 10,
            threads: parallel::all_cores(),
        }
    }

    /// Tests another compiler: its standard output, and whether it succeeds. Unless the
    /// generator says otherwise, programs start small and print only what the definition fixes.
    pub fn against(self, command: Command) -> Fuzzer {
        Fuzzer { judge: Judge { opponent: Opponent::Compiler(command), ..self.judge }, ..self }
    }

    /// Tests fourc itself in a process for each program, so that a crash or a hang is a finding
    /// like any other. The command must pass the file to [`write_outcomes`].
    pub fn isolated(self, command: Command) -> Fuzzer {
        Fuzzer { judge: Judge { opponent: Opponent::Isolated(command), ..self.judge }, ..self }
    }

    /// Sets whether fourc [checks its proofs](fourc::Compiler::check_proofs) as it runs each
    /// program. An [isolated](Self::isolated) command must then use [`write_checked_outcomes`].
    pub fn check_proofs(self, check_proofs: bool) -> Fuzzer {
        Fuzzer { judge: Judge { check_proofs, ..self.judge }, ..self }
    }

    /// Sets how long a command may take for one program.
    pub fn time_limit(self, time_limit: Duration) -> Fuzzer {
        Fuzzer { time_limit, ..self }
    }

    /// Sets how long one program is reduced for.
    pub fn reduction_time(self, reduction_time: Duration) -> Fuzzer {
        Fuzzer { reduction_time, ..self }
    }

    /// Sets after how many distinct findings a run stops.
    pub fn most_findings(self, most_findings: usize) -> Fuzzer {
        Fuzzer { most_findings, ..self }
    }

    /// Sets how many programs run at once.
    pub fn threads(self, threads: usize) -> Fuzzer {
        Fuzzer { threads, ..self }
    }

    /// Sets after how long a run stops, whatever seeds are left.
    pub fn total_time(self, total_time: Duration) -> Fuzzer {
        Fuzzer { total_time, ..self }
    }

    /// Records a finding's program as known, under a name such as that of its file. For as long as
    /// it fails, programs go without what it needs, and a finding like it is not reported.
    pub fn known(mut self, name: impl Into<String>, job: Job) -> Fuzzer {
        self.known.push((name.into(), job));
        self
    }

    /// Tests the program of each seed. One that fails is reduced and joins the finding with its
    /// cause, and later programs go without the construct that it is blamed on.
    pub fn run(
        &self,
        seeds: impl Iterator<Item = u64> + Send,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<Summary, CommandError> {
        self.resume(None, seeds, |step, _| progress(step))
    }

    /// Like [`run`](Self::run), but goes on from an earlier summary, if there is one, and leaves out
    /// the seeds that it has run. `progress` also gets the summary so far, to keep for a later run.
    ///
    /// # Panics
    /// If the summary is of another language.
    pub fn resume(
        &self,
        earlier: Option<Summary>,
        seeds: impl Iterator<Item = u64> + Send,
        progress: impl Fn(Progress, &Summary) + Sync,
    ) -> Result<Summary, CommandError> {
        let language = self.generator.language();
        let summary = earlier.unwrap_or_else(|| Summary::new(language));
        assert_eq!(summary.language, language, "a run goes on in its own language");
        let mut search = Search::new(self, summary, progress);
        search.run(seeds)?;
        Ok(search.summary)
    }

    fn tests_another_compiler(&self) -> bool {
        matches!(self.judge.opponent, Opponent::Compiler(_))
    }
}
