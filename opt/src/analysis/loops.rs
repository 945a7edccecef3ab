//! Natural loops: a header, and the blocks that it dominates and that lead back to it.

use fourc_common::ir::{BlockId, Cfg, Dominators, Function};

/// One loop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop {
    /// The block through which the loop is entered.
    pub header: BlockId,
    /// The index of the loop around it.
    pub parent: Option<usize>,
    /// 1 for an outermost loop.
    pub depth: usize,
    /// Its blocks in reverse postorder, without those of inner loops.
    pub own_blocks: Vec<BlockId>,
    /// The indices of the loops directly inside it.
    pub children: Vec<usize>,
}

/// The loops of a function. A cycle that can be entered in two places is not among them.
#[derive(Clone, Debug)]
pub struct Loops {
    loops: Vec<Loop>,
    innermost: Vec<Option<usize>>,
}

impl Loops {
    /// Finds the loops of `function`.
    pub fn new(function: &Function, cfg: &Cfg, dominators: &Dominators) -> Loops {
        let mut loops: Vec<Loop> = Vec::new();
        let mut innermost: Vec<Option<usize>> = vec![None; function.blocks.len()];
        // Inner headers come later in reverse postorder, so inner loops are found first.
        for &header in cfg.order().iter().rev() {
            let latches = cfg.predecessors(header).iter().copied();
            let mut pending: Vec<_> =
                latches.filter(|&it| dominators.dominates(header, it)).collect();
            if pending.is_empty() {
                continue;
            }
            let index = loops.len();
            loops.push(Loop {
                header,
                parent: None,
                depth: 1,
                own_blocks: vec![],
                children: vec![],
            });
            innermost[header.index()] = Some(index);
            while let Some(block) = pending.pop() {
                let Some(mut inner) = innermost[block.index()] else {
                    innermost[block.index()] = Some(index);
                    pending.extend(cfg.predecessors(block));
                    continue;
                };
                while let Some(parent) = loops[inner].parent {
                    inner = parent;
                }
                if inner != index {
                    loops[inner].parent = Some(index);
                    loops[index].children.push(inner);
                    pending.extend(cfg.predecessors(loops[inner].header));
                }
            }
        }
        for index in (0..loops.len()).rev() {
            loops[index].depth += loops[index].parent.map_or(0, |parent| loops[parent].depth);
        }
        for &block in cfg.order() {
            if let Some(index) = innermost[block.index()] {
                loops[index].own_blocks.push(block);
            }
        }
        Loops { loops, innermost }
    }

    /// Every loop, each after those inside it. Positions here are what the indices mean.
    pub fn all(&self) -> &[Loop] {
        &self.loops
    }

    /// The index of the innermost loop that holds `block`.
    pub fn innermost(&self, block: BlockId) -> Option<usize> {
        self.innermost.get(block.index()).copied().flatten()
    }

    /// How many loops hold `block`.
    pub fn depth(&self, block: BlockId) -> usize {
        self.innermost(block).map_or(0, |index| self.loops[index].depth)
    }

    /// Whether the loop with this index holds `block`, directly or in an inner loop.
    pub fn contains(&self, index: usize, block: BlockId) -> bool {
        std::iter::successors(self.innermost(block), |&inner| self.loops[inner].parent)
            .find(|&inner| inner >= index)
            == Some(index)
    }

    /// Every block of the loop with this index, those of inner loops included.
    pub fn blocks(&self, index: usize) -> Vec<BlockId> {
        let (mut blocks, mut pending) = (Vec::new(), vec![index]);
        while let Some(next) = pending.pop() {
            blocks.extend(&self.loops[next].own_blocks);
            pending.extend(&self.loops[next].children);
        }
        blocks
    }
}

/// The three analyses of control flow, which most passes want together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flow {
    /// Order and predecessors.
    pub cfg: Cfg,
    /// The dominator tree.
    pub dominators: Dominators,
    /// The loops.
    pub loops: Loops,
}

impl Flow {
    /// Analyses `function`.
    pub fn new(function: &Function) -> Flow {
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(function, &cfg);
        let loops = Loops::new(function, &cfg, &dominators);
        Flow { cfg, dominators, loops }
    }
}

/// Whether some jump goes backward in the list of blocks, as one must in every cycle.
pub fn may_loop(function: &Function) -> bool {
    function.block_ids().any(|block| function[block].successors().any(|next| next <= block))
}
