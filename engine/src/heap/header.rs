//! How objects lie in memory.
//!
//! Every value is one [`Word`]. A word of a reference type is 0 (an empty optional), odd (a small
//! unbounded integer) or the address of an object, which starts with a [`Header`]:
//!
//! | Kind | Length | Extra | After the header |
//! |---|---|---|---|
//! | `Record` | words | references | the references, then the scalars |
//! | `Closure`, `Adapter` | words | references | the code, the references, then the scalars |
//! | `References` | elements | | the elements |
//! | `Scalars` | elements | log2 of their size, and a sign | the elements, packed |
//! | `Text` | code points | flags, capacity | its own address, a hash, a start, the code points |
//! | `Slice` | code points | flags | the `Text` that it is a part of, a hash, a start |
//! | `Owner` | elements or entries | words | references to the storage of a list or map |
//!
//! So the header alone tells the collector how large an object is and where its references lie.

use std::ops::Range;

/// A value of any type. Its IR type says how to read it.
pub(crate) type Word = u64;

/// The most elements that an array, string or map can have, so that a length is an `i32`.
pub(crate) const MAX_LENGTH: usize = i32::MAX as usize;

/// The most fields that a struct can have, or captures that a closure can, so that a header holds
/// the number.
pub(crate) const MAX_FIELDS: usize = (1 << 23) - 1;

/// Byte offsets into an object, which generated code shares with the runtime.
pub(crate) mod offset {
    pub(crate) const LENGTH: usize = 4;
    pub(crate) const BODY: usize = 8;
    pub(crate) const HASH: usize = 16;
    pub(crate) const START: usize = 20;
    pub(crate) const TEXT: usize = 24;

    /// The offset of the word with this index after the header.
    pub(crate) const fn word(index: usize) -> usize {
        BODY + 8 * index
    }
}

const _: () = assert!(cfg!(target_endian = "little"), "the layouts put the low bytes first");

/// Whether a word of a reference type is an address.
pub(super) fn is_address(word: Word) -> bool {
    word != 0 && word & 1 == 0
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Record,
    Closure,
    /// A closure that has the identity of its first capture.
    Adapter,
    References,
    Scalars,
    Text,
    Slice,
    Owner,
}

/// From the lowest bit: 1 forwarded, 3 kind, 4 flags, 23 extra, 1 flag, 32 length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header(pub(crate) u64);

impl Header {
    /// The rest of the word is the address that the collector copied the object to.
    const FORWARDED: u64 = 1;
    /// A constant of the program, shared by all instances and never written.
    pub(super) const CONSTANT: u64 = 1 << 4;
    /// Allocated on its own, and never moved.
    pub(super) const LARGE: u64 = 1 << 5;
    /// A large object that the running collection has reached.
    pub(super) const MARKED: u64 = 1 << 6;
    /// A container that is being formatted, so meeting it again means a cycle.
    pub(super) const VISITING: u64 = 1 << 7;
    /// A string with four bytes to a code point, because one of them is above U+00FF.
    pub(crate) const WIDE: u64 = 1 << 8;
    /// A string made by joining, which has the right to the unused room of its `Text`.
    pub(crate) const JOINED: u64 = 1 << 9;
    /// The limbs of a negative unbounded integer.
    pub(super) const NEGATIVE: u64 = 1 << 10;
    /// An old record that has not been remembered since the last collection.
    pub(crate) const WATCHED: u64 = 1 << 31;

    pub(crate) const fn new(kind: Kind, length: usize, extra: usize) -> Header {
        Header((kind as u64) << 1 | (extra as u64) << 8 | (length as u64) << 32)
    }

    /// The header of a growable array, whose one word leads to the elements.
    pub(crate) const fn list(length: usize) -> Header {
        Header::new(Kind::Owner, length, 1)
    }

    /// The header of a narrow string that has just been appended to, in the room of another.
    pub(crate) const fn appended(length: usize) -> Header {
        Header(Header::new(Kind::Slice, length, 0).0 | Header::JOINED)
    }

    /// The header of `length` scalars of `1 << shift` bytes each.
    pub(crate) const fn scalars(length: usize, shift: usize) -> Header {
        Header::new(Kind::Scalars, length, shift)
    }

    /// What the collector leaves in an object that it has copied to `address`.
    pub(super) fn forwarding_to(address: Word) -> Header {
        Header(address | Header::FORWARDED)
    }

    /// Where the object was copied to, if it was. The rest of such a header means nothing.
    #[inline]
    pub(super) fn forwarded_to(self) -> Option<Word> {
        if self.has(Header::FORWARDED) { Some(self.0 & !Header::FORWARDED) } else { None }
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        match self.0 >> 1 & 7 {
            0 => Kind::Record,
            1 => Kind::Closure,
            2 => Kind::Adapter,
            3 => Kind::References,
            4 => Kind::Scalars,
            5 => Kind::Text,
            6 => Kind::Slice,
            _ => Kind::Owner,
        }
    }

    #[inline]
    pub(super) fn length(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub(super) fn with_length(self, length: usize) -> Header {
        Header(self.0 & 0xffff_ffff | (length as u64) << 32)
    }

    /// The header of a `Text` with room for at least this many code points. Like a float, the
    /// number is held as 11 bits of digits and 5 of exponent, so a large one is rounded up.
    #[inline]
    pub(super) fn with_capacity(self, capacity: usize) -> Header {
        let exponent = (usize::BITS - capacity.leading_zeros()).saturating_sub(10);
        let digits = capacity.div_ceil(1 << exponent) as u64;
        Header(self.0 | digits << 16 | u64::from(exponent) << 27)
    }

    /// The code points that a `Text` has room for.
    #[inline]
    pub(super) fn capacity(self) -> usize {
        let digits = self.0 >> 16 & 0x7ff;
        let exponent = self.0 >> 27 & 0x1f;
        ((digits << exponent) as usize).max(self.length())
    }

    fn extra(self) -> usize {
        ((self.0 & (Header::WATCHED - 1)) >> 8) as usize
    }

    /// Whether any of these flags is set.
    #[inline]
    pub(super) fn has(self, flags: u64) -> bool {
        self.0 & flags != 0
    }

    #[inline]
    pub(super) fn with(self, flag: u64, is_set: bool) -> Header {
        if is_set { Header(self.0 | flag) } else { Header(self.0 & !flag) }
    }

    /// The size of the whole object in bytes, a multiple of 8. It need not fit in a `usize`.
    #[inline(always)]
    pub(crate) fn size(self) -> u64 {
        let length = self.length() as u64;
        let unpadded = match self.kind() {
            Kind::Record | Kind::Closure | Kind::Adapter | Kind::References => 8 + 8 * length,
            Kind::Scalars => 8 + (length << (self.extra() & 3)),
            Kind::Text if self.has(Header::WIDE) => {
                offset::TEXT as u64 + 4 * self.capacity() as u64
            }
            Kind::Text => offset::TEXT as u64 + self.capacity() as u64,
            Kind::Slice => offset::TEXT as u64,
            Kind::Owner => 8 + 8 * self.extra() as u64,
        };
        unpadded.next_multiple_of(8)
    }

    /// Which words after the header hold references.
    #[inline]
    pub(crate) fn references(self) -> Range<usize> {
        match self.kind() {
            Kind::Record | Kind::Owner => 0..self.extra(),
            Kind::Closure | Kind::Adapter => 1..1 + self.extra(),
            Kind::References => 0..self.length(),
            Kind::Scalars => 0..0,
            Kind::Text | Kind::Slice => 0..1,
        }
    }
}
