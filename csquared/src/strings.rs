//! The lexer's callbacks for strings, which can hold expressions, which can hold strings.

use fourc_common::syntax::{LexError, scan};
use logos::Lexer;

use crate::token::Token;

/// Each doubt about a string reads the rest of the file, so there are only so many.
const MOST_DOUBTS: usize = 8;

/// What the lexer remembers between tokens.
#[derive(Debug, Default)]
pub(crate) struct Strings {
    insertions: Vec<Insertion>,
    doubts: usize,
}

/// A string that the lexer has left for an inserted expression, and will come back to.
#[derive(Debug)]
struct Insertion {
    quote: u8,
    /// How many of the expression's own braces are open.
    braces: usize,
}

/// Reads up to a closing quote or a `${`, and says whether it was the quote.
fn read_text(lexer: &mut Lexer<'_, Token>, quote: u8, inserts: bool) -> Result<bool, LexError> {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    while let Some(&byte) = rest.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == quote {
            if rest[..at].contains(&b'\n') && lacks_its_quote(lexer, at) {
                break;
            }
            lexer.bump(at);
            return Ok(true);
        } else if inserts && byte == b'$' && rest.get(at) == Some(&b'{') {
            lexer.bump(at + 1);
            lexer.extras.insertions.push(Insertion { quote, braces: 0 });
            return Ok(false);
        }
    }
    // Giving up only this line lets the rest of the file be checked.
    scan::line(lexer);
    Err(LexError::UnclosedString)
}

/// Strings may span lines, so a forgotten quote turns the rest of the file inside out and shows
/// only at its end. This says whether the string that would end after `length` bytes is the cause.
fn lacks_its_quote(lexer: &mut Lexer<'_, Token>, length: usize) -> bool {
    let all_close = |text| {
        let strings = Strings { insertions: Vec::new(), doubts: MOST_DOUBTS };
        Lexer::<Token>::with_extras(text, strings)
            .all(|token| token != Err(LexError::UnclosedString))
    };
    let rest = lexer.remainder();
    let strings = &mut lexer.extras;
    if strings.doubts >= MOST_DOUBTS || !strings.insertions.is_empty() {
        return false;
    }
    if all_close(&rest[length..]) {
        // The rest of the file is sound, so no later string needs this test either.
        strings.doubts = MOST_DOUBTS;
        return false;
    }
    strings.doubts += 1;
    // It is the cause if all is well once it ends with its first line.
    rest.split_once('\n').is_some_and(|(_, later_lines)| all_close(later_lines))
}

pub(crate) fn string(lexer: &mut Lexer<'_, Token>, quote: u8) -> Result<Token, LexError> {
    Ok(if read_text(lexer, quote, true)? { Token::Text } else { Token::TextStart })
}

pub(crate) fn tag(lexer: &mut Lexer<'_, Token>, quote: u8) -> Result<(), LexError> {
    read_text(lexer, quote, false).map(drop)
}

pub(crate) fn open_brace(lexer: &mut Lexer<'_, Token>) {
    if let Some(insertion) = lexer.extras.insertions.last_mut() {
        insertion.braces += 1;
    }
}

pub(crate) fn close_brace(lexer: &mut Lexer<'_, Token>) -> Result<Token, LexError> {
    if let Some(Insertion { quote, .. }) = lexer.extras.insertions.pop_if(|open| open.braces == 0) {
        return Ok(if read_text(lexer, quote, true)? { Token::TextEnd } else { Token::TextMiddle });
    }
    if let Some(insertion) = lexer.extras.insertions.last_mut() {
        insertion.braces -= 1;
    }
    Ok(Token::CloseBrace)
}
