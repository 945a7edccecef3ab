//! `cargo xtask mutants`: checks that `fourc fuzz` notices bugs, by planting some.
//!
//! The bugs go into a copy of the workspace, each behind a switch, so one build serves for all
//! and no normal build holds any of them.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, bail, ensure};
use serde::Deserialize;

use crate::{cargo, root, run};

/// The environment variable that names the bug to switch on.
const SWITCH: &str = "FOURC_MUTANT";
const FEWEST_PLANTED: usize = 20;
const PERCENT_TO_FIND: usize = 90;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Try only the bugs whose name holds this text
    filter: Option<String>,
    /// The most programs to try for each bug
    #[arg(long, default_value_t = 2000)]
    count: u32,
}

#[derive(Deserialize)]
struct List {
    mutant: Vec<Mutant>,
}

#[derive(Deserialize)]
struct Mutant {
    name: String,
    area: String,
    language: String,
    file: PathBuf,
    code: String,
    bug: String,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let scratch = root().join("target/mutants");
        let List { mutant: mut mutants } =
            toml::from_str(&fs::read_to_string(root().join("xtask/mutants.toml"))?)?;
        let fourc = build(&scratch, &mut mutants)?;
        let planted = mutants.len();
        mutants.retain(|mutant| self.filter.as_ref().is_none_or(|text| mutant.name.contains(text)));

        let mut found = 0;
        for mutant in &mutants {
            let seed = mutant.hunt(&fourc, &scratch, &mutant.name, 0..self.count)?;
            if let Some(seed) = seed {
                let fails_anyway = mutant.hunt(&fourc, &scratch, "none", seed..seed + 1)?.is_some();
                ensure!(!fails_anyway, "{} seed {seed} fails with no bug planted", mutant.language);
            }
            let verdict =
                seed.map_or("MISSED".to_owned(), |seed| format!("found by program {}", seed + 1));
            println!("{:<16} {:<42} {verdict}", mutant.area, mutant.name);
            found += usize::from(seed.is_some());
        }
        println!("{found} of {} found", mutants.len());
        ensure!(planted >= FEWEST_PLANTED, "fewer than {FEWEST_PLANTED} bugs could be planted");
        ensure!(
            100 * found >= PERCENT_TO_FIND * mutants.len(),
            "under {PERCENT_TO_FIND}% were found"
        );
        Ok(())
    }
}

/// Copies the workspace with the bugs planted, and builds the command. Drops those bugs whose
/// code has changed.
fn build(scratch: &Path, mutants: &mut Vec<Mutant>) -> Result<PathBuf> {
    let files = Command::new("git")
        .current_dir(root())
        .args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"])
        .output()?;
    let mut planted = Vec::new();
    for file in String::from_utf8(files.stdout)?.split_terminator('\0').map(Path::new) {
        let Ok(mut bytes) = fs::read(root().join(file)) else { continue };
        for mutant in mutants.iter().filter(|mutant| mutant.file == file) {
            if let Some(changed) = mutant.plant(str::from_utf8(&bytes)?) {
                bytes = changed.into_bytes();
                planted.push(mutant.name.clone());
            }
        }
        // Leaving equal files alone keeps the next build short.
        let copy = scratch.join("source").join(file);
        if fs::read(&copy).ok().as_ref() != Some(&bytes) {
            fs::create_dir_all(copy.parent().unwrap_or(scratch))?;
            fs::write(copy, bytes)?;
        }
    }
    for stale in mutants.extract_if(.., |mutant| !planted.contains(&mutant.name)) {
        println!("not planted: the code of {} is not in {}", stale.name, stale.file.display());
    }

    let mut cargo = cargo();
    cargo.current_dir(scratch.join("source")).args([
        "build",
        "--profile",
        "quick",
        "-p",
        "fourc-cli",
    ]);
    run(cargo.arg("--target-dir").arg(scratch))?;
    Ok(scratch.join("quick/fourc"))
}

