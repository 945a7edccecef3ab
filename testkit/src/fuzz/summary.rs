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
        let mut programs_so_far = 0;
        for (&lines, count) in &self.lengths {
            programs_so_far += count;
            if 2 * programs_so_far >= self.programs() {
                return lines;
            }
        }
        0
    }

    fn write_outcomes(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let programs = self.programs();
        writeln!(out, "{programs} programs, with a median of {} lines:", self.median_length())?;
        let mut outcomes = Vec::from_iter(&self.outcomes);
        outcomes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        for (outcome, &count) in outcomes {
            writeln!(out, "  {:5.1}% {outcome}", 100.0 * count as f64 / programs as f64)?;
        }
        Ok(())
    }

    fn write_constructs(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const COLUMNS: usize = 3;
        let mut reached = Vec::new();
        let mut missed = Vec::new();
        for (&name, &count) in &self.constructs {
            if count > 0 {
                reached.push(format!("{count:>8} {name:<21}"));
            } else {
                missed.push(name);
            }
        }
        let total = self.constructs.len();
        writeln!(
            out,
            "{} of {total} constructs reached, each in so many programs:",
            reached.len()
        )?;
        for row in reached.chunks(COLUMNS) {
            writeln!(out, "{}", row.concat().trim_end())?;
        }
        if !missed.is_empty() {
            writeln!(out, "not reached: {}", missed.join(", "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_outcomes(out)?;
        self.write_constructs(out)?;
        let distinct = self.findings.len();
        match self.disagreements {
            0 => writeln!(out, "no disagreement"),
            count => {
                writeln!(out, "{count} of the programs disagreed; distinct findings: {distinct}")
            }
        }
    }
}
