//! The loops around the statement that is being checked.

/// Tells a checker whether a `break` has a loop to leave, and whether a loop has a `break`.
///
/// A function's body starts with none: set the outer ones aside with [`std::mem::take`].
#[derive(Debug, Default)]
pub struct Loops {
    /// For each loop, outermost first, whether a `break` has been seen in it.
    has_break: Vec<bool>,
}

impl Loops {
    /// Notes that the walk goes into a loop's body.
    pub fn enter(&mut self) {
        self.has_break.push(false);
    }

    /// Notes that the walk comes out of it, and says whether it had a `break`.
    pub fn leave(&mut self) -> bool {
        self.has_break.pop() == Some(true)
    }

    /// Whether the walk is inside any loop.
    pub fn is_inside(&self) -> bool {
        !self.has_break.is_empty()
    }

    /// Notes a `break`, and says whether there is a loop for it to leave.
    pub fn note_break(&mut self) -> bool {
        let Some(innermost) = self.has_break.last_mut() else { return false };
        *innermost = true;
        true
    }
}
