//! Access by bare words, for the interpreter's quick steps.
//!
//! A view looks its type's layout up at every use, which costs more than the load that follows.
//! The interpreter looks it up once, when it decodes an instruction, and then comes here with the
//! answer: a field's slot, or whether an array is a list. Nothing here collects.

use bytemuck::Pod;
use fourc_common::ir::Type;

use super::Heap;
pub(crate) use super::header::Header;
use super::header::{Word, offset};
pub(crate) use super::layout::{Field, OptionalForm};
use super::object::Object;

/// The number in an unbounded integer, if it is small.
#[inline(always)]
pub(crate) fn untag(word: Word) -> Option<i64> {
    if word & 1 == 1 { Some(word as i64 >> 1) } else { None }
}

/// The unbounded integer for a number, if it is small.
#[inline(always)]
pub(crate) fn tag(number: i64) -> Option<Word> {
    Some(number.checked_add(number)? as Word | 1)
}

/// The [packed](OptionalForm::Packed) optional that holds `content`.
#[inline(always)]
pub(crate) fn pack(content: Word) -> Word {
    content << 32 | 1
}

/// The content of a packed optional that is not empty.
#[inline(always)]
pub(crate) fn unpack(optional: Word, is_signed: bool) -> Word {
    if is_signed { (optional as i64 >> 32) as Word } else { optional >> 32 }
}

/// How an index is held: as a machine integer, or as an unbounded one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IndexForm {
    tag_bits: u8,
}

impl IndexForm {
    pub(crate) fn of(index: Type) -> IndexForm {
        IndexForm { tag_bits: (index == Type::BIG).into() }
    }

    /// The index, if it is from 0 to below `length`. One comparison does: a negative number is
    /// huge as a `u64`, and so is a long one, whose missing tag is rotated to the top.
    #[inline(always)]
    pub(crate) fn below(self, index: Word, length: usize) -> Option<usize> {
        let index = (index ^ Word::from(self.tag_bits)).rotate_right(self.tag_bits.into());
        if index < length as Word { Some(index as usize) } else { None }
    }
}

/// # Safety
/// `array` must be an array that is in place.
#[inline(always)]
pub(crate) unsafe fn array_length(array: Word) -> usize {
    // SAFETY: either form of array has its length in its header.
    unsafe { Object(array).header() }.length()
}

/// One element of an array. It is good until the next allocation.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    storage: Object,
    index: usize,
}

impl Element {
    /// # Safety
    /// `array` must be an array that is in place, and `is_list` say whether its type is growable.
    /// `index` must be below its length.
    #[inline(always)]
    pub(crate) unsafe fn new(array: Word, is_list: bool, index: usize) -> Element {
        // SAFETY: a list's one word leads to its storage.
        let storage = if is_list { unsafe { Object(array).word(0) } } else { array };
        Element { storage: Object(storage), index }
    }

    /// # Safety
    /// `T` must have the size of an element.
    #[inline(always)]
    pub(crate) unsafe fn read<T: Pod>(self) -> T {
        // SAFETY: the caller's promise.
        unsafe { self.storage.read(offset::BODY + self.index * size_of::<T>()) }
    }

    /// # Safety
    /// The elements must be no references, and `value` have the size of one.
    #[inline(always)]
    pub(crate) unsafe fn write<T: Pod>(self, value: T) {
        // SAFETY: the caller's promise.
        unsafe { self.storage.write(offset::BODY + self.index * size_of::<T>(), value) }
    }

    /// # Safety
    /// The elements must be references in `heap`, and `word` be a value of their type.
    #[inline(always)]
    pub(crate) unsafe fn write_reference(self, heap: &Heap, word: Word) {
        // SAFETY: the caller's promise.
        unsafe { heap.space.store(self.storage, self.index, word) }
    }
}

/// # Safety
/// `object` must be in place, and have that slot.
#[inline(always)]
pub(crate) unsafe fn read_slot(object: Word, slot: u32) -> Word {
    // SAFETY: the caller's promise.
    unsafe { Object(object).word(slot as usize) }
}

/// Writes without the write barrier.
///
/// # Safety
/// As for `read_slot`, and `word` must be a value of the slot's type. If that is a reference, the
/// object must be new.
#[inline(always)]
pub(crate) unsafe fn write_slot(object: Word, slot: u32, word: Word) {
    // SAFETY: the caller's promise.
    unsafe { Object(object).set_word(slot as usize, word) }
}

impl Heap {
    /// # Safety
    /// `object` must be a struct in place, and `word` a value of the slot's type, a reference.
    #[inline(always)]
    pub(crate) unsafe fn write_reference(&self, object: Word, slot: u32, word: Word) {
        // SAFETY: the caller's promise.
        unsafe { self.space.store(Object(object), slot as usize, word) }
    }

    /// Places an object if that needs no collection. It is no value until its slots are written.
    #[inline(always)]
    pub(crate) fn try_allocate_bare(&self, header: Header) -> Option<Word> {
        Some(self.space.try_allocate(header)?.0)
    }

    #[inline(always)]
    pub(crate) fn global_word(&self, index: u32) -> Word {
        self.globals[index as usize].get()
    }

    /// # Safety
    /// `word` must be a value of the global's type.
    #[inline(always)]
    pub(crate) unsafe fn set_global_word(&self, index: u32, word: Word) {
        self.globals[index as usize].set(word);
    }
}

/// A closure that is about to be called.
#[derive(Clone, Copy)]
pub(crate) struct Closure(Object);

impl Closure {
    /// # Safety
    /// `word` must be a closure that stays in place while this is used.
    #[inline(always)]
    pub(crate) unsafe fn new(word: Word) -> Closure {
        Closure(Object(word))
    }

    /// What its engine calls.
    #[inline(always)]
    pub(crate) fn code(self) -> Word {
        // SAFETY: the code is the first word of every closure.
        unsafe { self.0.word(0) }
    }

    /// Copies the captures out in their order, given which of them are references. This undoes
    /// what [`Layouts::closure`](super::Layouts::closure) arranges.
    #[inline(always)]
    pub(crate) fn copy_captures(self, are_references: &[bool], captures: &mut [Word]) {
        // SAFETY: the closure is in place.
        let header = unsafe { self.0.header() };
        // SAFETY: the length counts its words, and a closure is never written.
        let words: &[Word] = unsafe { self.0.slice(offset::BODY, header.length()) };
        let mut next_reference = header.references().start;
        let mut next_scalar = header.references().end;
        for (capture, &is_reference) in captures.iter_mut().zip(are_references) {
            let next = if is_reference { &mut next_reference } else { &mut next_scalar };
            *capture = words[*next];
            *next += 1;
        }
    }
}
