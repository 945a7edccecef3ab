use std::sync::atomic::{AtomicI32, Ordering};

use fourc::{Compiler, Error, ErrorKind, Handle, HostType, Limits, Loss};

use crate::{assert_says, programs};

#[derive(HostType)]
struct Badge(i32);

fn compiler() -> Compiler {
    Compiler::new().expose_globals(true).property("number", |badge: &Badge| badge.0)
}

const FIRST: &str = "
    struct Node { value: int; next: Node? }
    enum Mood { Calm, Cross }
    const int STEP = 1
    int count = 0
    int gone = 0
    int changed = 0
    Mood mood = Mood.Cross
    Node ring = new Node
    ring.next = ring
    Node alias = ring
    {string, Badge} badges = {}
    let hook = func() {}
    func tick(b: Badge) -> int { badges['last'] = b; ring.value += STEP; count += STEP; return count }";

const SECOND: &str = "
    enum Mood { Glad, Cross, Calm }
    struct Node { value: int; next: Node? }
    const int STEP = 100
    string changed = 'new'
    int count = 0
    Mood mood = Mood.Glad
    Node alias = new Node
    Node ring = new Node
    {string, Badge} badges = {}
    let hook = func() {}
    func report() -> string {
        return '${count + STEP} ${changed} ${mood} ${ring.next == alias} ${ring.value} ${badges[\"last\"].number}'
    }";

#[test]
fn globals_are_read_and_written_by_their_types() {
    for program in programs(&compiler(), FIRST) {
        let mut instance = program.instance();
        instance.set_global("count", 41).unwrap();
        assert_eq!(instance.call::<i32>("tick", (Badge(1),)).unwrap(), 42);
        assert_eq!(instance.global::<u8>("count").unwrap(), 42);
        assert_eq!(instance.global::<i32>("STEP").unwrap(), 1);
        assert_says(instance.set_global("STEP", 2), "is a constant");
        assert_says(
            instance.set_global("count", "many"),
            "Rust has `str` where the script has `i32`",
        );
        assert_says(instance.set_global("count", u32::MAX), "does not fit");
        assert_says(instance.global::<i32>("cuont"), "did you mean `count`?");
    }
    let mut hidden = programs(&compiler().expose_globals(false), FIRST)[0].instance();
    assert_says(hidden.global::<i32>("count"), "expose_globals");
}

#[test]
fn a_reload_keeps_what_fits_and_says_what_does_not() {
    // The second version runs on the other engine.
    let seconds = programs(&compiler(), SECOND).into_iter().rev();
    for (first, second) in programs(&compiler(), FIRST).into_iter().zip(seconds) {
        let mut instance = first.instance();
        instance.set_gc_stress(true);
        let badge = Handle::new(&mut instance, Badge(7));
        instance.call::<i32>("tick", (&badge,)).unwrap();
        let mut reloaded = instance.reload(&second).unwrap();
        reloaded.kept.sort();
        reloaded.lost.sort_by(|a, b| a.0.cmp(&b.0));
        assert_eq!(reloaded.kept, ["alias", "badges", "count", "mood", "ring"]);
        let lost = [
            ("changed", Loss::TypeChanged),
            ("gone", Loss::Removed),
            ("hook", Loss::HoldsFunctions),
        ];
        assert_eq!(reloaded.lost, lost.map(|(name, loss)| (name.to_owned(), loss)));
        badge.borrow_mut(&mut instance).unwrap().0 += 1;
        assert_eq!(instance.call::<String>("report", ()).unwrap(), "101 new Cross true 1 8");
    }
}

#[test]
fn a_version_whose_top_level_fails_changes_nothing() {
    let broken = programs(&compiler(), "int count = 5; while { }");
    for (first, broken) in programs(&compiler(), FIRST).into_iter().zip(broken) {
        let mut instance = first.instance();
        instance.set_limits(Limits::new().fuel(1000)).unwrap();
        instance.call::<i32>("tick", (Badge(1),)).unwrap();
        assert_eq!(instance.reload(&broken).unwrap_err().kind(), Some(ErrorKind::OutOfFuel));
        assert_eq!(instance.call::<i32>("tick", (Badge(2),)).unwrap(), 2);
    }
}

#[test]
fn an_instance_that_never_ran_has_nothing_to_keep() {
    let [first, second] = programs(&compiler(), "int count = 5");
    let mut instance = first.instance();
    assert_eq!(instance.reload(&second).unwrap().kept, [""; 0]);
    assert_eq!(instance.global::<i32>("count").unwrap(), 5);
}

#[test]
fn a_call_runs_the_top_level_again_until_that_succeeds() {
    let attempts = AtomicI32::new(0);
    let setting = move || {
        if attempts.fetch_add(1, Ordering::Relaxed) % 3 < 2 { Err("not yet") } else { Ok(9) }
    };
    let source = "int rate = setting(); func get() -> int { return rate }";
    for program in programs(&Compiler::new().function("setting", setting), source) {
        let mut instance = program.instance();
        for _ in 0..2 {
            assert!(matches!(instance.call::<i32>("get", ()), Err(Error::Runtime(_))));
        }
        assert_eq!(instance.call::<i32>("get", ()).unwrap(), 9);
    }
}
