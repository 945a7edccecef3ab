//! Strings: one byte to a code point, or four if any is above U+00FF, so indexing is direct.
//!
//! A string is narrow whenever it can be, so equal strings have equal bytes. Those lie in a `Text`,
//! the string's *owner*, from the string's *start* on. A `Text` is its own owner, and a `Slice`
//! shares another's:
//!
//! ```text
//!          length  owner  hash  start
//! Text   [   5   |   •  |     |   0   | h e l l o _ _ _ ]      "hello", with room for 3 more
//!        ↑___________|
//!        |___________
//! Slice  [   3   |   •  |     |   1   ]                        "ell"
//! ```
//!
//! [`concat`] uses the room, [`slice`] takes parts, and [`short`] makes quick work of a few bytes.

mod concat;
#[forbid(unsafe_code)]
mod short;
mod slice;

use std::cmp::Ordering;

use fourc_common::ir::Type;

pub(crate) use self::concat::Outlook;
pub(crate) use self::short::Short;
use super::Val;
use super::hash::{HASHED, Hasher};
use crate::heap::header::{Header, Kind, MAX_LENGTH, offset};
use crate::heap::object::Object;
use crate::heap::{Heap, Mutator};
use crate::trap::{Trap, Trapped};

/// The greatest code point of a narrow string.
const LAST_NARROW: u32 = 0xff;

/// From this length on, copying a string uses fuel. The pass `strings` relies on this number.
const LONG: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) struct Str<'h> {
    object: Object,
    owner: Object,
    /// In code points, as are all lengths here.
    start: usize,
    length: usize,
    is_wide: bool,
    heap: std::marker::PhantomData<&'h Heap>,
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
        // SAFETY: both kinds of string have these fields.
        unsafe {
            let object = object.of_kind(&[Kind::Text, Kind::Slice]);
            Str {
                object,
                owner: Object(object.word(0)).of_kind(&[Kind::Text]),
                start: object.read::<u32>(offset::START) as usize,
                length: object.length(),
                is_wide: object.has_flag(Header::WIDE),
                heap: std::marker::PhantomData,
            }
        }
    }

    /// The number of code points.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.length
    }

    #[inline(always)]
    fn bytes(self) -> &'h [u8] {
        let first = offset::TEXT + size_of_text(self.start, self.is_wide);
        // SAFETY: the owner holds these code points, and joining writes only outside every string.
        unsafe { self.owner.slice(first, size_of_text(self.length, self.is_wide)) }
    }

    /// The string as a number, if it is narrow and short.
    #[inline(always)]
    pub(super) fn as_short(self) -> Option<Short> {
        if self.is_wide || self.length > Short::LONGEST {
            return None;
        }
        let end = offset::TEXT + self.start + self.length;
        // SAFETY: these bytes end where the string does, so at worst they begin among the two
        // words of the owner that come before its code points.
        let bytes = unsafe { self.owner.read(end - Short::LONGEST) };
        Some(Short::end_of(bytes, self.length))
    }

    /// The code points, one to a byte, if none needs more.
    #[inline(always)]
    pub(crate) fn as_latin1(self) -> Option<&'h [u8]> {
        if self.is_wide { None } else { Some(self.bytes()) }
    }

    /// The text itself, where it happens to be stored as UTF-8.
    #[inline]
    pub(crate) fn as_ascii(self) -> Option<&'h [u8]> {
        self.as_latin1().filter(|bytes| bytes.is_ascii())
    }

    #[inline]
    pub(crate) fn code_point(self, index: usize) -> u32 {
        if self.is_wide {
            let (code_points, _) = self.bytes().as_chunks::<4>();
            u32::from_le_bytes(code_points[index])
        } else {
            self.bytes()[index].into()
        }
    }

    pub(crate) fn chars(self) -> impl Iterator<Item = char> {
        (0..self.len()).filter_map(move |index| char::from_u32(self.code_point(index)))
    }

    #[inline(always)]
    pub(crate) fn equals(self, other: Str<'_>) -> bool {
        if self.length != other.length {
            return false;
        }
        match (self.as_short(), other.as_short()) {
            (Some(a), Some(b)) => a == b,
            _ => self.object == other.object || self.bytes() == other.bytes(),
        }
    }

    #[inline(always)]
    pub(crate) fn compare(self, other: Str<'_>) -> Ordering {
        match (self.as_short(), other.as_short()) {
            (Some(a), Some(b)) => a.compare(b),
            _ if self.is_wide || other.is_wide => self.chars().cmp(other.chars()),
            _ => self.bytes().cmp(other.bytes()),
        }
    }

    /// The hash, which is computed once and kept in the string.
    #[inline(always)]
    pub(super) fn hash(self, hasher: &Hasher) -> u32 {
        // SAFETY: every string has this field.
        let known = unsafe { self.object.read::<u32>(offset::HASH) };
        if known & HASHED != 0 {
            return known;
        }
        let hash = match self.as_short() {
            Some(short) => hasher.of_short(short),
            None => hasher.of_bytes(self.bytes()),
        };
        // SAFETY: no slice covers the field. The hash of a constant was computed when the constant
        // was made, so nothing that other threads see is written.
        unsafe { self.object.write(offset::HASH, hash) };
        hash
    }
}

