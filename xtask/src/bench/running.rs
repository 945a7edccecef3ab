//! Every program as native code, beside gcc, node and LuaJIT: one table and one headline.

use std::process::Command;

use anyhow::Result;

use super::measure::{Bench, Cost, cell, megabytes, printing, ratio, seconds};
use super::programs::{Column, Program};

/// What one program cost each contender.
pub(super) struct Row<'a> {
    pub(super) program: &'a Program,
    pub(super) fourc: Option<Cost>,
    pub(super) gcc: Option<Cost>,
    pub(super) node: Option<Cost>,
    pub(super) luajit: Option<Cost>,
    /// fourc under fuel and a timeout.
    metered: Option<Cost>,
}

/// The table's columns that hold a ratio of times.
const RATIOS: [fn(&Row<'_>) -> Option<f64>; 4] = [
    |row| ratio(row.fourc, row.gcc),
    |row| ratio(row.fourc, row.node),
    |row| ratio(row.fourc, row.luajit),
    |row| ratio(row.metered, row.fourc),
];

pub(super) fn report<'a>(bench: &Bench, programs: &'a [Program]) -> Result<Vec<Row<'a>>> {
    println!(
        "\n| Program | Seconds | ÷ gcc | ÷ node | ÷ LuaJIT | Metered ÷ plain | MB | node MB |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let mut rows = Vec::new();
    for program in programs {
        let row = measure(bench, program)?;
        let label = program.label() + if program.note.is_some() { " ‡" } else { "" };
        let ratios = RATIOS.map(|of| cell(of(&row), 2)).join(" | ");
        let memory = format!("{} | {}", megabytes(row.fourc), megabytes(row.node));
        println!("| {label} | {} | {ratios} | {memory} |", seconds(row.fourc));
        rows.push(row);
    }

    let columns = RATIOS.map(|of| Column(rows.iter().map(|row| (row.program, of(row))).collect()));
    let means = columns.each_ref().map(|column| format!("**{}**", column.mean()));
    println!("| **geometric mean** | | {} | | |", means.join(" | "));
    let held_out_means = columns.each_ref().map(Column::mean_of_held_out);
    println!("| of those held out (†) | | {} | | |", held_out_means.join(" | "));
    print_headline(&columns);
    print_notes(programs);
    Ok(rows)
}

fn print_headline([gcc, node, luajit, _]: &[Column<'_>; 4]) {
    println!(
        "\nOver {} programs, fourc takes **{}×** the time of `gcc -O2`, **{}×** that of node and **{}×** that of LuaJIT.",
        gcc.0.len(),
        gcc.mean(),
        node.mean(),
        luajit.mean()
    );
    println!(
        "At worst it takes {}, {} and {}, in that order.",
        gcc.worst(),
        node.worst(),
        luajit.worst()
    );
}

fn print_notes(programs: &[Program]) {
    if programs.iter().any(|program| program.note.is_some()) {
        println!("\n| ‡ | How the C program differs |\n|---|---|");
    }
    for program in programs {
        if let Some(note) = &program.note {
            println!("| {} | {} |", program.name, note.trim());
        }
    }
}

fn measure<'a>(bench: &Bench, program: &'a Program) -> Result<Row<'a>> {
    let Program { folder, source, expected, .. } = program;
    let binary = bench.scratch.path().join("peer");
    let mut build = bench.command(
        "gcc",
        &[&"-O2", &"-ffp-contract=off", &folder.join("peer.c"), &"-o", &binary, &"-lm"],
    );
    if let Some(gcc) = &mut build {
        crate::run(gcc)?;
    }
    let contenders = [
        bench.command("fourc", &[&"run", source]),
        build.map(|_| Command::new(&binary)),
        bench.command("node", &[&folder.join("peer.js")]),
        bench.command("luajit", &[&folder.join("peer.lua")]),
        bench.command("fourc", &[&"run", source, &"--fuel=1000000000000", &"--timeout=600"]),
    ];
    let [fourc, gcc, node, luajit, metered] =
        bench.race(contenders.map(|command| printing(command, expected)))?;
    Ok(Row { program, fourc, gcc, node, luajit, metered })
}
