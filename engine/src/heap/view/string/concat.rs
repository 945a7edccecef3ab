//! Joins strings, so that `s = s + x` in a loop takes linear time although strings never change.
//!
//! A string that is appended to again and again becomes a *prefix* of a roomier *buffer*. The
//! prefix that ends where the buffer's content ends may append in place, because no other prefix
//! can see that far:
//!
//! ```text
//! s = "abc"        buffer [a b c _ _ _]     s is its first 3
//! t = s + "de"     buffer [a b c d e _]     s is still its first 3, and t its first 5
//! u = s + "x"      a copy, since s no longer ends where the content does
//! ```

use fourc_common::ir::Type;

use super::{Blank, NOT_HASHED, Str, bytes_per_code_point, text_header};
use crate::heap::header::{Header, Kind, MAX_LENGTH, offset};
use crate::heap::object::Object;
use crate::heap::{Handle, Heap, Mutator, Val};
use crate::trap::{Trap, Trapped};

/// Below this length copying is cheaper than a buffer.
const SHORTEST_PREFIX: usize = 64;

/// A buffer is no string and needs no hash, so that place holds how much of it is used.
const USED: usize = offset::HASH;

impl Heap {
    /// Joins two narrow strings, if that copies too little to use fuel.
    #[inline(always)]
    pub(crate) fn try_concat<'h>(&'h self, left: Val<'h>, right: Val<'h>) -> Option<Val<'h>> {
        // A prefix will refer to the buffer of `left`, so that must lie in this heap.
        self.admit(left, Type::STR);
        let a = left.as_str();
        let b = right.as_str();
        if a.is_wide() || b.is_wide() || b.len() == 0 || b.len() >= SHORTEST_PREFIX {
            return None;
        }
        if a.len() == 0 {
            return Some(right);
        }
        let length = a.len() + b.len();
        if length < SHORTEST_PREFIX {
            return self.try_new_text(joined_header(length, false), |mut blank| {
                blank.write_string(0, a);
                blank.write_string(a.len(), b);
            });
        }
        let room = Room::after(a, b)?;
        let prefix = self.space.try_allocate(prefix_header(length, false))?;
        // SAFETY: the prefix is new, and the buffer will start with both strings.
        Some(unsafe { self.fill_prefix(prefix, room.fill()) })
    }

    /// # Safety
    /// `prefix` must be new, and `buffer` be in place and start with what its header describes.
    #[inline(always)]
    unsafe fn fill_prefix(&self, prefix: Object, buffer: Object) -> Val<'_> {
        // SAFETY: the caller's promise. These are the two fields of a prefix.
        unsafe {
            prefix.set_word(0, buffer.0);
            prefix.write(offset::HASH, NOT_HASHED);
            self.value(Type::STR, prefix.0)
        }
    }
}

impl Mutator<'_> {
    /// Joins two strings. A long result uses fuel for what is copied.
    pub(crate) fn concat(&mut self, left: Handle, right: Handle) -> Trapped<Val<'_>> {
        let a = self.get(left).as_str();
        let b = self.get(right).as_str();
        if a.len() == 0 {
            return Ok(self.get(right));
        }
        if b.len() == 0 {
            return Ok(self.get(left));
        }
        let length = a.len() + b.len();
        if length > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let is_wide = a.is_wide() || b.is_wide();
        if length < SHORTEST_PREFIX {
            return self.join(left, right, joined_header(length, is_wide));
        }

        let buffer = if let Some(room) = Room::after(a, b) {
            self.meter.charge_bytes(b.len() as u64)?;
            room.fill()
        } else {
            self.meter.charge_bytes(length as u64)?;
            let is_being_built_up = a.header.has(Header::JOINED) && a.len() >= b.len();
            if !is_being_built_up {
                return self.join(left, right, joined_header(length, is_wide));
            }
            let roomy = joined_header(length + length / 2, is_wide);
            let buffer = Object(self.join(left, right, roomy)?.word());
            // SAFETY: the text is new, and from here on is reached only through its prefixes.
            unsafe { buffer.write(USED, length as u32) };
            buffer
        };
        // SAFETY: either way the buffer is in place, and starts with both strings.
        unsafe {
            let buffer = self.hold_part(buffer);
            let prefix = self.allocate(prefix_header(length, is_wide))?;
            Ok(self.fill_prefix(prefix, self.part(buffer)))
        }
    }

    /// A new text that starts with both strings.
    fn join(&mut self, left: Handle, right: Handle, header: Header) -> Trapped<Val<'_>> {
        self.new_text(header, |heap, mut blank| {
            let left = heap.get(left).as_str();
            blank.write_string(0, left);
            blank.write_string(left.len(), heap.get(right).as_str());
        })
    }
}

#[inline(always)]
fn joined_header(capacity: usize, is_wide: bool) -> Header {
    text_header(capacity, is_wide).with(Header::JOINED, true)
}

#[inline(always)]
fn prefix_header(length: usize, is_wide: bool) -> Header {
    Header::new(Kind::Prefix, length, 0).with(Header::WIDE, is_wide).with(Header::JOINED, true)
}

/// The unused part of a buffer, which starts where `string` ends and can take `tail`.
struct Room<'h> {
    buffer: Object,
    string: Str<'h>,
    tail: Str<'h>,
}

impl<'h> Room<'h> {
    #[inline(always)]
    fn after(string: Str<'h>, tail: Str<'h>) -> Option<Room<'h>> {
        let must_widen = tail.is_wide() && !string.is_wide();
        if string.header.kind() != Kind::Prefix || must_widen {
            return None;
        }
        // SAFETY: a prefix leads to a buffer.
        unsafe {
            let buffer = Object(string.object.word(0));
            let is_last_prefix = buffer.read::<u32>(USED) as usize == string.len();
            let fits = string.len() + tail.len() <= buffer.header().length().min(MAX_LENGTH);
            if is_last_prefix && fits { Some(Room { buffer, string, tail }) } else { None }
        }
    }

    /// Writes the tail, and gives the buffer.
    #[inline(always)]
    fn fill(self) -> Object {
        let Room { buffer, string, tail } = self;
        let size = tail.len() * bytes_per_code_point(string.header);
        // SAFETY: a buffer has its prefixes' width, and is no constant. No string reaches beyond
        // its used part, so no slice covers the room.
        unsafe {
            let bytes = buffer.blank(offset::TEXT + string.bytes.len(), size);
            Blank { bytes, is_wide: string.is_wide() }.write_string(0, tail);
            buffer.write(USED, (string.len() + tail.len()) as u32);
        }
        buffer
    }
}
