//! Settles the few places where one token of lookahead cannot tell a type from an expression.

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
    // While in the type after `no`, how many of its brackets are open.
    let mut open_in_type = None::<u32>;
    for (index, &lexeme) in lexemes.iter().enumerate() {
        let previous = output.last().map(|last| last.token);
        open_in_type = match (open_in_type, lexeme.token) {
            (_, No) => Some(0),
            (Some(open), OpenParen | OpenBracket) => Some(open + 1),
            (Some(open), CloseParen | CloseBracket) => open.checked_sub(1),
            (Some(open @ 1..), Comma) | (Some(open), Name | Arrow | Question | OrElse) => {
                Some(open)
            }
            _ => None,
        };
        let subtracts = || {
            let next = lexemes
                .get(index + 1)
                .filter(|next| !reader.text(lexeme.end, next.start).contains('\n'));
            matches!(previous, Some(Name | CloseBracket))
                && next.is_some_and(|next| matches!(next.token, Name | Int | Float | OpenParen))
        };
        let each_character = match lexeme.token {
            Question | OrElse if open_in_type == Some(0) => OptionalMark,
            Decrement if subtracts() => Minus,
            _ => {
                output.push(lexeme);
                continue;
            }
        };
        output.extend((lexeme.start..lexeme.end).map(|at| Lexeme::new(each_character, at, at + 1)));
    }
    output
}

/// Marks the `[` of each `[T]()`, which would otherwise read as the call of an array.
fn mark_empty_arrays(lexemes: &mut [Lexeme<Token>]) {
    let mut open = Vec::new();
    // No bracket that opens at or before this index holds just a type.
    let mut last_non_type = None;
    for index in 0..lexemes.len() {
        let token = |at: usize| lexemes.get(at).map(|lexeme| lexeme.token);
        match lexemes[index].token {
            OpenParen | OpenBracket => open.push(index),
            CloseParen | CloseBracket => {
                let Some(start) = open.pop() else { continue };
                let follows_operand = matches!(
                    start.checked_sub(1).and_then(token),
                    Some(Name | Text | CloseParen | CloseBracket)
                );
                let is_called =
                    (token(index + 1), token(index + 2)) == (Some(OpenParen), Some(CloseParen));
                if token(start) == Some(OpenBracket)
                    && is_called
                    && !follows_operand
                    && last_non_type < Some(start)
                {
                    lexemes[start].token = OpenArrayType;
                }
            }
            Comma if open.last().and_then(|&start| token(start)) == Some(OpenParen) => {}
            Name | Arrow | Question | OrElse => {}
            other => {
                last_non_type = Some(index);
                open.extend(matches!(other, MaybeParen | MaybeBracket).then_some(index));
            }
        }
    }
}
