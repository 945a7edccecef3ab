//! Test cases: reading them, the built-in conformance suites, and grading a compiler on them.
//!
//! ```
//! use fourc_testkit::cases::{Case, Grader};
//! use fourc_testkit::Language;
//!
//! let cases = Case::from_comments(Language::Carlos, "print(6 * 7); // expect: 42", "answer")?;
//! assert!(Grader::default().grade(cases.as_slice(), |_| ())?.all_passed());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod comments;
mod crash;
mod features;
mod find;
mod grade;
mod gradescope;
mod judge;
mod junit;
mod report;
mod spoil;
mod terms;
mod tokens;
mod toml_file;

use std::fmt;

use fourc::Language;

pub use self::find::find;
pub use self::grade::Grader;
pub use self::report::{Grade, Report};
pub use self::terms::Milestone;
use self::terms::Terms;
pub(crate) use self::{find::find_programs, report::quoted, report::quoted_messages};
use crate::{Job, Outcome};

/// A program, and what must come of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The file or built-in suite that holds it.
    pub suite: String,
    /// Its name.
    pub name: String,
    /// What is run.
    pub job: Job,
    /// What must come of it. Warnings are judged only if one is expected.
    pub expected: Outcome,
    terms: Terms,
}

impl Case {
    /// A case that is a suite by itself.
    pub(crate) fn new(name: &str, job: Job, expected: Outcome) -> Case {
        Case {
            suite: name.to_owned(),
            name: name.to_owned(),
            job,
            expected,
            terms: Terms::default(),
        }
    }
}

/// A file of cases that cannot be read or is malformed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CaseError {
    file: String,
    line: Option<usize>,
    message: String,
}

impl CaseError {
    fn new(file: &str, line: Option<usize>, message: impl ToString) -> CaseError {
        CaseError { file: file.to_owned(), line, message: message.to_string() }
    }
}

impl fmt::Display for CaseError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "{}:{line}: {}", self.file, self.message),
            None => write!(formatter, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for CaseError {}

macro_rules! suites {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../cases/", $name, ".toml")))),*]
    };
}

/// Each file's name starts with that of its language.
const SUITES: &[(&str, &str)] = suites!(
    "carlos-plain",
    "carlos",
    "carlos-classic-plain",
    "carlos-classic",
    "carthage-plain",
    "carthage",
    "chimera-plain",
    "chimera",
    "csquared",
    "csquared-more"
);

/// The built-in conformance suite of a language.
pub fn suite(language: Language) -> Vec<Case> {
    let mut cases = Vec::new();
    for (name, text) in SUITES {
        if find::language_in_name(name) == Some(language) {
            let read = Case::from_toml(language, text, name);
            cases.extend(read.expect("the built-in suites are well formed"));
        }
    }
    cases
}
