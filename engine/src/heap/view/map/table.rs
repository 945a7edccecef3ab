//! The two tables that lead from a key of a map to the number of its entry. A map has those that
//! it needs, and each key is in just one of them.

use std::cell::Cell;

use crate::heap::view::hash::HASHED;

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
/// first empty slot. The length is a power of two and at most half is used, so one comes soon.
///
/// A slot is the key's hash, with the entry's number in place of those low bits. The bits that
/// remain, its *tag*, spare nearly every comparison of keys that would be in vain. With 256 slots,
/// hash `0x9abcde17` and entry 5, slot `0x17` holds `0x9abcde05`.
///
/// Generated code searches it too, in `native/lower/maps.rs`.
#[derive(Clone, Copy)]
pub(super) struct Index<'h>(pub(super) &'h [Cell<u32>]);

const EMPTY: u32 = 0;
/// The slot of a removed key, where an empty one would stop the search for a later key too early.
/// Like `EMPTY` it lacks the bit that every hash has, so it matches no tag and can be filled.
const TOMBSTONE: u32 = 1;

impl Index<'_> {
    #[inline(always)]
    pub(super) fn exists(self) -> bool {
        !self.0.is_empty()
    }

    /// The first entry with the tag of this hash that `holds_key` accepts.
    #[inline(always)]
    pub(super) fn find(self, hash: u32, holds_key: impl Fn(usize) -> bool) -> Option<usize> {
        let mut at = self.wrap(hash as usize);
        loop {
            // A map without an index has no slot at all.
            let slot = self.0.get(at)?.get();
            // Where the tags agree, they cancel and leave the entry.
            let entry = (slot ^ self.tag(hash)) as usize;
            if entry < self.0.len() && holds_key(entry) {
                return Some(entry);
            }
            if slot == EMPTY {
                return None;
            }
            at = self.wrap(at + 1);
        }
    }

    #[inline(always)]
    pub(super) fn link(self, hash: u32, entry: usize) {
        let mut at = self.wrap(hash as usize);
        while self.0[at].get() & HASHED != 0 {
            at = self.wrap(at + 1);
        }
        self.0[at].set(self.tag(hash) | entry as u32);
    }

    #[inline(always)]
    pub(super) fn unlink(self, hash: u32, entry: usize) {
        let mut at = self.wrap(hash as usize);
        while self.0[at].get() != self.tag(hash) | entry as u32 {
            at = self.wrap(at + 1);
        }
        let ends_a_run = self.0[self.wrap(at + 1)].get() == EMPTY;
        self.0[at].set(if ends_a_run { EMPTY } else { TOMBSTONE });
    }

    #[inline(always)]
    fn tag(self, hash: u32) -> u32 {
        hash & (self.0.len() as u32).wrapping_neg()
    }

    #[inline(always)]
    fn wrap(self, position: usize) -> usize {
        position & self.0.len().wrapping_sub(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_is_found_however_they_collide_come_and_go() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let slots = vec![Cell::new(EMPTY); 32];
            let index = Index(&slots);
            let has = |(hash, entry)| index.find(hash, |found| found == entry).is_some();
            let mut present = Vec::new();
            for entry in 0..16 {
                // Homes crowd round the end of the table, so that searches wrap.
                let hash = random.u32(28..36) | HASHED;
                index.link(hash, entry);
                present.push((hash, entry));
                if random.bool() {
                    let (hash, gone) = present.swap_remove(random.usize(..present.len()));
                    index.unlink(hash, gone);
                    assert!(!has((hash, gone)));
                }
                assert!(present.iter().copied().all(has));
            }
        }
    }
}
