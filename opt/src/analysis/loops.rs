//! Finds loops, and how they nest (natural loops, and their forest).
//!
//! The IR has only jumps. A jump to a block that dominates it, a *back edge*, closes a loop: that
//! block is the *header*, and the jump's own is a *latch*. The loop is the header and all that can
//! reach a latch without passing the header, so it is found by walking backward from the latches:
//!
//! ```text
//! b0 → b1 → b2 → b3 → b4 → b5       b3 → b2 closes the loop {b2, b3}
//!      ↑    ↑____|    |             b4 → b1 closes the loop {b1, b4}, and the first lies in it
//!      |______________|
//! ```
//!
//! Inner loops are found first. A walk that meets one adopts it, and goes on from its header.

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
        let mut found = Loops { loops: Vec::new(), innermost: vec![None; function.blocks.len()] };
        // Inner headers come later in reverse postorder.
        for &header in cfg.order().iter().rev() {
            let predecessors = cfg.predecessors(header).iter().copied();
            let latches: Vec<BlockId> =
                predecessors.filter(|&from| dominators.dominates(header, from)).collect();
            if !latches.is_empty() {
                found.add_loop(header, latches, cfg);
            }
        }
        // From the outside in, so that a parent's depth is known.
        for index in (0..found.loops.len()).rev() {
            if let Some(parent) = found.loops[index].parent {
                found.loops[index].depth = found.loops[parent].depth + 1;
            }
        }
        for &block in cfg.order() {
            if let Some(index) = found.innermost(block) {
                found.loops[index].own_blocks.push(block);
            }
        }
        found
    }

    /// Walks backward from the latches, and claims all that it meets for a new loop.
    fn add_loop(&mut self, header: BlockId, latches: Vec<BlockId>, cfg: &Cfg) {
        let index = self.loops.len();
        let new = Loop { header, parent: None, depth: 1, own_blocks: vec![], children: vec![] };
        self.loops.push(new);
        // The header is claimed first, so the walk stops there.
        self.innermost[header.index()] = Some(index);
        let mut pending = latches;
        while let Some(block) = pending.pop() {
            let Some(owner) = self.innermost(block) else {
                self.innermost[block.index()] = Some(index);
                pending.extend(cfg.predecessors(block));
                continue;
            };
            let inner = self.outermost_around(owner);
            if inner != index {
                self.loops[inner].parent = Some(index);
                self.loops[index].children.push(inner);
                pending.extend(cfg.predecessors(self.loops[inner].header));
            }
        }
    }

    fn outermost_around(&self, mut index: usize) -> usize {
        while let Some(parent) = self.loops[index].parent {
            index = parent;
        }
        index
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
        let mut around = self.innermost(block);
        // Indices rise on the way out, so there is no need to go past the one that is sought.
        while let Some(inner) = around
            && inner < index
        {
            around = self.loops[inner].parent;
        }
        around == Some(index)
    }

    /// Every block of the loop with this index, those of inner loops included.
    pub fn blocks(&self, index: usize) -> Vec<BlockId> {
        let mut blocks = Vec::new();
        let mut pending = vec![index];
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
