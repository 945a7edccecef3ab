//! Decides which blocks go into which piece, and numbers them.

use fourc_common::ir::{Block, BlockId, Function, Op, Target, Value};

use crate::analysis::{Flow, Loops, homes};

/// The number of instructions after which a piece ends at the first good chance.
const PIECE: usize = 600;

/// The block number that says that the function has returned.
pub(super) const RETURNED: u32 = i32::MAX as u32;

pub(super) struct Plan {
    pub(super) whole: Function,
    /// The blocks of each piece.
    pub(super) pieces: Vec<Vec<BlockId>>,
    /// By block. The numbers of a piece follow each other, and rise from piece to piece.
    pub(super) numbers: Vec<u32>,
    /// By block, whether another piece, or the driver, jumps to it.
    pub(super) is_entrance: Vec<bool>,
    /// Whether some jump leads to an earlier piece.
    pub(super) jumps_back: bool,
    /// By value, the block that defines it.
    pub(super) homes: Vec<BlockId>,
    /// By value, the constant that it is. Those are made again instead of being stored.
    pub(super) constants: Vec<Option<Op>>,
    /// Stands for the function's result in the frame.
    pub(super) result: Value,
}

impl Plan {
    pub(super) fn new(mut whole: Function) -> Plan {
        shorten_blocks(&mut whole);
        let pieces = choose_pieces(&whole);

        let mut numbers = vec![0; whole.blocks.len()];
        for (number, block) in (0..).zip(pieces.iter().flatten()) {
            numbers[block.index()] = number;
        }
        let mut piece_of = vec![0; whole.blocks.len()];
        for (index, blocks) in pieces.iter().enumerate() {
            for block in blocks {
                piece_of[block.index()] = index;
            }
        }
        let mut is_entrance = vec![false; whole.blocks.len()];
        is_entrance[BlockId::ENTRY.index()] = true;
        let mut jumps_back = false;
        for from in whole.block_ids() {
            for to in whole[from].successors() {
                is_entrance[to.index()] |= piece_of[to.index()] != piece_of[from.index()];
                jumps_back |= piece_of[to.index()] < piece_of[from.index()];
            }
        }

        let homes = homes(&whole);
        let constants = constants(&whole);
        let result = whole.new_value(whole.result);
        Plan { whole, pieces, numbers, is_entrance, jumps_back, homes, constants, result }
    }
}

fn constants(function: &Function) -> Vec<Option<Op>> {
    let mut constants = vec![None; function.value_count()];
    for inst in function.insts() {
        if let (Op::Const(_) | Op::Text(_), Some(result)) = (inst.op, inst.result) {
            constants[result.index()] = Some(inst.op);
        }
    }
    constants
}

/// Pieces are made of whole blocks, so none may be longer than a piece.
fn shorten_blocks(function: &mut Function) {
    for id in function.block_ids() {
        while function[id].body.len() > PIECE {
            let block = &mut function[id];
            let mut tail = Block::default();
            tail.body = block.body.split_off(block.body.len() - PIECE);
            tail.end = block.end.clone();
            tail.targets = block.targets.clone();
            let tail = function.add_block(tail);
            function[id].jump_to(Target::new(tail, &[]));
        }
    }
    function.renumber();
}

/// A cut inside a loop is crossed in every turn, so a piece may grow further to avoid one.
fn choose_pieces(function: &Function) -> Vec<Vec<BlockId>> {
    let loops = Flow::new(function).loops;
    let mut pieces = Vec::new();
    let mut piece = Vec::new();
    let mut size = 0;
    for block in with_loops_together(function, &loops) {
        let is_header = loop_headed_by(&loops, block).is_some();
        let full_size = match (loops.depth(block), is_header) {
            // The cut would lie outside all loops.
            (0, _) | (1, true) => PIECE,
            // It would at least leave an inner loop whole.
            (_, true) => 2 * PIECE,
            (_, false) => 3 * PIECE,
        };
        if size >= full_size {
            pieces.push(std::mem::take(&mut piece));
            size = 0;
        }
        size += function[block].body.len() + 1;
        piece.push(block);
    }
    pieces.push(piece);
    pieces
}

/// The blocks in their order, but with all of each loop straight after its header.
fn with_loops_together(function: &Function, loops: &Loops) -> Vec<BlockId> {
    // A stack, with the next block on top. A header stands for its whole loop.
    let mut pending: Vec<BlockId> =
        function.block_ids().filter(|&block| loops.depth(block) == 0).collect();
    let outermost = loops.all().iter().filter(|it| it.parent.is_none());
    pending.extend(outermost.map(|it| it.header));
    pending.sort_unstable_by(|a, b| b.cmp(a));

    let mut order = Vec::new();
    while let Some(block) = pending.pop() {
        order.push(block);
        if let Some(index) = loop_headed_by(loops, block) {
            let current = &loops.all()[index];
            let mut inside = current.own_blocks[1..].to_vec();
            inside.extend(current.children.iter().map(|&inner| loops.all()[inner].header));
            inside.sort_unstable_by(|a, b| b.cmp(a));
            pending.extend(inside);
        }
    }
    order
}

fn loop_headed_by(loops: &Loops, block: BlockId) -> Option<usize> {
    loops.innermost(block).filter(|&index| loops.all()[index].header == block)
}
