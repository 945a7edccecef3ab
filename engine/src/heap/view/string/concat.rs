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
use crate::heap::{Handle, Mutator, Val};
use crate::trap::{Trap, Trapped};

/// Below this length copying is cheaper than a buffer.
const SHORTEST_PREFIX: usize = 64;

/// A buffer is no string and needs no hash, so that place holds how much of it is used.
const USED: usize = offset::HASH;

impl Mutator<'_> {
    /// Joins two strings. A long result uses fuel for what is copied.
    #[inline(always)]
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
            return self.join(left, right, length, is_wide);
        }

        if let Some(buffer) = append_in_place(a, b) {
            self.meter.charge_bytes(b.len() as u64)?;
            // SAFETY: the buffer now starts with both strings.
            return unsafe { self.new_prefix(buffer, length, is_wide) };
        }
        self.meter.charge_bytes(length as u64)?;
        let is_being_built_up = a.header.has(Header::JOINED) && a.len() >= b.len();
        if is_being_built_up {
            self.join_in_new_buffer(left, right, length, is_wide)
        } else {
            self.join(left, right, length, is_wide)
        }
    }

    /// A new text with room for `capacity` code points, which starts with both strings.
    #[inline(always)]
    fn join(
        &mut self,
        left: Handle,
        right: Handle,
        capacity: usize,
        is_wide: bool,
    ) -> Trapped<Val<'_>> {
        let header = text_header(capacity, is_wide).with(Header::JOINED, true);
        self.new_text(header, |heap, mut blank| {
            let left = heap.get(left).as_str();
            blank.write_string(0, left);
            blank.write_string(left.len(), heap.get(right).as_str());
        })
    }

    #[cold]
    fn join_in_new_buffer(
        &mut self,
        left: Handle,
        right: Handle,
        length: usize,
        is_wide: bool,
    ) -> Trapped<Val<'_>> {
        let buffer = Object(self.join(left, right, length + length / 2, is_wide)?.word());
        // SAFETY: the text is new, and from here on is reached only through its prefixes.
        unsafe {
            buffer.write(USED, length as u32);
            self.new_prefix(buffer, length, is_wide)
        }
    }

    /// # Safety
    /// `buffer` must be in place, and start with `length` code points of that width.
    #[inline(always)]
    unsafe fn new_prefix(
        &mut self,
        buffer: Object,
        length: usize,
        is_wide: bool,
    ) -> Trapped<Val<'_>> {
        let header = Header::new(Kind::Prefix, length, 0);
        let header = header.with(Header::WIDE, is_wide).with(Header::JOINED, true);
        // SAFETY: the caller's promise. The prefix is new, and gets both of its fields.
        unsafe {
            let buffer = self.hold_part(buffer);
            let prefix = self.allocate(header)?;
            prefix.set_word(0, self.part(buffer).0);
            prefix.write(offset::HASH, NOT_HASHED);
            Ok(self.value(Type::STR, prefix.0))
        }
    }
}

/// Writes `tail` after `string` in that one's buffer, if it may, and gives the buffer.
#[inline(always)]
fn append_in_place(string: Str<'_>, tail: Str<'_>) -> Option<Object> {
    let must_widen = tail.is_wide() && !string.is_wide();
    if string.header.kind() != Kind::Prefix || must_widen {
        return None;
    }
    let length = string.len() + tail.len();
    // SAFETY: a prefix leads to a buffer of its own width, which is no constant. No string
    // reaches beyond the used part, so no slice covers the room that is written.
    unsafe {
        let buffer = Object(string.object.word(0));
        let is_last_prefix = buffer.read::<u32>(USED) as usize == string.len();
        if !is_last_prefix || length > buffer.header().length() {
            return None;
        }
        let size = tail.len() * bytes_per_code_point(string.header);
        let bytes = buffer.blank(offset::TEXT + string.bytes.len(), size);
        Blank { bytes, is_wide: string.is_wide() }.write_string(0, tail);
        buffer.write(USED, length as u32);
        Some(buffer)
    }
}
