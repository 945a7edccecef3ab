//! Error recovery, measured on valid programs with one token deleted, inserted or replaced.
//!
//! `cargo test --test diagnostics edits -- --nocapture` prints the figures.

use fourc::frontend::TokenClass;
use fourc::source::FileId;
use fourc::{Goal, Language, Span};

use crate::{analyze, valid_cases};

const EDITS_PER_CASE: usize = 12;

/// The least percentages that a language may have: the figures of docs/diagnostics.md, rounded down.
struct Floor {
    one_error: f64,
    within_a_line: f64,
    three_errors: f64,
}

fn floor(language: Language) -> Floor {
    match language {
        Language::Carlos => Floor { one_error: 99.0, within_a_line: 99.0, three_errors: 81.0 },
        Language::CarlosClassic => {
            Floor { one_error: 99.0, within_a_line: 99.0, three_errors: 64.0 }
        }
        Language::Chimera => Floor { one_error: 99.0, within_a_line: 98.0, three_errors: 67.0 },
        Language::Carthage => Floor { one_error: 99.0, within_a_line: 98.0, three_errors: 70.0 },
        Language::CSquared => Floor { one_error: 95.0, within_a_line: 98.0, three_errors: 68.0 },
        other => panic!("measure {other}, and give it a row here and in the docs"),
    }
}

/// A small generator that gives the same numbers everywhere.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// A valid program, with the spans of its tokens and of its top-level parts.
struct Sample {
    source: String,
    tokens: Vec<Span>,
    parts: Vec<Span>,
}

impl Sample {
    fn all(language: Language) -> Vec<Sample> {
        let mut samples = Vec::new();
        for source in valid_cases(language) {
            let analysis = analyze(language, source, Goal::Everything);
            let tokens =
                analysis.tokens().unwrap().iter().filter(|it| it.class != TokenClass::Comment);
            let parts = analysis.tree().unwrap().nodes().iter().filter(|node| node.depth == 1);
            let sample = Sample {
                source: analysis.sources().get(FileId::MAIN).unwrap().text().to_owned(),
                tokens: tokens.map(|token| token.span).collect(),
                parts: parts.map(|node| node.span).collect(),
            };
            if !sample.tokens.is_empty() {
                samples.push(sample);
            }
        }
        samples
    }

    /// What to put in place of one of the tokens: nothing, another token, or both.
    fn edit(&self, token: Span, random: &mut Random) -> (Span, String) {
        let other = &self.source[self.tokens[random.below(self.tokens.len())].range()];
        let texts = [
            " ".to_owned(),
            format!(" {other} "),
            format!(" {other} {}", &self.source[token.range()]),
        ];
        (token, texts[random.below(3)].clone())
    }

    /// An edit in the first, second or last third of the program, if it is wrong by itself.
    fn wrong_edit(
        &self,
        language: Language,
        third: usize,
        random: &mut Random,
    ) -> Option<(Span, String)> {
        let count = self.parts.len();
        let parts = &self.parts[third * count / 3..(third + 1) * count / 3];
        let part = parts[random.below(parts.len())];
        let mut tokens = self.tokens.clone();
        tokens.retain(|token| (part.start..part.end).contains(&token.start));
        let edit = self.edit(tokens[random.below(tokens.len())], random);
        let is_wrong = !self.error_lines(language, std::slice::from_ref(&edit)).is_empty();
        if is_wrong { Some(edit) } else { None }
    }

    /// The line of each error after some edits, which are in source order.
    fn error_lines(&self, language: Language, edits: &[(Span, String)]) -> Vec<u32> {
        let mut source = self.source.clone();
        for (span, text) in edits.iter().rev() {
            source.replace_range(span.range(), text);
        }
        let analysis = analyze(language, &*source, Goal::Everything);
        for label in analysis.diagnostics().iter().flat_map(|report| report.diagnostic().labels()) {
            assert!(source.get(label.span.range()).is_some(), "a span lies outside:\n{source}");
        }
        analysis.diagnostics().errors().map(|report| report.position().line).collect()
    }
}

fn percent(part: u32, whole: u32) -> f64 {
    100.0 * f64::from(part) / f64::from(whole)
}

#[test]
fn one_edit_gives_one_error_near_it() {
    for &language in Language::ALL {
        let mut random = Random(1);
        let mut wrong = 0;
        let mut single = 0;
        let mut near = 0;
        for sample in &Sample::all(language) {
            for _ in 0..EDITS_PER_CASE {
                let token = sample.tokens[random.below(sample.tokens.len())];
                let line = sample.source[..token.start as usize].split('\n').count() as u32;
                let errors = sample.error_lines(language, &[sample.edit(token, &mut random)]);
                if let Some(first) = errors.first() {
                    wrong += 1;
                    single += u32::from(errors.len() == 1);
                    near += u32::from(first.abs_diff(line) <= 1);
                }
            }
        }
        let single = percent(single, wrong);
        let near = percent(near, wrong);
        println!(
            "{language}: {wrong} wrong programs, {single:.1}% with one error, {near:.1}% within a line"
        );
        assert!(single >= floor(language).one_error, "{language}");
        assert!(near >= floor(language).within_a_line, "{language}");
    }
}

#[test]
fn three_edits_mostly_give_three_errors() {
    for &language in Language::ALL {
        let mut random = Random(3);
        let mut programs = 0;
        let mut with_three = 0;
        for sample in Sample::all(language).iter().filter(|sample| sample.parts.len() >= 3) {
            for _ in 0..EDITS_PER_CASE / 3 {
                let edits: Option<Vec<_>> =
                    (0..3).map(|third| sample.wrong_edit(language, third, &mut random)).collect();
                if let Some(edits) = edits {
                    programs += 1;
                    with_three += u32::from(sample.error_lines(language, &edits).len() == 3);
                }
            }
        }
        let three = percent(with_three, programs);
        println!("{language}: {programs} programs with three edits, {three:.1}% with three errors");
        assert!(three >= floor(language).three_errors, "{language}");
    }
}
