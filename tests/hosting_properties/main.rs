//! Uses the embedding API in random orders, beside a model of what each step must give.
//!
//! `SEEDS=5000` tries more than the default, and `cargo xtask sanitize` runs it under AddressSanitizer.

#![allow(clippy::disallowed_methods, reason = "the number of seeds comes from the environment")]

mod host;

use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use fourc::{
    Callback, Error, ErrorKind, Handle, Instance, Limits, Program, Progress, Task, Throw, Value,
};

use crate::host::{Ledger, Thing};

const STEPS: usize = 150;
const INSTANCES: Range<usize> = 0..2;

/// One life of an instance: from when its top level runs until it runs again or is reloaded.
type Life = u32;

struct Slot {
    instance: Instance,
    /// It tells this instance from all others, in any of their lives.
    identity: Life,
    life: Life,
    shelf: Vec<i32>,
}

struct Paused {
    task: Task<String>,
    /// None until it has started.
    life: Option<Life>,
    slot: usize,
    program_life: Life,
    is_preempted: bool,
    expected: String,
}

struct Trial<'a> {
    rng: Rng,
    versions: &'a [Program],
    broken: &'a Program,
    ledger: Ledger,
    lives: Life,
    slots: Vec<Slot>,
    /// Each with its instance's identity, and its number.
    handles: Vec<(Handle<Thing>, Life, i32)>,
    callbacks: Vec<(Callback<(i32,), String>, Life, i32)>,
    tasks: Vec<Paused>,
    tasks_done: usize,
}

fn usual_limits() -> Limits {
    Limits::new().memory(16 << 20).call_depth(300)
}

