//! What a run's programs did and held, which shows whether they tested anything.

use std::collections::BTreeMap;
use std::fmt;

use super::Finding;
use crate::{Generator, Outcome, Program};

/// The result of a fuzzing run. `Display` writes its rates and constructs, but not its findings.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(super) findings: Vec<Finding>,
    disagreements: u64,
    outcomes: BTreeMap<String, u64>,
    constructs: BTreeMap<&'static str, u64>,
    /// How many programs had each number of lines.
    lengths: BTreeMap<usize, u64>,
}

impl Summary {
    pub(super) fn new(generator: &Generator) -> Summary {
        Summary {
            findings: Vec::new(),
            disagreements: 0,
            outcomes: BTreeMap::new(),
            constructs: generator.constructs().into_iter().map(|name| (name, 0)).collect(),
            lengths: BTreeMap::new(),
        }
    }

    pub(super) fn record(&mut self, program: &Program, expected: &Outcome, disagrees: bool) {
        let outcome = match &expected.error {
            Some(error) if expected.is_defined() => {
                format!("stopped with {}", error.kind.as_deref().unwrap_or_default())
            }
            Some(_) => "were not valid".to_owned(),
            None if expected.stdout.is_empty() => "ran to their end but printed nothing".to_owned(),
            None => "ran to their end and printed".to_owned(),
        };
        self.disagreements += u64::from(disagrees);
        *self.outcomes.entry(outcome).or_default() += 1;
        *self.lengths.entry(program.source().lines().count()).or_default() += 1;
        for construct in program.constructs() {
            *self.constructs.entry(construct).or_default() += 1;
        }
    }

    /// The distinct findings, reduced.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// How many programs were run.
    pub fn programs(&self) -> u64 {
        self.lengths.values().sum()
    }

    /// For each construct of the language, how many programs held it.
    pub fn constructs(&self) -> &BTreeMap<&'static str, u64> {
        &self.constructs
    }

    fn median_length(&self) -> usize {
        let mut shorter = 0;
        let middle = self.lengths.iter().find(|&(_, count)| {
            shorter += count;
            2 * shorter >= self.programs()
        });
        middle.map_or(0, |(&lines, _)| lines)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let programs = self.programs();
        writeln!(out, "{programs} programs, with a median of {} lines:", self.median_length())?;
        let mut outcomes = Vec::from_iter(&self.outcomes);
        outcomes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        for (outcome, &count) in outcomes {
            writeln!(out, "  {:5.1}% {outcome}", 100.0 * count as f64 / programs as f64)?;
        }

        let (reached, missed): (Vec<_>, Vec<_>) =
            self.constructs.iter().partition(|(_, count)| **count > 0);
        writeln!(
            out,
            "{} of {} constructs reached, each in so many programs:",
            reached.len(),
            self.constructs.len()
        )?;
        for row in reached.chunks(3) {
            let cells: String =
                row.iter().map(|(name, count)| format!("{count:>8} {name:<21}")).collect();
            writeln!(out, "{}", cells.trim_end())?;
        }
        if !missed.is_empty() {
            let names: Vec<&str> = missed.iter().map(|(name, _)| **name).collect();
            writeln!(out, "not reached: {}", names.join(", "))?;
        }
        match self.disagreements {
            0 => writeln!(out, "no disagreement"),
            count => writeln!(
                out,
                "{count} of the programs disagreed; distinct findings: {}",
                self.findings.len()
            ),
        }
    }
}
