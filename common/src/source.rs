//! Source files, and the spans and positions that point into them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// Names one file of a [`Sources`].
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct FileId(pub u32);

impl FileId {
    /// The file that the user asked for, as opposed to those that it imports.
    pub const MAIN: FileId = FileId(0);
}

/// A range of bytes in the text of one [`Source`].
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

impl Span {
    /// The bytes `start..end` of `file`.
    pub fn new(file: FileId, start: usize, end: usize) -> Span {
        Span { file, start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }

    /// The span as a range, for slicing the text.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A place as people count it: from 1, with columns in code points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// Code points are counted ahead of time for every this many bytes, so that finding a column
/// takes the same time on a line of a megabyte as on a short one.
const STRIDE: usize = 128;

/// The name and text of one file. Every line in it ends in `\n` alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    chars_before_stride: Vec<u32>,
}

impl Source {
    /// Makes a source from text as an editor saved it: CRLF and CR become LF, and a leading
    /// byte-order mark and a final Ctrl-Z are dropped.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let mut text: String = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.ends_with('\u{1a}') {
            text.pop();
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Source::verbatim(name.into(), text)
    }

    /// Indexes text that was cleaned before.
    pub(crate) fn verbatim(name: String, text: String) -> Source {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        let mut chars_before_stride = vec![0];
        let mut total = 0;
        for stride in text.as_bytes().chunks(STRIDE) {
            total += count_chars(stride);
            chars_before_stride.push(total);
        }
        Source { name, text, line_starts, chars_before_stride }
    }

    /// The name that messages show, usually a path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans point into.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of lines; a final line break starts a last, empty one.
    pub fn line_count(&self) -> u32 {
        self.line_starts.len() as u32
    }

    /// The bytes of a line, counted from 1, without its line break.
    pub fn line_range(&self, line: u32) -> Option<std::ops::Range<usize>> {
        let start = *self.line_starts.get(line.checked_sub(1)? as usize)? as usize;
        let next = self.line_starts.get(line as usize);
        Some(start..next.map_or(self.text.len(), |&next| next as usize - 1))
    }

    /// The line and column of a byte offset. An offset past the end gives the end.
    pub fn position(&self, offset: u32) -> Position {
        let offset = offset.min(self.text.len() as u32);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.chars_before(offset) - self.chars_before(self.line_starts[line - 1]);
        Position { line: line as u32, column: column + 1 }
    }

    /// The byte offset of a position, if the file has such a place.
    pub fn offset(&self, position: Position) -> Option<u32> {
        let line = self.line_range(position.line)?;
        let columns_before = position.column.checked_sub(1)?;
        let wanted = self.chars_before(line.start as u32).checked_add(columns_before)?;

        // Jump to the last stride with no more code points before it than that, and count on.
        let stride = self.chars_before_stride.partition_point(|&chars| chars <= wanted) - 1;
        let mut chars_before = self.chars_before_stride[stride];
        for offset in (stride * STRIDE).min(self.text.len())..=line.end {
            if self.text.is_char_boundary(offset) {
                if chars_before == wanted {
                    return Some(offset as u32);
                }
                chars_before += 1;
            }
        }
        None
    }

    fn chars_before(&self, offset: u32) -> u32 {
        let stride = offset as usize / STRIDE;
        let rest = &self.text.as_bytes()[stride * STRIDE..offset as usize];
        self.chars_before_stride[stride] + count_chars(rest)
    }
}

/// Counts the bytes that start a code point, which in UTF-8 are all but those like `10xxxxxx`.
fn count_chars(utf8: &[u8]) -> u32 {
    utf8.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u32
}

/// The files of one program. Cloning shares their text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sources {
    files: Vec<Arc<Source>>,
}

impl Sources {
    /// Adds a file; the first one is [`FileId::MAIN`].
    pub fn add(&mut self, source: impl Into<Arc<Source>>) -> FileId {
        self.files.push(source.into());
        FileId(self.files.len() as u32 - 1)
    }

    /// The file of that id, if there is one.
    pub fn get(&self, file: FileId) -> Option<&Arc<Source>> {
        self.files.get(file.0 as usize)
    }

    /// Every file, in the order of adding.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (FileId, &Arc<Source>)> {
        self.files.iter().enumerate().map(|(index, source)| (FileId(index as u32), source))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_and_offsets_are_inverse_on_long_lines_of_wide_characters() {
        let source = Source::new("a", format!("x\r\n{}\ry", "é💀a".repeat(200)));
        for (offset, _) in source.text().char_indices().chain([(source.text().len(), ' ')]) {
            assert_eq!(source.offset(source.position(offset as u32)), Some(offset as u32));
        }
        assert_eq!(source.position(2 + 7 * 200), Position { line: 2, column: 601 });
        assert_eq!(source.offset(Position { line: 2, column: 602 }), None);
        assert_eq!(source.offset(Position { line: 4, column: 1 }), None);
    }
}
