//! Range analysis: bounds on each integer at each instruction, and which indices are in bounds.
//!
//! It walks down the dominator tree. A branch or a passed check narrows a value for the blocks
//! below it. What comes round a loop is first assumed, and the walk is repeated with wider
//! assumptions until it confirms them; so the answer is sound however the guesses were made.

use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use rustc_hash::FxHashMap;

use super::{Effects, Flow, Interval};

/// After this many walks, whatever comes round a loop is taken to be anything.
const MOST_WALKS: usize = 8;

/// What is known just before one instruction.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Facts {
    /// The first two operands.
    pub operands: [Interval; 2],
    /// The instruction indexes an array or string, and the index is in bounds.
    pub is_in_bounds: bool,
}

/// The result of range analysis on one function.
#[derive(Clone, Debug)]
pub struct Ranges {
    values: Vec<Interval>,
    facts: Vec<Vec<Facts>>,
}

impl Ranges {
    /// Analyses `function`.
    pub fn new(function: &Function, flow: &Flow, effects: &Effects) -> Ranges {
        let mut walk = Walk::new(function, flow, effects);
        for round in 1.. {
            walk.run();
            if walk.is_confirmed() {
                break;
            }
            walk.widen(round >= MOST_WALKS);
        }
        // Widening overshoots. What really came round is a better guess, if it is confirmed too.
        let confirmed = walk.ranges.clone();
        if walk.returning.is_empty() {
            return confirmed;
        }
        walk.assumed = std::mem::take(&mut walk.returning);
        walk.run();
        if walk.is_confirmed() { walk.ranges } else { confirmed }
    }

    /// What a value can be, anywhere.
    pub fn of(&self, value: Value) -> Interval {
        self.values[value.index()]
    }

    /// What is known before the instruction with this index in a reachable block's body.
    pub fn before(&self, block: BlockId, index: usize) -> Facts {
        self.facts[block.index()][index]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Known {
    interval: Interval,
    /// The value is at most the length of this array or string, plus this offset.
    limit: Option<(Value, i64)>,
}

impl From<Interval> for Known {
    fn from(interval: Interval) -> Known {
        Known { interval, limit: None }
    }
}

impl Known {
    fn join(self, other: Known) -> Known {
        let limits = self.limit.zip(other.limit).filter(|(a, b)| a.0 == b.0);
        Known { interval: self.interval.join(other.interval), limit: limits.map(|(a, b)| a.max(b)) }
    }

    fn shifted_limit(self, by: i128) -> Option<(Value, i64)> {
        let (sequence, offset) = self.limit?;
        Some((sequence, offset.checked_add(by.try_into().ok()?)?))
    }
}

struct Walk<'a> {
    function: &'a Function,
    flow: &'a Flow,
    effects: &'a Effects,
    definitions: Vec<Option<&'a Inst>>,
    /// By value, at the point that the walk has reached.
    known: Vec<Known>,
    /// What to restore on leaving the blocks that a block dominates.
    undo: Vec<(BlockId, Value, Known)>,
    /// For a sequence and an index, a block in which that access has been checked.
    checked: FxHashMap<(Value, Value), BlockId>,
    /// By block parameter: what jumps from above bring, what backward jumps are assumed to
    /// bring, and what they brought in this walk.
    arriving: FxHashMap<Value, Known>,
    assumed: FxHashMap<Value, Known>,
    returning: FxHashMap<Value, Known>,
    ranges: Ranges,
}

impl<'a> Walk<'a> {
    fn new(function: &'a Function, flow: &'a Flow, effects: &'a Effects) -> Self {
        let values = (0..function.value_count()).map(|it| function.type_of(Value::from_index(it)));
        let values: Vec<Interval> = values.map(Interval::of_type).collect();
        let mut definitions = vec![None; values.len()];
        for inst in function.insts() {
            inst.result.iter().for_each(|result| definitions[result.index()] = Some(inst));
        }
        Walk {
            function,
            flow,
            effects,
            definitions,
            known: values.iter().map(|&interval| interval.into()).collect(),
            undo: Vec::new(),
            checked: FxHashMap::default(),
            arriving: FxHashMap::default(),
            assumed: FxHashMap::default(),
            returning: FxHashMap::default(),
            ranges: Ranges { values, facts: vec![Vec::new(); function.blocks.len()] },
        }
    }

    /// What the last walk took a parameter to be.
    fn parameter(&self, param: Value) -> Known {
        let Some(&arriving) = self.arriving.get(&param) else {
            return Interval::of_type(self.function.type_of(param)).into();
        };
        self.assumed.get(&param).map_or(arriving, |&assumed| arriving.join(assumed))
    }

    fn is_confirmed(&self) -> bool {
        self.returning
            .iter()
            .all(|(&param, &it)| self.parameter(param).join(it) == self.parameter(param))
    }

