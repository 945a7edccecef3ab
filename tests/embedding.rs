//! Calling into scripts and out of them, as a host does.

use std::collections::{BTreeMap, HashMap};

use fourc::{
    Compiler, Engine, Error, ErrorKind, Language, Limits, OptLevel, Program, Script, Serde, Value,
};
use serde::{Deserialize, Serialize};

fn on_both_engines(compiler: &Compiler, language: Language, source: &str) -> [Program; 2] {
    let script = Script::new(language, source);
    [Engine::Interpreter, Engine::default()]
        .map(|it| compiler.clone().engine(it).compile(&script).unwrap())
}

#[test]
fn the_main_types_can_be_shared_between_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    fn sent<T: Send>() {}
    fn error<T: std::error::Error + miette::Diagnostic>() {}
    shared::<(Program, Compiler, Error, fourc::CancelHandle, fourc::Function<(i32,), i32>)>();
    sent::<fourc::Instance>();
    error::<Error>();
    let Err(refused) = fourc::compile(Language::Carlos, "print(x);") else { panic!() };
    assert!(miette::Diagnostic::source_code(&refused).is_some());
    assert!(refused.to_string().starts_with("main.carlos:1:7: error["), "{refused}");
}

#[test]
fn values_cross_in_both_directions_even_when_everything_moves() {
    let source = "
        func tally(words: [string], extra: int?) -> {string, int} {
            {string, int} counts = {}
            for (word in words) { if (has(counts, word)) { counts[word] += 1 } else { counts[word] = 1 } }
            if (extra != nil) { counts['extra'] = extra }
            return counts
        }
        func lookup(table: {string, [float]}, key: string) -> [float]? {
            if (has(table, key)) { return table[key] }
            return nil
        }";
    for program in on_both_engines(&Compiler::new(), Language::CSquared, source) {
        let mut instance = program.instance();
        instance.set_gc_stress(true);
        let counts: BTreeMap<String, u8> =
            instance.call("tally", (vec!["a", "💀", "a"], Some(7))).unwrap();
        assert_eq!(counts, [("a".into(), 2), ("extra".into(), 7), ("💀".into(), 1)].into());
        let table: HashMap<_, _> =
            (0..20).map(|n| (n.to_string(), vec![f64::from(n); 2])).collect();
        let mut lookup =
            |key| instance.call::<Option<Vec<f64>>>("lookup", (table.clone(), key)).unwrap();
        assert_eq!((lookup("13"), lookup("x")), (Some(vec![13.0; 2]), None));
    }
}

#[test]
fn a_value_that_does_not_fit_is_an_error() {
    let source = "function power(n: int): int { return 2 ** n; }";
    let mut carlos = fourc::compile(Language::Carlos, source).unwrap().instance();
    assert_eq!(carlos.call::<u64>("power", (63,)).unwrap(), 1 << 63);
    assert_eq!(carlos.call::<i128>("power", (100,)).unwrap(), 1 << 100);
    assert!(matches!(carlos.call::<i64>("power", (63,)), Err(Error::Mismatch(_))));
    assert!(matches!(carlos.call::<i128>("power", (200,)), Err(Error::Mismatch(_))));
    assert!(matches!(carlos.call::<i64>("power", (1.0,)), Err(Error::Mismatch(_))));
    assert!(
        carlos.call::<i64>("powr", (1,)).unwrap_err().to_string().contains("did you mean `power`")
    );

    let source = "procedure Neg(n: integer;): integer; begin return -n; end; program end;";
    let mut chimera = fourc::compile(Language::Chimera, source).unwrap().instance();
    assert_eq!(chimera.call::<i64>("Neg", (5,)).unwrap(), -5);
    assert!(matches!(chimera.call::<i64>("Neg", (1_i64 << 31,)), Err(Error::Mismatch(_))));
    assert!(matches!(chimera.call::<u32>("Neg", (5,)), Err(Error::Mismatch(_))));
}

#[test]
fn structs_and_enums_cross_through_serde() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum State {
        Open,
        Paid,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Order {
        items: Vec<String>,
        state: State,
        note: Option<String>,
    }
    let source = "
        enum State { Open, Paid }
        struct Order { note: string?; state: State; items: [string] }
        func pay(order: Order) -> Order { order.state = State.Paid; push(order.items, 'receipt'); return order }";
    for program in on_both_engines(&Compiler::new(), Language::CSquared, source) {
        let order =
            Order { items: vec!["tea".into()], state: State::Open, note: Some("hot".into()) };
        let Serde::<Order>(paid) =
            program.instance().set_gc_stress(true).call("pay", (Serde(order),)).unwrap();
        let items = vec!["tea".into(), "receipt".into()];
        assert_eq!(paid, Order { items, state: State::Paid, note: Some("hot".into()) });
    }
}

