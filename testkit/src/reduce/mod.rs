//! Makes a failing program smaller (test-case reduction, by hierarchical delta debugging).
//!
//! A hundred lines hide the one that matters. The reducer tries an edit, keeps it if the program
//! got smaller and still fails, and goes on until no edit helps. If `<=` is compiled wrongly:
//!
//! ```text
//! let v1 = 7;                           let v1 = 7;
//! let v2 = "ab";                   =>   print(v1 <= 7);      =>    print(0 <= 0);
//! if v1 > 0 { print(v1 <= 7); }
//! ```
//!
//! Each try costs a run of another compiler, which may take a second, while our own front end takes
//! a millisecond. So edits follow our syntax tree, the largest come first, and a result is offered
//! only if it passes the [`Sieve`] and was not offered before. The *passes* propose the edits, and
//! take turns.

mod drive;
mod edit;
mod expressions;
mod inlining;
mod sieve;
mod statements;
mod text;

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet, VecDeque};
use std::time::Duration;

pub(crate) use self::drive::{Effort, Reduced, drive};
use self::edit::{Edit, Subject};
pub(crate) use self::sieve::Sieve;
use self::sieve::Size;
use crate::outcome::hash_of;
use crate::{Job, Program};

/// Those that can remove the most come first.
const PASSES: &[fn(&Subject) -> Vec<Edit>] = &[
    text::drop_comments,
    statements::drop_unused,
    statements::drop_statements,
    text::drop_lines,
    inlining::inline_imports,
    statements::hoist,
    expressions::simplify,
    expressions::print_alone,
    inlining::inline_functions,
    inlining::inline_variables,
    inlining::drop_parameters,
    inlining::drop_results,
    text::drop_input,
    expressions::simplify_literals,
    text::drop_tokens,
];

/// The position of `drop_unused` among them.
const UNUSED_PASS: usize = 1;

/// The smallest program found within `budget` that is valid, ends, and `still_fails`. A program
/// with a [`Mistake`](crate::Mistake) keeps that as its only error.
///
/// ```
/// use std::time::Duration;
/// use fourc_testkit::{Generator, Language, reduce};
///
/// let program = Generator::new(Language::Carlos).size(10).program(3);
/// let small = reduce(&program, Duration::MAX, |p| p.source().contains("print"));
/// assert_eq!(small.source().lines().count(), 1);
/// ```
pub fn reduce(
    program: &Program,
    budget: Duration,
    mut still_fails: impl FnMut(&Program) -> bool,
) -> Program {
    let effort = Effort { time: budget, threads: 1 };
    let reducer = Reducer::new(program.job(), Sieve::of_program(program));
    let test = |jobs: &[&Job]| vec![still_fails(&program.with_job(jobs[0].clone()))];
    program.with_job(drive(reducer, effort, test, |_| ()).best)
}

/// For each operation of a program, those that only print it.
pub(crate) fn operations_alone(job: &Job, sieve: &Sieve) -> Vec<Job> {
    let main = &Subject::all(job, sieve)[0];
    let size = sieve.size_of(job);
    let mut jobs = Vec::new();
    for edit in expressions::print_alone(main) {
        if let Edit::Isolate(_) | Edit::IsolatePlainly(_) = edit {
            jobs.extend(main.results(job, &edit, sieve));
        }
    }
    jobs.retain(|job| sieve.admit(job, &size).is_some());
    jobs
}

/// A smaller program that is worth a try.
pub(crate) struct Candidate {
    pub(crate) job: Job,
    size: Size,
    /// Of the edit that made it.
    key: u64,
    rank: u32,
}

/// An edit that waits for its turn.
struct Planned {
    subject: usize,
    edit: Edit,
    key: u64,
    rank: u32,
}

pub(crate) struct Reducer {
    pub(crate) best: Job,
    size: Size,
    sieve: Sieve,
    /// The files of the best program that may be edited.
    subjects: Vec<Subject>,
    pass: usize,
    planned: VecDeque<Planned>,
    /// The edits that did not help. One that failed will most likely fail again after a change
    /// elsewhere, so it waits until nothing else is left.
    refused: HashSet<u64>,
    /// Every program that was looked at.
    seen: HashSet<u64>,
    /// Whether each edit also removes the declarations that nothing uses.
    sweeps: bool,
    improved_this_round: bool,
    improved_since_retrying: bool,
}

