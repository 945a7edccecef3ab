//! Reads and writes objects through raw pointers. Only the collector and the views use this.
//!
//! An [`Object`] is a bare address, so every access is an `unsafe fn`. They all ask the same of
//! their caller, that the object is *in place*: it was allocated, and has been neither moved nor
//! freed since. Debug builds assert that as far as they can, and the kind and bounds too.

use bytemuck::Pod;

use super::header::{Header, Kind, Word, is_address, offset};

/// Under stress, freed memory is filled with this, so that a stale reference is noticed.
pub(super) const POISON: Word = 0xdcdc_dcdc_dcdc_dcdc;

/// The address of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Object(pub(super) Word);

/// An address as a pointer. Regions expose their provenance, so this reaches their memory.
#[inline(always)]
pub(super) fn pointer<T>(address: Word) -> *mut T {
    std::ptr::with_exposed_provenance_mut(address as usize)
}

impl Object {
    /// Starts an object.
    ///
    /// # Safety
    /// There must be room for `header.size()` bytes at `address` that nothing else uses.
    #[inline(always)]
    pub(super) unsafe fn place(address: Word, header: Header) -> Object {
        // SAFETY: the caller vouches for the room.
        unsafe { pointer::<Header>(address).write(header) };
        Object(address)
    }

    /// The address of the word with this index after the header.
    #[inline(always)]
    pub(super) fn slot(self, index: usize) -> Word {
        self.0 + offset::word(index) as Word
    }

    /// # Safety
    /// The object must be in place, or have been copied by the running collection.
    #[inline(always)]
    pub(super) unsafe fn header(self) -> Header {
        debug_assert!(is_address(self.0), "{self:x?} is no address");
        // SAFETY: every object starts with its header.
        let header = unsafe { pointer::<Header>(self.0).read() };
        debug_assert_ne!(header.0, POISON, "{self:x?} was freed");
        header
    }

    /// # Safety
    /// The object must be in place and no constant, and `header` must describe it.
    #[inline(always)]
    pub(super) unsafe fn set_header(self, header: Header) {
        // SAFETY: every object starts with its header.
        unsafe {
            debug_assert!(!self.header().has(Header::CONSTANT), "{self:x?} is a constant");
            pointer::<Header>(self.0).write(header);
        }
    }

    /// Reads only that half of the header. Right after `set_length`, reading all of it would stall
    /// the processor.
    ///
    /// # Safety
    /// The object must be in place.
    #[inline(always)]
    pub(super) unsafe fn length(self) -> usize {
        // SAFETY: every object starts with its header.
        unsafe { pointer::<u32>(self.0 + offset::LENGTH as Word).read() as usize }
    }

    /// Reads only the other half.
    ///
    /// # Safety
    /// The object must be in place.
    #[inline(always)]
    pub(super) unsafe fn has_flag(self, flag: u64) -> bool {
        // SAFETY: every object starts with its header.
        Header(unsafe { pointer::<u32>(self.0).read() }.into()).has(flag)
    }

    /// # Safety
    /// As for `set_header`.
    #[inline(always)]
    pub(super) unsafe fn set_length(self, length: usize) {
        // SAFETY: every object starts with its header.
        unsafe { pointer::<u32>(self.0 + offset::LENGTH as Word).write(length as u32) }
    }

    /// The object itself, after a debug build has made sure that it is of one of these kinds.
    ///
    /// # Safety
    /// The object must be in place.
    #[inline(always)]
    pub(super) unsafe fn of_kind(self, kinds: &[Kind]) -> Object {
        if cfg!(debug_assertions) {
            // SAFETY: the caller's promise.
            let kind = unsafe { self.header() }.kind();
            assert!(kinds.contains(&kind), "{self:x?} is a {kind:?}, not one of {kinds:?}");
        }
        self
    }

    /// Where `count` values of type `T` start. Every access to a body goes through here.
    ///
    /// # Safety
    /// The object must be in place.
    #[inline(always)]
    unsafe fn inside<T>(self, offset: usize, count: usize) -> *mut T {
        if cfg!(debug_assertions) {
            // SAFETY: the caller's promise.
            let header = unsafe { self.header() };
            assert!(header.forwarded_to().is_none(), "{self:x?} has moved");
            let end = offset as u64 + count as u64 * size_of::<T>() as u64;
            assert!(offset >= offset::BODY && end <= header.size(), "{self:x?} is too short");
        }
        pointer(self.0 + offset as Word)
    }

    /// # Safety
    /// The object must be in place, with room for an aligned `T` at `offset`.
    #[inline(always)]
    pub(super) unsafe fn read<T: Pod>(self, offset: usize) -> T {
        // SAFETY: the caller's promise. Regions start out zeroed, and any bits are a valid `T`.
        unsafe { self.inside::<T>(offset, 1).read() }
    }

    /// Writes without the write barrier.
    ///
    /// # Safety
    /// As for `read`. No slice may cover these bytes, and no other thread may see the object.
    /// Where a reference belongs, the value must be one, and the object new or remembered.
    #[inline(always)]
    pub(super) unsafe fn write<T: Pod>(self, offset: usize, value: T) {
        // SAFETY: the caller's promise.
        unsafe { self.inside::<T>(offset, 1).write(value) }
    }

    /// The word with this index after the header.
    ///
    /// # Safety
    /// As for `read`.
    #[inline(always)]
    pub(super) unsafe fn word(self, index: usize) -> Word {
        // SAFETY: the caller's promise.
        unsafe { self.read(offset::word(index)) }
    }

    /// # Safety
    /// As for `write`.
    #[inline(always)]
    pub(super) unsafe fn set_word(self, index: usize, word: Word) {
        // SAFETY: the caller's promise.
        unsafe { self.write(offset::word(index), word) }
    }

    /// # Safety
    /// The object must have room for the slice, and stay in place for `'a`. Nothing may write
    /// these bytes meanwhile, except through the slice where `T` is a `Cell` of an integer.
    #[inline(always)]
    pub(super) unsafe fn slice<'a, T>(self, offset: usize, count: usize) -> &'a [T] {
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts(self.inside(offset, count), count) }
    }

    /// A part that is yet to be filled in. It holds whatever was there before.
    ///
    /// # Safety
    /// As for `write`, and nothing else may touch these bytes for `'a`.
    #[inline(always)]
    pub(super) unsafe fn blank<'a, T: Pod>(self, offset: usize, count: usize) -> &'a mut [T] {
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(self.inside(offset, count), count) }
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use super::*;
    use crate::heap::region::Region;

    fn with_a_record_of_two_words(access: impl FnOnce(Object)) {
        let region = Region::new(64).unwrap();
        // SAFETY: the region is fresh, and larger than the record.
        access(unsafe { Object::place(region.start(), Header::new(Kind::Record, 2, 0)) });
    }

    #[test]
    #[should_panic = "is too short"]
    fn a_word_past_the_end_is_refused() {
        // SAFETY: the word lies in the region even if the assertion is missing.
        with_a_record_of_two_words(|record| _ = unsafe { record.word(2) });
    }

    #[test]
    #[should_panic = "is a Record"]
    fn another_kind_is_refused() {
        // SAFETY: the record is in place.
        with_a_record_of_two_words(|record| _ = unsafe { record.of_kind(&[Kind::Text]) });
    }

    #[test]
    #[should_panic = "has moved"]
    fn an_object_that_was_copied_is_refused() {
        // SAFETY: the word lies in the region even if the assertion is missing.
        with_a_record_of_two_words(|record| unsafe {
            record.set_header(Header::forwarding_to(record.0 + 32));
            record.word(0);
        });
    }
}
