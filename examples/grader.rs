//! Grades programs that cannot be trusted, each on a thread of its own and under tight limits.

#![allow(clippy::disallowed_macros, reason = "a host does its own I/O")]

use std::time::Duration;

use fourc::{Compiler, Error, Limits, Script};

/// The task: read a number and print its square.
const TESTS: [(&str, &str); 2] = [("7\n", "49"), ("-12\n", "144")];

const SUBMISSIONS: [(&str, &str); 6] = [
    ("right.chimera", "var n: integer; program n := RdInt(); WrInt(n * n); end;"),
    ("right.c2p", "let n = int(gets())\nprint(n * n, '')"),
    ("guess.chimera", "program WrInt(49); end;"),
    ("typo.chimera", "program WrInt(n * n) end;"),
    ("endless.chimera", "program loop end; end;"),
    ("greedy.c2p", "let all = [0]\nwhile { push(all, #all) }"),
];

fn grade(name: &str, source: &str) -> fourc::Result<String> {
    let program = Compiler::new().exports(false).compile(&Script::file(name, source))?;
    // Fuel gives the same verdict on every machine. The timeout is only a backstop.
    let limits = Limits::new()
        .fuel(10_000_000)
        .memory(1 << 20)
        .output(1 << 10)
        .timeout(Duration::from_secs(30));
    let mut passed = 0;
    for (input, expected) in TESTS {
        let mut instance = program.instance();
        instance.set_limits(limits.clone())?.set_input(input).run()?;
        passed += usize::from(instance.take_output() == expected);
    }
    Ok(format!("{passed} of {}", TESTS.len()))
}

fn verdicts() -> [String; 6] {
    let threads = SUBMISSIONS.map(|(name, source)| std::thread::spawn(move || grade(name, source)));
    threads.map(|thread| match thread.join().expect("no script can make its host panic") {
        Ok(score) => score,
        Err(Error::Runtime(error)) => error.kind().to_string(),
        Err(_) => "does not compile".to_owned(),
    })
}

fn main() {
    for ((name, _), verdict) in SUBMISSIONS.iter().zip(verdicts()) {
        println!("{name:<18}{verdict}");
    }
}

#[test]
fn each_submission_gets_its_verdict() {
    let expected =
        ["2 of 2", "2 of 2", "1 of 2", "does not compile", "out-of-fuel", "out-of-memory"];
    assert_eq!(verdicts(), expected);
}
