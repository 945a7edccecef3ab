//! The heap of one instance: where objects are placed, and when they are collected.
//!
//! New objects are bumped into a nursery. When it is full, a minor collection copies the
//! survivors to the old space; when that has doubled, a major one copies all that lives to a new
//! old space. Either takes time in proportion to what lives. Large objects get a region each, and
//! are marked instead of moved.

mod major;

use std::ops::Range;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::collector::Collector;
use super::meter::Meter;
use super::object::{Header, Object, Word};
use super::region::Region;
use super::{Trap, Trapped};

const FIRST_NURSERY: usize = 16 << 10;
/// What a busy program's nursery grows to: small enough to stay in the processor's cache.
const USUAL_NURSERY: usize = 4 << 20;
/// What it grows to when much survives, so that more has time to die.
const LARGEST_NURSERY: usize = 16 << 20;
const LARGE_OBJECT: usize = 2 << 20;
/// Roughly how many bytes of fresh memory can be written in that time.
const FILLED_PER_NANOSECOND: u64 = 3;

/// The part of the heap that generated code reads and writes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Bump {
    pub(crate) top: Word,
    pub(crate) limit: Word,
    pub(crate) nursery_start: Word,
    pub(crate) nursery_half_size: Word,
}

impl Bump {
    /// Rotating sends the odd words, which are not addresses, out of range.
    #[inline]
    pub(crate) fn is_young(&self, word: Word) -> bool {
        word.wrapping_sub(self.nursery_start).rotate_right(1) < self.nursery_half_size
    }
}

type Visit<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&mut Word));

/// Shows a collection every reference that is held outside the heap.
pub(crate) struct Roots<'a> {
    pub(crate) globals: Visit<'a>,
    /// Those that end with the running call: its frames, and what the runtime holds for it.
    pub(crate) of_call: Visit<'a>,
}

#[derive(Debug, Default)]
#[repr(C)]
pub(crate) struct Heap {
    pub(crate) bump: Bump,
    nursery: Region,
    old: Region,
    old_top: Word,
    large: Vec<Region>,
    large_bytes: usize,
    /// Words of old objects that may point into the nursery.
    remembered_slots: Vec<Word>,
    /// Large objects made since the last collection, which were filled without the barrier.
    remembered_objects: Vec<Object>,
    /// The numbers that objects were given when first written, by address: young, then old.
    identities: [FxHashMap<Word, u64>; 2],
    identities_given: u64,
    next_major: usize,
    unfinished: Option<Box<major::Major>>,
    collections: u64,
    pub(crate) budget: usize,
    /// Collect at every allocation, to flush out missing roots.
    pub(crate) is_stressed: bool,
}

impl Heap {
    /// Places an object if that needs no collection. The caller fills it in.
    #[inline]
    pub(crate) fn try_allocate(&mut self, header: Header) -> Option<Object> {
        let object = Object(self.bump.top);
        let end = object.0 + header.size() as Word;
        (end <= self.bump.limit).then(|| {
            self.bump.top = end;
            object.set_header(header);
            object
        })
    }

    /// Collects, then places an object. `outside` is the memory that counts against the budget
    /// without being in the heap.
    pub(crate) fn collect_and_allocate(
        &mut self,
        header: Header,
        outside: usize,
        roots: &mut Roots<'_>,
        meter: &mut Meter,
    ) -> Trapped<Object> {
        let size = header.size();
        if size > self.budget {
            return Err(self.exhausted());
        }
        let largest_nursery = (self.budget / 16).clamp(FIRST_NURSERY, LARGEST_NURSERY);
        let is_large = size > LARGE_OBJECT.min(largest_nursery / 2);
        // The nursery counts too: a collection may need room to copy all of it.
        let outside = outside + self.nursery.size;
        let work = self.collect(size + outside, roots, meter)?;
        if self.used() + size + outside > self.budget {
            return Err(self.exhausted());
        }
        // Nothing interrupts the caller while it fills the object in.
        meter.poll(Duration::from_nanos(size as u64 / FILLED_PER_NANOSECOND))?;
        let wanted = self.nursery_size(work, if is_large { 0 } else { size }).min(largest_nursery);
        if wanted != self.nursery.size {
            self.nursery = Region::new(wanted).ok_or_else(|| self.exhausted())?;
        }
        let (start, end) = (self.nursery.start, self.nursery.end());
        let limit = if self.is_stressed { 0 } else { end };
        self.bump =
            Bump { top: start, limit, nursery_start: start, nursery_half_size: (end - start) / 2 };
        if is_large {
            return self.allocate_large(header);
        }
        self.bump.top += size as Word;
        Object(start).set_header(header);
        Ok(Object(start))
    }

