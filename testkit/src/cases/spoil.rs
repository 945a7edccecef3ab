//! Makes a wrong program out of a right one.
//!
//! A parser is asked only to accept a right program, and `true` does that. So it earns the points
//! only if it also refuses a copy with one mistake, of a kind that no definition leaves open:
//!
//! ```text
//! print(total);    =>    print(total;    or    print(total *);    or    print(totalUnknown);
//! ```
//!
//! A program always gets the same mistake, and our own front end confirms it.

use fourc::Analysis;
use fourc::source::FileId;

use super::Milestone;
use super::judge::static_error_in;
use super::tokens::Tokens;
use crate::setup::analyze;
use crate::{Job, Stage};

/// So many places are tried. The first nearly always serves.
const MOST_TRIES: usize = 8;

/// A copy of a job that a compiler must refuse at this milestone.
pub(super) fn spoil(job: &Job, milestone: Milestone) -> Option<Job> {
    let analysis = analyze(job)?;
    let tokens = Tokens::in_analysis(&analysis)?;
    let first_with = |stage: Stage, sources: Vec<String>| {
        let mut copies = sources.into_iter().map(|source| Job { source, ..job.clone() });
        copies.find(|copy| static_error_in(copy) == Some(stage))
    };
    if milestone >= Milestone::Semantic
        && let Some(copy) = first_with(Stage::Semantic, with_unknown_name(&analysis, &tokens.text))
    {
        return Some(copy);
    }
    first_with(Stage::Syntax, with_broken_brackets(&tokens))
}

/// Some of the places, from one that the text's length picks.
fn some_of<T>(mut places: Vec<T>, text: &str) -> Vec<T> {
    let first = text.len() % places.len().max(1);
    places.rotate_left(first);
    places.truncate(MOST_TRIES);
    places
}

fn with_unknown_name(analysis: &Analysis, text: &str) -> Vec<String> {
    let Some(references) = analysis.references() else { return Vec::new() };
    let mut ends = Vec::new();
    for used in references.uses() {
        if used.span.file == FileId::MAIN
            && let Some(name) = text.get(used.span.range())
        {
            // A name may end in a mark of its type.
            let letters = name.trim_end_matches(|it: char| !it.is_alphanumeric());
            ends.push(used.span.range().start + letters.len());
        }
    }
    let renamed = |end: usize| format!("{}Unknown{}", &text[..end], &text[end..]);
    some_of(ends, text).into_iter().map(renamed).collect()
}

fn with_broken_brackets(tokens: &Tokens) -> Vec<String> {
    let text = &tokens.text;
    let mut closers = tokens.ranges(false, true);
    closers.retain(|range| &text[range.clone()] == ")");
    let instead = if text.len().is_multiple_of(3) { " *)" } else { "" };
    let mut sources = Vec::new();
    for closer in some_of(closers, text) {
        sources.push(format!("{}{instead}{}", &text[..closer.start], &text[closer.end..]));
    }
    sources.push(format!("{text}\n)\n"));
    sources
}
