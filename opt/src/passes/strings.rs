//! Avoids making strings and arrays that are only a step on the way (deforestation).
//!
//! An engine can append to a long string in place, and write a character or a number straight into
//! it. So the pieces of a text should be added to it one by one, and not be joined beforehand:
//!
//! ```text
//! a = format n                            a = format n
//! b = str.concat a, comma        =>       c = str.concat line, a
//! d = str.concat line, b                  d = str.concat c, comma
//! ```
//!
//! Two more rules serve the same end. The string of one character is made anew where it is used,
//! since the path that only compares the character needs none. And an array of code points that is
//! only read is replaced by its string, so that asking for it again and again copies nothing.

use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::edit::{Tail, count_uses, rewrite};

/// A string of up to this length uses no fuel when it is joined.
const LONGEST_FREE: usize = 1023;
const LONGEST_INTEGER: usize = "-9223372036854775808".len();

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let has = |function: &Function, op| function.insts().any(|inst| inst.op == op);
    let values_before = function.value_count();
    // What is copied uses fuel, and that must not depend on the level.
    let is_metered = context.effects.is_metered();
    if !is_metered && has(function, Op::StrCodePoints) {
        read_code_points_in_place(function);
    }
    if has(function, Op::Concat) {
        let mut movable = used_once(function);
        if is_metered {
            let free = free_joins(function, context);
            movable.retain(|value| free.contains(value));
        }
        for block in function.block_ids() {
            join_from_the_left(function, block, &movable);
        }
    }
    if has(function, Op::Format) {
        format_characters_at_uses(function);
    }
    if function.value_count() != values_before {
        function.renumber();
    }
}

fn used_once(function: &Function) -> FxHashSet<Value> {
    let use_counts = count_uses(function);
    let joins =
        function.insts().filter(|inst| inst.op == Op::Concat).filter_map(|inst| inst.result);
    joins.filter(|result| use_counts[result.index()] == 1).collect()
}

/// The strings that are made of so few numbers, characters and constants that they use no fuel,
/// however those are grouped. No piece may be empty, since joining nothing is not even a copy.
fn free_joins(function: &Function, context: &Context<'_>) -> FxHashSet<Value> {
    let mut longest: FxHashMap<Value, usize> = FxHashMap::default();
    for inst in function.insts() {
        let length = match (inst.op, &inst.args[..]) {
            (Op::Text(id), _) => context.module[id].len(),
            (Op::Format, &[value]) if function.type_of(value).int().is_some() => LONGEST_INTEGER,
            (Op::Format, &[value]) if function.type_of(value) == Type::CHAR => 1,
            (Op::Concat, [a, b]) if let (Some(a), Some(b)) = (longest.get(a), longest.get(b)) => {
                a + b
            }
            _ => continue,
        };
        if let (Some(result), 1..=LONGEST_FREE) = (inst.result, length) {
            longest.insert(result, length);
        }
    }
    longest.into_keys().collect()
}

/// Turns `a + (b + c)` into `(a + b) + c`, where `b + c` is one of the `movable` joins.
fn join_from_the_left(function: &mut Function, block: BlockId, movable: &FxHashSet<Value>) {
    let mut pieces = pieces_of_right_operands(&function[block].body, movable);
    if pieces.is_empty() {
        return;
    }
    let dissolved: FxHashSet<Value> = pieces.keys().copied().collect();
    for mut inst in std::mem::take(&mut function[block].body) {
        if inst.result.is_some_and(|result| dissolved.contains(&result)) {
            continue;
        }
        let mut tail = Tail { function, block, origin: inst.origin };
        if inst.op == Op::Concat {
            // The next piece lies on top.
            let mut pending = vec![inst.args[1]];
            while let Some(piece) = pending.pop() {
                match pieces.remove(&piece) {
                    Some([left, right]) => pending.extend([right, left]),
                    None if pending.is_empty() => inst.args[1] = piece,
                    None => inst.args[0] = tail.emit(Op::Concat, Type::STR, &[inst.args[0], piece]),
                }
            }
        }
        tail.push(inst);
    }
}

/// The joins that only make up the right operand of a later one, each with its own operands.
fn pieces_of_right_operands(
    body: &[Inst],
    movable: &FxHashSet<Value>,
) -> FxHashMap<Value, [Value; 2]> {
    let mut pieces = FxHashMap::default();
    let mut is_wanted = FxHashSet::default();
    for inst in body.iter().rev() {
        let (Op::Concat, Some(result), &[left, right]) = (inst.op, inst.result, &inst.args[..])
        else {
            continue;
        };
        if is_wanted.contains(&result) && movable.contains(&result) {
            pieces.insert(result, [left, right]);
            is_wanted.insert(left);
        }
        is_wanted.insert(right);
    }
    pieces
}

/// Gives each use of `format c` a `format c` of its own. The first one is left for `dead-code`.
fn format_characters_at_uses(function: &mut Function) {
    let mut characters = FxHashMap::default();
    for inst in function.insts() {
        if let (Op::Format, Some(text)) = (inst.op, inst.result)
            && function.type_of(inst.args[0]) == Type::CHAR
        {
            characters.insert(text, inst.args[0]);
        }
    }
    if characters.is_empty() {
        return;
    }
    for block in function.block_ids() {
        let format_anew = |tail: &mut Tail<'_>, args: &mut [Value]| {
            for arg in args {
                if let Some(&character) = characters.get(arg) {
                    *arg = tail.emit(Op::Format, Type::STR, &[character]);
                }
            }
        };
        for mut inst in std::mem::take(&mut function[block].body) {
            let mut tail = Tail { function, block, origin: inst.origin };
            // One key for several look-ups lets an engine search only once.
            if !matches!(inst.op, Op::MapHas | Op::MapGet | Op::MapSet) {
                format_anew(&mut tail, &mut inst.args);
            }
            tail.push(inst);
        }
    }
}

/// Turns `length` and `array.get` of `str.code_points s` into `length` and `str.get` of `s`.
fn read_code_points_in_place(function: &mut Function) {
    let strings = strings_of_read_only_arrays(function);
    for block in function.block_ids() {
        for mut inst in std::mem::take(&mut function[block].body) {
            let mut tail = Tail { function, block, origin: inst.origin };
            if let Some(&string) = inst.args.first().and_then(|array| strings.get(array)) {
                inst.args[0] = string;
                if inst.op == Op::ArrayGet {
                    let character = tail.emit(Op::StrGet, Type::CHAR, &inst.args);
                    let code = tail.emit(Op::Convert, Type::I32, &[character]);
                    rewrite(&mut inst, Op::Convert, &[code]);
                }
            }
            tail.push(inst);
        }
    }
}

fn strings_of_read_only_arrays(function: &Function) -> FxHashMap<Value, Value> {
    let mut unread_uses = count_uses(function);
    for inst in function.insts() {
        if matches!(inst.op, Op::Length | Op::ArrayGet) && inst.result.is_some() {
            unread_uses[inst.args[0].index()] -= 1;
        }
    }
    let mut strings = FxHashMap::default();
    for inst in function.insts() {
        if let (Op::StrCodePoints, Some(array)) = (inst.op, inst.result)
            && unread_uses[array.index()] == 0
        {
            strings.insert(array, inst.args[0]);
        }
    }
    strings
}
