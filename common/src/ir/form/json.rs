//! A document as JSON, with the place of each part kept for error messages.
//!
//! serde does the reading, but it tells no positions. It can, though, hand over a part as a raw
//! slice of the input, and the address of that slice says where the part stands. So each [`At`]
//! takes its slice, notes the address, and reads the slice by itself. Afterwards the address of the
//! whole text is subtracted, which leaves offsets.
//!
//! An error inside a slice can get out through serde only as a message, so its address travels in
//! front of that, between two [`MARK`]s.

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use super::document::{At, Document};
use super::json_layout::Layout;
use super::{Read, ReadError, check_version};

const MARK: char = '\0';

impl<T: Serialize> Serialize for At<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.item.serialize(serializer)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(deserializer)?.get();
        let address = raw.as_ptr().addr();
        let item = serde_json::from_str(raw).map_err(|inner| {
            let ReadError { message, range, .. } = error(raw, 0, &inner);
            D::Error::custom(format_args!("{MARK}{}{MARK}{message}", address + range.start))
        })?;
        // The first line is enough to point at, where the value is a whole function.
        let first_line = raw.find('\n').unwrap_or(raw.len());
        Ok(At { item, range: address..address + first_line })
    }
}

/// An error from reading JSON that starts at `start` in `text`.
pub(super) fn error(text: &str, start: usize, error: &serde_json::Error) -> ReadError {
    let full = error.to_string();
    // serde's own line and column are those in the slice that it was reading.
    let mut message = full.rsplit_once(" at line ").map_or(&*full, |(message, _)| message);
    let offset;
    if let Some(marked) = message.strip_prefix(MARK)
        && let Some((address, rest)) = marked.split_once(MARK)
    {
        let address: usize = address.parse().unwrap_or(0);
        offset = address.saturating_sub(text.as_ptr().addr());
        message = rest;
    } else {
        let lines_above = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1));
        let line_start = start + lines_above.map(str::len).sum::<usize>();
        offset = line_start + error.column().saturating_sub(1);
    }
    let first = text.floor_char_boundary(offset);
    let end = text.ceil_char_boundary((first + 1).min(text.len()));
    ReadError::syntax(first..end, message)
}

pub(super) fn parse(text: &str) -> Read<Document> {
    #[derive(Deserialize)]
    struct Header {
        version: At<u64>,
    }
    let base = text.as_ptr().addr();

    // The version comes first, so that a newer file is not refused for its unknown keys.
    let mut header: Header = serde_json::from_str(text).map_err(|it| error(text, 0, &it))?;
    to_offsets([&mut header.version], base);
    check_version(header.version.item, header.version.range)?;

    let mut document: Document = serde_json::from_str(text).map_err(|it| error(text, 0, &it))?;
    to_offsets(&mut document.structs, base);
    to_offsets(&mut document.enums, base);
    to_offsets(&mut document.globals, base);
    to_offsets(&mut document.imports, base);
    to_offsets(&mut document.exports, base);
    to_offsets(&mut document.entry, base);
    to_offsets(&mut document.functions, base);
    for function in &mut document.functions {
        to_offsets(&mut function.item.inlined, base);
        to_offsets(&mut function.item.blocks, base);
        for block in &mut function.item.blocks {
            to_offsets(&mut block.item.instructions, base);
        }
    }
    Ok(document)
}

/// Turns the addresses in some parts into offsets in the text, which starts at the address `base`.
fn to_offsets<'a, T: 'a>(parts: impl IntoIterator<Item = &'a mut At<T>>, base: usize) {
    for part in parts {
        part.range = part.range.start - base..part.range.end - base;
    }
}

pub(super) fn print(document: &Document) -> String {
    let mut json = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut json, Layout::default());
    document.serialize(&mut serializer).expect("a document is plain data");
    String::from_utf8(json).expect("JSON is UTF-8") + "\n"
}
