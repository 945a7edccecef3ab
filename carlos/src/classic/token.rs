//! The classic edition's tokens, and what error recovery needs to know about them.

use std::borrow::Cow;
use std::ops::Range;

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::{Habit, LexError, Mistake, Reader, Syntax, TokenClass, scan};
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(error = LexError, skip r"[ \t\n\f]+")]
#[rustfmt::skip]
pub(super) enum Token {
    #[token("boolean")] Boolean,
    #[token("break")] Break,
    #[token("char")] Char,
    #[token("else")] Else,
    #[token("false")] False,
    #[token("for")] For,
    #[token("if")] If,
    #[token("int")] Int,
    #[token("length")] Length,
    #[token("new")] New,
    #[token("null")] Null,
    #[token("print")] Print,
    #[token("real")] Real,
    #[token("return")] Return,
    #[token("string")] String,
    #[token("struct")] Struct,
    #[token("true")] True,
    #[token("void")] Void,
    #[token("while")] While,

    #[token("(")] OpenParen,   #[token("[")] OpenBracket,  #[token("{")] OpenBrace,
    #[token(")")] CloseParen,  #[token("]")] CloseBracket, #[token("}")] CloseBrace,
    #[token(";")] Semicolon,   #[token(",")] Comma,        #[token(".")] Dot,
    #[token("=")] Assign,      #[token("++")] Increment,   #[token("--")] Decrement,
    #[token("!")] Not,         #[token("||")] Or,          #[token("&&")] And,
    #[token("~")] Tilde,       #[token("<<")] ShiftLeft,   #[token(">>")] ShiftRight,
    #[token("|")] Bar,         #[token("^")] Caret,        #[token("&")] Ampersand,
    #[token("==")] Equal,      #[token("!=")] NotEqual,    #[token("<")] Less,
    #[token("<=")] LessEqual,  #[token(">")] Greater,      #[token(">=")] GreaterEqual,
    #[token("+")] Plus,        #[token("-")] Minus,
    #[token("*")] Star,        #[token("/")] Slash,        #[token("%")] Percent,

    #[regex(r"\p{L}[\p{L}\p{Nd}_]*")] Name,
    #[regex(r"\p{Nd}+")] IntLiteral,
    #[regex(r"\p{Nd}+\.\p{Nd}+([eE][+-]?\p{Nd}+)?")] RealLiteral,
    #[token("'", |lexer| scan::quoted(lexer, b'\'', b'\\'))] CharLiteral,
    #[token("\"", |lexer| scan::quoted(lexer, b'"', b'\\'))] StringLiteral,
    #[token("//", scan::line)] Comment,
    Invalid,
}

impl Syntax for Token {
    const NAME: Token = Token::Name;
    const INVALID: Token = Token::Invalid;
    const TERMINATOR: Token = Token::Semicolon;
    const PREFIXES: &[Token] = &[Token::Minus, Token::Not, Token::Tilde];
    const BRACKETS: &[(Token, Token)] = &[
        (Token::OpenParen, Token::CloseParen),
        (Token::OpenBracket, Token::CloseBracket),
        (Token::OpenBrace, Token::CloseBrace),
    ];
    const PHRASES: &[(Token, &str)] =
        &[(Token::While, "a statement"), (Token::Null, "an expression"), (Token::Real, "a type")];
    const HABITS: &[Habit] = &[
        Habit::Spelling(":=", "="),
        Habit::Spelling("=", "=="),
        Habit::Spelling("<>", "!="),
        Habit::Spelling("===", "=="),
        Habit::Spelling("and", "&&"),
        Habit::Spelling("or", "||"),
        Habit::Spelling("not", "!"),
        Habit::Spelling("elif", "else if"),
        Habit::Spelling("elseif", "else if"),
        Habit::Spelling("->", "."),
        Habit::Advice("**", "*", "classic Carlos has no `**`; multiply in a loop"),
        Habit::Advice("+=", "=", "classic Carlos has no `+=`; write it out, as in `x = x + 1;`"),
        Habit::Advice("-=", "=", "classic Carlos has no `-=`; write it out, as in `x = x - 1;`"),
        Habit::Advice("*=", "=", "classic Carlos has no `*=`; write it out, as in `x = x * 2;`"),
        Habit::Advice(".length", "", "`length` comes before its operand, as in `length a`"),
        Habit::Advice(
            "continue",
            "break",
            "classic Carlos has no `continue`; put the rest of the loop inside an `if`",
        ),
        Habit::Comment("/*", "*/", "// text"),
        Habit::Comment("#", "\n", "// text"),
    ];

    fn class(self) -> Option<TokenClass> {
        match self {
            Token::IntLiteral | Token::RealLiteral => Some(TokenClass::Number),
            Token::CharLiteral | Token::StringLiteral => Some(TokenClass::Text),
            Token::Comment => Some(TokenClass::Comment),
            _ => None,
        }
    }

    fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
        super::mistakes::diagnose(mistake)
    }
}

/// Whether a program can write this as a name.
pub(super) fn is_name(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Name)) && lexer.slice() == text
}

/// Where each word, number, symbol and literal of a file of either edition lies.
pub(crate) fn token_spans(source: &str) -> Vec<Range<usize>> {
    Token::lexer(source)
        .spanned()
        .filter(|(token, _)| *token != Ok(Token::Comment))
        .map(|(_, span)| span)
        .collect()
}

/// A number with the digits of any script turned into ASCII ones.
pub(super) fn ascii_number(number: &str) -> Cow<'_, str> {
    if number.is_ascii() {
        return number.into();
    }
    number.chars().map(|c| if c.is_ascii() { c } else { ascii_digit(c) }).collect()
}

/// Unicode encodes each script's digits in a row, from zero up. So a digit's value is the number of
/// digits just below it, less any whole rows of ten that belong to other scripts.
fn ascii_digit(digit: char) -> char {
    let is_digit =
        |c: &char| Token::lexer(c.encode_utf8(&mut [0; 4])).next() == Some(Ok(Token::IntLiteral));
    let digits_below = ('\0'..digit).rev().take_while(is_digit).count();
    char::from(b'0' + (digits_below % 10) as u8)
}

/// The value of a character literal, from its opening quote to its closing one.
pub(super) fn character(reader: &mut Reader<'_>, start: u32, end: u32) -> char {
    let errors_before = reader.error_count();
    let text = crate::literal::classic_string(reader, start, end);
    if let Ok(character) = text.parse() {
        return character;
    }
    if reader.error_count() == errors_before {
        let message = "single quotes hold exactly one character";
        let error = Diagnostic::new(codes::BAD_LITERAL, reader.span(start, end), message);
        reader.report(error.with_help("a string is written in double quotes, like \"this\""));
    }
    '?'
}
