//! What is run, and what comes of it.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use fourc::Language;
use serde::{Deserialize, Serialize};

/// A program with all that it reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// Its language.
    pub language: Language,
    /// Its main file.
    pub source: String,
    /// Its standard input.
    pub stdin: String,
    /// The files beside the main one, by their relative paths.
    pub files: BTreeMap<String, String>,
}

impl Job {
    /// A program of one file, with no input.
    pub fn new(language: Language, source: impl Into<String>) -> Job {
        Job { language, source: source.into(), stdin: String::new(), files: BTreeMap::new() }
    }

    /// Whether it compiles and does so little work that it can run under collector stress, which
    /// takes quadratic time. Only for our own crates.
    #[doc(hidden)]
    pub fn is_light(&self) -> bool {
        const MOST_FUEL: u64 = 50_000;
        let (outcome, fuel) = crate::Setup::REFERENCE.run_counting(self);
        let compiles = outcome.error.is_none_or(|error| error.stage == Stage::Runtime);
        compiles && fuel <= MOST_FUEL
    }

    pub(crate) fn with_source(&self, source: String) -> Job {
        Job { source, ..self.clone() }
    }

    /// Drops the files whose names no other file mentions.
    pub(crate) fn without_unused_files(mut self) -> Job {
        let texts = Vec::from_iter(self.files.values().cloned().chain([self.source.clone()]));
        self.files.retain(|path, _| {
            let name = path.rsplit('/').next().unwrap_or(path);
            texts.iter().any(|text| text.contains(name))
        });
        self
    }

    /// Equal for equal jobs.
    pub(crate) fn fingerprint(&self) -> u64 {
        hash_of((&self.source, &self.stdin, &self.files))
    }

    pub(crate) fn file_name(&self) -> String {
        format!("program.{}", self.language.extension())
    }
}

/// When a program's error is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// By the lexer or the parser.
    Syntax,
    /// By the checker.
    Semantic,
    /// While it runs.
    Runtime,
    /// Never, because the compiler itself broke. No case can expect this.
    #[serde(rename = "internal error")]
    Internal,
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Stage::Syntax => "syntax",
            Stage::Semantic => "semantic",
            Stage::Runtime => "run-time",
            Stage::Internal => "internal",
        })
    }
}

/// A program's first error. In an expectation, what is left out is not judged.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Failure {
    /// When it is found.
    pub stage: Stage,
    /// The kind of a run-time error, such as `overflow`; what went wrong for an internal one.
    pub kind: Option<String>,
    /// Its line, from 1.
    pub line: Option<u32>,
}

impl Failure {
    /// Whether another failure has all that this one states.
    pub(crate) fn describes(&self, other: &Failure) -> bool {
        self.stage == other.stage
            && (self.kind.is_none() || self.kind == other.kind)
            && (self.line.is_none() || self.line == other.line)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let article = if self.stage == Stage::Internal { "an" } else { "a" };
        write!(formatter, "{article} {} error", self.stage)?;
        if let Some(kind) = &self.kind {
            write!(formatter, " ({kind})")?;
        }
        if let Some(line) = self.line {
            write!(formatter, " on line {line}")?;
        }
        Ok(())
    }
}

/// How a run went, or how it is expected to go.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// What it printed.
    pub stdout: String,
    /// The status that the program set, if it ran to its end.
    pub status: u8,
    /// The error that stopped it.
    pub error: Option<Failure>,
    /// Whether the compiler warned.
    pub warned: bool,
}

impl Outcome {
    /// Whether the program is valid and met no resource limit, so that its language alone fixes
    /// this outcome.
    pub fn is_defined(&self) -> bool {
        const LIMITS: &[&str] =
            &["stack-overflow", "out-of-memory", "out-of-fuel", "timeout", "output-limit"];
        let Some(error) = &self.error else { return true };
        let kind = error.kind.as_deref().unwrap_or_default();
        error.stage == Stage::Runtime && !LIMITS.contains(&kind)
    }

    /// Whether a command that runs the program exits with status 0.
    pub fn succeeded(&self) -> bool {
        self.error.is_none() && self.status == 0
    }

    /// How it ended, in a few words.
    pub(crate) fn ending(&self) -> String {
        match &self.error {
            Some(error) => error.to_string(),
            None => format!("status {}", self.status),
        }
    }
}

pub(crate) fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The text with each CRLF read as LF.
pub(crate) fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n")
}

/// The lines in which two outputs differ, with a little context.
pub(crate) fn diff(expected: &str, found: &str) -> String {
    const MOST_LINES: usize = 40;
    let mut settings = similar::TextDiff::configure();
    // `similar` reads the clock for this, and WebAssembly has none of its own.
    if !cfg!(target_family = "wasm") {
        settings.timeout(std::time::Duration::from_secs(1));
    }
    let lines = settings.diff_lines(expected, found);
    let whole = lines.unified_diff().context_radius(2).header("expected", "found").to_string();

    let mut shown = Vec::new();
    for line in whole.split_terminator('\n') {
        if shown.len() == MOST_LINES {
            shown.push("…".to_owned());
            break;
        }
        shown.push(printable(line));
    }
    shown.join("\n")
}

/// The start of a line, with its control characters escaped.
pub(crate) fn printable(line: &str) -> String {
    const LONGEST_LINE: usize = 200;
    let mut text = String::new();
    for character in line.chars().take(LONGEST_LINE) {
        if character.is_control() && character != '\t' {
            text.extend(character.escape_debug());
        } else {
            text.push(character);
        }
    }
    text
}
