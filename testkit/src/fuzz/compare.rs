//! Runs one program on the reference and on its opponent.

use std::io::{self, Write};

use fourc::Language;
use serde::{Deserialize, Serialize};

use super::signature::{Signature, without_colours};
use crate::command::{Ending, Patience, Run};
use crate::outcome::{diff, with_lf};
use crate::outline::Outline;
use crate::{Command, CommandError, Job, Outcome, Setup, Stage};

pub(super) const WRONG_OUTPUT: &str = "the command prints something else";
const INVALID: &str = "the reference does not run this program to a defined end";

/// Stands for an outcome that equals the first, so that a long output is sent only once.
const SAME: &str = "same";

/// A program that does more work than this would take seconds under collector stress. It is one
/// with a long allocating loop, which makes the collector run anyway.
const MOST_FUEL_UNDER_STRESS: u64 = 60_000;

/// Of a command's standard error, so many lines are kept to be shown.
const MOST_STDERR_LINES: usize = 8;

#[derive(Clone, Debug)]
pub(super) enum Opponent {
    Engines,
    Isolated(Command),
    Compiler(Command),
}

#[derive(Clone)]
pub(super) struct Verdict {
    pub(super) expected: Outcome,
    pub(super) difference: Option<Difference>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Difference {
    /// Reduction keeps this the same.
    pub(super) signature: Signature,
    pub(super) details: String,
    /// The start of what another compiler wrote to standard error.
    pub(super) stderr: String,
}

impl Difference {
    fn new(symptom: impl Into<String>, details: impl Into<String>) -> Option<Difference> {
        let signature = Signature::new(symptom);
        Some(Difference { signature, details: details.into(), stderr: String::new() })
    }

    /// If the reference itself refuses a program, there is nothing for a smaller one to keep.
    pub(super) fn is_reducible(&self) -> bool {
        self.signature.symptom != INVALID
    }

    pub(super) fn is_hang(&self) -> bool {
        self.signature.symptom.ends_with(&Ending::Hung.to_string())
    }

    /// Whether the reference is what breaks, so that it cannot be trusted in this process.
    pub(super) fn is_in_reference(&self) -> bool {
        self.signature.symptom.starts_with(&Setup::REFERENCE.to_string())
    }
}

/// Hands `report` the reference's outcome, and then for as long as they agree that of each native
/// setup.
fn run_every_way(job: &Job, check_proofs: bool, mut report: impl FnMut(&Outcome)) {
    let (expected, fuel) = Setup::REFERENCE.check_proofs(check_proofs).run_counting(job);
    report(&expected);
    if !expected.is_defined() {
        return;
    }
    Setup::run_all_native(job, fuel <= MOST_FUEL_UNDER_STRESS, check_proofs, |found| {
        report(&found);
        found == expected
    });
}

/// Runs a program in each of fourc's ways, for an [isolated](super::Fuzzer::isolated) fuzzer.
/// Each outcome is written as soon as it is known, so that a crash shows which run was under way.
pub fn write_outcomes(language: Language, source: &str, out: impl Write) -> io::Result<()> {
    write_each_outcome(&Job::new(language, source), false, out)
}

/// Like [`write_outcomes`], for a fuzzer that [checks the proofs](super::Fuzzer::check_proofs).
pub fn write_checked_outcomes(language: Language, source: &str, out: impl Write) -> io::Result<()> {
    write_each_outcome(&Job::new(language, source), true, out)
}

/// Writes a job's outcomes for an isolated fuzzer whose programs read input or import files. Only
/// for our own crates.
#[doc(hidden)]
pub fn write_each_outcome(job: &Job, check_proofs: bool, mut out: impl Write) -> io::Result<()> {
    let mut first = None;
    let mut write = |outcome: &Outcome| {
        if first.as_ref() == Some(outcome) {
            writeln!(out, "{SAME}")?;
        } else {
            writeln!(out, "{}", serde_json::to_string(outcome)?)?;
            first.get_or_insert_with(|| outcome.clone());
        }
        out.flush()
    };
    let mut written = Ok(());
    run_every_way(job, check_proofs, |outcome| {
        if written.is_ok() {
            written = write(outcome);
        }
    });
    written
}

/// Reads what [`write_outcomes`] wrote, up to where a crash cut it off.
fn read_outcomes(text: &str) -> Vec<Outcome> {
    let first = text.lines().next().unwrap_or_default();
    let mut outcomes = Vec::new();
    for line in text.lines() {
        let line = if line == SAME { first } else { line };
        let Ok(outcome) = serde_json::from_str(line) else { break };
        outcomes.push(outcome);
    }
    outcomes
}

/// All that is needed to judge a program.
#[derive(Clone, Debug)]
pub(super) struct Judge {
    pub(super) opponent: Opponent,
    pub(super) reference: Setup,
    pub(super) check_proofs: bool,
}

impl Judge {
    /// A static error counts against the generator, unless `may_be_wrong`.
    pub(super) fn compare(
        &self,
        job: &Job,
        may_be_wrong: bool,
        limit: Patience,
    ) -> Result<Verdict, CommandError> {
        let mut verdict = match &self.opponent {
            Opponent::Engines => {
                let mut outcomes = Vec::new();
                run_every_way(job, self.check_proofs, |outcome| outcomes.push(outcome.clone()));
                judge_engines(outcomes, Ending::Exited(0))
            }
            Opponent::Isolated(command) => {
                let run = command.run(job, limit)?;
                judge_engines(read_outcomes(&run.stdout), run.ending)
            }
            Opponent::Compiler(command) => {
                let expected = self.reference.run(job);
                if expected.is_defined() || (may_be_wrong && is_refused(&expected)) {
                    let difference = judge_compiler(job, &expected, &command.run(job, limit)?);
                    return Ok(Verdict { expected, difference });
                }
                Verdict { difference: judge_reference(&expected), expected }
            }
        };
        if may_be_wrong && is_refused(&verdict.expected) {
            verdict.difference = None;
        }
        Ok(verdict)
    }

