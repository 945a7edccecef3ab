//! Runs a reducer's proposals, several at a time.

use std::time::{Duration, Instant};

use super::Reducer;
use crate::Job;

/// What a reduction may use.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) time: Duration,
    pub(crate) threads: usize,
}

pub(crate) struct Reduced {
    pub(crate) best: Job,
    /// Whether every edit was tried. If not, the time ran out.
    pub(crate) is_finished: bool,
}

/// `test` says of each of some programs whether it still fails, and `improved` is told of each new
/// best one.
///
/// A success makes the tries beside it useless. So few run at once after one, and more with each
/// failure; on any number of cores, only a fraction of the runs is wasted.
pub(crate) fn drive(
    mut reducer: Reducer,
    effort: Effort,
    mut test: impl FnMut(&[&Job]) -> Vec<bool>,
    mut improved: impl FnMut(&Job),
) -> Reduced {
    let start = Instant::now();
    let mut failures_in_a_row = 0;
    while start.elapsed() < effort.time {
        let batch = reducer.propose((2 + failures_in_a_row / 2).min(effort.threads.max(1)));
        if batch.is_empty() {
            return Reduced { best: reducer.best, is_finished: true };
        }
        let jobs: Vec<&Job> = batch.iter().map(|candidate| &candidate.job).collect();
        match test(&jobs).iter().position(|&still_fails| still_fails) {
            Some(index) => {
                reducer.accept(batch, index);
                improved(&reducer.best);
                failures_in_a_row = 0;
            }
            None => failures_in_a_row += batch.len(),
        }
    }
    Reduced { best: reducer.best, is_finished: false }
}
