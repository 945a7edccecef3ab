//! What a command must do with a program at each milestone, and whether it did.
//!
//! | The program | `tokens` | `syntax` | `semantic` | `run` |
//! |---|---|---|---|---|
//! | has a syntax error | | refuse | refuse | refuse |
//! | has a semantic error | | accept | refuse | refuse |
//! | has neither | list its tokens | accept | accept | run it |
//!
//! To refuse everything or to accept everything would meet half of that table. So a case may have
//! a second program, like its own but on the other side, and then the command must get both right.

use fourc::diagnostic::Stage as Phase;

use super::crash::crash_of;
use super::spoil::spoil;
use super::tokens::Tokens;
use super::{Case, Milestone};
use crate::command::{Ending, Run};
use crate::setup::analyze;
use crate::{Job, Outcome, Stage};

pub(super) enum Demand<'a> {
    List(Tokens),
    Accept,
    Refuse,
    Behave(&'a Outcome),
}

/// The second program of a case.
pub(super) struct Twin {
    pub(super) job: Job,
    pub(super) is_right: bool,
}

impl Twin {
    pub(super) fn demand(&self) -> Demand<'static> {
        if self.is_right { Demand::Accept } else { Demand::Refuse }
    }

    /// Why a case fails though its own program went well.
    pub(super) fn explanation(&self) -> &'static str {
        if self.is_right {
            "a refusal counts only if a right program like it is accepted"
        } else {
            "accepting counts only if a wrong program like it is refused"
        }
    }
}

impl Case {
    /// What is asked for its own program; nothing if it is no test for this milestone.
    pub(super) fn demand(&self, milestone: Milestone) -> Option<Demand<'_>> {
        match milestone {
            // Definitions do not say which mistakes a lexer finds, nor what it prints after one.
            Milestone::Tokens if !self.compiles() => None,
            Milestone::Tokens => {
                Tokens::of(&self.job).filter(Tokens::fit_on_lines).map(Demand::List)
            }
            Milestone::Run => Some(Demand::Behave(&self.expected)),
            _ if milestone >= self.decided_at() => Some(Demand::Refuse),
            _ => Some(Demand::Accept),
        }
    }

    pub(super) fn twin(&self, demand: &Demand<'_>, milestone: Milestone) -> Option<Twin> {
        let only_accepts = match demand {
            Demand::List(_) => return None,
            Demand::Accept => true,
            Demand::Refuse => false,
            Demand::Behave(expected) => expected.succeeded() && expected.stdout.is_empty(),
        };
        if !only_accepts {
            let source = self.terms.twin.clone()?;
            return Some(Twin { job: Job { source, ..self.job.clone() }, is_right: true });
        }
        let job = if self.terms.spoil { spoil(&self.job, milestone)? } else { return None };
        Some(Twin { job, is_right: false })
    }
}

impl Demand<'_> {
    /// Each way in which a run does not meet it.
    pub(super) fn faults_of(&self, run: &Run, allows_traces: bool) -> Vec<String> {
        let crash = crash_of(run, allows_traces);
        let accepts = run.ending == Ending::Exited(0);
        let refuses = !accepts && crash.is_none();
        let (ends_right, expectation) = match self {
            Demand::List(_) => (crash.is_none(), "a list of tokens".to_owned()),
            Demand::Accept => (accepts, "the program to be accepted".to_owned()),
            Demand::Refuse => (refuses, "the program to be refused".to_owned()),
            Demand::Behave(expected) => {
                (ends_like(expected, run.ending, refuses), expected.ending())
            }
        };

        let mut faults = Vec::new();
        if !ends_right {
            let ending = crash.unwrap_or_else(|| run.ending.to_string());
            faults.push(format!("expected {expectation}, but the command {ending}"));
        }
        match self {
            _ if run.ending == Ending::Flooded => {}
            // That nothing was printed goes without saying.
            _ if !ends_right && run.stdout.is_empty() => {}
            Demand::List(tokens) => faults.extend(tokens.fault_in(&run.stdout)),
            Demand::Behave(expected) => faults.extend(run.output_fault(&expected.stdout)),
            Demand::Accept | Demand::Refuse => {}
        }
        faults
    }
}

fn ends_like(expected: &Outcome, ending: Ending, refuses: bool) -> bool {
    match &expected.error {
        None => ending == Ending::Exited(expected.status.into()),
        // An abort or an uncaught exception is how many a compiled program reports its error.
        Some(error) if error.stage == Stage::Runtime => {
            !matches!(ending, Ending::Exited(0) | Ending::Hung | Ending::Flooded)
        }
        Some(_) => refuses,
    }
}

/// The earliest stage at which our front end finds an error in a job.
pub(super) fn static_error_in(job: &Job) -> Option<Stage> {
    let Some(analysis) = analyze(job) else { return Some(Stage::Internal) };
    let stages = analysis.diagnostics().errors().map(|error| error.diagnostic().code().stage());
    stages.map(|stage| if stage == Phase::Syntax { Stage::Syntax } else { Stage::Semantic }).min()
}
