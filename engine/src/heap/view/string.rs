//! Strings: one byte to a code point, or four if any is above U+00FF, so indexing is direct.
//!
//! A string is narrow whenever it can be, so equal strings have equal bytes. Its first word leads
//! to the object that holds those bytes: itself, or a buffer that [`concat`] shares among strings.

mod bytes;
mod concat;

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hasher as _};
use std::ops::Range;

use fourc_common::ir::Type;

use super::Val;
use crate::heap::header::{Header, Kind, MAX_LENGTH, Word, offset};
use crate::heap::object::Object;
use crate::heap::{Handle, Heap, Mutator};
use crate::trap::{Trap, Trapped};

/// The greatest code point of a narrow string.
const LAST_NARROW: u32 = 0xff;

#[derive(Clone, Copy)]
pub(crate) struct Str<'h> {
    object: Object,
    header: Header,
    bytes: &'h [u8],
}

impl<'h> Val<'h> {
    #[inline(always)]
    pub(crate) fn as_str(self) -> Str<'h> {
        assert!(self.ty == Type::STR, "the value is no string");
        // SAFETY: the value is a string, and in place for `'h`.
        unsafe { Str::at(Object(self.word)) }
    }
}

impl<'h> Str<'h> {
    /// # Safety
    /// `object` must be a string that stays in place for `'h`.
    #[inline(always)]
    unsafe fn at(object: Object) -> Str<'h> {
        // SAFETY: the first word of a string leads to a text that starts with its code points.
        // Appending to a buffer writes only beyond every string that shares it.
        unsafe {
            let header = object.of_kind(&[Kind::Text, Kind::Prefix]).header();
            let owner = Object(object.word(0)).of_kind(&[Kind::Text]);
            let size = header.length() * bytes_per_code_point(header);
            Str { object, header, bytes: owner.slice(offset::TEXT, size) }
        }
    }

    /// The number of code points.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.header.length()
    }

    #[inline(always)]
    fn is_wide(self) -> bool {
        self.header.has(Header::WIDE)
    }

    /// The text itself, where it happens to be stored as UTF-8.
    #[inline]
    pub(crate) fn as_ascii(self) -> Option<&'h [u8]> {
        if !self.is_wide() && self.bytes.is_ascii() { Some(self.bytes) } else { None }
    }

    #[inline]
    pub(crate) fn code_point(self, index: usize) -> u32 {
        if self.is_wide() {
            let (code_points, _) = self.bytes.as_chunks::<4>();
            u32::from_le_bytes(code_points[index])
        } else {
            self.bytes[index].into()
        }
    }

    pub(crate) fn chars(self) -> impl Iterator<Item = char> {
        (0..self.len()).filter_map(move |index| char::from_u32(self.code_point(index)))
    }

    #[inline(always)]
    pub(crate) fn equals(self, other: Str<'_>) -> bool {
        self.object == other.object
            || (self.len() == other.len() && bytes::are_same(self.bytes, other.bytes))
    }

    #[inline]
    pub(crate) fn compare(self, other: Str<'_>) -> Ordering {
        if self.is_wide() || other.is_wide() {
            self.chars().cmp(other.chars())
        } else {
            self.bytes.cmp(other.bytes)
        }
    }

    /// The hash, which is computed once and kept in the string.
    #[inline(always)]
    pub(super) fn hash(self, hasher: &Hasher) -> u32 {
        // SAFETY: every string has a hash, which no slice covers. That of a constant was computed
        // when the constant was made, so nothing that other threads see is written.
        unsafe {
            if self.object.read::<u32>(offset::HASH) == NOT_HASHED {
                self.object.write(offset::HASH, hasher.of_bytes(self.bytes));
            }
            self.object.read(offset::HASH)
        }
    }
}

const NOT_HASHED: u32 = 0;
/// Set in every hash, so that none is 0.
const HASHED: u32 = 1 << 31;

#[derive(Debug)]
pub(in crate::heap) struct Hasher(foldhash::fast::FixedState);

impl Hasher {
    pub(in crate::heap) fn new() -> Hasher {
        let seed = std::hash::RandomState::new().hash_one(0);
        Hasher(foldhash::fast::FixedState::with_seed(seed))
    }

    #[inline]
    fn of_bytes(&self, bytes: &[u8]) -> u32 {
        let mut hasher = self.0.build_hasher();
        hasher.write(bytes);
        hasher.finish() as u32 | HASHED
    }

    #[inline]
    pub(super) fn of_scalar(&self, word: Word) -> u32 {
        let hash = self.0.hash_one(word);
        (hash ^ hash >> 32) as u32 | HASHED
    }
}

#[inline(always)]
fn bytes_per_code_point(header: Header) -> usize {
    if header.has(Header::WIDE) { 4 } else { 1 }
}

#[inline(always)]
fn text_header(length: usize, is_wide: bool) -> Header {
    Header::new(Kind::Text, length, 0).with(Header::WIDE, is_wide)
}

#[inline]
pub(in crate::heap) fn header_of(text: &str) -> Header {
    if text.is_ascii() {
        return text_header(text.len(), false);
    }
    let is_wide = text.chars().any(|c| u32::from(c) > LAST_NARROW);
    text_header(text.chars().count(), is_wide)
}

