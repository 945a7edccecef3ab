//! What brackets and indentation say about a program's shape, without a grammar.

use super::{Lexeme, Syntax};
use crate::Source;

/// The token that closes `token`, if that opens something.
pub(super) fn closer_of<T: Syntax>(token: T) -> Option<T> {
    T::BRACKETS.iter().find(|&&(opener, _)| opener == token).map(|&(_, closer)| closer)
}

pub(super) fn is_closer<T: Syntax>(token: T) -> bool {
    T::BRACKETS.iter().any(|&(_, closer)| closer == token)
}

/// 1 for an opening, -1 for a closing, and otherwise 0.
pub(super) fn nesting<T: Syntax>(token: T) -> i32 {
    i32::from(closer_of(token).is_some()) - i32::from(is_closer(token))
}

/// The first token that lies more than `limit` levels deep.
pub(super) fn too_deep<T: Syntax>(lexemes: &[Lexeme<T>], limit: usize) -> Option<&Lexeme<T>> {
    let (mut depth, mut prefixes) = (0_usize, 0);
    lexemes.iter().find(|lexeme| {
        depth = depth.saturating_add_signed(nesting(lexeme.token) as isize);
        prefixes = if T::PREFIXES.contains(&lexeme.token) { prefixes + 1 } else { 0 };
        depth > limit || prefixes > limit
    })
}

/// The width of the blank space that starts the line of `offset`.
fn indentation(source: &Source, offset: u32) -> usize {
    let line = source.line_range(source.position(offset).line).unwrap_or_default();
    let blank =
        source.text()[line].bytes().take(200).take_while(|byte| matches!(byte, b' ' | b'\t'));
    blank.map(|byte| if byte == b'\t' { 4 } else { 1 }).sum()
}

/// The places where indentation and brackets disagree, by index: a line that is no deeper than the
/// opening of its block, or a closing that does not line up with its opening.
pub(super) fn misaligned<T: Syntax>(source: &Source, lexemes: &[Lexeme<T>]) -> Vec<usize> {
    struct Open {
        line: u32,
        indentation: usize,
        suspected: bool,
    }
    let mut places = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    let (mut line, mut indent) = (0, 0);
    for (index, lexeme) in lexemes.iter().enumerate() {
        let previous_line = std::mem::replace(&mut line, source.position(lexeme.start).line);
        let starts_line = line != previous_line;
        if starts_line {
            indent = indentation(source, lexeme.start);
        }
        if is_closer(lexeme.token) {
            let opening = open.pop().filter(|opening| opening.line != line);
            if opening.is_some_and(|opening| opening.indentation != indent || !starts_line) {
                places.push(index);
            }
        } else if let Some(opening) = open.last_mut().filter(|_| starts_line) {
            // A word like `else` lines up with its opening too, so a block may be suspected twice.
            let is_shallow = indent <= opening.indentation;
            if is_shallow && !opening.suspected {
                places.push(index);
            }
            opening.suspected = is_shallow;
        }
        if closer_of(lexeme.token).is_some() {
            open.push(Open { line, indentation: indent, suspected: false });
        }
    }
    places
}
