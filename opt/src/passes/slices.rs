//! Replaces a loop that copies characters one by one with a slice (loop idiom recognition).
//!
//! In a language without a substring, every program that reads text has this loop:
//!
//! ```text
//!                                                   if 0 <= i && i < n && n <= length(s) {
//!                                                       part = part + slice(s, i, n); i = n
//!                                                   }
//! while i < n { part = part + s[i]; i++ }     =>    while i < n { part = part + s[i]; i++ }
//! ```
//!
//! The loop stays, and finds its work done. Where it is going to fail, the test skips the slice, so
//! it fails as it always did. A metered loop holds a `fuel` instruction, and so is left alone.

use std::cmp::Ordering;

use fourc_common::ir::{Block, BlockId, Function, Inst, Op, Target, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::analysis::Loop;
use crate::edit::{Constants, Tail, count_uses, with_preheaders};

/// Blocks enough for a test, a body, a second test and a step.
const MOST_BLOCKS: usize = 4;

/// A loop that appends `source[counter + offset]` to `part`, until the counter reaches `bound`.
struct Copying {
    /// Which of the header's two parameters is the string; the other is the counter.
    part_at: usize,
    source: Value,
    offset: Option<Value>,
    bound: Value,
    /// The turn in which the counter equals the bound still copies.
    is_inclusive: bool,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let has = |op| function.insts().any(|inst| inst.op == op);
    if !has(Op::StrGet) || !has(Op::Concat) {
        return;
    }
    let (flow, preheaders) = with_preheaders(function);
    let constants = Constants::new(function);
    let use_counts = count_uses(function);
    let is_empty = |inst: &&Inst| matches!(inst.op, Op::Text(id) if context.module[id].is_empty());
    let empty: FxHashSet<Value> =
        function.insts().filter(is_empty).filter_map(|it| it.result).collect();

    let values_before = function.value_count();
    for (current, &preheader) in flow.loops.all().iter().zip(&preheaders) {
        if let Some(copying) = recognize(function, current, &constants, &use_counts) {
            let starts_empty =
                empty.contains(&function[preheader].targets[0].args[copying.part_at]);
            copy_ahead(function, preheader, &copying, starts_empty);
            // With an offset, a counter that starts below 0 is left to the loop and need not fail.
            if copying.offset.is_none() {
                stop_appending(function, current, copying.part_at);
            }
        }
    }
    if function.value_count() != values_before {
        function.renumber();
    }
}

/// One turn of a loop whose blocks run one after another.
struct Turn<'a> {
    /// By result.
    insts: FxHashMap<Value, &'a Inst>,
    params: &'a [Value],
    /// What the next turn gets for its parameters.
    next: &'a [Value],
    tests: Vec<Test<'a>>,
}

/// A branch with one way out of the loop.
struct Test<'a> {
    condition: Value,
    stays_if: bool,
    exit: &'a Target,
}

fn recognize(
    function: &Function,
    current: &Loop,
    constants: &Constants,
    use_counts: &[u32],
) -> Option<Copying> {
    let turn = Turn::of(function, current)?;
    let part_at = turn.params.iter().position(|&it| function.type_of(it) == Type::STR)?;
    let part = turn.params[part_at];
    let counter = turn.params[1 - part_at];
    if function.type_of(counter) != Type::I32 {
        return None;
    }
    // The turn must append one character, and count one on.
    let [left, piece] = turn.operands(turn.next[part_at], Op::Concat)?;
    let [character] = turn.operands(piece, Op::Format)?;
    let [source, index] = turn.operands(character, Op::StrGet)?;
    let step = turn.added_to(counter, turn.next[1 - part_at])?;
    if left != part || !turn.is_invariant(source) || constants.get(step) != Some(1) {
        return None;
    }
    let offset = if index == counter { None } else { Some(turn.added_to(counter, index)?) };

    // It must do nothing else but test the counter.
    let mut needed = vec![turn.next[0], turn.next[1], piece, character, index];
    needed.extend(turn.tests.iter().map(|test| test.condition));
    let is_idle = |(result, inst): (&Value, &&Inst)| {
        needed.contains(result) || (inst.op == Op::Format && inst.args[0] == character)
    };
    if !turn.insts.iter().all(is_idle) || function[current.header].end.op != Op::Branch {
        return None;
    }
    let (bound, [below, at, above]) = turn.stays(&turn.tests[0], counter)?;
    let has_same_end = match &turn.tests[1..] {
        [] => true,
        // A range that may end at the greatest integer also leaves before its last step.
        [last] => {
            let is_seen_after = |value: Value| {
                let own_uses = current.own_blocks.iter().flat_map(|&it| function[it].uses());
                own_uses.filter(|&it| it == value).count() < use_counts[value.index()] as usize
            };
            let header = &function[current.header];
            let only_tests = header.body.len() == 1 && !header.definitions().any(is_seen_after);
            at && only_tests
                && turn.stays(last, counter)? == (bound, [true, false, false])
                && turn.leave_alike(last, part_at)
        }
        _ => false,
    };
    let ends = below && !(at && above);
    if ends && has_same_end {
        Some(Copying { part_at, source, offset, bound, is_inclusive: at })
    } else {
        None
    }
}

