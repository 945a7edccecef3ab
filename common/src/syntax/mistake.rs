//! What a language is shown of a syntax error, so that it can word the error itself.

use super::{Lexeme, Reader, Syntax};
use crate::Span;

/// The place where a parser had to stop, for [`Syntax::diagnose`].
#[derive(Debug)]
pub struct Mistake<'a, T> {
    pub(super) reader: &'a Reader<'a>,
    pub(super) input: &'a [Lexeme<T>],
    /// The index in `input` of the token that stopped the parser.
    pub(super) at: usize,
    /// The tokens that the grammar allows in its place.
    pub(super) expected: &'a [T],
}

impl<'a, T: Syntax> Mistake<'a, T> {
    fn lexeme(&self, offset: isize) -> Option<&Lexeme<T>> {
        self.input.get(self.at.checked_add_signed(offset)?)
    }

    /// The token at an offset from the one that stopped the parser, which is at 0.
    pub fn token(&self, offset: isize) -> Option<T> {
        self.lexeme(offset).map(|lexeme| lexeme.token)
    }

    /// The span of that token, or the end of the last one if there is none.
    pub fn span(&self, offset: isize) -> Span {
        if let Some(lexeme) = self.lexeme(offset) {
            return self.reader.span(lexeme.start, lexeme.end);
        }
        let end = self.input.last().map_or(0, |last| last.end);
        self.reader.span(end, end)
    }

    /// The text of that token.
    pub fn text(&self, offset: isize) -> &'a str {
        self.between(offset, offset)
    }

    /// The text from one token to another, both included.
    pub fn between(&self, first: isize, last: isize) -> &'a str {
        self.reader.text(self.span(first).start, self.span(last).end)
    }

    /// Whether the grammar allows this keyword, symbol or name here.
    pub fn expects(&self, token: T) -> bool {
        self.expected.contains(&token)
    }

    /// The span of a token, by its index in the input.
    pub(super) fn span_at(&self, index: usize) -> Span {
        self.span(index as isize - self.at as isize)
    }

    pub(super) fn text_at(&self, index: usize) -> &'a str {
        self.text(index as isize - self.at as isize)
    }

    /// The empty span where a token would go if it were inserted before the one at `index`.
    pub(super) fn gap_before(&self, index: usize) -> Span {
        let offset = if index == 0 { self.span_at(0).start } else { self.span_at(index - 1).end };
        self.reader.span(offset, offset)
    }

    /// A phrase for all that could have come, such as "an expression", if there is one.
    pub(super) fn phrase(&self) -> Option<&'static str> {
        for &(token, phrase) in T::PHRASES {
            if self.expects(token) {
                return Some(phrase);
            }
        }
        if self.expects(T::NAME) { Some("a name") } else { None }
    }
}
