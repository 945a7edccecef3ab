//! The filter between lexer and parser that makes the grammar LALR(1).
//!
//! | Written | The doubt | What the parser is given |
//! |---|---|---|
//! | a line break | the end of a statement, or not | a `;` without text, where one can end |
//! | `if x {` | a block, or a map | an `OpenBlock` for the `{` |
//! | `#name` at a statement's start | a decorator, or a length | a `Decorator` for the `#` |
//! | `[int] a` at a statement's start | a type, or an array | a `Declaration` in front |
//!
//! It needs only matched brackets, and the *headers* (`if …`, `func …`) that still wait for their
//! block.

use fourc_common::syntax::{Lexeme, Reader};

use crate::token::Token::{self, *};

/// A closing bracket looks for its partner among this many open ones.
const SEARCH_DEPTH: usize = 8;

/// The inside of one pair of brackets.
#[derive(Default)]
struct Region {
    /// The index of the token that closes it.
    end: Option<usize>,
    /// Whether it holds statements, so that line breaks count.
    is_block: bool,
    /// Whether a statement ends with it. One that ends in an anonymous function goes on.
    ends_statement: bool,
    /// The headers that await their block, innermost last.
    headers: Vec<Header>,
}

#[derive(Clone, Copy, PartialEq)]
enum Header {
    Statement,
    AnonymousFunction,
}

struct Filter<'a> {
    input: &'a [Lexeme<Token>],
    reader: &'a Reader<'a>,
    /// The index of the token that closes each opening bracket.
    partners: Vec<Option<usize>>,
    /// The regions around the current one, outermost first.
    outer: Vec<Region>,
    region: Region,
    /// Whether the next token starts a statement or a member.
    at_start: bool,
    output: Vec<Lexeme<Token>>,
}

pub(crate) fn filter(input: &[Lexeme<Token>], reader: &Reader<'_>) -> Vec<Lexeme<Token>> {
    let mut filter = Filter {
        input,
        reader,
        partners: match_brackets(input),
        outer: Vec::new(),
        region: Region { is_block: true, ..Region::default() },
        at_start: true,
        output: Vec::with_capacity(input.len() + input.len() / 4),
    };
    for at in 0..input.len() {
        filter.step(at);
    }
    filter.end_statement();
    filter.output
}

/// A bracket without a partner opens no region, so that one slip does not hide later line breaks.
fn match_brackets(input: &[Lexeme<Token>]) -> Vec<Option<usize>> {
    let mut partners = vec![None; input.len()];
    let mut open: Vec<usize> = Vec::new();
    for (at, lexeme) in input.iter().enumerate() {
        let opener = match lexeme.token {
            OpenParen | OpenBracket | OpenBrace | TextStart => {
                open.push(at);
                continue;
            }
            CloseParen => OpenParen,
            CloseBracket => OpenBracket,
            CloseBrace => OpenBrace,
            TextEnd => TextStart,
            _ => continue,
        };
        for position in (0..open.len()).rev().take(SEARCH_DEPTH) {
            let candidate = open[position];
            if input[candidate].token == opener {
                partners[candidate] = Some(at);
                open.truncate(position);
                break;
            }
            // A stray `)` must not close anything outside its block.
            if input[candidate].token == OpenBrace {
                break;
            }
        }
    }
    partners
}

/// Whether an expression or a type can end in this token.
fn ends_operand(token: Token) -> bool {
    let is_word =
        matches!(token, Name | True | False | Nil | SelfValue | Int | Float | Bool | String);
    let is_literal = matches!(token, Integer | Decimal | Text | TextEnd | Tag);
    let is_closer = matches!(token, CloseParen | CloseBracket | CloseBrace);
    is_word || is_literal || is_closer || matches!(token, PlusPlus | MinusMinus | Question)
}

