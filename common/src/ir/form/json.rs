//! A document as JSON, with the place of each part kept for error messages.

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use super::document::{At, Document};
use super::{ReadError, check_version};

impl<T: Serialize> Serialize for At<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.item.serialize(serializer)
    }
}

/// serde has no notion of position, but a borrowed raw value gives its address away. `parse`
/// turns the addresses into offsets; an error carries its address in front of its message.
impl<'de, T: DeserializeOwned> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(deserializer)?.get();
        let address = raw.as_ptr().addr();
        let item = serde_json::from_str(raw).map_err(|inner| {
            let ReadError { message, range, .. } = error(raw, 0, &inner);
            D::Error::custom(format_args!("\0{}\0{message}", address + range.start))
        })?;
        // The first line is enough to point at, where the value is a whole function.
        Ok(At { item, range: address..address + raw.find('\n').unwrap_or(raw.len()) })
    }
}

/// An error from reading JSON that starts at `start` in `text`.
pub(super) fn error(text: &str, start: usize, error: &serde_json::Error) -> ReadError {
    let full = error.to_string();
    let message = full.rsplit_once(" at line ").map_or(&*full, |(message, _)| message);
    let carried = message.strip_prefix('\0').and_then(|rest| rest.split_once('\0'));
    let (offset, message) = match carried {
        Some((address, rest)) => {
            (address.parse().unwrap_or(0_usize).saturating_sub(text.as_ptr().addr()), rest)
        }
        None => {
            let lines = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1));
            (start + lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1), message)
        }
    };
    let offset = text.floor_char_boundary(offset);
    ReadError::syntax(offset..text.ceil_char_boundary((offset + 1).min(text.len())), message)
}

pub(super) fn parse(text: &str) -> Result<Document, ReadError> {
    #[derive(Deserialize)]
    struct Header {
        version: At<u64>,
    }
    let base = text.as_ptr().addr();
    let rebase = |range: &mut std::ops::Range<usize>| *range = range.start - base..range.end - base;

    // The version comes first, so that a newer file is not refused for its unknown keys.
    let mut header: Header = serde_json::from_str(text).map_err(|it| error(text, 0, &it))?;
    rebase(&mut header.version.range);
    check_version(header.version.item, header.version.range)?;

    let mut document: Document = serde_json::from_str(text).map_err(|it| error(text, 0, &it))?;
    document.structs.iter_mut().for_each(|it| rebase(&mut it.range));
    document.enums.iter_mut().for_each(|it| rebase(&mut it.range));
    document.globals.iter_mut().for_each(|it| rebase(&mut it.range));
    document.imports.iter_mut().for_each(|it| rebase(&mut it.range));
    document.exports.iter_mut().for_each(|it| rebase(&mut it.range));
    document.entry.iter_mut().for_each(|it| rebase(&mut it.range));
    for function in &mut document.functions {
        rebase(&mut function.range);
        function.item.inlined.iter_mut().for_each(|it| rebase(&mut it.range));
        for block in &mut function.item.blocks {
            rebase(&mut block.range);
            block.item.instructions.iter_mut().for_each(|it| rebase(&mut it.range));
        }
    }
    Ok(document)
}

pub(super) fn print(document: &Document) -> String {
    let mut json = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut json, Layout::default());
    document.serialize(&mut serializer).expect("a document is plain data");
    String::from_utf8(json).expect("JSON is UTF-8") + "\n"
}

/// Indents down to the level of instructions, and gives each of those one line.
#[derive(Default)]
struct Layout {
    /// For each open array or object, whether it has a member yet.
    open: Vec<bool>,
}

type Written = std::io::Result<()>;

impl Layout {
    const INSTRUCTION_DEPTH: usize = 6;

    fn begin<W: ?Sized + std::io::Write>(&mut self, writer: &mut W, bracket: &[u8]) -> Written {
        self.open.push(false);
        writer.write_all(bracket)
    }

    fn member<W: ?Sized + std::io::Write>(&mut self, writer: &mut W, first: bool) -> Written {
        let depth = self.open.len();
        self.open[depth - 1] = true;
        if depth > Self::INSTRUCTION_DEPTH {
            return writer.write_all(if first { b"" } else { b", " });
        }
        write!(writer, "{}\n{:2$}", if first { "" } else { "," }, "", 2 * depth)
    }

    fn end<W: ?Sized + std::io::Write>(&mut self, writer: &mut W, bracket: &[u8]) -> Written {
        if self.open.pop() == Some(true) && self.open.len() < Self::INSTRUCTION_DEPTH {
            write!(writer, "\n{:1$}", "", 2 * self.open.len())?;
        }
        writer.write_all(bracket)
    }
}

impl serde_json::ser::Formatter for Layout {
    fn begin_array<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> Written {
        self.begin(writer, b"[")
    }

    fn begin_array_value<W: ?Sized + std::io::Write>(
        &mut self,
        to: &mut W,
        first: bool,
    ) -> Written {
        self.member(to, first)
    }

    fn end_array<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> Written {
        self.end(writer, b"]")
    }

    fn begin_object<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> Written {
        self.begin(writer, b"{")
    }

    fn begin_object_key<W: ?Sized + std::io::Write>(&mut self, to: &mut W, first: bool) -> Written {
        self.member(to, first)
    }

    fn begin_object_value<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> Written {
        writer.write_all(b": ")
    }

    fn end_object<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> Written {
        self.end(writer, b"}")
    }
}
