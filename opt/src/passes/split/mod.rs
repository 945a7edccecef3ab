//! Cuts a huge function into pieces, because register allocation is not linear in the size of a
//! function, and because pieces compile in parallel.
//!
//! Each piece is a function of a frame object and the number of the block to start at. It returns
//! the number of the block to go on with. Values that cross between pieces are fields of the
//! frame. The original function becomes a hidden driver, and the pieces show its name, so call
//! stacks do not change.

mod cutter;
mod frame;

use std::sync::Arc;

use fourc_common::ir::{Block, BlockId, FuncId, Function, Module, Target, shown_name};
use rustc_hash::FxHashSet;

use self::cutter::Cutter;
use crate::analysis::Flow;

const HUGE: usize = 4000;
/// A piece ends at the first chance after this many instructions: outside all loops at once, else
/// at a loop's header after twice as many, else anywhere after three times.
const PIECE: usize = 600;

pub(crate) fn run(module: &mut Module) {
    let huge: Vec<FuncId> = module.function_ids().filter(|&id| module[id].size() > HUGE).collect();
    if huge.is_empty() {
        return;
    }
    let mut names: FxHashSet<Arc<str>> =
        module.functions.iter().map(|it| it.name.clone()).collect();
    for id in huge {
        let shell = Function::new(&module[id].name, &module[id].params, module[id].result);
        let mut whole = std::mem::replace(&mut module[id], shell);
        shorten_blocks(&mut whole);
        let stem = shown_name(&whole.name).to_owned();
        let fresh = (1..).map(|number| Arc::from(format!("{stem}.{number}")));
        let fresh = fresh.filter(|name: &Arc<str>| names.insert(name.clone()));
        let pieces = choose_pieces(&whole);
        let first = module.functions.len();
        let (driver, parts) = Cutter::new(&mut module.types, whole, &pieces).cut(first);
        module[id] = driver;
        for (mut part, name) in parts.into_iter().zip(fresh) {
            part.name = name;
            module.functions.push(part);
        }
    }
}

fn shorten_blocks(function: &mut Function) {
    for id in function.block_ids() {
        while function[id].body.len() > PIECE {
            let (block, mut tail) = (&mut function[id], Block::default());
            tail.body = block.body.split_off(block.body.len() - PIECE);
            (tail.end, tail.targets) = (block.end.clone(), block.targets.clone());
            let tail = function.add_block(tail);
            function[id].jump_to(Target::new(tail, &[]));
        }
    }
    function.renumber();
}

/// The blocks of each piece. Those of a loop stay together where they can.
fn choose_pieces(function: &Function) -> Vec<Vec<BlockId>> {
    let loops = Flow::new(function).loops;
    let header = |index: usize| loops.all()[index].header;
    let outermost = loops.all().iter().filter(|it| it.parent.is_none()).map(|it| it.header);
    let mut pending: Vec<BlockId> =
        function.block_ids().filter(|&it| loops.depth(it) == 0).collect();
    pending.extend(outermost);
    pending.sort_unstable_by(|a, b| b.cmp(a));
    let (mut pieces, mut size) = (vec![Vec::new()], 0);
    while let Some(block) = pending.pop() {
        let own_loop = loops.innermost(block).filter(|&index| header(index) == block);
        let patience = match (loops.depth(block), own_loop) {
            (0, _) | (1, Some(_)) => 1,
            (_, Some(_)) => 2,
            _ => 3,
        };
        if size >= patience * PIECE {
            pieces.push(Vec::new());
            size = 0;
        }
        size += function[block].body.len() + 1;
        pieces.last_mut().expect("there is always one").push(block);
        if let Some(it) = own_loop.map(|index| &loops.all()[index]) {
            let start = pending.len();
            pending.extend(
                it.own_blocks[1..].iter().copied().chain(it.children.iter().map(|&it| header(it))),
            );
            pending[start..].sort_unstable_by(|a, b| b.cmp(a));
        }
    }
    pieces
}
