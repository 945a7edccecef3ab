//! The words of an instance's globals.
//!
//! Most programs have few. Those lie in the heap's own struct, at a fixed distance from the
//! register that generated code keeps it in, which spares each access a load.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::Word;

/// A program with more globals than this has them all in a list of their own.
pub(crate) const MOST_NEAR_GLOBALS: usize = 48;

pub(super) struct Globals {
    pub(super) near: [Cell<Word>; MOST_NEAR_GLOBALS],
    far: Vec<Cell<Word>>,
}

impl Globals {
    pub(super) fn new(count: usize) -> Globals {
        let far_count = if count > MOST_NEAR_GLOBALS { count } else { 0 };
        Globals { near: [const { Cell::new(0) }; _], far: vec![Cell::new(0); far_count] }
    }
}

impl Deref for Globals {
    type Target = [Cell<Word>];

    #[inline]
    fn deref(&self) -> &[Cell<Word>] {
        if self.far.is_empty() { &self.near } else { &self.far }
    }
}

impl DerefMut for Globals {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Cell<Word>] {
        if self.far.is_empty() { &mut self.near } else { &mut self.far }
    }
}
