//! Uses range analysis where the IR can say the result: checked arithmetic that cannot overflow
//! becomes plain, and a comparison with only one possible answer becomes that answer.
//!
//! A bounds check cannot be dropped here, since the IR has no unchecked access. The native engine
//! runs the same analysis for those.

use fourc_common::ir::{Function, Op};

use super::Context;
use crate::analysis::{Flow, Interval, Ranges};
use crate::edit::rewrite;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let ranges = Ranges::new(function, &Flow::new(function), context.effects);
    for id in function.block_ids() {
        let mut body = std::mem::take(&mut function[id].body);
        for (index, inst) in body.iter_mut().enumerate() {
            let ty = inst.args.first().map(|&arg| function.type_of(arg));
            let Some(ty) = ty.filter(|ty| ty.is_integer()) else { continue };
            let [a, b] = ranges.before(id, index).operands;
            if let Some(answer) = a.compare(inst.op, b) {
                rewrite(inst, Op::Const(answer.into()), &[]);
            } else if a.apply(inst.op, b).is_within(Interval::of_type(ty)) {
                inst.op = inst.op.unchecked();
            }
        }
        function[id].body = body;
    }
}