    fn widen(&mut self, gives_up: bool) {
        for (&param, &returning) in &self.returning {
            let (before, ty) = (self.parameter(param), self.function.type_of(param));
            let joined = before.join(returning);
            let interval = before.interval.widen(joined.interval, ty);
            let limit = joined.limit.filter(|_| joined.limit == before.limit);
            if gives_up {
                self.assumed.insert(param, Interval::of_type(ty).into());
            } else if joined != before {
                self.assumed.insert(param, Known { interval, limit });
            }
        }
    }

    fn run(&mut self) {
        let (function, flow) = (self.function, self.flow);
        self.arriving.clear();
        self.returning.clear();
        self.checked.clear();
        self.undo.clear();
        for &block in flow.dominators.preorder() {
            while self.undo.last().is_some_and(|it| !flow.dominators.dominates(it.0, block)) {
                self.restore(self.undo.len() - 1);
            }
            function[block].params.iter().for_each(|&it| self.define(it, self.parameter(it)));
            let from_outside = |&&from: &&BlockId| !flow.dominators.dominates(block, from);
            let mut entrances = flow.cfg.predecessors(block).iter().filter(from_outside);
            if let (Some(&only), None) = (entrances.next(), entrances.next()) {
                self.take_edge(only, usize::from(function[only].targets[0].block != block), block);
            }
            self.ranges.facts[block.index()].clear();
            function[block].body.iter().for_each(|inst| self.instruction(block, inst));
            for (edge, target) in function[block].targets.iter().enumerate() {
                let mark = self.undo.len();
                self.take_edge(block, edge, block);
                let is_backward = flow.cfg.rank(target.block) <= flow.cfg.rank(block);
                let brought = if is_backward { &mut self.returning } else { &mut self.arriving };
                for (&param, arg) in function[target.block].params.iter().zip(&target.args) {
                    let known = self.known[arg.index()];
                    brought.entry(param).and_modify(|it| *it = it.join(known)).or_insert(known);
                }
                self.restore(mark);
            }
        }
    }

    fn restore(&mut self, mark: usize) {
        self.undo.drain(mark..).rev().for_each(|(_, value, old)| self.known[value.index()] = old);
    }

    fn define(&mut self, value: Value, known: Known) {
        self.known[value.index()] = known;
        self.ranges.values[value.index()] = known.interval;
    }

    /// Adds to what is known of a value in `scope` and the blocks that it dominates.
    fn narrow(
        &mut self,
        scope: BlockId,
        value: Value,
        interval: Interval,
        limit: Option<(Value, i64)>,
    ) {
        let old = self.known[value.index()];
        let limit = match (old.limit, limit) {
            (Some(old), Some(new)) if old.0 == new.0 => Some(old.min(new)),
            (Some(old), Some(_)) if old.1 < 0 => Some(old),
            (old, new) => new.or(old),
        };
        self.undo.push((scope, value, old));
        self.known[value.index()] = Known { interval: old.interval.meet(interval), limit };
    }

    /// Learns from a branch's condition that this edge was taken.
    fn take_edge(&mut self, from: BlockId, edge: usize, scope: BlockId) {
        let end = &self.function[from].end;
        let Some(test) = end.args.first().and_then(|it| self.definitions[it.index()]) else {
            return;
        };
        let (Op::Branch, &[a, b]) = (end.op, &*test.args) else { return };
        if !self.function.type_of(a).is_integer() {
            return;
        }
        match (test.op, edge == 0) {
            (Op::Lt, true) | (Op::Ge, false) => self.order(scope, a, b, 1),
            (Op::Le, true) | (Op::Gt, false) => self.order(scope, a, b, 0),
            (Op::Gt, true) | (Op::Le, false) => self.order(scope, b, a, 1),
            (Op::Ge, true) | (Op::Lt, false) => self.order(scope, b, a, 0),
            (Op::Eq, true) | (Op::Ne, false) => {
                self.order(scope, a, b, 0);
                self.order(scope, b, a, 0);
            }
            (Op::Ne, true) | (Op::Eq, false) => {
                let [x, y] = [a, b].map(|value| self.known[value.index()].interval);
                if x.low >= y.high {
                    self.order(scope, b, a, 1);
                } else if x.high <= y.low {
                    self.order(scope, a, b, 1);
                }
            }
            _ => {}
        }
    }

    /// Learns that `small + gap <= large`.
    fn order(&mut self, scope: BlockId, small: Value, large: Value, gap: i128) {
        let (below, above) = (self.known[small.index()], self.known[large.index()]);
        let at_most = Interval::new(i128::MIN, above.interval.high - gap);
        self.narrow(scope, small, at_most, above.shifted_limit(-gap));
        self.narrow(scope, large, Interval::new(below.interval.low + gap, i128::MAX), None);
    }

