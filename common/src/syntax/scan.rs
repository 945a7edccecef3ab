//! Callbacks for logos that read the rest of a string or comment after its opening.

use logos::{Lexer, Logos};

use super::LexError;

/// Reads to the end of the line.
pub fn line<'s, T: Logos<'s, Source = str>>(lexer: &mut Lexer<'s, T>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

/// Reads a comment up to and including `closer`.
pub fn comment<'s, T: Logos<'s, Source = str>>(
    lexer: &mut Lexer<'s, T>,
    closer: &'static str,
) -> Result<(), LexError> {
    let rest = lexer.remainder();
    let Some(length) = rest.find(closer) else {
        lexer.bump(rest.len());
        return Err(LexError::UnclosedComment { closer });
    };
    lexer.bump(length + closer.len());
    Ok(())
}

/// Reads a literal on one line up to and including `quote`, which `escape` hides when it stands
/// just before. A language that doubles its quotes passes the quote as the escape.
pub fn quoted<'s, T: Logos<'s, Source = str>>(
    lexer: &mut Lexer<'s, T>,
    quote: u8,
    escape: u8,
) -> Result<(), LexError> {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    while let Some(&byte) = rest.get(at)
        && byte != b'\n'
    {
        at += 1;
        if byte == escape && rest.get(at).is_some_and(|&next| next == quote || next == escape) {
            at += 1;
        } else if byte == quote {
            lexer.bump(at);
            return Ok(());
        }
    }
    lexer.bump(at);
    Err(LexError::UnclosedString)
}
