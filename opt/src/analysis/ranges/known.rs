//! What is known of one integer at one point.
//!
//! An interval alone proves few indices in bounds, because most lengths are not known until the
//! program runs. So a value may also have one [`Limit`], which ties it to such a length.

use fourc_common::ir::{Type, Value};

use crate::analysis::Interval;

/// A limit that one addition raises by more than this is no use as an index, and would only
/// push a useful one aside.
const FURTHEST_MOVE: i128 = 64;

/// The value is at most `length(sequence) + offset`. A limit is only ever made for an array or
/// string that cannot get shorter, so it stays true.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limit {
    pub(super) sequence: Value,
    pub(super) offset: i64,
}

impl Limit {
    /// Whether the value is less than the length.
    pub(super) fn is_strict(self) -> bool {
        self.offset < 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Known {
    pub(super) interval: Interval,
    pub(super) limit: Option<Limit>,
}

impl From<Interval> for Known {
    fn from(interval: Interval) -> Known {
        Known { interval, limit: None }
    }
}

impl Known {
    /// What holds for any value of a type.
    pub(super) fn of_type(ty: Type) -> Known {
        Interval::of_type(ty).into()
    }

    /// What holds for a value of which *either* is known: the looser of each bound.
    pub(super) fn join(self, other: Known) -> Known {
        let limit = match (self.limit, other.limit) {
            (Some(a), Some(b)) if a.sequence == b.sequence => {
                Some(Limit { sequence: a.sequence, offset: a.offset.max(b.offset) })
            }
            _ => None,
        };
        Known { interval: self.interval.join(other.interval), limit }
    }

    /// What holds for a value of which *both* are known: the tighter of each bound.
    pub(super) fn meet(self, news: Known) -> Known {
        let limit = match (self.limit, news.limit) {
            (Some(old), Some(new)) if old.sequence == new.sequence => {
                Some(Limit { sequence: old.sequence, offset: old.offset.min(new.offset) })
            }
            // Both are true, but there is room for one. A limit that proves an index stays.
            (Some(old), Some(_)) if old.is_strict() => Some(old),
            (old, new) => new.or(old),
        };
        Known { interval: self.interval.meet(news.interval), limit }
    }

    /// The limit of a value that is at most this one plus `amount`.
    pub(super) fn limit_plus(self, amount: i128) -> Option<Limit> {
        let limit = self.limit?;
        if amount > FURTHEST_MOVE {
            return None;
        }
        let offset = limit.offset.checked_add(i64::try_from(amount).ok()?)?;
        Some(Limit { sequence: limit.sequence, offset })
    }
}
