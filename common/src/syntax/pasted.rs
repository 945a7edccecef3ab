//! Typographic characters that come along with code pasted from slides and documents.

use super::lexer::spell;
use super::{Lexeme, Reader, Syntax};
use crate::diagnostic::codes;
use crate::{Diagnostic, Span};

/// The character's name and its plain twin.
fn twin(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '“' | '”' | '„' | '‟' => ("curly double quote", "\""),
        '‘' | '’' | '‚' => ("curly single quote", "'"),
        '‐' | '‑' => ("typographic hyphen", "-"),
        '‒' | '–' => ("en dash", "-"),
        '—' => ("em dash", "-"),
        '−' => ("minus sign", "-"),
        '×' => ("multiplication sign", "*"),
        '≤' => ("less-or-equal sign", "<="),
        '≥' => ("greater-or-equal sign", ">="),
        '…' => ("ellipsis", "..."),
        '\u{37e}' => ("Greek question mark", ";"),
        '；' => ("full-width semicolon", ";"),
        '，' => ("full-width comma", ","),
        '（' => ("full-width parenthesis", "("),
        '）' => ("full-width parenthesis", ")"),
        '\u{a0}' | '\u{202f}' => ("no-break space", " "),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("typographic space", " "),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => ("zero-width space", ""),
        '\u{200c}'..='\u{200f}' => ("zero-width mark", ""),
        '\u{ad}' => ("soft hyphen", ""),
        _ => return None,
    })
}

/// How the lexer goes on after a typographic character.
pub(super) struct Pasted<T> {
    /// The token to read in its place, if any.
    pub(super) stand_in: Option<Lexeme<T>>,
    /// The offset to go on from.
    pub(super) end: u32,
}

/// Reports a typographic character at `start`, if that is one.
pub(super) fn read<T: Syntax>(reader: &mut Reader<'_>, start: u32) -> Option<Pasted<T>> {
    let rest = &reader.source.text()[start as usize..];
    let c = rest.chars().next()?;
    let (name, plain) = twin(c)?;
    let is_blank = plain.trim().is_empty();
    let count = if is_blank { rest.chars().take_while(|&next| next == c).count() } else { 1 };
    let mut end = start + (count * c.len_utf8()) as u32;
    let span = reader.span(start, end);
    let replacement = plain.repeat(count);
    let mut error = describe(c, name, plain, span).with_fix(span, &replacement);

    let mut stand_in = None;
    if plain == "\"" || plain == "'" {
        // The whole literal is skipped, and a made-up name stands for it.
        stand_in = Some(Lexeme::new(T::NAME, start, start));
        end = start + rest.len() as u32;
        if let Some((at, closer)) = end_of_literal(rest, plain) {
            end = start + (at + closer.len_utf8()) as u32;
            if !closer.is_ascii() {
                let span = reader.span(start + at as u32, end);
                error = error.with_related(span, "and so is this one").with_fix(span, plain);
            }
        }
    } else if let [token] = spell::<T>(plain)[..] {
        stand_in = Some(Lexeme::new(token, start, end));
    }

    // Pasted indentation is one mistake, not one for each gap on the line.
    let source = reader.source;
    let line_of = |diagnostic: &Diagnostic| source.position(diagnostic.span().start).line;
    let is_repeat = |last: &mut Diagnostic| {
        is_blank && last.message() == error.message() && line_of(last) == line_of(&error)
    };
    match reader.diagnostics.pop_if(is_repeat) {
        Some(first) => reader.diagnostics.push(first.with_fix(span, replacement)),
        None => reader.report_garbled(error, start..end),
    }
    Some(Pasted { stand_in, end })
}

fn describe(c: char, name: &str, plain: &str, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", c as u32);
    let error = |message: String| {
        Diagnostic::new(codes::PASTED_CHARACTER, span, message)
            .with_label("probably pasted from a document")
    };
    match plain {
        "" => error(format!("there is an invisible {name} ({code}) here")).with_help("delete it"),
        " " => error(format!("this is a {name} ({code}), not a plain space"))
            .with_help("type a plain space instead"),
        _ => error(format!("this is the {name} `{c}` ({code}), not a plain `{plain}`"))
            .with_help(format!("type `{plain}` instead")),
    }
}

/// The character that ends the literal at the start of `text`, and its offset: the plain `quote`,
/// one of its curly twins, or the end of the line.
fn end_of_literal(text: &str, quote: &str) -> Option<(usize, char)> {
    let is_twin = |c: char| twin(c).is_some_and(|(_, plain)| plain == quote);
    text.char_indices().skip(1).find(|&(_, c)| c == '\n' || quote.starts_with(c) || is_twin(c))
}
