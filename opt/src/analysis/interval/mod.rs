//! The least and greatest value that an integer can have (the interval domain).
//!
//! An analysis cannot list what a variable may hold, so it keeps two bounds, and computes with
//! those as the program does with numbers:
//!
//! ```text
//! i in [0, 9], j in [1, 2]      i + j is in [1, 11]                       arithmetic.rs
//! i + j turns out to be <= 3    i is in [0, 2]                            inverse.rs
//! k is i or 20                  k is in [0, 20], the join
//! k < 5 was tested              k is in [0, 4], the meet with [-∞, 4]
//! ```
//!
//! An interval may hold numbers that never occur, as `[0, 20]` does. It must never lack one.
//!
//! # Counters
//!
//! An unbounded integer is quick only while it fits in a machine word, and no interval can show
//! that of `n = n + 1` in a loop with no known end. Time does. A *counter* starts within 2^60 of
//! zero and moves by at most 4 at each instruction, so it needs 2^58 instructions, nine years at
//! one a nanosecond, to get to 2^61. It is taken never to.
//!
//! A counter's bound is the number [`COUNTER`], which stays as it is when a small step is added.
//! For that to be sound, no other interval may have this bound, so [`Interval::new`] rounds past
//! it; only [`Interval::widen`] makes it.

mod arithmetic;
mod inverse;
#[cfg(test)]
mod tests;

use fourc_common::ir::{Op, Type};

/// A bound beyond this is not tracked, and becomes `INFINITY`.
const FINITE: i128 = 1 << 64;
/// So far out that adding a finite bound leaves it beyond `FINITE`.
const INFINITY: i128 = 1 << 70;

const COUNTER: i128 = (1 << 61) - 2;
const COUNTER_START: i128 = 1 << 60;
const COUNTER_STEP: i128 = 4;

/// The integers from `low` to `high`, both included. A bound beyond ±2^64 means "unbounded".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interval {
    /// The least.
    pub low: i128,
    /// The greatest.
    pub high: i128,
}

impl Interval {
    pub(crate) const ALL: Interval = Interval { low: -INFINITY, high: INFINITY };
    /// What the length of a string, array or map can be.
    pub(crate) const LENGTH: Interval = Interval { low: 0, high: i32::MAX as i128 };
    /// What an index into one can be.
    pub(crate) const INDEX: Interval = Interval { low: 0, high: Interval::LENGTH.high - 1 };

    /// The interval with these bounds, or a slightly wider one.
    pub fn new(low: i128, high: i128) -> Interval {
        // A lower bound is an upper bound on the negated number.
        Interval { low: -round_up(low.saturating_neg()), high: round_up(high) }
    }

    pub(crate) fn at_most(high: i128) -> Interval {
        Interval::new(-INFINITY, high)
    }

    pub(crate) fn at_least(low: i128) -> Interval {
        Interval::new(low, INFINITY)
    }

    /// Every value of a type; for one that is no integer, everything.
    pub fn of_type(ty: Type) -> Interval {
        ty.int().map_or(Interval::ALL, |int| Interval::new(int.min(), int.max()))
    }

    /// The value of an integer constant with these bits.
    pub fn of_constant(ty: Type, bits: u64) -> Interval {
        let number = match ty.int() {
            Some(int) => int.number(bits),
            None => i128::from(bits as i64),
        };
        Interval::new(number, number)
    }

    /// The one number in it, if there is just one.
    pub fn constant(self) -> Option<i128> {
        if self.low == self.high { Some(self.low) } else { None }
    }

    /// Whether `number` is in it.
    pub fn holds(self, number: i128) -> bool {
        self.low <= number && number <= self.high
    }

    /// Whether all of it is in `other`.
    pub fn is_within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// The least interval that holds both.
    pub(crate) fn join(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The numbers in both. If there are none the code cannot be reached, and any answer will do.
    pub(crate) fn meet(self, other: Interval) -> Interval {
        let both = Interval { low: self.low.max(other.low), high: self.high.min(other.high) };
        if both.low <= both.high { both } else { self }
    }

    /// An interval that holds `grown`, in which each bound that moved has jumped far ahead.
    ///
    /// Following a loop turn by turn would give `[0, 1]`, `[0, 2]` and so on without end. There
    /// are only a few places to jump to, so this way the analysis ends.
    pub(crate) fn widen(self, grown: Interval, ty: Type) -> Interval {
        let mut wider = self;
        if grown.low < self.low {
            wider.low = -next_likely_bound(-grown.low, ty);
        }
        if grown.high > self.high {
            wider.high = next_likely_bound(grown.high, ty);
        }
        wider.meet(Interval::of_type(ty))
    }

    /// The answer of a comparison, if it is the same for all operands.
    pub(crate) fn compare(self, op: Op, other: Interval) -> Option<bool> {
        let can_be_less = self.low < other.high;
        let can_be_equal = self.low <= other.high && other.low <= self.high;
        let can_be_greater = self.high > other.low;
        // Each way is tried on numbers that stand for it.
        let gives = |answer: bool| {
            (can_be_less && op.compare(0, 1) == Some(answer))
                || (can_be_equal && op.compare(0, 0) == Some(answer))
                || (can_be_greater && op.compare(1, 0) == Some(answer))
        };
        match (gives(true), gives(false)) {
            (true, false) => Some(true),
            (false, true) => Some(false),
            _ => None,
        }
    }
}

/// The least upper bound that an ordinary interval can have, and that is not below `bound`.
fn round_up(bound: i128) -> i128 {
    if bound > FINITE {
        INFINITY
    } else if COUNTER_START < bound && bound <= COUNTER {
        // This is too far out for a counter to start from, and must not be taken for one.
        COUNTER + 1
    } else {
        bound.max(-FINITE)
    }
}

/// Where an upper bound that keeps rising is likely to stop: at zero, at the greatest length, or
/// for an unbounded integer at a counter's bound.
fn next_likely_bound(bound: i128, ty: Type) -> i128 {
    if bound <= 0 {
        0
    } else if ty == Type::BIG && bound <= COUNTER {
        COUNTER
    } else if bound <= Interval::LENGTH.high {
        Interval::LENGTH.high
    } else {
        INFINITY
    }
}
