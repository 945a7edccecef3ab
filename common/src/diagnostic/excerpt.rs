//! The few lines of source that a diagnostic shows, made safe for a terminal.
//!
//! miette draws from this copy instead of the file. Long lines are cropped around their labels and
//! control characters are replaced, while line and column numbers stay those of the file.

use std::collections::BTreeSet;
use std::ops::Range;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::Label;
use crate::{Position, Source};

/// A line of up to this many bytes is shown whole.
const LONGEST_LINE: usize = 160;
/// Of a longer line, this many bytes are shown on each side of a label's start.
const MARGIN: usize = 50;
/// Two labelled lines that are at most this far apart are shown with all that lies between.
const WIDEST_GAP: u32 = 5;

#[derive(Clone, Debug, Default)]
pub(super) struct Excerpt {
    name: String,
    text: String,
    runs: Vec<Run>,
    /// Each label with its span in `text`, and its position in the file.
    labels: Vec<(LabeledSpan, Position)>,
}

/// Consecutive lines, which are drawn in one box.
#[derive(Clone, Debug)]
struct Run {
    lines: Range<u32>,
    bytes: Range<usize>,
}

/// The two offsets of one character of the excerpt.
struct Copied {
    in_file: usize,
    in_excerpt: usize,
}

impl Excerpt {
    /// The first label is the primary one; all must lie in `source`.
    pub(super) fn new(source: &Source, labels: &[&Label]) -> Excerpt {
        let mut excerpt = Excerpt { name: printable(source.name()), ..Excerpt::default() };
        for line in lines_to_show(source, labels) {
            let start = excerpt.text.len();
            excerpt.push_line(source, line, labels);
            let end = excerpt.text.len();
            match excerpt.runs.last_mut() {
                Some(run) if run.lines.end == line => {
                    run.lines.end = line + 1;
                    run.bytes.end = end;
                }
                _ => excerpt.runs.push(Run { lines: line..line + 1, bytes: start..end }),
            }
        }
        excerpt
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = LabeledSpan> {
        self.labels.iter().map(|(label, _)| label.clone())
    }

    fn push_line(&mut self, source: &Source, line: u32, labels: &[&Label]) {
        let Some(range) = source.line_range(line) else { return };
        let is_on_line = |label: &Label| source.position(label.span.start).line == line;
        let starts =
            labels.iter().filter(|label| is_on_line(label)).map(|label| label.span.start as usize);
        let windows = windows(source.text(), &range, starts);
        let copied = self.copy(source.text(), range, &windows);

        for (index, label) in labels.iter().enumerate() {
            if !is_on_line(label) {
                continue;
            }
            let start = self.place_of(label.span.start, &copied);
            let end = self.place_of(label.span.end, &copied).max(start);
            let text = if label.text.is_empty() { None } else { Some(printable(&label.text)) };
            let drawn = match index {
                0 => LabeledSpan::new_primary_with_span(text, start..end),
                _ => LabeledSpan::new_with_span(text, start..end),
            };
            self.labels.push((drawn, source.position(label.span.start)));
        }
        self.text.push('\n');
    }

    /// Copies some windows of a line, with `…` for what is left out.
    fn copy(&mut self, text: &str, line: Range<usize>, windows: &[Range<usize>]) -> Vec<Copied> {
        let mut copied = Vec::new();
        let mut push = |in_file: usize, c: char| {
            copied.push(Copied { in_file, in_excerpt: self.text.len() });
            self.text.push(c);
        };
        let mut next = line.start;
        for window in windows {
            if window.start > next {
                push(next, '…');
            }
            // Windows may overlap.
            let start = window.start.max(next);
            for (offset, c) in text[start..window.end].char_indices() {
                push(start + offset, if c == '\t' { c } else { visible(c) });
            }
            next = window.end;
        }
        if line.end > next {
            push(next, '…');
        }
        copied
    }

    /// Where an offset of the file lies in the line that was just copied. Past that, it is its end.
    fn place_of(&self, offset: u32, copied: &[Copied]) -> usize {
        let index = copied.partition_point(|character| character.in_file < offset as usize);
        copied.get(index).map_or(self.text.len(), |character| character.in_excerpt)
    }
}

/// The parts of a line to show, in order: all of a short one, else what is near the given offsets.
fn windows(
    text: &str,
    line: &Range<usize>,
    offsets: impl Iterator<Item = usize>,
) -> Vec<Range<usize>> {
    let margin = if line.len() <= LONGEST_LINE { LONGEST_LINE } else { MARGIN };
    let mut offsets: BTreeSet<usize> = offsets.map(|at| at.min(line.end)).collect();
    if offsets.is_empty() {
        offsets.insert(line.start);
    }
    let around = |at: usize| {
        text.floor_char_boundary(at.saturating_sub(margin).max(line.start))
            ..text.floor_char_boundary((at + margin).min(line.end))
    };
    offsets.into_iter().map(around).collect()
}

/// The labelled lines, the one above each, and those in small gaps between them.
fn lines_to_show(source: &Source, labels: &[&Label]) -> BTreeSet<u32> {
    let line_of = |label: &&Label| source.position(label.span.start).line;
    let labelled: BTreeSet<u32> = labels.iter().map(line_of).collect();
    let mut lines = labelled.clone();
    for &line in &labelled {
        if let Some(&above) = labelled.range(..line).next_back()
            && line - above <= WIDEST_GAP
        {
            lines.extend(above..line);
        } else if source.line_range(line - 1).is_some_and(|above| !above.is_empty()) {
            lines.insert(line - 1);
        }
    }
    lines
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let run = self.runs.iter().find(|run| run.bytes.contains(&span.offset()));
        let run = run.ok_or(MietteError::OutOfBounds)?;
        // miette asks without context when it wants the position for a box's heading.
        let heading = self.labels.iter().find(|(label, _)| label.inner() == span);
        let (bytes, position) = match heading {
            Some((_, position)) if lines_before == 0 => {
                (span.offset()..span.offset() + span.len(), *position)
            }
            _ => (run.bytes.clone(), Position { line: run.lines.start, column: 1 }),
        };
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            &self.text.as_bytes()[bytes.clone()],
            bytes.into(),
            position.line as usize - 1,
            position.column as usize - 1,
            run.lines.len() - 1,
        )))
    }
}

/// Replaces whatever a terminal would obey, or would not show, by a sign that it shows.
fn visible(c: char) -> char {
    match c {
        '\t' | '\u{c}' => ' ',
        '\0'..='\u{1f}' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\u{7f}'..='\u{9f}' | '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' => {
            '\u{fffd}'
        }
        '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}

/// The text as one line that is safe to write to a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(visible).collect()
}
