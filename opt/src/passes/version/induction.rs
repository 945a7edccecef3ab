//! Finds the variables of a loop that only rise or only fall (induction variables).
//!
//! Such a variable lies between its first value and the test that ends the loop, and both are known
//! before the loop starts:
//!
//! ```text
//! i = first; while i < n { a[base + i + 1] = 0; i = i + 2 }
//! ```
//!
//! Here `i` lies from `first` to `n - 1`, and the index is the [`Sum`] of `i`, `base` and 1. All of
//! this only serves to choose guards, so it pays no heed to wrapping.

use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use rustc_hash::FxHashMap;

use crate::analysis::{Flow, Loop, Order};
use crate::edit::Constants;

/// How many definitions are looked through to explain one value, which keeps the pass linear.
const MOST_STEPS: usize = 24;

/// A constant beyond this is not taken for an offset or a step.
const LARGEST_OFFSET: i128 = 1 << 20;

/// `variable + term + offset`.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    /// A parameter of the loop's header.
    pub(super) variable: Option<Value>,
    /// A value from before the loop.
    pub(super) term: Option<Value>,
    pub(super) offset: i128,
}

/// `value + offset`, where the value is from before the loop.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) value: Value,
    pub(super) offset: i128,
}

/// How a variable moves.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub(super) start: Value,
    /// The least and the greatest constant that a turn adds.
    least_step: i128,
    greatest_step: i128,
    /// A value from before the loop that a turn adds, and that is hoped not to be negative.
    pub(super) stride: Option<Value>,
}

impl Motion {
    fn rises(self) -> bool {
        self.least_step >= 0
    }

    fn falls(self) -> bool {
        self.greatest_step <= 0 && self.stride.is_none()
    }

    /// Whether no turn moves it by more than this.
    pub(super) fn steps_within(self, distance: i128) -> bool {
        self.stride.is_none() && -distance <= self.least_step && self.greatest_step <= distance
    }
}

pub(super) struct Induction<'a> {
    pub(super) function: &'a Function,
    pub(super) current: &'a Loop,
    flow: &'a Flow,
    constants: &'a Constants,
    /// By result of an instruction in the loop.
    definitions: FxHashMap<Value, &'a Inst>,
    /// By parameter of a block of the loop, what the loop's own jumps pass for it.
    arguments: FxHashMap<Value, Vec<Value>>,
    motions: FxHashMap<Value, Motion>,
    /// What the tests that can end the loop tell, each with the block that it leads on to.
    tests: Vec<(BlockId, Order)>,
}

impl<'a> Induction<'a> {
    pub(super) fn new(
        function: &'a Function,
        flow: &'a Flow,
        constants: &'a Constants,
        index: usize,
        preheader: BlockId,
    ) -> Self {
        let mut induction = Induction {
            function,
            current: &flow.loops.all()[index],
            flow,
            constants,
            definitions: FxHashMap::default(),
            arguments: FxHashMap::default(),
            motions: FxHashMap::default(),
            tests: Vec::new(),
        };
        for &block in &induction.current.own_blocks {
            induction.read_block(block, index);
        }
        let variables = &function[induction.current.header].params;
        for (&variable, &start) in variables.iter().zip(&function[preheader].targets[0].args) {
            if let Some(motion) = induction.follow(variable, start) {
                induction.motions.insert(variable, motion);
            }
        }
        induction
    }

    fn read_block(&mut self, id: BlockId, index: usize) {
        let block = &self.function[id];
        for inst in &block.body {
            if let Some(result) = inst.result {
                self.definitions.insert(result, inst);
            }
        }
        let stays = |to: BlockId| self.flow.loops.contains(index, to);
        let can_leave = !block.successors().all(stays);
        for (edge, target) in block.targets.iter().enumerate() {
            if !stays(target.block) {
                continue;
            }
            for (&param, &arg) in self.function[target.block].params.iter().zip(&target.args) {
                self.arguments.entry(param).or_default().push(arg);
            }
            if can_leave
                && let Some(test) = self.definitions.get(&block.end.args[0])
                && let Some(order) = Order::of(test, edge == 0)
            {
                self.tests.push((target.block, order));
            }
        }
    }

    /// Follows each value that comes round for a variable back to the variable.
    fn follow(&self, variable: Value, start: Value) -> Option<Motion> {
        if !matches!(self.function.type_of(variable), Type::I32 | Type::I64 | Type::BIG) {
            return None;
        }
        let mut motion = Motion { start, least_step: 0, greatest_step: 0, stride: None };
        // Each is a value, and what is added to it on its way round.
        let mut pending: Vec<(Value, i128)> = Vec::new();
        pending.extend(self.arguments[&variable].iter().map(|&arg| (arg, 0)));
        for _ in 0..MOST_STEPS {
            let Some((value, step)) = pending.pop() else { return Some(motion) };
            if value == variable {
                motion.least_step = motion.least_step.min(step);
                motion.greatest_step = motion.greatest_step.max(step);
            } else if let Some((earlier, offset)) = self.without_offset(value) {
                pending.push((earlier, step + offset));
            } else if let Some((earlier, stride)) = self.without_term(value) {
                motion.stride = Some(stride);
                pending.push((earlier, step));
            } else {
                pending.extend(self.choices(value)?.iter().map(|&choice| (choice, step)));
            }
        }
        None
    }

