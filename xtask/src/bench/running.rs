//! The benchmark programs. Each folder holds one in a language of ours, the same algorithm in C,
//! JavaScript and Lua, and the output that all must print.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::measure::{Bench, Cost, cell, megabytes, ratio, seconds};

/// What one benchmark cost each contender.
pub(super) struct Row {
    pub(super) name: String,
    pub(super) fourc: Option<Cost>,
    pub(super) gcc: Option<Cost>,
    pub(super) node: Option<Cost>,
    pub(super) luajit: Option<Cost>,
    /// fourc under fuel and a timeout.
    metered: Option<Cost>,
}

/// The table's columns that hold a ratio of times.
const RATIOS: [fn(&Row) -> Option<f64>; 4] = [
    |row| ratio(row.fourc, row.gcc),
    |row| ratio(row.fourc, row.node),
    |row| ratio(row.fourc, row.luajit),
    |row| ratio(row.metered, row.fourc),
];

pub(super) fn suite(
    bench: &Bench,
    suite: &str,
    is_wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<Row>> {
    let top = crate::root().join("bench").join(suite);
    let mut names = Vec::new();
    for entry in fs::read_dir(&top)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if is_wanted(&name) {
            names.push(name);
        }
    }
    names.sort();
    if names.is_empty() {
        return Ok(Vec::new());
    }
    println!(
        "\n| bench/{suite} | Seconds | ÷ gcc | ÷ node | ÷ LuaJIT | Metered ÷ plain | MB | node MB |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let mut rows = Vec::new();
    for name in names {
        let row = measure(bench, &top.join(&name), name)?;
        let ratios = RATIOS.map(|column| cell(column(&row), 2)).join(" | ");
        let memory = format!("{} | {}", megabytes(row.fourc), megabytes(row.node));
        println!("| {} | {} | {ratios} | {memory} |", row.name, seconds(row.fourc));
        rows.push(row);
    }
    let means = RATIOS.map(|column| format!("**{}**", cell(geometric_mean(&rows, column), 2)));
    println!("| **geometric mean** | | {} | | |", means.join(" | "));
    Ok(rows)
}

/// There is none if a row lacks its number.
fn geometric_mean(rows: &[Row], column: fn(&Row) -> Option<f64>) -> Option<f64> {
    let mut sum_of_logs = 0.0;
    for row in rows {
        sum_of_logs += column(row)?.ln();
    }
    Some((sum_of_logs / rows.len() as f64).exp())
}

fn measure(bench: &Bench, folder: &Path, name: String) -> Result<Row> {
    let expected = fs::read_to_string(folder.join("expected.txt"))?;
    let is_ours = |path: &std::path::PathBuf| {
        path.file_stem().is_some_and(|it| it != "peer" && it != "expected")
    };
    let program = fs::read_dir(folder)?.flatten().map(|entry| entry.path()).find(is_ours);
    let program = program.with_context(|| format!("{} holds no program", folder.display()))?;
    let binary = bench.scratch.path().join("peer");
    let mut build = bench.command(
        "gcc",
        &[&"-O2", &"-ffp-contract=off", &folder.join("peer.c"), &"-o", &binary, &"-lm"],
    );
    if let Some(gcc) = &mut build {
        crate::run(gcc)?;
    }
    let contenders = [
        bench.command("fourc", &[&"run", &program]),
        build.map(|_| Command::new(&binary)),
        bench.command("node", &[&folder.join("peer.js")]),
        bench.command("luajit", &[&folder.join("peer.lua")]),
        bench.command("fourc", &[&"run", &program, &"--fuel=1000000000000", &"--timeout=600"]),
    ];
    let [fourc, gcc, node, luajit, metered] =
        bench.race(contenders.map(|command| Some((command?, &*expected))))?;
    Ok(Row { name, fourc, gcc, node, luajit, metered })
}
