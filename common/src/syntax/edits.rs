//! Lists the small repairs that `search.rs` tries.
//!
//! - At the token that stopped the parser, and at each of a few before it: insert, replace or
//!   delete one token, or *cure a habit*, which is to read another language's spelling as ours.
//! - At the token that stopped the parser: close the innermost bracket.
//! - At each earlier place where indentation and brackets disagree: close the innermost bracket,
//!   delete a closing one, or cure a habit.
//!
//! The last is for a lost or extra `}`. The parser takes the wrong `}` for the end of the
//! block, and may not stop until the end of the file, far from the mistake.

use super::layout::{closer_of, is_closer};
use super::lexer::spell;
use super::mender::Mender;
use super::repair::{Repair, Slip};
use super::{Habit, Syntax};
use crate::semantics::is_misspelling;

/// How many tokens before the one that stops the parser may be the mistaken one.
pub(super) const LOOK_BACK: usize = 12;
/// How many places with odd indentation are tried.
const MOST_SUSPECTS: usize = 40;

impl<T: Syntax> Mender<'_, '_, T> {
    /// The order matters only among repairs of equal reach and cost, where the first one wins.
    pub(super) fn small_edits(&mut self) -> Vec<Repair<T>> {
        let mut repairs = Vec::new();
        for &at in self.suspects() {
            self.propose_deleting_closer(at, &mut repairs);
            self.propose_cures(at, &mut repairs);
            self.propose_closing(at, &mut repairs);
        }
        self.propose_closing(self.next, &mut repairs);

        let first = self.next.saturating_sub(LOOK_BACK).max(self.settled);
        for at in first..=self.next {
            self.propose_each_word(at, &mut repairs);
            if at < self.input.len() {
                repairs.push(Repair::delete(at, at + 1));
                self.propose_cures(at, &mut repairs);
            }
        }
        repairs
    }

    /// The nearest places with odd indentation, of those that a repair can still start at.
    fn suspects(&self) -> &[usize] {
        let start = self.misaligned.partition_point(|&at| at < self.settled);
        let end = self.misaligned.partition_point(|&at| at <= self.next);
        &self.misaligned[start.max(end.saturating_sub(MOST_SUSPECTS))..end]
    }

    /// Deletes a closing, alone or with its terminator, as in `end;`.
    fn propose_deleting_closer(&self, at: usize, repairs: &mut Vec<Repair<T>>) {
        if !is_closer(self.input[at].token) {
            return;
        }
        repairs.push(Repair::delete(at, at + 1));
        if self.input.get(at + 1).is_some_and(|after| after.token == T::TERMINATOR) {
            repairs.push(Repair::delete(at, at + 2));
        }
    }

    /// Closes the innermost bracket, with a terminator or without.
    fn propose_closing(&self, at: usize, repairs: &mut Vec<Repair<T>>) {
        if let Some(opening) = self.opening_before(at)
            && let Some(closer) = closer_of(opening.token)
        {
            repairs.push(Repair::insert(at, &[closer]));
            repairs.push(Repair::insert(at, &[closer, T::TERMINATOR]));
        }
    }

    /// Puts each word that the grammar allows here before the token `at`, and in its place.
    fn propose_each_word(&mut self, at: usize, repairs: &mut Vec<Repair<T>>) {
        let stack = self.stack_before(at);
        for word in &self.vocabulary {
            if !self.automaton.allows(stack, Some(word.token)) {
                continue;
            }
            repairs.push(Repair::insert(at, &[word.token]));
            if let Some(found) = self.input.get(at)
                && found.token != word.token
            {
                let written = found.text(self.reader.source.text());
                let is_misspelt = found.token == T::NAME && is_misspelling(written, word.spelling);
                let slip = if is_misspelt { Slip::Misspelt } else { Slip::Wrong };
                repairs.push(Repair::replace(at, at + 1, &[word.token], slip));
            }
        }
    }

    /// Habits are looked for in the text, since `:=` may be two tokens here, or none at all.
    fn propose_cures(&self, at: usize, repairs: &mut Vec<Repair<T>>) {
        let start = self.input[at].start;
        let text = &self.reader.source.text()[start as usize..];
        for &habit in T::HABITS {
            let Some(length) = length_of_habit(habit, text) else { continue };
            let end = start + length as u32;
            let to = self.input.partition_point(|lexeme| lexeme.start < end).max(at + 1);
            // `order` starts with `or`, but a habit must end where a token does.
            if self.input[to - 1].end <= end {
                repairs.push(Repair::replace(at, to, &cure(habit), Slip::Habit(habit)));
            }
        }
    }
}

/// If `text` starts with the habit, how many bytes that takes.
fn length_of_habit(habit: Habit, text: &str) -> Option<usize> {
    match habit {
        Habit::Spelling(theirs, _) | Habit::Advice(theirs, _, _) => {
            if text.starts_with(theirs) {
                Some(theirs.len())
            } else {
                None
            }
        }
        Habit::Quoted(quote, _) => {
            let inside = first_line(text.strip_prefix(quote)?);
            Some(inside.find(quote)? + 2 * quote.len_utf8())
        }
        Habit::Comment(opener, "\n", _) => {
            let inside = first_line(text.strip_prefix(opener)?);
            Some(opener.len() + inside.len())
        }
        Habit::Comment(opener, closer, _) => {
            let inside = text.strip_prefix(opener)?;
            Some(opener.len() + inside.find(closer)? + closer.len())
        }
    }
}

/// The tokens to read in place of a habit.
fn cure<T: Syntax>(habit: Habit) -> Vec<T> {
    match habit {
        Habit::Spelling(_, ours) | Habit::Advice(_, ours, _) => spell(ours),
        // A made-up name can stand wherever a string can.
        Habit::Quoted(..) => vec![T::NAME],
        Habit::Comment(..) => Vec::new(),
    }
}

fn first_line(text: &str) -> &str {
    text.split_once('\n').map_or(text, |(line, _)| line)
}
