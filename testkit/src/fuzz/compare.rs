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

/// The reference's outcome, and then for as long as they agree that of each native setup.
fn outcomes(job: &Job) -> impl Iterator<Item = Outcome> {
    let (expected, fuel) = Setup::REFERENCE.run_counting(job);
    let mut goes_on = expected.is_defined();
    let mut others = Setup::run_all_native(job, fuel <= MOST_FUEL_UNDER_STRESS);
    std::iter::once(expected.clone()).chain(std::iter::from_fn(move || {
        let found = goes_on.then(|| others.next())??;
        goes_on = found == expected;
        Some(found)
    }))
}

/// Runs a program in each of fourc's ways, for an [isolated](super::Fuzzer::isolated) fuzzer.
/// Each outcome is written as soon as it is known, so that a crash shows which run was under way.
pub fn write_outcomes(language: Language, source: &str, mut out: impl Write) -> io::Result<()> {
    let mut first: Option<String> = None;
    outcomes(&Job::new(language, source)).try_for_each(|outcome| {
        let line = serde_json::to_string(&outcome)?;
        let is_repeat = first.as_ref() == Some(&line);
        writeln!(out, "{}", if is_repeat { SAME } else { line.as_str() })?;
        first.get_or_insert(line);
        out.flush()
    })
}

impl Opponent {
    pub(super) fn compare(
        &self,
        program: &Program,
        limit: Patience,
    ) -> Result<Verdict, CommandError> {
        let job = program.job();
        Ok(match self {
            Opponent::Engines => judge_engines(outcomes(&job).collect(), Ending::Exited(0)),
            // Starting a process is dear, and most of a reducer's proposals do not compile.
            Opponent::Isolated(_) if crate::setup::is_refused(&job) => {
                judge_engines(vec![Setup::REFERENCE.run(&job)], Ending::Exited(0))
            }
            Opponent::Isolated(command) => {
                let run = command.run(&job, limit)?;
                let first = run.stdout.lines().next().unwrap_or_default();
                let lines = run.stdout.lines().map(|line| if line == SAME { first } else { line });
                let all = lines.map_while(|line| serde_json::from_str(line).ok());
                judge_engines(all.collect(), run.ending)
            }
            Opponent::Compiler(command) => {
                let expected = Setup::REFERENCE.run(&job);
                let difference = match expected.is_defined() {
                    true => judge_compiler(&expected, command.run(&job, limit)?),
                    false => judge_reference(&expected),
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
    let judge = |setup: Setup| match outcomes.next() {
        None => Difference::new(format!("{setup} {ending}"), ""),
        Some(found) if (&found.error, found.status) != (&expected.error, expected.status) => {
            let details = format!("expected {}, but found {}", expected.ending(), found.ending());
            Difference::new(format!("{setup} ends in another way"), details)
        }
        Some(found) if found.stdout != expected.stdout => Difference::new(
            format!("{setup} prints something else"),
            diff(&expected.stdout, &found.stdout),
        ),
        Some(_) => None,
    };
    let difference = judge_reference(&expected).or_else(|| Setup::all_native().find_map(judge));
    Verdict { expected, difference }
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