    /// A limit, if the sequence never gets shorter.
    fn limit(&self, sequence: Value, offset: i64) -> Option<(Value, i64)> {
        (!self.effects.may_shrink(self.function.type_of(sequence))).then_some((sequence, offset))
    }

    fn instruction(&mut self, block: BlockId, inst: &Inst) {
        let operand = |n: usize| inst.args.get(n).map(|arg| self.known[arg.index()]);
        let [a, b, c] =
            [0, 1, 2].map(|n| operand(n).unwrap_or(Interval::of_type(Type::UNIT).into()));
        let mut is_in_bounds = false;
        if let (Op::ArrayGet | Op::ArraySet | Op::StrGet, &[sequence, index, ..]) =
            (inst.op, &*inst.args)
        {
            let limit = self.limit(sequence, -1);
            let is_below = b.limit.is_some_and(|(of, offset)| of == sequence && offset < 0);
            let earlier = self.checked.get(&(sequence, index));
            let was_checked = earlier.is_some_and(|&it| self.flow.dominators.dominates(it, block));
            is_in_bounds = limit.is_some() && (was_checked || (is_below && b.interval.low >= 0));
            if !was_checked {
                self.checked.insert((sequence, index), block);
            }
            self.narrow(block, index, Interval::new(0, Interval::LENGTH.high - 1), limit);
        }
        self.ranges.facts[block.index()]
            .push(Facts { operands: [a.interval, b.interval], is_in_bounds });
        let Some(result) = inst.result else { return };
        let ty = self.function.type_of(result);
        if inst.op == Op::ArrayFill {
            self.learn_length(block, result, inst.args[0]);
        } else if ty.is_integer() {
            let (known, all) = (self.exact_result(inst, ty, [a, b, c]), Interval::of_type(ty));
            let cannot_wrap = known.interval.is_within(all) || inst.op != inst.op.unchecked();
            let fitted = Known { interval: all.meet(known.interval), ..known };
            self.define(result, if cannot_wrap { fitted } else { all.into() });
            if inst.op == Op::MulChecked && inst.args[0] == inst.args[1] {
                let root = all.high.isqrt();
                self.narrow(block, inst.args[0], Interval::new(-root, root), None);
            }
        }
    }

    /// An array of `n + 1` elements has `n` as an index, which is why it is made so.
    fn learn_length(&mut self, block: BlockId, array: Value, length: Value) {
        self.narrow(block, length, Interval::LENGTH, self.limit(array, 0));
        let Some(sum) = self.definitions[length.index()].filter(|it| it.op.unchecked() == Op::Add)
        else {
            return;
        };
        let [n, extra] = [0, 1].map(|index| self.known[sum.args[index].index()].interval);
        let all = Interval::of_type(self.function.type_of(length));
        let is_exact = sum.op == Op::AddChecked || n.apply(Op::Add, extra).is_within(all);
        if is_exact && (0..64).contains(&extra.low) {
            self.narrow(block, sum.args[0], n, self.limit(array, -extra.low as i64));
        }
    }

    /// The result as it would be without wrapping.
    fn exact_result(&self, inst: &Inst, ty: Type, [a, b, c]: [Known; 3]) -> Known {
        let interval = a.interval.apply(inst.op, b.interval);
        let from = inst.args.first().map(|&arg| self.function.type_of(arg));
        let counts = ty.int().map(|int| Interval::new(0, i128::from(int.bits()) - 1));
        let limit = match inst.op.unchecked() {
            Op::Const(bits) => return Interval::of_constant(ty, bits).into(),
            Op::Length => {
                return Known { interval: Interval::LENGTH, limit: self.limit(inst.args[0], 0) };
            }
            Op::Select => return b.join(c),
            Op::Convert if from.is_some_and(Type::is_integer) => return a,
            Op::Convert if from == Some(Type::BOOL) => return Interval::new(0, 1).into(),
            Op::Convert if from == Some(Type::CHAR) => return Interval::new(0, 0x10_ffff).into(),
            Op::Shl | Op::Shr if counts.is_some_and(|counts| !b.interval.is_within(counts)) => {
                return Interval::of_type(ty).into();
            }
            Op::Add => a.shifted_limit(b.interval.high).filter(|_| b.interval.high <= 64),
            Op::Sub => a.shifted_limit(-b.interval.low).filter(|_| b.interval.low >= -64),
            Op::Rem if b.interval.low >= 0 => b.shifted_limit(-1),
            Op::Div | Op::Shr if a.interval.low >= 0 && b.interval.low >= 0 => a.limit,
            Op::And if b.interval.low >= 0 => b.limit,
            _ => None,
        };
        Known { interval, limit }
    }
}
