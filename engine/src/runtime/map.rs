//! Hash maps that keep the order of insertion.
//!
//! Keys, values and hashes lie in parallel arrays, in order; a removed entry stays behind with a
//! hash of 0 until the arrays are rebuilt. Two [tables](table) lead from a key to its entry.

mod table;

use fourc_common::ir::{ErrorKind, Type};

use super::object::{Header, Kind, MAX_LENGTH, Object, Word, offset};
use super::string::Str;
use super::{Runtime, Trap, Trapped};

const KEYS: usize = 0;
pub(crate) const VALUES: usize = 1;
const HASHES: usize = 2;
const INDEX: usize = 3;
pub(crate) const DIRECT: usize = 4;
/// The entries in use, removed ones included. Like the next, it is held as an odd word, so that
/// it is taken for no address.
const USED: usize = 5;
/// The keys below this are found through the direct table.
pub(crate) const DIRECT_END: usize = 6;

/// The length of a direct table, for each entry that the map has room for.
const DIRECT_SPAN: usize = 4;

/// The last key that was asked for. `m[k] += 1` after `has(m, k)` asks for one key three times.
#[derive(Debug, Default)]
#[repr(C)]
pub(crate) struct Lookup {
    pub(crate) map: Word,
    pub(crate) key: Word,
    /// The address of the key's value, or 0 if the map lacks it.
    pub(crate) slot: Word,
}

#[derive(Clone, Copy)]
pub(crate) struct Map(pub(crate) Object);

impl Map {
    fn part(self, which: usize) -> Object {
        Object(self.0.get(which))
    }

    fn number(self, which: usize) -> usize {
        self.0.get(which) as usize >> 1
    }

    fn set_number(self, which: usize, number: usize) {
        self.0.init(which, (number as Word) << 1 | 1);
    }

    pub(crate) fn used(self) -> usize {
        self.number(USED)
    }

    fn hash(self, entry: usize) -> u32 {
        self.part(HASHES).read(offset::BODY + 4 * entry)
    }

    fn set_hash(self, entry: usize, hash: u32) {
        self.part(HASHES).write(offset::BODY + 4 * entry, hash);
    }

    fn has_room_for(self, key: Word) -> bool {
        (self.is_direct(key) || self.0.get(INDEX) != 0) && self.used() < self.part(KEYS).length()
    }

    /// The key and value of an entry, unless it was removed.
    pub(crate) fn entry(self, entry: usize) -> Option<(Word, Word)> {
        (self.hash(entry) != 0).then(|| (self.part(KEYS).get(entry), self.part(VALUES).get(entry)))
    }

    pub(crate) fn entries(self) -> impl Iterator<Item = (Word, Word)> {
        (0..self.used()).filter_map(move |entry| self.entry(entry))
    }
}

