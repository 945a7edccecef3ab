//! The classic iterative solver, for analyses of your own.

use fourc_common::ir::{BlockId, Cfg, Function};

/// Which way facts travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the entry toward the exits, as for reaching definitions.
    Forward,
    /// From the exits toward the entry, as for liveness.
    Backward,
}

/// A data-flow problem. It is solved if `merge` and `transfer` are monotone and no fact can
/// change without end.
pub trait Dataflow {
    /// What is known at one point.
    type Fact: Clone + PartialEq;

    /// Which way facts travel.
    const DIRECTION: Direction;

    /// What holds where the flow starts: at the entry, or at each exit.
    fn boundary(&self) -> Self::Fact;

    /// The fact that changes nothing when it is merged into another.
    fn neutral(&self) -> Self::Fact;

    /// Merges the fact from one more path into `into`.
    fn merge(&self, into: &mut Self::Fact, from: &Self::Fact);

    /// Carries a fact through a block.
    fn transfer(&self, function: &Function, block: BlockId, fact: &mut Self::Fact);

    /// By block: the fact that flows into it, and the fact that flows out of it.
    fn solve(&self, function: &Function, cfg: &Cfg) -> Vec<(Self::Fact, Self::Fact)> {
        let mut facts = vec![(self.neutral(), self.neutral()); function.blocks.len()];
        let mut order = cfg.order().to_vec();
        if Self::DIRECTION == Direction::Backward {
            order.reverse();
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &block in &order {
                let sources = match Self::DIRECTION {
                    Direction::Forward => cfg.predecessors(block).to_vec(),
                    Direction::Backward => function[block].successors().collect(),
                };
                let mut before = if sources.is_empty() { self.boundary() } else { self.neutral() };
                sources.iter().for_each(|source| self.merge(&mut before, &facts[source.index()].1));
                let mut after = before.clone();
                self.transfer(function, block, &mut after);
                has_changed |= after != facts[block.index()].1;
                facts[block.index()] = (before, after);
            }
        }
        facts
    }
}
