//! Interval arithmetic: the least and greatest value that an integer can have.

use fourc_common::ir::{Op, Type};

/// A bound beyond this is not tracked, and becomes `INFINITY`.
const FINITE: i128 = 1 << 64;
const INFINITY: i128 = 1 << 70;

/// A counter is an unbounded integer that starts within `COUNTER_START` of zero and moves by at
/// most `COUNTER_STEP` at a time. It would need 2^58 steps, nine years at one a nanosecond, to
/// pass `COUNTER`. So it is taken never to, and stays a plain machine word. No other interval
/// has exactly this bound.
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
    const ALL: Interval = Interval { low: -INFINITY, high: INFINITY };
    pub(crate) const LENGTH: Interval = Interval { low: 0, high: i32::MAX as i128 };

    /// The interval with these bounds, or a slightly wider one.
    pub fn new(low: i128, high: i128) -> Interval {
        let upper = |bound: i128| match bound {
            _ if bound > FINITE => INFINITY,
            _ if bound > COUNTER_START && bound <= COUNTER => COUNTER + 1,
            _ => bound.max(-FINITE),
        };
        Interval { low: -upper(low.saturating_neg()), high: upper(high) }
    }

    /// Every value of a type; for one that is no integer, everything.
    pub fn of_type(ty: Type) -> Interval {
        ty.int().map_or(Interval::ALL, |int| Interval::new(int.min(), int.max()))
    }

    /// The value of an integer constant with these bits.
    pub fn of_constant(ty: Type, bits: u64) -> Interval {
        let number = ty.int().map_or((bits as i64).into(), |int| int.number(bits));
        Interval::new(number, number)
    }

    /// The one number in it, if there is just one.
    pub fn constant(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether `number` is in it.
    pub fn holds(self, number: i128) -> bool {
        self.low <= number && number <= self.high
    }

    /// Whether all of it is in `other`.
    pub fn is_within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub(crate) fn join(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The numbers in both. If there are none the code cannot be reached, and any answer will do.
    pub(crate) fn meet(self, other: Interval) -> Interval {
        let both = Interval { low: self.low.max(other.low), high: self.high.min(other.high) };
        if both.low <= both.high { both } else { self }
    }

    /// Covers `grown` by jumping each bound that moved to the next of a few likely ones, so that
    /// the analysis of a loop ends.
    pub(crate) fn widen(self, grown: Interval, ty: Type) -> Interval {
        let stops = [0, i128::from(i32::MAX), COUNTER, INFINITY];
        let stop = |bound: i128| stops.into_iter().find(|&stop| stop >= bound).unwrap_or(INFINITY);
        // An unbounded counter would pass 2^31 in the next round anyway.
        let skip =
            |bound: i128| if ty == Type::BIG && bound > 0 { bound.max(1 << 32) } else { bound };
        let upper = |bound: i128| match stop(skip(bound)) {
            COUNTER if ty != Type::BIG => INFINITY,
            stop => stop,
        };
        let low = if grown.low < self.low { -upper(-grown.low) } else { self.low };
        let high = if grown.high > self.high { upper(grown.high) } else { self.high };
        Interval { low, high }.meet(Interval::of_type(ty))
    }

    /// What `op` gives for operands from `self` and `other`, computed without wrapping, if it
    /// gives anything. A shift count must lie within the width of a machine integer.
    pub fn apply(self, op: Op, other: Interval) -> Interval {
        let (a, b) = (self, other);
        let corners = |combine: &dyn Fn(i128, i128) -> i128, b: Interval| {
            let all = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
            let all = all.map(|(x, y)| combine(x, y));
            Interval::new(
                all.into_iter().fold(i128::MAX, i128::min),
                all.into_iter().fold(i128::MIN, i128::max),
            )
        };
        let unless_infinite = |x: i128, finite: i128| if x.abs() == INFINITY { x } else { finite };
        let magnitude = |it: Interval| it.high.max(-it.low);
        let is_count = b.is_within(Interval::new(0, 64));
        match op.unchecked() {
            Op::Add => a.plus(b),
            Op::Sub => a.plus(Interval { low: -b.high, high: -b.low }),
            Op::Neg => Interval::new(-a.high, -a.low),
            Op::Not => Interval::new(-a.high - 1, -a.low - 1),
            Op::Mul => corners(&i128::saturating_mul, b),
            Op::Div if b.low >= 0 => {
                let divisors = Interval { low: b.low.max(1), high: b.high.max(1) };
                corners(&|x, y| unless_infinite(x, x / y), divisors)
            }
            Op::Div => Interval::new(-magnitude(a), magnitude(a)),
            Op::Rem => {
                let most = (magnitude(b) - 1).max(0);
                Interval::new(a.low.clamp(-most, 0), a.high.clamp(0, most))
            }
            Op::And if a.low >= 0 || b.low >= 0 => {
                let bound = |it: Interval| if it.low >= 0 { it.high } else { INFINITY };
                Interval::new(0, bound(a).min(bound(b)))
            }
            Op::And | Op::Or | Op::Xor => {
                let power =
                    (magnitude(a).max(magnitude(b)) as u128 + 1).next_power_of_two() as i128;
                Interval::new(if a.low >= 0 && b.low >= 0 { 0 } else { -power }, power - 1)
            }
            Op::Shl if is_count => corners(&|x, count| x.saturating_mul(1 << count), b),
            Op::Shr if is_count => corners(&|x, count| unless_infinite(x, x >> count), b),
            Op::Shr if b.low >= 0 => Interval::new(a.low.min(0), a.high.max(0)),
            _ => Interval::ALL,
        }
    }

    fn plus(self, other: Interval) -> Interval {
        let sum = Interval::new(self.low + other.low, self.high + other.high);
        let is_step = |it: Interval| it.is_within(Interval::new(-COUNTER_STEP, COUNTER_STEP));
        let Some(counter) = [(self, other), (other, self)].into_iter().find(|it| is_step(it.1))
        else {
            return sum;
        };
        Interval {
            low: if counter.0.low == -COUNTER { -COUNTER } else { sum.low },
            high: if counter.0.high == COUNTER { COUNTER } else { sum.high },
        }
    }

    /// The answer of a comparison, if it is the same for all operands.
    pub(crate) fn compare(self, op: Op, other: Interval) -> Option<bool> {
        let orders = [
            (-1, self.low < other.high),
            (0, self.low <= other.high && other.low <= self.high),
            (1, self.high > other.low),
        ];
        let mut answers = orders.into_iter().filter(|it| it.1).map(|it| op.compare(it.0, 0));
        let first = answers.next()??;
        answers.all(|answer| answer == Some(first)).then_some(first)
    }
}

#[cfg(test)]
mod tests {
    use fourc_common::ir::scalar::evaluate;

    use super::*;

    #[test]
    fn every_result_of_small_operands_lies_in_the_computed_interval() {
        let bounds = [-9, -4, -1, 0, 1, 3, 8];
        let pairs = bounds.iter().flat_map(|&low| bounds.map(|high| (low, high)));
        let intervals: Vec<_> = pairs.filter(|(low, high)| low <= high).collect();
        let arithmetic = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem, Op::Neg];
        for op in
            arithmetic.into_iter().chain([Op::And, Op::Or, Op::Xor, Op::Not, Op::Shl, Op::Shr])
        {
            for (&a, &b) in intervals.iter().flat_map(|a| intervals.iter().map(move |b| (a, b))) {
                let interval = Interval::new(a.0, a.1).apply(op, Interval::new(b.0, b.1));
                for (x, y) in (a.0..=a.1).flat_map(|x| (b.0..=b.1).map(move |y| (x, y))) {
                    if let Some(Ok(bits)) = evaluate(op, Type::I64, Type::I64, x as u64, y as u64) {
                        assert!(
                            interval.holds((bits as i64).into()),
                            "{x} {op:?} {y}: {interval:?}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn only_small_steps_keep_a_counter_bounded() {
        let counter = Interval::new(0, 0).widen(Interval::new(0, 1), Type::BIG);
        assert_eq!(counter.apply(Op::Add, Interval::new(1, 1)).high, counter.high);
        assert!(counter.apply(Op::Add, Interval::new(1 << 40, 1 << 40)).high > counter.high);
        let lookalike = Interval::new(0, counter.high);
        assert!(lookalike.apply(Op::Add, Interval::new(1, 1)).high > lookalike.high);
    }
}
