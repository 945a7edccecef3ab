//! How an instruction's origin is written: `[file/]line:column-line:column[^inlined]`.

use crate::ir::Origin;
use crate::{FileId, Position, Source, Sources, Span};

pub(super) fn write(origin: Origin, sources: &Sources) -> Option<String> {
    let span = origin.span;
    let source = sources.get(span.file)?;
    let start = source.position(span.start);
    let end = source.position(span.end);
    let mut text = format!("{}:{}-{}:{}", start.line, start.column, end.line, end.column);
    if span.file != FileId::MAIN {
        text = format!("{}/{text}", span.file.0);
    }
    if let Some(index) = origin.inlined {
        text = format!("{text}^{index}");
    }
    Some(text)
}

/// There is no origin if the text is malformed, or if the sources have no such place.
pub(super) fn read(mut text: &str, sources: &Sources) -> Option<Origin> {
    let mut file = FileId::MAIN;
    if let Some((number, rest)) = text.split_once('/') {
        file = FileId(number.parse().ok()?);
        text = rest;
    }
    let mut inlined = None;
    if let Some((rest, index)) = text.split_once('^') {
        inlined = Some(index.parse().ok()?);
        text = rest;
    }
    let source = sources.get(file)?;
    let (start, end) = text.split_once('-')?;
    let span = Span { file, start: offset(start, source)?, end: offset(end, source)? };
    Some(Origin { span, inlined })
}

fn offset(line_and_column: &str, source: &Source) -> Option<u32> {
    let (line, column) = line_and_column.split_once(':')?;
    source.offset(Position { line: line.parse().ok()?, column: column.parse().ok()? })
}
