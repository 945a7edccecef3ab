//! Passes an object from block to block in parts, so that it is never allocated.
//!
//! `escape` cannot follow `sum = add(sum, step)` round a loop, or an optional out of the two
//! branches of an inlined function, because the object goes through a block parameter. Parameters
//! and the arguments for them form *webs*. If every object of a web is made in this function and is
//! only ever read, each parameter can become one for each field. The parts of an optional are a
//! flag and the content.

use fourc_common::ir::{BlockId, Cfg, Dominators, Function, Inst, Op, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::edit::{Replacements, supplied_blocks};

/// More parts than this would not stay in registers.
const MOST_FIELDS: usize = 8;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let mut members = members(function, context);
    if members.is_empty() {
        return;
    }
    members.sort_unstable();
    let mut parts = FxHashMap::default();
    for member in members {
        let types = part_types(context, function.type_of(member)).unwrap_or_default();
        parts
            .insert(member, types.into_iter().map(|ty| function.new_value(ty)).collect::<Vec<_>>());
    }
    let spread = |value: &Value| parts.get(value).cloned().unwrap_or_else(|| vec![*value]);
    let mut replacements = Replacements::new(function);
    for block in &mut function.blocks {
        block.params = block.params.iter().flat_map(spread).collect();
        for target in &mut block.targets {
            target.args = target.args.iter().flat_map(spread).collect();
        }
        for inst in std::mem::take(&mut block.body) {
            let constant = |part, bits| Inst::new(Some(part), Op::Const(bits), &[], inst.origin);
            let made = inst.result.and_then(|result| parts.get(&result));
            let read = inst.args.first().and_then(|object| parts.get(object));
            match (inst.op, made, read.zip(inst.result)) {
                (Op::None, Some(own), _) => {
                    block.body.extend(own.iter().map(|&it| constant(it, 0)))
                }
                (Op::Some, Some(own), _) => {
                    block.body.push(constant(own[0], 1));
                    replacements.insert(own[1], inst.args[0]);
                }
                (_, Some(own), _) => {
                    own.iter().zip(&inst.args).for_each(|(&it, &arg)| replacements.insert(it, arg));
                }
                (op, _, Some((own, result))) => {
                    replacements.insert(result, own[part_read_by(op).expect("it only reads")]);
                }
                _ => block.body.push(inst),
            }
        }
    }
    replacements.apply(function);
    function.renumber();
}

/// Only the optionals that would be allocated are worth taking apart.
fn part_types(context: &Context<'_>, ty: Type) -> Option<Vec<Type>> {
    let types = &context.module.types;
    match types.content(ty) {
        Some(content @ (Type::I64 | Type::U64 | Type::F64)) => Some(vec![Type::BOOL, content]),
        _ => {
            let fields = types.fields(ty).filter(|fields| fields.len() <= MOST_FIELDS)?;
            Some(fields.iter().map(|field| field.ty).collect())
        }
    }
}

fn part_read_by(op: Op) -> Option<usize> {
    match op {
        Op::FieldGet(field) => Some(field as usize),
        Op::IsSome => Some(0),
        Op::Unwrap => Some(1),
        _ => None,
    }
}

/// The values of all the webs that can be taken apart.
fn members(function: &Function, context: &Context<'_>) -> Vec<Value> {
    let mut neighbours: FxHashMap<Value, Vec<Value>> = FxHashMap::default();
    for target in function.blocks.iter().flat_map(|block| &block.targets) {
        for (&arg, &param) in target.args.iter().zip(&function[target.block].params) {
            if part_types(context, function.type_of(param)).is_some() {
                neighbours.entry(arg).or_default().push(param);
                neighbours.entry(param).or_default().push(arg);
            }
        }
    }
    if !neighbours.is_empty() {
        let mut spoiled = needed_whole(function, |value| neighbours.contains_key(&value));
        while let Some(value) = spoiled.pop() {
            spoiled.extend(neighbours.remove(&value).unwrap_or_default());
        }
    }
    neighbours.into_keys().collect()
}

/// Those candidates that come from elsewhere, or that something does more to than read.
fn needed_whole(function: &Function, is_candidate: impl Fn(Value) -> bool) -> Vec<Value> {
    let (guarded, mut needed) = (guarded_unwraps(function), Vec::new());
    for (block, is_supplied) in function.blocks.iter().zip(supplied_blocks(function)) {
        needed.extend(block.params.iter().filter(|_| is_supplied));
        for inst in block.insts() {
            let is_made_here = matches!(inst.op, Op::StructNew | Op::Some | Op::None);
            needed.extend(inst.result.filter(|_| !is_made_here));
            let only_reads = match inst.op {
                Op::Unwrap => inst.result.is_some_and(|result| guarded.contains(&result)),
                op => part_read_by(op).is_some(),
            };
            needed.extend(inst.args.iter().filter(|_| !only_reads));
        }
    }
    needed.retain(|&value| is_candidate(value));
    needed
}

/// The results of the unwraps that cannot fail, because only a passed test leads to them.
fn guarded_unwraps(function: &Function) -> FxHashSet<Value> {
    let tests = function.insts().filter(|inst| inst.op == Op::IsSome);
    let tested: FxHashMap<_, _> = tests.filter_map(|it| Some((it.result?, it.args[0]))).collect();
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    let mut latest_guard: FxHashMap<Value, BlockId> = FxHashMap::default();
    let mut guarded = FxHashSet::default();
    for &id in dominators.preorder() {
        let holds = |guard: &BlockId| dominators.dominates(*guard, id);
        if let &[from] = cfg.predecessors(id)
            && function[from].end.op == Op::Branch
            && function[from].targets[1].block != id
            && let Some(optional) = tested.get(&function[from].end.args[0])
            && !latest_guard.get(optional).is_some_and(holds)
        {
            latest_guard.insert(*optional, id);
        }
        let unwraps = function[id].body.iter().filter(|inst| inst.op == Op::Unwrap);
        let safe = unwraps.filter(|inst| latest_guard.get(&inst.args[0]).is_some_and(holds));
        guarded.extend(safe.filter_map(|inst| inst.result));
    }
    guarded
}