/// The room for the code points of a new text.
struct Blank<'a> {
    bytes: &'a mut [u8],
    is_wide: bool,
}

impl<'a> Blank<'a> {
    /// Makes a new text its own owner, and gives the room that is left to fill.
    ///
    /// # Safety
    /// `object` must be a new `Text` with this header, and stay in place and unread for `'a`.
    #[inline(always)]
    unsafe fn start(object: Object, header: Header) -> Blank<'a> {
        // SAFETY: the caller's promise.
        unsafe {
            object.set_word(0, object.0);
            object.write(offset::HASH, NOT_HASHED);
            let size = header.length() * bytes_per_code_point(header);
            Blank { bytes: object.blank(offset::TEXT, size), is_wide: header.has(Header::WIDE) }
        }
    }

    /// Writes code points from the index `at` on.
    #[inline(never)]
    fn write_each(&mut self, at: usize, code_points: impl Iterator<Item = u32>) {
        if self.is_wide {
            let (places, _) = self.bytes.as_chunks_mut::<4>();
            for (place, code_point) in places[at..].iter_mut().zip(code_points) {
                *place = code_point.to_le_bytes();
            }
        } else {
            for (place, code_point) in self.bytes[at..].iter_mut().zip(code_points) {
                *place = code_point as u8;
            }
        }
    }

    /// Writes a string that is no wider than the room, from the index `at` on.
    #[inline(always)]
    fn write_string(&mut self, at: usize, string: Str<'_>) {
        if self.is_wide == string.is_wide() {
            let start = at * bytes_per_code_point(string.header);
            bytes::copy(&mut self.bytes[start..], string.bytes);
        } else {
            self.write_each(at, string.bytes.iter().map(|&byte| byte.into()));
        }
    }

    /// Fills the room of the header of `text`.
    #[inline]
    fn write_utf8(&mut self, text: &str) {
        let is_ascii = !self.is_wide && self.bytes.len() == text.len();
        if is_ascii {
            bytes::copy(self.bytes, text.as_bytes());
        } else {
            self.write_each(0, text.chars().map(u32::from));
        }
    }
}

/// # Safety
/// `object` must be new and have the header of `text`, and no other thread may see it yet.
pub(in crate::heap) unsafe fn fill_constant(object: Object, text: &str, hasher: &Hasher) {
    // SAFETY: the caller's promise.
    unsafe {
        Blank::start(object, object.header()).write_utf8(text);
        Str::at(object).hash(hasher);
    }
}

impl Heap {
    pub(crate) fn empty_string(&self) -> Val<'_> {
        Val { heap: self, ty: Type::STR, word: self.image.constants.empty_string() }
    }

    /// The string of one Latin-1 character, which is a constant.
    #[inline]
    pub(crate) fn character(&self, code: u8) -> Val<'_> {
        Val { heap: self, ty: Type::STR, word: self.image.constants.character(code) }
    }
}

impl Heap {
    /// # Safety
    /// `object` must be a new `Text` with this header.
    #[inline(always)]
    unsafe fn fill_text(
        &self,
        object: Object,
        header: Header,
        write: impl FnOnce(Blank<'_>),
    ) -> Val<'_> {
        // SAFETY: the caller's promise. Nothing can move while the heap is borrowed.
        unsafe {
            write(Blank::start(object, header));
            self.value(Type::STR, object.0)
        }
    }

    #[inline(always)]
    fn try_new_text(&self, header: Header, write: impl FnOnce(Blank<'_>)) -> Option<Val<'_>> {
        let object = self.space.try_allocate(header)?;
        // SAFETY: the text is new.
        Some(unsafe { self.fill_text(object, header, write) })
    }
}

impl Mutator<'_> {
    /// A new text. After the allocation, `write` fills in its code points.
    #[inline(always)]
    fn new_text(
        &mut self,
        header: Header,
        write: impl FnOnce(&Heap, Blank<'_>),
    ) -> Trapped<Val<'_>> {
        let object = self.allocate(header)?;
        // SAFETY: the text is new.
        Ok(unsafe { self.fill_text(object, header, |blank| write(self, blank)) })
    }

    #[inline]
    pub(crate) fn new_string(&mut self, text: &str) -> Trapped<Val<'_>> {
        if text.len() > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        self.new_text(header_of(text), |_, mut blank| blank.write_utf8(text))
    }

    /// A copy of some code points of a string.
    #[inline]
    pub(crate) fn substring(&mut self, whole: Handle, range: Range<usize>) -> Trapped<Val<'_>> {
        let string = self.get(whole).as_str();
        assert!(range.start <= range.end && range.end <= string.len());
        let is_wide =
            string.is_wide() && range.clone().any(|index| string.code_point(index) > LAST_NARROW);
        self.new_text(text_header(range.len(), is_wide), |heap, mut blank| {
            let string = heap.get(whole).as_str();
            if string.is_wide() {
                blank.write_each(0, range.map(|index| string.code_point(index)));
            } else {
                bytes::copy(blank.bytes, &string.bytes[range]);
            }
        })
    }
}
