//! Which blocks every path to a block must pass through.
//!
//! This is the semi-NCA algorithm, which stays near linear where the iterative one is quadratic:
//! on a long `else if` chain whose arms all meet in one block.

use smallvec::SmallVec;

use super::{BlockId, Cfg, Function};

/// The dominator tree of the reachable blocks.
#[derive(Clone, Debug)]
pub struct Dominators {
    parents: Vec<Option<BlockId>>,
    children: Vec<SmallVec<[BlockId; 4]>>,
    preorder: Vec<BlockId>,
    /// For each block, the positions in `preorder` of its subtree.
    subtrees: Vec<std::ops::Range<u32>>,
}

impl Dominators {
    /// The tree of `function`, whose graph is `cfg`.
    pub fn new(function: &Function, cfg: &Cfg) -> Dominators {
        let parents = immediate_dominators(function, cfg);
        let mut children = vec![SmallVec::<[BlockId; 4]>::new(); parents.len()];
        for &block in cfg.order() {
            if let Some(parent) = parents[block.index()] {
                children[parent.index()].push(block);
            }
        }
        let mut preorder = Vec::with_capacity(cfg.order().len());
        let mut subtrees = vec![0..0; parents.len()];
        let mut pending = vec![BlockId::ENTRY];
        while let Some(block) = pending.pop() {
            subtrees[block.index()] = preorder.len() as u32..preorder.len() as u32 + 1;
            preorder.push(block);
            pending.extend(children[block.index()].iter().rev());
        }
        for block in preorder.iter().rev() {
            if let Some(last) = children[block.index()].last() {
                subtrees[block.index()].end = subtrees[last.index()].end;
            }
        }
        Dominators { parents, children, preorder, subtrees }
    }

    /// The nearest other block that dominates `block`; none for the entry.
    pub fn parent(&self, block: BlockId) -> Option<BlockId> {
        self.parents[block.index()]
    }

    /// The blocks whose [`parent`](Self::parent) is `block`, in reverse postorder.
    pub fn children(&self, block: BlockId) -> &[BlockId] {
        &self.children[block.index()]
    }

    /// The reachable blocks, each directly followed by all that it dominates.
    pub fn preorder(&self) -> &[BlockId] {
        &self.preorder
    }

    /// Whether every path to `block` passes through `dominator`. A block dominates itself, and
    /// unreachable blocks take no part.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let inner = &self.subtrees[block.index()];
        !inner.is_empty() && self.subtrees[dominator.index()].contains(&inner.start)
    }
}

fn immediate_dominators(function: &Function, cfg: &Cfg) -> Vec<Option<BlockId>> {
    // From here on a block goes by its number in a depth-first search.
    let mut numbers = vec![usize::MAX; function.blocks.len()];
    let (mut blocks, mut dominators) = (Vec::new(), Vec::new());
    let mut pending = vec![(BlockId::ENTRY, 0)];
    while let Some((block, parent)) = pending.pop() {
        if numbers[block.index()] == usize::MAX {
            numbers[block.index()] = blocks.len();
            pending.extend(function[block].successors().map(|next| (next, blocks.len())));
            blocks.push(block);
            dominators.push(parent);
        }
    }

    let mut ancestors = dominators.clone();
    let mut semidominators: Vec<usize> = (0..blocks.len()).collect();
    let mut lowest = semidominators.clone();
    let mut path = Vec::new();
    for number in (1..blocks.len()).rev() {
        for predecessor in cfg.predecessors(blocks[number]) {
            let start = numbers[predecessor.index()];
            let mut top = start;
            while top > number && ancestors[top] > number {
                path.push(top);
                top = ancestors[top];
            }
            while let Some(below) = path.pop() {
                lowest[below] = lowest[below].min(lowest[top]);
                ancestors[below] = ancestors[top];
                top = below;
            }
            semidominators[number] = semidominators[number].min(lowest[start]);
        }
        lowest[number] = semidominators[number];
    }

    let mut parents = vec![None; function.blocks.len()];
    for number in 1..blocks.len() {
        while dominators[number] > semidominators[number] {
            dominators[number] = dominators[dominators[number]];
        }
        parents[blocks[number].index()] = Some(blocks[dominators[number]]);
    }
    parents
}
