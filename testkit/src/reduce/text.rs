//! The passes that need no syntax tree. They reach what the tree does not show, and they are all
//! that there is for a program that does not parse.

use std::ops::Range;

use fourc::frontend::TokenClass;

use super::edit::{Edit, Subject, halvings};
use crate::outline::Splice;
use crate::vocabulary::lists;

/// Tokens are tried only once fewer than this are left, and in runs of at most so many.
const FEW_TOKENS: usize = 300;
const LONGEST_RUN: usize = 3;

/// Removes all comments and empty lines, or else the comments alone.
pub(super) fn drop_comments(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let comments = outline.tokens.iter().filter(|token| token.class == TokenClass::Comment);
    let comments = Vec::from_iter(comments.map(|token| Splice::delete(token.range.clone())));
    let mut everything = comments.clone();
    for line in lines(&outline.text) {
        if outline.text[line.clone()].trim().is_empty() {
            everything.push(Splice::delete(line.start..line.start));
        }
    }
    vec![Edit::Splices(everything), Edit::Splices(comments)]
}

/// Removes half of the lines of a text that does not parse, then quarters, and so on.
pub(super) fn drop_lines(subject: &Subject) -> Vec<Edit> {
    if subject.outline.parses() {
        return Vec::new();
    }
    runs_of(&lines(&subject.outline.text)).into_iter().map(Edit::Erase).collect()
}

/// Removes lines of the input, alone or with the statement that reads them.
pub(super) fn drop_input(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let input = &subject.job.stdin;
    let without = |range: &Range<usize>| [&input[..range.start], &input[range.end..]].concat();
    let lines = lines(input);
    let mut edits = Vec::new();
    if !subject.is_main() {
        return edits;
    }
    for range in runs_of(&lines) {
        edits.push(Edit::Input(without(&range), Vec::new()));
    }
    let reads =
        outline.tokens.iter().filter(|it| lists(outline.vocabulary.readers, outline.word(it)));
    for (read, line) in reads.zip(&lines) {
        if let Some(statement) = outline.statement_at(read.range.start) {
            edits.push(Edit::Input(without(line), outline.cut(&[statement])));
        }
    }
    edits
}

/// Removes pairs of brackets, with and without what they hold, and short runs of tokens. The
/// checker refuses nearly all of these edits, so they cost few runs.
pub(super) fn drop_tokens(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let tokens = &outline.tokens;
    let mut edits = Vec::new();
    if tokens.len() >= FEW_TOKENS {
        return edits;
    }
    let mut open = Vec::new();
    for token in tokens {
        if lists("( [ {", outline.word(token)) {
            open.push(&token.range);
        } else if lists(") ] }", outline.word(token))
            && let Some(opening) = open.pop()
        {
            let brackets = [opening.clone(), token.range.clone()];
            edits.push(Edit::Snip(vec![Splice::delete(opening.start..token.range.end)]));
            edits.push(Edit::Snip(brackets.map(Splice::delete).to_vec()));
        }
    }
    for length in (1..=LONGEST_RUN).rev() {
        for run in tokens.windows(length).rev() {
            let stretch = run[0].range.start..run[length - 1].range.end;
            edits.push(Edit::Snip(vec![Splice::delete(stretch)]));
        }
    }
    edits
}

/// Each line, with its end.
fn lines(text: &str) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        lines.push(start..start + line.len());
        start += line.len();
    }
    lines
}

/// All the lines together, their halves, their quarters and so on.
fn runs_of(lines: &[Range<usize>]) -> Vec<Range<usize>> {
    let runs = halvings(lines.len()).into_iter();
    runs.map(|run| lines[run.start].start..lines[run.end - 1].end).collect()
}
