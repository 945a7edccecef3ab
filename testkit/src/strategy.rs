//! Generators as proptest strategies.

use std::fmt;

use fourc::Language;
use proptest::prelude::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::reduce::{Candidate, Reducer, Sieve};
use crate::{Generator, Program};

/// The programs of a language, as a proptest strategy that shrinks to valid programs only.
///
/// ```
/// use fourc_testkit::{Language, Setup, program};
/// use proptest::prelude::*;
///
/// proptest!(ProptestConfig::with_cases(3), |(p in program(Language::Chimera))| {
///     prop_assert!(Setup::REFERENCE.run(&p.job()).is_defined());
/// });
/// ```
pub fn program(language: Language) -> Generator {
    Generator::new(language)
}

/// Programs with exactly one static error, as a proptest strategy. Shrinking keeps that error.
///
/// ```
/// use fourc_testkit::{Language, Setup, invalid_program};
/// use proptest::prelude::*;
///
/// proptest!(ProptestConfig::with_cases(3), |(p in invalid_program(Language::Chimera))| {
///     prop_assert!(!Setup::REFERENCE.run(&p.job()).succeeded(), "{:?}", p.mistake());
/// });
/// ```
pub fn invalid_program(language: Language) -> Generator {
    Generator::new(language).invalid()
}

impl Strategy for Generator {
    type Tree = Shrinking;
    type Value = Program;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Generator> {
        let seed = any::<u64>().new_tree(runner)?.current();
        Ok(Shrinking { program: self.program(seed), reducer: None, trying: Vec::new() })
    }
}

/// A program that proptest is shrinking.
pub struct Shrinking {
    program: Program,
    /// Made only once the program fails, which most never do.
    reducer: Option<Reducer>,
    /// The one smaller program that is being tried, if any is.
    trying: Vec<Candidate>,
}

impl Shrinking {
    fn try_next(&mut self) -> bool {
        let program = &self.program;
        let start = || Reducer::new(program.job(), Sieve::of_program(program));
        self.trying = self.reducer.get_or_insert_with(start).propose(1);
        !self.trying.is_empty()
    }
}

impl ValueTree for Shrinking {
    type Value = Program;

    fn current(&self) -> Program {
        match (self.trying.first(), &self.reducer) {
            (Some(candidate), _) => self.program.with_job(candidate.job.clone()),
            (None, Some(reducer)) => self.program.with_job(reducer.best.clone()),
            (None, None) => self.program.clone(),
        }
    }

    /// Called when the current program fails the property.
    fn simplify(&mut self) -> bool {
        if let Some(reducer) = &mut self.reducer
            && !self.trying.is_empty()
        {
            reducer.accept(std::mem::take(&mut self.trying), 0);
        }
        self.try_next()
    }

    /// Called when it passes.
    fn complicate(&mut self) -> bool {
        !self.trying.is_empty() && self.try_next()
    }
}

impl fmt::Debug for Shrinking {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.current().fmt(formatter)
    }
}
