//! Start-up, compile speed, and how that grows with the size of a program.

use std::fmt::Write;
use std::fs;

use anyhow::Result;

use super::measure::{Bench, cell, ratio};

const LINES: usize = 20_000;

/// Twenty lines that classic Carlos and C spell alike, but for making the array.
const PARAGRAPH: &str = "
    int x# = a + #;
    int y# = b * 3 - 11;
    ARRAY
    for (int i = 0; i < 8; i++) {
        t#[i] = x# * i + y#;
        if (t#[i] % 3 == 0) {
            x# = x# + t#[i] / 7;
        } else {
            y# = y# ^ (x# >> 2);
        }
    }
    while (x# > 100) {
        x# = x# / 2 - 1;
    }
    if (x# < y# && y# != #) {
        y# = y# - x# + t#[3];
    }
    a = (x# + y#) % 1000;
    b = a % 7;";

/// A program of about that many lines. Everything in it runs, once.
fn program(lines: usize, is_one_function: bool, is_c: bool) -> String {
    let array = if is_c { "int *t# = calloc(8, sizeof(int));" } else { "int[] t# = new int[8];" };
    let paragraph =
        |number: usize| PARAGRAPH.replace("ARRAY", array).replace('#', &number.to_string());
    let (mut text, mut calls) = (String::new(), String::new());
    let groups = if is_one_function { vec![lines / 20] } else { vec![1; lines / 22] };
    for (index, count) in groups.into_iter().enumerate() {
        let body: String = (index..index + count).map(paragraph).collect();
        _ = writeln!(text, "int f{index}(int a, int b) {{{body} return a; }}");
        _ = writeln!(calls, "s = f{index}(s, {index});");
    }
    match is_c {
        true => format!(
            "#include <stdio.h>\n#include <stdlib.h>\n{text}int main(void) {{ int s = 0;\n{calls}printf(\"%d\", s); }}"
        ),
        false => format!("{text}int s = 0;\n{calls}print s;"),
    }
}

pub(super) fn report(bench: &Bench) -> Result<()> {
    let write = |name: &str, text: &str| fs::write(bench.scratch.path().join(name), text);
    let quiet = |command: Option<_>| Some((command?, ""));
    write("line.carlos", "print(1);")?;
    write("empty.js", "")?;
    let line = bench.command("fourc", &[&"run", &"line.carlos"]).map(|command| (command, "1\n"));
    let [ours, node] = bench.race([line, quiet(bench.command("node", &[&"empty.js"]))])?;
    let milliseconds = cell(ours.map(|it| 1e3 * it.seconds), 1);
    println!(
        "\nA one-line program takes {milliseconds} ms, {} of node's time on an empty file.",
        cell(ratio(ours, node), 3)
    );

    println!(
        "\n| {LINES} lines | `check` s | ÷ `gcc -fsyntax-only` | `run` s | ÷ `gcc -O0 -c` | Time at 10× | Memory at 10× |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (title, is_one_function) in [("in small functions", false), ("in one function", true)] {
        write("twin.c", &program(LINES, is_one_function, true))?;
        let mut answers = Vec::new();
        for (name, lines) in [("small.carlos", LINES), ("large.carlos", 10 * LINES)] {
            write(name, &program(lines, is_one_function, false))?;
            let reference =
                bench.command("fourc", &[&"run", &name, &"--engine=interpreter", &"-O0"]);
            let output = reference.map(|mut command| command.output()).transpose()?;
            answers.push(String::from_utf8(output.map(|it| it.stdout).unwrap_or_default())?);
        }
        let run = |name: &str, answer| Some((bench.command("fourc", &[&"run", &name])?, answer));
        let [check, syntax, small, compile, large] = bench.race([
            quiet(bench.command("fourc", &[&"check", &"small.carlos"])),
            quiet(bench.command("gcc", &[&"-fsyntax-only", &"twin.c"])),
            run("small.carlos", &*answers[0]),
            quiet(bench.command("gcc", &[&"-O0", &"-c", &"twin.c"])),
            run("large.carlos", &*answers[1]),
        ])?;
        let memory = large.zip(small).map(|(large, small)| large.megabytes / small.megabytes);
        let [check_time, run_time] = [check, small].map(|cost| cell(cost.map(|it| it.seconds), 3));
        let [checking, compiling] =
            [ratio(check, syntax), ratio(small, compile)].map(|it| cell(it, 2));
        let [time, memory] = [ratio(large, small), memory].map(|it| cell(it, 1));
        println!(
            "| {title} | {check_time} | {checking} | {run_time} | {compiling} | {time}× | {memory}× |"
        );
    }
    Ok(())
}
