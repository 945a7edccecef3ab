//! The function that takes the place of the whole, and calls its pieces.
//!
//! It is a row of *stops*, one for each piece and a last one for returning. Each gets the number of
//! the next block, calls its piece if that block is there, and goes on to the next stop. If some
//! jump leads to an earlier piece, the last stop leads round to the first.

use fourc_common::ir::{Block, BlockId, FuncId, Function, Op, Target, Type, Value};

use super::frame::Frame;
use super::plan::{Plan, RETURNED};
use crate::edit::Tail;

/// The pieces will be the functions numbered from `first_piece`.
pub(super) fn build(plan: &Plan, frame: &mut Frame<'_>, first_piece: usize) -> Function {
    let whole = &plan.whole;
    let mut driver = Function::new(&whole.name, &whole.params, whole.result);
    driver.hidden = true;
    let mut stops = Vec::new();
    for _ in 0..=plan.pieces.len() {
        stops.push(driver.add_block(Block::default()));
    }
    let origin = whole[BlockId::ENTRY].end.origin.span.into();
    let mut at = Tail { function: &mut driver, block: BlockId::ENTRY, origin };

    frame.reserve(plan.result, whole.result);
    let object = frame.allocate(&mut at);
    for (index, &param) in whole[BlockId::ENTRY].params.iter().enumerate() {
        frame.store(&mut at, object, param, Value::from_index(index));
    }
    let start = at.emit(Op::Const(0), Type::I32, &[]);
    at.end(Op::Jump, &[], &[Target::new(stops[0], &[start])]);

    for (index, blocks) in plan.pieces.iter().enumerate() {
        let first = plan.numbers[blocks[0].index()];
        let last = first + blocks.len() as u32 - 1;
        let onward = stops[index + 1];
        let next = fill_stop(&mut at, stops[index], first, last, Some(onward));
        let piece = FuncId::from_index(first_piece + index);
        let next = at.emit(Op::Call(piece), Type::I32, &[object, next]);
        at.end(Op::Jump, &[], &[Target::new(onward, &[next])]);
    }

    let onward = if plan.jumps_back { Some(stops[0]) } else { None };
    fill_stop(&mut at, stops[plan.pieces.len()], RETURNED, RETURNED, onward);
    if whole.result == Type::UNIT {
        at.end(Op::Return, &[], &[]);
    } else {
        let result = frame.load(&mut at, object, plan.result, whole.result);
        at.end(Op::Return, &[result], &[]);
    }
    driver.renumber();
    driver
}

/// Makes `stop` test whether the next block's number is from `first` to `last`, and go `onward` if
/// not. Leaves `at` in a new block for when it is, and gives the number.
fn fill_stop(
    at: &mut Tail<'_>,
    stop: BlockId,
    first: u32,
    last: u32,
    onward: Option<BlockId>,
) -> Value {
    let next = at.function.new_value(Type::I32);
    at.function[stop].params.push(next);
    at.block = stop;
    let first = at.emit(Op::Const(first.into()), Type::I32, &[]);
    let last = at.emit(Op::Const(last.into()), Type::I32, &[]);
    let is_from = at.emit(Op::Ge, Type::BOOL, &[next, first]);
    let is_up_to = at.emit(Op::Le, Type::BOOL, &[next, last]);
    let is_here = at.emit(Op::And, Type::BOOL, &[is_from, is_up_to]);

    let here = at.function.add_block(Block::default());
    let otherwise = match onward {
        Some(onward) => Target::new(onward, &[next]),
        None => Target::new(here, &[]),
    };
    at.end(Op::Branch, &[is_here], &[Target::new(here, &[]), otherwise]);
    at.block = here;
    next
}
