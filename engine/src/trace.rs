//! From an engine's frames to the call stack that the user wrote.
//!
//! A runaway recursion has hundreds of thousands of frames, just when memory may be short. So
//! they are read once, in order, and only what will be shown is kept.

use std::collections::VecDeque;

use fourc_common::diagnostic::Frame;
use fourc_common::ir::{ErrorKind, Module, shown_name};
use fourc_common::{Code, Diagnostic, Report, Span};

use crate::image::Place;

/// The longest cycle of calls that is recognised as a recursion.
const LONGEST_CYCLE: usize = 12;
/// A cycle is folded if it comes at least this often in a row.
const FEWEST_REPEATS: usize = 3;
/// How many entries are kept from each end of a stack that does not fold.
const KEPT: usize = 20;
/// A folded stack of up to this many entries is shown whole.
const LONGEST_WHOLE: usize = 3 * KEPT;

/// A function of the source program, and the place that it has reached.
#[derive(Clone, Copy, PartialEq)]
struct Call<'a> {
    name: &'a str,
    span: Span,
}

/// A run-time error at the innermost of at most `limit` frames of the source program.
pub(crate) fn report(
    module: &Module,
    kind: ErrorKind,
    message: String,
    places: &mut dyn Iterator<Item = Place>,
    limit: usize,
) -> Report {
    let mut outermost = Span::default();
    let frames = places.flat_map(|place| module[place.function].frames(place.origin)).take(limit);
    let visible = frames.filter_map(|(name, span)| {
        outermost = span;
        Some(Call { name: shown_name(name?), span })
    });
    let trace = fold(visible);

    let span = trace.first().map_or(outermost, |innermost| innermost.span);
    let code = Code::runtime(kind.name()).expect("every kind has a code");
    let mut diagnostic = Diagnostic::new(code, span, message).with_trace(trace);
    if kind == ErrorKind::StackOverflow {
        diagnostic = diagnostic.with_help("check that the recursion has a case in which it stops");
    }
    Report::new(diagnostic, module.sources.clone())
}

/// Gives each run of a repeated cycle of calls once, with its count: `f g f g f g main` becomes
/// `f`×3, `g`×3, `main`.
fn fold<'a>(calls: impl Iterator<Item = Call<'a>>) -> Vec<Frame> {
    let mut calls = calls.fuse();
    let mut ahead = VecDeque::new();
    let mut look_ahead = |ahead: &mut VecDeque<Call<'a>>| {
        let missing = LONGEST_CYCLE * FEWEST_REPEATS - ahead.len();
        ahead.extend(calls.by_ref().take(missing));
    };
    let mut shown = Shown::default();
    look_ahead(&mut ahead);
    while !ahead.is_empty() {
        let period = period_at_start(ahead.make_contiguous());
        let cycle: Vec<Call<'_>> = ahead.drain(..period.unwrap_or(1)).collect();
        let mut count = 1;
        look_ahead(&mut ahead);
        while period.is_some() && ahead.iter().take(cycle.len()).eq(&cycle) {
            ahead.drain(..cycle.len());
            count += 1;
            look_ahead(&mut ahead);
        }
        for call in cycle {
            shown.push(Frame::new(call.name, call.span, count));
        }
    }
    shown.finish()
}

/// The length of the shortest cycle that these calls start by repeating.
fn period_at_start(calls: &[Call<'_>]) -> Option<usize> {
    for period in 1..=LONGEST_CYCLE {
        let run = calls.get(..period * FEWEST_REPEATS)?;
        if run.chunks(period).all(|cycle| cycle == &run[..period]) {
            return Some(period);
        }
    }
    None
}

/// The entries of a call stack. If there are too many, those in the middle become one.
#[derive(Default)]
struct Shown {
    innermost: Vec<Frame>,
    middle: Option<Frame>,
    outermost: VecDeque<Frame>,
}

impl Shown {
    fn push(&mut self, frame: Frame) {
        if self.innermost.len() < KEPT {
            self.innermost.push(frame);
            return;
        }
        self.outermost.push_back(frame);
        let is_too_long = self.middle.is_some() || KEPT + self.outermost.len() > LONGEST_WHOLE;
        if is_too_long {
            for hidden in self.outermost.drain(..self.outermost.len() - KEPT) {
                let middle = self.middle.get_or_insert_with(|| Frame::new("…", hidden.span, 0));
                middle.repeat += hidden.repeat;
            }
        }
    }

    fn finish(self) -> Vec<Frame> {
        let mut frames = self.innermost;
        frames.extend(self.middle);
        frames.extend(self.outermost);
        frames
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts<'a>(names: impl Iterator<Item = &'a str>) -> Vec<u64> {
        let calls = names.map(|name| Call { name, span: Span::default() });
        fold(calls).iter().map(|frame| frame.repeat).collect()
    }

    #[test]
    fn a_cycle_is_folded_from_its_third_round_on() {
        assert_eq!(counts("f g f g main".split(' ')), [1, 1, 1, 1, 1]);
        assert_eq!(counts("h f g f g f g f main".split(' ')), [1, 3, 3, 1, 1]);
    }

    #[test]
    fn the_middle_of_a_stack_that_does_not_fold_becomes_one_entry() {
        let names: Vec<String> = (0..1000).map(|number| number.to_string()).collect();
        let first = |count: usize| counts(names[..count].iter().map(String::as_str));
        assert_eq!(first(LONGEST_WHOLE), [1; LONGEST_WHOLE]);
        assert_eq!(first(1000), [&[1; KEPT][..], &[960], &[1; KEPT]].concat());
    }
}
