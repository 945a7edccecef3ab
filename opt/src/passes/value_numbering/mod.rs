//! Reuses what has been computed before (global value numbering, along the dominator tree).
//!
//! In SSA, the same operation on the same values gives the same result. So the pass walks down the
//! dominator tree with a table from *questions*, such as `mul a, b`, to their answers. An
//! instruction whose question a dominating one has answered is dropped:
//!
//! ```text
//! x = a[i] * k                     t = a[i]; x = t * k
//! if c { y = k * a[i] }      =>    if c { y = x }
//! p.n = x; print p.n               p.n = x; print x
//! ```
//!
//! That covers checks, since one that passed will pass again. It covers loads too, unless a store
//! or a call on the way may have changed the place (`table.rs`). And some instructions answer
//! questions other than their own: a store tells what the next load will give, and a branch tells
//! in each arm what its condition was.

mod table;

use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use rustc_hash::FxHashMap;

use self::table::{Answer, Question, Table};
use super::Context;
use crate::analysis::{Flow, Places};
use crate::edit::{Constants, Replacements, rewrite};

struct Numbering<'a> {
    context: &'a Context<'a>,
    flow: &'a Flow,
    constants: Constants,
    table: Table<'a>,
    /// By truth value that depends on no memory, the question that it answers.
    conditions: FxHashMap<Value, Question>,
    replacements: Replacements,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let flow = Flow::new(function);
    let mut numbering = Numbering {
        context,
        flow: &flow,
        constants: Constants::new(function),
        table: Table::new(function, &flow, context.effects),
        conditions: FxHashMap::default(),
        replacements: Replacements::new(function),
    };
    for &id in flow.dominators.preorder() {
        numbering.table.enter(id);
        numbering.learn_from_branch(function, id);
        let mut body = std::mem::take(&mut function[id].body);
        body.retain_mut(|inst| numbering.is_still_needed(function, inst));
        function[id].body = body;
        numbering.table.note_write(context.effects.writes(function, &function[id].end));
    }
    if numbering.replacements.apply(function) {
        function.renumber();
    }
}

impl Numbering<'_> {
    /// Looks an instruction up in the table, or enters it there.
    fn is_still_needed(&mut self, function: &Function, inst: &mut Inst) -> bool {
        self.replacements.update(inst);
        self.table.note_write(self.context.effects.writes(function, inst));
        if let Some(result) = inst.result
            && self.context.purity(function, inst, &self.constants).can_be_reused()
        {
            let ty = function.type_of(result);
            let question = Question::new(inst.op, ty, &inst.args);
            let reads = self.context.effects.reads(function, inst);
            match self.table.find(&question, reads) {
                Some(Answer::Value(earlier)) => {
                    self.replacements.insert(result, earlier);
                    return false;
                }
                Some(Answer::Truth(truth)) => {
                    rewrite(inst, Op::Const(truth.into()), &[]);
                    return true;
                }
                None => {}
            }
            if ty == Type::BOOL && reads == Places::NONE {
                self.conditions.insert(result, question.clone());
            }
            self.table.insert(question, Answer::Value(result));
        }
        self.learn_other_answers(function, inst);
        true
    }

    /// A block that only one arm of a branch leads to knows the condition.
    fn learn_from_branch(&mut self, function: &Function, id: BlockId) {
        let &[from] = self.flow.cfg.predecessors(id) else { return };
        let from = &function[from];
        if from.end.op != Op::Branch {
            return;
        }
        let condition = self.replacements.get(from.end.args[0]);
        if let Some(question) = self.conditions.get(&condition) {
            self.table.insert(question.clone(), Answer::Truth(from.targets[0].block == id));
        }
    }

    /// Enters what an instruction tells about other instructions.
    fn learn_other_answers(&mut self, function: &Function, inst: &Inst) {
        let mut gives = |op: Op, args: &[Value], value: Value| {
            let question = Question::new(op, function.type_of(value), args);
            self.table.insert(question, Answer::Value(value));
        };
        match (inst.op, &inst.args[..], inst.result) {
            (Op::GlobalSet(global), &[value], _) => gives(Op::GlobalGet(global), &[], value),
            (Op::FieldSet(field), &[owner, value], _) => {
                gives(Op::FieldGet(field), &[owner], value)
            }
            (Op::ArraySet, &[array, index, value], _) => {
                gives(Op::ArrayGet, &[array, index], value)
            }
            (Op::MapSet, &[map, key, value], _) => gives(Op::MapGet, &[map, key], value),
            (Op::StructNew, fields, Some(object)) => {
                for (field, &value) in (0..).zip(fields) {
                    gives(Op::FieldGet(field), &[object], value);
                }
            }
            (Op::Some, &[content], Some(optional)) => gives(Op::Unwrap, &[optional], content),
            // It did not fail.
            (Op::Unwrap, optional, _) => {
                let question = Question::new(Op::IsSome, Type::BOOL, optional);
                self.table.insert(question, Answer::Truth(true));
            }
            _ => {}
        }
    }
}
