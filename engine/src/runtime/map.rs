//! Hash maps that keep the order of insertion.
//!
//! Keys, values and hashes lie in parallel arrays, in order; a removed entry stays behind with a
//! hash of 0 until the arrays are rebuilt. An open-addressed index, at most half full, leads from
//! a hash to an entry. Each of its slots holds a hash above the entry's number.

use fourc_common::ir::{ErrorKind, Type};

use super::object::{Header, Kind, MAX_LENGTH, Object, Word, offset};
use super::{Runtime, Trap, Trapped};

const KEYS: usize = 0;
const VALUES: usize = 1;
const HASHES: usize = 2;
const INDEX: usize = 3;
/// The entries in use, removed ones included, as an odd word so that it is taken for no address.
const USED: usize = 4;

/// The last key that was found. `m[k] += 1` after `has(m, k)` asks for one key three times.
#[derive(Debug, Default)]
pub(super) struct Lookup {
    map: Word,
    key: Word,
    entry: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Map(pub(crate) Object);

impl Map {
    fn part(self, which: usize) -> Object {
        Object(self.0.get(which))
    }

    pub(crate) fn used(self) -> usize {
        self.0.get(USED) as usize >> 1
    }

    fn capacity(self) -> usize {
        if self.0.get(KEYS) == 0 { 0 } else { self.part(KEYS).length() }
    }

    fn hash(self, entry: usize) -> u32 {
        self.part(HASHES).read(offset::BODY + 4 * entry)
    }

    /// The key and value of an entry, unless it was removed.
    pub(crate) fn entry(self, entry: usize) -> Option<(Word, Word)> {
        (self.hash(entry) != 0).then(|| (self.part(KEYS).get(entry), self.part(VALUES).get(entry)))
    }

    pub(crate) fn entries(self) -> impl Iterator<Item = (Word, Word)> {
        (0..self.used()).filter_map(move |entry| self.entry(entry))
    }

    fn add_to_index(self, entry: usize, hash: u32) {
        let (index, mask) = (self.part(INDEX), self.part(INDEX).length() - 1);
        let mut at = hash as usize & mask;
        while index.get(at) != 0 {
            at = (at + 1) & mask;
        }
        index.init(at, Word::from(hash) << 32 | entry as Word);
        self.part(HASHES).write(offset::BODY + 4 * entry, hash);
    }
}

impl Runtime<'_> {
    pub(crate) fn entry_types(&self, map: Type) -> (Type, Type) {
        self.image.module.types.entry(map).expect("the verifier saw a map")
    }

    pub(crate) fn new_map(&mut self) -> Trapped<Word> {
        let map = self.allocate(Header::new(Kind::Handle, 0, USED + 1), &mut [])?;
        map.write(offset::BODY, [0, 0, 0, 0, 1 as Word]);
        Ok(map.0)
    }

    #[inline]
    fn hash_key(&self, key_type: Type, key: Word) -> u32 {
        let hasher = &self.image.constants.hasher;
        if key_type == Type::STR { hasher.cached(key.into()) } else { hasher.scalar(key) }
    }

    /// The number of the entry that holds `key`.
    #[inline]
    pub(crate) fn find(&mut self, key_type: Type, map: Word, key: Word) -> Trapped<Option<usize>> {
        let last = &self.state.last_lookup;
        if last.map == map && last.key == key {
            return Ok(Some(last.entry));
        }
        let map = Map(Object(map));
        if map.0.length() == 0 {
            return Ok(None);
        }
        if key_type == Type::STR {
            self.state.meter.note_bytes(Object(key).length())?;
        }
        let hash = self.hash_key(key_type, key);
        let (index, mask) = (map.part(INDEX), map.part(INDEX).length() - 1);
        let mut at = hash as usize & mask;
        while index.get(at) != 0 {
            let entry = index.get(at) as u32 as usize;
            if (index.get(at) >> 32) as u32 == hash {
                // The value is likely to be wanted next, and can be fetched along with the key.
                std::hint::black_box(map.part(VALUES).get(entry));
                let (found, text) = (map.part(KEYS).get(entry), super::string::Str::from(key));
                if found == key || (key_type == Type::STR && text.equals(found.into())) {
                    self.state.last_lookup = Lookup { map: map.0.0, key, entry };
                    return Ok(Some(entry));
                }
            }
            at = (at + 1) & mask;
        }
        Ok(None)
    }

