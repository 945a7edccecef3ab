//! A summary as JSON, which holds all that is needed to resume a run or to merge several.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fourc::Language;
use serde::{Deserialize, Serialize};

use super::compare::Difference;
use super::summary::Seeds;
use super::{Finding, Summary};
use crate::program::Origin;
use crate::{Generator, Job, Outcome, Program};

const VERSION: u32 = 1;

/// Why a summary cannot be read, or cannot be merged with another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SummaryError(pub(super) String);

impl fmt::Display for SummaryError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for SummaryError {}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct StoredSummary {
    version: u32,
    language: String,
    /// The sum of `lengths`, for scripts.
    programs: u64,
    disagreements: u64,
    seeds: BTreeMap<String, Seeds>,
    findings: Vec<StoredFinding>,
    known: Vec<StoredFinding>,
    outcomes: BTreeMap<String, u64>,
    constructs: BTreeMap<String, u64>,
    lengths: BTreeMap<usize, u64>,
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    seed: u64,
    flags: String,
    programs: u64,
    reduced: bool,
    source: String,
    stdin: String,
    files: BTreeMap<String, String>,
    rule: Option<String>,
    expected: Outcome,
    #[serde(flatten)]
    difference: Difference,
    needs: BTreeSet<String>,
    culprits: Vec<String>,
    known_as: Option<String>,
}

impl Summary {
    /// The summary as JSON, which later releases read too.
    pub fn to_json(&self) -> String {
        let constructs = self.constructs.iter().map(|(&name, &count)| (name.to_owned(), count));
        let stored = StoredSummary {
            version: VERSION,
            language: self.language.name().to_owned(),
            programs: self.programs(),
            disagreements: self.disagreements,
            seeds: self.seeds.clone(),
            findings: self.findings.iter().map(StoredFinding::new).collect(),
            known: self.known.iter().map(StoredFinding::new).collect(),
            outcomes: self.outcomes.clone(),
            constructs: constructs.collect(),
            lengths: self.lengths.clone(),
        };
        serde_json::to_string_pretty(&stored).expect("it holds only text and numbers") + "\n"
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// # Errors
    /// If the text is no summary, or one of a later release.
    pub fn from_json(text: &str) -> Result<Summary, SummaryError> {
        let text = text.trim_start_matches('\u{feff}');
        let malformed =
            |error| SummaryError(format!("this is no summary of `fourc fuzz`: {error}"));
        let Versioned { version } = serde_json::from_str(text).map_err(malformed)?;
        if version != VERSION {
            return Err(SummaryError(format!(
                "a summary of version {version} needs a later fourc"
            )));
        }
        let stored: StoredSummary = serde_json::from_str(text).map_err(malformed)?;
        let Some(&language) = Language::ALL.iter().find(|it| it.name() == stored.language) else {
            return Err(SummaryError(format!("there is no language `{}`", stored.language)));
        };
        let generator = Generator::new(language);
        let restore = |findings: Vec<StoredFinding>| {
            findings.into_iter().map(|it| it.restore(&generator)).collect::<Result<Vec<_>, _>>()
        };
        let mut summary = Summary::new(language);
        summary.findings = restore(stored.findings)?;
        summary.known = restore(stored.known)?;
        summary.disagreements = stored.disagreements;
        summary.seeds = stored.seeds;
        summary.outcomes = stored.outcomes;
        summary.lengths = stored.lengths;
        for (name, count) in stored.constructs {
            summary.constructs.extend(generator.construct_named(&name).map(|name| (name, count)));
        }
        Ok(summary)
    }
}

impl StoredFinding {
    fn new(finding: &Finding) -> StoredFinding {
        let Job { source, stdin, files, .. } = finding.program.job();
        StoredFinding {
            seed: finding.program.seed(),
            flags: finding.flags.clone(),
            programs: finding.programs,
            reduced: finding.is_reduced,
            source,
            stdin,
            files,
            rule: finding.rule().map(str::to_owned),
            expected: finding.expected.clone(),
            difference: finding.difference.clone(),
            needs: finding.needs.clone(),
            culprits: finding.culprits.clone(),
            known_as: finding.known_as.clone(),
        }
    }

    fn restore(self, generator: &Generator) -> Result<Finding, SummaryError> {
        // A finding's files are written into its folder, and must stay there.
        if let Some(name) = self.files.keys().find(|name| name.contains(['/', '\\', ':'])) {
            return Err(SummaryError(format!("{name:?} is not the name of a file")));
        }
        let mistake =
            generator.mistakes().into_iter().find(|it| Some(it.rule()) == self.rule.as_deref());
        let job = Job {
            stdin: self.stdin,
            files: self.files,
            ..Job::new(generator.language(), self.source)
        };
        Ok(Finding {
            program: Program::new(job, Origin { seed: self.seed, mistake, ..Origin::default() }),
            expected: self.expected,
            difference: self.difference,
            needs: self.needs,
            culprits: self.culprits,
            programs: self.programs,
            is_reduced: self.reduced,
            flags: self.flags,
            known_as: self.known_as,
        })
    }
}
