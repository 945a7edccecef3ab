//! Chimera's tokens, and what error recovery needs to know about them.

use fourc_common::Diagnostic;
use fourc_common::syntax::{Habit, LexError, Mistake, Syntax, TokenClass, scan};
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(error = LexError, skip r"[ \t\n\f]+")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[token("and")] And,
    #[token("begin")] Begin,
    #[token("boolean")] Boolean,
    #[token("const")] Const,
    #[token("div")] Div,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("elseif")] Elseif,
    #[token("end")] End,
    #[token("exit")] Exit,
    #[token("false")] False,
    #[token("for")] For,
    #[token("if")] If,
    #[token("in")] In,
    #[token("integer")] Integer,
    #[token("list")] List,
    #[token("loop")] Loop,
    #[token("not")] Not,
    #[token("of")] Of,
    #[token("or")] Or,
    #[token("procedure")] Procedure,
    #[token("program")] Program,
    #[token("rem")] Rem,
    #[token("return")] Return,
    #[token("string")] String,
    #[token("then")] Then,
    #[token("true")] True,
    #[token("var")] Var,
    #[token("xor")] Xor,

    #[token(":=")] Assign,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("=")] Equal,
    #[token("<>")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,

    #[regex("[A-Za-z][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]+")] Number,
    #[token("\"", |lexer| scan::quoted(lexer, b'"', b'"'))] Text,
    #[token("//", scan::line)]
    #[token("/*", |lexer| scan::comment(lexer, "*/"))] Comment,
    Invalid,
}

impl Syntax for Token {
    const NAME: Token = Token::Name;
    const INVALID: Token = Token::Invalid;
    const TERMINATOR: Token = Token::Semicolon;
    const PREFIXES: &[Token] = &[Token::Minus, Token::Not];
    const BRACKETS: &[(Token, Token)] = &[
        (Token::OpenParen, Token::CloseParen),
        (Token::OpenBracket, Token::CloseBracket),
        (Token::OpenBrace, Token::CloseBrace),
        (Token::Program, Token::End),
        (Token::Begin, Token::End),
        (Token::If, Token::End),
        (Token::Loop, Token::End),
        (Token::For, Token::End),
    ];
    const PHRASES: &[(Token, &str)] = &[
        (Token::Exit, "a statement or `end`"),
        (Token::Not, "an expression"),
        (Token::Number, "a number, a string, `true` or `false`"),
        (Token::List, "a type (`integer`, `string`, `boolean` or `list of …`)"),
        (Token::Integer, "`integer`, `string` or `boolean`"),
        (Token::Program, "a declaration or `program`"),
        (Token::Begin, "a declaration or `begin`"),
    ];
    const HABITS: &[Habit] = &[
        Habit::Spelling("=", ":="),
        Habit::Spelling(":=", "="),
        Habit::Spelling("==", "="),
        Habit::Spelling("!=", "<>"),
        Habit::Spelling("&&", "and"),
        Habit::Spelling("||", "or"),
        Habit::Spelling("!", "not"),
        Habit::Spelling("/", "div"),
        Habit::Spelling("%", "rem"),
        Habit::Spelling("mod", "rem"),
        Habit::Spelling("elif", "elseif"),
        Habit::Spelling("elsif", "elseif"),
        Habit::Spelling("else if", "elseif"),
        Habit::Spelling("endif", "end"),
        Habit::Spelling("end if", "end"),
        Habit::Spelling("end loop", "end"),
        Habit::Spelling("end.", "end;"),
        Habit::Spelling("break", "exit"),
        Habit::Spelling("function", "procedure"),
        Habit::Spelling("int", "integer"),
        Habit::Spelling("bool", "boolean"),
        Habit::Spelling("array", "list"),
        Habit::Advice("+=", ":=", "Chimera has no `+=`; write it out, as in `x := x + 1;`"),
        Habit::Advice("-=", ":=", "Chimera has no `-=`; write it out, as in `x := x - 1;`"),
        Habit::Advice("++", ":= x", "Chimera has no `++`; write it out, as in `x := x + 1;`"),
        Habit::Quoted('\'', "a string is written in double quotes, like \"this\""),
        Habit::Comment("#", "\n", "// text"),
        Habit::Comment("--", "\n", "// text"),
        Habit::Comment("(*", "*)", "/* text */"),
    ];

    fn class(self) -> Option<TokenClass> {
        match self {
            Token::Number => Some(TokenClass::Number),
            Token::Text => Some(TokenClass::Text),
            Token::Comment => Some(TokenClass::Comment),
            _ => None,
        }
    }

    fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
        crate::mistakes::diagnose(mistake)
    }
}
