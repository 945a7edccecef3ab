//! Which entries of a map are in use, and which are the gaps that removed keys have left.
//!
//! A program that keeps taking the oldest key would step over ever more gaps to reach it. So each
//! gap knows of a later entry before which there are only gaps, and whoever has followed a chain of
//! these points them all at its end. Textbooks know that from union-find, as path compression:
//!
//! ```text
//! entry      0    1    2    3
//! before    →1   →2   →3   live
//! after     →3   →3   →3   live
//! ```
//!
//! A gap also says which removal made it, so that a [walk](super::walk) can tell whether the key
//! was still there when it set out.

use std::cell::Cell;

/// For each entry, one word. That of a live one has the key's hash in its lower half. That of a
/// gap has the later entry there, and the number of its removal, from 1, in the upper half.
#[derive(Clone, Copy)]
pub(super) struct Marks<'h>(pub(super) &'h [Cell<u64>]);

/// The upper half of a live entry's mark. It is later than any removal, and negative.
const NOT_REMOVED: u64 = u32::MAX as u64;

impl Marks<'_> {
    #[inline(always)]
    pub(super) fn set_live(self, entry: usize, hash: u32) {
        self.0[entry].set(NOT_REMOVED << 32 | u64::from(hash));
    }

    #[inline(always)]
    pub(super) fn set_gap(self, entry: usize, removal: usize) {
        self.0[entry].set((removal as u64) << 32 | (entry as u64 + 1));
    }

    #[inline(always)]
    pub(super) fn is_live(self, entry: usize) -> bool {
        self.0[entry].get() >> 32 == NOT_REMOVED
    }

    /// Whether an entry outlived this many removals.
    #[inline(always)]
    pub(super) fn outlived(self, entry: usize, removals: usize) -> bool {
        self.0[entry].get() >> 32 > removals as u64
    }

    /// The hash of a live entry.
    #[inline(always)]
    pub(super) fn hash(self, entry: usize) -> u32 {
        self.0[entry].get() as u32
    }

    /// The first live entry from `first` on, or else `end`, the number of those that are used.
    #[inline]
    pub(super) fn next_live(self, first: usize, end: usize) -> usize {
        let later = |gap: usize| self.0[gap].get() as u32 as usize;
        let mut live = first;
        while live < end && !self.is_live(live) {
            live = later(live);
        }
        let mut gap = first;
        while gap < live {
            let next = later(gap);
            self.0[gap].update(|mark| mark >> 32 << 32 | live as u64);
            gap = next;
        }
        live
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_of_gaps_is_stepped_through_once_and_keeps_its_removals() {
        let cells = vec![Cell::new(0); 5];
        let marks = Marks(&cells);
        for entry in 0..4 {
            marks.set_gap(entry, entry + 1);
        }
        marks.set_live(4, 0);
        assert_eq!(marks.next_live(0, 5), 4);
        for (entry, mark) in cells[..4].iter().enumerate() {
            assert_eq!(mark.get() as u32, 4);
            assert!(marks.outlived(entry, entry) && !marks.outlived(entry, entry + 1));
        }
    }
}
