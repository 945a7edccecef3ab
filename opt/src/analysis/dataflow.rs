//! A solver for analyses of your own (iterative data-flow analysis).
//!
//! Many questions have one shape. Something is known at each point; a block changes it; where
//! paths meet, what they bring is merged. A loop makes the answer depend on itself, so the solver
//! starts from knowing nothing, and sweeps over the blocks until a sweep changes nothing. For
//! "which globals may have been set?", with union as the merge:
//!
//! ```text
//!                                    comes in: sweep 1    sweep 2    sweep 3
//! b0:  global.set @a; jump -> b1               {}         {}         no change
//! b1:  branch c -> b2, b3                      {a}        {a, b}
//! b2:  global.set @b; jump -> b1               {a}        {a, b}
//! b3:  return                                  {a}        {a, b}
//! ```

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
        loop {
            let mut has_changed = false;
            for &block in &order {
                let sources = match Self::DIRECTION {
                    Direction::Forward => cfg.predecessors(block).to_vec(),
                    Direction::Backward => function[block].successors().collect(),
                };
                let mut inflow = if sources.is_empty() { self.boundary() } else { self.neutral() };
                for source in sources {
                    let (_, from_source) = &facts[source.index()];
                    self.merge(&mut inflow, from_source);
                }
                let mut outflow = inflow.clone();
                self.transfer(function, block, &mut outflow);

                let (_, old_outflow) = &facts[block.index()];
                has_changed |= outflow != *old_outflow;
                facts[block.index()] = (inflow, outflow);
            }
            if !has_changed {
                return facts;
            }
        }
    }
}
