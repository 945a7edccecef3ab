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
        match self.barrier {
            None if !completes => self.barrier = Some(statement),
            Some(barrier) if !self.has_warned => {
                self.has_warned = true;
                return Some(messages::unreachable(statement, barrier));
            }
            _ => {}
        }
        None
    }

    /// Whether control can get past all the statements so far.
    pub fn completes(&self) -> bool {
        self.barrier.is_none()
    }
}
