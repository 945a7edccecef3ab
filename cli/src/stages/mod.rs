//! Each stage of the compiler in a form that can be shown, for `emit` and for the explorer.

pub(crate) mod code;
pub(crate) mod graph;
#[cfg(test)]
mod tests;
pub(crate) mod tokens;
pub(crate) mod tree;

use fourc::diagnostic::printable;
use fourc::source::{FileId, Sources};
use fourc::{Position, Span};
use serde::Serialize;

/// A span as JSON shows it: as byte offsets, and as lines and columns.
#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    start: u32,
    end: u32,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl<'a> Place<'a> {
    fn new(span: Span, sources: &'a Sources) -> Option<Place<'a>> {
        let source = sources.get(span.file)?;
        let Position { line, column } = source.position(span.start);
        let last = source.position(span.end);
        Some(Place {
            file: source.name(),
            start: span.start,
            end: span.end,
            line,
            column,
            end_line: last.line,
            end_column: last.column,
        })
    }
}

/// `line:column`, after the file's name if that is not the main one.
fn position(span: Span, sources: &Sources) -> String {
    match Place::new(span, sources) {
        Some(place) if span.file == FileId::MAIN => format!("{}:{}", place.line, place.column),
        Some(place) => format!("{}:{}:{}", printable(place.file), place.line, place.column),
        None => String::new(),
    }
}

/// Text on one line of moderate length, with nothing in it that a terminal would obey.
pub(crate) fn brief(text: &str) -> String {
    const LONGEST: usize = 100;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => printable(&text[..cut]) + "…",
        None => printable(text),
    }
}

/// A JSON object whose one key holds a list, with each item on a line of its own.
fn json_list(key: &str, items: impl Iterator<Item: Serialize>) -> String {
    let lines: Vec<String> =
        items.map(|item| serde_json::to_string(&item).unwrap_or_default()).collect();
    format!("{{\"{key}\": [\n{}\n]}}\n", lines.join(",\n"))
}

/// Text for the inside of a Graphviz string, where it stays just text.
fn dot_escape(text: &str) -> String {
    brief(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
