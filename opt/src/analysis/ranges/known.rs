//! What is known of one value at one point: an interval, and limits in terms of lengths.
//!
//! An optional counts as a number too: 0 if it is empty, and something positive if it is not. So
//! the rules that follow integers through branches and jumps also tell which unwraps cannot fail.
//! Likewise an array that cannot get shorter counts as its length.

use fourc_common::ir::Type;

use super::limits::Limits;
use crate::analysis::Interval;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Known {
    pub(super) interval: Interval,
    pub(super) limits: Limits,
}

impl From<Interval> for Known {
    fn from(interval: Interval) -> Known {
        Known { interval, limits: Limits::default() }
    }
}

impl Known {
    /// What holds for any value of a type.
    pub(super) fn of_type(ty: Type) -> Known {
        Interval::of_type(ty).into()
    }

    /// What holds for an optional that is not empty.
    pub(super) fn present() -> Known {
        Interval::at_least(1).into()
    }

    /// What holds for a value of which *either* is known: the looser of each bound.
    pub(super) fn join(&self, other: &Known) -> Known {
        let interval = self.interval.join(other.interval);
        Known { interval, limits: self.limits.join(&other.limits) }
    }

    /// What holds for a value of which *both* are known: the tighter of each bound.
    pub(super) fn meet(self, news: &Known) -> Known {
        let interval = self.interval.meet(news.interval);
        Known { interval, limits: self.limits.meet(&news.limits) }
    }

    /// No length is above 2^31-1, so a limit bounds the interval too.
    pub(super) fn within_its_limits(mut self) -> Known {
        if let Some(offset) = self.limits.least_offset() {
            let greatest = Interval::LENGTH.high + i128::from(offset);
            self.interval = self.interval.meet(Interval::at_most(greatest));
        }
        self
    }
}
