//! Arrays. Elements are packed by their size, so a `[u8]` takes a byte for each.
//!
//! An array of a type that the program never pushes to or pops from is one object. Any other is
//! a *list*: a small object with the length, which leads to storage with room to spare. When that
//! is full it is replaced by storage of twice the size, so a push takes constant time on average.
//!
//! ```text
//! fixed   [3 | a b c]          list   [3 | •]──→[8 | a b c _ _ _ _ _]
//! ```

use fourc_common::ir::Type;

use super::Val;
use super::row::Row;
use crate::heap::header::{Header, Kind, MAX_LENGTH};
use crate::heap::object::Object;
use crate::heap::{Handle, Heap, Mutator, Shape};
use crate::trap::{Trap, Trapped};

/// Storage grows by a line of the cache more than double, which spares a short list several steps.
const CACHE_LINE: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Array<'h> {
    /// The object whose header has the length.
    object: Object,
    elements: Row<'h>,
    is_growable: bool,
}

impl<'h> Val<'h> {
    #[inline(always)]
    pub(crate) fn as_array(self) -> Array<'h> {
        let Shape::Array { element, is_growable } = *self.shape() else {
            panic!("the value is no array");
        };
        assert!(!self.is_walk(), "the value is no array");
        let object = Object(self.word);
        let shift = self.heap.layouts().shift(element);
        // SAFETY: by its shape the value is a list, or else the row itself. Only an allocation
        // replaces a list's storage.
        let elements = unsafe {
            let storage =
                if is_growable { Object(object.of_kind(&[Kind::Owner]).word(0)) } else { object };
            Row::new(self.heap, storage, element, shift)
        };
        Array { object, elements, is_growable }
    }
}

impl<'h> Array<'h> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        // SAFETY: the object is in place for `'h`.
        unsafe { self.object.header() }.length()
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> Val<'h> {
        assert!(index < self.len(), "the index is out of bounds");
        self.elements.get(index)
    }

    #[inline(always)]
    pub(crate) fn set(self, index: usize, value: Val<'_>) {
        assert!(index < self.len(), "the index is out of bounds");
        self.elements.set(index, value);
    }

    /// Removes and gives the last element of a list.
    pub(crate) fn pop(self) -> Option<Val<'h>> {
        assert!(self.is_growable);
        let last = self.len().checked_sub(1)?;
        let value = self.elements.get(last);
        self.elements.clear(last);
        // SAFETY: this is a list, and the places before `last` hold values.
        unsafe { self.object.set_header(Header::list(last)) };
        Some(value)
    }

    /// Appends to a list, if it has room.
    #[inline]
    pub(crate) fn try_push(self, value: Val<'_>) -> Option<()> {
        if self.is_full() {
            return None;
        }
        self.append(value);
        Some(())
    }

    fn is_full(self) -> bool {
        self.len() == self.elements.capacity()
    }

    /// Appends to a list that is not full.
    fn append(self, value: Val<'_>) {
        assert!(self.is_growable);
        let length = self.len();
        self.elements.set(length, value);
        // SAFETY: this is a list, and one more place now holds a value.
        unsafe { self.object.set_header(Header::list(length + 1)) };
    }
}

impl Mutator<'_> {
    /// An array of type `ty`. `element_at` gives each element in turn, after the allocation.
    #[inline]
    pub(crate) fn new_array(
        &mut self,
        ty: Type,
        length: usize,
        mut element_at: impl FnMut(&Heap, usize) -> Val<'_>,
    ) -> Trapped<Val<'_>> {
        let storage = self.allocate_storage(ty, length)?;
        // SAFETY: the storage is new and for this type, and every place is filled.
        unsafe {
            let elements = self.storage_row(ty, storage);
            for index in 0..length {
                elements.init(index, element_at(self, index));
            }
            self.finish_array(ty, storage)
        }
    }

    /// An array of type `ty` with one value in every place.
    pub(crate) fn filled_array(
        &mut self,
        ty: Type,
        length: usize,
        value: Handle,
    ) -> Trapped<Val<'_>> {
        let storage = self.allocate_storage(ty, length)?;
        // SAFETY: the storage is new and for this type, and every place is filled.
        unsafe {
            self.storage_row(ty, storage).fill(Some(self.get(value)));
            self.finish_array(ty, storage)
        }
    }

    /// An array whose elements are all to be set before any is read.
    pub(crate) fn vacant_array(&mut self, ty: Type, length: usize) -> Trapped<Handle> {
        let storage = self.allocate_storage(ty, length)?;
        // SAFETY: the storage is new and for this type. The views refuse to read a vacant place, and
        // the engines are given the array only when it has none.
        unsafe {
            self.storage_row(ty, storage).fill(None);
            Ok(self.finish_array(ty, storage)?.hold())
        }
    }

    pub(crate) fn push(&mut self, list: Handle, value: Handle) -> Trapped<()> {
        if self.get(list).as_array().is_full() {
            self.grow(list)?;
        }
        self.get(list).as_array().append(self.get(value));
        Ok(())
    }

    /// Replaces the storage of a full list.
    fn grow(&mut self, list: Handle) -> Trapped<()> {
        let ty = self.get(list).ty();
        let old = self.get(list).as_array();
        assert!(old.is_growable);
        if old.len() == MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let extra = CACHE_LINE >> self.layouts().shift(self.layouts().element(ty));
        let capacity = (2 * old.len()).saturating_add(extra).min(MAX_LENGTH);

        let storage = self.allocate_storage(ty, capacity)?;
        let list = self.get(list).as_array();
        // SAFETY: the storage is new and for this type, and a list's one word is a reference.
        unsafe {
            self.storage_row(ty, storage).copy_from(list.elements);
            self.space.store(list.object, 0, storage.0);
        }
        Ok(())
    }

    #[inline]
    fn allocate_storage(&mut self, ty: Type, capacity: usize) -> Trapped<Object> {
        if capacity > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let element = self.layouts().element(ty);
        self.allocate(self.layouts().elements_header(element, capacity))
    }

    /// # Safety
    /// `storage` must come from `allocate_storage` for `ty`, and be filled as `Row::new` says.
    #[inline]
    unsafe fn storage_row(&self, ty: Type, storage: Object) -> Row<'_> {
        let element = self.layouts().element(ty);
        // SAFETY: the caller's promise.
        unsafe { Row::new(self, storage, element, self.layouts().shift(element)) }
    }

    /// The array whose elements are all of `storage`.
    ///
    /// # Safety
    /// `storage` must come from `allocate_storage` for `ty`, and have a value in every place.
    #[inline]
    unsafe fn finish_array(&mut self, ty: Type, storage: Object) -> Trapped<Val<'_>> {
        // SAFETY: the caller's promise. The list is new, and its one word is filled in.
        unsafe {
            if !self.layouts().is_growable(ty) {
                return Ok(self.value(ty, storage.0));
            }
            let length = storage.header().length();
            let storage = self.hold_part(storage);
            let list = self.allocate(Header::list(length))?;
            list.set_word(0, self.part(storage).0);
            Ok(self.value(ty, list.0))
        }
    }
}
