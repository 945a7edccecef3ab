//! A random number generator whose sequence is part of the crate's contract.
//!
//! A seed names the same program on every machine, so nothing here depends on the width of
//! `usize` or on another crate's choice of algorithm.

/// SplitMix64, or a source that always makes the first choice.
#[derive(Clone, Debug)]
pub(crate) struct Random {
    state: Option<u64>,
}

impl Random {
    pub(crate) fn new(seed: u64) -> Random {
        Random { state: Some(seed) }
    }

    /// Picks the first of everything and declines every chance: it builds the simplest values.
    pub(crate) fn timid() -> Random {
        Random { state: None }
    }

    fn next(&mut self) -> Option<u64> {
        let state = self.state.as_mut()?;
        *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Some(mixed ^ (mixed >> 31))
    }

    /// A number in `0..count`.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.next().map_or(0, |bits| (bits % count.max(1) as u64) as usize)
    }

    /// A number in `low..=high`.
    pub(crate) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// True `percent` times in a hundred.
    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        self.below(100) + percent >= 100
    }

    /// One of a list that is not empty.
    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// One of the candidates, if there is any.
    pub(crate) fn choose<T>(&mut self, candidates: impl IntoIterator<Item = T>) -> Option<T> {
        let mut candidates: Vec<T> = candidates.into_iter().collect();
        if candidates.is_empty() {
            return None;
        }
        Some(candidates.swap_remove(self.below(candidates.len())))
    }

    /// The position of one of the weights, each as likely as it is heavy.
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let mut ticket = self.below(weights.iter().sum());
        for (position, &weight) in weights.iter().enumerate() {
            if ticket < weight {
                return Some(position);
            }
            ticket -= weight;
        }
        None
    }
}
