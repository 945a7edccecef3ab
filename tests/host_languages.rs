//! What each language makes of a host's objects, structs, enums, constants and callbacks.

use std::collections::BTreeMap;
use std::fmt::Write;

use fourc::diagnostic::Format;
use fourc::frontend::HostApi;
use fourc::{
    Callback, Compiler, Data, Engine, ErrorKind, Goal, Handle, HostType, Instance, Language,
    Position, Progress, Script, Throw, Wait, WithCaller,
};

const CARLOS: Language = Language::Carlos;
const CLASSIC: Language = Language::CarlosClassic;
const CHIMERA: Language = Language::Chimera;
const CSQUARED: Language = Language::CSquared;

/// Something that lives.
#[derive(HostType)]
struct Entity {
    hp: i32,
    at: Point,
}

#[derive(HostType)]
struct Door;

#[derive(Clone, Data)]
struct Point {
    /// To the right.
    x: i32,
    y: i32,
}

#[derive(Data)]
struct Stock {
    counts: BTreeMap<String, i32>,
}

#[derive(Data)]
enum Mood {
    Calm,
    Angry,
}

fn host() -> Compiler {
    let apply = |step: Callback<(i32,), i32>, start: i32| {
        WithCaller::new(move |caller| step.call(caller, (start,)))
    };
    let set_level = |_: &mut Entity, level: i32| match level {
        0.. => Ok(()),
        _ => Err(Throw::new("too low")),
    };
    Compiler::new()
        .function("entity", |hp: i32| Entity { hp, at: Point { x: 1, y: 2 } })
        .doc("A new entity.")
        .function("Door", || Door)
        .function("same", |entity: Handle<Entity>| entity)
        .function("nobody", || None::<Handle<Entity>>)
        .method("hit", |entity: &mut Entity, damage: i32| {
            entity.hp -= damage;
            entity.hp
        })
        .method("hit", |_: &Door, damage: i32| -damage)
        .method("feel", |entity: &mut Entity, mood: Mood| entity.hp += mood as i32)
        .property("hp", |entity: &Entity| entity.hp)
        .setter("hp", |entity: &mut Entity, hp: i32| entity.hp = hp)
        .property("at", |entity: &Entity| entity.at.clone())
        .property("alive", |entity: &Entity| entity.hp > 0)
        .setter("level", set_level)
        .property("label", |entity: &Entity| entity.hp.to_string())
        .setter("label", |entity: &mut Entity, hp: i32| entity.hp = hp)
        .function("flip", |point: Point| Point { x: point.y, y: point.x })
        .function(
            "other",
            |mood: Mood| if let Mood::Calm = mood { Mood::Angry } else { Mood::Calm },
        )
        .function("stock", || Stock { counts: [("tea".to_owned(), 3)].into() })
        .function("apply", apply)
        .function("number", |text: &str| -> Result<i32, Throw> { Ok(text.parse()?) })
        .function("pause", || Wait::<()>::new(()))
        .constant("MOST", 100)
        .constant("HUGE", 1_i64 << 40)
        .constant("HALF", 0.5)
        .constant("KEY", 'q')
        .constant("TITLE", "game")
        .constant("START", Mood::Angry)
        .constant("DEBUG", true)
}

/// An instance on each engine, in which every allocation moves every object.
fn instances(compiler: &Compiler, language: Language, source: &str) -> [Instance; 2] {
    [Engine::Interpreter, Engine::default()].map(|engine| {
        let program = compiler.clone().engine(engine).compile(&Script::new(language, source));
        let mut instance = program.unwrap_or_else(|error| panic!("{source}\n{error}")).instance();
        instance.set_gc_stress(true);
        instance
    })
}

