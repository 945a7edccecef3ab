//! Maps that keep the order of insertion, as Python's dictionaries do.
//!
//! A hash table scatters its keys, and so forgets their order. Here the *entries* lie in order in
//! three parallel rows, and [tables](table) beside them only lead from a key to its entry's number.
//! A new key takes the next entry. A removed one leaves a gap, so that no other entry has to move.
//! After setting `"a"`, `"b"` and `"c"`, and removing `"b"`:
//!
//! ```text
//! entry     0     1    2     3        length 2, used 3, capacity 4
//! keys     "a"    _   "c"    _
//! values    10    _    30    _        tables: "a" → 0, "c" → 2
//! marks    live  gap  live   _
//! ```
//!
//! Setting `"b"` again takes entry 3, so it now comes last. The key after that finds every entry
//! used, and the map is *rebuilt*: the gaps close, in new rows if these are not of the right size.
//! Rebuilding takes time in proportion to the insertions since the last, so each of those takes
//! constant time on average.
//!
//! There are two tables: the *direct table*, for integers from 0 to below four times the capacity,
//! and the *index*, a hash table for all other keys. A map has only those that its keys call for,
//! so it is also rebuilt when a key needs an index and it has none.
//!
//! This file has what a map does. [`parts`] has how it lies in memory, [`marks`] how gaps are
//! passed quickly, [`spellings`] how short strings are compared, and [`walk`] how a loop goes
//! through the keys.

#[forbid(unsafe_code)]
mod marks;
mod parts;
#[forbid(unsafe_code)]
mod spellings;
#[forbid(unsafe_code)]
mod table;
mod walk;

use fourc_common::ir::Type;

use self::marks::Marks;
use self::parts::Sizes;
pub(crate) use self::parts::{Map, part as map_part};
use self::spellings::{Spelling, Spellings};
#[cfg(feature = "native")]
pub(crate) use self::walk::part as walk_part;
use super::Val;
use super::row::Row;
use crate::heap::header::{MAX_LENGTH, Word};
use crate::heap::{Handle, Mutator};
use crate::trap::{Trap, Trapped};

/// In place of the hash of a key that is in the direct table. No real hash is 0.
const NO_HASH: u32 = 0;

/// Many maps never get a third key, as in the nodes of a trie.
const FIRST_CAPACITY: usize = 2;
const LEAST_CAPACITY: usize = 8;
/// The length of a direct table, for each entry that the map has room for.
const DIRECT_SPAN: usize = 4;
const NANOSECONDS_TO_MOVE_AN_ENTRY: u64 = 15;

pub(crate) struct Entry<'h> {
    pub(crate) number: usize,
    pub(crate) key: Val<'h>,
    pub(crate) value: Val<'h>,
}

/// Finding.
impl<'h> Map<'h> {
    #[inline]
    pub(crate) fn get(self, key: Val<'_>) -> Option<Val<'h>> {
        Some(self.values().get(self.find(key)?))
    }

    #[inline]
    pub(crate) fn has(self, key: Val<'_>) -> bool {
        self.find(key).is_some()
    }

    /// The first entry from this number on that was not removed.
    #[inline]
    pub(crate) fn entry_from(self, first: usize) -> Option<Entry<'h>> {
        let number = self.marks().next_live(first, self.used());
        if number >= self.used() {
            return None;
        }
        Some(Entry { number, key: self.keys().get(number), value: self.values().get(number) })
    }

    /// The number of the entry that holds `key`. It stays the same until a key is added.
    #[inline(always)]
    pub(crate) fn find(self, key: Val<'_>) -> Option<usize> {
        let word = self.heap().admit(key, self.key_type());
        if key.ty() == Type::STR {
            return self.find_string(key);
        }
        if self.is_direct(key) {
            return self.direct().find(word);
        }
        let keys = self.keys();
        self.index().find(
            self.hash(key),
            #[inline(always)]
            |entry| keys.word(entry) == word,
        )
    }

    #[inline(always)]
    fn find_string(self, key: Val<'_>) -> Option<usize> {
        let spelling = Spelling::of(key.as_str());
        if spelling == Spelling::UNKNOWN {
            return self.find_long_string(key);
        }
        let spellings = self.spellings();
        self.index().find(
            self.hash(key),
            #[inline(always)]
            |entry| spellings.get(entry) == spelling,
        )
    }

    #[inline(never)]
    fn find_long_string(self, key: Val<'_>) -> Option<usize> {
        let keys = self.keys();
        self.index().find(self.hash(key), |entry| keys.get(entry).as_str().equals(key.as_str()))
    }

    /// Whether a key belongs in the direct table. A map of strings has none, so its end is 0.
    #[inline(always)]
    fn is_direct(self, key: Val<'_>) -> bool {
        key.word() < self.direct_end() as Word
    }

    #[inline(always)]
    fn hash(self, key: Val<'_>) -> u32 {
        let hasher = &self.heap().hasher;
        if key.ty() == Type::STR { key.as_str().hash(hasher) } else { hasher.of_scalar(key.word()) }
    }
}

