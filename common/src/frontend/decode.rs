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
    let decoded = if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark_length..])
            .ok_or("this file is damaged: it is not in the encoding that its first bytes name")?;
        Decoded { text, is_legacy: false }
    } else if let Ok(text) = str::from_utf8(bytes) {
        Decoded { text: Cow::Borrowed(text), is_legacy: false }
    } else {
        let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
        Decoded { text, is_legacy: true }
    };
    if !looks_binary(decoded.text.as_bytes()) {
        return Ok(decoded);
    }
    // In UTF-16, every second byte of ASCII text is zero.
    Err(match bytes {
        [0, 1..=255, 0, 1..=255, ..] | [1..=255, 0, 1..=255, 0, ..] => {
            "this file looks like UTF-16 with no byte-order mark; save it as UTF-8"
        }
        _ => "this is a binary file, not the text of a program",
    })
}

/// A few control characters can be slips of the keyboard; those get errors of their own.
fn looks_binary(text: &[u8]) -> bool {
    let start = &text[..text.len().min(4096)];
    let is_control = |byte: &&u8| **byte < b' ' && !byte.is_ascii_whitespace();
    let controls = start.iter().filter(is_control).count();
    let nuls = start.iter().filter(|&&byte| byte == 0).count();
    let has_zero_bytes = nuls > 2 || (nuls > 0 && controls > 3);
    let is_over_5_percent_controls = controls > 16 && controls * 20 > start.len();
    has_zero_bytes || is_over_5_percent_controls
}
