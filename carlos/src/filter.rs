//! Settles the few places where one token of lookahead cannot tell a type from an expression.
//!
//! | Written | The doubt | What the parser is given |
//! |---|---|---|
//! | `no int?` | a type's `?`, or the start of `? :` or `??` | an `OptionalMark` for each `?` |
//! | `[int]()` | an empty array, or a call of the array `[int]` | an `OpenArrayType` for the `[` |
//! | `a--1` | `a--`, or a subtraction | two `-` |

use fourc_common::diagnostic::quote;
use fourc_common::syntax::{Lexeme, Reader};
use fourc_common::{Code, Diagnostic};
use rustc_hash::FxHashSet;

use crate::token::Token::{self, *};

const UNDERSCORE: Code = Code::syntax("E0301");

pub(crate) fn filter(lexemes: Vec<Lexeme<Token>>, reader: &mut Reader<'_>) -> Vec<Lexeme<Token>> {
    refuse_underscores(&lexemes, reader);
    let mut lexemes = split_symbols(&lexemes, reader);
    mark_empty_arrays(&mut lexemes);
    lexemes
}

fn refuse_underscores(lexemes: &[Lexeme<Token>], reader: &mut Reader<'_>) {
    let mut seen = FxHashSet::default();
    for lexeme in lexemes.iter().filter(|lexeme| lexeme.token == Name) {
        let name = reader.text(lexeme.start, lexeme.end);
        if name.contains('_') && seen.insert(name) {
            let message = format!("{} has a `_`, which names in Carlos cannot have", quote(name));
            let error = Diagnostic::new(UNDERSCORE, reader.span(lexeme.start, lexeme.end), message);
            reader.report(error.with_help("use only letters and digits, as in `totalCount`"));
        }
    }
}

/// Gives the type after `no` every `?` that follows it, and reads `a--1` as `a - -1`.
fn split_symbols(lexemes: &[Lexeme<Token>], reader: &Reader<'_>) -> Vec<Lexeme<Token>> {
    let mut output: Vec<Lexeme<Token>> = Vec::with_capacity(lexemes.len());
    let mut open_in_type = None;
    for (index, &lexeme) in lexemes.iter().enumerate() {
        open_in_type = follow_type(open_in_type, lexeme.token);
        let each_character = match lexeme.token {
            Question | OrElse if open_in_type == Some(0) => OptionalMark,
            Decrement if is_between_operands(lexemes, index, reader) => Minus,
            _ => {
                output.push(lexeme);
                continue;
            }
        };
        for at in lexeme.start..lexeme.end {
            output.push(Lexeme::new(each_character, at, at + 1));
        }
    }
    output
}

/// Inside the type after `no`, how many of its brackets are open; and outside one, `None`. It is
/// given that state before a token, and gives it after the token.
fn follow_type(open: Option<u32>, token: Token) -> Option<u32> {
    if token == No {
        return Some(0);
    }
    let open = open?;
    match token {
        OpenParen | OpenBracket => Some(open + 1),
        CloseParen | CloseBracket => open.checked_sub(1),
        Comma if open > 0 => Some(open),
        Name | Arrow | Question | OrElse => Some(open),
        _ => None,
    }
}

/// Whether an operand ends before the token, and another starts after it on the same line.
fn is_between_operands(lexemes: &[Lexeme<Token>], index: usize, reader: &Reader<'_>) -> bool {
    let (Some(previous), Some(next)) = (lexemes[..index].last(), lexemes.get(index + 1)) else {
        return false;
    };
    matches!(previous.token, Name | CloseBracket)
        && matches!(next.token, Name | Int | Float | OpenParen)
        && !reader.text(lexemes[index].end, next.start).contains('\n')
}

/// Marks the `[` of each `[T]()`, which would otherwise read as the call of an array.
fn mark_empty_arrays(lexemes: &mut [Lexeme<Token>]) {
    let mut open: Vec<usize> = Vec::new();
    // The latest token that cannot be part of a type.
    let mut last_non_type = None;
    for index in 0..lexemes.len() {
        match lexemes[index].token {
            OpenParen | OpenBracket => open.push(index),
            MaybeParen | MaybeBracket => {
                open.push(index);
                last_non_type = Some(index);
            }
            CloseParen | CloseBracket => {
                if let Some(start) = open.pop()
                    && last_non_type.is_none_or(|last| last < start)
                    && is_called_array(lexemes, start, index)
                {
                    lexemes[start].token = OpenArrayType;
                }
            }
            // A comma parts the parameters of a function type, but the elements of an array.
            Comma if open.last().is_some_and(|&start| lexemes[start].token == OpenParen) => {}
            Name | Arrow | Question | OrElse => {}
            _ => last_non_type = Some(index),
        }
    }
}

/// Whether the brackets at `start` and `end` are square, are no subscript, and have `()` after them.
fn is_called_array(lexemes: &[Lexeme<Token>], start: usize, end: usize) -> bool {
    let token = |at: usize| lexemes.get(at).map(|lexeme| lexeme.token);
    let is_subscript =
        start > 0 && matches!(lexemes[start - 1].token, Name | Text | CloseParen | CloseBracket);
    token(start) == Some(OpenBracket)
        && !is_subscript
        && token(end + 1) == Some(OpenParen)
        && token(end + 2) == Some(CloseParen)
}
