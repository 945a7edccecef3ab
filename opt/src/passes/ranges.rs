//! Drops the checks and tests that value ranges settle (value range propagation).
//!
//! `analysis/ranges/` finds the bounds of each operand. Checked arithmetic whose result is sure to
//! fit becomes plain, and a comparison with only one possible answer becomes that answer:
//!
//! ```text
//! if i < length(a) {                     if i < length(a) {
//!     j = add.checked i, 1       =>          j = add i, 1
//!     t = j == -2147483648                   t = false
//! ```
//!
//! A bounds check cannot be dropped here, since the IR has no unchecked access. The native engine
//! runs the same analysis for those.

use fourc_common::ir::{Function, Op};

use super::Context;
use crate::analysis::{Flow, Ranges};
use crate::edit::rewrite;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let ranges = Ranges::new(function, &Flow::new(function), context.effects);
    for id in function.block_ids() {
        for index in 0..function[id].body.len() {
            let Some(&first) = function[id].body[index].args.first() else { continue };
            let ty = function.type_of(first);
            if !ty.is_integer() {
                continue;
            }
            let inst = &mut function[id].body[index];
            let facts = ranges.before(id, index);
            let [left, right] = facts.operands;
            if let Some(answer) = left.compare(inst.op, right) {
                rewrite(inst, Op::Const(answer.into()), &[]);
            } else if facts.result_fits {
                inst.op = inst.op.unchecked();
            }
        }
    }
}
