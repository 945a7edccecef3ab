//! One run of a fuzzer: programs are tested until one fails, and that is reduced before the next.
//!
//! What a program goes without depends on the findings before it. So although many programs run at
//! once, their results are taken in the order of their seeds, and those after a failure are put
//! back. A run thus gives the same findings however its threads are timed.

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::compare::{Opponent, Verdict, is_refused};
use super::shrink::Bench;
use super::{Finding, Fuzzer, Progress, Summary, cause};
use crate::program::Origin;
use crate::reduce::{Effort, Sieve, operations_alone};
use crate::vocabulary::Vocabulary;
use crate::{CommandError, Generator, Job, Program, Setup, parallel};

/// Against another compiler, programs grow by a statement after each so many.
const PROGRAMS_PER_STATEMENT: u64 = 5;
/// A known program of more lines than this is reduced, to learn what it needs.
const FEW_LINES: usize = 15;

/// A program that has been run.
struct Trial {
    program: Program,
    /// The generator's arguments.
    flags: String,
    verdict: Verdict,
    time: Duration,
}

pub(super) struct Search<'a, Watcher> {
    fuzzer: &'a Fuzzer,
    bench: Bench,
    /// The fuzzer's, with the defaults for its opponent.
    generator: Generator,
    watcher: Watcher,
    start: Instant,
    /// The longest time that a program took without hanging.
    slowest: Duration,
    census: OnceCell<BTreeMap<String, usize>>,
    pub(super) summary: Summary,
}

impl<'a, Watcher: Fn(Progress, &Summary) + Sync> Search<'a, Watcher> {
    pub(super) fn new(fuzzer: &'a Fuzzer, summary: Summary, watcher: Watcher) -> Self {
        let mut generator = fuzzer.generator.clone();
        if fuzzer.tests_another_compiler() {
            generator.prints_only_defined.get_or_insert(true);
        }
        Search {
            fuzzer,
            bench: Bench::new(fuzzer.judge.clone(), fuzzer.time_limit),
            generator,
            watcher,
            start: Instant::now(),
            slowest: Duration::ZERO,
            census: OnceCell::new(),
            summary,
        }
    }

    pub(super) fn run(
        &mut self,
        seeds: impl Iterator<Item = u64> + Send,
    ) -> Result<(), CommandError> {
        self.summary.start(&self.generator);
        for (name, job) in &self.fuzzer.known {
            self.learn(name, job)?;
        }
        // A command that refuses all programs would pass every wrong one.
        if self.generator.is_invalid && self.fails_on_everything()? {
            return Ok(());
        }
        let done = self.summary.clone();
        let mut seeds = seeds.filter(|&seed| !done.has_run(seed));
        let mut put_back = VecDeque::new();
        let mut is_first = true;
        while self.summary.findings.len() < self.fuzzer.most_findings {
            let Some(trial) = self.until_failure(&mut seeds, &mut put_back)? else { break };
            if std::mem::take(&mut is_first) && self.fails_on_everything()? {
                self.summary.record(&trial.program, &trial.verdict.expected, true);
                break;
            }
            let finding = self.reduced(&trial).map(|finding| self.at_its_root(finding));
            self.summary.record(&trial.program, &trial.verdict.expected, true);
            self.summary.add(finding);
            (self.watcher)(Progress::Ran, &self.summary);
            (self.watcher)(Progress::Found, &self.summary);
        }
        Ok(())
    }

    fn time_left(&self) -> Duration {
        self.fuzzer.total_time.saturating_sub(self.start.elapsed())
    }

