//! The benchmark programs. Each folder holds one in a language of ours, the same algorithm in C,
//! JavaScript and Lua, and the output that all must print.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::measure::{Bench, Cost, cell, ratio};

pub(super) struct Row {
    pub(super) name: String,
    /// fourc, gcc, node, LuaJIT, and fourc under fuel and a timeout.
    pub(super) costs: [Option<Cost>; 5],
}

impl Row {
    fn ratios(&self) -> [Option<f64>; 4] {
        let [ours, gcc, node, luajit, metered] = self.costs;
        [ratio(ours, gcc), ratio(ours, node), ratio(ours, luajit), ratio(metered, ours)]
    }
}

pub(super) fn suite(
    bench: &Bench,
    suite: &str,
    is_wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<Row>> {
    let top = crate::root().join("bench").join(suite);
    let names =
        fs::read_dir(&top)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<Result<Vec<_>>>()?;
    names.retain(|name| is_wanted(name));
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
        let row = Row { costs: measure(bench, &top.join(&name))?, name };
        let seconds = cell(row.costs[0].map(|it| it.seconds), 3);
        let memory = [0, 2].map(|who| cell(row.costs[who].map(|it| it.megabytes), 0)).join(" | ");
        println!(
            "| {} | {seconds} | {} | {memory} |",
            row.name,
            row.ratios().map(|it| cell(it, 2)).join(" | ")
        );
        rows.push(row);
    }
    let means = [0, 1, 2, 3].map(|column| {
        let logs: Option<f64> = rows.iter().map(|row| Some(row.ratios()[column]?.ln())).sum();
        format!("**{}**", cell(logs.map(|sum| (sum / rows.len() as f64).exp()), 2))
    });
    println!("| **geometric mean** | | {} | | |", means.join(" | "));
    Ok(rows)
}

fn measure(bench: &Bench, folder: &Path) -> Result<[Option<Cost>; 5]> {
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
    build.as_mut().map(crate::run).transpose()?;
    let contenders = [
        bench.command("fourc", &[&"run", &program]),
        build.map(|_| Command::new(&binary)),
        bench.command("node", &[&folder.join("peer.js")]),
        bench.command("luajit", &[&folder.join("peer.lua")]),
        bench.command("fourc", &[&"run", &program, &"--fuel=1000000000000", &"--timeout=600"]),
    ];
    bench.race(contenders.map(|command| Some((command?, &*expected))))
}