    /// Whether a program has the error that the opponent missed, if it missed one. One that has not
    /// is not worth a run.
    pub(super) fn could_show(&self, job: &Job, signature: &Signature) -> bool {
        signature.missed.is_none() || error_of(job, &self.reference.run(job)) == signature.missed
    }
}

pub(super) fn is_refused(outcome: &Outcome) -> bool {
    outcome.error.as_ref().is_some_and(|error| error.stage < Stage::Runtime)
}

/// The code of a program's static error, or the kind of its run-time error.
fn error_of(job: &Job, expected: &Outcome) -> Option<String> {
    if is_refused(expected) {
        return Some(Outline::of(job).errors.first()?.code.to_owned());
    }
    expected.error.as_ref()?.kind.clone()
}

fn judge_reference(expected: &Outcome) -> Option<Difference> {
    match &expected.error {
        Some(error) if error.stage == Stage::Internal => {
            Difference::new(format!("{} breaks", Setup::REFERENCE), error.to_string())
        }
        _ if expected.is_defined() => None,
        _ => Difference::new(INVALID, expected.ending()),
    }
}

/// `ending` is that of the process that was to give all the outcomes.
fn judge_engines(outcomes: Vec<Outcome>, ending: Ending) -> Verdict {
    let mut outcomes = outcomes.into_iter();
    let Some(expected) = outcomes.next() else {
        let difference = Difference::new(format!("{} {ending}", Setup::REFERENCE), "");
        return Verdict { expected: Outcome::default(), difference };
    };
    let mut difference = judge_reference(&expected);
    for setup in Setup::all_native() {
        if difference.is_some() {
            break;
        }
        difference = match outcomes.next() {
            Some(found) => judge_setup(setup, &expected, &found),
            None => Difference::new(format!("{setup} {ending}"), ""),
        };
    }
    Verdict { expected, difference }
}

fn judge_setup(setup: Setup, expected: &Outcome, found: &Outcome) -> Option<Difference> {
    if found.error != expected.error || found.status != expected.status {
        let details = format!("expected {}, but found {}", expected.ending(), found.ending());
        return Difference::new(format!("{setup} ends in another way"), details);
    }
    if found.stdout != expected.stdout {
        let details = diff(&expected.stdout, &found.stdout);
        return Difference::new(format!("{setup} prints something else"), details);
    }
    None
}

fn stops_early(expected: &Outcome, run: &Run) -> bool {
    let printed = with_lf(&run.stdout);
    printed.len() < expected.stdout.len() && expected.stdout.starts_with(&printed)
}

fn judge_compiler(job: &Job, expected: &Outcome, run: &Run) -> Option<Difference> {
    let fault = run.output_fault(&expected.stdout);
    let failing = |symptom: String| Signature::new(symptom).with_stderr(&run.stderr, job);
    let missing =
        |symptom| Signature { missed: error_of(job, expected), ..Signature::new(symptom) };
    let wrong_output =
        || Signature::new(WRONG_OUTPUT).with_output(&expected.stdout, &with_lf(&run.stdout));
    let (signature, details) = match run.ending {
        Ending::Hung | Ending::Flooded => {
            (Signature::new(format!("the command {}", run.ending)), String::new())
        }
        Ending::Crashed(_) => (failing(format!("the command {}", run.ending)), String::new()),
        Ending::Exited(0) if is_refused(expected) => {
            let error = Outline::of(job).errors.into_iter().next()?;
            let details = format!("expected {}: {}", expected.ending(), error.message);
            (missing("the command accepts a wrong program"), details)
        }
        Ending::Exited(_) if is_refused(expected) => return None,
        Ending::Exited(0) if !expected.succeeded() => {
            let details = format!("expected {}", expected.ending());
            (missing("the command succeeds, but the program must fail"), details)
        }
        Ending::Exited(0) => (wrong_output(), fault?),
        // A program that must fail at its end can still meet a bug before it.
        Ending::Exited(_) if expected.succeeded() || stops_early(expected, run) => {
            let symptom = format!("the command {}, but the program is right", run.ending);
            (failing(symptom), fault.unwrap_or_default())
        }
        Ending::Exited(_) => (wrong_output(), fault?),
    };
    let stderr = without_colours(&run.stderr);
    let lines = stderr.lines().filter(|line| !line.trim().is_empty()).take(MOST_STDERR_LINES);
    let stderr = Vec::from_iter(lines.map(crate::outcome::printable)).join("\n");
    Some(Difference { signature, details, stderr })
}
