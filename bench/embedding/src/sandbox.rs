//! Resident memory, and how promptly a timeout strikes. Each scenario runs in a process of its
//! own, so that its peak is its own. The figures come from `/proc`, so this needs Linux.

use std::time::{Duration, Instant};

use fourc::{Compiler, Engine, Language, Limits, Script};

const BUDGET: usize = 64 << 20;
const TIMEOUT: Duration = Duration::from_millis(500);

const HOSTILE: [(&str, &str); 7] = [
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
];

pub(crate) fn report() {
    println!("\n| Scenario | Engine | Result |\n|---|---|---|");
    for scenario in ["10,000 programs", "1,000 instances"].into_iter().chain(HOSTILE.map(|it| it.0))
    {
        for engine in ["native", "interpreter"] {
            let status = std::process::Command::new(std::env::current_exe().unwrap())
                .args([engine, scenario])
                .status();
            assert!(status.unwrap().success(), "{scenario}");
        }
    }
}

fn megabytes(key: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(key)).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() / 1024.0
}

pub(crate) fn measure(engine: &str, scenario: &str) {
    let compiler = Compiler::new().engine(if engine == "native" {
        Engine::Native
    } else {
        Engine::Interpreter
    });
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
        "1,000 instances" => {
            let program = compile(&small(0));
            let mut instances: Vec<_> = (0..1000).map(|_| program.instance()).collect();
            instances.iter_mut().for_each(|instance| _ = instance.run().unwrap());
            format!("{:.0} MB", megabytes("VmRSS:"))
        }
        _ => {
            let mut instance =
                compile(HOSTILE.iter().find(|it| it.0 == scenario).unwrap().1).instance();
            instance.set_limits(Limits::new().memory(BUDGET).timeout(TIMEOUT)).unwrap();
            let start = Instant::now();
            let kind = instance.run().unwrap_err().kind().unwrap();
            format!(
                "`{kind}` after {} ms, peak {:.0} MB",
                start.elapsed().as_millis(),
                megabytes("VmHWM:")
            )
        }
    };
    println!("| {scenario} | {engine} | {result} |");
}
