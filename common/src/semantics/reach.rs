//! Whether control gets from one statement of a block to the next.

use super::messages;
use crate::{Diagnostic, Span};

/// Follows the statements of one block, to warn once of those that can never run.
#[derive(Debug, Default)]
pub struct Reach {
    /// The first statement that control never gets past.
    barrier: Option<Span>,
    has_warned: bool,
}

impl Reach {
    /// Notes a statement, and whether control can get past it. Gives the warning if it is the first
    /// one that cannot be reached.
    pub fn step(&mut self, statement: Span, completes: bool) -> Option<Diagnostic> {
        let Some(barrier) = self.barrier else {
            self.barrier = (!completes).then_some(statement);
            return None;
        };
        (!std::mem::replace(&mut self.has_warned, true))
            .then(|| messages::unreachable(statement, barrier))
    }

    /// Whether control can get past all the statements so far.
    pub fn completes(&self) -> bool {
        self.barrier.is_none()
    }
}