impl Mutant {
    /// The source with the marked expression put behind the switch, if the code is in it.
    fn plant(&self, source: &str) -> Option<String> {
        let squeeze = |text: &str| text.replace(char::is_whitespace, "");
        let offsets: Vec<usize> = source
            .char_indices()
            .filter(|(_, c)| !c.is_whitespace())
            .flat_map(|(at, c)| at..at + c.len_utf8())
            .collect();
        let code = squeeze(&self.code);
        let (before, rest) = code.split_once('«')?;
        let (marked, after) = rest.split_once('»')?;
        let first = squeeze(source).find(&[before, marked, after].concat())? + before.len();
        let range = offsets[first]..offsets[first + marked.len() - 1] + 1;

        let is_on =
            format!("|| std::env::var({SWITCH:?}).is_ok_and(|name| name == {:?})", self.name);
        let switch =
            format!("static ON: std::sync::LazyLock<bool> = std::sync::LazyLock::new({is_on});");
        let choice = format!(
            "std::convert::identity({{ {switch} if *ON {{ {} }} else {{ {} }} }})",
            self.bug,
            &source[range.clone()]
        );
        Some([&source[..range.start], &choice, &source[range.end..]].concat())
    }

    /// The first of the seeds whose program fails when the bug called `active` is switched on.
    fn hunt(
        &self,
        fourc: &Path,
        scratch: &Path,
        active: &str,
        seeds: Range<u32>,
    ) -> Result<Option<u32>> {
        let mut fuzz = Command::new(fourc);
        fuzz.args(["fuzz", "--lang", &self.language, "--seed", &seeds.start.to_string()]);
        fuzz.args(["--count", &seeds.len().to_string()]);
        fuzz.args(["--max-findings", "1", "--reduce-for", "0", "--out"])
            .arg(scratch.join("findings").join(active));
        if self.area == "lowering" {
            // Both engines run what a front end makes, so only another compiler can tell.
            let run = format!(
                r#"sh -c '{SWITCH}={} "$FOURC" run --lang {} "$0"' {{}}"#,
                active, self.language
            );
            fuzz.env("FOURC", fourc).args(["--against", &run]);
        } else {
            fuzz.env(SWITCH, active);
        }
        let output = fuzz.stderr(Stdio::inherit()).output()?;
        let report = String::from_utf8(output.stdout)?;
        let seed =
            report.strip_prefix("seed ").and_then(|rest| rest.split(':').next()?.parse().ok());
        match (output.status.code(), seed) {
            (Some(0), _) | (Some(1), Some(_)) => Ok(seed),
            _ => bail!("the fuzzer broke on {}: {}", self.name, output.status),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_bug_still_has_its_place_in_the_source() {
        let list: List = toml::from_str(include_str!("../mutants.toml")).unwrap();
        assert!(list.mutant.len() >= FEWEST_PLANTED);
        for mutant in list.mutant {
            let source = fs::read_to_string(root().join(&mutant.file)).unwrap();
            assert!(mutant.plant(&source).is_some(), "update {} in mutants.toml", mutant.name);
        }
    }

    #[test]
    fn the_marked_expression_goes_behind_the_switch_however_it_is_laid_out() {
        let table = "name = 'm'\narea = ''\nlanguage = ''\nfile = ''\ncode = 'f(«a + b», c)'\nbug = 'a - b'";
        let mutant: Mutant = toml::from_str(table).unwrap();
        let planted = mutant.plant("é(a + b); f(\n  a + b,\n  c)").unwrap();
        assert!(
            planted.starts_with("é(a + b); f(\n  std::convert::identity({ static ON"),
            "{planted}"
        );
        assert!(planted.ends_with("if *ON { a - b } else { a + b } }),\n  c)"), "{planted}");
        assert_eq!(mutant.plant("f(a + b, d)"), None);
    }
}
