//! Major collections, which can take long enough that the deadline must be able to strike.
//!
//! That ends the running call, so its frames are never looked at again, and only what the globals
//! reach must come through whole. That is therefore copied first. If it is not all copied when the
//! time is up, the next call finishes the work; whatever else was pending is garbage by then.

use std::time::Duration;

use super::{Heap, Roots, surviving_identity};
use crate::runtime::Trapped;
use crate::runtime::collector::Collector;
use crate::runtime::meter::Meter;
use crate::runtime::object::{Header, Object};
use crate::runtime::region::Region;

/// A major collection that is under way.
#[derive(Debug)]
pub(super) struct Major {
    collector: Collector<true>,
    space: Region,
}

impl Major {
    fn copy_the_rest(&mut self, meter: &mut Meter) -> Trapped<()> {
        while self.collector.step() {
            meter.poll(Duration::ZERO)?;
        }
        Ok(())
    }
}

impl Heap {
    pub(super) fn major(&mut self, roots: &mut Roots<'_>, meter: &mut Meter) -> Trapped<()> {
        let at_most = (self.old_top - self.old.start) as usize + self.young();
        let slack = 4 * self.nursery.size;
        let space = Region::new(2 * at_most + slack).or_else(|| Region::new(at_most + slack));
        let space = space.ok_or_else(|| self.exhausted())?;
        let mut major = Major { collector: Collector::new(self.bump, space.start), space };
        (roots.globals)(&mut |root| *root = major.collector.evacuate(*root));
        if let Err(trap) = major.copy_the_rest(meter) {
            (self.unfinished, self.bump.limit) = (Some(Box::new(major)), 0);
            return Err(trap);
        }
        (roots.of_call)(&mut |root| *root = major.collector.evacuate(*root));
        let outcome = major.copy_the_rest(meter);
        self.conclude(major);
        outcome
    }

    /// Finishes a collection that was interrupted, if there is one. Until this has succeeded,
    /// nothing may touch an object.
    #[inline]
    pub(crate) fn resume_collection(&mut self, meter: &mut Meter) -> Trapped<()> {
        if let Some(major) = &mut self.unfinished {
            major.copy_the_rest(meter)?;
            self.abandon_collection();
        }
        Ok(())
    }

    /// Ends an interrupted collection where it is. No global may keep what it has not scanned.
    #[cold]
    pub(crate) fn abandon_collection(&mut self) {
        if let Some(major) = self.unfinished.take() {
            self.conclude(*major);
        }
    }

    /// Frees all that was neither copied nor marked.
    fn conclude(&mut self, Major { collector, space }: Major) {
        let [young, old] = std::mem::take(&mut self.identities);
        self.identities[1] = young.into_iter().chain(old).filter_map(surviving_identity).collect();
        self.poison(self.old.start..self.old_top);
        (self.old, self.old_top) = (space, collector.top());
        self.large.retain(|region| {
            let (object, header) = (Object(region.start), Object(region.start).header());
            object.set_header(header.with(Header::MARKED, false));
            header.has(Header::MARKED)
        });
        self.large_bytes = self.large.iter().map(|region| region.size).sum();
        self.next_major = 2 * self.used() + (2 * self.nursery.size).max(1 << 16);
        self.empty_nursery();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering;

    use super::*;
    use crate::runtime::object::{Kind, Word};

    /// Enough for several steps.
    const LINKS: u64 = 200_000;

    struct World {
        heap: Heap,
        meter: Meter,
        /// A global, and a local of the running call.
        lists: [Word; 2],
    }

    impl World {
        /// Each link holds the next, and its own number.
        fn new(lengths: [u64; 2]) -> World {
            let heap = Heap { budget: 1 << 30, ..Heap::default() };
            let mut world = World { heap, meter: Meter::default(), lists: [0; 2] };
            let header = Header::new(Kind::Record, 2, 1);
            for (list, length) in lengths.into_iter().enumerate() {
                for number in 0..length {
                    let link = world.heap.try_allocate(header).unwrap_or_else(|| {
                        world
                            .with(|it, roots, meter| {
                                it.collect_and_allocate(header, 0, roots, meter)
                            })
                            .unwrap()
                    });
                    link.init(0, std::mem::replace(&mut world.lists[list], link.0));
                    link.init(1, number);
                }
            }
            world
        }

        fn with<T>(&mut self, act: impl FnOnce(&mut Heap, &mut Roots<'_>, &mut Meter) -> T) -> T {
            let [global, local] = &mut self.lists;
            let mut roots =
                Roots { globals: &mut |visit| visit(global), of_call: &mut |visit| visit(local) };
            act(&mut self.heap, &mut roots, &mut self.meter)
        }

        fn cancel_a_collection(&mut self) {
            self.meter.cancelled.store(true, Ordering::Relaxed);
            assert!(self.with(Heap::major).is_err());
            self.lists[1] = 0;
        }

        fn assert_global_is_whole(&mut self, length: u64) {
            self.with(Heap::major).unwrap();
            let links = std::iter::successors(Some(Object(self.lists[0])), |link| {
                Some(Object(link.get(0))).filter(|next| next.0 != 0)
            });
            assert!(links.map(|link| link.get(1)).eq((0..length).rev()));
            assert_eq!(self.heap.used() as u64, 24 * length);
        }
    }

    #[test]
    fn the_next_call_finishes_copying_what_the_globals_reach() {
        let mut world = World::new([LINKS, 10]);
        world.cancel_a_collection();
        world.meter.cancelled.store(true, Ordering::Relaxed);
        assert!(world.heap.resume_collection(&mut world.meter).is_err());
        world.heap.resume_collection(&mut world.meter).unwrap();
        world.assert_global_is_whole(LINKS);
    }

    #[test]
    fn what_only_the_ended_call_reached_is_left_behind() {
        let mut world = World::new([10, LINKS]);
        world.cancel_a_collection();
        assert!(world.heap.unfinished.is_none());
        world.assert_global_is_whole(10);
    }
}