impl<'a> Turn<'a> {
    fn of(function: &'a Function, current: &Loop) -> Option<Turn<'a>> {
        let params = &function[current.header].params;
        let blocks = &current.own_blocks;
        if !current.children.is_empty() || blocks.len() > MOST_BLOCKS || params.len() != 2 {
            return None;
        }
        let mut turn = Turn { insts: FxHashMap::default(), params, next: &[], tests: Vec::new() };
        for (position, &id) in blocks.iter().enumerate() {
            let block = &function[id];
            for inst in &block.body {
                turn.insts.insert(inst.result?, inst);
            }
            let onward = match (block.end.op, &block.targets[..]) {
                (Op::Jump, [onward]) => onward,
                (Op::Branch, [yes, no])
                    if blocks.contains(&yes.block) != blocks.contains(&no.block) =>
                {
                    let stays_if = blocks.contains(&yes.block);
                    let (onward, exit) = if stays_if { (yes, no) } else { (no, yes) };
                    turn.tests.push(Test { condition: block.end.args[0], stays_if, exit });
                    onward
                }
                _ => return None,
            };
            let is_last = position + 1 == blocks.len();
            if onward.block != blocks[(position + 1) % blocks.len()]
                || onward.args.is_empty() == is_last
            {
                return None;
            }
            turn.next = &onward.args;
        }
        Some(turn)
    }

    fn is_invariant(&self, value: Value) -> bool {
        !self.insts.contains_key(&value) && !self.params.contains(&value)
    }

    /// The operands of a value that the turn makes with `op`.
    fn operands<const N: usize>(&self, value: Value, op: Op) -> Option<[Value; N]> {
        let inst = self.insts.get(&value).filter(|inst| inst.op.unchecked() == op)?;
        inst.args[..].try_into().ok()
    }

    /// The invariant `k`, where `sum` is `counter + k`.
    fn added_to(&self, counter: Value, sum: Value) -> Option<Value> {
        match self.operands(sum, Op::Add)? {
            [a, b] | [b, a] if a == counter && self.is_invariant(b) => Some(b),
            _ => None,
        }
    }

    /// The bound that a test compares the counter with, and whether the loop goes on when the
    /// counter is below it, at it, and above it.
    fn stays(&self, test: &Test<'_>, counter: Value) -> Option<(Value, [bool; 3])> {
        let comparison = self.insts.get(&test.condition)?;
        let mut orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        let bound = match comparison.args[..] {
            [first, bound] if first == counter => bound,
            [bound, second] if second == counter => {
                orders.reverse();
                bound
            }
            _ => return None,
        };
        let [below, at, above] = orders.map(|order| comparison.op.compare(order, Ordering::Equal));
        let stays = [below?, at?, above?].map(|holds| holds == test.stays_if);
        if self.is_invariant(bound) { Some((bound, stays)) } else { None }
    }

    /// Whether leaving by a later test passes on just what the next turn's first test would.
    fn leave_alike(&self, last: &Test<'_>, part_at: usize) -> bool {
        let first = self.tests[0].exit;
        let are_alike = |(&at_top, &at_end): (&Value, &Value)| {
            let are_the_part = at_top == self.params[part_at] && at_end == self.next[part_at];
            are_the_part || (at_top == at_end && self.is_invariant(at_top))
        };
        first.block == last.exit.block && first.args.iter().zip(&last.exit.args).all(are_alike)
    }
}

/// Does all of the loop's work in its preheader, if no turn would fail.
fn copy_ahead(function: &mut Function, preheader: BlockId, copying: &Copying, starts_empty: bool) {
    let entrance = function[preheader].targets[0].clone();
    let origin = function[preheader].end.origin;
    let shortcut = function.add_block(Block::default());
    let first = entrance.args[1 - copying.part_at];

    let mut tail = Tail { function, block: preheader, origin };
    let mut end = copying.bound;
    if copying.is_inclusive {
        let one = tail.emit(Op::Const(1), Type::I32, &[]);
        end = tail.emit(Op::Add, Type::I32, &[end, one]);
    }
    let [from, to] = [first, end].map(|index| match copying.offset {
        Some(offset) => tail.emit(Op::Add, Type::I32, &[index, offset]),
        None => index,
    });
    let zero = tail.emit(Op::Const(0), Type::I32, &[]);
    let length = tail.emit(Op::Length, Type::I32, &[copying.source]);
    // A sum that has wrapped round is negative, and so fails one of these.
    let mut conditions = vec![(Op::Le, zero, first), (Op::Lt, first, end)];
    if copying.offset.is_some() {
        conditions.extend([(Op::Le, zero, from), (Op::Lt, from, to)]);
    }
    let mut is_safe = tail.emit(Op::Le, Type::BOOL, &[to, length]);
    for (op, a, b) in conditions {
        let holds = tail.emit(op, Type::BOOL, &[a, b]);
        is_safe = tail.emit(Op::And, Type::BOOL, &[is_safe, holds]);
    }
    tail.end(Op::Branch, &[is_safe], &[Target::new(shortcut, &[]), entrance.clone()]);

    tail.block = shortcut;
    let mut whole = tail.emit(Op::StrSlice, Type::STR, &[copying.source, from, to]);
    if !starts_empty {
        whole = tail.emit(Op::Concat, Type::STR, &[entrance.args[copying.part_at], whole]);
    }
    let mut args = [end, end];
    args[copying.part_at] = whole;
    tail.end(Op::Jump, &[], &[Target::new(entrance.block, &args)]);
}

/// A loop that makes a turn is now sure to fail, so nobody would see what it appends.
fn stop_appending(function: &mut Function, current: &Loop, part_at: usize) {
    let part = function[current.header].params[part_at];
    let mut appended = None;
    for inst in current.own_blocks.iter().flat_map(|&block| &function[block].body) {
        if inst.op == Op::Concat {
            appended = inst.result;
        }
    }
    for &block in &current.own_blocks {
        function[block].map_uses(|value| if Some(value) == appended { part } else { value });
    }
}
