//! Makes a fast copy of an inner loop, behind one test of its ranges (loop versioning).
//!
//! Many a check could go if only something were known of the values that a loop starts with. So
//! the loop is copied, and a few *guards* test just that, once:
//!
//! ```text
//! for i in 0..<n { a[i] = b[i] }    =>    if n <= length(a) && n <= length(b) {
//!                                             for i in 0..<n { a[i] = b[i] }
//!                                         } else {
//!                                             for i in 0..<n { a[i] = b[i] }
//!                                         }
//! ```
//!
//! The two are the same, and this pass removes nothing. But range analysis learns from the guards
//! as from any branch, so native code for the first has no checks. A guard that is badly chosen
//! therefore costs only speed. A loop that is going to fail takes the second, and fails in the same
//! turn as it always did.
//!
//! | File | Question |
//! |---|---|
//! | `induction.rs` | How do the loop's variables move, and where do they stop? |
//! | `wishes.rs` | What would have to be known for its checks to go? |
//! | `guards.rs` | How is that tested? |

mod guards;
mod induction;
mod wishes;

use fourc_common::ir::{BlockId, Function, Target};

use self::guards::Guards;
use self::induction::Induction;
use super::Context;
use crate::analysis::{Ranges, homes};
use crate::edit::{Constants, jump_block, with_preheaders};
use crate::loop_copies::{self, LoopCopies, NextTurn, can_be_copied};

/// A loop is copied if it saves a machine instruction for every so many of its own.
const SIZE_PER_SAVING: usize = 8;

/// How many instructions may be copied in one function.
const MOST_COPIED: usize = 600;

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let original = function.clone();
    let (flow, preheaders) = with_preheaders(function);
    let ranges = Ranges::new(function, &flow, context.effects);
    let constants = Constants::new(function);
    let homes = homes(function);

    let mut chosen = Vec::new();
    let mut allowance = MOST_COPIED;
    for (index, current) in flow.loops.all().iter().enumerate() {
        let size = loop_copies::size(function, current);
        let is_likely_hot = current.depth > 1 || !context.is_large_program;
        if !is_likely_hot || size > allowance || !can_be_copied(function, current) {
            continue;
        }
        let induction = Induction::new(function, &flow, &constants, index, preheaders[index]);
        let wishes = wishes::of_loop(&induction, &ranges, context.effects);
        if !wishes.guards.is_empty() && wishes.saving * SIZE_PER_SAVING >= size {
            allowance -= size;
            chosen.push((index, wishes.guards));
        }
    }
    if chosen.is_empty() {
        // Not even a preheader is left behind.
        *function = original;
        return;
    }

    let mut copies = LoopCopies::default();
    for (index, guards) in chosen {
        let fallback = copies.add(function, &flow.loops.all()[index], NextTurn::InCopy);
        choose_between(function, preheaders[index], fallback, &guards);
    }
    copies.finish(function, &flow.loops, &homes);
}

/// Makes a preheader go on to its loop if the guards hold, and else to the header `fallback`.
fn choose_between(function: &mut Function, preheader: BlockId, fallback: BlockId, guards: &Guards) {
    let entrance = function[preheader].targets[0].clone();
    let origin = function[preheader].end.origin;
    let to_fallback = Target::new(fallback, &entrance.args);
    let refused = function.add_block(jump_block(Vec::new(), to_fallback, origin));
    let passed = guards.emit(function, preheader, refused);
    function[passed].end.origin = origin;
    function[passed].jump_to(entrance);
}
