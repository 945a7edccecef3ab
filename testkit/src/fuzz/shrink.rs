//! Reduces a program on which the opponent differs, and keeps the failure's signature.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::compare::{Difference, Judge, Opponent, Verdict};
use crate::command::Patience;
use crate::reduce::{Effort, Reduced, Reducer, Sieve, drive};
use crate::{CommandError, Job, parallel};

/// The least time after which a program that is being reduced counts as hanging.
const SHORTEST_WAIT: Duration = Duration::from_millis(400);
/// The bytes of surplus output after which a program that is being reduced counts as flooding.
const SMALLEST_FLOOD: u64 = 1 << 20;
/// Beyond so many verdicts, the old ones are forgotten.
const MOST_REMEMBERED: usize = 20_000;

/// A judge that runs no program twice.
pub(super) struct Bench {
    pub(super) judge: Judge,
    pub(super) time_limit: Duration,
    verdicts: Mutex<HashMap<u64, Verdict>>,
    runs: AtomicU64,
}

impl Bench {
    pub(super) fn new(judge: Judge, time_limit: Duration) -> Bench {
        Bench { judge, time_limit, verdicts: Mutex::default(), runs: AtomicU64::new(0) }
    }

    /// How many programs the opponent has run.
    pub(super) fn runs(&self) -> u64 {
        self.runs.load(Ordering::Relaxed)
    }

    pub(super) fn compare(&self, job: &Job, may_be_wrong: bool) -> Result<Verdict, CommandError> {
        self.compare_within(job, may_be_wrong, self.time_limit.into())
    }

    fn verdicts(&self) -> MutexGuard<'_, HashMap<u64, Verdict>> {
        self.verdicts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn compare_within(
        &self,
        job: &Job,
        may_be_wrong: bool,
        limit: Patience,
    ) -> Result<Verdict, CommandError> {
        if let Some(verdict) = self.verdicts().get(&job.fingerprint()) {
            return Ok(verdict.clone());
        }
        self.runs.fetch_add(1, Ordering::Relaxed);
        let verdict = self.judge.compare(job, may_be_wrong, limit)?;
        let was_hasty = limit.time < self.time_limit;
        let is_sure = !(was_hasty && verdict.difference.as_ref().is_some_and(Difference::is_hang));
        if is_sure && verdict.expected.stdout.len() < MOST_REMEMBERED {
            let mut verdicts = self.verdicts();
            if verdicts.len() == MOST_REMEMBERED {
                verdicts.clear();
            }
            verdicts.insert(job.fingerprint(), verdict.clone());
        }
        Ok(verdict)
    }

    /// The smallest program that fails like `job`, with its verdict. `slowest` is the longest that
    /// a run has taken without hanging, and `tried` is told of each batch and of each better program.
    pub(super) fn shrink(
        &self,
        (job, verdict): (&Job, &Verdict),
        sieve: Sieve,
        effort: Effort,
        slowest: Duration,
        tried: impl Fn(Option<&Job>),
    ) -> (Reduced, Verdict) {
        let unreduced = (Reduced { best: job.clone(), is_finished: false }, verdict.clone());
        let Some(original) = &verdict.difference else { return unreduced };
        let reproduce = |job: &Job, limit| {
            if !self.judge.could_show(job, &original.signature) {
                return None;
            }
            let verdict = self.compare_within(job, true, limit).ok()?;
            let is_kept = original.signature.is_kept_by(&verdict.difference.as_ref()?.signature);
            if is_kept { Some(verdict) } else { None }
        };

        let hasty = self.patience_for_a_step(verdict, original, slowest);
        let test = |jobs: &[&Job]| {
            tried(None);
            parallel::map(jobs.len(), jobs.iter(), |job| reproduce(job, hasty).is_some())
        };
        let mut steps = Vec::new();
        let reduced = drive(Reducer::new(job.clone(), sieve), effort, test, |better| {
            tried(Some(better));
            steps.push(better.clone());
        });
        if steps.is_empty() {
            return (reduced, verdict.clone());
        }
        // Haste can take a slow program for a hanging one, and then an earlier step must do.
        if let Some(verdict) = reproduce(&reduced.best, self.time_limit.into()) {
            return (reduced, verdict);
        }
        let halfway = steps.swap_remove((steps.len() - 1) / 2);
        match reproduce(&halfway, self.time_limit.into()) {
            Some(verdict) => (Reduced { best: halfway, is_finished: false }, verdict),
            None => unreduced,
        }
    }

    /// Waiting out the whole limit for each program that still hangs or floods would leave room
    /// for few steps. So a step gets a few times the `slowest` run, and only the result gets all.
    fn patience_for_a_step(
        &self,
        verdict: &Verdict,
        original: &Difference,
        slowest: Duration,
    ) -> Patience {
        // Where the failure is no hang, to take a slow run for one would lose a step.
        let factor = if original.is_hang() { 1 } else { 4 };
        let wait = (3 * slowest).max(SHORTEST_WAIT).saturating_mul(factor);
        let mut patience = Patience::from(wait.min(self.time_limit));
        if let Opponent::Compiler(_) = self.judge.opponent {
            let flood = verdict.expected.stdout.len() as u64 + SMALLEST_FLOOD;
            patience.bytes = patience.bytes.min(flood);
        }
        patience
    }
}
