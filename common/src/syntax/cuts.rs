//! The large repairs, for when no small edit helps.
//!
//! A *cut* removes a stretch of tokens that starts at or before the one that stopped the parser
//! and ends just before it, or anywhere later. It may leave a *filler* in their place, to make a
//! whole of the rest:
//!
//! ```text
//! let a = 1 2 3 ] ];      =>    let a = 1;       no filler is needed
//! let a = ) ) ] ] ) );    =>    let a = NAME;    a made-up name is the filler
//! ```
//!
//! At the end of the file, closing whatever is open is tried first.

use super::Syntax;
use super::edits::LOOK_BACK;
use super::mender::Mender;
use super::repair::{Repair, Slip};
use super::search::Candidate;

/// How many tokens before the one that stops the parser a cut may start.
const EARLIEST_START: usize = 2 * LOOK_BACK;
/// How many tokens after it a cut may end.
const LATEST_END: usize = 300;
/// On a long line, cuts are compared each time that their end has moved by so many tokens.
const BATCH_WIDTH: usize = 24;

/// Where a cut starts, with a filler that the grammar allows there.
struct Start<T> {
    from: usize,
    filler: Vec<T>,
}

impl<T: Syntax> Mender<'_, '_, T> {
    pub(super) fn best_cut(&mut self) -> Option<Candidate<T>> {
        if self.next == self.input.len()
            && let Some(tokens) = self.completion()
        {
            let repair = Repair::insert(self.next, &tokens);
            return Some(Candidate { repair, reach: self.horizon() });
        }

        // The widest cut would reach furthest by swallowing the next mistake too. So cuts are
        // compared a line at a time, and the first line with a believed cut decides.
        let starts = self.starts();
        let last_end = (self.next + LATEST_END).min(self.input.len());
        let mut batch = Vec::new();
        for to in self.next..=last_end {
            for start in &starts {
                batch.push(Repair::replace(start.from, to, &start.filler, Slip::Muddle));
            }
            if (to == last_end || self.ends_batch(to))
                && let Some(cut) = self.best_of(std::mem::take(&mut batch))
            {
                return Some(cut);
            }
        }
        None
    }

    fn ends_batch(&self, to: usize) -> bool {
        let width = to - self.next;
        width > 0 && (self.starts_line(to) || width.is_multiple_of(BATCH_WIDTH))
    }

    fn starts(&mut self) -> Vec<Start<T>> {
        let mut fillers =
            vec![vec![], vec![T::NAME], vec![T::TERMINATOR], vec![T::NAME, T::TERMINATOR]];
        for &(opener, _) in T::BRACKETS {
            fillers.push(vec![opener]);
        }

        let mut starts = Vec::new();
        let first = self.next.saturating_sub(EARLIEST_START).max(self.settled);
        for from in first..=self.next {
            let stack = self.stack_before(from);
            for filler in &fillers {
                let accepted = self.automaton.trial(stack, filler.iter().copied().map(Some));
                if accepted == filler.len() {
                    starts.push(Start { from, filler: filler.clone() });
                }
            }
        }
        starts
    }

    /// Tokens that finish the program. At each step it takes the first that the grammar allows
    /// of a closing, a terminator and a name, so `f(1 +` is finished by `NAME ) ;`.
    fn completion(&mut self) -> Option<Vec<T>> {
        let mut choices: Vec<T> = T::BRACKETS.iter().map(|&(_, closer)| closer).collect();
        choices.extend([T::TERMINATOR, T::NAME]);
        // Some grammars would take names or terminators for ever.
        let longest = 2 * self.input.len() + 8;

        let mut stack = self.stack_before(self.next);
        let mut tokens = Vec::new();
        while !self.automaton.allows(stack, None) {
            let &token =
                choices.iter().find(|&&token| self.automaton.allows(stack, Some(token)))?;
            stack = self.automaton.step(stack, Some(token))?;
            tokens.push(token);
            if tokens.len() > longest {
                return None;
            }
        }
        Some(tokens)
    }
}
