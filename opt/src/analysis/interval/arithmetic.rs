//! From the bounds of operands to the bounds of a result (interval arithmetic).
//!
//! Results are those of mathematics. Whether one wraps in its type is for the caller to ask.

use fourc_common::ir::Op;

use super::{COUNTER, COUNTER_STEP, INFINITY, Interval};

/// The counts by which a shift is followed exactly.
const SHORT_SHIFTS: Interval = Interval { low: 0, high: 64 };

const SMALL_STEPS: Interval = Interval { low: -COUNTER_STEP, high: COUNTER_STEP };

impl Interval {
    /// What `op` gives for operands from `self` and `other`, computed without wrapping, if it
    /// gives anything. A shift count must lie within the width of a machine integer.
    pub fn apply(self, op: Op, other: Interval) -> Interval {
        match op.unchecked() {
            Op::Add => sum(self, other),
            Op::Sub => sum(self, Interval { low: -other.high, high: -other.low }),
            Op::Neg => Interval::new(-self.high, -self.low),
            Op::Not => Interval::new(-self.high - 1, -self.low - 1),
            Op::Mul => at_corners(self, other, i128::saturating_mul),
            Op::Div => quotient(self, other),
            Op::Rem => remainder(self, other),
            Op::And => masked(self, other),
            Op::Or | Op::Xor => bitwise(self, other),
            Op::Shl => shifted_left(self, other),
            Op::Shr => shifted_right(self, other),
            _ => Interval::ALL,
        }
    }

    /// The greatest distance from zero.
    fn magnitude(self) -> i128 {
        self.high.max(-self.low)
    }
}

/// Bounds add up, but a small step leaves a counter a counter.
fn sum(a: Interval, b: Interval) -> Interval {
    let mut sum = Interval::new(a.low + b.low, a.high + b.high);
    for (counter, step) in [(a, b), (b, a)] {
        if step.is_within(SMALL_STEPS) {
            if counter.low == -COUNTER {
                sum.low = -COUNTER;
            }
            if counter.high == COUNTER {
                sum.high = COUNTER;
            }
        }
    }
    sum
}

/// A function that only rises or only falls with each operand is at its least and greatest where
/// both operands are at a bound: `[-2, 3] * [4, 5]` lies between -10 and 15 of -8, -10, 12 and 15.
fn at_corners(a: Interval, b: Interval, function: impl Fn(i128, i128) -> i128) -> Interval {
    let mut low = i128::MAX;
    let mut high = i128::MIN;
    for x in [a.low, a.high] {
        for y in [b.low, b.high] {
            let corner = function(x, y);
            low = low.min(corner);
            high = high.max(corner);
        }
    }
    Interval::new(low, high)
}

/// `INFINITY` stands for numbers of any size, so no division makes it smaller.
pub(super) fn divide_bound(bound: i128, divisor: i128) -> i128 {
    if bound.abs() == INFINITY { bound } else { bound / divisor }
}

/// A quotient is never further from zero than its dividend.
fn quotient(dividend: Interval, divisor: Interval) -> Interval {
    if divisor.low < 0 {
        return Interval::new(-dividend.magnitude(), dividend.magnitude());
    }
    // Dividing by zero gives nothing.
    let positive = Interval { low: divisor.low.max(1), high: divisor.high.max(1) };
    at_corners(dividend, positive, divide_bound)
}

/// A remainder lies between zero and its dividend, and is nearer to zero than its divisor.
fn remainder(dividend: Interval, divisor: Interval) -> Interval {
    let most = (divisor.magnitude() - 1).max(0);
    Interval::new(dividend.low.clamp(-most, 0), dividend.high.clamp(0, most))
}

/// `and` only clears bits, so it gives at most an operand that is not negative.
fn masked(a: Interval, b: Interval) -> Interval {
    match (a.low >= 0, b.low >= 0) {
        (true, true) => Interval::new(0, a.high.min(b.high)),
        (true, false) => Interval::new(0, a.high),
        (false, true) => Interval::new(0, b.high),
        (false, false) => bitwise(a, b),
    }
}

/// No bitwise operation needs more bits than its operands: `[0, 9] | [0, 5]` is within `[0, 15]`.
fn bitwise(a: Interval, b: Interval) -> Interval {
    let magnitude = a.magnitude().max(b.magnitude());
    let power = (magnitude as u128 + 1).next_power_of_two() as i128;
    let low = if a.low >= 0 && b.low >= 0 { 0 } else { -power };
    Interval::new(low, power - 1)
}

fn shifted_left(number: Interval, count: Interval) -> Interval {
    if !count.is_within(SHORT_SHIFTS) {
        return Interval::ALL;
    }
    at_corners(number, count, |bound, count| bound.saturating_mul(1 << count))
}

fn shifted_right(number: Interval, count: Interval) -> Interval {
    if count.is_within(SHORT_SHIFTS) {
        let shift =
            |bound: i128, count| if bound.abs() == INFINITY { bound } else { bound >> count };
        at_corners(number, count, shift)
    } else if count.low >= 0 {
        // However far it shifts, it moves toward zero.
        Interval::new(number.low.min(0), number.high.max(0))
    } else {
        Interval::ALL
    }
}
