//! Intervals against brute force: on all of 8 bits, and at the edges of wider types.

use std::ops::RangeInclusive;

use fourc_common::ir::scalar::evaluate;

use super::*;

const ARITHMETIC: [Op; 7] = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem, Op::Neg, Op::Not];
const BITWISE: [Op; 5] = [Op::And, Op::Or, Op::Xor, Op::Shl, Op::Shr];
const COMPARISONS: [Op; 6] = [Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge];

/// Every `i8` and every `u8`.
const BYTES: RangeInclusive<i128> = -128..=255;

fn operations() -> impl Iterator<Item = Op> {
    ARITHMETIC.into_iter().chain(BITWISE)
}

/// What mathematics gives, if it gives anything and that fits.
fn exactly(op: Op, x: i128, y: i128) -> Option<i128> {
    match op {
        Op::Add => x.checked_add(y),
        Op::Sub => x.checked_sub(y),
        Op::Mul => x.checked_mul(y),
        Op::Div => x.checked_div(y),
        Op::Rem => x.checked_rem(y),
        Op::Neg => x.checked_neg(),
        Op::Not => Some(!x),
        Op::And => Some(x & y),
        Op::Or => Some(x | y),
        Op::Xor => Some(x ^ y),
        Op::Shl | Op::Shr if y < 0 => exactly(if op == Op::Shl { Op::Shr } else { Op::Shl }, x, -y),
        Op::Shl if y < 127 => x.checked_mul(1 << y),
        Op::Shl => None,
        Op::Shr => Some(x >> y.min(127)),
        _ => unreachable!("{op:?} is not tested"),
    }
}

/// Like `holds`, but an infinite bound lets any number pass.
fn covers(interval: Interval, number: i128) -> bool {
    interval.holds(number.clamp(-INFINITY, INFINITY))
}

/// The least and the greatest of some numbers.
#[derive(Clone, Copy, Debug)]
struct Extremes {
    least: i128,
    greatest: i128,
}

impl Extremes {
    const NONE: Extremes = Extremes { least: i128::MAX, greatest: i128::MIN };

