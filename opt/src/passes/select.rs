//! Replaces short branches that run often by `select` (if-conversion).
//!
//! A processor guesses which way each branch goes, and a wrong guess costs as much as a dozen
//! instructions. Where both arms are a few cheap instructions, it is better to run both and choose:
//!
//! ```text
//! if odd { n = 3 * n + 1 } else { n = n >> 1 }    =>    n = select odd, 3 * n + 1, n >> 1
//! ```
//!
//! A checked sum cannot run ahead of its test, since it might overflow. But counting is so common
//! that it has a rule of its own, which chooses the step instead of the result:
//!
//! ```text
//! if c { n = add.checked n, k }    =>    n = add.checked n, (select c, k, 0)
//! ```

use fourc_common::ir::{Args, BlockId, Function, Inst, Op, Target, Value};

use super::Context;
use crate::analysis::{Flow, Places, Purity, may_loop};
use crate::edit::{Constants, Tail};

/// In one arm, constants apart.
const MOST_INSTRUCTIONS: usize = 4;
const MOST_SELECTS: usize = 2;

/// One side of a branch.
struct Arm {
    /// The block whose instructions can run whatever the condition is, if there is one.
    block: Option<BlockId>,
    /// Where it goes after that.
    onward: Target,
}

struct Converter<'a> {
    context: &'a Context<'a>,
    flow: Flow,
    constants: Constants,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    if !context.is_hot && !may_loop(function) {
        return;
    }
    let converter =
        Converter { context, flow: Flow::new(function), constants: Constants::new(function) };
    // Last to first, so that a branch inside an arm is gone when the arm is looked at.
    for id in function.block_ids().rev() {
        let runs_often = context.is_hot || converter.flow.loops.depth(id) > 0;
        if function[id].end.op != Op::Branch || !runs_often {
            continue;
        }
        let has_counted = converter.count_without_branch(function, id, true)
            || converter.count_without_branch(function, id, false);
        if !has_counted {
            converter.run_both_arms(function, id);
        }
    }
    function.renumber();
}

