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
        use Token::*;
        let (message, help) = match (mistake.token(-1)?, mistake.token(0)?) {
            (_, Minus | Not | Tilde | Length | Int | Char | String)
                if mistake.expects(Null) && !mistake.expects(Not) =>
            {
                (
                    "an operand takes only one prefix operator",
                    "put the inner one in parentheses, as in `-(-x)`",
                )
            }
            (_, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
                if mistake.expects(Star) =>
            {
                ("comparisons cannot be chained", "write `a < b && b < c`")
            }
            (Boolean | Char | Int | Real | String, OpenBrace) if mistake.token(-2) == Some(New) => {
                (
                    "only a struct or an array can be made with `new … { }`",
                    "an array is written `new int[]{1, 2}`",
                )
            }
            (Name, OpenParen) if mistake.token(-2) == Some(New) => {
                ("the fields of a new struct go in braces", "write `new Point{1, 2}`")
            }
            (Assign, OpenBrace | OpenBracket) => (
                "an array is made with `new`",
                "write `new int[]{1, 2}`, or `new int[10]` for ten zeros",
            ),
            (Name, OpenBracket) if mistake.expects(Semicolon) && mistake.expects(Assign) => {
                ("the brackets of an array belong to its type", "write `int[] a = new int[10];`")
            }
            (Name, Comma)
                if mistake.expects(Semicolon)
                    && mistake.expects(OpenParen)
                    && !mistake.expects(Dot) =>
            {
                ("each variable needs a declaration of its own", "write `int a; int b;`")
            }
            (Name, Assign) if mistake.token(-3) == Some(For) => (
                "a `for` declares its own iterator",
                "write `for (int i = 0; …)`, or leave the first part empty",
            ),
            (If | While, Name | Not) => {
                ("a condition stands in parentheses", "write `if (x > 0) { … }`")
            }
            (For, Name) => (
                "this is the current edition's `for`",
                "classic Carlos writes `for (int i = 0; i < n; i++) { … }`",
            ),
            (Name | CloseParen, Invalid) if mistake.text(0) == ":" => (
                "classic Carlos does not use `:`",
                "a type comes before its name, as in `int f(int x) { … }`",
            ),
            (CloseBrace, Semicolon) if mistake.expects(While) => {
                ("a block takes no `;` after it", "remove the `;`")
            }
            _ => return None,
        };
        Some(Diagnostic::new(codes::UNEXPECTED, mistake.span(0), message).with_help(help))
    }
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
    let is_digit =
        |c: &char| Token::lexer(c.encode_utf8(&mut [0; 4])).next() == Some(Ok(Token::IntLiteral));
    // Unicode encodes each script's digits in a row, from zero up.
    let ascii = |digit: char| {
        char::from(b'0' + (('\0'..digit).rev().take_while(is_digit).count() % 10) as u8)
    };
    if number.is_ascii() {
        number.into()
    } else {
        number.chars().map(|c| if c.is_ascii() { c } else { ascii(c) }).collect()
    }
}

/// The value of a character literal, from its opening quote to its closing one.
pub(super) fn character(reader: &mut Reader<'_>, start: u32, end: u32) -> char {
    let reported = reader.error_count();
    let text = crate::literal::classic_string(reader, start, end);
    text.parse().unwrap_or_else(|_| {
        if reader.error_count() == reported {
            let error = Diagnostic::new(
                codes::BAD_LITERAL,
                reader.span(start, end),
                "single quotes hold exactly one character",
            );
            reader.report(error.with_help("a string is written in double quotes, like \"this\""));
        }
        '?'
    })
}
