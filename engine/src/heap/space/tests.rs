use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use fourc_common::{Source, ir};

use super::*;
use crate::heap::header::Kind;
use crate::trap::Cause;

/// Enough for several steps.
const MANY_LINKS: u64 = 200_000;
/// Each link holds the next, and its own number.
const LINK: Header = Header::new(Kind::Record, 2, 1);

#[derive(Default)]
struct Lists {
    global: Word,
    local: Word,
}

// SAFETY: the tests keep their lists here across every allocation.
unsafe impl Roots for Lists {
    fn visit_globals(&mut self, visit: &mut dyn FnMut(&mut Word)) {
        visit(&mut self.global);
    }

    fn visit_call(&mut self, visit: &mut dyn FnMut(&mut Word)) {
        visit(&mut self.local);
    }

    fn bytes(&self) -> u64 {
        0
    }
}

struct World {
    space: Space,
    meter: Meter,
    lists: Lists,
    constants: Constants,
}

impl World {
    fn new(global_length: u64, local_length: u64) -> World {
        let text = include_str!("../../../tests/programs/recursion.fir");
        let module = ir::read(&Source::new("any.fir", text)).unwrap();
        let mut world = World {
            space: Space { budget: 1 << 30, ..Space::default() },
            meter: Meter::default(),
            lists: Lists::default(),
            constants: Constants::new(&module),
        };
        for number in 0..global_length {
            world.prepend(number, |lists| &mut lists.global);
        }
        for number in 0..local_length {
            world.prepend(number, |lists| &mut lists.local);
        }
        world
    }

    fn prepend(&mut self, number: u64, list: fn(&mut Lists) -> &mut Word) {
        let World { space, meter, lists, constants } = self;
        let link = match space.try_allocate(LINK) {
            Some(link) => link,
            None => space.collect_and_allocate(LINK, lists, constants, meter).unwrap(),
        };
        // SAFETY: the link is new, and has two words.
        unsafe {
            link.set_word(0, *list(lists));
            link.set_word(1, number);
        }
        *list(lists) = link.0;
    }

    fn major(&mut self) -> Trapped<()> {
        self.space.major(&mut self.lists, &self.meter)
    }

    fn minor(&mut self) {
        assert!(self.space.make_room_for_survivors());
        self.space.minor(&mut self.lists);
    }

    fn check(&mut self) -> Trapped<()> {
        self.space.check(&mut self.lists, &self.constants)
    }

    fn cancel_a_collection(&mut self) {
        self.meter.cancelled.store(true, Ordering::Relaxed);
        assert!(self.major().is_err());
        self.lists.local = 0;
    }

    fn assert_global_is_whole(&mut self, length: u64) {
        self.major().unwrap();
        self.check().unwrap();
        let mut link = Object(self.lists.global);
        for number in (0..length).rev() {
            // SAFETY: the check has just followed this list.
            unsafe {
                assert_eq!(link.word(1), number);
                link = Object(link.word(0));
            }
        }
        assert_eq!(link.0, 0);
        assert_eq!(self.space.used(), LINK.size() * length);
    }

    /// One old link in the global, and a young one that nothing refers to yet.
    fn with_old_and_young() -> (World, Object, Word) {
        let mut world = World::new(1, 0);
        world.major().unwrap();
        world.prepend(7, |lists| &mut lists.local);
        let young = std::mem::take(&mut world.lists.local);
        let old = Object(world.lists.global);
        (world, old, young)
    }
}

#[test]
fn the_next_call_finishes_copying_what_the_globals_reach() {
    let mut world = World::new(MANY_LINKS, 10);
    world.cancel_a_collection();
    world.meter.cancelled.store(true, Ordering::Relaxed);
    assert!(world.space.resume_collection(&world.meter).is_err());
    world.space.resume_collection(&world.meter).unwrap();
    world.assert_global_is_whole(MANY_LINKS);
}

#[test]
fn what_only_the_ended_call_reached_is_left_behind() {
    let mut world = World::new(10, MANY_LINKS);
    world.cancel_a_collection();
    assert!(world.space.is_whole());
    world.assert_global_is_whole(10);
}

#[test]
fn the_barrier_keeps_alive_what_only_an_old_object_reaches() {
    let (mut world, old, young) = World::with_old_and_young();
    let entries = Arc::new(Mutex::new(Vec::new()));
    let log = entries.clone();
    world.space.log.watcher = Some(Box::new(move |entry| log.lock().unwrap().push(entry.clone())));
    // SAFETY: both links are in place.
    unsafe { world.space.store(old, 0, young) };
    world.minor();
    world.check().unwrap();
    let entry = entries.lock().unwrap()[0].to_string();
    assert!(entry.ends_with("minor: roots 2, remembered 1; copied 24 bytes, freed 0, kept 48"));
}

#[test]
fn a_slot_that_could_not_be_remembered_forces_a_major_collection() {
    let (mut world, old, young) = World::with_old_and_young();
    world.space.has_forgotten_slots.set(true);
    // SAFETY: both links are in place.
    unsafe { world.space.store(old, 0, young) };
    assert!(world.space.remembered_slots.borrow().is_empty());
    world.space.collect(0, &mut world.lists, &world.meter).unwrap();
    world.check().unwrap();
    assert_eq!(world.space.used(), 2 * LINK.size());
}

#[test]
fn the_check_finds_a_store_without_the_barrier() {
    let (mut world, old, young) = World::with_old_and_young();
    // SAFETY: both links are in place, and only the check follows the reference.
    unsafe { old.set_word(0, young) };
    world.minor();
    let cause = world.check().unwrap_err().into_cause();
    assert!(matches!(cause, Cause::BrokenProof(text) if text.contains("finds no object")));
}

#[test]
fn the_check_finds_a_damaged_header() {
    let (mut world, old, _) = World::with_old_and_young();
    world.minor();
    // SAFETY: the link is in place, and only the check reads the header.
    unsafe { old.set_header(LINK.with_length(1000)) };
    let cause = world.check().unwrap_err().into_cause();
    assert!(matches!(cause, Cause::BrokenProof(text) if text.contains("header is damaged")));
}
