//! How a map lies in memory: one small object that leads to its rows and tables. A new map has
//! none of them yet, and a word of 0 for each.

use std::cell::Cell;

use fourc_common::ir::Type;

use super::table::{Direct, Index};
use crate::heap::header::{Header, Kind, Word, offset};
use crate::heap::layout::WORD_SHIFT;
use crate::heap::object::Object;
use crate::heap::view::row::Row;
use crate::heap::{Handle, Heap, Mutator, Shape, Val};
use crate::trap::Trapped;

/// The words of a map. The collector takes them all for references, so a number is held as the
/// odd word `2n + 1`.
pub(crate) mod part {
    pub(super) const KEYS: usize = 0;
    pub(crate) const VALUES: usize = 1;
    pub(super) const HASHES: usize = 2;
    pub(super) const INDEX: usize = 3;
    pub(crate) const DIRECT: usize = 4;
    /// The number of entries in use, removed ones included.
    pub(super) const USED: usize = 5;
    /// The length of the direct table.
    pub(crate) const DIRECT_END: usize = 6;
    pub(super) const COUNT: usize = 7;
}

fn odd(number: usize) -> Word {
    (number as Word) << 1 | 1
}

#[derive(Clone, Copy)]
pub(crate) struct Map<'h> {
    heap: &'h Heap,
    object: Object,
    key_type: Type,
    value_type: Type,
}

/// The lengths of a map's parts. A table of length 0 is left out.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub(super) capacity: usize,
    pub(super) index: usize,
    pub(super) direct: usize,
}

/// Empty parts for a map with these types of key and value.
pub(super) struct NewParts {
    key_type: Type,
    value_type: Type,
    keys: Option<Handle>,
    values: Option<Handle>,
    hashes: Option<Handle>,
    index: Option<Handle>,
    direct: Option<Handle>,
    direct_end: usize,
}

impl<'h> Val<'h> {
    #[inline(always)]
    pub(crate) fn as_map(self) -> Map<'h> {
        let Shape::Map { key, value } = *self.shape() else { panic!("the value is no map") };
        // SAFETY: a map is an object.
        let object = unsafe { Object(self.word).of_kind(&[Kind::Owner]) };
        Map { heap: self.heap, object, key_type: key, value_type: value }
    }
}

impl<'h> Map<'h> {
    #[inline(always)]
    pub(crate) fn key_type(self) -> Type {
        self.key_type
    }

