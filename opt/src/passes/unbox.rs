//! Passes an object from block to block in parts, so that it is never allocated (unboxing).
//!
//! `escape` cannot follow a struct round a loop, or an optional out of the two branches of an
//! inlined function, because the object goes through a block parameter:
//!
//! ```text
//!          p = Point(a, b); jump -> head(p)                jump -> head(a, b)
//! head(q): r = Point(q.y, q.x); jump -> head(r)    =>    head(x, y): jump -> head(y, x)
//! ```
//!
//! Parameters and the arguments for them form *webs*; here `p`, `q` and `r` are one. A web can
//! change only as a whole. If each of its objects is made in this function and is only ever read,
//! each of its values becomes one value for each field. The parts of an optional are a flag and
//! the content.

use fourc_common::ir::{Block, BlockId, Cfg, Dominators, Function, Inst, Op, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::edit::{Replacements, supplied_blocks};

/// More parts than this would not stay in registers.
const MOST_FIELDS: usize = 8;

/// The parts of an optional.
const FLAG: usize = 0;
const CONTENT: usize = 1;

/// By value of a web, the values that stand for its parts.
type Parts = FxHashMap<Value, Vec<Value>>;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let mut members = members_of_good_webs(function, context);
    if members.is_empty() {
        return;
    }
    members.sort_unstable();
    let mut parts = Parts::default();
    for member in members {
        let types = part_types(context, function.type_of(member)).unwrap_or_default();
        parts.insert(member, types.into_iter().map(|ty| function.new_value(ty)).collect());
    }
    let mut replacements = Replacements::new(function);
    for block in &mut function.blocks {
        block.params = spread(&block.params, &parts);
        for target in &mut block.targets {
            target.args = spread(&target.args, &parts).into();
        }
        take_apart(block, &parts, &mut replacements);
    }
    replacements.apply(function);
    function.renumber();
}

/// The types of the parts, if a value of this type is worth taking apart.
fn part_types(context: &Context<'_>, ty: Type) -> Option<Vec<Type>> {
    let types = &context.module.types;
    // Other optionals are not allocated to begin with.
    if let Some(content @ (Type::I64 | Type::U64 | Type::F64)) = types.content(ty) {
        return Some(vec![Type::BOOL, content]);
    }
    let fields = types.fields(ty)?;
    if fields.len() > MOST_FIELDS {
        return None;
    }
    Some(fields.iter().map(|field| field.ty).collect())
}

fn part_read_by(op: Op) -> Option<usize> {
    match op {
        Op::FieldGet(field) => Some(field as usize),
        Op::IsSome => Some(FLAG),
        Op::Unwrap => Some(CONTENT),
        _ => None,
    }
}

/// The list with the parts of each member in its place.
fn spread(values: &[Value], parts: &Parts) -> Vec<Value> {
    let mut spread = Vec::new();
    for value in values {
        match parts.get(value) {
            Some(own) => spread.extend(own),
            None => spread.push(*value),
        }
    }
    spread
}

/// Drops the instructions that make or read members, and connects the parts instead.
fn take_apart(block: &mut Block, parts: &Parts, replacements: &mut Replacements) {
    for inst in std::mem::take(&mut block.body) {
        let Some(result) = inst.result else {
            block.body.push(inst);
            continue;
        };
        let constant = |part, bits| Inst::new(Some(part), Op::Const(bits), &[], inst.origin);
        match (inst.op, parts.get(&result)) {
            (Op::None, Some(own)) => {
                block.body.push(constant(own[FLAG], 0));
                block.body.push(constant(own[CONTENT], 0));
            }
            (Op::Some, Some(own)) => {
                block.body.push(constant(own[FLAG], 1));
                replacements.insert(own[CONTENT], inst.args[0]);
            }
            (Op::StructNew, Some(own)) => {
                for (&part, &field) in own.iter().zip(&inst.args) {
                    replacements.insert(part, field);
                }
            }
            (op, _)
                if let Some(index) = part_read_by(op)
                    && let Some(own) = parts.get(&inst.args[0]) =>
            {
                replacements.insert(result, own[index]);
            }
            _ => block.body.push(inst),
        }
    }
}

/// The values of all the webs that can be taken apart.
fn members_of_good_webs(function: &Function, context: &Context<'_>) -> Vec<Value> {
    let mut neighbours: FxHashMap<Value, Vec<Value>> = FxHashMap::default();
    for target in function.blocks.iter().flat_map(|block| &block.targets) {
        for (&arg, &param) in target.args.iter().zip(&function[target.block].params) {
            if part_types(context, function.type_of(param)).is_some() {
                neighbours.entry(arg).or_default().push(param);
                neighbours.entry(param).or_default().push(arg);
            }
        }
    }
    if neighbours.is_empty() {
        return Vec::new();
    }
    // A value that is needed whole spoils its neighbours, and they theirs.
    let mut spoiled = needed_whole(function);
    while let Some(value) = spoiled.pop() {
        spoiled.extend(neighbours.remove(&value).unwrap_or_default());
    }
    neighbours.into_keys().collect()
}

/// The values that come from elsewhere, or that something does more to than read.
fn needed_whole(function: &Function) -> Vec<Value> {
    let guarded = guarded_unwraps(function);
    let mut needed = Vec::new();
    for (block, is_supplied) in function.blocks.iter().zip(supplied_blocks(function)) {
        if is_supplied {
            needed.extend(&block.params);
        }
        for inst in block.insts() {
            if !matches!(inst.op, Op::StructNew | Op::Some | Op::None) {
                needed.extend(inst.result);
            }
            let only_reads = match inst.op {
                // Any other unwrap is a check too.
                Op::Unwrap => inst.result.is_some_and(|result| guarded.contains(&result)),
                op => part_read_by(op).is_some(),
            };
            if !only_reads {
                needed.extend(&inst.args);
            }
        }
    }
    needed
}

/// The results of the unwraps that cannot fail, because only a passed `is_some` leads to them.
fn guarded_unwraps(function: &Function) -> FxHashSet<Value> {
    let mut optional_by_test = FxHashMap::default();
    for inst in function.insts() {
        if let (Op::IsSome, Some(test)) = (inst.op, inst.result) {
            optional_by_test.insert(test, inst.args[0]);
        }
    }
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    // By optional, a block that is entered only if it holds a value.
    let mut guards: FxHashMap<Value, BlockId> = FxHashMap::default();
    let mut guarded = FxHashSet::default();
    for &id in dominators.preorder() {
        let holds_here = |guard: &BlockId| dominators.dominates(*guard, id);
        if let &[from] = cfg.predecessors(id)
            && function[from].end.op == Op::Branch
            && function[from].targets[0].block == id
            && let Some(optional) = optional_by_test.get(&function[from].end.args[0])
            && !guards.get(optional).is_some_and(holds_here)
        {
            guards.insert(*optional, id);
        }
        for inst in &function[id].body {
            if inst.op == Op::Unwrap && guards.get(&inst.args[0]).is_some_and(holds_here) {
                guarded.extend(inst.result);
            }
        }
    }
    guarded
}
