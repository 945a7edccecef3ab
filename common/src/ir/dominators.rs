//! Which blocks every path to a block must pass through.
//!
//! Those are its *dominators*, and the nearest of them is its parent in the dominator tree. The
//! simple way to find them repeats a pass over the graph until nothing changes, and is quadratic
//! on a long `else if` chain whose arms all meet in one block. This is the semi-NCA algorithm,
//! which stays near linear:
//!
//! 1. Number the blocks in a depth-first search. A block's dominators are among its ancestors in
//!    the search's tree.
//! 2. Find each block's *semidominator*: the lowest number from which some path reaches the block
//!    through higher-numbered blocks only. Such a path goes around the ancestors in between, so
//!    none of those dominates.
//! 3. From the block's parent in the search, climb the dominator tree found so far, to the first
//!    block whose number is no higher than the semidominator's. That is the nearest dominator.
//!
//! ```text
//! 0 → 1 → 2      The search finds 2 from 1, but the edge from 0 goes around 1. So the
//! ╰───────↑      semidominator of 2 is 0, and climbing from 1 stops at 0.
//! ```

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
        // In preorder a subtree is one stretch, so "dominates" is a test of two numbers.
        let mut preorder = Vec::with_capacity(cfg.order().len());
        let mut subtrees = vec![0..0; parents.len()];
        let mut pending = vec![BlockId::ENTRY];
        while let Some(block) = pending.pop() {
            subtrees[block.index()] = preorder.len() as u32..preorder.len() as u32 + 1;
            preorder.push(block);
            pending.extend(children[block.index()].iter().rev());
        }
        // A subtree ends where that of its last child does.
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

/// By block, its nearest dominator.
fn immediate_dominators(function: &Function, cfg: &Cfg) -> Vec<Option<BlockId>> {
    let search = Search::new(function);
    let semidominators = search.semidominators(cfg);

    let mut dominators = search.parents;
    let mut by_block = vec![None; function.blocks.len()];
    for number in 1..search.blocks.len() {
        // Each block with a lower number has its final dominator by now.
        let mut candidate = dominators[number];
        while candidate > semidominators[number] {
            candidate = dominators[candidate];
        }
        dominators[number] = candidate;
        by_block[search.blocks[number].index()] = Some(search.blocks[candidate]);
    }
    by_block
}

/// A depth-first search from the entry, which numbers the blocks as it finds them.
struct Search {
    /// By block, its number.
    numbers: Vec<usize>,
    /// By number, the block.
    blocks: Vec<BlockId>,
    /// By number, the number of the block that it was found from.
    parents: Vec<usize>,
}

impl Search {
    const UNSEEN: usize = usize::MAX;

    fn new(function: &Function) -> Search {
        let numbers = vec![Search::UNSEEN; function.blocks.len()];
        let mut search = Search { numbers, blocks: Vec::new(), parents: Vec::new() };
        let mut pending = vec![(BlockId::ENTRY, 0)];
        while let Some((block, parent)) = pending.pop() {
            if search.numbers[block.index()] != Search::UNSEEN {
                continue;
            }
            let number = search.blocks.len();
            search.numbers[block.index()] = number;
            search.blocks.push(block);
            search.parents.push(parent);
            for successor in function[block].successors() {
                pending.push((successor, number));
            }
        }
        search
    }

    /// By number, the number of the semidominator.
    ///
    /// Blocks are done from the highest number down. A predecessor with a lower number offers
    /// itself. One with a higher number offers the lowest semidominator among itself and its
    /// ancestors that are done.
    fn semidominators(&self, cfg: &Cfg) -> Vec<usize> {
        let mut semidominators: Vec<usize> = (0..self.blocks.len()).collect();
        let mut shortcuts = Shortcuts {
            ancestors: self.parents.clone(),
            lowest: semidominators.clone(),
            path: Vec::new(),
        };
        for number in (1..self.blocks.len()).rev() {
            for predecessor in cfg.predecessors(self.blocks[number]) {
                let offered = shortcuts.lowest_above(self.numbers[predecessor.index()], number);
                semidominators[number] = semidominators[number].min(offered);
            }
            shortcuts.lowest[number] = semidominators[number];
        }
        semidominators
    }
}

/// The search's tree, in which each path that was climbed once is replaced by a single step.
/// Textbooks call that path compression.
struct Shortcuts {
    /// By number, some ancestor; at first the parent.
    ancestors: Vec<usize>,
    /// By number, the lowest semidominator from this block up to, and without, that ancestor. For a
    /// block that is not done, it is the block's own number.
    lowest: Vec<usize>,
    /// Kept only to reuse its memory.
    path: Vec<usize>,
}

impl Shortcuts {
    /// The lowest semidominator among `start` and its ancestors with numbers above `limit`.
    fn lowest_above(&mut self, start: usize, limit: usize) -> usize {
        let mut top = start;
        while top > limit && self.ancestors[top] > limit {
            self.path.push(top);
            top = self.ancestors[top];
        }
        while let Some(below) = self.path.pop() {
            self.lowest[below] = self.lowest[below].min(self.lowest[top]);
            self.ancestors[below] = self.ancestors[top];
            top = below;
        }
        self.lowest[start]
    }
}
