//! The values of string and tag literals.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::{Reader, common_escape};

/// The value of the text at `start..end`, which lies between quotes or insertions.
pub(crate) fn text(reader: &mut Reader<'_>, start: u32, end: u32) -> String {
    let help = r#"the escapes are \t \n \r \" \' \\ \0 and \$"#;
    reader.unescape((start, end), help, |rest| match rest.chars().next()? {
        'r' => Some(('\r', 1)),
        '0' => Some(('\0', 1)),
        '$' => Some(('$', 1)),
        _ => common_escape(rest),
    })
}

/// The text of the tag at `start..end`.
pub(crate) fn tag(reader: &mut Reader<'_>, start: u32, end: u32) -> String {
    if reader.text(start, end).replace(r"\\", "").replace(r"\$", "").contains("${") {
        let message = "a tag is a constant, so nothing can be inserted into it";
        let error = Diagnostic::new(codes::BAD_LITERAL, reader.span(start, end), message);
        reader.report(error.with_help(r"for the characters themselves, write `\${`"));
    }
    text(reader, start + 2, end - 1)
}
