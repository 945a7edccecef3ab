//! Global value numbering: an instruction that a dominating one has already computed is dropped.
//!
//! That covers checks, since one that passed will pass again, and loads, unless a store or a call
//! on the way may have changed the place. A store supplies the next load of its place, and a
//! branch supplies the answer to its own question.

use fourc_common::ir::{Args, BlockId, Function, Inst, Op, Type, Value};
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{Flow, Places};
use crate::edit::{Constants, Replacements, rewrite};

/// How far back the pass looks for stores, which keeps it linear.
const HORIZON: usize = 64;

type Key = (Op, Type, Args);

#[derive(Clone, Copy)]
enum Answer {
    Value(Value),
    Truth(bool),
}

struct Entry {
    answer: Answer,
    block: BlockId,
    /// How many stores lay on the way to it.
    stores: usize,
}

struct Numbering<'a> {
    flow: &'a Flow,
    table: FxHashMap<Key, Entry>,
    /// What was written between the entry and here, each with the block in which it was.
    stores: Vec<(BlockId, Places)>,
    block: BlockId,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let (flow, constants, effects) =
        (Flow::new(function), Constants::new(function), context.effects);
    let arrivals = written_on_arrival(function, &flow, context);
    let mut replacements = Replacements::new(function);
    let mut questions: FxHashMap<Value, Key> = FxHashMap::default();
    let mut known = Numbering {
        flow: &flow,
        table: FxHashMap::default(),
        stores: Vec::new(),
        block: BlockId::ENTRY,
    };
    for &id in flow.dominators.preorder() {
        known.enter(id, arrivals[id.index()]);
        if let [from] = *flow.cfg.predecessors(id)
            && function[from].end.op == Op::Branch
            && let Some(question) = questions.get(&replacements.get(function[from].end.args[0]))
        {
            known.insert(question.clone(), Answer::Truth(function[from].targets[0].block == id));
        }
        let mut body = std::mem::take(&mut function[id].body);
        body.retain_mut(|inst| {
            replacements.update(inst);
            known.write(effects.writes(function, inst));
            let is_repeatable =
                effects.purity(function, inst, |it| constants.get(it)).can_be_reused();
            let Some(result) = inst.result.filter(|_| is_repeatable) else {
                known.learn(function, inst);
                return true;
            };
            let (key, reads) = (key(inst, function.type_of(result)), effects.reads(function, inst));
            match known.find(&key, reads) {
                Some(Answer::Value(earlier)) => {
                    replacements.insert(result, earlier);
                    return false;
                }
                Some(Answer::Truth(truth)) => rewrite(inst, Op::Const(truth.into()), &[]),
                None => {
                    if key.1 == Type::BOOL && reads == Places::NONE {
                        questions.insert(result, key.clone());
                    }
                    known.insert(key, Answer::Value(result));
                    known.learn(function, inst);
                }
            }
            true
        });
        function[id].body = body;
        known.write(effects.writes(function, &function[id].end));
    }
    if replacements.apply(function) {
        function.renumber();
    }
}

fn key(inst: &Inst, ty: Type) -> Key {
    let mut args = inst.args.clone();
    if matches!(inst.op, Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor | Op::Eq | Op::Ne) {
        args.sort_unstable();
    }
    (inst.op, ty, args)
}

impl Numbering<'_> {
    fn enter(&mut self, block: BlockId, written: Places) {
        self.block = block;
        while self.stores.pop_if(|store| !self.flow.dominators.dominates(store.0, block)).is_some()
        {
        }
        self.write(written);
    }

    fn write(&mut self, places: Places) {
        self.stores.extend((places != Places::NONE).then_some((self.block, places)));
    }

    fn insert(&mut self, key: Key, answer: Answer) {
        self.table.insert(key, Entry { answer, block: self.block, stores: self.stores.len() });
    }

    fn find(&self, key: &Key, reads: Places) -> Option<Answer> {
        let entry = self
            .table
            .get(key)
            .filter(|it| self.flow.dominators.dominates(it.block, self.block))?;
        let since = &self.stores[entry.stores..];
        let is_unchanged =
            || since.len() <= HORIZON && !since.iter().any(|store| store.1.meets(reads));
        (reads == Places::NONE || is_unchanged()).then_some(entry.answer)
    }

    /// Records what an instruction tells about other instructions.
    fn learn(&mut self, function: &Function, inst: &Inst) {
        let mut loads = |op: Op, args: &[Value], value: Value| {
            self.insert((op, function.type_of(value), args.into()), Answer::Value(value));
        };
        match (inst.op, &inst.args[..], inst.result) {
            (Op::GlobalSet(global), &[value], _) => loads(Op::GlobalGet(global), &[], value),
            (Op::FieldSet(field), &[object, value], _) => {
                loads(Op::FieldGet(field), &[object], value)
            }
            (Op::ArraySet, &[array, index, value], _) => {
                loads(Op::ArrayGet, &[array, index], value)
            }
            (Op::MapSet, &[map, key, value], _) => loads(Op::MapGet, &[map, key], value),
            (Op::StructNew, fields, Some(object)) => {
                (0..)
                    .zip(fields)
                    .for_each(|(field, &value)| loads(Op::FieldGet(field), &[object], value));
            }
            (Op::Some, &[content], Some(optional)) => loads(Op::Unwrap, &[optional], content),
            (Op::Unwrap, _, _) => {
                self.insert((Op::IsSome, Type::BOOL, inst.args.clone()), Answer::Truth(true))
            }
            _ => {}
        }
    }
}

/// By block, what may be written on the way to it from the end of its immediate dominator.
fn written_on_arrival(function: &Function, flow: &Flow, context: &Context<'_>) -> Vec<Places> {
    let own = context.effects.writes_by_block(function);
    let by_loop = crate::analysis::writes_by_loop(&flow.loops, &own);
    let mut arrivals = vec![Places::NONE; own.len()];
    for id in function.block_ids() {
        let mut written = Places::NONE;
        for &from in flow.cfg.predecessors(id) {
            if from >= id {
                let natural =
                    flow.loops.innermost(id).filter(|_| flow.dominators.dominates(id, from));
                written = written.with(natural.map_or(Places::ALL, |index| by_loop[index]));
                continue;
            }
            let above = std::iter::successors(Some(from), |&block| flow.dominators.parent(block));
            for (step, block) in
                above.take_while(|&it| Some(it) != flow.dominators.parent(id)).enumerate()
            {
                written = written.with(own[block.index()]).with(arrivals[block.index()]);
                if step == HORIZON {
                    written = Places::ALL;
                    break;
                }
            }
        }
        arrivals[id.index()] = written;
    }
    arrivals
}