impl Converter<'_> {
    fn run_both_arms(&self, function: &mut Function, id: BlockId) {
        let yes = self.arm(function, &function[id].targets[0]);
        let no = self.arm(function, &function[id].targets[1]);
        if !can_be_selected(function, id, &yes.onward, &no.onward) {
            return;
        }
        for arm in [yes.block, no.block].into_iter().flatten() {
            let body = std::mem::take(&mut function[arm].body);
            function[id].body.extend(body);
        }
        let condition = function[id].end.args[0];
        let origin = function[id].end.origin;
        let mut tail = Tail { function, block: id, origin };
        let mut args = Args::new();
        for (&if_yes, &if_no) in yes.onward.args.iter().zip(&no.onward.args) {
            if if_yes == if_no {
                args.push(if_yes);
            } else {
                let ty = tail.function.type_of(if_yes);
                args.push(tail.emit(Op::Select, ty, &[condition, if_yes, if_no]));
            }
        }
        function[id].jump_to(Target::new(yes.onward.block, &args));
    }

    fn arm(&self, function: &Function, edge: &Target) -> Arm {
        let block = &function[edge.block];
        let work = block.body.iter().filter(|inst| !matches!(inst.op, Op::Const(_)));
        let can_run_ahead = block.end.op == Op::Jump
            && self.belongs_to_one_edge(function, edge.block)
            && work.count() <= MOST_INSTRUCTIONS
            && block.body.iter().all(|inst| self.is_cheap(function, inst));
        if can_run_ahead {
            Arm { block: Some(edge.block), onward: block.targets[0].clone() }
        } else {
            Arm { block: None, onward: edge.clone() }
        }
    }

    fn belongs_to_one_edge(&self, function: &Function, block: BlockId) -> bool {
        function[block].params.is_empty() && self.flow.cfg.predecessors(block).len() == 1
    }

    /// Whether an instruction takes about a cycle. Loads, real divisions and most work on floats
    /// do not.
    fn is_cheap(&self, function: &Function, inst: &Inst) -> bool {
        let is_real_division = matches!(inst.op.unchecked(), Op::Div | Op::Rem)
            && !self.constants.get(inst.args[1]).is_some_and(u64::is_power_of_two);
        let is_free_float = matches!(inst.op, Op::Const(_) | Op::Neg | Op::Select);
        self.context.purity(function, inst, &self.constants) == Purity::Pure
            && self.context.effects.reads(function, inst) == Places::NONE
            && (is_free_float || inst.result.is_some_and(|it| !function.type_of(it).is_float()))
            && !is_real_division
    }

    /// Applies the rule for counting to the arm that is taken when the condition is `truth`, and
    /// says whether it did.
    fn count_without_branch(&self, function: &mut Function, id: BlockId, truth: bool) -> bool {
        let [yes, no] = &function[id].targets[..] else { return false };
        let (counting, skipping) = if truth { (yes, no) } else { (no, yes) };
        if !self.only_counts(function, counting.block, skipping) {
            return false;
        }
        let arm = function[counting.block].clone();
        let Some((sum, constants)) = arm.body.split_last() else { return false };
        let step = sum.args[1];
        let ty = function.type_of(step);
        let condition = function[id].end.args[0];

        function[id].body.extend_from_slice(constants);
        let mut tail = Tail { function, block: id, origin: sum.origin };
        let zero = tail.emit(Op::Const(0), ty, &[]);
        let choice = if truth { [condition, step, zero] } else { [condition, zero, step] };
        let mut sum = sum.clone();
        sum.args[1] = tail.emit(Op::Select, ty, &choice);
        function[id].body.push(sum);
        function[id].jump_to(arm.targets[0].clone());
        true
    }

    /// Whether a block only makes constants and one checked sum `n ± k`, and then does what the
    /// `skipping` edge does, but with the sum in place of `n`.
    fn only_counts(&self, function: &Function, block: BlockId, skipping: &Target) -> bool {
        let Some((sum, constants)) = function[block].body.split_last() else { return false };
        let [onward] = &function[block].targets[..] else { return false };
        if !matches!(sum.op, Op::AddChecked | Op::SubChecked) {
            return false;
        }
        let without_sum =
            onward.args.iter().map(|arg| if sum.result == Some(*arg) { &sum.args[0] } else { arg });
        self.belongs_to_one_edge(function, block)
            && constants.iter().all(|inst| matches!(inst.op, Op::Const(_)))
            && onward.block == skipping.block
            && without_sum.eq(&skipping.args)
    }
}

/// Whether two jumps out of a branch go to one block, and differ in only a few arguments.
fn can_be_selected(function: &Function, id: BlockId, yes: &Target, no: &Target) -> bool {
    let mut selects = 0;
    for (&if_yes, &if_no) in yes.args.iter().zip(&no.args) {
        if if_yes != if_no {
            let is_float = function.type_of(if_yes).is_float();
            if is_float && !picks_a_compared_float(function, id, [if_yes, if_no]) {
                return false;
            }
            selects += 1;
        }
    }
    yes.block == no.block && selects <= MOST_SELECTS
}

/// Choosing between floats takes longer than a branch that is guessed right. So it is done only where
/// the branch is apt to be a toss-up: for the least, the greatest or the magnitude of what it compares.
fn picks_a_compared_float(function: &Function, id: BlockId, choices: [Value; 2]) -> bool {
    let block = &function[id];
    let condition = Some(block.end.args[0]);
    let Some(test) = block.body.iter().rfind(|inst| inst.result == condition) else { return false };
    let is_compared = |value: &Value| test.args.contains(value);
    let mut in_arms = block.successors().flat_map(|arm| &function[arm].body);
    let negates = in_arms.any(|inst| inst.op == Op::Neg && inst.args.iter().all(is_compared));
    choices.iter().all(is_compared) || (negates && choices.iter().any(is_compared))
}