    /// Records the programs that pass, up to the first that does not.
    fn until_failure(
        &mut self,
        seeds: &mut (impl Iterator<Item = u64> + Send),
        put_back: &mut VecDeque<u64>,
    ) -> Result<Option<Trial>, CommandError> {
        let mut generator = self.generator.clone();
        for culprit in self.summary.culprits() {
            generator = generator.avoiding(culprit);
        }
        if generator.is_invalid && generator.mistakes().is_empty() {
            return Ok(None);
        }
        let Search { fuzzer, bench, watcher, start, .. } = &*self;
        let programs_before = self.summary.programs();
        let has_failed = AtomicBool::new(false);
        let mut next_seed = || {
            let goes_on =
                !has_failed.load(Ordering::Relaxed) && start.elapsed() < fuzzer.total_time;
            if goes_on { put_back.pop_front().or_else(|| seeds.next()) } else { None }
        };
        let line = Mutex::new(Line::new(self.summary.clone()));

        parallel::map(
            fuzzer.threads,
            std::iter::from_fn(&mut next_seed).enumerate(),
            |(turn, seed)| {
                let mut generator = generator.clone();
                if fuzzer.tests_another_compiler() {
                    let grown = 1 + (programs_before + turn as u64) / PROGRAMS_PER_STATEMENT;
                    generator
                        .size
                        .get_or_insert(grown.min(Generator::DEFAULT_SIZE as u64) as usize);
                }
                let trial = Trial::run(bench, generator.program(seed), generator.flags());
                if !trial.as_ref().is_ok_and(|trial| trial.verdict.difference.is_none()) {
                    has_failed.store(true, Ordering::Relaxed);
                }
                let mut line = line.lock().expect("nothing panics while it holds the lock");
                line.waiting.insert(turn, (seed, trial));
                while line.record_next_pass() {
                    watcher(Progress::Ran, &line.summary);
                }
            },
        );

        let Line { summary, mut waiting, slowest, .. } =
            line.into_inner().expect("no thread is left");
        self.summary = summary;
        self.slowest = self.slowest.max(slowest);
        let failure = waiting.pop_first().map(|(_, (_, trial))| trial).transpose();
        for (seed, _) in waiting.into_values().rev() {
            put_back.push_front(seed);
        }
        failure
    }

    /// Whether another compiler gets not even a trivial program right. That is then the finding.
    fn fails_on_everything(&mut self) -> Result<bool, CommandError> {
        if !self.fuzzer.tests_another_compiler() {
            return Ok(false);
        }
        let language = self.generator.language();
        let vocabulary = Vocabulary::of(language);
        let mut finding = None;
        for statement in vocabulary.trivial {
            let job = Job::new(language, vocabulary.program(statement));
            let trial =
                Trial::run(&self.bench, Program::new(job, Origin::default()), String::new())?;
            if trial.verdict.difference.is_none() {
                self.slowest = self.slowest.max(trial.time);
                return Ok(false);
            }
            finding = finding_of(&trial, trial.program.job(), trial.verdict.clone(), true);
        }
        self.summary.give_up(finding);
        (self.watcher)(Progress::Found, &self.summary);
        Ok(true)
    }

    /// Runs a program that the user knows to fail, to learn what to keep away from.
    fn learn(&mut self, name: &str, job: &Job) -> Result<(), CommandError> {
        if self.summary.known.iter().any(|known| known.known_as.as_deref() == Some(name)) {
            return Ok(());
        }
        // A saved finding's name ends with the rule that it breaks.
        let mut mistakes = Generator::new(job.language).mistakes();
        mistakes.retain(|mistake| name.contains(&format!("-{}.", mistake.rule())));
        let mistake = mistakes.into_iter().max_by_key(|mistake| mistake.rule().len());
        let program = Program::new(job.clone(), Origin { mistake, ..Origin::default() });
        let verdict = self.bench.compare(job, true)?;
        let trial = Trial { program, flags: String::new(), verdict, time: Duration::ZERO };

        let finding = if trial.verdict.difference.is_none() {
            self.summary.mended.push(name.to_owned());
            None
        } else if job.source.lines().count() > FEW_LINES {
            self.reduced(&trial)
        } else {
            finding_of(&trial, job.clone(), trial.verdict.clone(), true).map(|it| self.blamed(it))
        };
        if let Some(finding) = finding {
            self.summary.known.push(Finding {
                known_as: Some(name.to_owned()),
                programs: 0,
                ..finding
            });
        }
        Ok(())
    }

