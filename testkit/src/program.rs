//! A generated program.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use fourc::Language;

use crate::Job;
use crate::tree::Node;

/// A program from a [`Generator`](crate::Generator). It keeps its structure, so it can be reduced.
///
/// Both `Display` and `Debug` write its source, so that a failing property shows readable text.
#[derive(Clone)]
pub struct Program {
    origin: Arc<Origin>,
    tree: Node,
    source: String,
}

struct Origin {
    language: Language,
    seed: u64,
    kinds: Vec<Kind>,
    constructs: BTreeSet<&'static str>,
}

/// What the reducer knows about the expressions of one type.
pub(crate) struct Kind {
    pub(crate) simplest: Node,
    /// A statement that prints the expression put in place of its node of id [`HOLE`].
    pub(crate) printer: Option<Node>,
}

pub(crate) const HOLE: u32 = u32::MAX;

impl Program {
    pub(crate) fn new(
        language: Language,
        seed: u64,
        tree: Node,
        kinds: Vec<Kind>,
        constructs: BTreeSet<&'static str>,
    ) -> Program {
        let origin = Arc::new(Origin { language, seed, kinds, constructs });
        Program { origin, source: tree.text() + "\n", tree }
    }

    /// Its language.
    pub fn language(&self) -> Language {
        self.origin.language
    }

    /// The seed that it, or the program that it was reduced from, was generated from.
    pub fn seed(&self) -> u64 {
        self.origin.seed
    }

    /// Its text.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The constructs that it was generated with.
    pub fn constructs(&self) -> &BTreeSet<&'static str> {
        &self.origin.constructs
    }

    /// The program as something to run.
    pub fn job(&self) -> Job {
        Job::new(self.language(), self.source())
    }

    pub(crate) fn tree(&self) -> &Node {
        &self.tree
    }

    pub(crate) fn kind(&self, number: usize) -> &Kind {
        &self.origin.kinds[number]
    }

    pub(crate) fn with_tree(&self, tree: Node) -> Program {
        Program { origin: self.origin.clone(), source: tree.text() + "\n", tree }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.source)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}
