//! *Unfolds* a small function: inlines it into itself (recursion unrolling, and partial inlining).
//!
//! Its calls can never all go, but two things make them fewer. First its body is copied in a
//! couple of times, so that one frame does the work of several. Then, where a call remains, only
//! the test for the base case is copied in front of it, because half of all the calls of a
//! tree-shaped recursion end there:
//!
//! ```text
//! fib(n) = if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
//!
//! fib(k)    =>    if k < 2 { k } else { fib(k) }       this last one is a real call
//! ```

use fourc_common::ir::{BlockId, FuncId, Function, Inst, Op};

use super::copy::{Body, replace_calls};
use super::{cost, count_calls};
use crate::analysis::{Effects, Purity};

/// The cost up to which a function is unfolded.
const LARGEST_UNFOLDED: usize = 160;
const MOST_UNFOLDINGS: usize = 2;
/// The most instructions in a base case, test included.
const LARGEST_BASE_CASE: usize = 14;

/// `id` is that of `function`.
pub(super) fn unfold(function: &mut Function, id: FuncId, effects: &Effects) {
    // The pass runs twice, and must not unfold what it unfolded before. A hidden function, which
    // call stacks leave out, has no name in its copies to tell that by.
    let own_name = Some(&function.name);
    let was_unfolded = function.inlined.iter().any(|call| call.callee.as_ref() == own_name);
    if was_unfolded || function.hidden {
        return;
    }
    if count_calls(function, id) == 0 || cost(function) > LARGEST_UNFOLDED {
        return;
    }
    let original = function.clone();
    for _ in 0..MOST_UNFOLDINGS {
        if cost(function) + count_calls(function, id) * cost(&original) <= LARGEST_UNFOLDED {
            replace_own_calls(function, id, Body::Whole(&original), effects);
        }
    }
    if let Some(exit) = base_case(&original, effects) {
        replace_own_calls(function, id, Body::BaseCase { callee: &original, exit }, effects);
    }
}

fn replace_own_calls(function: &mut Function, id: FuncId, body: Body<'_>, effects: &Effects) {
    replace_calls(function, effects, |_, callee| if callee == id { Some(body) } else { None });
}

/// The block that returns at once, if the function starts by testing whether to go there.
fn base_case(function: &Function, effects: &Effects) -> Option<BlockId> {
    if !starts_with_harmless_test(function, effects) {
        return None;
    }
    let entry = &function[BlockId::ENTRY];
    entry.successors().find(|&exit| {
        let exit = &function[exit];
        exit.end.op == Op::Return
            && entry.body.len() + exit.body.len() <= LARGEST_BASE_CASE
            && !exit.insts().any(|inst| inst.op.is_call())
    })
}

/// When the copied test finds no base case, the call runs it again, so it must have no effect.
///
/// Fuel must be charged once too, so the copy charges only after its test has chosen the base case.
/// The test then runs before the charge, and must not fail: its error could hide an `out-of-fuel`.
fn starts_with_harmless_test(function: &Function, effects: &Effects) -> bool {
    let entry = &function[BlockId::ENTRY];
    let is_charged = entry.body.first().is_some_and(|inst| matches!(inst.op, Op::Fuel(_)));
    let test = if is_charged { &entry.body[1..] } else { &entry.body[..] };
    let is_harmless = |inst: &Inst| match effects.purity(function, inst, |_| None) {
        Purity::Pure | Purity::Costly => true,
        Purity::Fallible => !is_charged,
        Purity::Fresh | Purity::Effectful => false,
    };
    entry.end.op == Op::Branch && test.iter().all(is_harmless)
}
