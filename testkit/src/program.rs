//! A generated program.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use fourc::Language;

use crate::{Job, Mistake};

/// A program from a [`Generator`](crate::Generator).
///
/// Both `Display` and `Debug` write its source, so that a failing property shows readable text.
#[derive(Clone)]
pub struct Program {
    origin: Arc<Origin>,
    job: Job,
}

/// What a program keeps as it is reduced.
#[derive(Default)]
pub(crate) struct Origin {
    pub(crate) seed: u64,
    pub(crate) constructs: BTreeSet<&'static str>,
    /// The constructs that it was to be without.
    pub(crate) avoided: BTreeSet<String>,
    pub(crate) mistake: Option<Mistake>,
}

impl Program {
    pub(crate) fn new(job: Job, origin: Origin) -> Program {
        Program { origin: Arc::new(origin), job }
    }

    /// Its language.
    pub fn language(&self) -> Language {
        self.job.language
    }

    /// The seed that it, or the program that it was reduced from, was generated from.
    pub fn seed(&self) -> u64 {
        self.origin.seed
    }

    /// The text of its main file.
    pub fn source(&self) -> &str {
        &self.job.source
    }

    /// The constructs that it was generated with.
    pub fn constructs(&self) -> &BTreeSet<&'static str> {
        &self.origin.constructs
    }

    /// Its one static error, if its generator was [`invalid`](crate::Generator::invalid).
    pub fn mistake(&self) -> Option<Mistake> {
        self.origin.mistake
    }

    /// The program as something to run, with its input and the files that it imports.
    pub fn job(&self) -> Job {
        self.job.clone()
    }

    pub(crate) fn avoided(&self) -> &BTreeSet<String> {
        &self.origin.avoided
    }

    pub(crate) fn with_job(&self, job: Job) -> Program {
        Program { origin: self.origin.clone(), job }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.source())
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")?;
        for (name, text) in &self.job.files {
            write!(formatter, "--- {name}\n{text}")?;
        }
        if !self.job.stdin.is_empty() {
            write!(formatter, "--- input\n{}", self.job.stdin)?;
        }
        Ok(())
    }
}