impl Reducer {
    pub(crate) fn new(job: Job, sieve: Sieve) -> Reducer {
        let mut reducer = Reducer {
            size: sieve.size_of(&job),
            seen: HashSet::from([job.fingerprint()]),
            best: job,
            sieve,
            subjects: Vec::new(),
            pass: 0,
            planned: VecDeque::new(),
            refused: HashSet::new(),
            sweeps: true,
            improved_this_round: false,
            improved_since_retrying: true,
        };
        reducer.start_from_best(u32::MAX);
        reducer
    }

    /// Up to `most` programs to try, the most promising first. None means that it is finished.
    /// They count as failures unless one is handed to [`accept`](Self::accept).
    pub(crate) fn propose(&mut self, most: usize) -> Vec<Candidate> {
        let mut batch = Vec::new();
        while batch.len() < most {
            match self.planned.pop_front() {
                Some(planned) => batch.extend(self.realize(planned)),
                // What the next pass does depends on how this one ends.
                None if !batch.is_empty() => break,
                None if !self.start_next_pass() => break,
                None => {}
            }
        }
        batch
    }

    /// Takes one of the latest batch as the best program.
    pub(crate) fn accept(&mut self, mut batch: Vec<Candidate>, index: usize) {
        for unjudged in &batch[index..] {
            self.refused.remove(&unjudged.key);
        }
        let chosen = batch.swap_remove(index);
        self.best = chosen.job;
        self.size = chosen.size;
        self.improved_this_round = true;
        self.improved_since_retrying = true;
        self.start_from_best(chosen.rank);
    }

    fn start_from_best(&mut self, highest_rank: u32) {
        self.subjects = Subject::all(&self.best, &self.sieve);
        self.plan(highest_rank);
    }

    /// Gives `false` once no edit at all helps.
    fn start_next_pass(&mut self) -> bool {
        if self.pass == UNUSED_PASS && self.subjects[0].has_unused() {
            // The failure needs a declaration that nothing uses.
            self.sweeps = false;
        }
        self.pass = (self.pass + 1) % PASSES.len();
        if self.pass == 0 && !std::mem::take(&mut self.improved_this_round) {
            if !std::mem::take(&mut self.improved_since_retrying) {
                self.pass = PASSES.len() - 1;
                return false;
            }
            self.sweeps = false;
            self.refused.clear();
        }
        self.plan(u32::MAX);
        true
    }

    /// Lists the current pass's edits. Cuts larger than the last that worked have had their turn.
    fn plan(&mut self, highest_rank: u32) {
        let mut planned = Vec::new();
        let mut twins: HashMap<u64, usize> = HashMap::new();
        for (index, subject) in self.subjects.iter().enumerate() {
            for edit in PASSES[self.pass](subject) {
                if self.sweeps && subject.is_left_to_the_sweep(&edit) {
                    continue;
                }
                // An edit is known by what it does, not where, since every success moves the text.
                let content = subject.content_of(&edit);
                let earlier = twins.entry(content).or_default();
                *earlier += 1;
                let key = hash_of((content, *earlier));
                let rank = subject.rank_of(&edit);
                if rank <= highest_rank && !self.refused.contains(&key) {
                    planned.push(Planned { subject: index, edit, key, rank });
                }
            }
        }
        planned.sort_by_key(|planned| Reverse(planned.rank));
        self.planned = planned.into();
    }

    /// The first of an edit's results that passes the sieve, unless it was tried before.
    fn realize(&mut self, planned: Planned) -> Option<Candidate> {
        let Planned { subject, edit, key, rank } = planned;
        self.refused.insert(key);
        for job in self.subjects[subject].results(&self.best, &edit, &self.sieve) {
            let swept = if self.sweeps { edit::swept(&job) } else { None };
            for job in swept.into_iter().chain([job]) {
                let Some(size) = self.sieve.admit(&job, &self.size) else { continue };
                let is_new = self.seen.insert(job.fingerprint());
                return if is_new { Some(Candidate { job, size, key, rank }) } else { None };
            }
        }
        None
    }
}