#[test]
fn a_value_of_any_depth_enters_a_script_on_a_small_stack() {
    const LINKS: usize = 50_000;
    let source = "
        struct Link { next: Link? }
        func count(first: Link?) -> int {
            int total = 0
            Link? link = first
            while link != nil { total++; link = link.next }
            return total
        }";
    for program in on_both_engines(&Compiler::new(), Language::CSquared, source) {
        let mut list = Value::Optional(None);
        for _ in 0..LINKS {
            list = Value::Map(vec![(Value::String("next".into()), list)]);
        }
        // The list's own destructor recurses, so it is lent to the call and never dropped.
        let list = Borrowed(Box::leak(Box::new([list])));
        let call = move || program.instance().call::<usize>("count", list).unwrap();
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(call).unwrap();
        assert_eq!(thread.join().unwrap(), LINKS);
    }

    struct Borrowed(&'static [Value; 1]);

    impl fourc::Arguments for Borrowed {
        fn shapes() -> Vec<Option<fourc::Shape>> {
            vec![None]
        }

        fn into_values(self) -> fourc::Result<impl AsRef<[Value]>> {
            Ok(self.0)
        }
    }
}

#[test]
fn a_watcher_that_panics_is_dropped_and_the_script_goes_on() {
    let source = "for i in 1...20000 { print([i]); }";
    for program in on_both_engines(&Compiler::new(), Language::Carlos, source) {
        let (log, entries) = std::sync::mpsc::channel();
        let mut instance = program.instance();
        instance.log_collections(move |collection| {
            log.send(collection.number).unwrap();
            assert!(collection.number < 2, "the watcher's own bug");
        });
        instance.run().unwrap();
        assert_eq!(entries.iter().collect::<Vec<_>>(), [1, 2]);
    }
}

#[test]
fn overloads_are_told_apart_by_the_rust_types() {
    let source = "string kind(int n) { return \"int\"; } string kind(string s) { return s; }";
    let mut instance = fourc::compile(Language::CarlosClassic, source).unwrap().instance();
    assert_eq!(instance.call::<String>("kind", (1,)).unwrap(), "int");
    assert_eq!(instance.call::<String>("kind", ("text",)).unwrap(), "text");
}

#[test]
fn instances_keep_their_own_globals_and_host_state() {
    let compiler = Compiler::new().function_with_state(
        "ticket",
        || 0,
        |last: &mut i64| {
            *last += 1;
            *last
        },
    );
    let source = "let sum = 100; function next(): int { sum = sum + ticket(); return sum; }";
    for program in on_both_engines(&compiler, Language::Carlos, source) {
        let next = program.function::<(), i64>("next").unwrap();
        let (mut a, mut b) = (program.instance(), program.instance());
        let sums = [next.call(&mut a, ()), next.call(&mut a, ()), next.call(&mut b, ())];
        assert_eq!(sums.map(Result::unwrap), [101, 103, 101]);
        let other = compiler.compile(&Script::new(Language::Carlos, source)).unwrap();
        assert!(matches!(next.call(&mut other.instance(), ()), Err(Error::Mismatch(_))));
    }
}

#[test]
fn every_language_with_calls_sees_and_checks_a_host_function() {
    let compiler =
        Compiler::new().function("shout", |text: String, times: i32| text.repeat(times as usize));
    for (language, source) in [
        (Language::Carlos, "print(shout(\"ab\", 2));"),
        (Language::CarlosClassic, "print shout(\"ab\", 2);"),
        (Language::Chimera, "program WrStr(shout(\"ab\", 2)); end;"),
        (Language::CSquared, "puts(shout(\"ab\", 2))"),
    ] {
        for program in on_both_engines(&compiler, language, source) {
            let mut instance = program.instance();
            instance.run().unwrap();
            assert_eq!(instance.take_output().trim_end(), "abab");
        }
        let wrong = compiler.compile(&Script::new(language, source.replace('2', "true")));
        assert!(matches!(wrong, Err(Error::Refused(_))), "{language}");
    }
}

#[test]
fn a_host_error_comes_back_with_the_call_stack_and_cannot_be_caught() {
    let compiler = Compiler::new().function("number", |text: String| text.parse::<i32>());
    let source = "
        func inner(text: string) -> int { return number(text) }
        func outer(text: string) -> int { try { return inner(text) } catch (e) { return -1 } }";
    for program in on_both_engines(&compiler, Language::CSquared, source) {
        let mut instance = program.instance();
        let Err(Error::Runtime(error)) = instance.call::<i32>("outer", ("x",)) else { panic!() };
        assert_eq!(error.kind(), ErrorKind::HostError);
        assert!(error.host_error().unwrap().is::<std::num::ParseIntError>());
        assert_eq!(
            error.trace().iter().map(|it| &*it.function).collect::<Vec<_>>(),
            ["inner", "outer"]
        );
        assert_eq!(instance.call::<i32>("outer", ("12",)).unwrap(), 12);
    }
}

#[test]
fn calls_of_different_lengths_and_types_do_not_see_each_others_arguments() {
    let compiler = Compiler::new()
        .function("label", |name: String, n: i32, big: bool| format!("{name}{n}{big}"))
        .function("half", |x: f64| x / 2.0)
        .function("seven", || 7);
    let source = "
        func three(name: string, n: int, big: bool) -> string { return label(name, n + seven(), big) }
        func one(x: float) -> float { return half(x) }
        func none() -> int { return seven() }";
    for program in on_both_engines(&compiler, Language::CSquared, source) {
        let mut instance = program.instance();
        for n in 0..3 {
            let label = instance.call::<String>("three", ("é", n, n > 1)).unwrap();
            assert_eq!(label, format!("é{}{}", n + 7, n > 1));
            assert_eq!(instance.call::<f64>("one", (3.0,)).unwrap(), 1.5);
            assert_eq!(instance.call::<i32>("none", ()).unwrap(), 7);
        }
    }
}

#[test]
fn a_host_function_can_run_another_script() {
    let compiler = Compiler::new()
        .function("evaluate", |source: String| fourc::run(Language::Carlos, &source));
    for program in
        on_both_engines(&compiler, Language::Carlos, "print(evaluate(\"print(6 * 7);\"));")
    {
        let mut instance = program.instance();
        instance.run().unwrap();
        assert_eq!(instance.take_output(), "42\n\n");
    }
}

#[test]
fn imports_come_only_through_the_loader() {
    let script = Script::new(Language::CSquared, "import \"Cargo.c2p\"\nputs(answer)");
    assert!(matches!(Compiler::new().compile(&script), Err(Error::Refused(_))));
    let compiler = Compiler::new().loader(|_: &str| Ok(b"let answer = 42".to_vec()));
    let mut instance = compiler.compile(&script).unwrap().instance();
    instance.run().unwrap();
    assert_eq!(instance.take_output(), "42\n");
}

#[test]
fn a_limit_on_an_unmetered_program_is_an_error() {
    let program = Compiler::new()
        .metered(false)
        .compile(&Script::new(Language::Carlos, "print(1);"))
        .unwrap();
    assert!(matches!(
        program.instance().set_limits(Limits::new().fuel(1)),
        Err(Error::Unsupported(_))
    ));
    assert!(program.instance().cancel_handle().is_err());
    assert!(program.instance().set_limits(Limits::new().memory(1 << 20)).is_ok());
}

#[test]
fn optimizing_changes_neither_the_call_stack_nor_the_fuel() {
    let source = "
        function pick(a: [int], i: int): int { return a[i]; }
        function walk(a: [int], i: int): int { if i < 0 { return 0; } return pick(a, i) + walk(a, i + 1); }
        let text = \"\";
        for i in 0..<300 { text = text + \"abc\"; const unused = 7 ** (i * 9); }
        print(walk([1, 2, 3, 4, 5, 6, 7], 0));";
    let mut outcomes = Vec::new();
    for level in [OptLevel::O0, OptLevel::O1, OptLevel::O2] {
        for program in on_both_engines(&Compiler::new().opt_level(level), Language::Carlos, source)
        {
            let mut instance = program.instance();
            let Err(Error::Runtime(error)) = instance.run() else { panic!() };
            assert_eq!(error.trace().iter().map(|it| it.repeat).collect::<Vec<_>>(), [1, 1, 7, 1]);
            outcomes.push((format!("{error:?}"), instance.fuel_used()));
        }
    }
    assert!(outcomes.iter().all(|it| *it == outcomes[0]), "{outcomes:#?}");
}
