//! Each file in `rules/` is named after a pass, and holds small cases of two kinds:
//!
//! ```text
//! // == applies: the rule            // == must not: the reason
//! …IR…                               …IR, which must come out as it went in…
//! // -- after --
//! …IR…
//! ```
//!
//! A case leaves out the version line, and `@main` if that is empty. A line that ends in
//! `// 40 times` stands for so many of itself. With `BLESS=1` what comes after is rewritten.

#![allow(clippy::disallowed_methods, reason = "the cases are files")]

use std::fs;

use fourc_common::Source;
use fourc_common::ir::{self, Function, Module};
use fourc_opt::Pass;

const HEADING: &str = "// == ";
const DIVIDER: &str = "// -- after --\n";
const EMPTY_MAIN: &str = "func @main() {\nb0:\n    return\n}\n";

#[test]
fn each_rule_applies_where_it_should_and_nowhere_else() {
    let mut failures = String::new();
    // `split` acts only on thousands of instructions, so `passes.rs` builds its cases.
    for pass in fourc_opt::passes().into_iter().filter(|pass| pass.name() != "split") {
        let path = format!("{}/tests/rules/{}.fir", env!("CARGO_MANIFEST_DIR"), pass.name());
        let file = fs::read_to_string(&path).expect(&path).replace("\r\n", "\n");
        assert!(file.contains("== applies: "), "{path}");
        // There is no function that `meter` leaves alone.
        assert!(file.contains("== must not: ") || pass.name() == "meter", "{path}");

        let mut blessed = Vec::new();
        for case in file.split(HEADING).skip(1) {
            let (title, _) = case.split_once('\n').unwrap();
            let name = format!("{}: {title}", pass.name());
            let found = run_case(pass, &name, case.trim_end());
            if found.trim_end() != case.trim_end() {
                failures += &format!("{name}\n{found}\n");
            }
            blessed.push(format!("{HEADING}{}\n", found.trim_end()));
        }
        if std::env::var_os("BLESS").is_some() {
            fs::write(&path, blessed.join("\n")).unwrap();
            failures.clear();
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

/// Gives the case as it should read. Blessing cannot hide whether the pass did anything.
fn run_case(pass: &dyn Pass, name: &str, case: &str) -> String {
    let input = case.split(DIVIDER).next().unwrap();
    let (title, text) = input.split_once('\n').unwrap();
    let mut module = read(name, text);
    let before = show(&module);
    pass.run(&mut module);
    assert_eq!(ir::verify(&module), Ok(()), "{name}");
    let after = show(&module);
    if title.starts_with("must not: ") {
        assert!(after == before, "{name}, but it gave\n{after}");
        return input.to_owned();
    }
    assert!(after != before, "{name}, but it changed nothing");
    format!("{}\n{DIVIDER}{after}", input.trim_end())
}

fn read(name: &str, text: &str) -> Module {
    let mut whole = String::from("fourc-ir 1\n");
    for line in text.lines() {
        let count = line.strip_suffix(" times").and_then(|rest| rest.rsplit_once("// "));
        let count = count.map_or(1, |(_, count)| count.parse().unwrap());
        whole += &format!("{line}\n").repeat(count);
    }
    if !text.contains("func @main") {
        whole += EMPTY_MAIN;
    }
    let mut module = ir::read(&Source::new(name, whole)).unwrap_or_else(|e| panic!("{name}: {e}"));
    module.functions.iter_mut().for_each(Function::renumber);
    module
}

fn show(module: &Module) -> String {
    let text = module.to_bare_text().replace(EMPTY_MAIN, "");
    let is_shown = |line: &&str| !matches!(*line, "" | "fourc-ir 1" | "entry @main");
    let lines: Vec<&str> = text.lines().filter(is_shown).collect();
    let mut shown = String::new();
    for run in lines.chunk_by(|a, b| a == b) {
        match run {
            [line] => shown += &format!("{line}\n"),
            _ => shown += &format!("{}    // {} times\n", run[0], run.len()),
        }
    }
    shown
}
