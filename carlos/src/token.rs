//! The current edition's tokens, and what error recovery needs to know about them.

use fourc_common::Diagnostic;
use fourc_common::syntax::{Habit, LexError, Lexeme, Mistake, Reader, Syntax, TokenClass, scan};
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(error = LexError, skip r"[ \t\n\f\v]+")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[token("break")] Break,
    #[token("const")] Const,
    #[token("else")] Else,
    #[token("false")] False,
    #[token("for")] For,
    #[token("function")] Function,
    #[token("if")] If,
    #[token("in")] In,
    #[token("let")] Let,
    #[token("no")] No,
    #[token("random")] Random,
    #[token("repeat")] Repeat,
    #[token("return")] Return,
    #[token("some")] Just,
    #[token("struct")] Struct,
    #[token("true")] True,
    #[token("while")] While,

    #[token("(")] OpenParen,     #[token(")")] CloseParen,
    #[token("[")] OpenBracket,   #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,     #[token("}")] CloseBrace,
    #[token("?(")] MaybeParen,   #[token("?[")] MaybeBracket, #[token("?.")] MaybeDot,
    #[token("?")] Question,      #[token("??")] OrElse,       #[token(":")] Colon,
    #[token(";")] Semicolon,     #[token(",")] Comma,         #[token(".")] Dot,
    #[token("...")] Through,     #[token("..<")] Until,       #[token("->")] Arrow,
    #[token("=")] Assign,        #[token("++")] Increment,    #[token("--")] Decrement,
    #[token("||")] Or,           #[token("&&")] And,          #[token("!")] Not,
    #[token("|")] Bar,           #[token("^")] Caret,         #[token("&")] Ampersand,
    #[token("==")] Equal,        #[token("<")] Less,          #[token("<=")] LessEqual,
    #[token("!=")] NotEqual,     #[token(">")] Greater,       #[token(">=")] GreaterEqual,
    #[token("<<")] ShiftLeft,    #[token(">>")] ShiftRight,   #[token("#")] Hash,
    #[token("+")] Plus,          #[token("-")] Minus,         #[token("*")] Star,
    #[token("/")] Slash,         #[token("%")] Percent,       #[token("**")] Power,

    /// `_` is read as part of a name, so that the filter can say that it is not allowed.
    #[regex(r"[\p{L}_][\p{L}0-9_]*")] Name,
    #[regex("[0-9]+")] Int,
    #[regex(r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?")] Float,
    #[token("\"", |lexer| scan::quoted(lexer, b'"', b'\\'))] Text,
    #[token("//", scan::line)] Comment,

    /// The `[` of `[T]()`, as the filter marks it.
    OpenArrayType,
    /// A `?` that belongs to the type after `no`, as the filter marks it.
    OptionalMark,
    Invalid,
}

/// Whether a program can write this as a name.
pub(crate) fn is_name(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Name)) && lexer.slice() == text && !text.contains('_')
}

impl Syntax for Token {
    const NAME: Token = Token::Name;
    const INVALID: Token = Token::Invalid;
    const TERMINATOR: Token = Token::Semicolon;
    const PREFIXES: &[Token] = &[
        Token::Question,
        Token::OrElse,
        Token::OptionalMark,
        Token::Minus,
        Token::Not,
        Token::Just,
    ];
    const BRACKETS: &[(Token, Token)] = &[
        (Token::OpenParen, Token::CloseParen),
        (Token::MaybeParen, Token::CloseParen),
        (Token::OpenBracket, Token::CloseBracket),
        (Token::MaybeBracket, Token::CloseBracket),
        (Token::OpenArrayType, Token::CloseBracket),
        (Token::OpenBrace, Token::CloseBrace),
    ];
    const PHRASES: &[(Token, &str)] =
        &[(Token::While, "a statement"), (Token::Int, "an expression")];
    const HABITS: &[Habit] = &[
        Habit::Spelling(":=", "="),
        Habit::Spelling("=", "=="),
        Habit::Spelling("===", "=="),
        Habit::Spelling("!==", "!="),
        Habit::Spelling("<>", "!="),
        Habit::Spelling("and", "&&"),
        Habit::Spelling("or", "||"),
        Habit::Spelling("not", "!"),
        Habit::Spelling("mod", "%"),
        Habit::Spelling("elif", "else if"),
        Habit::Spelling("elsif", "else if"),
        Habit::Spelling("elseif", "else if"),
        Habit::Spelling("var", "let"),
        Habit::Spelling("def", "function"),
        Habit::Spelling("fn", "function"),
        Habit::Spelling("func", "function"),
        Habit::Spelling("class", "struct"),
        Habit::Spelling("->", ":"),
        Habit::Spelling("=>", "->"),
        Habit::Spelling("of", "in"),
        Habit::Spelling("new", ""),
        Habit::Advice(
            "..",
            "...",
            "a range is `a...b`, which includes `b`, or `a..<b`, which does not",
        ),
        Habit::Advice("+=", "=", "Carlos has no `+=`; write it out, as in `x = x + 1;`"),
        Habit::Advice("-=", "=", "Carlos has no `-=`; write it out, as in `x = x - 1;`"),
        Habit::Advice("*=", "=", "Carlos has no `*=`; write it out, as in `x = x * 2;`"),
        Habit::Advice("[]", "x", "an empty array names the type of its elements, as in `[int]()`"),
        Habit::Advice(
            "continue",
            "break",
            "Carlos has no `continue`; put the rest of the loop inside an `if`",
        ),
        Habit::Quoted('\'', "a string is written in double quotes, like \"this\""),
        Habit::Comment("#", "\n", "// text"),
        Habit::Comment("/*", "*/", "// text"),
    ];

    fn class(self) -> Option<TokenClass> {
        match self {
            Token::Int | Token::Float => Some(TokenClass::Number),
            Token::Text => Some(TokenClass::Text),
            Token::Comment => Some(TokenClass::Comment),
            _ => None,
        }
    }

    fn filter(lexemes: Vec<Lexeme<Token>>, reader: &mut Reader<'_>) -> Vec<Lexeme<Token>> {
        crate::filter::filter(lexemes, reader)
    }

    fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
        crate::mistakes::diagnose(mistake)
    }
}
