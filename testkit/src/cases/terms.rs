//! How a case counts: its points, its twin, and whether it is hidden or rests on a ruling.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Case;
use crate::Stage;

/// More points than this for one case are a slip, and their sum might not be finite.
const MOST_POINTS: f64 = 1e9;

/// How far the compiler under test goes. Courses hand these in one after the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Milestone {
    /// A lexer, which prints the text of each token on a line.
    Tokens,
    /// A parser, which exits with status 0 unless the program has a syntax error.
    Syntax,
    /// A checker, which exits with status 0 unless the program has a syntax or a semantic error.
    Semantic,
    /// A whole compiler, which runs the program.
    #[default]
    Run,
}

impl Milestone {
    /// The first at which an error of this stage shows.
    pub(super) fn finding(stage: Stage) -> Milestone {
        match stage {
            Stage::Syntax => Milestone::Syntax,
            Stage::Semantic => Milestone::Semantic,
            Stage::Runtime | Stage::Internal => Milestone::Run,
        }
    }
}

impl fmt::Display for Milestone {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Milestone::Tokens => "tokens",
            Milestone::Syntax => "syntax",
            Milestone::Semantic => "semantic",
            Milestone::Run => "run",
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Terms {
    pub(super) points: f64,
    pub(super) is_hidden: bool,
    /// The author's own names for what it is about.
    pub(super) features: Vec<String>,
    /// The matter that the language's definition leaves open, and that the case depends on.
    pub(super) ruling: Option<String>,
    /// Where it depends on that. If none is named, wherever its ending is judged.
    pub(super) ruling_at: Vec<Milestone>,
    /// For a wrong program, the source of a right one like it.
    pub(super) twin: Option<String>,
    /// Whether, wherever it is only to be accepted, a spoilt copy of it must be refused too.
    pub(super) spoil: bool,
}

// Points are never NaN.
impl Eq for Terms {}

impl Default for Terms {
    fn default() -> Terms {
        Terms {
            points: 1.0,
            is_hidden: false,
            features: Vec::new(),
            ruling: None,
            ruling_at: Vec::new(),
            twin: None,
            spoil: false,
        }
    }
}

pub(super) fn checked_points(points: f64) -> Result<f64, String> {
    if (0.0..=MOST_POINTS).contains(&points) {
        Ok(points)
    } else {
        Err(format!("points are a number from 0 to {MOST_POINTS}"))
    }
}

impl Case {
    /// What passing it earns; 1 unless its file says otherwise.
    pub fn points(&self) -> f64 {
        self.terms.points
    }

    /// Multiplies its points. They never go below 0.
    pub fn weigh(&mut self, factor: f64) {
        let points = self.terms.points * factor;
        self.terms.points = if points > 0.0 { points.min(MOST_POINTS) } else { 0.0 };
    }

    /// Whether reports keep its name, its program and its faults to themselves.
    pub fn is_hidden(&self) -> bool {
        self.terms.is_hidden
    }

    /// Makes it [hidden](Self::is_hidden).
    pub fn hide(&mut self) {
        self.terms.is_hidden = true;
    }

    /// The matter that it depends on at a milestone, and that its language's definition leaves
    /// open, if there is one.
    pub fn ruling_at(&self, milestone: Milestone) -> Option<&str> {
        let applies = match self.terms.ruling_at.as_slice() {
            [] => milestone >= self.decided_at(),
            named => named.contains(&milestone),
        };
        self.terms.ruling.as_deref().filter(|_| applies)
    }

    /// The first milestone that is asked for more than to accept the program.
    pub(super) fn decided_at(&self) -> Milestone {
        self.expected.error.as_ref().map_or(Milestone::Run, |error| Milestone::finding(error.stage))
    }

    /// Whether its program has no syntax error and no semantic one.
    pub(crate) fn compiles(&self) -> bool {
        self.decided_at() == Milestone::Run
    }
}
