//! One walk over a function: the order of its blocks, and how long a fact lasts.
//!
//! A value of the IR is assigned once, so what is learned about it at some point holds wherever
//! that point must have been passed: in the rest of its block, and in the blocks that this
//! *dominates*, which are those that no path from the entry reaches without it.
//!
//! ```text
//! top:   branch x < 10 -> yes, join
//! yes:   …                             x <= 9 here, and in what only `yes` leads to
//! join:  …                             but not here
//! ```
//!
//! The walk goes down the dominator tree, and keeps one table of what is known. Each change is
//! logged with the block that it was learned in, and undone when the walk leaves that subtree.
//! In this order a block also comes after all that jump forward to it.

use fourc_common::ir::{BlockId, Function, Inst, Op, Value};
use rustc_hash::FxHashMap;

use super::eras::Eras;
use super::guesses::Guesses;
use super::known::Known;
use super::{Facts, Ranges};
use crate::analysis::{Effects, Flow, Interval};

/// An entry of the log.
struct Change {
    block: BlockId,
    value: Value,
    before: Known,
}

pub(super) struct Walk<'a> {
    pub(super) function: &'a Function,
    pub(super) flow: &'a Flow,
    pub(super) effects: &'a Effects,
    /// By value, the instruction that gives it; none for a parameter.
    definitions: Vec<Option<&'a Inst>>,

    /// The block that the walk has reached.
    pub(super) block: BlockId,
    /// By value, at the point that the walk has reached.
    known: Vec<Known>,
    log: Vec<Change>,
    /// For a small value and a large one, the block that knows so, and the least gap between them.
    pub(super) gaps: FxHashMap<(Value, Value), (BlockId, i128)>,
    pub(super) eras: Eras<'a>,
    /// What is known of an operand that an instruction does not have.
    nothing: Known,

    pub(super) guesses: Guesses<'a>,
    /// What the last walk found.
    pub(super) ranges: Ranges,
}

impl<'a> Walk<'a> {
    pub(super) fn new(function: &'a Function, flow: &'a Flow, effects: &'a Effects) -> Self {
        let values = (0..function.value_count()).map(Value::from_index);
        let known: Vec<Known> =
            values.map(|value| Known::of_type(function.type_of(value))).collect();
        let mut definitions = vec![None; known.len()];
        for inst in function.insts() {
            if let Some(result) = inst.result {
                definitions[result.index()] = Some(inst);
            }
        }
        let ranges = Ranges {
            values: known.iter().map(|known| known.interval).collect(),
            facts: vec![Vec::new(); function.blocks.len()],
        };
        Walk {
            function,
            flow,
            effects,
            definitions,
            block: BlockId::ENTRY,
            known,
            log: Vec::new(),
            gaps: FxHashMap::default(),
            eras: Eras::new(function, flow, effects),
            nothing: Interval::ALL.into(),
            guesses: Guesses::new(function),
            ranges,
        }
    }

    pub(super) fn run(&mut self) {
        // The table needs no clearing: each value is defined anew before it is used.
        self.log.clear();
        self.gaps.clear();
        self.eras.start_walk();
        self.guesses.start_walk();
        for &block in self.flow.dominators.preorder() {
            self.enter(block);
            for inst in &self.function[block].body {
                self.instruction(inst);
            }
            self.eras.leave(block);
            self.pass_arguments();
        }
    }

    fn enter(&mut self, block: BlockId) {
        self.block = block;
        self.ranges.facts[block.index()].clear();
        self.eras.enter(block, self.flow.dominators.parent(block));
        while let Some(last) = self.log.last()
            && !self.flow.dominators.dominates(last.block, block)
        {
            self.undo_last_change();
        }
        for &param in &self.function[block].params {
            self.define(param, self.guesses.parameter(param));
        }
        if let Some(from) = self.only_way_in(block) {
            let edge = if self.function[from].targets[0].block == block { 0 } else { 1 };
            self.assume_edge_is_taken(from, edge);
            self.remember_gap(from, edge);
        }
    }

    /// The block from which this one is entered, if just one edge leads in. An edge that comes
    /// round a loop does not count: whatever takes it has come in by another before.
    fn only_way_in(&self, block: BlockId) -> Option<BlockId> {
        let predecessors = self.flow.cfg.predecessors(block).iter().copied();
        let mut entrances =
            predecessors.filter(|&from| !self.flow.dominators.dominates(block, from));
        let first = entrances.next()?;
        if entrances.next().is_none() { Some(first) } else { None }
    }

    fn instruction(&mut self, inst: &Inst) {
        // Facts are recorded first: an instruction's own check cannot be what proves it needless.
        let operands = [self.operand(inst, 0).interval, self.operand(inst, 1).interval];
        let is_in_bounds = self.is_in_bounds(inst);
        let is_present = inst.op == Op::Unwrap && operands[0].low > 0;
        let result_fits = self.define_result(inst);
        let facts = Facts { operands, is_in_bounds, is_present, result_fits };
        self.ranges.facts[self.block.index()].push(facts);

        self.eras.pass(self.block, inst);
        if inst.op == Op::Unwrap {
            self.narrow(inst.args[0], &Known::present());
        }
        self.learn_from_sequence(inst);
        self.learn_from_overflow_check(inst);
    }

    /// Tells each block that may come next what is known of its arguments, on that edge.
    fn pass_arguments(&mut self) {
        let block = self.block;
        for (edge, target) in self.function[block].targets.iter().enumerate() {
            if target.args.is_empty() {
                continue;
            }
            let log_length = self.log.len();
            self.assume_edge_is_taken(block, edge);
            let is_backward = self.flow.cfg.rank(target.block) <= self.flow.cfg.rank(block);
            for (&param, &arg) in self.function[target.block].params.iter().zip(&target.args) {
                self.guesses.pass(param, &self.known[arg.index()], is_backward);
            }
            while self.log.len() > log_length {
                self.undo_last_change();
            }
        }
    }

    pub(super) fn known(&self, value: Value) -> &Known {
        &self.known[value.index()]
    }

    pub(super) fn operand(&self, inst: &Inst, index: usize) -> &Known {
        match inst.args.get(index) {
            Some(&arg) => self.known(arg),
            None => &self.nothing,
        }
    }

    pub(super) fn definition(&self, value: Value) -> Option<&'a Inst> {
        self.definitions[value.index()]
    }

    /// Sets what is known of a value where it is made, and so everywhere.
    pub(super) fn define(&mut self, value: Value, known: Known) {
        self.ranges.values[value.index()] = known.interval;
        self.known[value.index()] = known;
    }

    /// Adds to what is known of a value, from here on and in the blocks that this one dominates.
    pub(super) fn narrow(&mut self, value: Value, news: &Known) {
        let after = self.known(value).clone().meet(news);
        if after != *self.known(value) {
            let before = std::mem::replace(&mut self.known[value.index()], after);
            self.log.push(Change { block: self.block, value, before });
        }
    }

    fn undo_last_change(&mut self) {
        if let Some(change) = self.log.pop() {
            self.known[change.value.index()] = change.before;
        }
    }
}