impl Trial<'_> {
    fn next_life(&mut self) -> Life {
        self.lives += 1;
        self.lives
    }

    fn new_slot(&mut self) -> Slot {
        let mut instance = self.rng.choice(self.versions).unwrap().instance();
        instance.set_limits(usual_limits()).unwrap().set_gc_stress(self.rng.u8(..4) > 0);
        instance.run().unwrap();
        let life = self.next_life();
        Slot { instance, identity: life, life, shelf: Vec::new() }
    }

    fn is_busy(&self, at: usize) -> bool {
        self.tasks.iter().any(|it| it.is_preempted && it.life == Some(self.slots[at].life))
    }

    fn call<R: fourc::FromScript>(
        &mut self,
        at: usize,
        name: &str,
        args: impl fourc::Arguments,
    ) -> fourc::Result<R> {
        self.slots[at].instance.lend(&mut self.ledger).call(name, args)
    }

    fn step(&mut self) {
        let at = self.rng.usize(INSTANCES);
        match self.rng.u8(..40) {
            0 => self.slots[at] = self.new_slot(),
            1 => {
                self.slots[at].instance.run().unwrap();
                self.slots[at].life = self.next_life();
                self.slots[at].shelf.clear();
            }
            2..=4 => self.drop_something(),
            5..=6 => self.add_handle(at),
            7..=9 => self.add_task(at),
            10..=25 => self.resume(),
            _ if self.is_busy(at) => {
                assert!(matches!(self.call::<String>(at, "nest", (1,)), Err(Error::Busy(_))));
                assert!(matches!(self.slots[at].instance.trim(), Err(Error::Busy(_))));
            }
            26 => self.reload(at),
            27 => self.slots[at].instance.trim().unwrap(),
            28..=30 => self.change_shelf(at),
            31..=33 => self.use_callback(at),
            34..=35 => {
                let depth = self.rng.usize(..4);
                let expected = format!("{}.{}", "(".repeat(depth + 1), ")".repeat(depth + 1));
                assert_eq!(self.call::<String>(at, "nest", (depth,)).unwrap(), expected);
            }
            36..=38 => self.fail(at),
            _ => {
                assert_eq!(self.call::<Vec<i32>>(at, "shelved", ()).unwrap(), self.slots[at].shelf)
            }
        }
    }

    fn drop_something(&mut self) {
        fn drop_one<T>(rng: &mut Rng, list: &mut Vec<T>) {
            if !list.is_empty() {
                list.swap_remove(rng.usize(..list.len()));
            }
        }
        match self.rng.u8(..3) {
            0 => drop_one(&mut self.rng, &mut self.handles),
            1 => drop_one(&mut self.rng, &mut self.callbacks),
            _ => drop_one(&mut self.rng, &mut self.tasks),
        }
    }

    fn add_handle(&mut self, at: usize) {
        let thing = self.ledger.thing(0);
        let id = *thing.id;
        let slot = &mut self.slots[at];
        self.handles.push((Handle::new(&mut slot.instance, thing), slot.identity, id));
    }

    fn change_shelf(&mut self, at: usize) {
        let Some((handle, owner, id)) = self.rng.choice(&self.handles).cloned() else { return };
        if self.slots[at].shelf.contains(&id) {
            self.call::<()>(at, "unshelve", ()).unwrap();
            self.slots[at].shelf.pop();
        } else if owner == self.slots[at].identity {
            assert_eq!(*handle.borrow(&mut self.slots[at].instance).unwrap().id, id);
            self.call::<()>(at, "shelve", (handle,)).unwrap();
            self.slots[at].shelf.push(id);
        } else {
            assert!(matches!(self.call::<()>(at, "shelve", (handle,)), Err(Error::Mismatch(_))));
        }
    }

    fn use_callback(&mut self, at: usize) {
        let thing = self.ledger.thing(0);
        let id = *thing.id;
        let greeter = self.call(at, "greeter", (thing,)).unwrap();
        self.callbacks.push((greeter, self.slots[at].life, id));

        let (greeter, life, id) = self.rng.choice(&self.callbacks).unwrap();
        let greeting = greeter.call(&mut self.slots[at].instance, (1,));
        if *life == self.slots[at].life {
            assert_eq!(greeting.unwrap(), format!("hello {id} {}", id + 1));
        } else {
            assert!(matches!(greeting, Err(Error::Mismatch(_))));
        }
    }

    fn add_task(&mut self, at: usize) {
        let thing = self.ledger.thing(0);
        let rounds = self.rng.usize(..4);
        let expected = format!("{}{}", "éééééyes((.))".repeat(rounds), thing.id);
        let slot = &self.slots[at];
        let task = slot.instance.program().function("work").unwrap().task((thing, rounds)).unwrap();
        self.tasks.push(Paused {
            task,
            life: None,
            slot: at,
            program_life: slot.life,
            is_preempted: false,
            expected,
        });
    }

    fn resume(&mut self) {
        if self.tasks.is_empty() {
            return;
        }
        let mut paused = self.tasks.swap_remove(self.rng.usize(..self.tasks.len()));
        if paused.task.request::<()>().is_some() {
            let answer = if self.rng.bool() { Ok("yes") } else { Err(Throw::new("yes")) };
            paused.task.answer(answer).unwrap();
        }
        let is_busy = self.is_busy(paused.slot);
        let slot = &mut self.slots[paused.slot];
        let fuel = if self.rng.bool() { self.rng.u64(..80) } else { u64::MAX };
        let progress = paused.task.resume_for(&mut slot.instance.lend(&mut self.ledger), fuel);
        let is_stale = paused.life.unwrap_or(paused.program_life) != slot.life;
        match progress {
            Err(Error::Mismatch(_)) if is_stale => return,
            Err(Error::Busy(_)) if is_busy => {}
            Ok(_) if is_busy || is_stale && paused.life.is_some() => {
                panic!("it should not have run")
            }
            Ok(Progress::Done(text)) => {
                assert_eq!(text, paused.expected);
                self.tasks_done += 1;
                return;
            }
            Ok(progress) => {
                paused.life = Some(slot.life);
                // A task that is preempted where it calls the host does not hold up the others.
                let is_held_up =
                    matches!(slot.instance.global::<Value>("labels"), Err(Error::Busy(_)));
                assert!(progress == Progress::Preempted || !is_held_up);
                paused.is_preempted = is_held_up;
            }
            Err(error) => panic!("{error:?}"),
        }
        self.tasks.push(paused);
    }

    fn reload(&mut self, at: usize) {
        let mut caller = self.slots[at].instance.lend(&mut self.ledger);
        if self.rng.bool() {
            assert_eq!(caller.reload(self.broken).unwrap_err().kind(), Some(ErrorKind::HostError));
        } else {
            assert_eq!(
                caller.reload(self.rng.choice(self.versions).unwrap()).unwrap().kept.len(),
                2
            );
            self.slots[at].life = self.next_life();
        }
    }

    /// Runs into a panic or a limit, with frames and objects under way.
    fn fail(&mut self, at: usize) {
        let instance = &mut self.slots[at].instance;
        let depth = self.rng.i32(0..3);
        let (outcome, kind) = match self.rng.u8(..7) {
            0 => (self.call::<Value>(at, "panics", (depth,)), ErrorKind::HostError),
            1 => (self.call(at, "hoard", ()), ErrorKind::OutOfMemory),
            2 => (self.call(at, "recurse", (self.ledger.thing(0),)), ErrorKind::StackOverflow),
            3 => (self.call(at, "nest", (100,)), ErrorKind::StackOverflow),
            4 => {
                instance.cancel_handle().unwrap().cancel();
                (self.call(at, "nest", (depth,)), ErrorKind::Cancelled)
            }
            5 => {
                instance.set_limits(usual_limits().timeout(Duration::ZERO)).unwrap();
                (self.call(at, "nest", (depth,)), ErrorKind::Timeout)
            }
            _ => {
                instance.set_limits(usual_limits().fuel(self.rng.u64(..100))).unwrap();
                (self.call(at, "nest", (10,)), ErrorKind::OutOfFuel)
            }
        };
        assert_eq!(outcome.unwrap_err().kind(), Some(kind));
        self.slots[at].instance.set_limits(usual_limits()).unwrap();
    }

    fn check_that_what_is_held_is_alive(&self) {
        let drops = self.ledger.drops();
        for slot in &self.slots {
            let handles = self.handles.iter().filter(|it| it.1 == slot.identity).map(|it| &it.2);
            let captured = self.callbacks.iter().filter(|it| it.1 == slot.life).map(|it| &it.2);
            for &id in slot.shelf.iter().chain(handles).chain(captured) {
                assert_eq!(drops[id as usize], 0);
            }
        }
    }
}

#[test]
fn any_order_of_use_gives_what_the_model_says_and_drops_each_object_once() {
    let (versions, broken) = host::versions();
    let seeds = std::env::var("SEEDS").map_or(100, |count| count.parse().unwrap());
    let mut tasks_done = 0;
    for seed in 0..seeds {
        let ledger = Ledger::default();
        let mut trial = Trial {
            rng: Rng::with_seed(seed),
            versions: &versions,
            broken: &broken,
            ledger: ledger.clone(),
            lives: 0,
            slots: Vec::new(),
            handles: Vec::new(),
            callbacks: Vec::new(),
            tasks: Vec::new(),
            tasks_done: 0,
        };
        let run = std::panic::AssertUnwindSafe(|| {
            trial.slots = INSTANCES.map(|_| trial.new_slot()).collect();
            for _ in 0..STEPS {
                trial.step();
                trial.check_that_what_is_held_is_alive();
            }
        });
        assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed}");
        tasks_done += trial.tasks_done;
        drop(trial);
        assert!(ledger.drops().iter().all(|&count| count == 1), "seed {seed}");
    }
    assert!(tasks_done as u64 > 3 * seeds, "only {tasks_done} tasks ran to their end");
}
