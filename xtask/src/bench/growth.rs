//! Programs that take quadratic time if a built-in copies or searches more than it must.
//!
//! Each has a constant `SIZE`, and runs again with ten times that. Linear time then gives a ratio
//! of 10, and quadratic time 100. `expected.large.txt` has what it must print then.

use std::fs;

use anyhow::{Context, Result};

use super::measure::{Bench, Cost, cell, printing, ratio, seconds};
use super::programs::Program;

/// A program that has become quadratic fails, where it would run for hours.
const TIMEOUT: &str = "--timeout=60";

pub(super) fn report(bench: &Bench, programs: &[Program]) -> Result<()> {
    println!("\n| Program | Seconds | At 10× the size | Ratio | Without start-up |");
    println!("|---|--:|--:|--:|--:|");
    for program in programs {
        let source = fs::read_to_string(&program.source)?;
        let file = program.source.file_name().unwrap_or_default().display().to_string();
        let no_size = || format!("{} has no `SIZE = ` with a number", program.name);
        bench.write(&file, &ten_times_as_large(&source).with_context(no_size)?)?;
        bench.write("line.carlos", "print(1);")?;
        let large_answer = fs::read_to_string(program.folder.join("expected.large.txt"))?;

        let [small, large, start_up] = bench.race([
            printing(
                bench.command("fourc", &[&"run", &program.source, &TIMEOUT]),
                &program.expected,
            ),
            printing(bench.command("fourc", &[&"run", &file, &TIMEOUT]), &large_answer),
            printing(bench.command("fourc", &[&"run", &"line.carlos", &TIMEOUT]), "1\n"),
        ])?;
        let cells = [
            seconds(small),
            seconds(large),
            cell(ratio(large, small), 1),
            cell(ratio(less(large, start_up), less(small, start_up)), 1),
        ];
        println!("| {} | {} |", program.name, cells.join(" | "));
    }
    Ok(())
}

/// The time that is left of `whole` without `part`, if any is.
fn less(whole: Option<Cost>, part: Option<Cost>) -> Option<Cost> {
    let seconds = whole?.seconds - part?.seconds;
    if seconds > 0.0 { Some(Cost { seconds, ..whole? }) } else { None }
}

fn ten_times_as_large(source: &str) -> Option<String> {
    let (before, rest) = source.split_once("SIZE = ")?;
    let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
    let size: u64 = digits.parse().ok()?;
    Some(format!("{before}SIZE = {}{after}", 10 * size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_size_is_multiplied() {
        let large = ten_times_as_large("const SIZE = 25;\nprint(SIZE + 25);");
        assert_eq!(large.unwrap(), "const SIZE = 250;\nprint(SIZE + 25);");
        assert_eq!(ten_times_as_large("const SIZE = n;"), None);
    }
}
