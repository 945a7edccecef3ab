//! Where objects are placed, and when they are collected: a generational collector.
//!
//! Most objects die young. So new ones are placed one after another in a small *nursery*, and
//! when that is full, a [minor] collection copies the few survivors to the *old space* and starts
//! the nursery afresh. When the old space has doubled, a [major] collection copies all that lives
//! to a new old space. Either takes time in proportion to what lives, not to what died. The
//! copying itself is in [collector]. Large objects get a region each, and are marked, not moved.
//!
//! ```text
//!                 nursery        old space
//! full            [a b c d]      [x y      ]     the program can reach b, d and x
//! after a minor   [       ]      [x y b d  ]     y is dead, but nobody looked
//! after a major   [       ]      [b d x        ]
//! ```
//!
//! A *reference* is one word: an object's address, 0 for nothing, or an odd number, which holds a
//! small integer itself. An object is *in place* until a collection moves or frees it.
//!
//! `fourc run --log-gc` shows this at work.

mod check;
mod collector;
mod costs;
mod identities;
mod log;
mod major;
mod minor;
mod objects;
mod rest;

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::time::Duration;

pub use self::log::{Collection, CollectionKind};
pub(crate) use self::objects::Objects;
use super::constants::Constants;
use super::header::{Header, Word};
use super::object::{Object, POISON, pointer};
use super::region::Region;
use crate::meter::Meter;
use crate::trap::{Trap, Trapped};

const FIRST_NURSERY: u64 = 16 << 10;
/// The nursery before the first collection. An instance that allocates little then takes little.
const TINY_NURSERY: u64 = 2 << 10;
/// The most that it keeps between calls.
const RESTING_NURSERY: u64 = 256 << 10;
/// What a busy program's nursery grows to: small enough to stay in the processor's cache.
const USUAL_NURSERY: u64 = 4 << 20;
/// What it grows to when much survives, so that more has time to die.
const LARGEST_NURSERY: u64 = 16 << 20;
const LARGE_OBJECT: u64 = 2 << 20;
/// Roughly how many bytes of fresh memory can be written in a nanosecond.
const FILLED_PER_NANOSECOND: u64 = 3;

/// The free part of the nursery. Generated code allocates from it too.
#[derive(Debug, Default)]
pub(super) struct Bump {
    /// Where the next object goes.
    pub(super) top: Cell<Word>,
    /// No object may end beyond this. It is 0 when the next allocation must collect.
    pub(super) limit: Word,
}

/// Where the nursery lies, in the form that is quickest to test.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Young {
    pub(super) start: Word,
    /// Halved, because `contains` rotates the distance from the start right by one bit.
    pub(super) half_size: Word,
}

impl Young {
    /// Whether a word of a reference type is an address in the nursery. One comparison does: an
    /// address below the start wraps round, and rotating sends an odd word out of range too.
    #[inline]
    fn contains(self, word: Word) -> bool {
        word.wrapping_sub(self.start).rotate_right(1) < self.half_size
    }
}

/// The references that are held outside the heap. A collection starts from them, and updates them.
///
/// # Safety
/// Each visited word must be 0, odd or the address of an object that is in place. A reference
/// that is not visited must never be used again.
pub(super) unsafe trait Roots {
    /// Those that outlast a call: the globals, and what the host keeps.
    fn visit_globals(&mut self, visit: &mut dyn FnMut(&mut Word));

    /// Those that end with the running call: its frames, and what the runtime holds for it.
    fn visit_call(&mut self, visit: &mut dyn FnMut(&mut Word));

    /// The memory that they take, which counts against the budget.
    fn bytes(&self) -> u64;
}

