//! The tests that stand before a fast loop, in forms that range analysis learns from.

use fourc_common::ir::{Block, BlockId, Function, Op, Target, Type, Value};

use crate::analysis::{Interval, Ranges};
use crate::edit::Tail;

/// Two numbers within this distance of zero can be added as `i32`s with room to spare, and two of
/// their products add up to a small unbounded integer.
pub(super) const MODEST: i128 = 1 << 29;

/// `value + term + margin <= length(sequence)`. The term must be natural and modest.
#[derive(Clone, Copy)]
pub(super) struct Fits {
    pub(super) value: Value,
    pub(super) term: Option<Value>,
    pub(super) margin: i128,
    pub(super) sequence: Value,
}

/// Each value in them is from before the loop.
#[derive(Clone, Default)]
pub(super) struct Guards {
    at_least: Vec<(Value, i128)>,
    at_most: Vec<(Value, i128)>,
    fits: Vec<Fits>,
}

impl Guards {
    pub(super) fn is_empty(&self) -> bool {
        self.at_least.is_empty() && self.at_most.is_empty() && self.fits.is_empty()
    }

    /// Asks that a value lie in an interval. Gives nothing if it is known not to.
    pub(super) fn require(
        &mut self,
        value: Value,
        wanted: Interval,
        ranges: &Ranges,
    ) -> Option<()> {
        let known = ranges.of(value);
        if known.high < wanted.low || wanted.high < known.low {
            return None;
        }
        if known.low < wanted.low {
            tighten(&mut self.at_least, value, wanted.low, i128::max);
        }
        if known.high > wanted.high {
            tighten(&mut self.at_most, value, wanted.high, i128::min);
        }
        Some(())
    }

    pub(super) fn require_to_fit(&mut self, new: Fits) {
        for old in &mut self.fits {
            if (old.value, old.term, old.sequence) == (new.value, new.term, new.sequence) {
                old.margin = old.margin.max(new.margin);
                return;
            }
        }
        self.fits.push(new);
    }

    /// Adds the tests at the end of `block`. Gives the unfinished block that is reached if all pass.
    pub(super) fn emit(
        &self,
        function: &mut Function,
        block: BlockId,
        refused: BlockId,
    ) -> BlockId {
        let origin = function[block].end.origin;
        let mut tester = Tester { tail: Tail { function, block, origin }, refused };
        // These come first, so that no sum below is of large numbers, which would use fuel.
        for &(value, least) in &self.at_least {
            tester.compare_with_number(Op::Ge, value, least);
        }
        for &(value, most) in &self.at_most {
            tester.compare_with_number(Op::Le, value, most);
        }
        for &fits in &self.fits {
            tester.test_fit(fits);
        }
        tester.tail.block
    }
}

/// Keeps one bound for each value.
fn tighten(bounds: &mut Vec<(Value, i128)>, value: Value, new: i128, best: fn(i128, i128) -> i128) {
    match bounds.iter_mut().find(|(other, _)| *other == value) {
        Some((_, old)) => *old = best(*old, new),
        None => bounds.push((value, new)),
    }
}

struct Tester<'a> {
    tail: Tail<'a>,
    refused: BlockId,
}

impl Tester<'_> {
    /// Tests `value <= length - term - margin`.
    fn test_fit(&mut self, Fits { value, term, margin, sequence }: Fits) {
        let ty = self.tail.function.type_of(value);
        let mut room = self.tail.emit(Op::Length, Type::I32, &[sequence]);
        if ty != Type::I32 {
            room = self.tail.emit(Op::Convert, ty, &[room]);
        } else if margin < 0 {
            // Else the room might wrap.
            self.compare_with_number(Op::Le, room, MODEST);
        }
        if let Some(term) = term {
            room = self.tail.emit(Op::Sub, ty, &[room, term]);
        }
        if margin != 0 {
            let margin = self.number(ty, margin);
            room = self.tail.emit(Op::Sub, ty, &[room, margin]);
        }
        self.compare(Op::Le, value, room);
    }

    fn number(&mut self, ty: Type, number: i128) -> Value {
        // The bits of a negative constant are those of an `i64`, in every signed type.
        self.tail.emit(Op::Const(number as u64), ty, &[])
    }

    fn compare_with_number(&mut self, op: Op, value: Value, number: i128) {
        let number = self.number(self.tail.function.type_of(value), number);
        self.compare(op, value, number);
    }

    /// Goes on in a new block if the comparison holds.
    fn compare(&mut self, op: Op, left: Value, right: Value) {
        let holds = self.tail.emit(op, Type::BOOL, &[left, right]);
        let next = self.tail.function.add_block(Block::default());
        let targets = [Target::new(next, &[]), Target::new(self.refused, &[])];
        self.tail.end(Op::Branch, &[holds], &targets);
        self.tail.block = next;
    }
}
