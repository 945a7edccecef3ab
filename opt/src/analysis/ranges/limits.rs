//! Upper bounds in terms of the lengths of arrays and strings (symbolic bounds).
//!
//! An interval alone proves few indices in bounds, because most lengths are not known until the
//! program runs. So a value may also have a few [`Limit`]s, which tie it to such lengths:
//!
//! ```text
//! room = length(a) - base       room <= length(a) - base
//! branch i < room               i    <= length(a) - base - 1
//! k = base + i                  k    <= length(a) - 1
//! ```

use fourc_common::ir::Value;
use smallvec::SmallVec;

use super::eras::Era;

/// A limit that one addition raises by more than this is no use as an index, and would only
/// push a useful one aside.
const FURTHEST_MOVE: i128 = 64;

/// How many limits a value can have, which keeps a walk linear.
const MOST_LIMITS: usize = 8;

/// The length that a sequence has all through an era.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Length {
    pub(super) sequence: Value,
    pub(super) era: Era,
}

/// The value is at most `length - less + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limit {
    length: Length,
    less: Option<Value>,
    offset: i32,
}

impl Limit {
    /// Whether the two differ at most in their offsets.
    fn is_like(self, other: Limit) -> bool {
        self.length == other.length && self.less == other.less
    }
}

/// No two are alike, and the latest come last.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Limits(SmallVec<[Limit; 2]>);

impl Limits {
    /// Those of a value that is at most `length + offset`.
    pub(super) fn at_most(length: Length, offset: i32) -> Limits {
        Limits(SmallVec::from_slice(&[Limit { length, less: None, offset }]))
    }

    /// Whether the value is less than this length.
    pub(super) fn is_below(&self, length: Length) -> bool {
        self.0
            .iter()
            .any(|limit| limit.length == length && limit.less.is_none() && limit.offset < 0)
    }

    /// The least `k` for which the value is known to be at most some length plus `k`.
    pub(super) fn least_offset(&self) -> Option<i32> {
        self.0.iter().filter(|limit| limit.less.is_none()).map(|limit| limit.offset).min()
    }

    /// What holds for a value of which *either* is known: those that both have, at the looser.
    pub(super) fn join(&self, other: &Limits) -> Limits {
        let mut shared = Limits::default();
        for &limit in &self.0 {
            if let Some(like) = other.0.iter().find(|it| it.is_like(limit)) {
                shared.0.push(Limit { offset: limit.offset.max(like.offset), ..limit });
            }
        }
        shared
    }

    /// What holds for a value of which *both* are known. If that is too much, the oldest go.
    pub(super) fn meet(mut self, news: &Limits) -> Limits {
        for &limit in &news.0 {
            if let Some(like) = self.0.iter_mut().find(|it| it.is_like(limit)) {
                like.offset = like.offset.min(limit.offset);
                continue;
            }
            if self.0.len() == MOST_LIMITS {
                self.0.remove(0);
            }
            self.0.push(limit);
        }
        self
    }

    /// Those that `other` has too, exactly.
    pub(super) fn unchanged_in(mut self, other: &Limits) -> Limits {
        self.0.retain(|limit| other.0.contains(limit));
        self
    }

    /// Those that do not reach beyond their length.
    pub(super) fn useful(mut self) -> Limits {
        self.0.retain(|limit| limit.offset <= 0);
        self
    }

    /// The limits of a value that is at most this one plus `amount`.
    pub(super) fn plus(&self, amount: i128) -> Limits {
        let mut moved = Limits::default();
        if amount > FURTHEST_MOVE {
            return moved;
        }
        for &limit in &self.0 {
            if let Ok(offset) = i32::try_from(i128::from(limit.offset) + amount) {
                moved.0.push(Limit { offset, ..limit });
            }
        }
        moved
    }

    /// The limits of this value minus `term`.
    pub(super) fn minus_term(&self, term: Value) -> Limits {
        self.with_less_changed(None, Some(term))
    }

    /// The limits of this value plus `term`.
    pub(super) fn plus_term(&self, term: Value) -> Limits {
        self.with_less_changed(Some(term), None)
    }

    fn with_less_changed(&self, from: Option<Value>, to: Option<Value>) -> Limits {
        let mut changed = Limits::default();
        for &limit in &self.0 {
            if limit.less == from {
                changed.0.push(Limit { less: to, ..limit });
            }
        }
        changed
    }
}
