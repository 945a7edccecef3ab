//! Bounds on each integer at each instruction, and which indices are in bounds (value range
//! analysis, by abstract interpretation).
//!
//! Most checks for overflow and for bounds can never fail, and can go once that is proved. The
//! proof runs the function on *what is known* of each value instead of on numbers: an interval,
//! and perhaps limits in terms of the lengths of arrays (`known.rs`, `limits.rs` and `eras.rs`).
//!
//! ```text
//! start:    jump -> head(0)
//! head(i):  n = length a              i in [0, 2^31-1];  n in [0, 2^31-1], n <= length(a)
//!           branch i < n -> body, done
//! body:                               i in [0, 2^31-2], i <= length(a) - 1
//!           x = array.get a, i        in bounds, since 0 <= i < length(a)
//!           j = add.checked i, 1      j in [1, 2^31-1], so it cannot overflow
//!           jump -> head(j)
//! ```
//!
//! `head(i)` is a block with a parameter, which each jump to it supplies. `i` is an `i32`, and no
//! length exceeds 2^31-1.
//!
//! A *walk* visits each block once, from the entry down (`walk.rs`), and applies these rules:
//!
//! | File | Learns from | In the example |
//! |---|---|---|
//! | `results.rs` | an operation, about its result | `n` and `j` |
//! | `conditions.rs` | a branch, about what it compared | `i` in `body` |
//! | `sequences.rs` | an access or a new array, about the index or length | the proof for `x` |
//! | `operands.rs` | a new fact about a result, about its operands | nothing here |
//!
//! When a walk comes to `head`, it has not seen the jump from `body` yet. So it *guesses* what
//! comes round the loop, and checks afterwards (`guesses.rs`):
//!
//! | Walk | Takes `i` to be | Sees `j` come back as | So |
//! |---|---|---|---|
//! | 1 | `[0, 0]` | `[1, 1]` | the guess was wrong: widen it |
//! | 2 | `[0, 2^31-1]` | `[1, 2^31-1]` | it is confirmed |
//!
//! To *widen* is to move a bound that grew straight to a likely end, so that few walks are needed.
//! That overshoots, and so one last walk tries a tighter guess.
//!
//! Only a walk whose guesses were confirmed is used. That is a proof by induction: the facts hold
//! in a loop's first turn, and if they hold in one turn they hold in the next. So the answer is
//! sound however the guesses were made.

mod conditions;
mod eras;
mod guesses;
mod known;
mod limits;
mod operands;
mod results;
mod sequences;
mod walk;

use fourc_common::ir::{BlockId, Function, Value};

pub(crate) use self::conditions::Order;
pub(crate) use self::sequences::access;
use self::walk::Walk;
use super::{Effects, Flow, Interval};

/// After this many walks, whatever comes round a loop is taken to be anything.
const MOST_WALKS: usize = 8;

/// What is known just before one instruction.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Facts {
    /// The first two operands.
    pub operands: [Interval; 2],
    /// The instruction indexes an array or string, and the index is in bounds.
    pub is_in_bounds: bool,
    /// The instruction is an `unwrap`, and its optional is not empty.
    pub is_present: bool,
    /// The instruction is arithmetic on machine integers whose exact result fits its type.
    pub result_fits: bool,
}

/// The result of range analysis on one function.
#[derive(Clone, Debug)]
pub struct Ranges {
    /// By value, what it can be where it is defined.
    values: Vec<Interval>,
    /// By block and instruction.
    facts: Vec<Vec<Facts>>,
}

impl Ranges {
    /// Analyses `function`.
    pub fn new(function: &Function, flow: &Flow, effects: &Effects) -> Ranges {
        let mut walk = Walk::new(function, flow, effects);
        walk.run();
        let mut walks = 1;
        while !walk.guesses.are_confirmed() {
            if walks < MOST_WALKS {
                walk.guesses.widen();
            } else {
                walk.guesses.give_up();
            }
            walk.run();
            walks += 1;
        }
        if !walk.guesses.were_needed() {
            return walk.ranges;
        }

        // Widening overshoots: in a loop up to 10 it guesses 2^31. What really came round is a
        // better guess, and is used if it is confirmed too. Textbooks call this narrowing;
        // `Walk::narrow` is something else.
        let confirmed = walk.ranges.clone();
        walk.guesses.tighten();
        walk.run();
        if walk.guesses.are_confirmed() { walk.ranges } else { confirmed }
    }

    /// What a value can be, anywhere.
    pub fn of(&self, value: Value) -> Interval {
        self.values[value.index()]
    }

    /// What is known before the instruction with this index in a reachable block's body.
    pub fn before(&self, block: BlockId, index: usize) -> Facts {
        self.facts[block.index()][index]
    }
}