/// The bytes that this many code points take.
#[inline(always)]
fn size_of_text(length: usize, is_wide: bool) -> usize {
    if is_wide { 4 * length } else { length }
}

#[inline(always)]
fn text_header(length: usize, is_wide: bool) -> Header {
    Header::new(Kind::Text, length, 0).with(Header::WIDE, is_wide)
}

#[inline(always)]
fn slice_header(length: usize, is_wide: bool) -> Header {
    Header::new(Kind::Slice, length, 0).with(Header::WIDE, is_wide)
}

/// The header of a narrow text that a [`Short`] is written to with one store.
#[inline(always)]
fn short_header(length: usize) -> Header {
    let header = text_header(length, false);
    if length <= 8 { header.with_capacity(8) } else { header.with_capacity(Short::LONGEST) }
}

#[inline]
pub(in crate::heap) fn header_of(text: &str) -> Header {
    if text.is_ascii() {
        return text_header(text.len(), false);
    }
    let is_wide = text.chars().any(|c| u32::from(c) > LAST_NARROW);
    text_header(text.chars().count(), is_wide)
}

/// Says where the code points of a new string lie.
///
/// # Safety
/// `string` must be new, and `owner` a `Text` of its width that has room for them there.
#[inline(always)]
unsafe fn locate(string: Object, owner: Object, start: usize) {
    // SAFETY: the caller's promise. A new object needs no barrier.
    unsafe {
        string.set_word(0, owner.0);
        string.write(offset::HASH, 0_u32);
        string.write(offset::START, start as u32);
    }
}

/// Places for code points that no string shows yet.
struct Blank<'a> {
    bytes: &'a mut [u8],
    is_wide: bool,
}

impl<'a> Blank<'a> {
    /// # Safety
    /// `owner` must be a `Text` of this width that has these places, and stay in place for `'a`.
    /// Nothing else may touch them meanwhile.
    #[inline(always)]
    unsafe fn at(owner: Object, first: usize, count: usize, is_wide: bool) -> Blank<'a> {
        let first_byte = offset::TEXT + size_of_text(first, is_wide);
        // SAFETY: the caller's promise.
        Blank { bytes: unsafe { owner.blank(first_byte, size_of_text(count, is_wide)) }, is_wide }
    }

    /// Makes a new text its own owner, and gives all of its room.
    ///
    /// # Safety
    /// `object` must be a new `Text` with this header, and stay in place and unread for `'a`.
    #[inline(always)]
    unsafe fn start(object: Object, header: Header) -> Blank<'a> {
        // SAFETY: the caller's promise.
        unsafe {
            locate(object, object, 0);
            Blank::at(object, 0, header.capacity(), header.has(Header::WIDE))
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

    /// Writes a string that is no wider than the room, from the index `at` on. The places after it
    /// may be overwritten too.
    #[inline(always)]
    fn write_string(&mut self, at: usize, string: Str<'_>) {
        if self.is_wide != string.is_wide {
            self.write_each(at, string.bytes().iter().map(|&byte| byte.into()));
            return;
        }
        let room = &mut self.bytes[size_of_text(at, self.is_wide)..];
        match string.as_short() {
            Some(short) => short.write(room),
            None => room[..string.bytes().len()].copy_from_slice(string.bytes()),
        }
    }

    /// Fills the room of the header of `text`.
    #[inline]
    fn write_utf8(&mut self, text: &str) {
        let is_ascii = !self.is_wide && self.bytes.len() == text.len();
        if is_ascii {
            self.bytes.copy_from_slice(text.as_bytes());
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

    #[cfg(feature = "native")]
    #[inline(always)]
    pub(crate) fn try_new_short(&self, text: Short) -> Option<Val<'_>> {
        self.try_new_text(short_header(text.len()), |blank| text.write(blank.bytes))
    }

    /// A copy of some text, if the nursery has room for it.
    #[cfg(feature = "native")]
    #[inline]
    pub(crate) fn try_new_string(&self, text: &str) -> Option<Val<'_>> {
        if text.len() > MAX_LENGTH {
            return None;
        }
        self.try_new_text(header_of(text), |mut blank| blank.write_utf8(text))
    }

    #[inline(always)]
    fn try_new_text(&self, header: Header, write: impl FnOnce(Blank<'_>)) -> Option<Val<'_>> {
        let object = self.space.try_allocate(header)?;
        // SAFETY: the text is new.
        Some(unsafe { self.fill_text(object, header, write) })
    }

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

    #[inline]
    pub(crate) fn new_short(&mut self, text: Short) -> Trapped<Val<'_>> {
        self.new_text(short_header(text.len()), |_, blank| text.write(blank.bytes))
    }
}
