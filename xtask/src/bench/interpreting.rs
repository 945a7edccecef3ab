//! Every program on the interpreter, beside LuaJIT's, which is written in assembly.

use anyhow::Result;

use super::measure::{Bench, cell, printing, ratio, seconds};
use super::programs::{Column, Program};

pub(super) fn report(bench: &Bench, programs: &[Program]) -> Result<()> {
    println!("\n| Program | Interpreter s | `luajit -joff` s | Ratio |\n|---|--:|--:|--:|");
    let mut column = Column(Vec::new());
    for program in programs {
        let contenders = [
            bench.command("fourc", &[&"run", &program.source, &"--engine=interpreter"]),
            bench.command("luajit", &[&"-joff", &program.folder.join("peer.lua")]),
        ];
        let [ours, luajit] =
            bench.race(contenders.map(|command| printing(command, &program.expected)))?;
        let cells = [seconds(ours), seconds(luajit), cell(ratio(ours, luajit), 2)];
        println!("| {} | {} |", program.label(), cells.join(" | "));
        column.0.push((program, ratio(ours, luajit)));
    }
    println!("| **geometric mean** | | | **{}** |", column.mean());
    println!("| of those held out (†) | | | {} |", column.mean_of_held_out());
    println!(
        "\nOver {} programs, the interpreter takes **{}×** the time of `luajit -joff`, and at worst {}.",
        programs.len(),
        column.mean(),
        column.worst()
    );
    Ok(())
}