    fn with(self, other: Extremes) -> Extremes {
        Extremes { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    fn of(numbers: impl Iterator<Item = i128>) -> Extremes {
        numbers.map(|n| Extremes { least: n, greatest: n }).fold(Extremes::NONE, Extremes::with)
    }

    fn are_in(self, interval: Interval) -> bool {
        let is_empty = self.least > self.greatest;
        is_empty || (covers(interval, self.least) && covers(interval, self.greatest))
    }
}

/// Every interval whose bounds are among these, which are in order.
fn intervals_between(bounds: &[i128]) -> Vec<RangeInclusive<i128>> {
    let mut intervals = Vec::new();
    for (index, &low) in bounds.iter().enumerate() {
        intervals.extend(bounds[index..].iter().map(|&high| low..=high));
    }
    intervals
}

fn interval(range: &RangeInclusive<i128>) -> Interval {
    Interval::new(*range.start(), *range.end())
}

/// Checks `claim` for every interval of bytes, against all that `results` gives for its members.
fn for_all_byte_intervals(
    results: impl Fn(i128) -> Extremes,
    claim: impl Fn(Interval) -> Interval,
    context: &str,
) {
    let by_byte: Vec<Extremes> = BYTES.map(results).collect();
    for low in BYTES {
        let mut so_far = Extremes::NONE;
        for high in low..=*BYTES.end() {
            so_far = so_far.with(by_byte[(high - BYTES.start()) as usize]);
            let claimed = claim(Interval::new(low, high));
            assert!(so_far.are_in(claimed), "[{low}, {high}] {context}: {so_far:?}, {claimed:?}");
        }
    }
}

#[test]
fn every_pair_of_bytes_gives_a_result_in_its_interval() {
    for op in operations() {
        for x in BYTES {
            for y in BYTES {
                let claimed = Interval::new(x, x).apply(op, Interval::new(y, y));
                assert!(exactly(op, x, y).is_none_or(|it| covers(claimed, it)), "{x} {op:?} {y}");
            }
        }
    }
}

#[test]
fn every_interval_of_bytes_gives_results_in_its_interval() {
    for op in operations() {
        for other in intervals_between(&[-128, -1, 0, 1, 7, 255]) {
            for_all_byte_intervals(
                |x| Extremes::of(other.clone().filter_map(|y| exactly(op, x, y))),
                |bytes| bytes.apply(op, interval(&other)),
                &format!("{op:?} {other:?}"),
            );
            for_all_byte_intervals(
                |y| Extremes::of(other.clone().filter_map(|x| exactly(op, x, y))),
                |bytes| interval(&other).apply(op, bytes),
                &format!("as the right of {other:?} {op:?}"),
            );
        }
    }
}

#[test]
fn every_byte_that_gives_a_result_is_among_its_operands() {
    for op in [Op::Add, Op::Sub, Op::Mul] {
        for other in intervals_between(&[-128, -1, 0, 1, 7, 255]) {
            let gives = |x, y, result| exactly(op, x, y) == Some(result);
            for_all_byte_intervals(
                |result| {
                    Extremes::of(BYTES.filter(|&x| other.clone().any(|y| gives(x, y, result))))
                },
                |results| results.left_operand(op, interval(&other)),
                &format!("from x {op:?} {other:?}"),
            );
            for_all_byte_intervals(
                |result| {
                    Extremes::of(BYTES.filter(|&y| other.clone().any(|x| gives(x, y, result))))
                },
                |results| results.right_operand(op, interval(&other)),
                &format!("from {other:?} {op:?} x"),
            );
        }
        for_all_byte_intervals(
            |result| Extremes::of(BYTES.filter(|&x| exactly(op, x, x) == Some(result))),
            |results| results.both_operands(op),
            &format!("from x {op:?} x"),
        );
    }
}

/// The numbers around the limits of each type, of counters and of finite bounds, in order.
fn edges() -> Vec<i128> {
    let mut edges = vec![0, 1, 2, 63, 64, 65, COUNTER, 1 << 100];
    for bits in [15, 16, 31, 32, 60, 62, 63, 64, 70] {
        edges.extend([(1 << bits) - 1, 1 << bits, (1 << bits) + 1]);
    }
    edges.extend(edges.clone().iter().map(|edge| -edge));
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// Intervals that hold a number: tight, reaching to zero, and open on either side.
fn around(number: i128) -> [Interval; 4] {
    let to_zero = Interval::new(number.min(0), number.max(0));
    [Interval::new(number, number), to_zero, Interval::at_most(number), Interval::at_least(number)]
}

/// Calls `check` with each pair of edges, in each pair of intervals around them.
fn for_all_edges(check: impl Fn(i128, Interval, i128, Interval)) {
    let edges = edges();
    for &x in &edges {
        for &y in &edges {
            for a in around(x) {
                for b in around(y) {
                    check(x, a, y, b);
                }
            }
        }
    }
}

#[test]
fn results_and_operands_at_the_edges_lie_in_their_intervals() {
    for_all_edges(|x, a, y, b| {
        for op in operations() {
            let Some(result) = exactly(op, x, y) else { continue };
            assert!(covers(a.apply(op, b), result), "{x} {op:?} {y}, from {a:?} and {b:?}");
            for results in around(result) {
                assert!(covers(results.left_operand(op, b), x), "{x} {op:?} {y}: {results:?}");
                assert!(covers(results.right_operand(op, a), y), "{x} {op:?} {y}: {results:?}");
                assert!(x != y || covers(results.both_operands(op), x), "{x} {op:?} itself");
            }
        }
    });
}

#[test]
fn a_result_that_fits_its_type_is_the_one_that_the_machine_gives() {
    let types = [Type::I16, Type::U16, Type::I32, Type::U32, Type::I64, Type::U64];
    for_all_edges(|x, a, y, b| {
        for ty in types {
            let int = ty.int().unwrap();
            if !int.holds(x) || !int.holds(y) {
                continue;
            }
            assert!(Interval::of_constant(ty, int.wrap(x)).holds(x));
            let all = Interval::of_type(ty);
            for op in operations() {
                let is_long_shift =
                    matches!(op, Op::Shl | Op::Shr) && !(0..int.bits().into()).contains(&y);
                let claimed = all.meet(a).apply(op, all.meet(b));
                if let Some(Ok(bits)) = evaluate(op, ty, ty, int.wrap(x), int.wrap(y))
                    && claimed.is_within(all)
                    && !is_long_shift
                {
                    assert!(claimed.holds(int.number(bits)), "{x} {op:?} {y} in {int:?}");
                }
            }
        }
    });
}

#[test]
fn joins_meets_and_comparisons_lose_no_number_at_the_edges() {
    for_all_edges(|x, a, y, b| {
        assert!(covers(a.join(b), x) && covers(a.join(b), y));
        assert!(!covers(b, x) || covers(a.meet(b), x));
        assert!(a.join(b).is_within(a.widen(a.join(b), Type::BIG)));
        for op in COMPARISONS {
            let answer = a.compare(op, b);
            assert!(answer.is_none() || answer == op.compare(x, y), "{x} {op:?} {y}");
        }
    });
}

#[test]
fn a_comparison_is_settled_exactly_when_all_operands_agree() {
    let ranges = intervals_between(&[-2, -1, 0, 1, 2]);
    for op in COMPARISONS {
        for a in &ranges {
            for b in &ranges {
                let first = op.compare(a.start(), b.start());
                let agree = a.clone().all(|x| b.clone().all(|y| op.compare(x, y) == first));
                assert_eq!(interval(a).compare(op, interval(b)), if agree { first } else { None });
            }
        }
    }
}

#[test]
fn bounds_are_tight_where_the_rule_is_exact() {
    let between = Interval::new;
    assert_eq!(between(0, 9).apply(Op::Add, between(1, 2)), between(1, 11));
    assert_eq!(between(0, 9).apply(Op::Sub, between(1, 2)), between(-2, 8));
    assert_eq!(between(-2, 3).apply(Op::Mul, between(4, 5)), between(-10, 15));
    assert_eq!(between(-9, 20).apply(Op::Div, between(2, 4)), between(-4, 10));
    assert_eq!(between(0, 99).apply(Op::Rem, between(1, 10)), between(0, 9));
    assert_eq!(Interval::ALL.apply(Op::And, between(0, 7)), between(0, 7));
    assert_eq!(between(0, 9).apply(Op::Or, between(0, 5)), between(0, 15));
    assert_eq!(between(1, 3).apply(Op::Shl, between(0, 2)), between(1, 12));
    assert_eq!(between(8, 64).apply(Op::Shr, between(1, 3)), between(1, 32));
    assert_eq!(between(0, 99).left_operand(Op::Mul, between(10, 50)), between(0, 9));
    assert_eq!(between(0, 99).both_operands(Op::Mul), between(-9, 9));
}

#[test]
fn only_small_steps_keep_a_counter_bounded() {
    let constant = |number| Interval::new(number, number);
    let counter = constant(0).widen(Interval::new(0, 1), Type::BIG);
    assert_eq!(counter.apply(Op::Add, constant(COUNTER_STEP)).high, COUNTER);
    assert_eq!(constant(0).apply(Op::Sub, counter).low, -COUNTER);
    assert!(counter.apply(Op::Add, constant(5)).high > COUNTER);
    assert!(counter.apply(Op::Add, counter).high > COUNTER);
    assert!(counter.apply(Op::Mul, constant(1)).high > COUNTER);
    assert!(counter.left_operand(Op::Sub, constant(1)).high > COUNTER);
}

#[test]
fn a_number_that_starts_far_out_is_no_counter() {
    let one = Interval::new(1, 1);
    for start in [COUNTER_START + 1, COUNTER - 1, COUNTER] {
        let lookalike = Interval::new(0, start);
        assert!(lookalike.apply(Op::Add, one).high > COUNTER);
        assert_eq!(Interval::new(0, 0).widen(lookalike, Type::BIG).high, INFINITY);
    }
}
