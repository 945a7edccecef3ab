//! Start-up, compile speed, and how that grows with the size of a program.
//!
//! In a large program the optimizer skips what runs only once. So the same code is timed twice:
//! called from a loop, which has all of it optimized, and called once.

use std::fmt::Write;

use anyhow::{Context, Result};

use super::measure::{Bench, cell, printing, ratio, seconds};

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

/// So few that running takes no time beside compiling.
const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
struct Shape {
    title: &'static str,
    is_one_function: bool,
    /// Whether the functions are called from a loop, with arguments that differ in each round.
    is_hot: bool,
}

const SHAPES: [Shape; 4] = [
    Shape { title: "small functions, hot", is_one_function: false, is_hot: true },
    Shape { title: "one function, hot", is_one_function: true, is_hot: true },
    Shape { title: "small functions, run once", is_one_function: false, is_hot: false },
    Shape { title: "one function, run once", is_one_function: true, is_hot: false },
];

/// The functions of a program of about that many lines, and the statements that call them.
fn functions_and_calls(lines: usize, shape: Shape, array: &str) -> (String, String) {
    let (function_count, paragraphs_in_each) =
        if shape.is_one_function { (1, lines / 20) } else { (lines / 22, 1) };
    let paragraph = PARAGRAPH.replace("ARRAY", array);
    let mut functions = String::new();
    let mut calls = String::new();
    for index in 0..function_count {
        let numbers = index..index + paragraphs_in_each;
        let body: String = numbers.map(|n| paragraph.replace('#', &n.to_string())).collect();
        _ = writeln!(functions, "int f{index}(int a, int b) {{{body} return a; }}");
        let second = if shape.is_hot { "turn".to_owned() } else { index.to_string() };
        _ = writeln!(calls, "s = f{index}(s, {second});");
    }
    if shape.is_hot {
        calls = format!("for (int turn = 0; turn < {ROUNDS}; turn++) {{\n{calls}}}\n");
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
    for shape in SHAPES {
        report_row(bench, shape)?;
    }
    Ok(())
}

fn report_start_up(bench: &Bench) -> Result<()> {
    bench.write("line.carlos", "print(1);")?;
    bench.write("empty.js", "")?;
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

fn report_row(bench: &Bench, shape: Shape) -> Result<()> {
    bench.write("twin.c", &in_c(LINES, shape))?;
    bench.write("small.carlos", &in_carlos(LINES, shape))?;
    bench.write("large.carlos", &in_carlos(10 * LINES, shape))?;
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
    println!("| {} | {} |", shape.title, cells.join(" | "));
    Ok(())
}

/// What a program prints on the interpreter, unoptimized.
fn answer_of(bench: &Bench, name: &str) -> Result<String> {
    let command = bench.command("fourc", &[&"run", &name, &"--engine=interpreter", &"-O0"]);
    crate::output_of(&mut command.context("fourc is not built")?)
}