    fn allocate_large(&mut self, header: Header) -> Trapped<Object> {
        let region = Region::new(header.size()).ok_or_else(|| self.exhausted())?;
        let object = Object(region.start);
        object.set_header(header.with(Header::LARGE, true));
        self.large_bytes += region.size;
        self.large.push(region);
        self.remembered_objects.push(object);
        Ok(object)
    }

    /// Grows slowly, so that an instance that does little stays small.
    fn nursery_size(&self, work: usize, request: usize) -> usize {
        let size = self.nursery.size.max(FIRST_NURSERY);
        let is_busy = size < USUAL_NURSERY && self.collections.is_multiple_of(4);
        let grows = !self.is_stressed && (is_busy || work > size / 16);
        (size << usize::from(grows)).max((2 * request).next_power_of_two())
    }

    /// The bytes outside the nursery, dead or alive.
    pub(crate) fn used(&self) -> usize {
        let identities = 32 * self.identities[1].len();
        (self.old_top - self.old.start) as usize + self.large_bytes + identities
    }

    pub(crate) fn exhausted(&self) -> Trap {
        Trap::out_of_memory(self.budget)
    }

    /// The bytes in the nursery, dead or alive.
    fn young(&self) -> usize {
        (self.bump.top - self.nursery.start) as usize
    }

    /// Empties the nursery, and gives a measure in bytes of the work that this took.
    fn collect(
        &mut self,
        wanted: usize,
        roots: &mut Roots<'_>,
        meter: &mut Meter,
    ) -> Trapped<usize> {
        if self.young() == 0 && self.used() == 0 {
            return Ok(0);
        }
        self.collections += 1;
        let has_room = self.old_top + self.young() as Word <= self.old.end();
        let is_due = self.used() + wanted > self.next_major.min(self.budget)
            || (self.is_stressed && self.collections.is_multiple_of(8 + self.used() as u64 / 512));
        let mut work = self.nursery.size;
        if has_room && !is_due {
            work = self.minor(roots);
        }
        if !has_room || is_due || self.used() + wanted > self.budget {
            self.major(roots, meter)?;
        }
        Ok(work)
    }

    fn minor(&mut self, roots: &mut Roots<'_>) -> usize {
        let mut collector = Collector::<false>::new(self.bump, self.old_top);
        let mut root_count = self.remembered_slots.len();
        let mut evacuate = |root: &mut Word| {
            root_count += 1;
            *root = collector.evacuate(*root);
        };
        (roots.globals)(&mut evacuate);
        (roots.of_call)(&mut evacuate);
        self.remembered_slots.iter().for_each(|&slot| collector.update(slot));
        self.remembered_objects.iter().for_each(|&object| collector.scan(object));
        while collector.step() {}
        let [young, old] = &mut self.identities;
        old.extend(young.drain().filter_map(surviving_identity));
        self.empty_nursery();
        let copied = collector.top() - std::mem::replace(&mut self.old_top, collector.top());
        copied as usize + 32 * root_count
    }

    fn empty_nursery(&mut self) {
        self.poison(self.nursery.start..self.bump.top);
        (self.bump.top, self.bump.limit) = (self.nursery.start, 0);
        self.remembered_slots.clear();
        self.remembered_objects.clear();
    }

    /// Under stress, makes sure that a stale reference finds nothing that looks right.
    fn poison(&self, freed: Range<Word>) {
        if self.is_stressed && !freed.is_empty() {
            Object(freed.start).blank::<u8>(0, (freed.end - freed.start) as usize).fill(0xdc);
        }
    }

    /// Stores a reference in an object that may be old.
    #[inline]
    pub(crate) fn store(&mut self, object: Object, index: usize, word: Word) {
        let is_young = |word| self.bump.is_young(word);
        // A slot that already points into the nursery is already remembered.
        if is_young(word) && !is_young(object.0) && !is_young(object.get(index)) {
            self.remember(object.slot(index));
        }
        object.init(index, word);
    }

    pub(crate) fn remember(&mut self, slot: Word) {
        let slots = &mut self.remembered_slots;
        if slots.len() == slots.capacity() && slots.len() >= 1 << 16 {
            // A loop that allocates nothing can remember the same slots without end.
            slots.sort_unstable();
            slots.dedup();
            slots.reserve(slots.len());
        }
        slots.push(slot);
    }

    /// The number of an object, given out from 1 when it is first asked for.
    pub(crate) fn identity(&mut self, object: Object) -> u64 {
        let table = &mut self.identities[usize::from(!self.bump.is_young(object.0))];
        *table.entry(object.0).or_insert_with(|| {
            self.identities_given += 1;
            self.identities_given
        })
    }
}

fn surviving_identity((address, number): (Word, u64)) -> Option<(Word, u64)> {
    let header = Object(address).header();
    match header.has(Header::FORWARDED) {
        true => Some((header.0 & !Header::FORWARDED, number)),
        false => header.has(Header::MARKED).then_some((address, number)),
    }
}
