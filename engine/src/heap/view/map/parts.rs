//! How a map lies in memory: one small object that leads to its rows and tables. A new map has
//! none of them yet, and a word of 0 for each.

use std::cell::Cell;

use fourc_common::ir::Type;

use super::marks::Marks;
use super::spellings::Spellings;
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
    pub(crate) const KEYS: usize = 0;
    pub(crate) const VALUES: usize = 1;
    pub(crate) const MARKS: usize = 2;
    pub(crate) const INDEX: usize = 3;
    pub(crate) const DIRECT: usize = 4;
    /// The number of entries in use, removed ones included.
    pub(crate) const USED: usize = 5;
    /// The length of the direct table.
    pub(crate) const DIRECT_END: usize = 6;
    /// 1 if a walk may be reading the keys and the marks.
    pub(super) const IS_LENT: usize = 7;
    /// Only a map of strings has this row.
    pub(super) const SPELLINGS: usize = 8;
    pub(super) const COUNT: usize = 9;
}

#[inline(always)]
pub(super) fn odd(number: usize) -> Word {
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
#[derive(Clone, Copy, PartialEq, Eq)]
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
    marks: Option<Handle>,
    spellings: Option<Handle>,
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

/// Keys and values are packed as the elements of an array are.
///
/// # Safety
/// `object` must be 0, or a map's row for values of type `element` that stays in place for `'h`.
#[inline(always)]
pub(super) unsafe fn row(heap: &Heap, object: Object, element: Type) -> Row<'_> {
    // Where the type is known to be `str`, this leaves no test of the size behind.
    let shift = if element == Type::STR { WORD_SHIFT } else { heap.layouts().shift(element) };
    // SAFETY: the caller's promise.
    unsafe { Row::new(heap, object, element, shift) }
}

/// # Safety
/// `object` must be 0, or a map's part with elements of type `T` that stays in place for `'h`.
#[inline(always)]
pub(super) unsafe fn cells<'h, T>(object: Object) -> &'h [Cell<T>] {
    if object.0 == 0 {
        return &[];
    }
    // SAFETY: the caller's promise. Such a part is written only through cells.
    unsafe { object.slice(offset::BODY, object.of_kind(&[Kind::Scalars]).length()) }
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

    /// The number of keys.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        // SAFETY: the map is in place for `'h`.
        unsafe { self.object.length() }
    }

    /// The number of entries, removed ones included.
    #[inline(always)]
    pub(super) fn used(self) -> usize {
        (self.word(part::USED) >> 1) as usize
    }

    #[inline(always)]
    pub(super) fn direct_end(self) -> usize {
        (self.word(part::DIRECT_END) >> 1) as usize
    }

    pub(super) fn sizes(self) -> Sizes {
        Sizes {
            capacity: self.marks().0.len(),
            index: self.index().0.len(),
            direct: self.direct_end(),
        }
    }

    #[inline(always)]
    pub(super) fn set_counts(self, length: usize, used: usize) {
        // SAFETY: the size of a map does not depend on its length, and an odd word needs no barrier.
        unsafe {
            self.object.set_length(length);
            self.object.set_word(part::USED, odd(used));
        }
    }

    #[inline(always)]
    pub(super) fn is_lent(self) -> bool {
        self.word(part::IS_LENT) == odd(1)
    }

    pub(super) fn lend_rows(self) {
        // SAFETY: an odd word needs no barrier.
        unsafe { self.object.set_word(part::IS_LENT, odd(1)) };
    }

    #[inline(always)]
    pub(super) fn keys(self) -> Row<'h> {
        // SAFETY: `allocate_parts` made this a row for the keys.
        unsafe { row(self.heap, Object(self.word(part::KEYS)), self.key_type) }
    }

    #[inline(always)]
    pub(super) fn values(self) -> Row<'h> {
        // SAFETY: `allocate_parts` made this a row for the values.
        unsafe { row(self.heap, Object(self.word(part::VALUES)), self.value_type) }
    }

    #[inline(always)]
    pub(super) fn marks(self) -> Marks<'h> {
        // SAFETY: `allocate_parts` gave this part that element.
        Marks(unsafe { cells::<u64>(Object(self.word(part::MARKS))) })
    }

    #[inline(always)]
    pub(super) fn spellings(self) -> Spellings<'h> {
        // SAFETY: `allocate_parts` gave this part that element.
        Spellings(unsafe { cells::<u64>(Object(self.word(part::SPELLINGS))) })
    }

    #[inline(always)]
    pub(super) fn index(self) -> Index<'h> {
        // SAFETY: `allocate_parts` gave this part that element.
        Index(unsafe { cells::<u32>(Object(self.word(part::INDEX))) })
    }

    #[inline(always)]
    pub(super) fn direct(self) -> Direct<'h> {
        // SAFETY: `allocate_parts` gave this part that element.
        Direct(unsafe { cells::<u32>(Object(self.word(part::DIRECT))) })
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
        replace(part::MARKS, parts.marks);
        replace(part::SPELLINGS, parts.spellings);
        replace(part::INDEX, parts.index);
        replace(part::DIRECT, parts.direct);
        // SAFETY: an odd word needs no barrier, and this is the length of the new direct table.
        unsafe {
            self.object.set_word(part::DIRECT_END, odd(parts.direct_end));
            self.object.set_word(part::IS_LENT, odd(0));
        }
        self.set_counts(0, 0);
    }

    #[inline(always)]
    pub(super) fn word(self, which: usize) -> Word {
        assert!(which < part::COUNT);
        // SAFETY: the map is in place for `'h`, and has that many words.
        unsafe { self.object.word(which) }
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
            words[part::IS_LENT] = odd(0);
            Ok(self.value(ty, map.0))
        }
    }

    pub(super) fn allocate_parts(&mut self, map: Handle, sizes: Sizes) -> Trapped<NewParts> {
        let Map { key_type, value_type, .. } = self.get(map).as_map();
        let spelling_words = if key_type == Type::STR { 2 * sizes.capacity } else { 0 };
        Ok(NewParts {
            key_type,
            value_type,
            keys: self.allocate_part(key_type, sizes.capacity)?,
            values: self.allocate_part(value_type, sizes.capacity)?,
            marks: self.allocate_part(Type::U64, sizes.capacity)?,
            spellings: self.allocate_part(Type::U64, spelling_words)?,
            index: self.allocate_part(Type::U32, sizes.index)?,
            direct: self.allocate_part(Type::U32, sizes.direct)?,
            direct_end: sizes.direct,
        })
    }

    /// An object that is all zeros, or none if it would have no elements.
    #[inline(always)]
    fn allocate_part(&mut self, element: Type, length: usize) -> Trapped<Option<Handle>> {
        if length == 0 {
            return Ok(None);
        }
        let header = self.layouts().elements_header(element, length);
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