impl Runtime<'_> {
    pub(crate) fn entry_types(&self, map: Type) -> (Type, Type) {
        self.image.module.types.entry(map).expect("the verifier saw a map")
    }

    pub(crate) fn new_map(&mut self) -> Trapped<Word> {
        let map = self.allocate(Header::new(Kind::Handle, 0, DIRECT_END + 1), &mut [])?;
        map.write(offset::BODY, [0, 0, 0, 0, 0, 1, 1 as Word]);
        Ok(map.0)
    }

    #[inline]
    fn hash_key(&self, is_text: bool, key: Word) -> u32 {
        let hasher = &self.image.constants.hasher;
        if is_text { hasher.cached(key.into()) } else { hasher.scalar(key) }
    }

    /// The address of the value of `key`, or 0. `is_text` says whether the keys are strings.
    #[inline(always)]
    pub(crate) fn find(&mut self, is_text: bool, map: Word, key: Word) -> Trapped<Word> {
        let last = &self.state.last_lookup;
        if last.map == map && last.key == key {
            return Ok(last.slot);
        }
        if is_text {
            self.state.meter.note_bytes(Object(key).length())?;
        }
        let map = Map(Object(map));
        let entry = match map.is_direct(key) {
            true => map.find_direct(key),
            false => map.find_hashed(self.hash_key(is_text, key), |found| {
                found == key || (is_text && Str::from(key).equals(found.into()))
            }),
        };
        let slot = entry.map_or(0, |entry| map.part(VALUES).slot(entry));
        self.state.last_lookup = Lookup { map: map.0.0, key, slot };
        Ok(slot)
    }

    /// The number of the entry that holds `key`.
    pub(crate) fn find_entry(&mut self, ty: Type, map: Word, key: Word) -> Trapped<Option<usize>> {
        let slot = self.find(ty == Type::STR, map, key)?;
        Ok((slot != 0).then(|| (slot - Map(Object(map)).part(VALUES).slot(0)) as usize / 8))
    }

    pub(crate) fn map_get(&mut self, key_type: Type, map: Word, key: Word) -> Trapped<Word> {
        let Some(entry) = self.find_entry(key_type, map, key)? else {
            let key = self.describe(key_type, key);
            return Err(Trap::new(ErrorKind::KeyNotFound, format!("the map has no key {key}")));
        };
        Ok(Map(Object(map)).part(VALUES).get(entry))
    }

    /// `words` are the map, the key and the value.
    pub(crate) fn map_set(&mut self, types: (Type, Type), words: [Word; 3]) -> Trapped<()> {
        match self.find_entry(types.0, words[0], words[1])? {
            Some(entry) => self.store(Map(Object(words[0])).part(VALUES), entry, types.1, words[2]),
            None => self.insert(types, words)?,
        }
        Ok(())
    }

    /// Like `map_set`, for a key that the map lacks.
    #[inline]
    pub(crate) fn insert(&mut self, types: (Type, Type), mut words: [Word; 3]) -> Trapped<()> {
        if !Map(Object(words[0])).has_room_for(words[1]) {
            self.rebuild(types, &mut words)?;
        }
        let [map, key, value] = words;
        let (map, entry) = (Map(Object(map)), Map(Object(map)).used());
        self.store(map.part(KEYS), entry, types.0, key);
        self.store(map.part(VALUES), entry, types.1, value);
        map.link(entry, key, || self.hash_key(types.0 == Type::STR, key));
        map.set_number(USED, entry + 1);
        map.0.set_header(map.0.header().with_length(map.0.length() + 1));
        self.state.last_lookup = Lookup { map: map.0.0, key, slot: map.part(VALUES).slot(entry) };
        Ok(())
    }

    /// Moves the entries to new arrays with room for at least half as many again, and gives the
    /// map the tables that its keys and the coming one call for.
    #[cold]
    fn rebuild(&mut self, types: (Type, Type), words: &mut [Word; 3]) -> Trapped<()> {
        const NANOSECONDS_PER_ENTRY: u64 = 15;
        let (count, is_text) = (Object(words[0]).length(), types.0 == Type::STR);
        // A map that loses keys as it gains them fills up with gaps, so it gets more room.
        let room = if Map(Object(words[0])).used() > count { count } else { count / 2 };
        let capacity = (count + room).max(4).next_power_of_two();
        if DIRECT_SPAN * capacity > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let keys = Map(Object(words[0])).entries().map(|(key, _)| key).chain([words[1]]);
        let is_low = |key: &Word| *key < (DIRECT_SPAN * capacity) as Word;
        let low_keys = if is_text { 0 } else { keys.filter(is_low).count() };
        let are_references = [types.0, types.1].map(|ty| self.image.layouts.is_reference(ty));
        let [keys, values] = are_references.map(|is_reference| match is_reference {
            true => Header::new(Kind::References, capacity, 0),
            false => Header::new(Kind::Scalars, capacity, 3),
        });
        let hashes = Header::new(Kind::Scalars, capacity, 2);
        let index = (low_keys <= count).then(|| Header::new(Kind::Scalars, 2 * capacity, 3));
        let direct =
            (low_keys > count / 8).then(|| Header::new(Kind::Scalars, DIRECT_SPAN * capacity, 2));
        let mut keep = [words[0], words[1], words[2], 0, 0, 0, 0, 0];
        for (part, header) in (KEYS..).zip([Some(keys), Some(values), Some(hashes), index, direct])
        {
            let Some(header) = header else { continue };
            let is_reference = |at: usize| !(1..3).contains(&at) || are_references[at - 1];
            let array = self.allocate_among(header, &mut keep, is_reference)?;
            if !array.header().has(Header::LARGE) {
                array.blank::<Word>(offset::BODY, header.size() / 8 - 1).fill(0);
            }
            keep[3 + part] = array.0;
        }
        self.state.meter.expect(NANOSECONDS_PER_ENTRY * count as u64)?;
        words.copy_from_slice(&keep[..3]);
        let map = Map(Object(keep[0]));
        let [old_keys, old_values, old_hashes] = [KEYS, VALUES, HASHES].map(|part| map.part(part));
        (KEYS..=DIRECT).for_each(|part| self.state.heap.store(map.0, part, keep[3 + part]));
        map.set_number(DIRECT_END, direct.map_or(0, Header::length));
        let hashes = (0..map.used()).map(|old| (old, old_hashes.read(offset::BODY + 4 * old)));
        for (entry, (old, hash)) in hashes.filter(|&(_, hash)| hash != 0).enumerate() {
            let key = old_keys.get(old);
            self.store(map.part(KEYS), entry, types.0, key);
            self.store(map.part(VALUES), entry, types.1, old_values.get(old));
            map.link(entry, key, || if is_text { hash } else { self.hash_key(false, key) });
        }
        map.set_number(USED, count);
        Ok(())
    }

    pub(crate) fn map_remove(&mut self, key_type: Type, map: Word, key: Word) -> Trapped<()> {
        let Some(entry) = self.find_entry(key_type, map, key)? else { return Ok(()) };
        let map = Map(Object(map));
        map.unlink(entry, key);
        map.part(KEYS).init(entry, 0);
        map.part(VALUES).init(entry, 0);
        map.0.set_header(map.0.header().with_length(map.0.length() - 1));
        self.state.last_lookup = Lookup::default();
        Ok(())
    }

    /// `ty` is that of the array to make.
    pub(crate) fn map_keys(&mut self, ty: Type, map: Word) -> Trapped<Word> {
        let (layouts, key_type) = (&self.image.layouts, self.element_type(ty));
        self.state.meter.charge_bytes(8 * Map(Object(map)).used())?;
        self.new_array((ty, Object(map).length()), (&mut [map], true), |storage, map| {
            let entries = Map(Object(map[0])).entries().enumerate();
            entries.for_each(|(at, (key, _))| layouts.init_element(storage, key_type, at, key));
        })
    }
}
