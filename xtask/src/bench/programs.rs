//! The benchmark programs, a folder each under `bench/`, and the summaries of a table of them.
//!
//! | File | Holds |
//! |---|---|
//! | `LANGUAGE.EXTENSION` | the program, in a language of ours |
//! | `peer.c`, `peer.js`, `peer.lua` | the same in C, JavaScript and Lua |
//! | `peer.txt` | how the C program differs from ours, if it does |
//! | `expected.txt` | what all must print |

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::measure::{cell, geometric_mean};

/// The programs that nothing was tuned for.
pub(super) const HELD_OUT: &str = "held-out";

pub(super) struct Program {
    pub(super) name: String,
    pub(super) folder: PathBuf,
    pub(super) source: PathBuf,
    pub(super) expected: String,
    pub(super) note: Option<String>,
    pub(super) is_held_out: bool,
}

/// The programs in these folders of `bench/`, in the order of their names.
pub(super) fn find(suites: &[&str]) -> Result<Vec<Program>> {
    let mut programs = Vec::new();
    for &suite in suites {
        for entry in fs::read_dir(crate::root().join("bench").join(suite))? {
            let folder = entry?.path();
            let program = Program::read(folder.clone(), suite == HELD_OUT);
            programs.push(program.with_context(|| format!("cannot read {}", folder.display()))?);
        }
    }
    programs.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(programs)
}

impl Program {
    fn read(folder: PathBuf, is_held_out: bool) -> Result<Program> {
        let is_ours =
            |path: &PathBuf| path.file_prefix().is_some_and(|it| it != "peer" && it != "expected");
        let source = fs::read_dir(&folder)?.flatten().map(|entry| entry.path()).find(is_ours);
        Ok(Program {
            name: folder.file_name().unwrap_or_default().display().to_string(),
            source: source.context("it holds no program")?,
            expected: fs::read_to_string(folder.join("expected.txt"))?,
            note: fs::read_to_string(folder.join("peer.txt")).ok(),
            is_held_out,
            folder,
        })
    }

    /// Its name in a table or a chart.
    pub(super) fn label(&self) -> String {
        if self.is_held_out { format!("{} †", self.name) } else { self.name.clone() }
    }
}

/// One ratio of times for each program. It is `None` where a peer is not installed.
pub(super) struct Column<'a>(pub(super) Vec<(&'a Program, Option<f64>)>);

impl Column<'_> {
    pub(super) fn mean(&self) -> String {
        cell(geometric_mean(self.0.iter().map(|&(_, ratio)| ratio)), 2)
    }

    pub(super) fn mean_of_held_out(&self) -> String {
        let held_out = self.0.iter().filter(|(program, _)| program.is_held_out);
        cell(geometric_mean(held_out.map(|&(_, ratio)| ratio)), 2)
    }

    /// The highest ratio, and whose it is.
    pub(super) fn worst(&self) -> String {
        let known = self.0.iter().filter_map(|&(program, ratio)| Some((program, ratio?)));
        match known.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((program, ratio)) => format!("{ratio:.2}× on `{}`", program.name),
            None => "–".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_program_has_a_name_of_its_own_and_its_three_peers() {
        let programs = find(&["main", HELD_OUT]).unwrap();
        assert!(programs.windows(2).all(|pair| pair[0].name != pair[1].name));
        assert!(programs.iter().any(|program| program.is_held_out));
        for program in programs {
            for peer in ["peer.c", "peer.js", "peer.lua"] {
                assert!(program.folder.join(peer).is_file(), "{} lacks {peer}", program.name);
            }
        }
    }
}
