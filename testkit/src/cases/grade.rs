//! Runs cases and judges what comes of them.

use std::time::{Duration, Instant};

use super::judge::{Demand, static_error_in};
use super::tokens::{Comments, Tokens};
use super::{Case, Grade, Milestone, Report};
use crate::command::{Ending, Run};
use crate::outcome::diff;
use crate::{Command, CommandError, Job, Outcome, Setup, parallel};

/// Runs cases on all cores, with fourc or with another compiler.
#[derive(Clone, Debug)]
pub struct Grader {
    setup: Setup,
    command: Option<Command>,
    milestone: Milestone,
    counts_rulings: bool,
    allows_traces: bool,
    time_limit: Duration,
    threads: usize,
}

impl Default for Grader {
    /// Grades fourc as it runs by default, with ten seconds for each case.
    fn default() -> Grader {
        Grader {
            setup: Setup::default(),
            command: None,
            milestone: Milestone::Run,
            counts_rulings: false,
            allows_traces: false,
            time_limit: Duration::from_secs(10),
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

    /// Grades a compiler that goes only so far.
    pub fn milestone(self, milestone: Milestone) -> Grader {
        Grader { milestone, ..self }
    }

    /// Sets whether the cases that [rest on a ruling](Case::ruling_at) count for another compiler.
    /// For fourc they always do.
    pub fn count_rulings(self, counts_rulings: bool) -> Grader {
        Grader { counts_rulings, ..self }
    }

    /// Sets whether another compiler may refuse a program by an exception that nothing catches.
    pub fn allow_traces(self, allows_traces: bool) -> Grader {
        Grader { allows_traces, ..self }
    }

    /// Sets how long one run of the compiler may take.
    pub fn time_limit(self, time_limit: Duration) -> Grader {
        Grader { time_limit, ..self }
    }

    /// Sets how many cases run at once.
    pub fn threads(self, threads: usize) -> Grader {
        Grader { threads, ..self }
    }

    /// Whether a case is a test for this milestone. For a lexer, a wrong program is none.
    pub fn takes(&self, case: &Case) -> bool {
        case.demand(self.milestone).is_some()
    }

    /// What passing a case earns; nothing if it rests on a ruling that does not count.
    pub fn points_for(&self, case: &Case) -> Option<f64> {
        let is_free = self.command.is_some()
            && !self.counts_rulings
            && case.ruling_at(self.milestone).is_some();
        if is_free { None } else { Some(case.points()) }
    }

    /// Runs the cases that it [takes](Self::takes), and tells `progress` of each as it ends.
    pub fn grade<'a>(
        &self,
        cases: &'a [Case],
        progress: impl Fn(&Grade<'a>) + Sync,
    ) -> Result<Report<'a>, CommandError> {
        self.grade_compiler(cases, progress, &|job| match &self.command {
            Some(command) => command.run(job, self.time_limit.into()),
            None => Ok(self.run_as_a_command(job)),
        })
    }

    fn grade_compiler<'a>(
        &self,
        cases: &'a [Case],
        progress: impl Fn(&Grade<'a>) + Sync,
        compiler: &Compiler<'_>,
    ) -> Result<Report<'a>, CommandError> {
        let grades = parallel::map(self.threads, cases.iter(), |case| {
            let demand = case.demand(self.milestone)?;
            Some(self.grade_case(case, &demand, compiler).inspect(&progress))
        });
        Ok(Report::new(grades.into_iter().flatten().collect::<Result<_, _>>()?, self.milestone))
    }

    fn grade_case<'a>(
        &self,
        case: &'a Case,
        demand: &Demand<'_>,
        compiler: &Compiler<'_>,
    ) -> Result<Grade<'a>, CommandError> {
        let start = Instant::now();
        let mut grade = Grade::new(case, self.points_for(case));
        if self.command.is_none() && self.milestone == Milestone::Run {
            // Of fourc more is known than a command shows: the error's stage, kind and line.
            grade.faults = case.judge(&self.setup.time_limit(self.time_limit).run(&case.job));
        } else {
            let run = compiler(&case.job)?;
            grade.faults = demand.faults_of(&run, self.allows_traces);
            grade.keep_messages(run, demand);
        }
        if grade.faults.is_empty()
            && let Some(twin) = case.twin(demand, self.milestone)
        {
            let run = compiler(&twin.job)?;
            for fault in twin.demand().faults_of(&run, self.allows_traces) {
                grade.faults.push(format!("{}; for that one:\n{fault}", twin.explanation()));
            }
            grade.keep_messages(run, &twin.demand());
            grade.twin = Some(twin.job.source);
        }
        grade.time = start.elapsed();
        Ok(grade)
    }

    /// What a command would show that is fourc, as far as the milestone.
    fn run_as_a_command(&self, job: &Job) -> Run {
        let mut stdout = String::new();
        let mut stderr = String::new();
        let status = match self.milestone {
            Milestone::Tokens => {
                stdout
                    .extend(Tokens::of(job).map(|tokens| tokens.listing(Comments::Dropped, false)));
                0
            }
            Milestone::Syntax | Milestone::Semantic => {
                let found_at = static_error_in(job).map(Milestone::finding);
                i32::from(found_at.is_some_and(|found_at| found_at <= self.milestone))
            }
            Milestone::Run => {
                let outcome = self.setup.time_limit(self.time_limit).run(job);
                stderr.extend(outcome.error.as_ref().map(ToString::to_string));
                stdout = outcome.stdout;
                if outcome.error.is_some() { 1 } else { outcome.status.into() }
            }
        };
        Run { stdout, stderr, ending: Ending::Exited(status) }
    }
}

type Compiler<'a> = dyn Fn(&Job) -> Result<Run, CommandError> + Sync + 'a;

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
}

#[cfg(test)]
mod tests;
