//! From the bytes of a file to its text, whichever way an editor saved it.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

/// The text of a file.
pub(super) struct Decoded<'a> {
    pub(super) text: Cow<'a, str>,
    /// The file was not Unicode, so Windows-1252 was assumed.
    pub(super) is_legacy: bool,
}

/// Decodes a file, or says why it is not source text.
pub(super) fn decode(bytes: &[u8]) -> Result<Decoded<'_>, &'static str> {
    let (text, is_legacy) = match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            let damaged =
                "this file is damaged: it is not in the encoding that its first bytes name";
            (text.ok_or(damaged)?, false)
        }
        (None, Ok(text)) => (Cow::Borrowed(text), false),
        (None, Err(_)) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
    };
    if looks_binary(text.as_bytes()) {
        return Err(match bytes {
            [0, 1..=255, 0, 1..=255, ..] | [1..=255, 0, 1..=255, 0, ..] => {
                "this file looks like UTF-16 with no byte-order mark; save it as UTF-8"
            }
            _ => "this is a binary file, not the text of a program",
        });
    }
    Ok(Decoded { text, is_legacy })
}

/// A few control characters can be slips of the keyboard; those get errors of their own.
fn looks_binary(text: &[u8]) -> bool {
    let start = &text[..text.len().min(4096)];
    let is_control = |byte: &&u8| **byte < b' ' && !byte.is_ascii_whitespace();
    let controls = start.iter().filter(is_control).count();
    let nuls = start.iter().filter(|&&byte| byte == 0).count();
    nuls > 2 || nuls > 0 && controls > 3 || controls > 16 && controls * 20 > start.len()
}
