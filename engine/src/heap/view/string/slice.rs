//! Takes a part of a string.
//!
//! A program that keeps "the rest" of a text, as `rest = slice(rest, 1, length)` does, would copy
//! the square of its length. So a long part that is most of its string shares that string's owner.
//! Any other part is copied, lest a word keep a whole book alive.

use std::ops::Range;

use fourc_common::ir::Type;

use super::{Blank, LAST_NARROW, LONG, Str, locate, slice_header, text_header};
use crate::heap::{Handle, Mutator, Val};
use crate::trap::Trapped;

/// Below this length a copy costs no more than a `Slice`.
const SHORTEST_SHARED: usize = 64;

impl<'h> Str<'h> {
    /// Some of the code points. They keep the string's width, whether or not they need it.
    #[inline(always)]
    fn part(self, range: Range<usize>) -> Str<'h> {
        assert!(range.start <= range.end && range.end <= self.length);
        Str { start: self.start + range.start, length: range.len(), ..self }
    }

    #[inline(always)]
    fn is_mostly(self, range: &Range<usize>) -> bool {
        range.len() >= SHORTEST_SHARED && range.len() >= self.length / 2
    }

    /// Whether a part needs four bytes to a code point. Cutting a string down bit by bit, from
    /// either end, looks at each code point only a few times in all.
    fn is_wide_in(self, range: Range<usize>) -> bool {
        if !self.is_wide {
            return false;
        }
        let is_wide = |index: usize| self.code_point(index) > LAST_NARROW;
        if !self.is_mostly(&range) || (0..range.start).any(is_wide) {
            return range.into_iter().any(is_wide);
        }
        // If no wide code point is cut off, the part has them all.
        !(range.end..self.length).any(is_wide) || range.rev().any(is_wide)
    }
}

#[cfg(feature = "native")]
impl crate::heap::Heap {
    /// A part of a narrow string, if that uses no fuel.
    #[cfg(feature = "native")]
    #[inline(always)]
    pub(crate) fn try_substring(&self, whole: Val<'_>, range: Range<usize>) -> Option<Val<'_>> {
        let string = whole.as_str();
        if string.is_wide || range.len() >= LONG || string.is_mostly(&range) {
            return None;
        }
        let part = string.part(range);
        match (part.bytes(), part.as_short()) {
            (&[only], _) => Some(self.character(only)),
            (_, Some(short)) => self.try_new_short(short),
            (bytes, None) => {
                let header = text_header(bytes.len(), false);
                self.try_new_text(header, |blank| blank.bytes.copy_from_slice(bytes))
            }
        }
    }
}

impl Mutator<'_> {
    /// Some code points of a string. A long part uses fuel if it is copied.
    pub(crate) fn substring(&mut self, whole: Handle, range: Range<usize>) -> Trapped<Val<'_>> {
        let string = self.get(whole).as_str();
        let length = string.part(range.clone()).len();
        let is_wide = string.is_wide_in(range.clone());
        if string.is_wide {
            self.meter.note_bytes(4 * string.len() as u64)?;
        }
        if is_wide == string.is_wide && string.is_mostly(&range) {
            let slice = self.allocate(slice_header(length, is_wide))?;
            let part = self.get(whole).as_str().part(range);
            // SAFETY: the slice is new, and shows some of what the string does.
            return Ok(unsafe {
                locate(slice, part.owner, part.start);
                self.value(Type::STR, slice.0)
            });
        }
        if length >= LONG {
            self.meter.charge_bytes(length as u64)?;
        }
        self.new_text(text_header(length, is_wide), |heap, blank| {
            copy(heap.get(whole).as_str().part(range), blank);
        })
    }
}

fn copy(part: Str<'_>, mut blank: Blank<'_>) {
    if part.is_wide == blank.is_wide {
        blank.bytes.copy_from_slice(part.bytes());
    } else {
        blank.write_each(0, part.chars().map(u32::from));
    }
}
