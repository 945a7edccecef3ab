//! The adapter from a logos lexer to a lalrpop parser.

use super::repair::MOST_MISTAKES;
use super::{Reader, Syntax, TokenClass, pasted};
use crate::Diagnostic;
use crate::diagnostic::codes;

/// Why a lexer could not make a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LexError {
    /// No token starts with this character.
    #[default]
    Stray,
    /// A string or character literal has no closing quote.
    UnclosedString,
    /// A comment has no end.
    UnclosedComment {
        /// What would end it.
        closer: &'static str,
    },
}

/// A token and the bytes that it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lexeme<T> {
    /// The token.
    pub token: T,
    /// The offset of its first byte.
    pub start: u32,
    /// The offset just past its last byte.
    pub end: u32,
}

impl<T: Syntax> Lexeme<T> {
    /// The token at `start..end`. One that is not in the source has `start == end`.
    pub fn new(token: T, start: u32, end: u32) -> Self {
        Lexeme { token, start, end }
    }

    pub(crate) fn class(&self, source: &str) -> TokenClass {
        match self.token.class() {
            Some(class) => class,
            None if self.token == T::NAME => TokenClass::Name,
            None if self.token == T::INVALID => TokenClass::Invalid,
            None if self.text(source).contains(char::is_alphabetic) => TokenClass::Keyword,
            None => TokenClass::Symbol,
        }
    }

    pub(super) fn text<'a>(&self, source: &'a str) -> &'a str {
        &source[self.start as usize..self.end as usize]
    }
}

/// The tokens of a file, in the form that a generated parser takes.
#[derive(Debug)]
pub struct Tokens<'a, T>(std::slice::Iter<'a, Lexeme<T>>);

impl<'a, T> Tokens<'a, T> {
    pub(super) fn new(lexemes: &'a [Lexeme<T>]) -> Self {
        Tokens(lexemes.iter())
    }
}

impl<T: Copy> Iterator for Tokens<'_, T> {
    type Item = (u32, T, u32);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|lexeme| (lexeme.start, lexeme.token, lexeme.end))
    }
}

/// The tokens of a spelling such as `:=`, which is known to hold no mistake.
pub(super) fn spell<T: Syntax>(text: &str) -> Vec<T> {
    logos::Lexer::<T>::new(text).map(|token| token.unwrap_or(T::INVALID)).collect()
}

/// Lexes a whole file. Text that is no token is reported, or left for the parser to stumble on.
pub(crate) fn lex<T: Syntax>(reader: &mut Reader<'_>) -> Vec<Lexeme<T>> {
    let text = reader.source.text();
    let mut lexemes = Vec::with_capacity(text.len() / 4);
    let mut lexer = logos::Lexer::<T>::new(text);
    while reader.error_count() < MOST_MISTAKES
        && let Some(result) = lexer.next()
    {
        let mut start = lexer.span().start as u32;
        let mut end = lexer.span().end as u32;
        match result {
            Ok(token) => lexemes.push(Lexeme::new(token, start, end)),
            Err(LexError::Stray) => match pasted::read(reader, start) {
                Some(pasted) => {
                    lexemes.extend(pasted.stand_in);
                    lexer.bump(pasted.end.saturating_sub(end) as usize);
                }
                None => lexemes.push(Lexeme::new(T::INVALID, start, end)),
            },
            Err(LexError::UnclosedString) => {
                if let Some(runaway) = runaway_string(reader, &lexemes) {
                    // Blame that string instead, and lex again from the end of its first line.
                    start = lexemes[runaway.index].start;
                    end = runaway.line_end;
                    lexemes.truncate(runaway.index);
                    lexer = logos::Lexer::new(text);
                    lexer.bump(end as usize);
                }
                report_unclosed_string(reader, start, end);
                // A made-up name can stand wherever the string could.
                lexemes.push(Lexeme::new(T::NAME, start, start));
            }
            Err(LexError::UnclosedComment { closer }) => {
                report_unclosed_comment(reader, start, end, closer);
            }
        }
    }
    lexemes
}

/// A string that has lost its closing quote, and so has run on to the next string's opening one.
struct Runaway {
    /// Its position among the lexemes.
    index: usize,
    /// The end of its first line.
    line_end: u32,
}

/// Where strings may span lines, a lost quote turns the rest of the file inside out. The string that
/// lost it is the first to span lines and to end where another seems to start.
fn runaway_string<T: Syntax>(reader: &Reader<'_>, lexemes: &[Lexeme<T>]) -> Option<Runaway> {
    let text = reader.source.text();
    // What came before the last error is left alone, so that lexing again makes progress.
    let checked = reader.garbled.last().map_or(0, |bytes| bytes.end);
    let first = lexemes.partition_point(|lexeme| lexeme.start < checked);
    for (index, lexeme) in lexemes.iter().enumerate().skip(first) {
        if lexeme.token.class() == Some(TokenClass::Text)
            && let Some(line_length) = lexeme.text(text).find('\n')
            && text[lexeme.end as usize..].starts_with(|c: char| c.is_alphanumeric() || c == '$')
        {
            return Some(Runaway { index, line_end: lexeme.start + line_length as u32 });
        }
    }
    None
}

fn report_unclosed_string(reader: &mut Reader<'_>, start: u32, end: u32) {
    let text = reader.text(start, end);
    let quote = text.chars().find(|c| matches!(c, '"' | '\'' | '`')).unwrap_or('"');
    let help = if text.contains(['”', '“', '’']) {
        format!("a curly quote cannot end it; type a plain `{quote}` instead")
    } else if text.contains('\n') {
        format!("end it with `{quote}`")
    } else {
        format!("end it with `{quote}` on the same line")
    };
    let message = format!("this `{quote}` opens text that is never closed");
    let error = Diagnostic::new(codes::UNCLOSED_TEXT, reader.span(start, end), message);
    reader.report_garbled(error.with_label("it starts here").with_help(help), start..end);
}

fn report_unclosed_comment(reader: &mut Reader<'_>, start: u32, end: u32, closer: &str) {
    // A comment's opening is as long as its closing.
    let opening = reader.span(start, (start + closer.len() as u32).min(end));
    let error = Diagnostic::new(codes::UNCLOSED_TEXT, opening, "this comment is never closed")
        .with_label("it starts here")
        .with_help(format!("end it with `{closer}`"));
    reader.report_garbled(error, start..end);
}
