//! Major collections. One can outlast a call's time limit, so it can stop between two steps.
//!
//! A timeout ends the call, and its frames are never looked at again. So only what the globals
//! reach must come through whole, and it is copied first. If the time runs out during that part,
//! the next call finishes it. If it runs out later, what is left to copy is garbage.

use std::time::Duration;

use super::collector::Collector;
use super::{Collection, CollectionKind, Roots, Space};
use crate::heap::header::{Header, Word};
use crate::heap::object::Object;
use crate::heap::region::Region;
use crate::meter::Meter;
use crate::trap::{Trap, Trapped};

/// Even a tiny heap may grow by this much before the next major collection.
const LEAST_GROWTH: u64 = 64 << 10;

/// A major collection that is under way.
#[derive(Debug)]
pub(super) struct Major {
    collector: Collector<true>,
    /// The next old space.
    destination: Region,
    entry: Collection,
}

impl Major {
    /// # Safety
    /// `root` must be one that [`Roots`] has shown.
    unsafe fn evacuate(&mut self, root: &mut Word) {
        self.entry.roots += 1;
        // SAFETY: `Roots` promises references.
        *root = unsafe { self.collector.evacuate(*root) };
    }

    fn copy_the_rest(&mut self, meter: &Meter) -> Trapped<()> {
        while self.collector.step() {
            meter.poll(Duration::ZERO)?;
        }
        Ok(())
    }
}

impl Space {
    /// Moves all that lives, young or old, to a new old space.
    pub(super) fn major(&mut self, roots: &mut dyn Roots, meter: &Meter) -> Trapped<()> {
        let destination = self.next_old_space().ok_or_else(Trap::memory_refused)?;
        // SAFETY: the destination has room for everything. If the collection is interrupted,
        // `is_whole` keeps everyone else away from the heap.
        let collector = unsafe { Collector::new(self.young, destination.start()) };
        let entry = Collection::start(CollectionKind::Major, self);
        let mut major = Major { collector, destination, entry };

        // SAFETY: these are roots.
        roots.visit_globals(&mut |root| unsafe { major.evacuate(root) });
        if let Err(trap) = major.copy_the_rest(meter) {
            self.unfinished = Some(Box::new(major));
            self.bump.limit = 0;
            return Err(trap);
        }
        // SAFETY: so are these.
        roots.visit_call(&mut |root| unsafe { major.evacuate(root) });
        let outcome = major.copy_the_rest(meter);
        self.conclude(major);
        outcome
    }

    /// A region that can take every object, and if possible as much again for later survivors.
    fn next_old_space(&mut self) -> Option<Region> {
        let everything = self.old_bytes() + self.young_bytes();
        let slack = 4 * self.nursery.size();
        let mut spare = std::mem::take(&mut self.spare);
        if spare.size() >= everything + slack && spare.commit(everything) {
            return Some(spare);
        }
        drop(spare);
        for size in [2 * everything + slack, everything + slack, everything] {
            if let Some(mut region) = Region::reserve(size)
                && region.commit(everything)
            {
                return Some(region);
            }
        }
        None
    }

    /// Whether objects may be touched: no collection was left unfinished.
    #[inline]
    pub(in crate::heap) fn is_whole(&self) -> bool {
        self.unfinished.is_none()
    }

    /// Finishes a collection that was interrupted, if there is one.
    #[inline]
    pub(in crate::heap) fn resume_collection(&mut self, meter: &Meter) -> Trapped<()> {
        if let Some(major) = &mut self.unfinished {
            major.copy_the_rest(meter)?;
            // SAFETY: all that the globals reach has been copied.
            unsafe { self.abandon_collection() };
        }
        Ok(())
    }

    /// Ends an interrupted collection where it is.
    ///
    /// # Safety
    /// No global may lead to an object that it has not scanned.
    #[cold]
    pub(in crate::heap) unsafe fn abandon_collection(&mut self) {
        if let Some(major) = self.unfinished.take() {
            self.conclude(*major);
        }
    }

    /// Frees all that was neither copied nor marked.
    fn conclude(&mut self, Major { collector, destination, mut entry }: Major) {
        // SAFETY: the collection is over, and nothing has been freed yet.
        unsafe {
            self.identities.get_mut().after_major();
            self.objects.after_major();
        }
        // SAFETY: the survivors have left.
        unsafe { self.poison(self.old.start()..self.old_top) };
        let is_worth_keeping =
            self.costs.is_major_cheaper() && self.old_bytes() < self.nursery.size();
        let former = std::mem::replace(&mut self.old, destination);
        if is_worth_keeping {
            self.spare = former;
        }
        self.old_top = collector.top();
        let large_references = self.sweep_large_objects();
        self.empty_nursery();
        self.next_major = 2 * self.used() + (2 * self.nursery.size()).max(LEAST_GROWTH);

        entry.bytes_copied = self.old_bytes();
        self.costs.note_major(self.old_bytes() + large_references);
        self.record(entry);
    }

    /// Frees the large objects that are not marked, and unmarks the others for next time. Gives the
    /// bytes of references in those.
    fn sweep_large_objects(&mut self) -> u64 {
        let mut references = 0;
        self.large_bytes = 0;
        for region in std::mem::take(&mut self.large) {
            let object = Object(region.start());
            // SAFETY: the region holds one large object, and only a flag of it changes.
            unsafe {
                let header = object.header();
                if header.has(Header::MARKED) {
                    object.set_header(header.with(Header::MARKED, false));
                    references += 8 * header.references().len() as u64;
                    self.large_bytes += region.size();
                    self.large.push(region);
                }
            }
        }
        references
    }
}
