//! What brackets and indentation say about a program's shape, without a grammar.
//!
//! People who lose a bracket still indent as if it were there. Here the grammar lets the missing
//! `}` stand after any of the last three lines, but the indentation points at one place:
//!
//! ```text
//! function f() {
//!     if a {
//!         g();
//!     h();        this line is no deeper than the `if` whose block it seems to be in
//! }               and this closing does not line up with that `if`
//! ```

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
    let mut open_brackets: usize = 0;
    let mut prefixes_in_a_row = 0;
    for lexeme in lexemes {
        open_brackets = open_brackets.saturating_add_signed(nesting(lexeme.token) as isize);
        if T::PREFIXES.contains(&lexeme.token) {
            prefixes_in_a_row += 1;
        } else {
            prefixes_in_a_row = 0;
        }
        if open_brackets > limit || prefixes_in_a_row > limit {
            return Some(lexeme);
        }
    }
    None
}

/// The width of the blank space that starts a line.
fn indentation(source: &Source, line: u32) -> usize {
    const TAB_WIDTH: usize = 4;
    const MOST_BYTES: usize = 200;
    let text = &source.text()[source.line_range(line).unwrap_or_default()];
    let mut width = 0;
    for byte in text.bytes().take(MOST_BYTES) {
        match byte {
            b' ' => width += 1,
            b'\t' => width += TAB_WIDTH,
            _ => break,
        }
    }
    width
}

/// A bracket that is open.
struct Opening {
    line: u32,
    /// That of its line.
    indentation: usize,
    /// Whether the latest line inside it was too shallow.
    was_shallow: bool,
}

/// The places where indentation and brackets disagree, by index: a line that is no deeper than the
/// opening of its block, or a closing that does not line up with its opening.
pub(super) fn misaligned<T: Syntax>(source: &Source, lexemes: &[Lexeme<T>]) -> Vec<usize> {
    let mut places = Vec::new();
    let mut open: Vec<Opening> = Vec::new();
    let mut previous_line = 0;
    let mut indent = 0;
    for (index, lexeme) in lexemes.iter().enumerate() {
        let line = source.position(lexeme.start).line;
        let starts_line = line != previous_line;
        previous_line = line;
        if starts_line {
            indent = indentation(source, line);
        }

        if is_closer(lexeme.token) {
            if let Some(opening) = open.pop() {
                let lines_up = starts_line && indent == opening.indentation;
                if opening.line != line && !lines_up {
                    places.push(index);
                }
            }
        } else if starts_line && let Some(opening) = open.last_mut() {
            // Only the first of several shallow lines in a row counts. A word like `else` lines
            // up with its opening too, so one block may have several such runs.
            let is_shallow = indent <= opening.indentation;
            if is_shallow && !opening.was_shallow {
                places.push(index);
            }
            opening.was_shallow = is_shallow;
        }

        if closer_of(lexeme.token).is_some() {
            open.push(Opening { line, indentation: indent, was_shallow: false });
        }
    }
    places
}
