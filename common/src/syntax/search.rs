//! Finds the likeliest repair for the place where the parser has stopped.
//!
//! **The problem.** A parser stops at the first token that cannot continue the program, and the
//! mistake may lie before that token. Many changes would get it past that one token, and most of
//! them only lead to another error a little later.
//!
//! **The idea.** Try many, and let the rest of the program judge. After each candidate, parse on
//! for up to 400 tokens, without building a tree. The index of the token that stops the parser
//! then is the candidate's *reach*. The candidate that reaches furthest wins, and among equals the
//! one with the lowest *cost*, which says how unusual a slip it undoes (`cost.rs`).
//!
//! **An example**, in a language with `while`, `if` and assignments:
//!
//! ```text
//! tokens   whle  x  <  3  {  x  ++  ;  }  (end of file)
//! index     0    1  2  3  4  5  6   7  8   9
//! ```
//!
//! `whle` is a name, and a statement may start with a name, so the parser stops only at 1.
//!
//! A candidate is *believed* only if the parser then accepts a few more tokens: three for most,
//! so the insertion must reach 4. One that gets past the end of the file reaches 10.
//!
//! | Candidate                  | Reads as            | Reach | Verdict                         |
//! |----------------------------|---------------------|-------|---------------------------------|
//! | delete token 1             | `whle < …`          | 2     | not believed                    |
//! | insert `=` before token 1  | `whle = x < 3 { …`  | 4     | believed, but others go further |
//! | replace token 0 by `if`    | `if x < 3 { … }`    | 10    | costs 33, as a wrong token      |
//! | replace token 0 by `while` | `while x < 3 { … }` | 10    | costs 6, as a misspelling: wins |
//!
//! Small edits (`edits.rs`) are tried first. If none is believed, or the best is doubtful, cuts
//! of a whole stretch (`cuts.rs`) are tried too, and a cut wins if it reaches further.
//!
//! The methods here belong to the `Mender` of `mender.rs`, whose `next` is the index of the token
//! that stopped the parser.
//!
//! Textbooks know the small edits as Burke-Fisher repair, and the cuts as panic mode.

use super::Syntax;
use super::mender::Mender;
use super::repair::{Repair, Slip};

/// How many tokens after the one that stopped the parser are parsed to compare candidates.
const LOOK_AHEAD: usize = 400;

/// A repair that was tried and is believed.
pub(super) struct Candidate<T> {
    pub(super) repair: Repair<T>,
    /// The index of the token that stops the parser after it, or [`Mender::horizon`] if none does.
    pub(super) reach: usize,
}

/// How many more tokens the parser must accept for a repair to be believed.
fn proof_needed(slip: Slip) -> usize {
    match slip {
        // The text itself is evidence for these.
        Slip::Habit(_) | Slip::Misspelt => 1,
        Slip::Missing | Slip::Extra | Slip::Wrong => 3,
        // There are so many cuts that some fit for a few tokens by chance.
        Slip::Muddle => 6,
    }
}

impl<T: Syntax> Mender<'_, '_, T> {
    pub(super) fn search(&mut self) -> Option<Repair<T>> {
        let edits = self.small_edits();
        let Some(edit) = self.best_of(edits) else {
            return self.best_cut().map(|cut| cut.repair);
        };
        if self.is_doubtful(&edit)
            && let Some(cut) = self.best_cut()
            && cut.reach > edit.reach
        {
            return Some(cut.repair);
        }
        Some(edit.repair)
    }

    /// Whether an edit may only have put the trouble off.
    fn is_doubtful(&self, edit: &Candidate<T>) -> bool {
        if edit.reach == self.horizon() || matches!(edit.repair.slip, Slip::Habit(_)) {
            return false;
        }
        // The parser stops again. That may be a second mistake, but it is more likely the same one
        // if it is on this line, or if the edit has changed which brackets match.
        self.on_one_line(self.next, edit.reach) || edit.repair.depth_change(self.input) != 0
    }

    /// The greatest possible reach. The end of the file counts as one more token to get past.
    pub(super) fn horizon(&self) -> usize {
        (self.next + LOOK_AHEAD).min(self.input.len() + 1)
    }

    /// The believed repair that reaches furthest; of equals the cheapest, and then the first.
    pub(super) fn best_of(&mut self, repairs: Vec<Repair<T>>) -> Option<Candidate<T>> {
        let mut best: Option<Candidate<T>> = None;
        for repair in repairs {
            let Some(candidate) = self.try_out(repair) else { continue };
            if best.as_ref().is_none_or(|best| self.beats(&candidate, best)) {
                best = Some(candidate);
            }
        }
        best
    }

    fn beats(&self, one: &Candidate<T>, other: &Candidate<T>) -> bool {
        if one.reach != other.reach {
            return one.reach > other.reach;
        }
        self.cost(&one.repair) < self.cost(&other.repair)
    }

    /// Gives the repair back, with its reach, if the parser gets far enough to believe it.
    fn try_out(&mut self, repair: Repair<T>) -> Option<Candidate<T>> {
        let reach = self.reach_of(&repair)?;
        // What was parsed before the parser stopped proves nothing, and nor does what is removed.
        let proof_starts = self.next.max(repair.to);
        let needed = (proof_starts + proof_needed(repair.slip)).min(self.horizon());
        if reach < needed {
            return None;
        }
        Some(Candidate { repair, reach })
    }

    /// Parses the repair's tokens and then the input after it. There is no reach if the grammar
    /// refuses even the repair's own tokens.
    fn reach_of(&mut self, repair: &Repair<T>) -> Option<usize> {
        let inserted = repair.tokens.iter().copied().map(Some);
        // Past the last token this gives `None`, which the automaton takes for the end of the file.
        let token_at = |index: usize| self.input.get(index).map(|lexeme| lexeme.token);
        let following = (repair.to..self.horizon()).map(token_at);

        let stack = self.stack_before(repair.from);
        let accepted = self.automaton.trial(stack, inserted.chain(following));
        let accepted_of_input = accepted.checked_sub(repair.tokens.len())?;
        Some(repair.to + accepted_of_input)
    }
}
