//! A copy of each short key of a map of strings, in a row beside the keys.
//!
//! The strings themselves lie all over the heap, and in a large map each is a miss in the cache.
//! With this row, a search for a word never looks at them.

use std::cell::Cell;

use crate::heap::view::Str;
use crate::heap::view::string::Short;

/// Up to 15 bytes of a string, and then its length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Spelling([u64; 2]);

impl Spelling {
    /// What every string has that is too long or too wide to be spelled.
    pub(super) const UNKNOWN: Spelling = Spelling([0, u64::MAX]);

    #[inline(always)]
    pub(super) fn of(string: Str<'_>) -> Spelling {
        match string.as_short() {
            Some(short) if short.len() < Short::LONGEST => {
                let upper = (short.bits() >> 64) as u64 | (short.len() as u64) << 56;
                Spelling([short.bits() as u64, upper])
            }
            _ => Spelling::UNKNOWN,
        }
    }
}

/// Two words for each entry.
#[derive(Clone, Copy)]
pub(super) struct Spellings<'h>(pub(super) &'h [Cell<u64>]);

impl Spellings<'_> {
    #[inline(always)]
    pub(super) fn get(self, entry: usize) -> Spelling {
        let [lower, upper] = &self.0.as_chunks().0[entry];
        Spelling([lower.get(), upper.get()])
    }

    #[inline(always)]
    pub(super) fn set(self, entry: usize, Spelling(words): Spelling) {
        let [lower, upper] = &self.0.as_chunks().0[entry];
        lower.set(words[0]);
        upper.set(words[1]);
    }
}
