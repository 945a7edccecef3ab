//! Lexing and parsing with error recovery, for any language with a logos lexer and an LR grammar.
//!
//! A language describes its tokens by implementing [`Syntax`]; its grammar needs no rules for wrong
//! programs. A correct program is lexed and parsed once. For a wrong one, the tokens are mended
//! until the grammar accepts them. Each repair becomes a diagnostic, and the mended tokens are
//! parsed into a whole tree for the checker.
//!
//! To learn how, read these files in order:
//!
//! | File | Its job |
//! |---|---|
//! | `repair.rs` | what a repair is, and the loop that makes one for each mistake |
//! | `mender.rs`, `automaton.rs` | a parser that can go back, and try tokens out |
//! | `search.rs` | how repairs are tried and compared |
//! | `edits.rs`, `cuts.rs` | which small and which large repairs are tried |
//! | `cost.rs` | which of two equally good repairs is the likelier |
//! | `layout.rs` | what indentation says about a lost bracket |
//! | `report.rs`, `message.rs` | whether a mistake is reported, and in which words |
//! | `damage.rs` | what the checker may no longer be believed about |

mod automaton;
mod cost;
mod cuts;
mod damage;
mod edits;
mod layout;
mod lexer;
mod mender;
mod message;
mod mistake;
mod pasted;
mod reader;
mod repair;
mod report;
pub mod scan;
mod search;

use std::fmt::Debug;

use serde::Serialize;

pub use automaton::{Action, Tables};
pub(crate) use damage::Damage;
pub(crate) use lexer::lex;
pub use lexer::{LexError, Lexeme, Tokens};
pub use mistake::Mistake;
pub use reader::{Name, Reader, Spanned, common_escape};

use crate::diagnostic::codes;
use crate::semantics::messages;
use crate::{Diagnostic, FileId};

/// The sorts of token that every language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TokenClass {
    /// A reserved word.
    Keyword,
    /// An operator or punctuation.
    Symbol,
    /// An identifier.
    Name,
    /// A number literal.
    Number,
    /// A string or character literal.
    Text,
    /// A comment, which the parser does not see.
    Comment,
    /// Something that is no token of the language.
    Invalid,
}

/// Something that people write out of habit from another language.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Habit {
    /// What they write, and how this language spells it.
    Spelling(&'static str, &'static str),
    /// What they write, the tokens to read in its place, and the whole message.
    Advice(&'static str, &'static str, &'static str),
    /// The quote that they put around text, and the whole message.
    Quoted(char, &'static str),
    /// How their comments open and close, and how to write one in this language.
    Comment(&'static str, &'static str, &'static str),
}

/// A language's tokens: an enum without fields, called `Token`, that derives `Logos`.
///
/// A terminal that the grammar writes in quotes must be spelt as in programs, like `"while"`.
pub trait Syntax:
    Tables + Eq + Debug + for<'s> logos::Logos<'s, Source = str, Error = LexError, Extras: Default>
{
    /// An identifier. Recovery also inserts one, with no text, for an operand that is missing.
    const NAME: Self;
    /// Stands for a character that the lexer has no rule for. The grammar does not mention it.
    const INVALID: Self;
    /// Ends a statement.
    const TERMINATOR: Self;
    /// Each token that opens a bracket or block, with the one that closes it.
    const BRACKETS: &'static [(Self, Self)];
    /// Operators that nest when they stand in a row, as in `- - x`.
    const PREFIXES: &'static [Self] = &[];
    /// Words for what is expected: where a token here could come, the first one's phrase is used.
    /// Pair "a statement" with a token that only starts statements, and so on.
    const PHRASES: &'static [(Self, &'static str)] = &[];
    /// Habits to look for near a syntax error.
    const HABITS: &'static [Habit] = &[];
    /// Tokens that [`filter`](Self::filter) makes, with the spelling that they have in programs.
    const VIRTUAL: &'static [(Self, &'static str)] = &[];

    /// The class of a literal, comment or name. Keywords and symbols are told by their text.
    fn class(self) -> Option<TokenClass>;

    /// Rewrites the tokens before parsing, say to end statements at line breaks. Comments are gone.
    fn filter(lexemes: Vec<Lexeme<Self>>, _reader: &mut Reader<'_>) -> Vec<Lexeme<Self>> {
        lexemes
    }

    /// Words a syntax error that the language knows better than the general rules do.
    fn diagnose(_mistake: &Mistake<'_, Self>) -> Option<Diagnostic> {
        None
    }
}

/// Parses the tokens. If `parser` refuses them, reports the mistakes and parses the mended tokens.
pub(crate) fn parse<T: Syntax, R>(
    reader: &mut Reader<'_>,
    mut lexemes: Vec<Lexeme<T>>,
    max_nesting: usize,
    mut parser: impl FnMut(&mut Reader<'_>, Tokens<'_, T>) -> Option<R>,
) -> Option<R> {
    lexemes.retain(|lexeme| lexeme.token.class() != Some(TokenClass::Comment));
    let lexemes = T::filter(lexemes, reader);
    if let Some(lexeme) = layout::too_deep(&lexemes, max_nesting) {
        reader.report(messages::too_deep(reader.span(lexeme.start, lexeme.end), max_nesting));
        return None;
    }

    let start = reader.span(0, 0);
    let is_blank = reader.source.text().trim().is_empty();
    let lexer_errors = reader.diagnostics.len();
    if let Some(tree) = parser(reader, Tokens::new(&lexemes)) {
        if is_blank && reader.file == FileId::MAIN {
            let warning = Diagnostic::new(codes::EMPTY_PROGRAM, start, "this file is empty");
            reader.diagnostics.push(warning);
        }
        return Some(tree);
    }

    // The grammar's actions will say again whatever they have said.
    reader.diagnostics.truncate(lexer_errors);
    if lexemes.is_empty() && lexer_errors == 0 {
        let message = if is_blank {
            "this file is empty"
        } else {
            "this file holds only comments, and no program"
        };
        reader.report(Diagnostic::new(codes::NOT_A_PROGRAM, start, message));
        return None;
    }

    let tree = match repair::mend(reader, &lexemes) {
        Some(mended) => parser(reader, Tokens::new(&mended)),
        None => None,
    };
    // A program that was refused must never pass in silence.
    if reader.diagnostics.is_empty() {
        reader.report(Diagnostic::new(codes::UNEXPECTED, start, "this program cannot be read"));
    }
    tree
}

/// Declares a public enum of operators for a syntax tree, each with its spelling.
///
/// The crate that uses it must depend on `serde`.
#[macro_export]
macro_rules! operators {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $symbol:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $symbol, "`")] $variant,)*
        }

        impl $name {
            /// How it is written.
            pub fn symbol(self) -> &'static str {
                match self {
                    $($name::$variant => $symbol,)*
                }
            }
        }
    };
}
