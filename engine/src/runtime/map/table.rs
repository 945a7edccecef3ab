//! The two tables that lead from a key of a map to its entry. A map has those that it needs.
//!
//! Small integers need no hash: the *direct table* holds, at the key itself, the entry's number
//! plus 1. Neighbouring keys then share a line of the cache, and generated code looks them up
//! without a call. Every other key goes through the *index*, which is open-addressed and at most
//! half full. Each of its slots holds a hash above the entry's number.

use super::{DIRECT, DIRECT_END, INDEX, KEYS, Map, VALUES};
use crate::runtime::object::{Word, offset};

/// Stands in for the hash of a direct key, since 0 marks a removed entry.
const NO_HASH: u32 = 1;

impl Map {
    /// Never true of a string, since a map of strings has no direct table.
    #[inline]
    pub(super) fn is_direct(self, key: Word) -> bool {
        key < self.number(DIRECT_END) as Word
    }

    #[inline]
    pub(super) fn find_direct(self, key: Word) -> Option<usize> {
        (self.part(DIRECT).read::<u32>(offset::BODY + 4 * key as usize) as usize).checked_sub(1)
    }

    fn set_direct(self, key: Word, number: usize) {
        self.part(DIRECT).write(offset::BODY + 4 * key as usize, number as u32);
    }

    #[inline(always)]
    pub(super) fn find_hashed(self, hash: u32, is_key: impl Fn(Word) -> bool) -> Option<usize> {
        let index = Some(self.part(INDEX)).filter(|index| index.0 != 0)?;
        let mask = index.length() - 1;
        let mut at = hash as usize & mask;
        while index.get(at) != 0 {
            let entry = index.get(at) as u32 as usize;
            if (index.get(at) >> 32) as u32 == hash {
                // The value is likely to be wanted next, and can be fetched along with the key.
                std::hint::black_box(self.part(VALUES).get(entry));
                if is_key(self.part(KEYS).get(entry)) {
                    return Some(entry);
                }
            }
            at = (at + 1) & mask;
        }
        None
    }

    /// Makes `key` lead to a new entry.
    #[inline]
    pub(super) fn link(self, entry: usize, key: Word, hash: impl FnOnce() -> u32) {
        if self.is_direct(key) {
            self.set_direct(key, entry + 1);
            return self.set_hash(entry, NO_HASH);
        }
        let (index, mask, hash) = (self.part(INDEX), self.part(INDEX).length() - 1, hash());
        let mut at = hash as usize & mask;
        while index.get(at) != 0 {
            at = (at + 1) & mask;
        }
        index.init(at, Word::from(hash) << 32 | entry as Word);
        self.set_hash(entry, hash);
    }

    /// The opposite of `link`.
    pub(super) fn unlink(self, entry: usize, key: Word) {
        let hash = self.hash(entry);
        self.set_hash(entry, 0);
        if self.is_direct(key) {
            return self.set_direct(key, 0);
        }
        let (index, mask) = (self.part(INDEX), self.part(INDEX).length() - 1);
        let mut gap = hash as usize & mask;
        while index.get(gap) as u32 as usize != entry {
            gap = (gap + 1) & mask;
        }
        // Later slots move up into the gap where they may, so that no search stops short.
        let mut at = (gap + 1) & mask;
        while index.get(at) != 0 {
            let home = (index.get(at) >> 32) as usize;
            if at.wrapping_sub(home) & mask >= at.wrapping_sub(gap) & mask {
                index.init(gap, index.get(at));
                gap = at;
            }
            at = (at + 1) & mask;
        }
        index.init(gap, 0);
    }
}
