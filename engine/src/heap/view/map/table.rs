//! The two tables that lead from a key of a map to the number of its entry. A map has those that
//! it needs, and each key is in just one of them.

use std::cell::Cell;

/// The table for small integers, which need no hash: at the key itself it holds the entry's number
/// plus 1, or 0. With the key 2 in entry 0 and the key 0 in entry 1, it is `[2, 0, 1, 0, …]`.
///
/// Neighbouring keys share a line of the cache, and generated code looks them up without a call.
#[derive(Clone, Copy)]
pub(super) struct Direct<'h>(pub(super) &'h [Cell<u32>]);

impl Direct<'_> {
    #[inline(always)]
    pub(super) fn find(self, key: u64) -> Option<usize> {
        (self.0[key as usize].get() as usize).checked_sub(1)
    }

    #[inline(always)]
    pub(super) fn link(self, key: u64, entry: usize) {
        self.0[key as usize].set(entry as u32 + 1);
    }

    pub(super) fn unlink(self, key: u64) {
        self.0[key as usize].set(0);
    }
}

/// The table for all other keys: open addressing with linear probing.
///
/// The low bits of a key's hash name its *home* slot. If that is taken, the key goes into the next
/// free one, wrapping round at the end. A search therefore starts at the home and stops at the
/// first empty slot. The length is a power of two and at most half is full, so one comes soon.
///
/// A slot holds the whole hash beside the entry's number, so keys are seldom compared in vain.
#[derive(Clone, Copy)]
pub(super) struct Index<'h>(pub(super) &'h [Cell<u64>]);

/// No hash is 0, so no full slot is.
const EMPTY: u64 = 0;

fn full_slot(hash: u32, entry: usize) -> u64 {
    u64::from(hash) << 32 | entry as u64
}

fn hash_in(slot: u64) -> u32 {
    (slot >> 32) as u32
}

fn entry_in(slot: u64) -> usize {
    slot as u32 as usize
}

impl Index<'_> {
    #[inline(always)]
    pub(super) fn exists(self) -> bool {
        !self.0.is_empty()
    }

    /// The entries that have this hash. One of them may hold the key.
    #[inline(always)]
    pub(super) fn entries_with(self, hash: u32) -> impl Iterator<Item = usize> {
        let mut at = hash as usize;
        std::iter::from_fn(move || {
            loop {
                // A map without an index has no slot at all.
                let slot = self.0.get(self.wrap(at))?.get();
                if slot == EMPTY {
                    return None;
                }
                at = at.wrapping_add(1);
                if hash_in(slot) == hash {
                    return Some(entry_in(slot));
                }
            }
        })
    }

    #[inline(always)]
    pub(super) fn link(self, hash: u32, entry: usize) {
        let mut at = self.home(hash);
        while self.0[at].get() != EMPTY {
            at = self.next(at);
        }
        self.0[at].set(full_slot(hash, entry));
    }

    /// Removes an entry's slot. An empty slot there would stop the search for a later key too
    /// early, so later keys move back into the gap, unless that would put them before their home.
    /// Say `a` and `b` have home 1, `c` has home 3 and `d` has home 2, and `a` is removed:
    ///
    /// ```text
    /// slot     1 2 3 4
    ///          _ b c d     a is gone
    ///          b _ c d     b has moved into the gap
    ///          b _ c d     c has stayed, since the gap lies before its home
    ///          b d c _     d has moved, and an empty slot follows, so that is all
    /// ```
    pub(super) fn unlink(self, hash: u32, entry: usize) {
        let mut gap = self.home(hash);
        while self.0[gap].get() != full_slot(hash, entry) {
            gap = self.next(gap);
        }
        let mut at = self.next(gap);
        while self.0[at].get() != EMPTY {
            let slot = self.0[at].get();
            let home = self.home(hash_in(slot));
            let search_passes_gap = self.steps(home, at) >= self.steps(gap, at);
            if search_passes_gap {
                self.0[gap].set(slot);
                gap = at;
            }
            at = self.next(at);
        }
        self.0[gap].set(EMPTY);
    }

    #[inline(always)]
    fn wrap(self, position: usize) -> usize {
        position & self.0.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn home(self, hash: u32) -> usize {
        self.wrap(hash as usize)
    }

    #[inline(always)]
    fn next(self, at: usize) -> usize {
        self.wrap(at + 1)
    }

    /// How many steps a search takes from one slot to another.
    fn steps(self, from: usize, to: usize) -> usize {
        self.wrap(to.wrapping_sub(from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_is_found_however_they_collide_come_and_go() {
        let mut random = fastrand::Rng::with_seed(1);
        let slots = vec![Cell::new(EMPTY); 16];
        let index = Index(&slots);
        let mut present = Vec::new();
        for entry in 0..5000 {
            if present.len() == 8 || (!present.is_empty() && random.bool()) {
                let (hash, gone) = present.swap_remove(random.usize(..present.len()));
                index.unlink(hash, gone);
                assert!(!index.entries_with(hash).any(|found| found == gone));
            } else {
                // Homes crowd round the end of the table, so that searches wrap.
                let hash = random.u32(12..20) | 1 << 31;
                index.link(hash, entry);
                present.push((hash, entry));
            }
            for &(hash, entry) in &present {
                assert!(index.entries_with(hash).any(|found| found == entry));
            }
        }
    }
}