    #[inline]
    pub(crate) fn map_get(&mut self, key_type: Type, map: Word, key: Word) -> Trapped<Word> {
        match self.find(key_type, map, key)? {
            Some(entry) => Ok(Map(Object(map)).part(VALUES).get(entry)),
            None => Err(self.missing_key(key_type, key)),
        }
    }

    #[cold]
    fn missing_key(&mut self, key_type: Type, key: Word) -> Trap {
        let key = self.describe(key_type, key);
        Trap::new(ErrorKind::KeyNotFound, format!("the map has no key {key}"))
    }

    /// `words` are the map, the key and the value.
    #[inline]
    pub(crate) fn map_set(&mut self, types: (Type, Type), words: [Word; 3]) -> Trapped<()> {
        match self.find(types.0, words[0], words[1])? {
            Some(entry) => self.store(Map(Object(words[0])).part(VALUES), entry, types.1, words[2]),
            None => self.insert(types, words)?,
        }
        Ok(())
    }

    fn insert(&mut self, types: (Type, Type), mut words: [Word; 3]) -> Trapped<()> {
        if Map(Object(words[0])).used() == Map(Object(words[0])).capacity() {
            self.rebuild(types, &mut words)?;
        }
        let [map, key, value] = words;
        let (map, entry) = (Map(Object(map)), Map(Object(map)).used());
        self.store(map.part(KEYS), entry, types.0, key);
        self.store(map.part(VALUES), entry, types.1, value);
        map.add_to_index(entry, self.hash_key(types.0, key));
        map.0.init(USED, map.0.get(USED) + 2);
        map.0.set_header(map.0.header().with_length(map.0.length() + 1));
        Ok(())
    }

    /// Moves the entries to new arrays with room for at least half as many again.
    #[cold]
    fn rebuild(&mut self, types: (Type, Type), words: &mut [Word; 3]) -> Trapped<()> {
        let count = Object(words[0]).length();
        let capacity = (count + count / 2).max(4).next_power_of_two();
        if 2 * capacity > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let are_references = [types.0, types.1].map(|ty| self.image.layouts.is_reference(ty));
        let column = |is_reference| match is_reference {
            true => Header::new(Kind::References, capacity, 0),
            false => Header::new(Kind::Scalars, capacity, 3),
        };
        let [keys, values] = are_references.map(column);
        let hashes = Header::new(Kind::Scalars, capacity, 2);
        let index = Header::new(Kind::Scalars, 2 * capacity, 3);
        let mut keep = [words[0], words[1], words[2], 0, 0, 0, 0];
        for (part, header) in [keys, values, hashes, index].into_iter().enumerate() {
            let is_reference = |at: usize| !(1..3).contains(&at) || are_references[at - 1];
            let array = self.allocate_among(header, &mut keep, is_reference)?;
            if !array.header().has(Header::LARGE) {
                array.blank::<Word>(offset::BODY, header.size() / 8 - 1).fill(0);
            }
            keep[3 + part] = array.0;
        }
        words.copy_from_slice(&keep[..3]);
        let map = Map(Object(keep[0]));
        let [old_keys, old_values, old_hashes] = [KEYS, VALUES, HASHES].map(|part| map.part(part));
        (KEYS..=INDEX).for_each(|part| self.state.heap.store(map.0, part, keep[3 + part]));
        let hashes = (0..map.used()).map(|old| (old, old_hashes.read(offset::BODY + 4 * old)));
        for (entry, (old, hash)) in hashes.filter(|&(_, hash)| hash != 0).enumerate() {
            self.store(map.part(KEYS), entry, types.0, old_keys.get(old));
            self.store(map.part(VALUES), entry, types.1, old_values.get(old));
            map.add_to_index(entry, hash);
        }
        map.0.init(USED, (count as Word) << 1 | 1);
        self.state.last_lookup = Lookup::default();
        Ok(())
    }

    pub(crate) fn map_remove(&mut self, key_type: Type, map: Word, key: Word) -> Trapped<()> {
        let Some(entry) = self.find(key_type, map, key)? else { return Ok(()) };
        let map = Map(Object(map));
        let (index, mask) = (map.part(INDEX), map.part(INDEX).length() - 1);
        let mut gap = map.hash(entry) as usize & mask;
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
        map.part(HASHES).write(offset::BODY + 4 * entry, 0_u32);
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
