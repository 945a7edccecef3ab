//! Chooses the guards of a loop: for each check in it, what would have to be known for that to go.
//!
//! | The check | Goes if |
//! |---|---|
//! | of an index, `a[base + i]` | the least `i` and `base` are natural, and the greatest sum fits `a` |
//! | of a checked sum, or an unbounded product | both operands are modest |
//! | that an unbounded integer is small | it starts far from the edge, and moves by small steps |

use fourc_common::ir::{BlockId, Inst, Op, Type, Value};

use super::guards::{Fits, Guards, MODEST};
use super::induction::{Bound, Induction};
use crate::analysis::{Effects, Facts, Interval, Ranges, access};

// About how many machine instructions each check takes.
const BOUNDS_CHECK: usize = 3;
const OVERFLOW_CHECK: usize = 2;
const PRODUCT_CHECK: usize = 6;
const TAG_CHECK: usize = 2;

/// An unbounded integer that starts this near zero, and takes only such steps, is a *counter* to
/// `analysis/interval`, and so stays small.
const COUNTER_START: i128 = 1 << 59;
const COUNTER_STEP: i128 = 4;
/// One that is known to lie this near zero needs no guard to be small.
const SMALL: i128 = (1 << 62) - 1;

/// What an index can be moved by, and still be proved in bounds.
const LARGEST_INDEX_OFFSET: i128 = 32;

#[derive(Default)]
pub(super) struct Wishes {
    pub(super) guards: Guards,
    /// The machine instructions that they are hoped to save in a turn.
    pub(super) saving: usize,
}

impl Wishes {
    /// Adds the guards for one check, if all of them can be had.
    fn consider(&mut self, saving: usize, add: impl FnOnce(&mut Guards) -> Option<()>) {
        let mut guards = self.guards.clone();
        if add(&mut guards).is_some() {
            self.guards = guards;
            self.saving += saving;
        }
    }
}

pub(super) fn of_loop(induction: &Induction<'_>, ranges: &Ranges, effects: &Effects) -> Wishes {
    let function = induction.function;
    let blocks = &induction.current.own_blocks;
    let pops = blocks.iter().flat_map(|&id| function[id].insts()).any(|it| effects.may_pop(it.op));
    let mut wishes = Wishes::default();
    for &block in blocks {
        let wisher = Wisher { induction, ranges, block };
        for (index, inst) in function[block].body.iter().enumerate() {
            let facts = ranges.before(block, index);
            let Some((sequence, index)) = access(inst) else {
                wisher.arithmetic(inst, facts, &mut wishes);
                continue;
            };
            let may_get_shorter = pops && effects.may_shrink(function.type_of(sequence));
            if !facts.is_in_bounds && induction.is_invariant(sequence) && !may_get_shorter {
                wishes.consider(BOUNDS_CHECK, |guards| wisher.in_bounds(sequence, index, guards));
            }
        }
    }
    wishes
}

/// Looks at the instructions of one block.
struct Wisher<'a> {
    induction: &'a Induction<'a>,
    ranges: &'a Ranges,
    block: BlockId,
}

impl Wisher<'_> {
    fn in_bounds(&self, sequence: Value, index: Value, guards: &mut Guards) -> Option<()> {
        let sum = self.induction.sum(index)?;
        if sum.offset.abs() > LARGEST_INDEX_OFFSET {
            return None;
        }
        let (least, greatest) = self.span(sum.variable?, guards)?;

        // The variable and the term together must make up for a negative offset.
        let mut shortfall = -(least.offset + sum.offset);
        if let Some(term) = sum.term {
            let known = self.ranges.of(least.value).constant();
            let share = known.map_or(0, |start| shortfall - start).max(0);
            guards.require(term, Interval::new(share, MODEST), self.ranges)?;
            shortfall -= share;
        }
        guards.require(least.value, Interval::at_least(shortfall), self.ranges)?;

        let margin = greatest.offset + sum.offset + 1;
        guards.require_to_fit(Fits { value: greatest.value, term: sum.term, margin, sequence });
        Some(())
    }

    /// The least and the greatest that a variable is here.
    fn span(&self, variable: Value, guards: &mut Guards) -> Option<(Bound, Bound)> {
        let motion = self.induction.motion(variable)?;
        let least = self.induction.least(variable, self.block)?;
        let greatest = self.induction.greatest(variable, self.block)?;
        if let Some(stride) = motion.stride {
            guards.require(stride, Interval::new(0, MODEST), self.ranges)?;
        }
        if !motion.steps_within(1) {
            // A longer step could wrap as it passes the end.
            guards.require(greatest.value, Interval::at_most(MODEST), self.ranges)?;
        }
        Some((least, greatest))
    }

    fn arithmetic(&self, inst: &Inst, facts: Facts, wishes: &mut Wishes) {
        let [left, right] = inst.args[..] else { return };
        let ty = self.induction.function.type_of(left);
        let both_modest = |guards: &mut Guards| {
            self.modest(left, facts.operands[0], guards)?;
            self.modest(right, facts.operands[1], guards)
        };
        if matches!(inst.op, Op::AddChecked | Op::SubChecked) && ty == Type::I32 {
            if !facts.result_fits {
                wishes.consider(OVERFLOW_CHECK, both_modest);
            }
            return;
        }
        let is_on_numbers = inst.op.compare(0, 0).is_some()
            || matches!(inst.op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem)
            || matches!(inst.op, Op::And | Op::Or | Op::Xor | Op::Shl | Op::Shr);
        if ty != Type::BIG || !is_on_numbers {
            return;
        }
        if inst.op == Op::Mul
            && !is_near(facts.operands[0].apply(Op::Mul, facts.operands[1]), SMALL)
        {
            wishes.consider(PRODUCT_CHECK, both_modest);
        }
        for (operand, known) in [left, right].into_iter().zip(facts.operands) {
            if !is_near(known, SMALL) {
                wishes.consider(TAG_CHECK, |guards| self.small(operand, guards));
            }
        }
    }

    fn modest(&self, value: Value, known: Interval, guards: &mut Guards) -> Option<()> {
        if is_near(known, MODEST) {
            return Some(());
        }
        let sum = self.induction.sum(value)?;
        if let Some(variable) = sum.variable {
            let (least, greatest) = self.span(variable, guards)?;
            guards.require(least.value, Interval::at_least(-MODEST), self.ranges)?;
            guards.require(greatest.value, Interval::at_most(MODEST), self.ranges)?;
        }
        if let Some(term) = sum.term {
            guards.require(term, Interval::new(-MODEST, MODEST), self.ranges)?;
        }
        Some(())
    }

    fn small(&self, value: Value, guards: &mut Guards) -> Option<()> {
        let start = match self.induction.motion(value) {
            Some(motion) if motion.steps_within(COUNTER_STEP) => motion.start,
            None if self.induction.is_invariant(value) => value,
            _ => return None,
        };
        guards.require(start, Interval::new(-COUNTER_START, COUNTER_START), self.ranges)
    }
}

fn is_near(interval: Interval, distance: i128) -> bool {
    interval.is_within(Interval::new(-distance, distance))
}
