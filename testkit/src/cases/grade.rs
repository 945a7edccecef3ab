//! Runs cases and judges what comes of them.

use std::time::{Duration, Instant};

use super::{Case, Grade, Report};
use crate::command::{Ending, Run};
use crate::outcome::diff;
use crate::{Command, CommandError, Outcome, Setup, parallel};

/// Runs cases on all cores, with fourc or with another compiler.
#[derive(Clone, Debug)]
pub struct Grader {
    setup: Setup,
    command: Option<Command>,
    time_limit: Duration,
    threads: usize,
}

impl Default for Grader {
    /// Grades fourc as it runs by default, with ten seconds for each case.
    fn default() -> Grader {
        let time_limit = Duration::from_secs(10);
        Grader {
            setup: Setup::default(),
            command: None,
            time_limit,
            threads: parallel::all_cores(),
        }
    }
}

impl Grader {
    /// Grades fourc on another engine or at another level.
    pub fn setup(self, setup: Setup) -> Grader {
        Grader { setup, ..self }
    }

    /// Grades another compiler, by its standard output and its exit status.
    pub fn against(self, command: Command) -> Grader {
        Grader { command: Some(command), ..self }
    }

    /// Sets how long one case may take.
    pub fn time_limit(self, time_limit: Duration) -> Grader {
        Grader { time_limit, ..self }
    }

    /// Sets how many cases run at once.
    pub fn threads(self, threads: usize) -> Grader {
        Grader { threads, ..self }
    }

    /// Runs the cases, and tells `progress` of each as it ends.
    pub fn grade<'a>(
        &self,
        cases: &'a [Case],
        progress: impl Fn(&Grade<'a>) + Sync,
    ) -> Result<Report<'a>, CommandError> {
        let grades = parallel::map(self.threads, cases.iter(), |case| {
            let start = Instant::now();
            let faults = self.faults_of(case)?;
            let grade = Grade { case, faults, time: start.elapsed() };
            progress(&grade);
            Ok(grade)
        });
        Ok(Report::new(grades.into_iter().collect::<Result<_, _>>()?))
    }

    fn faults_of(&self, case: &Case) -> Result<Vec<String>, CommandError> {
        if let Some(command) = &self.command {
            let run = command.run(&case.job, self.time_limit.into())?;
            return Ok(case.judge_command(&run));
        }
        let outcome = self.setup.time_limit(self.time_limit).run(&case.job);
        Ok(case.judge(&outcome))
    }
}

impl Case {
    /// Each way in which an outcome is not the expected one.
    pub fn judge(&self, found: &Outcome) -> Vec<String> {
        let expected = &self.expected;
        let ends_right = match (&expected.error, &found.error) {
            (Some(expected), Some(found)) => expected.describes(found),
            (None, None) => expected.status == found.status,
            _ => false,
        };
        let mut faults = Vec::new();
        if !ends_right {
            faults.push(format!("expected {}, but found {}", expected.ending(), found.ending()));
        }
        if expected.warned && !found.warned {
            faults.push("expected a warning".to_owned());
        }
        if found.stdout != expected.stdout {
            faults.push(diff(&expected.stdout, &found.stdout));
        }
        faults
    }

    fn judge_command(&self, run: &Run) -> Vec<String> {
        let expected = &self.expected;
        let ends_right = match (run.ending, &expected.error) {
            (Ending::Exited(status), None) => status == i32::from(expected.status),
            (Ending::Exited(status), Some(_)) => status != 0,
            // Aborting is how many a native program reports a run-time error.
            (Ending::Crashed(_), error) => error.is_some(),
            (Ending::Hung | Ending::Flooded, _) => false,
        };
        let mut faults = Vec::new();
        if !ends_right {
            faults.push(format!("expected {}, but the command {}", expected.ending(), run.ending));
        }
        if run.ending != Ending::Flooded {
            faults.extend(run.output_fault(&expected.stdout));
        }
        faults
    }
}
