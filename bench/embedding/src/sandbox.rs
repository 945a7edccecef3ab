//! Resident memory, and how promptly a timeout strikes. Each scenario runs in a process of its
//! own, so that its peak is its own. The figures come from `/proc`, so this needs Linux.

use std::collections::BTreeSet;
use std::sync::Barrier;
use std::thread::Builder;
use std::time::{Duration, Instant};

use fourc::{Compiler, Engine, Language, Limits, Program, Script};

use crate::idle;

const BUDGET: usize = 64 << 20;
const TIMEOUT: Duration = Duration::from_millis(500);
const SMALL_STACK: usize = 256 << 10;

const HOSTILE: [(&str, &str); 10] = [
    ("endless loop", "while true {}"),
    ("endless recursion", "function f(n: int): int { return f(n + 1) + 1; } f(0);"),
    ("growing list", "struct L { n: L? } let l = no L; while true { l = some L(l); }"),
    ("doubling string", "let s = \"x\"; while true { s = s + s; }"),
    ("9 ** 9 ** 9", "print(9 ** 9 ** 9);"),
    ("ten million digits", "print(1 << 33000000);"),
    (
        "churn beside a large heap",
        "struct L { n: L? } let l = no L; while true { let m = no L; repeat 1500000 { m = some L(m); } l = m; }",
    ),
    (
        "printing a list a million deep",
        "struct L { n: L? } let l = no L; repeat 1000000 { l = some L(l); } print(l);",
    ),
    (
        "dropping a list a million deep",
        "struct L { n: L? } let l = no L; repeat 1000000 { l = some L(l); } print(l == no L);",
    ),
    ("panicking host function", "panics();"),
];

const ENGINES: [&str; 2] = ["native", "interpreter"];

pub(crate) fn report() {
    println!("\n| Scenario | Native | Interpreter |\n|---|---|---|");
    for scenario in ["10,000 programs"].into_iter().chain(idle::SCENARIOS) {
        let cells = ENGINES.map(|engine| in_own_process(engine, scenario, 1));
        println!("| {scenario} | {} |", cells.join(" | "));
    }
    println!("\n| Script | Native | on 8 threads | Interpreter | on 8 threads |");
    println!("|---|---|---|---|---|");
    for (scenario, _) in HOSTILE {
        let cells = ENGINES.map(|engine| [1, 8].map(|n| in_own_process(engine, scenario, n)));
        println!("| {scenario} | {} |", cells.concat().join(" | "));
    }
}

fn in_own_process(engine: &str, scenario: &str, threads: usize) -> String {
    let output = std::process::Command::new(std::env::current_exe().unwrap())
        .args([engine, scenario, &threads.to_string()])
        .output()
        .unwrap();
    assert!(output.status.success(), "{scenario}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub(crate) fn megabytes(key: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(key)).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() / 1024.0
}

/// Runs a program on each of some small threads at once. Tells how they ended, the longest time
/// that one took, and the process's peak memory.
fn confine(program: &Program, threads: usize) -> String {
    let barrier = Barrier::new(threads);
    let run = || {
        let mut instance = program.instance();
        instance.set_limits(Limits::new().memory(BUDGET).timeout(TIMEOUT)).unwrap();
        barrier.wait();
        let start = Instant::now();
        let error = instance.run().err();
        let ending = error.map_or("ends".to_owned(), |it| format!("`{}`", it.kind().unwrap()));
        (ending, start.elapsed())
    };
    let (endings, times): (BTreeSet<String>, Vec<Duration>) = std::thread::scope(|scope| {
        let spawn = |_| Builder::new().stack_size(SMALL_STACK).spawn_scoped(scope, run).unwrap();
        let handles: Vec<_> = (0..threads).map(spawn).collect();
        handles.into_iter().map(|handle| handle.join().unwrap()).unzip()
    });
    let endings = Vec::from_iter(endings).join(" or ");
    let longest = times.iter().max().unwrap().as_millis();
    format!("{endings}, {longest} ms, {:.0} MB", megabytes("VmHWM:"))
}

pub(crate) fn measure(engine: &str, scenario: &str, threads: usize) {
    let engine = if engine == "native" { Engine::Native } else { Engine::Interpreter };
    let compiler = Compiler::new().engine(engine).function("panics", || -> () { panic!("boom") });
    let compile = |source: &str| compiler.compile(&Script::new(Language::Carlos, source)).unwrap();
    let small =
        |n: usize| format!("let s = \"\"; for i in 0..<100 {{ s = s + \"{n}\"; }} print([s]);");
    let result = match scenario {
        "10,000 programs" => {
            let [early, late] = [0..1000, 1000..10_000].map(|numbers| {
                numbers.for_each(|n| _ = compile(&small(n)).instance().run().unwrap());
                megabytes("VmRSS:")
            });
            format!("{early:.1} MB after 1,000, {late:.1} MB after all")
        }
        _ if let Some(number) = idle::SCENARIOS.iter().position(|it| *it == scenario) => {
            idle::measure(compiler, number)
        }
        _ => confine(&compile(HOSTILE.iter().find(|it| it.0 == scenario).unwrap().1), threads),
    };
    print!("{result}");
}
