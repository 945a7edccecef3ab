//! Carthage's tokens, and what error recovery needs to know about them.

use fourc_common::Diagnostic;
use fourc_common::syntax::{Habit, LexError, Lexeme, Mistake, Reader, Syntax, TokenClass, scan};
use logos::{Lexer, Logos};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(error = LexError, skip r"[ \t\n\f]+")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[token("#prime#")] Prime,
    #[token("#VAR#")] Var,
    #[token("#RUN#")] Run,
    #[token("#YIELD#")] Yield,
    #[token("#IF#")] If,
    #[token("#EL#")] El,
    #[token("#TRUE#")] True,
    #[token("#WHILE#")] While,
    #[token("#DO#")] Do,
    #[token("#LOOP#")] Loop,
    #[token("#STOP#")] Stop,
    #[token("#output#")] Output,
    #[token("#input#")] #[token("#Input#")] Input,
    #[token("#int#")] #[token("int")] IntWord,
    #[token("#dec#")] #[token("dec")] DecWord,
    #[token("#char#")] #[token("char")] CharWord,
    #[token("#text#")] #[token("text")] TextWord,

    #[token("{")] OpenBrace,  #[token("}")] CloseBrace, #[token("(")] OpenParen, #[token(")")] CloseParen,
    #[token(";")] Semicolon,  #[token(",")] Comma,      #[token("++")] Increment, #[token("--")] Decrement,
    #[token("+")] Plus,       #[token("-")] Minus,      #[token("*")] Star,      #[token("/")] Slash,
    #[token("%")] Percent,    #[token("**")] Power,     #[token("&")] And,       #[token("|")] Or,
    #[token("N")] Not,        #[token("=")] Equal,      #[token("==")] Same,     #[token("~")] NotEqual,
    #[token("<")] Less,       #[token("<=")] LessEqual, #[token(">")] Greater,   #[token(">=")] GreaterEqual,
    #[token("<<")] ThenSpace, #[token("<n<")] ThenLine, #[token("<t<")] ThenTab,

    #[regex("![A-Za-z][A-Za-z0-9_]*[#$@?]")] Variable,
    #[regex("[0-9]+")] Int,
    #[regex(r"[0-9]+\.[0-9]+")] Dec,
    #[token("'", |lexer| scan::quoted(lexer, b'\'', b'\\'))] Char,
    #[token("\"", |lexer| scan::quoted(lexer, b'"', b'\\'))] Text,
    #[token("?", |lexer| scan::comment(lexer, "?"))] Comment,

    // The rest are never right. The filter says what to write in their place.
    /// A word with the wrong marks, or none. `NN` is two nots.
    #[regex("[#$][A-Za-z][A-Za-z0-9_]*[#$]?", priority = 1)]
    #[regex("([A-MO-Za-z]|N[a-z])[A-Za-z0-9_]*[#$@]?", priority = 1)]
    #[regex("![A-Za-z][A-Za-z0-9_]*!?", priority = 1)] Word,
    #[token("&&")] #[token("||")] #[token("!!")] #[token(">>")] OldSymbol,
    #[token(r"\\", old_comment)] OldComment,
    Invalid,
}

/// An old comment ends at the next `\\` on its line, or with the line.
fn old_comment(lexer: &mut Lexer<'_, Token>) {
    let line = lexer.remainder().lines().next().unwrap_or_default();
    lexer.bump(line.find(r"\\").map_or(line.len(), |at| at + 2));
}

impl Syntax for Token {
    const NAME: Token = Token::Variable;
    const INVALID: Token = Token::Invalid;
    const TERMINATOR: Token = Token::Semicolon;
    const PREFIXES: &[Token] = &[Token::Not, Token::Minus];
    const BRACKETS: &[(Token, Token)] =
        &[(Token::OpenParen, Token::CloseParen), (Token::OpenBrace, Token::CloseBrace)];
    const PHRASES: &[(Token, &str)] = &[
        (Token::Run, "a variable or `#RUN#`"),
        (Token::Yield, "a command or `#YIELD#`"),
        (Token::Stop, "a command or `#STOP#`"),
        (Token::Not, "a test, like `!a# < 3`"),
        (Token::Int, "a value"),
        (Token::Variable, "a variable"),
    ];
    const HABITS: &[Habit] = &[
        Habit::Spelling("!=", "~"),
        Habit::Spelling("<>", "~"),
        Habit::Spelling("<<", "<"),
        Habit::Spelling("^", "**"),
        Habit::Spelling(":=", "="),
        Habit::Spelling("==", "="),
        Habit::Spelling(",", "<<"),
        Habit::Comment("//", "\n", "? my note ?"),
        Habit::Comment("/*", "*/", "? my note ?"),
    ];

    fn class(self) -> Option<TokenClass> {
        match self {
            Token::Int | Token::Dec => Some(TokenClass::Number),
            Token::Char | Token::Text => Some(TokenClass::Text),
            Token::Comment => Some(TokenClass::Comment),
            Token::Word | Token::OldSymbol | Token::OldComment => Some(TokenClass::Invalid),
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
