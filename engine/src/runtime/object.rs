//! How objects lie in memory, and the only code that reads and writes them through raw pointers.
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
//! | `Text` | code points | flags | its own address, a 32-bit hash, the code points |
//! | `View` | code points | flags | the `Text` whose start it is, a 32-bit hash |
//! | `Handle` | elements or entries | words | references to the storage of a list or map |

/// A value of any type. Its IR type says how to read it.
pub(crate) type Word = u64;

/// The most elements that an array, string or map can have, so that a length is an `i32`.
pub(crate) const MAX_LENGTH: usize = i32::MAX as usize;

/// Byte offsets that generated code shares with the runtime.
pub(crate) mod offset {
    #[cfg(feature = "native")]
    pub(crate) const LENGTH: usize = 4;
    pub(crate) const BODY: usize = 8;
    pub(crate) const HASH: usize = 16;
    pub(crate) const TEXT: usize = 20;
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
    View,
    Handle,
}

/// From the lowest bit: 1 forwarded, 3 kind, 4 flags, 24 extra, 32 length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header(pub(crate) u64);

impl Header {
    /// The rest of the word is the address that the collector copied the object to.
    pub(crate) const FORWARDED: u64 = 1;
    /// A constant of the program, shared by all instances and never written.
    pub(crate) const CONSTANT: u64 = 1 << 4;
    /// Allocated on its own, and never moved.
    pub(crate) const LARGE: u64 = 1 << 5;
    /// A large object that the running collection has reached.
    pub(crate) const MARKED: u64 = 1 << 6;
    /// A container that is being formatted, so meeting it again means a cycle.
    pub(crate) const VISITING: u64 = 1 << 7;
    /// A string with four bytes to a code point, because one of them is above U+00FF.
    pub(crate) const WIDE: u64 = 1 << 8;
    /// A string made by joining, which is likely to be appended to again.
    pub(crate) const JOINED: u64 = 1 << 9;
    /// The limbs of a negative unbounded integer.
    pub(crate) const NEGATIVE: u64 = 1 << 10;

    pub(crate) const fn new(kind: Kind, length: usize, extra: usize) -> Header {
        Header((kind as u64) << 1 | (extra as u64) << 8 | (length as u64) << 32)
    }

    pub(crate) fn kind(self) -> Kind {
        use Kind::*;
        [Record, Closure, Adapter, References, Scalars, Text, View, Handle]
            [self.0 as usize >> 1 & 7]
    }

    pub(crate) fn length(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub(crate) fn with_length(self, length: usize) -> Header {
        Header(self.0 & 0xffff_ffff | (length as u64) << 32)
    }

    fn extra(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    pub(crate) fn has(self, flag: u64) -> bool {
        self.0 & flag != 0
    }

    pub(crate) fn with(self, flag: u64, is_set: bool) -> Header {
        Header(if is_set { self.0 | flag } else { self.0 & !flag })
    }

    /// The size of the whole object in bytes, a multiple of 8.
    #[inline]
    pub(crate) fn size(self) -> usize {
        let unpadded = match self.kind() {
            Kind::Record | Kind::Closure | Kind::Adapter | Kind::References => {
                8 + 8 * self.length()
            }
            Kind::Scalars => 8 + (self.length() << (self.extra() & 3)),
            Kind::Text => offset::TEXT + self.length() * if self.has(Self::WIDE) { 4 } else { 1 },
            Kind::View => offset::TEXT,
            Kind::Handle => 8 + 8 * self.extra(),
        };
        unpadded.next_multiple_of(8)
    }

    /// Which words after the header hold references.
    #[inline]
    pub(crate) fn references(self) -> std::ops::Range<usize> {
        match self.kind() {
            Kind::Record | Kind::Handle => 0..self.extra(),
            Kind::Closure | Kind::Adapter => 1..1 + self.extra(),
            Kind::References => 0..self.length(),
            Kind::Scalars => 0..0,
            Kind::Text | Kind::View => 0..1,
        }
    }
}

/// Whether a word of a reference type is an address.
pub(crate) fn is_address(word: Word) -> bool {
    word != 0 && word & 1 == 0
}

/// An object, by its address.
///
/// The invariant behind every `unsafe` block here: an `Object` is made only from a word that
/// verified IR types as that sort of object, or from fresh memory of its header's size; it is
/// accessed within that size; and neither it nor a slice of it is kept across an allocation,
/// which may move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Object(pub(crate) Word);

impl Object {
    fn at<T>(self, offset: usize) -> *mut T {
        std::ptr::with_exposed_provenance_mut(self.0 as usize + offset)
    }

    #[inline]
    pub(crate) fn read<T: Copy>(self, offset: usize) -> T {
        // SAFETY: by the invariant of `Object`, the offset is that of an initialized `T`.
        unsafe { self.at::<T>(offset).read() }
    }

    #[inline]
    pub(crate) fn write<T: Copy>(self, offset: usize, value: T) {
        // SAFETY: by the invariant of `Object`, the offset lies in memory of this instance.
        unsafe { self.at::<T>(offset).write(value) }
    }

    #[inline]
    pub(crate) fn slice<'a, T>(self, offset: usize, count: usize) -> &'a [T] {
        // SAFETY: by the invariant of `Object`, these elements are initialized and stay in place
        // while the slice is used.
        unsafe { std::slice::from_raw_parts(self.at(offset), count) }
    }

    /// The part of a new object that is yet to be filled in.
    #[inline]
    pub(crate) fn blank<'a, T>(self, offset: usize, count: usize) -> &'a mut [T] {
        // SAFETY: nothing else refers to these bytes yet. They are only ever viewed as integers,
        // and every region of the heap starts out zeroed, so any content is a valid `T`.
        unsafe { std::slice::from_raw_parts_mut(self.at(offset), count) }
    }

    #[inline]
    pub(crate) fn header(self) -> Header {
        Header(self.read(0))
    }

    #[inline]
    pub(crate) fn set_header(self, header: Header) {
        self.write(0, header.0);
    }

    pub(crate) fn length(self) -> usize {
        self.header().length()
    }

    /// The word with this index after the header.
    #[inline]
    pub(crate) fn get(self, index: usize) -> Word {
        self.read(offset::BODY + 8 * index)
    }

    /// Writes a word without the write barrier: a scalar, or any word of a new object.
    #[inline]
    pub(crate) fn init(self, index: usize, word: Word) {
        self.write(offset::BODY + 8 * index, word);
    }

    /// The address of the word with this index.
    pub(crate) fn slot(self, index: usize) -> Word {
        self.0 + (offset::BODY + 8 * index) as Word
    }
}
