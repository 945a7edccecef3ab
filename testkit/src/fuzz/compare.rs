//! Runs one program on the reference and on its opponent.

use std::io::{self, Write};

use fourc::Language;

use crate::command::{Ending, Patience};
use crate::outcome::diff;
use crate::{Command, CommandError, Job, Outcome, Program, Setup, Stage};

const INVALID: &str = "the reference does not run this program to a defined end";

/// Stands for an outcome that equals the first, so that a long output is sent only once.
const SAME: &str = "same";

/// A program that does more work than this would take seconds under collector stress. It is one
/// with a long allocating loop, which makes the collector run anyway.
const MOST_FUEL_UNDER_STRESS: u64 = 60_000;

#[derive(Clone, Debug)]
pub(super) enum Opponent {
    Engines,
    Isolated(Command),
    Compiler(Command),
}

pub(super) struct Verdict {
    pub(super) expected: Outcome,
    pub(super) difference: Option<Difference>,
}

#[derive(Clone, Debug)]
pub(super) struct Difference {
    /// Who differs and in what way. Reduction keeps this the same.
    pub(super) symptom: String,
    pub(super) details: String,
}

impl Difference {
    fn new(symptom: impl Into<String>, details: impl Into<String>) -> Option<Difference> {
        Some(Difference { symptom: symptom.into(), details: details.into() })
    }

    pub(super) fn is_reducible(&self) -> bool {
        self.symptom != INVALID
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

fn write_each_outcome(job: &Job, check_proofs: bool, mut out: impl Write) -> io::Result<()> {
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

impl Opponent {
    pub(super) fn compare(
        &self,
        program: &Program,
        check_proofs: bool,
        limit: Patience,
    ) -> Result<Verdict, CommandError> {
        let job = program.job();
        Ok(match self {
            Opponent::Engines => {
                let mut outcomes = Vec::new();
                run_every_way(&job, check_proofs, |outcome| outcomes.push(outcome.clone()));
                judge_engines(outcomes, Ending::Exited(0))
            }
            // Starting a process is dear, and most of a reducer's proposals do not compile.
            Opponent::Isolated(_) if crate::setup::is_refused(&job) => {
                judge_engines(vec![Setup::REFERENCE.run(&job)], Ending::Exited(0))
            }
            Opponent::Isolated(command) => {
                let run = command.run(&job, limit)?;
                judge_engines(read_outcomes(&run.stdout), run.ending)
            }
            Opponent::Compiler(command) => {
                let expected = Setup::REFERENCE.run(&job);
                let difference = if expected.is_defined() {
                    judge_compiler(&expected, command.run(&job, limit)?)
                } else {
                    judge_reference(&expected)
                };
                Verdict { expected, difference }
            }
        })
    }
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

fn judge_compiler(expected: &Outcome, run: crate::command::Run) -> Option<Difference> {
    let fault = run.output_fault(&expected.stdout);
    match (run.ending, expected.succeeded()) {
        (Ending::Hung | Ending::Flooded | Ending::Crashed(_), _) => {
            Difference::new(format!("the command {}", run.ending), "")
        }
        (Ending::Exited(0), false) => Difference::new(
            "the command succeeds, but the program must fail",
            format!("expected {}", expected.ending()),
        ),
        (Ending::Exited(status), true) if status != 0 => Difference::new(
            format!("the command {}, but the program is right", run.ending),
            fault.unwrap_or_default(),
        ),
        _ => Difference::new("the command prints something else", fault?),
    }
}
