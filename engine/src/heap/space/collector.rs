//! Copies all that the program can still reach: Cheney's algorithm.
//!
//! To *evacuate* an object is to copy it to the end of the new space, and to leave the copy's
//! address in the original's header, so that whoever comes later finds the same copy. The roots
//! are evacuated first. Their copies still point at originals, so the collector *scans* the copies
//! in order and evacuates what each refers to, which adds more copies. When the scan catches up
//! with the end, everything reachable has been copied, and the rest was never looked at.
//!
//! Say the one root is `a`, which refers to `b` and `c`; `b` refers to `c`; and `d` is garbage.
//! A prime marks a copy, and the bar is how far the scan has got:
//!
//! ```text
//! evacuate the root    | a'(b c)
//! scan a'                a'(b' c') | b'(c) c'
//! scan b'                a'(b' c') b'(c') | c'     c was copied already, so it is not again
//! scan c'                a'(b' c') b'(c') c' |     done
//! ```
//!
//! The copies are their own work list, so nothing recurses and a list of any depth is safe. Only
//! large objects, which are marked where they lie, and long arrays need a list beside it.
//!
//! A major collection takes a long array one element at a time, and copies all that this reaches
//! before the next. So a row of a table, or a node with its edges, ends up in one piece, and the
//! program misses the cache once for it and not once for each level.

use std::ops::Range;

use super::Young;
use crate::heap::header::{Header, Kind, Word, is_address};
use crate::heap::object::{Object, pointer};

/// The bytes that one step copies and scans: about a millisecond's work.
const STEP: u64 = 1 << 20;
/// An object with more references than this is a long array.
const LONG: usize = 32;

/// One collection. A minor one moves only what is in the nursery; a major one moves all it can.
#[derive(Debug)]
pub(super) struct Collector<const MAJOR: bool> {
    nursery: Young,
    /// The bar in the picture: copies from here to `top` still point at originals.
    unscanned: Word,
    /// The end of the copies.
    top: Word,
    /// More words that still point at originals.
    pending: Vec<Pending>,
}

/// Some words of a large object or a long array.
#[derive(Debug)]
struct Pending {
    object: Object,
    slots: Range<usize>,
}

/// The header of an object that has survived. From now on, a store into a record must be noticed.
#[inline(always)]
fn watched(header: Header) -> Header {
    if header.kind() == Kind::Record { header.with(Header::WATCHED, true) } else { header }
}

impl<const MAJOR: bool> Collector<MAJOR> {
    /// # Safety
    /// From `destination` on there must be room for everything that could survive. That room and
    /// the heap must stay as the collector leaves them for as long as it is used.
    pub(super) unsafe fn new(nursery: Young, destination: Word) -> Self {
        Collector { nursery, unscanned: destination, top: destination, pending: Vec::new() }
    }

    pub(super) fn top(&self) -> Word {
        self.top
    }

    /// Keeps alive what a reference points at, and gives where that now lies.
    ///
    /// # Safety
    /// `word` must be 0, odd, or the address that an object had when the collection began.
    #[inline(always)]
    pub(super) unsafe fn evacuate(&mut self, word: Word) -> Word {
        let is_collected = if MAJOR { is_address(word) } else { self.nursery.contains(word) };
        if !is_collected {
            return word;
        }
        let object = Object(word);
        // SAFETY: the word is an address, so by the caller's promise it is an object's.
        unsafe {
            let header = object.header();
            if let Some(copy) = header.forwarded_to() {
                return copy;
            }
            if MAJOR && header.has(Header::CONSTANT | Header::LARGE) {
                self.mark(object, header);
                return word;
            }
            self.copy(object, header)
        }
    }

    /// Keeps a large object where it is. A constant needs nothing: it is never freed, and refers to
    /// nothing that moves.
    ///
    /// # Safety
    /// The object must be in place, and `header` its header.
    unsafe fn mark(&mut self, object: Object, header: Header) {
        if !header.has(Header::CONSTANT | Header::MARKED) {
            // SAFETY: the caller's promise; only a flag changes.
            unsafe { object.set_header(watched(header).with(Header::MARKED, true)) };
            self.pending.push(Pending { object, slots: header.references() });
        }
    }

    /// # Safety
    /// As for `mark`.
    #[inline(always)]
    unsafe fn copy(&mut self, object: Object, header: Header) -> Word {
        let copy = self.top;
        let size = header.size();
        self.top += size;
        let from = pointer::<u8>(object.0);
        let to = pointer::<u8>(copy);
        // SAFETY: the object has that size, and `new` was promised room for every survivor.
        unsafe {
            // A constant size is copied inline. For a small object a call would cost more.
            match size {
                16 => to.copy_from_nonoverlapping(from, 16),
                24 => to.copy_from_nonoverlapping(from, 24),
                32 => to.copy_from_nonoverlapping(from, 32),
                _ => to.copy_from_nonoverlapping(from, size as usize),
            }
            object.set_header(Header::forwarding_to(copy));
        }
        copy
    }

    /// Evacuates the reference that lies at the address `slot`, and updates it.
    ///
    /// # Safety
    /// `slot` must hold a word that `evacuate` may be given.
    #[inline(always)]
    pub(super) unsafe fn update(&mut self, slot: Word) {
        let slot = pointer::<Word>(slot);
        // SAFETY: the caller's promise.
        unsafe { slot.write(self.evacuate(slot.read())) };
    }

    /// Updates every reference in an object.
    ///
    /// # Safety
    /// The object must be in place, and not have been scanned by this collection.
    #[inline(always)]
    pub(super) unsafe fn scan(&mut self, object: Object) {
        // SAFETY: the caller's promise.
        let header = unsafe { object.header() };
        // SAFETY: the caller's promise; only a flag changes.
        unsafe { object.set_header(watched(header)) };
        let slots = header.references();
        if MAJOR && slots.len() > LONG {
            self.pending.push(Pending { object, slots });
            return;
        }
        for index in slots {
            // SAFETY: the header says that this word is a reference.
            unsafe { self.update(object.slot(index)) };
        }
    }

    /// Scans on for a while, and says whether any work may be left. A minor collection is short,
    /// so it is done in one step.
    pub(super) fn step(&mut self) -> bool {
        let progress_before = self.progress();
        let mut slots_done = 0;
        loop {
            if self.unscanned < self.top {
                self.scan_next_copy();
            } else if !self.pending.is_empty() {
                self.update_next_pending();
                slots_done += 1;
            } else {
                return false;
            }
            let work = self.progress() - progress_before + 8 * slots_done;
            if MAJOR && work >= STEP {
                return true;
            }
        }
    }

    /// Grows by one for each byte that is copied or scanned.
    fn progress(&self) -> u64 {
        self.unscanned + self.top
    }

    #[inline(always)]
    fn scan_next_copy(&mut self) {
        let copy = Object(self.unscanned);
        // SAFETY: the copies lie back to back, and the bar passes each of them once.
        unsafe {
            self.unscanned += copy.header().size();
            self.scan(copy);
        }
    }

    #[inline(always)]
    fn update_next_pending(&mut self) {
        let Some(Pending { object, slots }) = self.pending.last_mut() else { return };
        match slots.next().map(|index| object.slot(index)) {
            // SAFETY: only references that are yet to be updated are pending.
            Some(slot) => unsafe { self.update(slot) },
            None => _ = self.pending.pop(),
        }
    }
}
