//! Start-up, compile speed, and how that grows with the size of a program.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use super::measure::{Bench, Contender, cell, ratio, seconds};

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

#[derive(Clone, Copy)]
enum Shape {
    SmallFunctions,
    OneFunction,
}

/// The functions of a program of about that many lines, and the calls that run each once.
fn functions_and_calls(lines: usize, shape: Shape, array: &str) -> (String, String) {
    let (function_count, paragraphs_in_each) = match shape {
        Shape::SmallFunctions => (lines / 22, 1),
        Shape::OneFunction => (1, lines / 20),
    };
    let paragraph = PARAGRAPH.replace("ARRAY", array);
    let mut functions = String::new();
    let mut calls = String::new();
    for index in 0..function_count {
        let numbers = index..index + paragraphs_in_each;
        let body: String = numbers.map(|n| paragraph.replace('#', &n.to_string())).collect();
        _ = writeln!(functions, "int f{index}(int a, int b) {{{body} return a; }}");
        _ = writeln!(calls, "s = f{index}(s, {index});");
    }
    (functions, calls)
}

fn in_carlos(lines: usize, shape: Shape) -> String {
    let (functions, calls) = functions_and_calls(lines, shape, "int[] t# = new int[8];");
    format!("{functions}int s = 0;\n{calls}print s;")
}

fn in_c(lines: usize, shape: Shape) -> String {
    let (functions, calls) = functions_and_calls(lines, shape, "int *t# = calloc(8, sizeof(int));");
    let headers = "#include <stdio.h>\n#include <stdlib.h>\n";
    format!("{headers}{functions}int main(void) {{ int s = 0;\n{calls}printf(\"%d\", s); }}")
}

pub(super) fn report(bench: &Bench) -> Result<()> {
    report_start_up(bench)?;
    println!(
        "\n| {LINES} lines | `check` s | ÷ `gcc -fsyntax-only` | `run` s | ÷ `gcc -O0 -c` | Time at 10× | Memory at 10× |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    report_row(bench, "in small functions", Shape::SmallFunctions)?;
    report_row(bench, "in one function", Shape::OneFunction)
}

fn report_start_up(bench: &Bench) -> Result<()> {
    write(bench, "line.carlos", "print(1);")?;
    write(bench, "empty.js", "")?;
    let [ours, node] = bench.race([
        printing(bench.command("fourc", &[&"run", &"line.carlos"]), "1\n"),
        printing(bench.command("node", &[&"empty.js"]), ""),
    ])?;
    let milliseconds = cell(ours.map(|cost| 1e3 * cost.seconds), 1);
    let share = cell(ratio(ours, node), 3);
    println!(
        "\nA one-line program takes {milliseconds} ms, {share} of node's time on an empty file."
    );
    Ok(())
}

fn report_row(bench: &Bench, title: &str, shape: Shape) -> Result<()> {
    write(bench, "twin.c", &in_c(LINES, shape))?;
    write(bench, "small.carlos", &in_carlos(LINES, shape))?;
    write(bench, "large.carlos", &in_carlos(10 * LINES, shape))?;
    let small_answer = answer_of(bench, "small.carlos")?;
    let large_answer = answer_of(bench, "large.carlos")?;
    let [check, gcc_check, small, gcc_compile, large] = bench.race([
        printing(bench.command("fourc", &[&"check", &"small.carlos"]), ""),
        printing(bench.command("gcc", &[&"-fsyntax-only", &"twin.c"]), ""),
        printing(bench.command("fourc", &[&"run", &"small.carlos"]), &small_answer),
        printing(bench.command("gcc", &[&"-O0", &"-c", &"twin.c"]), ""),
        printing(bench.command("fourc", &[&"run", &"large.carlos"]), &large_answer),
    ])?;
    let memory_growth = large.zip(small).map(|(large, small)| large.megabytes / small.megabytes);
    let cells = [
        seconds(check),
        cell(ratio(check, gcc_check), 2),
        seconds(small),
        cell(ratio(small, gcc_compile), 2),
        cell(ratio(large, small), 1) + "×",
        cell(memory_growth, 1) + "×",
    ];
    println!("| {title} | {} |", cells.join(" | "));
    Ok(())
}

fn write(bench: &Bench, name: &str, text: &str) -> Result<()> {
    Ok(fs::write(bench.scratch.path().join(name), text)?)
}

/// What a program prints on the interpreter, unoptimized.
fn answer_of(bench: &Bench, name: &str) -> Result<String> {
    let command = bench.command("fourc", &[&"run", &name, &"--engine=interpreter", &"-O0"]);
    crate::output_of(&mut command.context("fourc is not built")?)
}

fn printing(command: Option<Command>, expected: &str) -> Contender<'_> {
    Some((command?, expected))
}
