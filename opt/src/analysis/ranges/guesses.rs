//! What is known of block parameters, and the guesses about what comes round a loop.
//!
//! A parameter is whatever some jump passes. A walk has seen every forward jump to a block when it
//! gets there, but no backward one, so for those it uses a guess. The first guess is that they
//! bring nothing new.

use fourc_common::ir::{Function, Value};
use rustc_hash::FxHashMap;

use super::known::Known;

/// Each table is by parameter.
pub(super) struct Guesses<'a> {
    function: &'a Function,
    /// What forward jumps brought in this walk.
    forward: FxHashMap<Value, Known>,
    /// What backward jumps are guessed to bring.
    guessed: FxHashMap<Value, Known>,
    /// What they did bring in this walk.
    backward: FxHashMap<Value, Known>,
}

impl<'a> Guesses<'a> {
    pub(super) fn new(function: &'a Function) -> Self {
        Guesses {
            function,
            forward: FxHashMap::default(),
            guessed: FxHashMap::default(),
            backward: FxHashMap::default(),
        }
    }

    pub(super) fn start_walk(&mut self) {
        self.forward.clear();
        self.backward.clear();
    }

    /// Records that a jump passes an argument of which this is known.
    pub(super) fn pass(&mut self, param: Value, argument: &Known, is_backward: bool) {
        let brought = if is_backward { &mut self.backward } else { &mut self.forward };
        let so_far = brought.entry(param).or_insert_with(|| argument.clone());
        *so_far = so_far.join(argument);
    }

    /// What this walk takes a parameter to be.
    pub(super) fn parameter(&self, param: Value) -> Known {
        match (self.forward.get(&param), self.guessed.get(&param)) {
            (Some(forward), Some(guessed)) => forward.join(guessed),
            (Some(forward), None) => forward.clone(),
            // No jump passes it: it is the function's own, or what a call gave.
            (None, _) => Known::of_type(self.function.type_of(param)),
        }
    }

    /// Whether any backward jump passes anything.
    pub(super) fn were_needed(&self) -> bool {
        !self.backward.is_empty()
    }

    /// Whether all that came round a loop lies within what its parameter was taken to be.
    pub(super) fn are_confirmed(&self) -> bool {
        self.backward.iter().all(|(&param, brought)| {
            let taken = self.parameter(param);
            taken.join(brought) == taken
        })
    }

    /// Replaces each wrong guess by one that covers what came round, with room to spare.
    pub(super) fn widen(&mut self) {
        for (&param, brought) in &self.backward {
            let taken = self.parameter(param);
            let needed = taken.join(brought);
            if needed != taken {
                let interval = taken.interval.widen(needed.interval, self.function.type_of(param));
                // A limit that moved once would move again in every walk.
                let limits = taken.limits.unchanged_in(&needed.limits);
                self.guessed.insert(param, Known { interval, limits });
            }
        }
    }

    /// Guesses that anything comes round, which the next walk cannot fail to confirm.
    pub(super) fn give_up(&mut self) {
        for &param in self.backward.keys() {
            self.guessed.insert(param, Known::of_type(self.function.type_of(param)));
        }
    }

    /// Guesses that just what came round in this walk will come round in the next.
    pub(super) fn tighten(&mut self) {
        self.guessed = std::mem::take(&mut self.backward);
    }
}
