//! The numbers by which some languages print objects, as in `int[]@1`.
//!
//! An address would change when the object moves. Few objects are ever printed so, and therefore
//! the numbers lie in tables beside the heap, which follow each collection.

use rustc_hash::FxHashMap;

use crate::heap::header::{Header, Word};
use crate::heap::object::Object;

const BYTES_PER_ENTRY: u64 = 32;

#[derive(Debug, Default)]
pub(super) struct Identities {
    /// By address. The young are kept apart, so that a minor collection need not see the old.
    young: FxHashMap<Word, u64>,
    old: FxHashMap<Word, u64>,
    given: u64,
}

impl Identities {
    pub(super) fn number(&mut self, object: Object, is_young: bool) -> u64 {
        let table = if is_young { &mut self.young } else { &mut self.old };
        *table.entry(object.0).or_insert_with(|| {
            self.given += 1;
            self.given
        })
    }

    /// The memory that counts against the budget.
    pub(super) fn bytes(&self) -> u64 {
        BYTES_PER_ENTRY * self.old.len() as u64
    }

    /// # Safety
    /// A minor collection must just have ended, and the nursery not have been reused.
    pub(super) unsafe fn after_minor(&mut self) {
        let young = std::mem::take(&mut self.young);
        // SAFETY: the caller's promise.
        unsafe { self.keep_survivors(young) };
    }

    /// # Safety
    /// A major collection must just have ended, and nothing have been freed or unmarked.
    pub(super) unsafe fn after_major(&mut self) {
        let old = std::mem::take(&mut self.old);
        // SAFETY: the caller's promise.
        unsafe {
            self.keep_survivors(old);
            self.after_minor();
        }
    }

    /// # Safety
    /// Each address must be that of an object as a collection has just left it.
    unsafe fn keep_survivors(&mut self, numbers: FxHashMap<Word, u64>) {
        for (address, number) in numbers {
            // SAFETY: the caller's promise.
            let header = unsafe { Object(address).header() };
            if let Some(copy) = header.forwarded_to() {
                self.old.insert(copy, number);
            } else if header.has(Header::MARKED) {
                self.old.insert(address, number);
            }
        }
    }
}
