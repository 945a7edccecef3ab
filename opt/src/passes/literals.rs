//! Unrolls a loop over the characters of a short constant string (complete unrolling).
//!
//! Once `starts_with(text, "//")` is inlined, its loop is known to make two turns, and those are
//! cheaper than the counting. So as many turns are [peeled](super::peel) as the string is long:
//!
//! ```text
//! for i, c in "//" { if text[i] != c { … } }    =>    if text[0] != '/' { … }
//!                                                     if text[1] != '/' { … }
//! ```
//!
//! Peeling is right whatever the loop does. It is `constants` that finds the counter in each copy,
//! and that no turn is left for the loop itself, and `simplify` that looks up the characters.

use fourc_common::ir::{Function, Op, Type, Value};
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{Loop, homes};
use crate::edit::with_preheaders;
use crate::loop_copies::{LoopCopies, NextTurn, can_be_copied, size};

const MOST_TURNS: usize = 4;
/// In instructions.
const LARGEST_TURN: usize = 24;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    for turn in 0..MOST_TURNS {
        if lengths_of_indexed_literals(function, context).values().all(|&length| length <= turn) {
            return;
        }
        let (flow, preheaders) = with_preheaders(function);
        let lengths = lengths_of_indexed_literals(function, context);
        let homes = homes(function);
        let mut copies = LoopCopies::default();
        for (current, &preheader) in flow.loops.all().iter().zip(&preheaders) {
            let is_small =
                can_be_copied(function, current) && size(function, current) <= LARGEST_TURN;
            if is_small && expected_turns(function, current, &lengths) > turn {
                let copied_header = copies.add(function, current, NextTurn::InOriginal);
                function[preheader].targets[0].block = copied_header;
            }
        }
        copies.finish(function, &flow.loops, &homes);
    }
}

/// For each value that is an index into a short constant, the length of that constant.
fn lengths_of_indexed_literals(
    function: &Function,
    context: &Context<'_>,
) -> FxHashMap<Value, usize> {
    let mut literals = FxHashMap::default();
    let mut lengths = FxHashMap::default();
    for inst in function.insts() {
        match (inst.op, inst.result) {
            (Op::Text(id), Some(text)) if function.type_of(text) == Type::STR => {
                let length = context.module[id].chars().take(MOST_TURNS + 1).count();
                if length <= MOST_TURNS {
                    literals.insert(text, length);
                }
            }
            (Op::StrGet, _) if let Some(&length) = literals.get(&inst.args[0]) => {
                lengths.insert(inst.args[1], length);
            }
            _ => {}
        }
    }
    lengths
}

/// A loop whose own variable is such an index probably makes a turn for each character.
fn expected_turns(function: &Function, current: &Loop, lengths: &FxHashMap<Value, usize>) -> usize {
    let params = &function[current.header].params;
    params.iter().find_map(|param| lengths.get(param)).copied().unwrap_or(0)
}
