//! Values that the host has a hold on: its own objects, and the script's closures.

use std::sync::{Arc, Weak};

use fourc_common::ir::Type;

use super::Val;
use crate::foreign::{Content, Token};
use crate::heap::object::Object;
use crate::heap::space::Objects;
use crate::heap::{Heap, Mutator, Parked, Shape, Word};
use crate::trap::Trapped;

impl Val<'_> {
    /// The number in its field, if it has the type of a host's object.
    #[inline(always)]
    fn handle_field(self) -> Option<u32> {
        self.heap.image().object_name(self.ty)?;
        // SAFETY: such a type is a struct whose one field is a `u32`.
        Some(unsafe { Object(self.word).word(0) } as u32)
    }

    /// The entry of a host's object, unless this is none or only imitates one.
    #[inline(always)]
    pub(crate) fn as_host_object(self) -> Option<u32> {
        self.handle_field().filter(|&index| self.heap.objects().is_cell(self.word, index))
    }

    /// The same, for a value of a heap whose objects are on loan to `borrower`.
    pub(crate) fn as_lent_object(self, borrower: &Heap) -> Option<u32> {
        self.handle_field().filter(|&index| borrower.objects().was_cell(self.word, index))
    }

    /// Keeps a closure alive for as long as the host keeps the token.
    pub(crate) fn keep_closure(self) -> Arc<Token> {
        assert!(matches!(self.shape(), Shape::Closure), "the value is no closure");
        self.heap.kept.borrow_mut().add_closure(self.ty, self.word)
    }
}

impl Heap {
    #[inline]
    pub(crate) fn objects(&self) -> &Objects {
        &self.space.objects
    }

    /// Adds an object that only the host holds so far.
    pub(crate) fn adopt(&mut self, content: Content) -> Arc<Token> {
        let index = self.space.objects.add(content);
        self.space.objects.token(index)
    }

    /// The script's value for the object that a token stands for, if it has one of type `ty` already.
    #[inline]
    pub(crate) fn kept_object(&self, ty: Type, token: &Arc<Token>) -> Option<Val<'_>> {
        assert!(self.space.is_whole(), "a collection is unfinished");
        let index = self.objects().index_of(token)?;
        if self.image().object_name(ty)? != self.objects().name(index) {
            return None;
        }
        // SAFETY: a cell is in place, and every type of host object has the same layout.
        self.objects().cell(index).map(|cell| unsafe { self.value(ty, cell) })
    }

    /// The closure that a token stands for, unless it is another heap's.
    #[inline]
    pub(crate) fn kept_closure(&self, token: &Arc<Token>) -> Option<Val<'_>> {
        assert!(self.space.is_whole(), "a collection is unfinished");
        let (ty, word) = self.kept.borrow().closure(token)?;
        // SAFETY: it was a value of that type when it was kept, and the collector has updated it.
        Some(unsafe { self.value(ty, word) })
    }

    /// Makes the frames of a paused call roots, for as long as that exists.
    ///
    /// # Safety
    /// Its references must be into this heap.
    pub(crate) unsafe fn park(&mut self, call: Weak<dyn Parked>) {
        self.kept.get_mut().add_call(call);
    }

    /// Moves the host's objects to a heap that has none. This one must not be used until the loan ends.
    pub(crate) fn lend_objects(&mut self, borrower: &mut Heap) {
        assert!(self.space.is_whole(), "a collection is unfinished");
        borrower.space.objects = std::mem::take(&mut self.space.objects);
        borrower.space.objects.start_loan();
    }

    /// Keeps the objects that were lent to this heap.
    pub(crate) fn keep_lent_objects(&mut self) {
        self.space.objects.forgive_loan();
    }

    /// # Safety
    /// This heap must have lent them, and not have been used since. `borrower` must not be used again.
    pub(crate) unsafe fn take_back_objects(&mut self, borrower: &mut Heap) {
        self.space.objects = std::mem::take(&mut borrower.space.objects);
        self.space.objects.end_loan();
    }
}

impl Mutator<'_> {
    /// Hands a new object of the host's to the script.
    pub(crate) fn new_host_object(&mut self, ty: Type, content: Content) -> Trapped<Val<'_>> {
        self.afford(content.size())?;
        self.account_for_objects()?;
        self.new_cell(ty, |objects| objects.add(content))
    }

    /// The script's value for an object that the host holds, or that is on loan.
    pub(crate) fn host_object(&mut self, ty: Type, index: u32) -> Trapped<Val<'_>> {
        assert!(self.image.module.types.host_object(ty).is_some());
        match self.objects().cell(index) {
            // SAFETY: a cell is in place, and every type of host object has the same layout.
            Some(cell) => Ok(unsafe { self.value(ty, cell) }),
            None => self.new_cell(ty, |_| index),
        }
    }

    /// `entry` is asked after the allocation, so that no collection finds the entry unheld.
    fn new_cell(&mut self, ty: Type, entry: impl FnOnce(&mut Objects) -> u32) -> Trapped<Val<'_>> {
        assert!(self.image.module.types.host_object(ty).is_some());
        let cell = self.allocate(self.layouts().record(ty).header)?;
        let objects = self.objects_mut();
        let index = entry(objects);
        objects.set_cell(index, cell.0);
        // SAFETY: the struct is new, and its one field is a `u32`.
        unsafe {
            cell.set_word(0, Word::from(index));
            Ok(self.value(ty, cell.0))
        }
    }
}
