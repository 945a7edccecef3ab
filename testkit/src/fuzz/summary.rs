//! What a run's programs did and held, which shows whether they tested anything.

use std::collections::BTreeMap;
use std::fmt;

use fourc::Language;
use serde::{Deserialize, Serialize};

use super::compare::is_refused;
use super::{Finding, SummaryError, cause};
use crate::{Generator, Outcome, Program};

/// The result of a fuzzing run. `Display` writes its rates and constructs, but not its findings.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(super) language: Language,
    pub(super) findings: Vec<Finding>,
    /// The findings that the user has recorded, and the names of those that fail no more.
    pub(super) known: Vec<Finding>,
    pub(super) mended: Vec<String>,
    pub(super) disagreements: u64,
    pub(super) outcomes: BTreeMap<String, u64>,
    pub(super) constructs: BTreeMap<&'static str, u64>,
    /// How many programs had each number of lines.
    pub(super) lengths: BTreeMap<usize, u64>,
    /// The seeds that were run, by the generator's arguments.
    pub(super) seeds: BTreeMap<String, Seeds>,
    /// The arguments of the run that is under way.
    flags: String,
    /// Whether the opponent got not even a trivial program right.
    has_given_up: bool,
}

/// A set of seeds, as the first and the last of each stretch.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Seeds(Vec<[u64; 2]>);

impl Seeds {
    /// The first of some seeds that is in the set.
    fn first_of(&self, [first, last]: [u64; 2]) -> Option<u64> {
        let shared = self.0.iter().find(|stretch| stretch[0] <= last && first <= stretch[1])?;
        Some(shared[0].max(first))
    }

    fn add(&mut self, [first, last]: [u64; 2]) {
        match self.0.last_mut() {
            Some([_, end]) if end.checked_add(1) == Some(first) => *end = last,
            _ => self.0.push([first, last]),
        }
    }
}

impl Summary {
    pub(super) fn new(language: Language) -> Summary {
        Summary {
            language,
            findings: Vec::new(),
            known: Vec::new(),
            mended: Vec::new(),
            disagreements: 0,
            outcomes: BTreeMap::new(),
            constructs: BTreeMap::new(),
            lengths: BTreeMap::new(),
            seeds: BTreeMap::new(),
            flags: String::new(),
            has_given_up: false,
        }
    }

    pub(super) fn start(&mut self, generator: &Generator) {
        self.flags = generator.flags().trim().to_owned();
        for name in generator.constructs() {
            self.constructs.entry(name).or_default();
        }
    }

    pub(super) fn has_run(&self, seed: u64) -> bool {
        self.seeds.get(&self.flags).is_some_and(|seeds| seeds.first_of([seed, seed]).is_some())
    }

    /// Joins a finding to the one with its cause, or else keeps it as a new one.
    pub(super) fn add(&mut self, finding: Option<Finding>) {
        let Some(new) = finding else { return };
        let mut all = self.known.iter_mut().chain(&mut self.findings);
        match all.find(|old| cause::is_same_cause(old, &new)) {
            Some(old) => cause::join(old, new),
            None if new.known_as.is_some() => self.known.push(new),
            None => self.findings.push(new),
        }
    }

    pub(super) fn give_up(&mut self, finding: Option<Finding>) {
        self.has_given_up = true;
        let is_new = |new: &Finding| {
            self.findings.iter().all(|old| old.program.source() != new.program.source())
        };
        self.findings.extend(finding.filter(is_new));
    }

    /// All that programs should now go without.
    pub(super) fn culprits(&self) -> impl Iterator<Item = &String> {
        self.known.iter().chain(&self.findings).flat_map(|finding| &finding.culprits)
    }

    /// Adds another run's figures, and joins the findings that have one cause.
    ///
    /// # Errors
    /// If the other is of another language, or has run some of the same programs.
    pub fn merge(&mut self, other: Summary) -> Result<(), SummaryError> {
        if other.language != self.language {
            let message = format!("it is of {}, and not of {}", other.language, self.language);
            return Err(SummaryError(message));
        }
        for (flags, seeds) in &other.seeds {
            let Some(own) = self.seeds.get(flags) else { continue };
            if let Some(seed) = seeds.0.iter().find_map(|&stretch| own.first_of(stretch)) {
                return Err(SummaryError(format!("seed {seed} would be counted twice")));
            }
        }
        for (flags, seeds) in other.seeds {
            let own = self.seeds.entry(flags).or_default();
            for stretch in seeds.0 {
                own.add(stretch);
            }
        }
        self.disagreements = self.disagreements.saturating_add(other.disagreements);
        add_counts(&mut self.outcomes, other.outcomes);
        add_counts(&mut self.constructs, other.constructs);
        add_counts(&mut self.lengths, other.lengths);
        for finding in other.known.into_iter().chain(other.findings) {
            self.add(Some(finding));
        }
        Ok(())
    }

    pub(super) fn record(&mut self, program: &Program, expected: &Outcome, disagrees: bool) {
        let outcome = match &expected.error {
            Some(error) if expected.is_defined() => {
                format!("stopped with {}", error.kind.as_deref().unwrap_or_default())
            }
            Some(_) if program.mistake().is_some() && is_refused(expected) => {
                "had one static error".to_owned()
            }
            Some(_) => "were not valid".to_owned(),
            None if expected.stdout.is_empty() => "ran to their end but printed nothing".to_owned(),
            None => "ran to their end and printed".to_owned(),
        };
        self.seeds.entry(self.flags.clone()).or_default().add([program.seed(); 2]);
        self.disagreements += u64::from(disagrees);
        *self.outcomes.entry(outcome).or_default() += 1;
        *self.lengths.entry(program.source().lines().count()).or_default() += 1;
        for construct in program.constructs() {
            *self.constructs.entry(construct).or_default() += 1;
        }
    }

    /// The language of the programs.
    pub fn language(&self) -> Language {
        self.language
    }

    /// One finding for each cause, less those that are [known](super::Fuzzer::known).
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// How many programs were run.
    pub fn programs(&self) -> u64 {
        self.lengths.values().fold(0, |sum, &count| sum.saturating_add(count))
    }

    /// For each construct of the language, how many programs held it.
    pub fn constructs(&self) -> &BTreeMap<&'static str, u64> {
        &self.constructs
    }

    fn median_length(&self) -> usize {
        let mut programs_so_far = 0;
        for (&lines, count) in &self.lengths {
            programs_so_far = count.saturating_add(programs_so_far);
            if programs_so_far >= self.programs().div_ceil(2) {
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

fn add_counts<Key: Ord>(counts: &mut BTreeMap<Key, u64>, more: BTreeMap<Key, u64>) {
    for (key, count) in more {
        let sum = counts.entry(key).or_default();
        *sum = sum.saturating_add(count);
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_given_up {
            return writeln!(
                out,
                "stopped: the command fails even on this; does it work by itself?"
            );
        }
        self.write_outcomes(out)?;
        self.write_constructs(out)?;
        for known in &self.known {
            let name = known.known_as.as_deref().unwrap_or_default();
            writeln!(out, "known: {name}; programs went without: {}", known.culprits.join(" "))?;
        }
        for name in &self.mended {
            writeln!(out, "known, but it fails no more: {name}")?;
        }
        let distinct = self.findings.len();
        match self.disagreements {
            0 => writeln!(out, "no disagreement"),
            count => {
                writeln!(out, "{count} of the programs disagreed; distinct findings: {distinct}")
            }
        }
    }
}
