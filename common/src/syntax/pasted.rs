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

/// Reports a typographic character at `start`, if that is one. Gives the token to read in its
/// place, and the offset to go on from.
pub(super) fn read<T: Syntax>(
    reader: &mut Reader<'_>,
    start: u32,
) -> Option<(Option<Lexeme<T>>, u32)> {
    let rest = &reader.source.text()[start as usize..];
    let c = rest.chars().next()?;
    let (name, plain) = twin(c)?;
    let is_blank = plain.trim().is_empty();
    let length =
        if is_blank { rest.len() - rest.trim_start_matches(c).len() } else { c.len_utf8() };
    let mut end = start + length as u32;

    let span = reader.span(start, end);
    let code = format!("U+{:04X}", c as u32);
    let (message, help) = match plain {
        "" => (format!("there is an invisible {name} ({code}) here"), "delete it".to_owned()),
        " " => (
            format!("this is a {name} ({code}), not a plain space"),
            "type a plain space instead".to_owned(),
        ),
        _ => (
            format!("this is the {name} `{c}` ({code}), not a plain `{plain}`"),
            format!("type `{plain}` instead"),
        ),
    };
    let mut error = Diagnostic::new(codes::PASTED_CHARACTER, span, message)
        .with_label("probably pasted from a document")
        .with_help(help)
        .with_fix(span, plain.repeat(length / c.len_utf8()));

    let stand_in = match (plain, &spell::<T>(plain)[..]) {
        ("\"" | "'", _) => {
            let closes = |&(_, c): &(usize, char)| {
                c == '\n' || plain.starts_with(c) || twin(c).is_some_and(|(_, twin)| twin == plain)
            };
            let closer = rest.char_indices().skip(1).find(closes);
            end = start + closer.map_or(rest.len(), |(at, c)| at + c.len_utf8()) as u32;
            if let Some((at, _)) = closer.filter(|(_, c)| !c.is_ascii()) {
                let closer = reader.span(start + at as u32, end);
                error = error.with_related(closer, "and so is this one").with_fix(closer, plain);
            }
            Some(Lexeme::new(T::NAME, start, start))
        }
        (_, &[token]) => Some(Lexeme::new(token, start, end)),
        _ => None,
    };
    // Pasted indentation is one mistake, not one for each gap on the line.
    let source = reader.source;
    let line = |span: Span| source.position(span.start).line;
    let is_repeat = |last: &mut Diagnostic| {
        is_blank && last.message() == error.message() && line(last.span()) == line(span)
    };
    match reader.diagnostics.pop_if(is_repeat) {
        Some(first) => {
            reader.diagnostics.push(first.with_fix(span, error.fix()[0].replacement.clone()))
        }
        None => reader.report_garbled(error, start..end),
    }
    Some((stand_in, end))
}
