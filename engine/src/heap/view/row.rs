//! A row of places for values of one type: the elements of an array, or a map's keys or values.

use fourc_common::ir::Type;

use super::Val;
use crate::heap::Heap;
use crate::heap::header::{Header, Kind, Word, offset};
use crate::heap::object::Object;

/// Each place holds a value, or is vacant and 0.
#[derive(Clone, Copy)]
pub(super) struct Row<'h> {
    heap: &'h Heap,
    object: Object,
    element: Type,
    /// log2 of the bytes in a place.
    shift: usize,
    capacity: usize,
}

impl<'h> Row<'h> {
    /// # Safety
    /// `object` must be 0, for a row of no places, or stay in place for `'h`. Its places must be
    /// for type `element` and have `1 << shift` bytes. One that holds neither a value nor 0 must
    /// be given one by `init` or `fill` before any other use, and before the next allocation.
    #[inline(always)]
    pub(super) unsafe fn new(heap: &'h Heap, object: Object, element: Type, shift: usize) -> Self {
        let mut capacity = 0;
        if object.0 != 0 {
            // SAFETY: the caller's promise.
            capacity =
                unsafe { object.of_kind(&[Kind::References, Kind::Scalars]).header() }.length();
        }
        Row { heap, object, element, shift, capacity }
    }

    #[inline(always)]
    pub(super) fn capacity(self) -> usize {
        self.capacity
    }

    /// The byte offset of a place. Every access checks its bounds here.
    #[inline(always)]
    fn offset(self, index: usize) -> usize {
        assert!(index < self.capacity, "the index is out of bounds");
        offset::BODY + (index << self.shift)
    }

    /// The word in a place, vacant or not.
    #[inline(always)]
    pub(super) fn word(self, index: usize) -> Word {
        let at = self.offset(index);
        // SAFETY: the place lies in the object, and has the size that is read.
        let bits: Word = unsafe {
            match self.shift {
                0 => self.object.read::<u8>(at).into(),
                1 => self.object.read::<u16>(at).into(),
                2 => self.object.read::<u32>(at).into(),
                _ => return self.object.read(at),
            }
        };
        // A narrow integer gets its sign back.
        match self.element.int() {
            Some(int) => int.wrap(bits.into()),
            None => bits,
        }
    }

    #[inline(always)]
    pub(super) fn get(self, index: usize) -> Val<'h> {
        // SAFETY: the place is vacant, or holds a value of the row's type.
        unsafe { self.heap.occupant(self.element, self.word(index)) }
    }

    #[inline(always)]
    pub(super) fn set(self, index: usize, value: Val<'_>) {
        let word = self.heap.admit(value, self.element);
        assert!(index < self.capacity, "the index is out of bounds");
        // SAFETY: the place lies in the object and has the value's type. A scalar needs no barrier.
        unsafe {
            if self.heap.layouts().is_reference(self.element) {
                self.heap.space.store(self.object, index, word);
            } else {
                self.write(index, word);
            }
        }
    }

    /// Makes a place vacant, so that it keeps nothing alive.
    #[inline]
    pub(super) fn clear(self, index: usize) {
        // SAFETY: 0 points at nothing, so it needs no barrier.
        unsafe { self.write(index, 0) }
    }

    /// Like `set`, without the barrier.
    ///
    /// # Safety
    /// Nothing must have been allocated since the row was.
    #[inline(always)]
    pub(super) unsafe fn init(self, index: usize, value: Val<'_>) {
        // SAFETY: the value has the row's type, and a new object is young or remembered.
        unsafe { self.write(index, self.heap.admit(value, self.element)) }
    }

    /// Puts one value in every place, or with `None` makes them all vacant.
    ///
    /// # Safety
    /// As for `init`, and nothing must have been written to the row yet.
    pub(super) unsafe fn fill(self, value: Option<Val<'_>>) {
        let word = value.map_or(0, |value| self.heap.admit(value, self.element));
        // SAFETY: as in `init`, and the slices cover just the places.
        unsafe {
            // A large object comes zeroed, and pages that are never touched cost nothing.
            if word == 0 && self.object.header().has(Header::LARGE) {
                return;
            }
            match self.shift {
                0 => self.object.blank(offset::BODY, self.capacity).fill(word as u8),
                1 => self.object.blank(offset::BODY, self.capacity).fill(word as u16),
                2 => self.object.blank(offset::BODY, self.capacity).fill(word as u32),
                _ => self.object.blank(offset::BODY, self.capacity).fill(word),
            }
        }
    }

    /// Starts as a copy of a shorter row. The other places of a row of references become vacant.
    ///
    /// # Safety
    /// As for `fill`.
    pub(super) unsafe fn copy_from(self, shorter: Row<'_>) {
        assert!(shorter.element == self.element && shorter.shift == self.shift);
        // SAFETY: as in `init`. The slices cover just the places, of two different objects.
        unsafe {
            let bytes = self.object.blank::<u8>(offset::BODY, self.capacity << self.shift);
            let (used, spare) = bytes.split_at_mut(shorter.capacity << self.shift);
            used.copy_from_slice(shorter.object.slice(offset::BODY, used.len()));
            let header = self.object.header();
            if header.kind() == Kind::References && !header.has(Header::LARGE) {
                spare.fill(0);
            }
        }
    }

    /// # Safety
    /// `word` must be 0 or a value of the row's type, and need no barrier.
    #[inline(always)]
    unsafe fn write(self, index: usize, word: Word) {
        let at = self.offset(index);
        // SAFETY: the place lies in the object, and has the size that is written.
        unsafe {
            match self.shift {
                0 => self.object.write(at, word as u8),
                1 => self.object.write(at, word as u16),
                2 => self.object.write(at, word as u32),
                _ => self.object.write(at, word),
            }
        }
    }
}
