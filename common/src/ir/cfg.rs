//! The control-flow graph of a function, seen from the side that blocks do not store.

use smallvec::SmallVec;

use super::{BlockId, Function};

/// The order and predecessors of the blocks that can be reached.
#[derive(Clone, Debug)]
pub struct Cfg {
    order: Vec<BlockId>,
    ranks: Vec<u32>,
    predecessors: Vec<SmallVec<[BlockId; 4]>>,
}

impl Cfg {
    /// The graph of `function`, whose targets must all be blocks of it.
    pub fn new(function: &Function) -> Cfg {
        let order = Cfg::reverse_postorder(function);
        let mut ranks = vec![u32::MAX; function.blocks.len()];
        let mut predecessors = vec![SmallVec::new(); function.blocks.len()];
        for (rank, &block) in order.iter().enumerate() {
            ranks[block.index()] = rank as u32;
            for successor in function[block].successors() {
                predecessors[successor.index()].push(block);
            }
        }
        Cfg { order, ranks, predecessors }
    }

    /// The reachable blocks in reverse postorder: each before its successors, loops apart.
    pub fn order(&self) -> &[BlockId] {
        &self.order
    }

    /// The position of a block in [`order`](Self::order), or none if it cannot be reached.
    pub fn rank(&self, block: BlockId) -> Option<usize> {
        let rank = self.ranks[block.index()];
        (rank != u32::MAX).then_some(rank as usize)
    }

    /// The reachable blocks that lead to `block`, once for each edge.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block.index()]
    }

    pub(super) fn reverse_postorder(function: &Function) -> Vec<BlockId> {
        let mut seen = vec![false; function.blocks.len()];
        let mut order = Vec::with_capacity(function.blocks.len());
        let mut path = vec![(BlockId::ENTRY, function[BlockId::ENTRY].targets.len())];
        seen[0] = true;
        while let Some((block, unvisited)) = path.last_mut() {
            if *unvisited == 0 {
                order.push(*block);
                path.pop();
                continue;
            }
            // Last target first, so that a `then` comes out before its `else`.
            *unvisited -= 1;
            let next = function[*block].targets[*unvisited].block;
            if !std::mem::replace(&mut seen[next.index()], true) {
                path.push((next, function[next].targets.len()));
            }
        }
        order.reverse();
        order
    }
}