    fn reduced(&mut self, trial: &Trial) -> Option<Finding> {
        let difference = trial.verdict.difference.as_ref()?;
        let job = trial.program.job();
        let time = self.fuzzer.reduction_time.min(self.time_left());
        if !difference.is_reducible() || time.is_zero() {
            return finding_of(trial, job, trial.verdict.clone(), false).map(|it| self.blamed(it));
        }
        if !difference.is_hang() {
            self.slowest = self.slowest.max(trial.time);
        }
        (self.watcher)(Progress::Reducing(trial.program.seed()), &self.summary);
        // An isolated fuzzer must survive a crash of the interpreter too.
        let is_risky = matches!(self.fuzzer.judge.opponent, Opponent::Isolated(_))
            && difference.is_in_reference();
        let reference = if is_risky { None } else { Some(Setup::REFERENCE) };
        let sieve = Sieve::new(&job, reference, trial.program.avoided());
        let effort = Effort { time, threads: self.fuzzer.threads };
        let tried = |_: Option<&Job>| (self.watcher)(Progress::Tried, &self.summary);
        let (reduced, verdict) =
            self.bench.shrink((&job, &trial.verdict), sieve, effort, self.slowest, tried);
        finding_of(trial, reduced.best, verdict, reduced.is_finished).map(|it| self.blamed(it))
    }

    /// One wrong operator makes some loops hang and others stop early. If an operation of a
    /// finding fails by itself, in whatever way, that is the finding. Should the first have a cause
    /// of its own after all, it comes again without that operation.
    fn at_its_root(&mut self, finding: Finding) -> Finding {
        if !finding.is_reduced
            || finding.difference.is_in_reference()
            || is_refused(&finding.expected)
        {
            return finding;
        }
        let job = finding.program.job();
        let sieve = Sieve::new(&job, Some(Setup::REFERENCE), finding.program.avoided());
        for alone in operations_alone(&job, &sieve) {
            let program = finding.program.with_job(alone);
            if let Ok(trial) = Trial::run(&self.bench, program, finding.flags.clone())
                && let Some(root) = self.reduced(&trial)
                && root.culprits.iter().any(|culprit| finding.needs.contains(culprit))
            {
                return root;
            }
        }
        finding
    }

    /// Says what later programs should go without.
    fn blamed(&self, finding: Finding) -> Finding {
        let difference = &finding.difference;
        let culprit = if is_refused(&finding.expected) {
            finding.rule().map(str::to_owned)
        } else if finding.is_reduced && !difference.is_in_reference() {
            cause::culprit(&finding, self.census.get_or_init(|| self.generator.census()))
        } else {
            None
        };
        Finding { culprits: Vec::from_iter(culprit), ..finding }
    }
}

fn finding_of(trial: &Trial, job: Job, verdict: Verdict, is_reduced: bool) -> Option<Finding> {
    Some(Finding {
        needs: cause::needs(&job, &verdict.expected),
        program: trial.program.with_job(job),
        expected: verdict.expected,
        difference: verdict.difference?,
        culprits: Vec::new(),
        programs: 1,
        is_reduced,
        flags: trial.flags.clone(),
        known_as: None,
    })
}

impl Trial {
    fn run(bench: &Bench, program: Program, flags: String) -> Result<Trial, CommandError> {
        let start = Instant::now();
        let verdict = bench.compare(&program.job(), program.mistake().is_some())?;
        Ok(Trial { program, flags, verdict, time: start.elapsed() })
    }
}

/// Where results wait until all before them are in.
struct Line {
    summary: Summary,
    /// Each with its seed, by its turn.
    waiting: BTreeMap<usize, (u64, Result<Trial, CommandError>)>,
    next_turn: usize,
    slowest: Duration,
}

impl Line {
    fn new(summary: Summary) -> Line {
        Line { summary, waiting: BTreeMap::new(), next_turn: 0, slowest: Duration::ZERO }
    }

    /// Gives `false` if the next result is not in yet, or is a failure.
    fn record_next_pass(&mut self) -> bool {
        let Some((_, Ok(trial))) = self.waiting.get(&self.next_turn) else { return false };
        if trial.verdict.difference.is_some() {
            return false;
        }
        self.summary.record(&trial.program, &trial.verdict.expected, false);
        self.slowest = self.slowest.max(trial.time);
        self.waiting.remove(&self.next_turn);
        self.next_turn += 1;
        true
    }
}
