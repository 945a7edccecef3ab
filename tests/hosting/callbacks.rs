use std::sync::Mutex;

use fourc::{Callback, Compiler, ErrorKind, HostState, Limits, Throw, WithCaller};

use crate::{assert_says, programs};

type Step = Callback<(i32,), i32>;

#[derive(HostState, Default)]
struct Tally(i32);

fn compiler() -> Compiler {
    let apply = |step: Step, n: i32| WithCaller::new(move |caller| step.call(caller, (n,)));
    let attempt =
        |step: Step| WithCaller::new(move |caller| step.call(caller, (0,)).map_err(Throw::from));
    let ignore = |step: Step| WithCaller::new(move |caller| step.call(caller, (0,)).unwrap_or(-1));
    Compiler::new()
        .function("apply", apply)
        .function("attempt", attempt)
        .function("ignore", ignore)
        .function("count", |tally: &mut Tally| tally.0 += 1)
        .function("restart", || WithCaller::new(|caller| caller.run()))
        .function("explode", || WithCaller::<()>::new(|_| panic!("inside")))
}

const SOURCE: &str = "
    int seen = 0
    func counter(label: string) -> () string {
        let n = 0
        return func() -> string { n += 1; return '${label}${n}' }
    }
    func garbage() { repeat 200 { let a = [1, 2, 3] } }
    func descend(n: int) -> int { if n == 0 { count(); return 0 }; return 1 + apply(descend, n - 1) }
    func watch() -> int {
        let total = 0
        repeat 3 { total += seen; apply(func(n: int) -> int { seen += n; return 0 }, 10) }
        return total
    }
    func recover() -> string {
        try { attempt(func(n: int) -> int { return 1 / n }) } catch (e) { return e }
        return ''
    }
    func endless(n: int) -> int { while { } }
    func cheat() -> int { try { attempt(endless) } catch (e) { }; return 1 }
    func cheatQuietly() -> int { return ignore(endless) }
    func manyShortCalls() { while { apply(func(n: int) -> int { return n }, 1) } }
    func restarts() { restart() }
    func explodes() { explode() }";

#[test]
fn a_callback_keeps_what_it_captured_across_collections() {
    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        instance.set_gc_stress(true);
        let next: Callback<(), String> = instance.call("counter", ("no. ",)).unwrap();
        for expected in ["no. 1", "no. 2"] {
            instance.call::<()>("garbage", ()).unwrap();
            assert_eq!(next.call(&mut instance, ()).unwrap(), expected);
        }
        assert_says(instance.call::<Step>("counter", ("",)), "Rust has `fn(i32) -> i32`");
        assert_says(next.call(&mut program.instance(), ()), "another instance");
        instance.run().unwrap();
        assert_says(next.call(&mut instance, ()), "before it was run again");
    }
}

#[test]
fn host_functions_call_back_with_the_lent_state_to_a_bounded_depth() {
    for program in programs(&compiler(), SOURCE) {
        let work = move || {
            let mut tally = Tally::default();
            let mut instance = program.instance();
            assert_eq!(instance.lend(&mut tally).call::<i32>("descend", (32,)).unwrap(), 32);
            assert_eq!(tally.0, 1);
            let too_deep = instance.call::<i32>("descend", (1000,));
            assert_eq!(too_deep.unwrap_err().kind(), Some(ErrorKind::StackOverflow));
            assert_eq!(instance.call::<i32>("watch", ()).unwrap(), 30);
        };
        std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
    }
}

#[test]
fn an_inner_error_can_be_handled_but_an_inner_limit_ends_the_outer_call() {
    for program in programs(&compiler(), SOURCE) {
        let mut instance = program.instance();
        instance.set_limits(Limits::new().fuel(10_000)).unwrap();
        assert!(instance.call::<String>("recover", ()).unwrap().contains("by zero"));
        for name in ["cheat", "cheatQuietly", "manyShortCalls"] {
            let error = instance.call::<fourc::Value>(name, ()).unwrap_err();
            assert_eq!(error.kind(), Some(ErrorKind::OutOfFuel), "{name}");
        }
        assert_says(
            instance.call::<()>("restarts", ()),
            "a host function of this instance is running",
        );
        assert_says(instance.call::<()>("explodes", ()), "it panicked: inside");
    }
}

#[test]
fn a_function_takes_an_instance_behind_any_pointer() {
    let program = &programs(&compiler(), SOURCE)[0];
    let garbage = program.function::<(), ()>("garbage").unwrap();
    let shared = Mutex::new(Box::new(program.instance()));
    garbage.call(&mut shared.lock().unwrap(), ()).unwrap();
    let reference = &mut program.instance();
    garbage.call(reference, ()).unwrap();
    garbage.call(reference, ()).unwrap();
    assert!(program.functions().any(|it| it.to_string() == "counter(str) -> fn() -> str"));
    assert_eq!(program.functions().count(), SOURCE.matches("\n    func ").count());
}
