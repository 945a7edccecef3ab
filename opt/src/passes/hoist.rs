//! Loop-invariant code motion: what gives the same answer at every turn moves before the loop.
//!
//! It may then run although the loop would not have reached it, so it must be cheap and unable to
//! fail. That includes lengths, and loads of places that the loop does not write. `peel` deals
//! with the rest.

use fourc_common::ir::{Function, Op};

use super::Context;
use crate::analysis::{Purity, writes_by_loop};
use crate::edit::{Constants, homes, with_preheaders};

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let (flow, preheaders) = with_preheaders(function);
    let (effects, constants, mut homes) =
        (context.effects, Constants::new(function), homes(function));
    let writes = writes_by_loop(&flow.loops, &effects.writes_by_block(function));
    for (index, it) in flow.loops.all().iter().enumerate() {
        let latches =
            flow.cfg.predecessors(it.header).iter().filter(|&&from| from != preheaders[index]);
        let mut hoisted = Vec::new();
        for &id in &it.own_blocks {
            // What runs only now and then is not worth a register for the whole loop.
            let always_runs =
                latches.clone().take(8).any(|&latch| flow.dominators.dominates(id, latch));
            let mut body = std::mem::take(&mut function[id].body);
            hoisted.extend(body.extract_if(.., |inst| {
                let moves = (always_runs || matches!(inst.op, Op::Const(_) | Op::Text(_)))
                    && effects.purity(function, inst, |value| constants.get(value)) == Purity::Pure
                    && !effects.reads(function, inst).meets(writes[index])
                    && inst.args.iter().all(|arg| !flow.loops.contains(index, homes[arg.index()]));
                inst.result
                    .filter(|_| moves)
                    .inspect(|result| homes[result.index()] = preheaders[index]);
                moves
            }));
            function[id].body = body;
        }
        function[preheaders[index]].body.extend(hoisted);
    }
    function.renumber();
}