    /// The values of which this one is one, if it is a `select` or where two ways of a turn meet.
    fn choices(&self, value: Value) -> Option<&[Value]> {
        match self.definitions.get(&value) {
            Some(inst) if inst.op == Op::Select => Some(&inst.args[1..]),
            Some(_) => None,
            None if self.is_variable(value) => None,
            None => Some(self.arguments.get(&value)?),
        }
    }

    /// For `x + 3`, `x` and 3.
    fn without_offset(&self, value: Value) -> Option<(Value, i128)> {
        let inst = self.definitions.get(&value)?;
        let [left, right] = inst.args[..] else { return None };
        match (inst.op.unchecked(), self.offset(left), self.offset(right)) {
            (Op::Add, _, Some(offset)) => Some((left, offset)),
            (Op::Add, Some(offset), _) => Some((right, offset)),
            (Op::Sub, _, Some(offset)) => Some((left, -offset)),
            _ => None,
        }
    }

    /// For `x + k` with `k` from before the loop, `x` and `k`.
    fn without_term(&self, value: Value) -> Option<(Value, Value)> {
        let inst = self.definitions.get(&value)?;
        match (inst.op.unchecked(), &inst.args[..]) {
            (Op::Add, &[left, right]) if self.is_invariant(right) => Some((left, right)),
            (Op::Add, &[left, right]) if self.is_invariant(left) => Some((right, left)),
            _ => None,
        }
    }

    fn offset(&self, value: Value) -> Option<i128> {
        let number = self.constants.integer(self.function, value)?;
        if number.abs() <= LARGEST_OFFSET { Some(number) } else { None }
    }

    fn is_variable(&self, value: Value) -> bool {
        self.function[self.current.header].params.contains(&value)
    }

    pub(super) fn is_invariant(&self, value: Value) -> bool {
        !self.definitions.contains_key(&value) && !self.arguments.contains_key(&value)
    }

    pub(super) fn motion(&self, variable: Value) -> Option<Motion> {
        self.motions.get(&variable).copied()
    }

    /// What a value is the sum of, if it is one.
    pub(super) fn sum(&self, mut value: Value) -> Option<Sum> {
        let mut sum = Sum::default();
        for _ in 0..MOST_STEPS {
            if self.motions.contains_key(&value) {
                return Some(Sum { variable: Some(value), ..sum });
            } else if let Some(offset) = self.offset(value) {
                return Some(Sum { offset: sum.offset + offset, ..sum });
            } else if let Some((earlier, offset)) = self.without_offset(value) {
                sum.offset += offset;
                value = earlier;
            } else if sum.term.is_some() {
                return None;
            } else if self.is_invariant(value) {
                return Some(Sum { term: Some(value), ..sum });
            } else {
                let (earlier, term) = self.without_term(value)?;
                sum.term = Some(term);
                value = earlier;
            }
        }
        None
    }

    /// The least that a variable is in this block.
    pub(super) fn least(&self, variable: Value, block: BlockId) -> Option<Bound> {
        if let Some(value) = self.start_if(variable, Motion::rises) {
            return Some(Bound { value, offset: 0 });
        }
        for order in self.tests_before(block) {
            if let Some(ahead) = self.distance(order.large, variable)
                && let Some(value) = self.start_if(order.small, Motion::rises)
            {
                return Some(Bound { value, offset: order.gap - ahead });
            }
        }
        None
    }

    /// The greatest that a variable is in this block.
    pub(super) fn greatest(&self, variable: Value, block: BlockId) -> Option<Bound> {
        if let Some(value) = self.start_if(variable, Motion::falls) {
            return Some(Bound { value, offset: 0 });
        }
        for order in self.tests_before(block) {
            if let Some(ahead) = self.distance(order.small, variable)
                && let Some(value) = self.start_if(order.large, Motion::falls)
            {
                return Some(Bound { value, offset: -order.gap - ahead });
            }
        }
        None
    }

    /// The first value of something that does not move, or that moves only in this way.
    fn start_if(&self, value: Value, moves_so: fn(Motion) -> bool) -> Option<Value> {
        match self.motion(value) {
            Some(motion) if moves_so(motion) => Some(motion.start),
            None if self.is_invariant(value) => Some(value),
            _ => None,
        }
    }

    /// The `k` for which `value` is `variable + k`.
    fn distance(&self, value: Value, variable: Value) -> Option<i128> {
        let sum = self.sum(value)?;
        if sum.variable == Some(variable) && sum.term.is_none() { Some(sum.offset) } else { None }
    }

    /// The tests that a turn has passed when it comes to this block.
    fn tests_before(&self, block: BlockId) -> Vec<Order> {
        let mut passed = Vec::new();
        for &(next, order) in &self.tests {
            if next != self.current.header && self.flow.dominators.dominates(next, block) {
                passed.push(order);
            }
        }
        passed
    }
}
