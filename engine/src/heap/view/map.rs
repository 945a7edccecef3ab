//! Maps that keep the order of insertion, as Python's dictionaries do.
//!
//! A hash table scatters its keys, and so forgets their order. Here the *entries* lie in order in
//! three parallel rows, and [tables](table) beside them only lead from a key to its entry's number.
//! A new key takes the next entry. A removed one leaves a gap, marked by a hash of 0, so that no
//! other entry has to move. After setting `"a"`, `"b"` and `"c"`, and removing `"b"`:
//!
//! ```text
//! entry     0     1    2     3        length 2, used 3, capacity 4
//! keys     "a"    _   "c"    _
//! values    10    _    30    _        tables: "a" → 0, "c" → 2
//! hashes   0x9e   0   0xc5   0
//! ```
//!
//! Setting `"b"` again takes entry 3, so it now comes last. The key after that finds every entry
//! used, and the map is *rebuilt*: the entries move to new rows with room to spare, and the gaps
//! close. Rebuilding takes time in proportion to the insertions since the last, so each of those
//! takes constant time on average.
//!
//! There are two tables: the *direct table*, for integers from 0 to below four times the capacity,
//! and the *index*, a hash table for all other keys. A map has only those that its keys call for,
//! so it is also rebuilt when a key needs an index and it has none.
//!
//! This file has what a map does. [`parts`] has how it lies in memory.

mod parts;
#[forbid(unsafe_code)]
mod table;

use std::cell::Cell;

use fourc_common::ir::Type;

pub(crate) use self::parts::Map;
use self::parts::Sizes;
#[cfg(feature = "native")]
pub(crate) use self::parts::part;
use super::Val;
use crate::heap::header::{MAX_LENGTH, Word};
use crate::heap::{Handle, Mutator};
use crate::trap::{Trap, Trapped};

/// In the row of hashes: the entry was removed.
const REMOVED: u32 = 0;
/// In the row of hashes: the key is in the direct table, and so has no hash. No real hash is 0 or 1.
const DIRECT_KEY: u32 = 1;

const LEAST_CAPACITY: usize = 4;
/// The length of a direct table, for each entry that the map has room for.
const DIRECT_SPAN: usize = 4;
const NANOSECONDS_TO_MOVE_AN_ENTRY: u64 = 15;

/// The last key that was asked for. `m[k] += 1` after `has(m, k)` asks for one key three times.
/// It holds addresses, so a collection forgets it.
#[derive(Debug, Default)]
#[repr(C)]
pub(in crate::heap) struct Lookup {
    pub(in crate::heap) map: Cell<Word>,
    pub(in crate::heap) key: Cell<Word>,
    /// The address of the key's value, or 0 if the map lacks it.
    pub(in crate::heap) value: Cell<Word>,
}

impl Lookup {
    pub(in crate::heap) fn forget(&self) {
        self.map.set(0);
    }

    #[inline(always)]
    fn note(&self, map: Map<'_>, key: Val<'_>, address: Word) {
        self.map.set(map.address());
        self.key.set(key.word());
        self.value.set(address);
    }
}

pub(crate) struct Entry<'h> {
    pub(crate) number: usize,
    pub(crate) key: Val<'h>,
    pub(crate) value: Val<'h>,
}

/// Finding.
impl<'h> Map<'h> {
    pub(crate) fn get(self, key: Val<'_>) -> Option<Val<'h>> {
        Some(self.values().get(self.find(key)?))
    }

    pub(crate) fn has(self, key: Val<'_>) -> bool {
        self.find_address(key) != 0
    }

    /// The first entry from this number on that was not removed.
    #[inline]
    pub(crate) fn entry_from(self, first: usize) -> Option<Entry<'h>> {
        let hashes = self.hashes();
        let number = (first..self.used()).find(|&number| hashes[number].get() != REMOVED)?;
        Some(Entry { number, key: self.keys().get(number), value: self.values().get(number) })
    }

    /// The number of the entry that holds `key`.
    #[inline]
    fn find(self, key: Val<'_>) -> Option<usize> {
        let address = self.find_address(key);
        if address == 0 {
            return None;
        }
        Some((address - self.values().address(0)) as usize / size_of::<Word>())
    }

    /// The address of the value of `key`, or 0. Generated code reads and writes it there.
    #[inline(always)]
    pub(crate) fn find_address(self, key: Val<'_>) -> Word {
        let word = self.heap().admit(key, self.key_type());
        let last = &self.heap().last_lookup;
        if last.map.get() == self.address() && last.key.get() == word {
            return last.value.get();
        }
        let address = match self.search(key) {
            Some(number) => self.values().address(number),
            None => 0,
        };
        last.note(self, key, address);
        address
    }

    #[inline(always)]
    fn search(self, key: Val<'_>) -> Option<usize> {
        if self.is_direct(key) {
            return self.direct().find(key.word());
        }
        let keys = self.keys();
        let values = self.values();
        for number in self.index().entries_with(self.hash(key)) {
            // The value is likely to be wanted next, and can be fetched along with the key.
            std::hint::black_box(values.word(number));
            let is_same_word = keys.word(number) == key.word();
            if is_same_word
                || (key.ty() == Type::STR && keys.get(number).as_str().equals(key.as_str()))
            {
                return Some(number);
            }
        }
        None
    }

    /// Whether a key belongs in the direct table. A map of strings has none, so its end is 0.
    #[inline(always)]
    fn is_direct(self, key: Val<'_>) -> bool {
        key.word() < self.direct_end() as Word
    }

