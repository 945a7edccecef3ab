//! The control-flow graph of a function, seen from the side that blocks do not store.

use smallvec::SmallVec;

use super::{BlockId, Function};

/// The rank of a block that cannot be reached.
const UNREACHABLE: u32 = u32::MAX;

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
        let mut ranks = vec![UNREACHABLE; function.blocks.len()];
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
        if rank == UNREACHABLE { None } else { Some(rank as usize) }
    }

    /// The reachable blocks that lead to `block`, once for each edge.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block.index()]
    }

    /// A depth-first search lists each block once it has finished all of its successors. Read
    /// backwards, that list has each block before its successors.
    pub(super) fn reverse_postorder(function: &Function) -> Vec<BlockId> {
        // The search jumps about, so it reads a compact copy of the edges: the blocks of a huge
        // function are far too large for the cache.
        let count = function.blocks.len();
        let mut edges = Vec::with_capacity(2 * count);
        let mut starts = Vec::with_capacity(count + 1);
        for block in &function.blocks {
            starts.push(edges.len());
            edges.extend(block.successors());
        }
        starts.push(edges.len());
        let successors = |block: BlockId| &edges[starts[block.index()]..starts[block.index() + 1]];

        let mut seen = vec![false; count];
        let mut order = Vec::with_capacity(count);
        // From the entry to the current block, each with the successors that are left to visit.
        let mut path = vec![(BlockId::ENTRY, successors(BlockId::ENTRY))];
        seen[BlockId::ENTRY.index()] = true;
        while let Some((block, unvisited)) = path.last_mut() {
            // Last target first, so that a `then` comes out before its `else`.
            let Some(&next) = unvisited.split_off_last() else {
                order.push(*block);
                path.pop();
                continue;
            };
            if !seen[next.index()] {
                seen[next.index()] = true;
                path.push((next, successors(next)));
            }
        }
        order.reverse();
        order
    }
}