impl Filter<'_> {
    fn token(&self, at: usize) -> Option<Token> {
        self.input.get(at).map(|lexeme| lexeme.token)
    }

    fn previous(&self) -> Token {
        self.output.last().map_or(Semicolon, |lexeme| lexeme.token)
    }

    fn starts_line(&self, at: usize) -> bool {
        if at == 0 || at >= self.input.len() {
            return false;
        }
        self.reader.text(self.input[at - 1].end, self.input[at].start).contains('\n')
    }

    fn step(&mut self, at: usize) {
        let mut lexeme = self.input[at];
        let awaits_block = lexeme.token == OpenBrace && !self.region.headers.is_empty();
        let goes_on = awaits_block || matches!(lexeme.token, Else | Catch | Dot);
        let is_last = self.region.end == Some(at) || lexeme.token == CloseBrace;
        if is_last || (self.starts_line(at) && !goes_on) || self.follows_decorator(at) {
            self.end_statement();
        }
        if self.at_start && self.region.is_block {
            match lexeme.token {
                Hash => lexeme.token = Decorator,
                OpenParen | OpenBracket | OpenBrace if self.starts_declaration(at) => {
                    self.output.push(Lexeme::new(Declaration, lexeme.start, lexeme.start));
                }
                _ => {}
            }
        }
        if lexeme.token == OpenBrace && self.opens_block(at) {
            lexeme.token = OpenBlock;
        }
        self.enter_or_leave(at, lexeme.token);
        self.output.push(lexeme);
    }

    /// Notes what a token does to the headers and the regions.
    fn enter_or_leave(&mut self, at: usize, token: Token) {
        self.at_start = matches!(token, Semicolon | Comma | OpenBlock)
            || (self.at_start && matches!(token, Private | Const));
        let end = self.partners[at];
        match token {
            Func if self.token(at + 1) == Some(OpenParen) => {
                self.region.headers.push(Header::AnonymousFunction);
            }
            If | While | Until | Switch | For | Repeat | Case | Catch | Struct | Enum | Func => {
                self.region.headers.push(Header::Statement);
            }
            Semicolon => self.region.headers.clear(),
            OpenBlock => {
                let ends_statement = self.region.headers.pop() != Some(Header::AnonymousFunction);
                self.enter(Region { end, is_block: true, ends_statement, headers: Vec::new() });
            }
            _ if end.is_some() => self.enter(Region { end, ..Region::default() }),
            _ if self.region.end == Some(at) => {
                self.at_start = self.region.ends_statement;
                self.region = self.outer.pop().unwrap_or_default();
            }
            _ => {}
        }
    }

    fn enter(&mut self, inner: Region) {
        self.outer.push(std::mem::replace(&mut self.region, inner));
    }

    /// Adds a `;` without text, if a statement is under way and can end here.
    fn end_statement(&mut self) {
        let previous = self.previous();
        let can_end =
            ends_operand(previous) || matches!(previous, Return | Break | Continue | Invalid);
        if self.region.is_block && !self.at_start && can_end {
            let end = self.output[self.output.len() - 1].end;
            self.output.push(Lexeme::new(Semicolon, end, end));
            self.region.headers.clear();
            self.at_start = true;
        }
    }

    /// To the grammar a decorator is a statement, so it ends where a declaration follows.
    fn follows_decorator(&self, at: usize) -> bool {
        let declares =
            matches!(self.input[at].token, Hash | Func | Private | Let | Const | Struct | Enum);
        let is_decorator = matches!(self.output[..], [.., Lexeme { token: Decorator, .. }, _]);
        is_decorator && (declares || self.starts_declaration(at))
    }

    fn opens_block(&self, at: usize) -> bool {
        match self.previous() {
            _ if self.at_start => false,
            Else | Try | Defer | Default | While => true,
            // In `(int) {string, int}` the braces are a function type's result.
            CloseParen => self.skip_type(at + 1).is_none_or(|end| self.token(end) != Some(Comma)),
            previous => ends_operand(previous),
        }
    }

    fn starts_declaration(&self, at: usize) -> bool {
        self.skip_type(at)
            .is_some_and(|end| self.token(end) == Some(Name) && !self.starts_line(end))
    }

    /// The index just after the shape of a type that starts at `at`.
    fn skip_type(&self, mut at: usize) -> Option<usize> {
        let mut end = loop {
            match self.token(at)? {
                Optional | Const => at += 1,
                // A function type's parameters, which its result must follow on the same line.
                OpenParen => {
                    at = self.partners[at]? + 1;
                    if self.starts_line(at) {
                        return None;
                    }
                }
                OpenBracket | OpenBrace => break self.partners[at]? + 1,
                Name | Int | Float | Bool | String => break at + 1,
                _ => return None,
            }
        };
        while self.token(end) == Some(Question) {
            end += 1;
        }
        Some(end)
    }
}
