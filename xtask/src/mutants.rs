//! `cargo xtask mutants`: checks that our tests would notice bugs, by planting some.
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
const NO_BUG: &str = "none";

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
        let list: List = toml::from_str(&fs::read_to_string(root().join("xtask/mutants.toml"))?)?;
        copy_with_bugs(&scratch.join("source"), &list.mutant)?;
        let hunter = Hunter { fourc: build(&scratch)?, findings: scratch.join("findings") };

        let mut tried = 0;
        let mut found = 0;
        for mutant in &list.mutant {
            if self.filter.as_ref().is_some_and(|text| !mutant.name.contains(text)) {
                continue;
            }
            tried += 1;
            let finder = hunter.find(mutant, self.count)?;
            found += usize::from(finder.is_some());
            let verdict = finder.map_or("MISSED".to_owned(), |finder| format!("found by {finder}"));
            println!("{:<16} {:<42} {verdict}", mutant.area, mutant.name);
        }
        println!("{found} of {tried} found");
        ensure!(tried > 0, "no bug has such a name");
        ensure!(found == tried, "a bug was missed");
        Ok(())
    }
}

/// Copies the workspace, and plants every bug in the copy.
fn copy_with_bugs(destination: &Path, mutants: &[Mutant]) -> Result<()> {
    let mut git = Command::new("git");
    git.current_dir(root()).args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    let files = String::from_utf8(git.output()?.stdout)?;
    for file in files.split_terminator('\0').map(Path::new) {
        let Ok(mut bytes) = fs::read(root().join(file)) else { continue };
        for mutant in mutants.iter().filter(|mutant| mutant.file == file) {
            let Some(changed) = mutant.plant(str::from_utf8(&bytes)?) else {
                bail!("the code of {} is not in {}", mutant.name, file.display());
            };
            bytes = changed.into_bytes();
        }
        // Leaving equal files alone keeps the next build short.
        let copy = destination.join(file);
        if fs::read(&copy).ok().as_ref() != Some(&bytes) {
            fs::create_dir_all(copy.parent().unwrap_or(destination))?;
            fs::write(copy, bytes)?;
        }
    }
    Ok(())
}

/// Builds the command from the copy, and gives its path.
fn build(scratch: &Path) -> Result<PathBuf> {
    let mut cargo = cargo();
    cargo.current_dir(scratch.join("source"));
    cargo.args(["build", "--profile", "quick", "-p", "fourc-cli", "--target-dir"]).arg(scratch);
    run(&mut cargo)?;
    Ok(scratch.join("quick/fourc"))
}

impl Mutant {
    /// The source with the marked expression put behind the switch, if the code is in it.
    fn plant(&self, source: &str) -> Option<String> {
        let marked = self.find_in(source)?;
        let Mutant { name, bug, .. } = self;
        let right = &source[marked.clone()];
        let is_on = format!("|| std::env::var({SWITCH:?}).is_ok_and(|name| name == {name:?})");
        let switch =
            format!("static ON: std::sync::LazyLock<bool> = std::sync::LazyLock::new({is_on});");
        let choice =
            format!("std::convert::identity({{ {switch} if *ON {{ {bug} }} else {{ {right} }} }})");
        Some([&source[..marked.start], &choice, &source[marked.end..]].concat())
    }

    /// The bytes of the marked expression. White space is ignored, so reformatting loses no bug.
    fn find_in(&self, source: &str) -> Option<Range<usize>> {
        let mut squeezed = String::new();
        // For each byte of `squeezed`, where it lies in the source.
        let mut offsets = Vec::new();
        for (offset, c) in source.char_indices() {
            if !c.is_whitespace() {
                squeezed.push(c);
                offsets.extend(offset..offset + c.len_utf8());
            }
        }
        let code = self.code.replace(char::is_whitespace, "");
        let (before, rest) = code.split_once('«')?;
        let (marked, after) = rest.split_once('»')?;
        let first = squeezed.find(&[before, marked, after].concat())? + before.len();
        let last = first + marked.len() - 1;
        Some(offsets[first]..offsets[last] + 1)
    }
}

/// Runs the fuzzer of the copy.
struct Hunter {
    fourc: PathBuf,
    findings: PathBuf,
}

impl Hunter {
    /// Says what shows a bug: one of `count` generated programs, or else one of the engine's tests.
    fn find(&self, mutant: &Mutant, count: u32) -> Result<Option<String>> {
        if let Some(seed) = self.first_failure(mutant, &mutant.name, 0..count)? {
            let fails_anyway = self.first_failure(mutant, NO_BUG, seed..seed + 1)?.is_some();
            ensure!(!fails_anyway, "{} seed {seed} fails with no bug planted", mutant.language);
            return Ok(Some(format!("program {}", seed + 1)));
        }
        for entry in fs::read_dir(root().join("engine/tests/programs"))? {
            let entry = entry?;
            let ending = |active| self.ending(&entry.path(), mutant, active);
            if ending(&mutant.name)? != ending(NO_BUG)? {
                return Ok(Some(entry.file_name().display().to_string()));
            }
        }
        Ok(None)
    }

    /// The status and output of a program, when the bug called `active` is switched on.
    fn ending(
        &self,
        program: &Path,
        mutant: &Mutant,
        active: &str,
    ) -> Result<(Option<i32>, Vec<u8>)> {
        let mut fourc = Command::new(&self.fourc);
        fourc.args(["run", "--check-proofs", "--timeout", "60"]).arg(program).env(SWITCH, active);
        if mutant.area == "interpreter" {
            fourc.args(["--engine", "interpreter", "-O0"]);
        }
        let output = fourc.output()?;
        Ok((output.status.code(), output.stdout))
    }

    /// The first of the seeds whose program fails when the bug called `active` is switched on.
    fn first_failure(
        &self,
        mutant: &Mutant,
        active: &str,
        seeds: Range<u32>,
    ) -> Result<Option<u32>> {
        let language = &mutant.language;
        let mut fuzz = Command::new(&self.fourc);
        fuzz.args(["fuzz", "--lang", language, "--max-findings", "1", "--reduce-for", "0"]);
        fuzz.args(["--seed", &seeds.start.to_string(), "--count", &seeds.len().to_string()]);
        fuzz.arg("--out").arg(self.findings.join(active));
        if mutant.area == "lowering" || mutant.area == "runtime" {
            // Both engines run what a front end makes, and share the runtime, so only another compiler can tell.
            let other =
                format!(r#"sh -c '{SWITCH}={active} "$FOURC" run --lang {language} "$0"' {{}}"#);
            fuzz.env("FOURC", &self.fourc).args(["--against", &other]);
            // It is fourc too, so it gets whole programs that print everything.
            fuzz.args(["--size", "40", "--prints", "all"]);
        } else {
            fuzz.env(SWITCH, active).arg("--check-proofs");
        }
        let output = fuzz.stderr(Stdio::inherit()).output()?;
        match (output.status.code(), failing_seed(&String::from_utf8(output.stdout)?)) {
            (Some(0), _) => Ok(None),
            (Some(1), Some(seed)) => Ok(Some(seed)),
            _ => bail!("the fuzzer broke on {}: {}", mutant.name, output.status),
        }
    }
}

/// The number in a report that starts like `seed 12: …`.
fn failing_seed(report: &str) -> Option<u32> {
    let (seed, _) = report.strip_prefix("seed ")?.split_once(':')?;
    seed.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_bug_still_has_its_place_in_the_source() {
        let list: List = toml::from_str(include_str!("../mutants.toml")).unwrap();
        assert!(list.mutant.len() >= 44);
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
