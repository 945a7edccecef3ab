//! The values of text and char literals.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::{Reader, common_escape};

/// The value of a text or a char, from its opening quote to its closing one.
pub(crate) fn text(reader: &mut Reader<'_>, start: u32, end: u32) -> String {
    let help = r#"after a `\` you can write n, t, ", ' or another \"#;
    reader.unescape((start + 1, end - 1), help, common_escape)
}

pub(crate) fn character(reader: &mut Reader<'_>, start: u32, end: u32) -> char {
    if let Ok(character) = text(reader, start, end).parse::<char>()
        && character.is_ascii()
    {
        return character;
    }
    let span = reader.span(start, end);
    let as_text = format!("\"{}\"", reader.text(start + 1, end - 1));
    let error =
        Diagnostic::new(codes::BAD_LITERAL, span, "a char is just one plain letter, digit or sign")
            .with_help("anything else is text, and goes between `\"` and `\"`")
            .with_guess(span, as_text);
    reader.report(error);
    '?'
}