#[derive(Default)]
pub(super) struct Space {
    pub(super) bump: Bump,
    pub(super) young: Young,
    nursery: Region,
    old: Region,
    /// The former old space, if little of it was used. To use it again saves the page faults.
    spare: Region,
    /// The end of the objects in the old space.
    old_top: Word,
    large: Vec<Region>,
    large_bytes: u64,
    /// The addresses of words in old objects that may point into the nursery.
    remembered_slots: RefCell<Vec<Word>>,
    /// The system refused the memory to remember more, so only a major collection is safe.
    has_forgotten_slots: Cell<bool>,
    /// Large objects made since the last collection, which were filled without the write barrier
    /// of [minor].
    remembered_objects: Vec<Object>,
    identities: RefCell<identities::Identities>,
    pub(super) objects: Objects,
    /// A major collection is due when more than this is used.
    next_major: u64,
    unfinished: Option<Box<major::Major>>,
    collections: u64,
    /// How many of them there had been when the last call ended.
    collections_at_rest: u64,
    used_after_trim: u64,
    costs: costs::Costs,
    /// The most bytes that the heap and the roots may take together.
    pub(super) budget: u64,
    /// Collect at every allocation, to flush out missing roots.
    pub(super) is_stressed: bool,
    /// Verify the heap after every collection.
    pub(super) is_checked: bool,
    pub(super) log: log::Log,
}

impl Space {
    /// Places an object if that needs no collection. Only its header is filled in.
    #[inline(always)]
    pub(super) fn try_allocate(&self, header: Header) -> Option<Object> {
        let start = self.bump.top.get();
        let end = start + header.size();
        if end > self.bump.limit {
            return None;
        }
        self.bump.top.set(end);
        // SAFETY: the nursery is unused from `start` to its limit.
        Some(unsafe { Object::place(start, header) })
    }

    /// Collects, then places an object. After a failure only the globals are still valid, and
    /// only once [`resume_collection`](Self::resume_collection) has succeeded.
    pub(super) fn collect_and_allocate(
        &mut self,
        header: Header,
        roots: &mut dyn Roots,
        constants: &Constants,
        meter: &Meter,
    ) -> Trapped<Object> {
        assert!(self.is_whole(), "a collection is unfinished");
        let size = header.size();
        if size > self.budget {
            return Err(self.exhausted());
        }
        // The nursery counts too: a collection may need room to copy all of it.
        let wanted = size + roots.bytes() + self.nursery.size();
        self.collect(wanted, roots, meter)?;
        if self.is_checked {
            self.check(roots, constants)?;
        }
        if self.used() + wanted > self.budget {
            return Err(self.exhausted());
        }
        // Nothing interrupts the caller while it fills the object in.
        meter.poll(Duration::from_nanos(size / FILLED_PER_NANOSECOND))?;

        let is_large = size > LARGE_OBJECT.min(self.largest_nursery() / 2);
        if is_large {
            self.restart_nursery(0)?;
            return self.allocate_large(header);
        }
        self.restart_nursery(size)?;
        self.bump.top.set(self.nursery.start() + size);
        // SAFETY: the nursery is empty, and was sized for this object.
        Ok(unsafe { Object::place(self.nursery.start(), header) })
    }

    /// Empties the nursery and makes room for `wanted` bytes, if it can.
    fn collect(&mut self, wanted: u64, roots: &mut dyn Roots, meter: &Meter) -> Trapped<()> {
        if self.young_bytes() == 0 && self.used() == 0 {
            return Ok(());
        }
        self.collections += 1;
        if self.is_major_due(wanted) || !self.make_room_for_survivors() {
            return self.major(roots, meter);
        }
        self.minor(roots);
        if self.used() + wanted > self.budget {
            self.major(roots, meter)?;
        }
        Ok(())
    }

    fn is_major_due(&self, wanted: u64) -> bool {
        // Under stress old objects must move too, but less often as there are more of them.
        let stress_period = 8 + self.used() / 512;
        let is_stress_turn = self.is_stressed && self.collections.is_multiple_of(stress_period);
        let has_grown = self.used() + wanted > self.next_major.min(self.budget);
        has_grown
            || is_stress_turn
            || self.costs.is_major_cheaper()
            || self.has_forgotten_slots.get()
    }

    /// Says whether the old space can take the whole nursery.
    fn make_room_for_survivors(&mut self) -> bool {
        let needed = self.old_bytes() + self.young_bytes();
        needed <= self.old.size() && self.old.commit(needed)
    }

