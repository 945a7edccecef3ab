//! The tokens of C², and what to say when they come in a wrong order.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::{Habit, LexError, Lexeme, Mistake, Reader, Syntax, TokenClass, scan};
use logos::{Lexer, Logos};

/// A string that the lexer has left for an inserted expression, and will come back to.
#[derive(Debug)]
pub(crate) struct Insertion {
    quote: u8,
    /// How many of the expression's own braces are open.
    braces: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(error = LexError, extras = Vec<Insertion>, skip r"[ \t\n\x0b\x0c]+")]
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

    /// A `{` that opens a block, not a map. This and the next two come from [`crate::layout`].
    OpenBlock,
    /// A `#` that starts a statement.
    Decorator,
    /// Stands before a declaration whose type starts with a bracket.
    Declaration,
    Invalid,
}

/// Reads up to a closing quote or a `${`, and says whether it was the quote.
fn read_text(lexer: &mut Lexer<'_, Token>, quote: u8, inserts: bool) -> Result<bool, LexError> {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    while let Some(&byte) = rest.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == quote {
            lexer.bump(at);
            return Ok(true);
        } else if inserts && byte == b'$' && rest.get(at) == Some(&b'{') {
            lexer.bump(at + 1);
            lexer.extras.push(Insertion { quote, braces: 0 });
            return Ok(false);
        }
    }
    // Giving up only this line lets the rest of the file be checked.
    scan::line(lexer);
    Err(LexError::UnclosedString)
}

fn string(lexer: &mut Lexer<'_, Token>, quote: u8) -> Result<Token, LexError> {
    Ok(if read_text(lexer, quote, true)? { Token::Text } else { Token::TextStart })
}

fn tag(lexer: &mut Lexer<'_, Token>, quote: u8) -> Result<(), LexError> {
    read_text(lexer, quote, false).map(drop)
}

fn open_brace(lexer: &mut Lexer<'_, Token>) {
    if let Some(insertion) = lexer.extras.last_mut() {
        insertion.braces += 1;
    }
}

fn close_brace(lexer: &mut Lexer<'_, Token>) -> Result<Token, LexError> {
    if let Some(Insertion { quote, .. }) = lexer.extras.pop_if(|open| open.braces == 0) {
        return Ok(if read_text(lexer, quote, true)? { Token::TextEnd } else { Token::TextMiddle });
    }
    if let Some(insertion) = lexer.extras.last_mut() {
        insertion.braces -= 1;
    }
    Ok(Token::CloseBrace)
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
        crate::layout::mark_statements(&lexemes, reader)
    }

    fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
        use Token::*;
        let after_line_end = mistake.token(-1) == Some(Semicolon) && mistake.text(-1).is_empty();
        let is_type = |offset| matches!(mistake.token(offset), Some(Int | Float | Bool | String));
        let (message, help) = match (mistake.token(-1)?, mistake.token(0)?) {
            (_, PlusPlus | MinusMinus) if mistake.expects(Nil) => {
                ("`++` and `--` stand after their variable", "write `x++`, or `x += 1`")
            }
            (_, Plus | Star | Slash | And | Or | AndAnd | BarBar | Arrow) if after_line_end => (
                "the line before has already ended its statement",
                "to go on over two lines, leave the operator at the end of the first",
            ),
            (Name, Semicolon) if is_type(-2) && mistake.expects(Assign) => {
                ("a variable needs a first value", "write it as in `int count = 0`")
            }
            (Name, OpenParen) if mistake.expects(Assign) && !mistake.expects(Dot) => (
                "a function's declaration starts with `func`",
                "write it as in `func twice(n: int) -> int { … }`",
            ),
            (CloseParen, Colon) if mistake.expects(Arrow) => {
                ("a result type stands after `->`", "write it as in `func f() -> int { … }`")
            }
            (Case, _) => {
                ("the values of a `case` stand in parentheses", "write `case (1, 2) { … }`")
            }
            (OpenBrace, Text | Integer) if mistake.token(1) == Some(Colon) => {
                ("the keys of a map stand in brackets", "write it as in `{[\"a\"]: 1}`")
            }
            (OpenBrace, _) if matches!(mistake.token(-2), Some(Semicolon | OpenBlock) | None) => {
                ("a block cannot stand alone", "remove its braces; here a `{` would start a map")
            }
            (CloseParen, Name)
                if mistake.expects(Semicolon) && mistake.token(1) == Some(OpenParen) =>
            {
                ("a second statement starts here", "put it on a line of its own, or after a `;`")
            }
            (_, Name | Return | Break | Continue)
                if mistake.expects(OpenBlock) && lacks_block(mistake) =>
            {
                ("a block in braces must come here", "even one statement needs its `{ }`")
            }
            (Integer | Decimal, Name) if mistake.span(-1).end == mistake.span(0).start => {
                ("this cannot be part of a number", "C² has no exponents, suffixes or separators")
            }
            _ if mistake.token(-2) == Some(OpenParen) && mistake.token(-3) == Some(For) => {
                return c_style_loop(mistake);
            }
            (OpenParen, Int | Let) if mistake.token(-2) == Some(For) => {
                return c_style_loop(mistake);
            }
            _ => return None,
        };
        let is_left_out = mistake.token(-1) == Some(CloseParen) && mistake.token(0) == Some(Name);
        let code = if is_left_out { codes::MISSING } else { codes::FOREIGN_SYNTAX };
        Some(Diagnostic::new(code, mistake.span(0), message).with_help(help))
    }
}

/// Whether the statement ends before any block opens.
fn lacks_block(mistake: &Mistake<'_, Token>) -> bool {
    let mut ahead = (0..).map_while(|offset| mistake.token(offset));
    ahead.find(|token| matches!(token, Token::OpenBlock | Token::Semicolon))
        == Some(Token::Semicolon)
}

fn c_style_loop(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    let has_three_parts = (0..12).any(|offset| mistake.text(offset) == ";");
    let message = "`for` goes through an array, a string, a map or a range";
    let error = Diagnostic::new(codes::FOREIGN_SYNTAX, mistake.span(0), message);
    has_three_parts.then(|| error.with_help("to count, write `for i in 0..9 { … }`"))
}
