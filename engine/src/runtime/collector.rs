//! Cheney's copying collection. The copies are their own work list, so nothing recurses and a
//! list of any depth is safe.

use std::ops::Range;

use super::heap::Bump;
use super::object::{Header, Object, Word, is_address};

/// The bytes that one step copies and scans: about a millisecond's work.
const STEP: Word = 1 << 20;
/// The references that are followed between two looks at how far the step has got.
const STRIDE: usize = 32;

/// One collection. A minor one moves only what is in the nursery; a major one moves all it can.
#[derive(Debug)]
pub(super) struct Collector<const MAJOR: bool> {
    nursery: Bump,
    /// Copies from here to `top` still point at originals.
    unscanned: Word,
    top: Word,
    /// So do these words of large objects and long arrays.
    unscanned_slots: Vec<(Object, Range<usize>)>,
}

impl<const MAJOR: bool> Collector<MAJOR> {
    /// From `destination` on there must be room for everything that could survive.
    pub(super) fn new(nursery: Bump, destination: Word) -> Self {
        Collector { nursery, unscanned: destination, top: destination, unscanned_slots: Vec::new() }
    }

    /// The end of the copies.
    pub(super) fn top(&self) -> Word {
        self.top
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
                self.unscanned_slots.push((object, header.references()));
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
        match object.header().references() {
            many if MAJOR && many.len() > STRIDE => self.unscanned_slots.push((object, many)),
            few => few.for_each(|index| self.update(object.slot(index))),
        }
    }

    /// Evacuates more of what the evacuated objects reach, and says whether any may be left.
    /// A minor collection is short, and takes one step.
    pub(super) fn step(&mut self) -> bool {
        let mut pause = self.unscanned + self.top + STEP;
        while !MAJOR || self.unscanned + self.top < pause {
            if self.unscanned < self.top {
                let object = Object(self.unscanned);
                self.unscanned += object.header().size() as Word;
                self.scan(object);
                continue;
            }
            let Some((object, slots)) = self.unscanned_slots.pop() else { return false };
            let middle = slots.end.min(slots.start + STRIDE);
            if middle < slots.end {
                self.unscanned_slots.push((object, middle..slots.end));
            }
            (slots.start..middle).for_each(|index| self.update(object.slot(index)));
            pause -= 8 * STRIDE as Word;
        }
        true
    }
}