/// Changing.
impl Map<'_> {
    #[inline(always)]
    pub(crate) fn remove(self, key: Val<'_>) {
        let Some(number) = self.find(key) else { return };
        if self.is_direct(key) {
            self.direct().unlink(key.word());
        } else {
            self.index().unlink(self.hash(key), number);
        }
        self.set_counts(self.len() - 1, self.used());
        self.marks().set_gap(number, self.used() - self.len());
        self.values().clear(number);
        if key.ty() == Type::STR && !self.is_lent() {
            self.keys().clear(number);
        }
    }

    /// Adds an entry for a key that the map is known to lack, if there is room, and gives its
    /// number. The place of its value is vacant, and must be filled next.
    #[inline(always)]
    pub(crate) fn try_add_key(self, key: Val<'_>) -> Option<usize> {
        let number = self.used();
        let has_its_table = self.is_direct(key) || self.index().exists();
        if !has_its_table || number == self.marks().0.len() {
            return None;
        }
        self.keys().set(number, key);
        if key.ty() == Type::STR {
            self.spellings().set(number, Spelling::of(key.as_str()));
        }
        self.link(number, key, NO_HASH);
        self.set_counts(self.len() + 1, number + 1);
        Some(number)
    }

    #[inline(always)]
    pub(crate) fn set_value(self, number: usize, value: Val<'_>) {
        self.values().set(number, value);
    }

    /// Makes a key lead to its entry. Its hash is computed unless it is known.
    #[inline(always)]
    fn link(self, number: usize, key: Val<'_>, known_hash: u32) {
        if self.is_direct(key) {
            self.marks().set_live(number, NO_HASH);
            self.direct().link(key.word(), number);
        } else {
            let hash = if known_hash == NO_HASH { self.hash(key) } else { known_hash };
            self.marks().set_live(number, hash);
            self.index().link(hash, number);
        }
    }
}

/// The rows that a map is rebuilt from.
struct Rows<'h> {
    keys: Row<'h>,
    values: Row<'h>,
    marks: Marks<'h>,
    spellings: Spellings<'h>,
    used: usize,
}

/// Rebuilding.
impl<'h> Map<'h> {
    /// How large the parts must be for the entries, `coming` and some more.
    fn sizes_to_take(self, coming: Val<'_>) -> Trapped<Sizes> {
        let length = self.len();
        let least = if self.used() == 0 { FIRST_CAPACITY } else { LEAST_CAPACITY };
        let capacity = (length + length / 2).max(least).next_power_of_two();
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
        let Rows { keys, marks, used, .. } = self.rows();
        let mut count = usize::from(coming.word() < end);
        for number in 0..used {
            count += usize::from(keys.word(number) < end && marks.is_live(number));
        }
        count
    }

    #[inline(always)]
    fn rows(self) -> Rows<'h> {
        Rows {
            keys: self.keys(),
            values: self.values(),
            marks: self.marks(),
            spellings: self.spellings(),
            used: self.used(),
        }
    }

    /// Fills the first entries, and the empty tables, from the live entries of `old`. Those may be
    /// the map's own rows, since no entry moves to a later place.
    fn take_entries(self, old: &Rows<'_>) {
        let Rows { keys, values, spellings, .. } = self.rows();
        let mut next = 0;
        for number in 0..old.used {
            if !old.marks.is_live(number) {
                continue;
            }
            let key = old.keys.get(number);
            keys.set(next, key);
            if key.ty() == Type::STR {
                spellings.set(next, old.spellings.get(number));
            }
            values.set(next, old.values.get(number));
            self.link(next, key, old.marks.hash(number));
            next += 1;
        }
        self.set_counts(next, next);
    }

    fn close_gaps(self) {
        for slot in self.index().0.iter().chain(self.direct().0) {
            slot.set(0);
        }
        let rows = self.rows();
        self.take_entries(&rows);
        for number in self.used()..rows.used {
            rows.keys.clear(number);
            rows.values.clear(number);
        }
    }
}

impl Mutator<'_> {
    /// Stores a value under a key. A new key goes last; a known one keeps its place.
    pub(crate) fn map_set(&mut self, map: Handle, key: Handle, value: Handle) -> Trapped<()> {
        let number = match self.get(map).as_map().find(self.get(key)) {
            Some(number) => number,
            None => self.add_key(map, key)?,
        };
        self.get(map).as_map().set_value(number, self.get(value));
        Ok(())
    }

    /// Like [`Map::try_add_key`], and makes the room if there is none.
    pub(crate) fn add_key(&mut self, map: Handle, key: Handle) -> Trapped<usize> {
        // Rebuilding makes the room, so this goes round at most once.
        loop {
            match self.get(map).as_map().try_add_key(self.get(key)) {
                Some(number) => return Ok(number),
                None => self.rebuild(map, key)?,
            }
        }
    }

    /// Closes the gaps, and makes room for the coming key.
    #[cold]
    fn rebuild(&mut self, map: Handle, coming: Handle) -> Trapped<()> {
        let view = self.get(map).as_map();
        let sizes = view.sizes_to_take(self.get(coming))?;
        self.meter.expect(NANOSECONDS_TO_MOVE_AN_ENTRY * view.len() as u64)?;
        if sizes == view.sizes() && !view.is_lent() {
            view.close_gaps();
            return Ok(());
        }
        let new_parts = self.allocate_parts(map, sizes)?;
        let map = self.get(map).as_map();
        let old = map.rows();
        map.replace_parts(new_parts);
        map.take_entries(&old);
        Ok(())
    }
}
