//! Hostile scripts, on both engines, on eight threads at once, each with a stack of 256 KB.

use std::time::Duration;

use fourc::{Compiler, Engine, ErrorKind, Instance, Language, Limits, Script};

const SOURCE: &str = "
    struct Link { next: Link? }
    function spin() { while true {} }
    function descend(n: int): int { return descend(n + 1) + 1; }
    function depth(n: int): int { if n == 0 { return 0; } return depth(n - 1) + 1; }
    function hoard() { let list = no Link; while true { list = some Link(list); } }
    function double() { let text = \"x\"; while true { text = text + text; } }
    function tower() { print(9 ** 9 ** 9); }
    function digits() { print(1 << 33000000); }
    function chatter() { while true { print(\"and on\"); } }
    function same(x: any): any { return x; }
    function explode() { let a = [any](); repeat 60 { a = [same(a), same(a)]; } print(a); }
    function nest(n: int) { let list = no Link; repeat n { list = some Link(list); } print(list); }
    function cycle(): Link { let link = Link(no Link); link.next = some link; return link; }
    function crash() { panics(); }
    function alive(): int { return 42; }";

fn on_small_stacks(limits: Limits, test: impl Fn(&mut Instance) + Sync) {
    let compiler = Compiler::new()
        .function("panics", || -> () { std::panic::resume_unwind(Box::new("boom")) });
    let script = Script::new(Language::Carlos, SOURCE);
    std::thread::scope(|scope| {
        for engine in [Engine::Interpreter, Engine::default()].repeat(4) {
            let (compiler, script, limits, test) =
                (compiler.clone(), &script, limits.clone(), &test);
            let work = move || {
                let mut instance = compiler.engine(engine).compile(script).unwrap().instance();
                test(instance.set_limits(limits).unwrap());
                instance.take_output();
                assert_eq!(instance.call::<i32>("alive", ()).unwrap(), 42);
            };
            std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, work).unwrap();
        }
    });
}

#[track_caller]
fn ends_with(instance: &mut Instance, function: &str, kind: ErrorKind) {
    assert_eq!(instance.call::<()>(function, ()).unwrap_err().kind(), Some(kind), "{function}");
}

#[test]
fn fuel_ends_loops_and_long_built_ins() {
    on_small_stacks(Limits::new().fuel(100_000), |instance| {
        for function in ["spin", "double", "digits", "explode"] {
            ends_with(instance, function, ErrorKind::OutOfFuel);
        }
    });
}

#[test]
fn a_timeout_ends_loops_and_long_built_ins() {
    on_small_stacks(Limits::new().timeout(Duration::from_millis(200)), |instance| {
        ends_with(instance, "spin", ErrorKind::Timeout);
        ends_with(instance, "digits", ErrorKind::Timeout);
        instance.set_limits(Limits::new()).unwrap();
    });
}

#[test]
fn globals_outlive_timeouts_that_strike_during_collections() {
    let source = "
        struct Link { next: Link? }
        let kept = no Link;
        repeat 300000 { kept = some Link(kept); }
        function hoard() { let list = no Link; while true { list = some Link(list); } }
        function count(): int {
            let length = 0;
            let rest = kept;
            while rest != no Link { length++; rest = rest?.next ?? no Link; }
            return length;
        }";
    for engine in [Engine::Interpreter, Engine::default()] {
        let script = Script::new(Language::Carlos, source);
        let mut instance = Compiler::new().engine(engine).compile(&script).unwrap().instance();
        instance.run().unwrap();
        for milliseconds in [1, 2, 3, 5, 8].repeat(8) {
            instance
                .set_limits(Limits::new().timeout(Duration::from_millis(milliseconds)))
                .unwrap();
            ends_with(&mut instance, "hoard", ErrorKind::Timeout);
        }
        instance.set_limits(Limits::new()).unwrap();
        assert_eq!(instance.call::<i32>("count", ()).unwrap(), 300_000);
    }
}

#[test]
fn another_thread_can_cancel() {
    on_small_stacks(Limits::new(), |instance| {
        let handle = instance.cancel_handle().unwrap();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(20));
            handle.cancel();
        });
        ends_with(instance, "spin", ErrorKind::Cancelled);
    });
}

#[test]
fn memory_bombs_meet_the_budget() {
    on_small_stacks(Limits::new().memory(2 << 20), |instance| {
        for function in ["hoard", "double", "tower", "digits", "explode"] {
            ends_with(instance, function, ErrorKind::OutOfMemory);
        }
    });
}

#[test]
fn recursion_goes_deep_and_endless_recursion_is_an_error() {
    on_small_stacks(Limits::new(), |instance| {
        assert_eq!(instance.call::<i32>("depth", (100_000,)).unwrap(), 100_000);
        assert_eq!(
            instance.call::<i32>("descend", (0,)).unwrap_err().kind(),
            Some(ErrorKind::StackOverflow)
        );
        instance.set_limits(Limits::new().call_depth(100)).unwrap();
        assert_eq!(instance.call::<i32>("depth", (99,)).unwrap(), 99);
        assert_eq!(
            instance.call::<i32>("depth", (110,)).unwrap_err().kind(),
            Some(ErrorKind::StackOverflow)
        );
    });
}

#[test]
fn a_list_nested_a_million_deep_is_printed_and_dropped() {
    on_small_stacks(Limits::new(), |instance| {
        instance.call::<()>("nest", (1_000_000,)).unwrap();
        assert_eq!(
            instance.take_output().len(),
            1_000_000 * "Link {next: }".len() + "no Link\n".len()
        );
    });
}

#[test]
fn output_panics_and_cycles_end_in_errors() {
    on_small_stacks(Limits::new().output(1000), |instance| {
        ends_with(instance, "chatter", ErrorKind::OutputLimit);
        assert_eq!(instance.take_output().len(), 1000);
        ends_with(instance, "crash", ErrorKind::HostError);
        assert!(matches!(
            instance.call::<fourc::Value>("cycle", ()),
            Err(fourc::Error::Mismatch(_))
        ));
    });
}

#[test]
fn a_script_cannot_catch_a_limit() {
    let source = "try { defer { puts('deferred') }\n while {} } catch (e) { puts('caught') }";
    let mut instance = fourc::compile(Language::CSquared, source).unwrap().instance();
    let error = instance.set_limits(Limits::new().fuel(1000)).unwrap().run().unwrap_err();
    assert_eq!((error.kind(), &*instance.take_output()), (Some(ErrorKind::OutOfFuel), ""));
}
