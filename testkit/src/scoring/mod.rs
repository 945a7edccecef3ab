//! Scores optimization passes that are written outside fourc. Only for our own crates.
//!
//! A pass is a command that reads IR as JSON and writes IR. For each program, its result must pass
//! the verifier and behave as the program did: the same output, status and kind of error. Its
//! score is the number of instructions that then run, which is the same on every machine.

mod measure;
mod operations;
mod table;

use std::path::Path;
use std::time::Duration;

use fourc::{Language, OptLevel, Script};

use self::measure::{Baseline, module_of};
pub use self::operations::operations;
pub use self::table::Table;
use self::table::{Entry, Row, Verdict};
use crate::cases::{self, Case, CaseError, quoted_messages};
use crate::command::Ending;
use crate::{Command, CommandError, Job, parallel};

const MOST_STDERR_LINES: usize = 20;

/// Conformance cases that have much to optimize, or that a careless pass changes.
const BUILT_IN: &str = include_str!("programs.txt");

/// The built-in programs of a language, or of all.
pub fn built_in(language: Option<Language>) -> Vec<Case> {
    let mut programs = Vec::new();
    for &own in Language::ALL.iter().filter(|&&own| language.is_none_or(|wanted| wanted == own)) {
        for mut case in cases::suite(own) {
            case.name = format!("{own}/{}", case.name);
            if BUILT_IN.lines().any(|line| line == case.name) {
                programs.push(case);
            }
        }
    }
    programs
}

/// The programs in a file or below a folder, less those that are meant not to compile.
pub fn find(path: &Path, language: Option<Language>) -> Result<Vec<Case>, CaseError> {
    let mut programs = cases::find_programs(path, language)?;
    programs.retain(Case::compiles);
    Ok(programs)
}

/// A command that reads IR on standard input, or from the file that `{}` stands for.
#[derive(Clone, Debug)]
pub struct Pass(Command);

impl std::str::FromStr for Pass {
    type Err = CommandError;

    fn from_str(line: &str) -> Result<Pass, CommandError> {
        Command::filter(line).map(Pass)
    }
}

pub struct Scorer {
    pub passes: Vec<Pass>,
    /// For one run of a pass, and for one run of a program.
    pub time_limit: Duration,
    /// One for each core, if none is given.
    pub threads: Option<usize>,
}

impl Scorer {
    pub fn score(
        &self,
        programs: &[Case],
        progress: impl Fn() + Sync,
    ) -> Result<Table, CommandError> {
        let threads = self.threads.unwrap_or_else(parallel::all_cores);
        let rows = parallel::map(threads, programs.iter(), |program| {
            self.row(program).inspect(|_| progress())
        });
        Ok(Table {
            passes: self.passes.iter().map(|Pass(command)| command.to_string()).collect(),
            rows: rows.into_iter().collect::<Result<_, _>>()?,
        })
    }

    fn row(&self, program: &Case) -> Result<Row, CommandError> {
        let mut row = Row::new(program);
        let baseline = match Baseline::of(&program.job, self.time_limit) {
            Ok(Some(baseline)) => baseline,
            Ok(None) => return Ok(row),
            Err(why) => return Ok(Row { unusable: Some(why), ..row }),
        };
        row.o0 = Some(baseline.count);
        row.o2 = baseline.count_after(baseline.module.clone(), OptLevel::O2).ok();
        for pass in &self.passes {
            row.passes.push(self.entry(pass, &baseline)?);
        }
        Ok(row)
    }

    fn entry(&self, Pass(command): &Pass, baseline: &Baseline<'_>) -> Result<Entry, CommandError> {
        let mut input = Job::new(Language::Ir, baseline.module.to_json());
        input.stdin = input.source.clone();
        let run = command.run(&input, self.time_limit.into())?;
        let stderr = quoted_messages("standard error", &run.stderr, MOST_STDERR_LINES);
        let failed =
            |verdict, why: String| Entry::failed(verdict, format!("{}\n{stderr}", why.trim_end()));

        if run.ending != Ending::Exited(0) {
            return Ok(failed(Verdict::Failed, format!("the pass {}", run.ending)));
        }
        let script = Script::file("the pass's output", run.stdout).language(Language::Ir);
        let module = match module_of(&script, &input) {
            Ok(module) => module,
            Err(why) => return Ok(failed(Verdict::Invalid, why)),
        };
        Ok(match baseline.count_after(module, OptLevel::O0) {
            Ok(count) => Entry::right(count),
            Err(why) => failed(Verdict::Changed, why),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_program_exists() {
        let listed = BUILT_IN.lines().filter(|line| line.contains('/'));
        let found = Vec::from_iter(built_in(None).into_iter().map(|case| case.name));
        let missing = Vec::from_iter(listed.filter(|name| !found.iter().any(|it| it == name)));
        assert!(missing.is_empty() && found.len() > 30, "{missing:?}");
    }
}
