//! Minor collections, and the write barrier that they need.
//!
//! A minor collection does not search the old space, which is what makes it quick. But after
//! `old.next = young`, an old object may be all that keeps a young one alive. So every store of a
//! reference passes a *write barrier*, which notes the place of such a store in the *remembered
//! set*, and a minor collection takes those places as roots too.
//!
//! For a struct, generated code has a quicker barrier. Every old struct is flagged as *watched*. The
//! first store of a reference takes the flag off and remembers the whole struct, whatever is stored,
//! and later stores only see that there is no flag. An array may be too long to search again for the
//! sake of one element, so there each slot is remembered by itself.

use super::collector::Collector;
use super::{Collection, CollectionKind, Roots, Space};
use crate::heap::header::Word;
use crate::heap::object::Object;

/// Following a root takes about as long as copying this many bytes.
const WORK_PER_ROOT: u64 = 32;
/// From this size on, the remembered set drops its duplicates before it grows.
const MANY_REMEMBERED: usize = 1 << 16;

impl Space {
    /// Moves the nursery's survivors to the old space, which must have room for all of it.
    pub(super) fn minor(&mut self, roots: &mut dyn Roots) {
        let mut entry = Collection::start(CollectionKind::Minor, self);
        // SAFETY: `collect` has made the room.
        let mut collector = unsafe { Collector::<false>::new(self.young, self.old_top) };

        let mut evacuate = |root: &mut Word| {
            entry.roots += 1;
            // SAFETY: `Roots` promises references.
            *root = unsafe { collector.evacuate(*root) };
        };
        roots.visit_globals(&mut evacuate);
        roots.visit_call(&mut evacuate);
        entry.remembered = self.evacuate_remembered(&mut collector);
        while collector.step() {}

        // SAFETY: the collection is over, and the nursery is still as it left it.
        unsafe {
            self.identities.get_mut().after_minor();
            self.objects.after_minor(self.young);
        }
        entry.bytes_copied = collector.top() - self.old_top;
        self.old_top = collector.top();
        self.empty_nursery();

        let work = entry.bytes_copied + WORK_PER_ROOT * (entry.roots + entry.remembered);
        self.costs.note_minor(work);
        self.record(entry);
    }

    /// Evacuates what old objects refer to, and gives the number of places that were remembered.
    fn evacuate_remembered(&mut self, collector: &mut Collector<false>) -> u64 {
        let slots = self.remembered_slots.get_mut();
        for &slot in slots.iter() {
            // SAFETY: this is a reference in an old object, and none has moved since it was noted.
            unsafe { collector.update(slot) };
        }
        for &object in &self.remembered_objects {
            // SAFETY: old objects have not moved since they were noted, and each is noted once.
            unsafe { collector.scan(object) };
        }
        (slots.len() + self.remembered_objects.len()) as u64
    }

    /// Stores a reference, with the write barrier.
    ///
    /// # Safety
    /// `object` must be in place and no constant, and both `word` and what it replaces must be
    /// references.
    #[inline]
    pub(in crate::heap) unsafe fn store(&self, object: Object, index: usize, word: Word) {
        // SAFETY: the caller's promise.
        unsafe {
            debug_assert!(object.header().references().contains(&index));
            let makes_old_point_at_young =
                self.young.contains(word) && !self.young.contains(object.0);
            // A slot that already points into the nursery is already remembered.
            if makes_old_point_at_young && !self.young.contains(object.word(index)) {
                self.remember(object.slot(index));
            }
            object.set_word(index, word);
        }
    }

    /// # Safety
    /// `slot` must be the address of a reference in an object outside the nursery.
    pub(in crate::heap) unsafe fn remember(&self, slot: Word) {
        let mut slots = self.remembered_slots.borrow_mut();
        if slots.len() < slots.capacity() || self.grow_remembered_set(&mut slots) {
            slots.push(slot);
        }
    }

    /// # Safety
    /// `record` must be in place, and watched.
    #[cfg(feature = "native")]
    pub(in crate::heap) unsafe fn remember_record(&mut self, record: Object) {
        use crate::heap::header::Header;
        debug_assert!(!self.young.contains(record.0));
        // SAFETY: the caller's promise; only a flag changes.
        unsafe { record.set_header(record.header().with(Header::WATCHED, false)) };
        if self.remembered_objects.try_reserve(1).is_ok() {
            self.remembered_objects.push(record);
        } else {
            self.has_forgotten_slots.set(true);
        }
    }

    /// Says whether there is now room for one more slot.
    #[cold]
    fn grow_remembered_set(&self, slots: &mut Vec<Word>) -> bool {
        if self.has_forgotten_slots.get() {
            return false;
        }
        if slots.len() >= MANY_REMEMBERED {
            // A loop that allocates nothing can remember the same slots without end.
            slots.sort_unstable();
            slots.dedup();
        }
        let is_refused = slots.try_reserve(slots.len().max(1)).is_err();
        self.has_forgotten_slots.set(is_refused);
        !is_refused
    }
}