    fn largest_nursery(&self) -> u64 {
        (self.budget / 16).clamp(FIRST_NURSERY, LARGEST_NURSERY)
    }

    /// Opens the empty nursery for objects, of which the first has `request` bytes. It doubles
    /// only at every fourth collection, or when much survived, so an idle instance stays small.
    fn restart_nursery(&mut self, request: u64) -> Trapped<()> {
        let mut size = self.nursery.size().max(FIRST_NURSERY);
        let is_long_call = self.collections >= self.collections_at_rest + 4;
        let most = if is_long_call { USUAL_NURSERY } else { RESTING_NURSERY };
        let is_busy = size < most && self.collections.is_multiple_of(4);
        let may_grow = size < USUAL_NURSERY || self.costs.has_earned(size);
        let much_survived = may_grow && self.costs.is_nursery_small(size);
        if (is_busy || much_survived) && !self.is_stressed {
            size *= 2;
            self.costs.note_growth();
        }
        if self.collections == 0 {
            size = TINY_NURSERY;
        }
        size = size.max((2 * request).next_power_of_two()).min(self.largest_nursery());
        if size != self.nursery.size() {
            match Region::new(size) {
                Some(nursery) => self.nursery = nursery,
                None if self.nursery.size() >= request.max(FIRST_NURSERY) => {}
                None => return Err(Trap::memory_refused()),
            }
        }
        self.bump.top.set(self.nursery.start());
        self.bump.limit = if self.is_stressed { 0 } else { self.nursery.end() };
        self.young = Young { start: self.nursery.start(), half_size: self.nursery.size() / 2 };
        Ok(())
    }

    fn allocate_large(&mut self, header: Header) -> Trapped<Object> {
        let region = Region::new(header.size()).ok_or_else(Trap::memory_refused)?;
        // SAFETY: the region is new, and has the object's size.
        let object = unsafe { Object::place(region.start(), header.with(Header::LARGE, true)) };
        self.large_bytes += region.size();
        self.large.push(region);
        self.remembered_objects.push(object);
        Ok(object)
    }

    /// The last step of every collection.
    fn empty_nursery(&mut self) {
        // SAFETY: the survivors have left.
        unsafe { self.poison(self.nursery.start()..self.bump.top.get()) };
        self.bump.top.set(self.nursery.start());
        self.bump.limit = 0;
        self.remembered_slots.get_mut().clear();
        self.remembered_objects.clear();
        self.has_forgotten_slots.set(false);
    }

    /// Under stress, makes sure that a stale reference finds nothing that looks right.
    ///
    /// # Safety
    /// `freed` must lie in a region, and hold nothing that is still needed.
    unsafe fn poison(&self, freed: Range<Word>) {
        if self.is_stressed && !freed.is_empty() {
            let bytes = (freed.end - freed.start) as usize;
            // SAFETY: the caller's promise.
            unsafe { pointer::<u8>(freed.start).write_bytes(POISON as u8, bytes) };
        }
    }

    /// The bytes in the nursery, dead or alive.
    fn young_bytes(&self) -> u64 {
        self.bump.top.get() - self.nursery.start()
    }

    /// The bytes in the old space, dead or alive.
    fn old_bytes(&self) -> u64 {
        self.old_top - self.old.start()
    }

    /// The bytes outside the nursery, dead or alive.
    fn used(&self) -> u64 {
        let beside = self.identities.borrow().bytes().saturating_add(self.objects.bytes());
        beside.saturating_add(self.old_bytes() + self.large_bytes).min(u64::MAX / 4)
    }

    #[inline]
    pub(super) fn have_objects_grown(&self) -> bool {
        self.objects.growth() > self.nursery.size().max(FIRST_NURSERY)
    }

    pub(super) fn exhausted(&self) -> Trap {
        Trap::out_of_memory(self.budget)
    }

    /// The number of an object, given out from 1 when it is first asked for.
    pub(super) fn identity(&self, object: Object) -> u64 {
        self.identities.borrow_mut().number(object, self.young.contains(object.0))
    }
}

#[cfg(test)]
mod tests;
