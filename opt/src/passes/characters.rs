//! Compares strings of at most one character as numbers, wherever they come from.
//!
//! `simplify` sees that `format c == "a"` is `c == 'a'`. But a scanner's `peek` gives the next
//! character or else `""`, and so the string is a block's parameter. If every string that reaches
//! a parameter is that *tiny*, its code is passed beside it, with -1 for the empty one:
//!
//! ```text
//! more:     jump -> join(format c)           more:        jump -> join(format c, convert c)
//! end:      jump -> join("")           =>    end:         jump -> join("", -1)
//! join(s):  d = lt s, "a"                    join(s, n):  d = lt n, 97
//! ```
//!
//! Where the string is only compared, `dead-code` then drops it.

use fourc_common::ir::{Function, Inst, Module, Op, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::edit::supplied_blocks;

/// The code of the empty string, which comes before every other.
const EMPTY: i64 = -1;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let compares_strings =
        |inst: &Inst| is_comparison(inst) && function.type_of(inst.args[0]) == Type::STR;
    if !function.insts().any(compares_strings) {
        return;
    }
    let tiny = tiny_strings(function, context.module);
    let is_gain =
        |inst: &Inst| is_comparison(inst) && inst.args.iter().all(|arg| tiny.contains(arg));
    if !function.insts().any(is_gain) {
        return;
    }
    let strings = (0..function.value_count()).map(Value::from_index).filter(|it| tiny.contains(it));
    let codes: FxHashMap<Value, Value> =
        strings.map(|it| (it, function.new_value(Type::I32))).collect();

    pass_codes_along(function, &codes);
    for id in function.block_ids() {
        for mut inst in std::mem::take(&mut function[id].body) {
            if let Some(code) = inst.result.and_then(|string| codes.get(&string)) {
                let (op, args) = code_of(function, context.module, &inst).expect("it is tiny");
                function[id].body.push(Inst::new(Some(*code), op, args, inst.origin));
            }
            if is_gain(&inst) {
                inst.args = inst.args.iter().map(|arg| codes[arg]).collect();
            }
            function[id].body.push(inst);
        }
    }
    function.renumber();
}

fn is_comparison(inst: &Inst) -> bool {
    inst.op.compare(0, 0).is_some()
}

/// The instruction that gives the code, if this one makes a tiny string.
fn code_of<'a>(function: &Function, module: &Module, inst: &'a Inst) -> Option<(Op, &'a [Value])> {
    match inst.op {
        Op::Format if function.type_of(inst.args[0]) == Type::CHAR => {
            Some((Op::Convert, &inst.args))
        }
        Op::Text(id) if function.type_of(inst.result?) == Type::STR => {
            let mut characters = module[id].chars();
            let code = characters.next().map_or(EMPTY, |first| u32::from(first).into());
            if characters.next().is_none() { Some((Op::Const(code as u64), &[])) } else { None }
        }
        _ => None,
    }
}

/// Every parameter is taken for tiny until some argument for it is not, so that loops count too.
fn tiny_strings(function: &Function, module: &Module) -> FxHashSet<Value> {
    let mut tiny = FxHashSet::default();
    let mut params_of: FxHashMap<Value, Vec<Value>> = FxHashMap::default();
    let is_string = |value: &Value| function.type_of(*value) == Type::STR;
    for (block, is_supplied) in function.blocks.iter().zip(supplied_blocks(function)) {
        if !is_supplied {
            tiny.extend(block.params.iter().copied().filter(is_string));
        }
        for inst in block.body.iter().filter(|inst| code_of(function, module, inst).is_some()) {
            tiny.extend(inst.result);
        }
        for target in &block.targets {
            for (arg, &param) in target.args.iter().zip(&function[target.block].params) {
                if is_string(arg) {
                    params_of.entry(*arg).or_default().push(param);
                }
            }
        }
    }
    let mut longer: Vec<Value> =
        params_of.keys().copied().filter(|arg| !tiny.contains(arg)).collect();
    while let Some(string) = longer.pop() {
        for &param in params_of.get(&string).into_iter().flatten() {
            if tiny.remove(&param) {
                longer.push(param);
            }
        }
    }
    tiny
}

/// Adds a parameter for the code of each tiny one, and the arguments for it.
fn pass_codes_along(function: &mut Function, codes: &FxHashMap<Value, Value>) {
    for id in function.block_ids() {
        for edge in 0..function[id].targets.len() {
            let target = &function[id].targets[edge];
            let mut args = target.args.clone();
            for (arg, param) in target.args.iter().zip(&function[target.block].params) {
                if codes.contains_key(param) {
                    args.push(codes[arg]);
                }
            }
            function[id].targets[edge].args = args;
        }
    }
    for block in &mut function.blocks {
        let added: Vec<Value> =
            block.params.iter().filter_map(|it| codes.get(it)).copied().collect();
        block.params.extend(added);
    }
}
