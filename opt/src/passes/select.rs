//! If-conversion: where both arms of a branch in a loop are a few cheap instructions, it runs both
//! and selects. A processor that guesses a branch wrong loses more time than that.

use fourc_common::ir::{Args, BlockId, Function, Inst, Op, Target};

use super::Context;
use crate::analysis::{Flow, Places, Purity};
use crate::edit::Constants;

const MOST_INSTRUCTIONS: usize = 4;
const MOST_SELECTS: usize = 2;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let (flow, constants, effects) =
        (Flow::new(function), Constants::new(function), context.effects);
    let is_cheap = |function: &Function, inst: &Inst| {
        let halves = || constants.get(inst.args[1]).is_some_and(u64::is_power_of_two);
        effects.purity(function, inst, |value| constants.get(value)) == Purity::Pure
            && effects.reads(function, inst) == Places::NONE
            && inst.result.is_some_and(|result| !function.type_of(result).is_float())
            && (!matches!(inst.op.unchecked(), Op::Div | Op::Rem) || halves())
    };
    // An arm is a block to absorb, if there is one, and the jump that then follows.
    let arm = |function: &Function, edge: &Target| -> (Option<BlockId>, Target) {
        let block = &function[edge.block];
        let work = block.body.iter().filter(|inst| !matches!(inst.op, Op::Const(_)));
        let is_absorbable = block.end.op == Op::Jump
            && block.params.is_empty()
            && flow.cfg.predecessors(edge.block).len() == 1
            && work.count() <= MOST_INSTRUCTIONS
            && block.body.iter().all(|inst| is_cheap(function, inst));
        if is_absorbable {
            (Some(edge.block), block.targets[0].clone())
        } else {
            (None, edge.clone())
        }
    };
    for id in function.block_ids().rev() {
        if function[id].end.op != Op::Branch || flow.loops.depth(id) == 0 {
            continue;
        }
        let [(then, yes), (otherwise, no)] =
            [0, 1].map(|edge| arm(function, &function[id].targets[edge]));
        let differing = || yes.args.iter().zip(&no.args).filter(|(a, b)| a != b);
        let has_float = differing().any(|(&value, _)| function.type_of(value).is_float());
        if yes.block != no.block || has_float || differing().count() > MOST_SELECTS {
            continue;
        }
        let arms = [then, otherwise].into_iter().flatten();
        let mut added: Vec<Inst> =
            arms.flat_map(|arm| std::mem::take(&mut function[arm].body)).collect();
        let (condition, origin) = (function[id].end.args[0], function[id].end.origin);
        let mut choose = |(&a, &b)| {
            let result = (a != b).then(|| function.new_value(function.type_of(a)));
            added.extend(result.map(|_| Inst::new(result, Op::Select, &[condition, a, b], origin)));
            result.unwrap_or(a)
        };
        let args: Args = yes.args.iter().zip(&no.args).map(&mut choose).collect();
        function[id].body.extend(added);
        function[id].jump_to(Target::new(yes.block, &args));
    }
    function.renumber();
}
