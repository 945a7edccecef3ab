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
        (0..2).for_each(|edge| count_without_branch(function, &flow, id, edge));
        if function[id].end.op != Op::Branch {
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

/// `if c { n += k }` with a checked sum cannot run ahead of its test, but `n += c ? k : 0` can.
fn count_without_branch(function: &mut Function, flow: &Flow, id: BlockId, edge: usize) {
    let [first, second] = &function[id].targets[..] else { return };
    let (taken, skipped) = if edge == 0 { (first, second) } else { (second, first) };
    let arm = &function[taken.block];
    let (Some((sum, constants)), [onward]) = (arm.body.split_last(), &arm.targets[..]) else {
        return;
    };
    let (Op::AddChecked | Op::SubChecked, &[n, step]) = (sum.op, &sum.args[..]) else { return };
    let unchanged = onward.args.iter().map(|&arg| if Some(arg) == sum.result { n } else { arg });
    let is_count = arm.params.is_empty()
        && flow.cfg.predecessors(taken.block).len() == 1
        && constants.iter().all(|inst| matches!(inst.op, Op::Const(_)))
        && onward.block == skipped.block
        && unchanged.eq(skipped.args.iter().copied());
    if !is_count {
        return;
    }
    let (mut sum, mut added, onward) = (sum.clone(), constants.to_vec(), onward.clone());
    let [zero, chosen] = [(); 2].map(|()| function.new_value(function.type_of(n)));
    let condition = function[id].end.args[0];
    let choice = if edge == 0 { [condition, step, zero] } else { [condition, zero, step] };
    added.push(Inst::new(Some(zero), Op::Const(0), &[], sum.origin));
    added.push(Inst::new(Some(chosen), Op::Select, &choice, sum.origin));
    sum.args[1] = chosen;
    function[id].body.extend(added.into_iter().chain([sum]));
    function[id].jump_to(onward);
}