fn words(instance: &mut Instance) -> String {
    instance.take_output().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_prints(language: Language, source: &str, expected: &str) {
    for mut instance in instances(&host(), language, source) {
        instance.run().unwrap();
        assert_eq!(words(&mut instance), expected);
    }
}

#[track_caller]
fn assert_fails(language: Language, source: &str, kind: ErrorKind) {
    for mut instance in instances(&host(), language, source) {
        assert_eq!(instance.run().unwrap_err().kind(), Some(kind));
    }
}

#[test]
fn carlos_uses_objects() {
    let source = r#"
        struct Team { leader: Entity? members: [Entity] }
        function heal(e: Entity) { e.hp = MOST; }
        let team = Team(some entity(5), [entity(7), entity(9)]);
        function first(): Entity { print("once"); return team.members[0]; }
        first().hp++;
        print(team.members[0].hit(2));
        heal(team.members[1]);
        print(team.members[1].hp);
        print(team.leader?.hit(1) ?? 0);
        print(team.leader?.hp ?? 0);
        print(nobody()?.hit(1) ?? 0);
        team.leader?.feel("Angry");
        print(team.leader?.hit?(0) ?? 0);
        print(same(team.members[0]) == team.members[0]);
        print(team.members[0] == team.members[1]);
        function knock(door: Door): int { return door.hit(3); }
        print(knock(Door()));
        print(team.members);"#;
    assert_prints(CARLOS, source, "once 6 100 4 4 0 5 true false -3 [Entity, Entity]");
}

#[test]
fn carlos_uses_data_constants_and_callbacks() {
    let source = r#"
        let p = flip(Point(1, 2));
        p.x++;
        print(p);
        function next(mood: Mood): Mood { return other(mood); }
        print(next(START));
        print(HUGE + MOST); print(HALF); print(KEY + TITLE); print(DEBUG);
        function adder(n: int): (int)->int {
            function add(m: int): int { return m + n; }
            return add;
        }
        print(apply(adder(2), 40));"#;
    assert_prints(CARLOS, source, "Point {x: 3, y: 1} Calm 1099511627876 0.5 qgame true 42");
    assert_fails(CARLOS, r#"print(number("x"));"#, ErrorKind::UncaughtException);
}

#[test]
fn classic_carlos_uses_all_that_it_can_say() {
    let source = r#"
        struct Team { Entity leader; Entity[] members; }
        Team team = new Team{null, new Entity[]{entity(7), entity(9)}};
        Entity first() { print "once "; return team.members[0]; }
        first().hp++;
        team.members[1].hp = MOST;
        print hit(team.members[0], 2), " ", hit(Door(), 3), " ", team.members[1].hp, " ";
        print team.leader == nobody(), " ", same(team.members[0]) == team.members[0], " ";
        Point p = flip(new Point{1, 2});
        Mood mood = other(START);
        print p.x, " ", mood, " ", KEY, TITLE, " ";
        int twice(int n) { return 2 * n; }
        real twice(real n) { return 2 * n; }
        print apply(twice, 21);"#;
    assert_prints(CLASSIC, source, "once 6 -3 100 true true 2 Calm qgame 42");
    assert_fails(CLASSIC, "Entity e; print e.hp;", ErrorKind::NullReference);
    assert_fails(CLASSIC, "Entity e; print hit(e, 1);", ErrorKind::NullReference);
}

#[test]
fn chimera_hands_objects_and_procedures_straight_to_the_host() {
    let source = r#"
        procedure Twice(n: integer;): integer; begin return 2 * n; end;
        program
            WrInt(hit(same(entity(MOST)), 1)); WrLn();
            WrInt(hit(Door(), 3)); WrLn();
            WrInt(hp(entity(4))); WrLn();
            set_hp(entity(4), 5);
            WrStr(CatStr(other(START), KEY)); WrLn();
            WrInt(apply(Twice, 21));
        end;"#;
    assert_prints(CHIMERA, source, "99 -3 4 Calmq 42");
}

#[test]
fn csquared_uses_objects_data_and_callbacks() {
    let source = r#"
        struct Team(leader: Entity) { leader: Entity; {string, Entity} named }
        let team = new Team(entity(5))
        team.named["a"] = entity(7)
        func first() -> Entity? { puts("once"); return team.named["a"] }
        first().hp += 3
        puts(first().hp++)
        puts(team.named["a"].hit(1))
        puts(team.leader.hp = MOST)
        puts(same(team.leader) == team.leader); puts(nobody() == nil)
        let p = flip(new Point(1, 2))
        p.x += 1
        puts(p)
        puts(other(Mood.Calm) == START); puts(other(START))
        puts(stock().counts["tea"]); puts(HUGE); puts(KEY + TITLE); puts(DEBUG); puts(HALF)
        let n = 2
        puts(apply(func(m: int) -> int { return m + n }, 40))"#;
    let expected = "once once 10 10 100 true true Point {x: 3, y: 1} true Calm 3 1099511627776 qgame true 0.5 42";
    assert_prints(CSQUARED, source, expected);
    assert_fails(CSQUARED, "puts(nobody().hp)", ErrorKind::NullReference);
}

#[test]
fn csquared_catches_what_the_host_throws() {
    let source = r#"
        func read(text: string) -> int { defer puts("deferred"); return number(text) }
        try { puts(read("7")); puts(read("")) } catch (e) { puts(e) }
        let e = entity(1)
        try { e.level = 1; puts("set"); e.level = -1 } catch (why) { puts(why) }"#;
    let expected = "deferred 7 deferred cannot parse integer from empty string set too low";
    assert_prints(CSQUARED, source, expected);
    assert_fails(CSQUARED, "number('x')", ErrorKind::UncaughtException);
}

#[test]
fn a_callback_that_runs_early_sees_a_global_still_at_zero() {
    let source = "puts(apply(peek, 0)); let n = 5; func peek(m: int) -> int { return n }";
    assert_prints(CSQUARED, source, "0");
    let source = "print apply(peek, 0); int n = 5; int peek(int m) { return n; }";
    assert_prints(CLASSIC, source, "0");
}

#[test]
fn the_names_of_a_script_hide_those_of_the_host() {
    let source = "struct Point { z: int }
        function flip(entity: int): int { let MOST = entity + 1; return MOST; }
        print(flip(Point(1).z)); print(MOST);";
    assert_prints(CARLOS, source, "2 100");
    let source =
        "struct Point { int z; } int hit(int entity) { int MOST = entity + 1; return MOST; }
        Point p = new Point{1}; print hit(p.z);";
    assert_prints(CLASSIC, source, "2");
    let source = "var MOST: integer;
        procedure entity(TITLE: integer;): integer; begin return TITLE + 1; end;
        procedure hit(n: integer;): integer; begin return n; end;
        program MOST := 1; WrInt(hit(entity(MOST))); end;";
    assert_prints(CHIMERA, source, "2");
    let source = "enum Mood { Glad }
        func flip(entity: int) -> int { let MOST = entity + 1; return MOST }
        puts(flip(1)); puts(Mood.Glad)";
    assert_prints(CSQUARED, source, "2 Glad");
}

#[test]
fn globals_are_exposed_in_every_language() {
    let rows = [
        (CARLOS, "let n = 1; const k = 2; function sum(): int { return n + k; }", true),
        (CLASSIC, "int n = 1; int k = 2; int sum() { return n + k; }", false),
        (CSQUARED, "let n = 1; const k = 2; func sum() -> int { return n + k }", true),
        (
            CHIMERA,
            "const k := 2; var n: integer;
            procedure sum(): integer; begin return n + k; end; program n := 1; end;",
            true,
        ),
    ];
    let compiler = Compiler::new().expose_globals(true);
    for (language, source, has_constants) in rows {
        for mut instance in instances(&compiler, language, source) {
            assert_eq!(instance.global::<i32>("n").unwrap(), 1);
            assert_eq!(instance.global::<i32>("k").unwrap(), 2);
            instance.set_global("n", 40).unwrap();
            assert_eq!(instance.call::<i32>("sum", ()).unwrap(), 42, "{source}");
            assert_eq!(instance.set_global("k", 3).is_err(), has_constants);
        }
    }
    let source = "#prime#{ #VAR# !n# = 1; #RUN# ++!n#; #YIELD# }";
    for mut instance in instances(&compiler, Language::Carthage, source) {
        assert_eq!(instance.global::<i32>("!n#").unwrap(), 2);
    }
}

#[test]
fn imported_files_offer_their_functions_and_globals() {
    let loader = |path: &str| match path {
        "a.c2p" => Ok("import 'b.c2p'\nlet n = 2; func near() -> int { return n }".into()),
        _ => Ok("private let n = 3; let deep = 4; func far() -> int { return n }
            func name() -> string { return 'b' }; private func hidden() {}"
            .into()),
    };
    let compiler = Compiler::new().expose_globals(true).loader(loader);
    let source = "import 'a.c2p'\nfunc name() -> string { return 'main' }";
    for mut instance in instances(&compiler, CSQUARED, source) {
        assert_eq!(instance.call::<String>("name", ()).unwrap(), "main");
        instance.set_global("n", 20).unwrap();
        instance.set_global("b.c2p:n", 30).unwrap();
        assert_eq!(instance.call::<i32>("near", ()).unwrap(), 20);
        assert_eq!(instance.call::<i32>("far", ()).unwrap(), 30);
        assert_eq!(instance.global::<i32>("deep").unwrap(), 4);
        assert!(instance.call::<()>("hidden", ()).is_err());
    }
}

const TASKS: &str = "
    func say(text: string) { puts(text) }
    func fail() { throw 'late' }
    func plain() -> int { spawn say('task'); puts('body'); return 7 }
    func inner(n: int) -> int { spawn say('inner-task'); return n }
    func outer() { spawn say('outer-task'); apply(inner, 0); spawn say('last'); puts('outer') }
    func slow(name: string) { spawn say(name + '1'); pause(); spawn say(name + '2') }
    func throws() { spawn say('never'); throw 'early' }
    func throwsLate() { spawn fail() }";

#[test]
fn a_call_ends_by_running_its_own_tasks() {
    for mut instance in instances(&host(), CSQUARED, TASKS) {
        assert_eq!(instance.call::<i32>("plain", ()).unwrap(), 7);
        assert_eq!(words(&mut instance), "body task");
        instance.call::<()>("outer", ()).unwrap();
        assert_eq!(words(&mut instance), "inner-task outer outer-task last");
        for name in ["throws", "throwsLate"] {
            let error = instance.call::<()>(name, ()).unwrap_err();
            assert_eq!(error.kind(), Some(ErrorKind::UncaughtException));
        }
        instance.call::<i32>("plain", ()).unwrap();
        assert_eq!(words(&mut instance), "body task");
    }
}

#[test]
fn paused_calls_keep_their_tasks_apart() {
    for mut instance in instances(&host(), CSQUARED, TASKS) {
        let slow = instance.program().function::<(&str,), ()>("slow").unwrap();
        let mut tasks = ["a", "b"].map(|name| slow.task((name,)).unwrap());
        for task in &mut tasks {
            assert_eq!(task.resume(&mut instance).unwrap(), Progress::Waiting);
        }
        for (task, expected) in tasks.iter_mut().zip(["a1 a2", "b1 b2"]) {
            task.resume(&mut instance).unwrap();
            assert_eq!(words(&mut instance), expected);
        }
    }
}

const MISTAKES: &[(Language, &[&str])] = &[
    (
        CARLOS,
        &[
            "print(Entity(1));",
            "print(entity(1).hpp);",
            "print(Door().hinge);",
            "print(entity(1).hit);",
            "print(entity(1).hit(1, 2));",
            "print(entity(1).level);",
            "entity(1).alive = false;",
            "entity(1).at.x = 3;",
            "entity(1).label++;",
            "nobody()?.hp = 3;",
            "print(same(Door()));",
            "MOST = 3;",
            "print(Mood.Calm);",
            r#"print(other("Angri"));"#,
            r#"entity(1).feel("Sad");"#,
            "print(stock());",
            "function f(s: Stock) {}",
            "print(Point(1, 2).z);",
            "print(apply(sqrt, 1));",
            "struct Point { x: int y: int } print(flip(Point(1, 2)));",
        ],
    ),
    (
        CLASSIC,
        &[
            "print new Entity{1};",
            "print new Point{1};",
            "print new Mood{};",
            "print entity(1).hit;",
            "print hit(1, 2);",
            "entity(1).alive = false;",
            "entity(1).at.x = 3;",
            "MOST++;",
            "print MOST();",
            "print HUGE;",
            "print stock();",
            r#"print other("Sad");"#,
            "void f() {} print apply(f, 1);",
            "if (true) { int f(int n) { return n; } print apply(f, 1); }",
        ],
    ),
    (
        CHIMERA,
        &[
            "var n: integer; program n := entity(1); WrInt(n); end;",
            "program WrInt(hp(Door())); end;",
            "program WrInt(hitt(Door(), 1)); end;",
            "program WrInt(at(entity(1))); end;",
            "program MOST := 1; end;",
            "program WrInt(HUGE); end;",
            "program WrInt(HALF); end;",
            r#"program WrStr(other("Sad")); end;"#,
            "program WrInt(apply(3, 1)); end;",
            "procedure P(); begin end; program WrInt(apply(P, 1)); end;",
        ],
    ),
    (
        CSQUARED,
        &[
            "puts(new Entity(1))",
            "puts(Entity(1))",
            "puts(Entity.hp)",
            "puts(new Point(1))",
            "puts(new Point(1, 2).z)",
            "puts(Mood.Angri)",
            "puts(entity(1).hitt(2))",
            "puts(entity(1).hit)",
            "puts(entity(1).hit())",
            "entity(1).alive = false",
            "entity(1).level += 1",
            "entity(1).at.x = 3",
            "MOST += 1",
            "struct S { e: Entity }",
            "puts(apply(func(n: string) {}, 1))",
        ],
    ),
];

/// The checker sees only the description, after it has been through a file.
fn described_host() -> Compiler {
    Compiler::new().assume(HostApi::from_json(&host().describe().unwrap().to_json()).unwrap())
}

#[test]
fn mistakes_are_explained() {
    let compiler = described_host();
    for &(language, sources) in MISTAKES {
        let mut rendered = String::new();
        for source in sources {
            let analysis =
                compiler.analyze(&Script::new(language, *source), Goal::Everything).unwrap();
            assert_eq!(
                analysis.diagnostics().iter().count(),
                1,
                "{source}\n{:?}",
                analysis.diagnostics()
            );
            writeln!(rendered, "{}", analysis.diagnostics().render(Format::Human)).unwrap();
        }
        insta::assert_snapshot!(language.name(), rendered);
    }
}

#[test]
fn carlos_warns_once_of_names_that_it_cannot_spell() {
    let compiler = host().function("get_hp", || 1).function("random", || 2).constant("length", 3);
    for (language, source, names) in
        [(CARLOS, "print(1);", "`get_hp` and `random`"), (CLASSIC, "print 1;", "`length`")]
    {
        let program = compiler.compile(&Script::new(language, source)).unwrap();
        let warnings: Vec<_> =
            program.warnings().iter().map(|it| it.diagnostic().message().to_owned()).collect();
        assert_eq!(warnings, [format!("this language cannot spell the host's {names}")]);
    }
}

#[test]
fn a_use_of_a_host_name_has_its_type() {
    for (language, source, word, ty) in [
        (CARLOS, "print(entity(1).hit(2));", "entity", "(int)->Entity"),
        (CARLOS, "print(entity(1).hit(2));", "hit", "(int)->int"),
        (CARLOS, "print(entity(1).at);", "at", "Point"),
        (CSQUARED, "puts(entity(1).hit(2))", "entity", "(int) Entity"),
        (CSQUARED, "puts(entity(1).hit(2))", "hit", "(int) int"),
        (CSQUARED, "entity(1).hp = MOST", "hp", "int"),
        (CSQUARED, "puts(START)", "START", "Mood"),
        (CLASSIC, "print entity(1).at;", "entity", "Entity"),
        (CLASSIC, "print HALF;", "HALF", "real"),
        (CHIMERA, "program WrInt(hp(entity(1))); end;", "entity", "Entity"),
    ] {
        let script = Script::new(language, source);
        let analysis = described_host().analyze(&script, Goal::Everything).unwrap();
        let column = source.find(word).unwrap() as u32 + 1;
        let node = analysis.node_at(Position { line: 1, column }).unwrap();
        assert_eq!(node.ty.as_deref(), Some(ty), "{word} in {source}");
    }
}

#[test]
fn a_description_survives_its_file() {
    let compiler = host().constant("FAR", f64::INFINITY).constant("LEAST", i128::MIN);
    let api = compiler.describe().unwrap();
    let json = api.to_json();
    assert!(json.contains("To the right.") && json.contains("A new entity."));
    assert_eq!(json.matches("Something that lives.").count(), 1);
    assert_eq!(HostApi::from_json(&json), Ok(api));
}

#[test]
fn the_description_in_the_docs_is_read() {
    let page = include_str!("../docs/host-description.md");
    let (_, rest) = page.split_once("```json").unwrap();
    let api = HostApi::from_json(rest.split_once("```").unwrap().0).unwrap();
    let script = Script::new(CARLOS, "print(spawnAt(Point(1.0, 2.0)).health + MOST);");
    assert!(Compiler::new().assume(api).analyze(&script, Goal::Ir).unwrap().ir().is_some());
}

#[test]
fn a_bad_description_says_what_is_wrong() {
    let file = |rest: &str| format!(r#"{{"format": "fourc-host", "version": 1, {rest}}}"#);
    let giving = |ty: &str| {
        file(&format!(r#""functions": [{{"name": "f", "parameters": [], "result": {ty}}}]"#))
    };
    let nested =
        |depth| giving(&format!(r#"{}"u8"{}"#, r#"{"array": "#.repeat(depth), "}".repeat(depth)));
    let holding = |name: usize, held: usize| {
        format!(
            r#"{{"name": "S{name}", "kind": "struct", "fields": [{{"name": "a", "type": {{"named": "S{held}"}}}}]}}"#
        )
    };
    let types =
        |list: &str| file(&format!(r#""types": [{{"name": "S0", "kind": "object"}}, {list}]"#));
    let chain = |length: usize| {
        types(&(1..length).map(|n| holding(n, n - 1)).collect::<Vec<_>>().join(","))
    };
    let function = r#"{"name": "f", "parameters": [], "result": "unit"}"#;
    let member = |kind| {
        file(&format!(r#""members": [{{"name": "f", {kind} "parameters": [], "result": "unit"}}]"#))
    };
    let rows = [
        (String::new(), "EOF while parsing"),
        ("3".to_owned(), "an object with a `format` and a `version`"),
        (r#"{"format": "other", "version": 1}"#.to_owned(), "its `format` is `other`"),
        (r#"{"format": "fourc-host", "version": 2, "new": 1}"#.to_owned(), "it has version 2"),
        (file(r#""function": []"#), "unknown field `function`"),
        (giving(r#""int""#), "in the function `f`, `int` is no built-in type"),
        (giving(r#"{"list": "u8"}"#), "a type is a string, or an object with one of the keys"),
        (nested(40), "limit of 32 levels"),
        (nested(100_000), "it nests too deeply"),
        (chain(40), "in the type `S33`, a type nests more deeply"),
        (chain(3000), "limit of 2000 types"),
        (types(&holding(1, 1)), "the type `S1` is not defined before this"),
        (types(&holding(0, 0)), "another type has the same name"),
        (types(r#"{"name": "E", "kind": "object", "members": [{"name": "A"}]}"#), "only an enum"),
        (file(&format!(r#""functions": [{function}, {function}]"#)), "`f` is defined twice"),
        (member(r#""kind": "setter","#), "a setter takes an object and a value"),
        (member(""), "the `kind` is missing"),
        (member(r#""kind": "method","#).replace("members", "functions"), "only a member"),
        (
            file(r#""constants": [{"name": "K", "type": "u8", "value": "256"}]"#),
            "`256` is no value of type `u8`",
        ),
        (" ".repeat(9 << 20), "limit of 8 MB"),
    ];
    for (text, expected) in rows {
        let error = HostApi::from_json(&text).unwrap_err().to_string();
        assert!(error.contains(expected), "{expected}: {error}");
    }
}
