//! Error recovery, measured on valid programs with one token deleted, inserted or replaced.
//!
//! `cargo test --test diagnostics edits -- --nocapture` prints the figures.

use fourc::source::FileId;
use fourc::{Goal, Language, Span};

use crate::{analyze, valid_cases};

const EDITS_PER_CASE: usize = 12;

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
        let sample = |source: String| {
            let analysis = analyze(language, source, Goal::Everything);
            let tokens = analysis
                .tokens()?
                .iter()
                .filter(|token| token.class != fourc::frontend::TokenClass::Comment);
            let parts = analysis.tree()?.nodes().iter().filter(|node| node.depth == 1);
            Some(Sample {
                source: analysis.sources().get(FileId::MAIN)?.text().to_owned(),
                tokens: tokens.map(|token| token.span).collect(),
                parts: parts.map(|node| node.span).collect(),
            })
        };
        valid_cases(language)
            .into_iter()
            .filter_map(sample)
            .filter(|sample| !sample.tokens.is_empty())
            .collect()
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

    /// The line of each error after some edits, which are in source order.
    fn error_lines(&self, language: Language, edits: &[(Span, String)]) -> Vec<u32> {
        let mut source = self.source.clone();
        edits.iter().rev().for_each(|(span, text)| source.replace_range(span.range(), text));
        let analysis = analyze(language, &*source, Goal::Everything);
        for label in analysis.diagnostics().iter().flat_map(|report| report.diagnostic().labels()) {
            assert!(source.get(label.span.range()).is_some(), "a span lies outside:\n{source}");
        }
        analysis.diagnostics().errors().map(|report| report.position().line).collect()
    }
}

fn percent(outcomes: impl ExactSizeIterator<Item = bool>) -> f64 {
    let total = outcomes.len();
    100.0 * outcomes.filter(|&is_good| is_good).count() as f64 / total as f64
}

#[test]
fn one_edit_gives_one_error_near_it() {
    for &language in Language::ALL {
        let mut random = Random(1);
        let mut outcomes = Vec::new();
        for sample in &Sample::all(language) {
            for _ in 0..EDITS_PER_CASE {
                let edit =
                    sample.edit(sample.tokens[random.below(sample.tokens.len())], &mut random);
                let line = sample.source[..edit.0.start as usize].split('\n').count() as u32;
                if let [first, more @ ..] = &sample.error_lines(language, &[edit])[..] {
                    outcomes.push((more.is_empty(), first.abs_diff(line) <= 1));
                }
            }
        }
        let (single, near) =
            (percent(outcomes.iter().map(|it| it.0)), percent(outcomes.iter().map(|it| it.1)));
        println!(
            "{language}: {} wrong programs, {single:.1}% with one error, {near:.1}% within a line",
            outcomes.len()
        );
        assert!(single >= 80.0 && near >= 95.0, "{language}");
    }
}

#[test]
fn three_edits_mostly_give_three_errors() {
    for &language in Language::ALL {
        let mut random = Random(3);
        let mut outcomes = Vec::new();
        for sample in Sample::all(language).iter().filter(|sample| sample.parts.len() >= 3) {
            for _ in 0..EDITS_PER_CASE / 3 {
                // One edit in each third of the program, each of which is wrong by itself.
                let edit_in = |third: usize| {
                    let parts = &sample.parts
                        [third * sample.parts.len() / 3..(third + 1) * sample.parts.len() / 3];
                    let part = parts[random.below(parts.len())];
                    let tokens: Vec<_> = sample
                        .tokens
                        .iter()
                        .filter(|token| part.range().contains(&(token.start as usize)))
                        .collect();
                    let edit = sample.edit(*tokens[random.below(tokens.len())], &mut random);
                    (!sample.error_lines(language, std::slice::from_ref(&edit)).is_empty())
                        .then_some(edit)
                };
                if let Some(edits) = (0..3).map(edit_in).collect::<Option<Vec<_>>>() {
                    outcomes.push(sample.error_lines(language, &edits).len() == 3);
                }
            }
        }
        let three = percent(outcomes.iter().copied());
        println!(
            "{language}: {} programs with three edits, {three:.1}% with three errors",
            outcomes.len()
        );
        assert!(three > 50.0, "{language}");
    }
}
