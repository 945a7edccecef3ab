//! From an engine's frames to the call stack that the user wrote.

use fourc_common::diagnostic::Frame;
use fourc_common::ir::{ErrorKind, Module, shown_name};
use fourc_common::{Code, Diagnostic, Report, Span};

use crate::runtime::Place;

/// The longest cycle of calls that is recognised as a recursion.
const LONGEST_CYCLE: usize = 12;
/// How many entries are kept from each end of a stack that does not fold.
const KEPT: usize = 20;

/// A run-time error at the innermost of at most `limit` frames of the source program.
pub(crate) fn report(
    module: &Module,
    (kind, message): (ErrorKind, String),
    places: &[Place],
    limit: usize,
) -> Report {
    let all = places.iter().flat_map(|&(function, origin)| module[function].frames(origin));
    let mut outermost = Span::default();
    let visible = all.take(limit).filter_map(|(name, span)| {
        outermost = span;
        Some((shown_name(name?), span))
    });
    let frames: Vec<(&str, Span)> = visible.collect();
    let span = frames.first().map_or(outermost, |frame| frame.1);
    let code = Code::runtime(kind.name()).expect("every kind has a code");
    let mut diagnostic = Diagnostic::new(code, span, message).with_trace(fold(&frames));
    if kind == ErrorKind::StackOverflow {
        diagnostic = diagnostic.with_help("check that the recursion has a case in which it stops");
    }
    Report::new(diagnostic, module.sources.clone())
}

/// Gives each run of a repeated cycle of calls once, with its count.
fn fold(mut frames: &[(&str, Span)]) -> Vec<Frame> {
    let mut folded = Vec::new();
    while !frames.is_empty() {
        let repeats =
            |period| frames.chunks(period).take_while(|it| *it == &frames[..period]).count();
        let cycles = (1..=LONGEST_CYCLE.min(frames.len())).map(|period| (period, repeats(period)));
        let (period, count) = cycles.into_iter().find(|&(_, count)| count > 2).unwrap_or((1, 1));
        folded
            .extend(frames[..period].iter().map(|&(name, at)| Frame::new(name, at, count as u64)));
        frames = &frames[period * count..];
    }
    if folded.len() > 3 * KEPT {
        let middle = KEPT..folded.len() - KEPT;
        let count = folded[middle.clone()].iter().map(|frame| frame.repeat).sum();
        folded.splice(middle, [Frame::new("…", folded[KEPT].span, count)]);
    }
    folded
}
