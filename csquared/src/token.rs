//! The tokens of C², and what to say when they come in a wrong order.

use fourc_common::Diagnostic;
use fourc_common::syntax::{Habit, LexError, Lexeme, Mistake, Reader, Syntax, TokenClass, scan};
use logos::Logos;

use crate::strings::{Strings, close_brace, open_brace, string, tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(error = LexError, extras = Strings, skip r"[ \t\n\x0b\x0c]+")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[token("//", scan::line)] Comment,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]+|0[xX][0-9a-fA-F]+|0[bB][01]+|0[oO][0-7]+")] Integer,
    #[regex(r"[0-9]+\.[0-9]+")] Decimal,
    /// A string with nothing inserted.
    #[token("\"", |lexer| string(lexer, b'"'))]
    #[token("'", |lexer| string(lexer, b'\''))] Text,
    /// From the opening quote to the first `${`.
    TextStart,
    /// From a `}` to the next `${`.
    TextMiddle,
    /// From a `}` to the closing quote.
    TextEnd,
    #[token("@\"", |lexer| tag(lexer, b'"'))]
    #[token("@'", |lexer| tag(lexer, b'\''))] Tag,

    #[token("and")] And,
    #[token("bool")] Bool,
    #[token("break")] Break,
    #[token("case")] Case,
    #[token("catch")] Catch,
    #[token("const")] Const,
    #[token("continue")] Continue,
    #[token("default")] Default,
    #[token("defer")] Defer,
    #[token("else")] Else,
    #[token("enum")] Enum,
    #[token("false")] False,
    #[token("float")] Float,
    #[token("for")] For,
    #[token("func")] #[token("function")] Func,
    #[token("if")] If,
    #[token("import")] Import,
    #[token("in")] In,
    #[token("int")] Int,
    #[token("let")] Let,
    #[token("new")] New,
    #[token("nil")] Nil,
    #[token("optional")] Optional,
    #[token("or")] Or,
    #[token("private")] Private,
    #[token("repeat")] Repeat,
    #[token("return")] Return,
    #[token("self")] SelfValue,
    #[token("spawn")] Spawn,
    #[token("string")] String,
    #[token("struct")] Struct,
    #[token("switch")] Switch,
    #[token("throw")] Throw,
    #[token("true")] True,
    #[token("try")] Try,
    #[token("until")] Until,
    #[token("while")] While,

    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("^")] Caret,
    #[token("++")] PlusPlus,
    #[token("--")] MinusMinus,
    #[token("=")] Assign,
    #[token("+=")] PlusAssign,
    #[token("-=")] MinusAssign,
    #[token("*=")] StarAssign,
    #[token("/=")] SlashAssign,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token("!")] Bang,
    #[token("&")] Ampersand,
    #[token("|")] Bar,
    #[token("&&")] AndAnd,
    #[token("||")] BarBar,
    #[token("?")] Question,
    #[token("#")] Hash,
    #[token("->")] Arrow,
    #[token(".")] Dot,
    #[token("..")] DotDot,
    #[token("...")] Ellipsis,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{", open_brace)] OpenBrace,
    #[token("}", close_brace)] CloseBrace,

    /// A `{` that opens a block, not a map. This and the next two come from [`crate::filter`].
    OpenBlock,
    /// A `#` that starts a statement.
    Decorator,
    /// Stands before a declaration whose type starts with a bracket.
    Declaration,
    Invalid,
}

impl Syntax for Token {
    const NAME: Token = Token::Name;
    const INVALID: Token = Token::Invalid;
    const TERMINATOR: Token = Token::Semicolon;
    const BRACKETS: &[(Token, Token)] = &[
        (Token::OpenParen, Token::CloseParen),
        (Token::OpenBracket, Token::CloseBracket),
        (Token::OpenBrace, Token::CloseBrace),
        (Token::OpenBlock, Token::CloseBrace),
        (Token::TextStart, Token::TextEnd),
    ];
    const PREFIXES: &[Token] = &[Token::Minus, Token::Bang, Token::Hash, Token::Optional];
    const PHRASES: &[(Token, &str)] = &[
        (Token::While, "a statement"),
        (Token::Nil, "an expression"),
        (Token::Private, "a field or a function"),
        (Token::Ellipsis, "a parameter"),
        (Token::Optional, "a type"),
        (Token::Case, "`case` or `default`"),
        (Token::TextEnd, "the `}` that ends `${`"),
    ];
    const HABITS: &[Habit] = &[
        Habit::Spelling(":=", "="),
        Habit::Spelling("===", "=="),
        Habit::Spelling("!==", "!="),
        Habit::Spelling("<>", "!="),
        Habit::Spelling("**", "^"),
        Habit::Spelling("=>", "->"),
        Habit::Spelling("not", "!"),
        Habit::Spelling("mod", "%"),
        Habit::Spelling("elif", "else if"),
        Habit::Spelling("elsif", "else if"),
        Habit::Spelling("elseif", "else if"),
        Habit::Spelling("def", "func"),
        Habit::Spelling("fn", "func"),
        Habit::Spelling("fun", "func"),
        Habit::Spelling("class", "struct"),
        Habit::Spelling("except", "catch"),
        Habit::Spelling("raise", "throw"),
        Habit::Spelling("foreach", "for"),
        Habit::Spelling("then", ""),
        Habit::Spelling("public", ""),
        Habit::Spelling("mut", ""),
        Habit::Advice("%=", "=", "C² has no `%=`: write `x = x % y`"),
        Habit::Advice("^=", "=", "C² has no `^=`: write `x = x ^ y`"),
        Habit::Advice("&=", "=", "C² has no `&=`: write `x = x & y`"),
        Habit::Advice("|=", "=", "C² has no `|=`: write `x = x | y`"),
        Habit::Advice("<<", "*", "C² has no shifts: write `x * 2 ^ n`"),
        Habit::Advice(">>", "/", "C² has no shifts: write `x / 2 ^ n`"),
        Habit::Advice("..<", "..", "a range includes both of its ends: write `a..b - 1`"),
        Habit::Advice("[]", "", "the type of an array is written `[int]`, not `int[]`"),
        Habit::Comment("/*", "*/", "// to the end of the line"),
        Habit::Comment("#", "\n", "// to the end of the line"),
    ];
    const VIRTUAL: &[(Token, &str)] = &[(Token::OpenBlock, "{")];

    fn class(self) -> Option<TokenClass> {
        use Token::*;
        match self {
            Comment => Some(TokenClass::Comment),
            Integer | Decimal => Some(TokenClass::Number),
            Text | TextStart | TextMiddle | TextEnd | Tag => Some(TokenClass::Text),
            _ => None,
        }
    }

    fn filter(lexemes: Vec<Lexeme<Token>>, reader: &mut Reader<'_>) -> Vec<Lexeme<Token>> {
        crate::filter::filter(&lexemes, reader)
    }

    fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
        crate::mistakes::diagnose(mistake)
    }
}
