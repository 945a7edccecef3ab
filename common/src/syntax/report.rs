//! Reports a mistake once, and notes what its repair may have damaged.
//!
//! One slip should give one error. So nothing is said if the lexer has already complained of the
//! same text, or if the mistake looks like the result of the repair before it.

use std::ops::Range;

use super::layout::nesting;
use super::mender::Mender;
use super::message::Wording;
use super::repair::Repair;
use super::{Mistake, Syntax};
use crate::Diagnostic;
use crate::diagnostic::codes;

/// A repair that starts more tokens back than this was found by indentation. The lines between it
/// and the place where the parser stopped are sound.
const FAR_BACK: usize = 30;

impl<T: Syntax> Mender<'_, '_, T> {
    /// Deals with the mistake at the token `next`, before `repair` is applied.
    pub(super) fn report(&mut self, repair: Option<&Repair<T>>) {
        let expected = self.expected_tokens();
        let mistake =
            Mistake { reader: self.reader, input: self.input, at: self.next, expected: &expected };
        let diagnostic = Wording { mender: self, mistake: &mistake }.diagnostic(repair);

        // A diagnostic has a fix only if that is certain, like a `;` at the end of a line.
        let is_guess = diagnostic.fix().is_empty();
        let stretch = stretch(&mistake, repair);
        let is_repeat =
            self.lexer_has_reported(&stretch) || (is_guess && self.is_echo(&diagnostic));

        let span = diagnostic.span();
        let is_far_back = repair.is_some_and(|repair| repair.from + FAR_BACK < self.next);
        let damaged = if !is_guess {
            span.start..span.end
        } else if is_far_back {
            span.start..span.start
        } else {
            stretch
        };
        if is_guess && let Some(repair) = repair {
            let loses_name = may_lose_declaration(&mistake, repair);
            self.reader.damage.lost_name |= loses_name;
            self.reader.damage.lost_structure |= self.changes_blocks(repair);
        }
        self.reader.damage.add_lines(self.reader.file, self.reader.source, damaged);

        if !is_repeat {
            self.reader.diagnostics.push(diagnostic);
        }
    }

    /// The tokens that could come next, of those that a message has words for.
    fn expected_tokens(&mut self) -> Vec<T> {
        let mut tokens: Vec<T> = self.vocabulary.iter().map(|word| word.token).collect();
        tokens.extend(T::PHRASES.iter().map(|&(token, _)| token));
        tokens.retain(|&token| self.allows(Some(token)));
        tokens
    }

    fn lexer_has_reported(&self, stretch: &Range<u32>) -> bool {
        let garbled = &self.reader.garbled;
        let passed = garbled.partition_point(|bytes| bytes.end < stretch.start);
        let Some(nearest) = garbled.get(passed) else { return false };
        // A comment that is never closed explains why the file ends too early.
        nearest.start <= stretch.end || self.next == self.input.len()
    }

    /// A second error on a line, or one about a made-up bracket, usually comes of a poor repair.
    fn is_echo(&self, diagnostic: &Diagnostic) -> bool {
        let shares_line = self.last_mistake.is_some_and(|last| self.on_one_line(last, self.next));
        let is_made_up = diagnostic.span().range().is_empty();
        shares_line || (diagnostic.code() == codes::UNCLOSED_BRACKET && is_made_up)
    }

    fn changes_blocks(&self, repair: &Repair<T>) -> bool {
        repair.tokens.iter().any(|&token| self.delimits_block(token))
            || repair.removed(self.input).iter().any(|lexeme| self.delimits_block(lexeme.token))
    }

    /// Whether it is a brace, or a word like `begin` or `end`.
    pub(super) fn delimits_block(&self, token: T) -> bool {
        let is_of_block = |c: char| c.is_alphabetic() || c == '{' || c == '}';
        nesting(token) != 0 && self.spelling(token).contains(is_of_block)
    }
}

/// The bytes of the token that stopped the parser, and of all that the repair touches.
fn stretch<T: Syntax>(mistake: &Mistake<'_, T>, repair: Option<&Repair<T>>) -> Range<u32> {
    let from = repair.map_or(mistake.at, |repair| repair.from);
    let to = repair.map_or(mistake.at, |repair| repair.to);
    let stopper = mistake.span(0);
    let start = mistake.gap_before(from).start.min(stopper.start);
    let end = mistake.gap_before(to).end.max(stopper.end);
    start..end
}

/// Whether a name is made up in a place where the program may have declared one.
fn may_lose_declaration<T: Syntax>(mistake: &Mistake<'_, T>, repair: &Repair<T>) -> bool {
    repair.tokens.contains(&T::NAME) && mistake.phrase() != Some("an expression")
}