    #[inline(always)]
    pub(super) fn heap(self) -> &'h Heap {
        self.heap
    }

    #[inline(always)]
    pub(super) fn address(self) -> Word {
        self.object.0
    }

    /// The number of keys.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        // SAFETY: the map is in place for `'h`.
        unsafe { self.object.header() }.length()
    }

    /// The number of entries, removed ones included.
    #[inline(always)]
    pub(crate) fn used(self) -> usize {
        (self.word(part::USED) >> 1) as usize
    }

    #[inline(always)]
    pub(super) fn direct_end(self) -> usize {
        (self.word(part::DIRECT_END) >> 1) as usize
    }

    #[inline(always)]
    pub(super) fn set_counts(self, length: usize, used: usize) {
        // SAFETY: the size of a map does not depend on its length, and an odd word needs no barrier.
        unsafe {
            self.object.set_header(self.object.header().with_length(length));
            self.object.set_word(part::USED, odd(used));
        }
    }

    #[inline(always)]
    pub(super) fn keys(self) -> Row<'h> {
        // SAFETY: `allocate_parts` made this a row of words for the keys.
        unsafe { Row::new(self.heap, Object(self.word(part::KEYS)), self.key_type, WORD_SHIFT) }
    }

    #[inline(always)]
    pub(super) fn values(self) -> Row<'h> {
        // SAFETY: `allocate_parts` made this a row of words for the values.
        unsafe { Row::new(self.heap, Object(self.word(part::VALUES)), self.value_type, WORD_SHIFT) }
    }

    #[inline(always)]
    pub(super) fn hashes(self) -> &'h [Cell<u32>] {
        // SAFETY: `allocate_parts` gave this part that element.
        unsafe { self.cells(part::HASHES) }
    }

    #[inline(always)]
    pub(super) fn index(self) -> Index<'h> {
        // SAFETY: `allocate_parts` gave this part that element.
        Index(unsafe { self.cells::<u64>(part::INDEX) })
    }

    #[inline(always)]
    pub(super) fn direct(self) -> Direct<'h> {
        // SAFETY: `allocate_parts` gave this part that element.
        Direct(unsafe { self.cells::<u32>(part::DIRECT) })
    }

    /// Drops every entry. The old rows stay readable until the next allocation.
    pub(super) fn replace_parts(self, parts: NewParts) {
        assert!(parts.key_type == self.key_type && parts.value_type == self.value_type);
        let replace = |which: usize, part: Option<Handle>| {
            let address = part.map_or(0, |part| self.heap.part(part).0);
            // SAFETY: each of these words is a reference, and gets a part that was made for it.
            unsafe { self.heap.space.store(self.object, which, address) };
        };
        replace(part::KEYS, parts.keys);
        replace(part::VALUES, parts.values);
        replace(part::HASHES, parts.hashes);
        replace(part::INDEX, parts.index);
        replace(part::DIRECT, parts.direct);
        // SAFETY: an odd word needs no barrier, and this is the length of the new direct table.
        unsafe { self.object.set_word(part::DIRECT_END, odd(parts.direct_end)) };
        self.set_counts(0, 0);
        self.heap.last_lookup.forget();
    }

    #[inline(always)]
    fn word(self, which: usize) -> Word {
        assert!(which < part::COUNT);
        // SAFETY: the map is in place for `'h`, and has that many words.
        unsafe { self.object.word(which) }
    }

    /// # Safety
    /// The elements of this part must be of type `T`.
    #[inline(always)]
    unsafe fn cells<T>(self, which: usize) -> &'h [Cell<T>] {
        let object = Object(self.word(which));
        if object.0 == 0 {
            return &[];
        }
        // SAFETY: the part is in place for `'h`, and is written only through such cells.
        unsafe { object.slice(offset::BODY, object.of_kind(&[Kind::Scalars]).header().length()) }
    }
}

impl Mutator<'_> {
    pub(crate) fn new_map(&mut self, ty: Type) -> Trapped<Val<'_>> {
        assert!(matches!(self.layouts().shape(ty), Shape::Map { .. }));
        let map = self.allocate(Header::new(Kind::Owner, 0, part::COUNT))?;
        // SAFETY: the map is new, and gets all of its words.
        unsafe {
            let words = map.blank::<Word>(offset::BODY, part::COUNT);
            words.fill(0);
            words[part::USED] = odd(0);
            words[part::DIRECT_END] = odd(0);
            Ok(self.value(ty, map.0))
        }
    }

    pub(super) fn allocate_parts(&mut self, map: Handle, sizes: Sizes) -> Trapped<NewParts> {
        let Map { key_type, value_type, .. } = self.get(map).as_map();
        Ok(NewParts {
            key_type,
            value_type,
            keys: self.allocate_part(self.row_header(key_type, sizes.capacity))?,
            values: self.allocate_part(self.row_header(value_type, sizes.capacity))?,
            hashes: self
                .allocate_part(self.layouts().elements_header(Type::U32, sizes.capacity))?,
            index: self.allocate_part(self.layouts().elements_header(Type::U64, sizes.index))?,
            direct: self.allocate_part(self.layouts().elements_header(Type::U32, sizes.direct))?,
            direct_end: sizes.direct,
        })
    }

    /// Unlike an array's elements, keys and values always take a whole word.
    fn row_header(&self, element: Type, capacity: usize) -> Header {
        let stored_as = if self.layouts().is_reference(element) { element } else { Type::U64 };
        self.layouts().elements_header(stored_as, capacity)
    }

    /// An object that is all zeros, or none if it would have no elements.
    fn allocate_part(&mut self, header: Header) -> Trapped<Option<Handle>> {
        if header.length() == 0 {
            return Ok(None);
        }
        let object = self.allocate(header)?;
        // SAFETY: the object is new, and all of it is zeroed. A large one comes so.
        unsafe {
            if !object.header().has(Header::LARGE) {
                object.blank::<u8>(offset::BODY, header.size() as usize - offset::BODY).fill(0);
            }
            Ok(Some(self.hold_part(object)))
        }
    }
}
