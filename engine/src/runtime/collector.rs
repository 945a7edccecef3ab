//! Cheney's copying collection. The copies are their own work list, so nothing recurses and a
//! list of any depth is safe.

use super::heap::Bump;
use super::object::{Header, Object, Word, is_address};

/// One collection. A minor one moves only what is in the nursery; a major one moves all it can.
pub(super) struct Collector<'a, const MAJOR: bool> {
    nursery: &'a Bump,
    /// Copies from here to `top` still point at originals.
    unscanned: Word,
    top: Word,
    unscanned_large: Vec<Object>,
}

impl<'a, const MAJOR: bool> Collector<'a, MAJOR> {
    /// From `destination` on there must be room for everything that could survive.
    pub(super) fn new(nursery: &'a Bump, destination: Word) -> Self {
        Collector { nursery, unscanned: destination, top: destination, unscanned_large: Vec::new() }
    }

    /// Keeps alive what a reference points at, and gives where that now lies.
    #[inline(always)]
    pub(super) fn evacuate(&mut self, word: Word) -> Word {
        if !(if MAJOR { is_address(word) } else { self.nursery.is_young(word) }) {
            return word;
        }
        let (object, header) = (Object(word), Object(word).header());
        if header.has(Header::FORWARDED) {
            return header.0 & !Header::FORWARDED;
        }
        if MAJOR && header.has(Header::CONSTANT | Header::LARGE) {
            if !header.has(Header::CONSTANT | Header::MARKED) {
                object.set_header(header.with(Header::MARKED, true));
                self.unscanned_large.push(object);
            }
            return word;
        }
        let (copy, words) = (Object(self.top), header.size() / 8);
        // For the usual small object, a call of `memcpy` would cost more than the copying.
        match words {
            2 => copy.write(0, object.read::<[Word; 2]>(0)),
            3 => copy.write(0, object.read::<[Word; 3]>(0)),
            4 => copy.write(0, object.read::<[Word; 4]>(0)),
            _ => copy.blank::<Word>(0, words).copy_from_slice(object.slice(0, words)),
        }
        self.top += 8 * words as Word;
        object.set_header(Header(copy.0 | Header::FORWARDED));
        copy.0
    }

    /// Evacuates the reference that lies at the address `slot`.
    #[inline(always)]
    pub(super) fn update(&mut self, slot: Word) {
        let moved = self.evacuate(Object(slot).read(0));
        Object(slot).write(0, moved);
    }

    #[inline(always)]
    pub(super) fn scan(&mut self, object: Object) {
        object.header().references().for_each(|index| self.update(object.slot(index)));
    }

    /// Evacuates all that the evacuated objects reach, and gives the end of the copies.
    pub(super) fn finish(mut self) -> Word {
        loop {
            while self.unscanned < self.top {
                let object = Object(self.unscanned);
                self.unscanned += object.header().size() as Word;
                self.scan(object);
            }
            let Some(large) = self.unscanned_large.pop() else { return self.top };
            self.scan(large);
        }
    }
}
