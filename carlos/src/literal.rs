//! The values of string literals in both editions, which differ in how they write a code point.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::{Reader, common_escape};

/// A string of the current edition, from its opening quote to its closing one.
pub(crate) fn string(reader: &mut Reader<'_>, start: u32, end: u32) -> String {
    refuse_controls(reader, start, end, |c| c.is_control() && c != '\u{7f}');
    let help = r#"the escapes are \n, \t, \", \', \\ and a code point such as \u{1F600}"#;
    reader.unescape((start + 1, end - 1), help, |rest| match rest.strip_prefix("u{") {
        Some(digits) => code_point(digits, 6, '}').map(|(c, length)| (c, length + 2)),
        None => common_escape(rest),
    })
}

/// A string or character of the classic edition, from its opening quote to its closing one.
pub(crate) fn classic_string(reader: &mut Reader<'_>, start: u32, end: u32) -> String {
    refuse_controls(reader, start, end, char::is_control);
    let help = r#"the escapes are \n, \t, \", \', \\ and a code point such as \1F600;"#;
    reader.unescape((start + 1, end - 1), help, |rest| {
        common_escape(rest).or_else(|| code_point(rest, 8, ';'))
    })
}

/// Reads up to `most` hexadecimal digits and then `closer`. Gives the character and the length.
fn code_point(text: &str, most: usize, closer: char) -> Option<(char, usize)> {
    let length = text.bytes().take(most).take_while(u8::is_ascii_hexdigit).count();
    let (digits, rest) = text.split_at(length);
    if !rest.starts_with(closer) {
        return None;
    }
    let number = u32::from_str_radix(digits, 16).ok()?;
    Some((char::from_u32(number)?, length + 1))
}

fn refuse_controls(
    reader: &mut Reader<'_>,
    start: u32,
    end: u32,
    is_refused: impl Fn(char) -> bool,
) {
    let Some((at, c)) = reader.text(start, end).char_indices().find(|&(_, c)| is_refused(c)) else {
        return;
    };
    let span = reader.span(start + at as u32, start + (at + c.len_utf8()) as u32);
    let error = |what: &str| {
        Diagnostic::new(codes::BAD_LITERAL, span, format!("a literal cannot hold {what} as it is"))
    };
    reader.report(match c {
        '\t' => error("a tab").with_help(r"write `\t`").with_fix(span, r"\t"),
        _ => error(&format!("the control character U+{:04X}", c as u32))
            .with_help("write it as an escape"),
    });
}
