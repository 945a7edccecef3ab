//! Step 1: the tokens.

use fourc_common::syntax::{Habit, LexError, Syntax, TokenClass, scan};
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(error = LexError, skip r"[ \t\n]+")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[token("let")] Let,
    #[token("print")] Print,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("else")] Else,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token("=")] Equal,
    #[token("<")] Less,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[regex("[a-z][a-z0-9_]*")] Name,
    #[regex("[0-9]+")] Number,
    #[token("#", scan::line)] Comment,
    Invalid,
}

/// With these few facts, the parser recovers from mistakes and words its own messages.
impl Syntax for Token {
    const NAME: Token = Token::Name;
    const INVALID: Token = Token::Invalid;
    const TERMINATOR: Token = Token::Semicolon;
    const BRACKETS: &[(Token, Token)] = &[(Token::Open, Token::Close)];
    const PHRASES: &[(Token, &str)] = &[(Token::Number, "an expression")];
    const HABITS: &[Habit] = &[Habit::Spelling("def", "let")];

    fn class(self) -> Option<TokenClass> {
        match self {
            Token::Number => Some(TokenClass::Number),
            Token::Comment => Some(TokenClass::Comment),
            _ => None,
        }
    }
}
