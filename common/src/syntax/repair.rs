//! Mends a wrong sequence of tokens, one mistake at a time.
//!
//! A parser stops at the first token that cannot continue the program. To report the mistakes
//! after that one too, it needs tokens that it can go on with. So we guess what the writer meant,
//! report the guess, make the change, and parse on:
//!
//! ```text
//! let a = 1        the parser stops at the second `let`    repair: insert `;` before it
//! let b = 2;       it goes on through this line
//! let c = (3));    and stops at the last `)`               repair: delete it
//! ```
//!
//! That gives two diagnostics, and the tokens of a whole program for the checker.
//! `search.rs` makes each guess.

use smallvec::SmallVec;

use super::layout::nesting;
use super::mender::Mender;
use super::{Habit, Lexeme, Reader, Syntax};

/// We give up after so many mistakes: such a file is in some other language.
pub(super) const MOST_MISTAKES: usize = 1000;

/// Replaces the input's tokens `from..to` by `tokens`. Either may be empty.
#[derive(Clone, Debug)]
pub(super) struct Repair<T> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) tokens: SmallVec<[T; 8]>,
    pub(super) slip: Slip,
}

/// What a repair takes the mistake to be.
#[derive(Clone, Copy, Debug)]
pub(super) enum Slip {
    /// Something was written as in another language, such as `:=` for `=`.
    Habit(Habit),
    /// A keyword was misspelt, and so was read as a name.
    Misspelt,
    /// Tokens were left out.
    Missing,
    /// A token should not be there.
    Extra,
    /// One token stands in place of another.
    Wrong,
    /// No small slip explains it, so a whole stretch is cut out.
    Muddle,
}

impl<T: Syntax> Repair<T> {
    /// Puts `tokens` before the token `at`.
    pub(super) fn insert(at: usize, tokens: &[T]) -> Self {
        Repair::replace(at, at, tokens, Slip::Missing)
    }

    /// Removes the tokens `from..to`.
    pub(super) fn delete(from: usize, to: usize) -> Self {
        Repair::replace(from, to, &[], Slip::Extra)
    }

    pub(super) fn replace(from: usize, to: usize, tokens: &[T], slip: Slip) -> Self {
        Repair { from, to, tokens: tokens.into(), slip }
    }

    /// The token that it puts in, if it puts in exactly one.
    pub(super) fn only_token(&self) -> Option<T> {
        match self.tokens[..] {
            [token] => Some(token),
            _ => None,
        }
    }

    /// The tokens of the input that it takes out.
    pub(super) fn removed<'i>(&self, input: &'i [Lexeme<T>]) -> &'i [Lexeme<T>] {
        &input[self.from..self.to]
    }

    /// How many more brackets are open after it than were before. Deleting a `)` gives 1.
    pub(super) fn depth_change(&self, input: &[Lexeme<T>]) -> i32 {
        let inserted: i32 = self.tokens.iter().map(|&token| nesting(token)).sum();
        let removed: i32 = self.removed(input).iter().map(|lexeme| nesting(lexeme.token)).sum();
        inserted - removed
    }
}

/// Reports each mistake, and gives tokens that the grammar accepts if it finds some.
pub(super) fn mend<T: Syntax>(
    reader: &mut Reader<'_>,
    input: &[Lexeme<T>],
) -> Option<Vec<Lexeme<T>>> {
    let mut mender = Mender::new(reader, input);
    for _ in 0..MOST_MISTAKES {
        if mender.parse_on() {
            return Some(mender.into_output());
        }
        let repair = mender.search();
        // A mistake that nothing mends is still reported, but it is the last.
        mender.report(repair.as_ref());
        mender.apply(repair?);
    }
    None
}
