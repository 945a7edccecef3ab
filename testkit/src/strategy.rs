//! Generators as proptest strategies.

use std::fmt;

use fourc::Language;
use proptest::prelude::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::reduce::{Reducer, is_valid};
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

impl Strategy for Generator {
    type Tree = Shrinking;
    type Value = Program;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Generator> {
        let seed = any::<u64>().new_tree(runner)?.current();
        Ok(Shrinking { reducer: Reducer::new(self.program(seed)), candidate: None })
    }
}

/// A program that proptest is shrinking.
pub struct Shrinking {
    reducer: Reducer,
    /// The smaller program that is being tried.
    candidate: Option<Program>,
}

impl Shrinking {
    fn try_next(&mut self) -> bool {
        self.candidate = None;
        while let Some(proposal) = self.reducer.propose() {
            if is_valid(&proposal) {
                self.candidate = Some(proposal);
                return true;
            }
        }
        false
    }
}

impl ValueTree for Shrinking {
    type Value = Program;

    fn current(&self) -> Program {
        self.candidate.as_ref().unwrap_or(&self.reducer.best).clone()
    }

    /// Called when the current program fails the property.
    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.candidate.take() {
            self.reducer.accept(failing);
        }
        self.try_next()
    }

    /// Called when it passes.
    fn complicate(&mut self) -> bool {
        self.candidate.is_some() && self.try_next()
    }
}

impl fmt::Debug for Shrinking {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.current().fmt(formatter)
    }
}