    #[inline(always)]
    fn hash(self, key: Val<'_>) -> u32 {
        let hasher = &self.heap().image.constants.hasher;
        if key.ty() == Type::STR { key.as_str().hash(hasher) } else { hasher.of_scalar(key.word()) }
    }
}

/// Changing.
impl Map<'_> {
    #[inline]
    pub(crate) fn remove(self, key: Val<'_>) {
        let Some(number) = self.find(key) else { return };
        let hash = self.hashes()[number].replace(REMOVED);
        if self.is_direct(key) {
            self.direct().unlink(key.word());
        } else {
            self.index().unlink(hash, number);
        }
        self.keys().clear(number);
        self.values().clear(number);
        self.set_counts(self.len() - 1, self.used());
        self.heap().last_lookup.forget();
    }

    /// Adds an entry for a key that the map is known to lack, if there is room. Says whether it did.
    #[inline(always)]
    pub(crate) fn try_insert(self, key: Val<'_>, value: Val<'_>) -> bool {
        if !self.has_room_for(key) {
            return false;
        }
        let number = self.used();
        self.fill_entry(number, key, value, || self.hash(key));
        self.set_counts(self.len() + 1, number + 1);
        self.heap().last_lookup.note(self, key, self.values().address(number));
        true
    }

    #[inline(always)]
    fn has_room_for(self, key: Val<'_>) -> bool {
        let has_its_table = self.is_direct(key) || self.index().exists();
        has_its_table && self.used() < self.keys().capacity()
    }

    /// Fills an unused entry, and makes the key lead to it. `hash` is not asked for a direct key.
    #[inline(always)]
    fn fill_entry(self, number: usize, key: Val<'_>, value: Val<'_>, hash: impl FnOnce() -> u32) {
        self.keys().set(number, key);
        self.values().set(number, value);
        if self.is_direct(key) {
            self.hashes()[number].set(DIRECT_KEY);
            self.direct().link(key.word(), number);
        } else {
            let hash = hash();
            self.hashes()[number].set(hash);
            self.index().link(hash, number);
        }
    }

    /// How large the parts must be for the entries, `coming` and some more.
    fn sizes_to_take(self, coming: Val<'_>) -> Trapped<Sizes> {
        let length = self.len();
        // A map that loses keys as it gains them fills up with gaps, so it gets more room.
        let has_gaps = self.used() > length;
        let room = if has_gaps { length } else { length / 2 };
        let capacity = (length + room).max(LEAST_CAPACITY).next_power_of_two();
        if capacity > MAX_LENGTH / DIRECT_SPAN {
            return Err(Trap::too_long());
        }
        // A direct table repays its memory if it takes more than an eighth of the keys, and the
        // index is needed unless it takes them all.
        let direct_length = DIRECT_SPAN * capacity;
        let direct_keys = self.count_keys_below(direct_length as Word, coming);
        Ok(Sizes {
            capacity,
            direct: if direct_keys > length / 8 { direct_length } else { 0 },
            index: if direct_keys < length + 1 { 2 * capacity } else { 0 },
        })
    }

    /// Counts the integers below `end` among the keys and `coming`.
    fn count_keys_below(self, end: Word, coming: Val<'_>) -> usize {
        if self.key_type() == Type::STR {
            return 0;
        }
        let keys = self.keys();
        let mut count = usize::from(coming.word() < end);
        for (number, hash) in self.hashes()[..self.used()].iter().enumerate() {
            if hash.get() != REMOVED && keys.word(number) < end {
                count += 1;
            }
        }
        count
    }
}

impl Mutator<'_> {
    /// Stores a value under a key. A new key goes last; a known one keeps its place.
    pub(crate) fn map_set(&mut self, map: Handle, key: Handle, value: Handle) -> Trapped<()> {
        let view = self.get(map).as_map();
        match view.find(self.get(key)) {
            Some(number) => view.values().set(number, self.get(value)),
            None => self.map_insert(map, key, value)?,
        }
        Ok(())
    }

    /// Like `map_set`, for a key that the map is known to lack.
    pub(crate) fn map_insert(&mut self, map: Handle, key: Handle, value: Handle) -> Trapped<()> {
        // Rebuilding makes the room, so this goes round at most once.
        while !self.get(map).as_map().try_insert(self.get(key), self.get(value)) {
            self.rebuild(map, key)?;
        }
        Ok(())
    }

    /// Moves the entries to new parts, without the gaps and with room for the coming key.
    #[cold]
    fn rebuild(&mut self, map: Handle, coming: Handle) -> Trapped<()> {
        let sizes = self.get(map).as_map().sizes_to_take(self.get(coming))?;
        let new_parts = self.allocate_parts(map, sizes)?;

        let map = self.get(map).as_map();
        let length = map.len();
        self.meter.expect(NANOSECONDS_TO_MOVE_AN_ENTRY * length as u64)?;
        let old_keys = map.keys();
        let old_values = map.values();
        let old_hashes = &map.hashes()[..map.used()];
        map.replace_parts(new_parts);

        let mut next = 0;
        for (old, hash) in old_hashes.iter().enumerate() {
            let hash = hash.get();
            if hash == REMOVED {
                continue;
            }
            let key = old_keys.get(old);
            let known_hash = || if hash == DIRECT_KEY { map.hash(key) } else { hash };
            map.fill_entry(next, key, old_values.get(old), known_hash);
            next += 1;
        }
        map.set_counts(length, length);
        Ok(())
    }
}
