//! A program on which two compilers disagree.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::compare::Difference;
use crate::cases::Case;
use crate::{Outcome, Program};

/// A reduced program, and how it fails. `Display` shows both.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) program: Program,
    pub(super) expected: Outcome,
    pub(super) difference: Difference,
}

impl Finding {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Who goes wrong and in what way, in one line.
    pub fn symptom(&self) -> &str {
        &self.difference.symptom
    }

    /// The program as a case that expects what the reference does.
    pub fn case(&self) -> Case {
        let name = format!("{}-seed-{}", self.program.language().name(), self.program.seed());
        let expected = Outcome { warned: false, ..self.expected.clone() };
        Case { suite: name.clone(), name, job: self.program.job(), expected }
    }

    /// Writes the source file and the case file into a folder, and gives their paths.
    pub fn save(&self, folder: &Path) -> io::Result<[PathBuf; 2]> {
        fs::create_dir_all(folder)?;
        let case = self.case();
        let write = |extension: &str, text: &str| {
            let path = folder.join(format!("{}.{extension}", case.name));
            let draft = path.with_extension("part");
            fs::File::create(&draft)?.write_all(text.as_bytes())?;
            fs::rename(draft, &path).map(|()| path)
        };
        Ok([
            write(case.job.language.extension(), &case.job.source)?,
            write("toml", &case.to_toml())?,
        ])
    }

    /// Equal for findings that differ in no more than their numbers and names.
    pub(super) fn fingerprint(&self) -> (String, String) {
        (self.symptom().to_owned(), self.program.source().replace(|c: char| c.is_ascii_digit(), ""))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_LINES: usize = 30;
        let lines = self.program.source().lines();
        writeln!(out, "seed {}: {}", self.program.seed(), self.symptom())?;
        lines.clone().take(MOST_LINES).try_for_each(|line| writeln!(out, "  | {line}"))?;
        if let Some(more) = lines.count().checked_sub(MOST_LINES).filter(|&more| more > 0) {
            writeln!(out, "  | … and {more} more lines")?;
        }
        self.difference.details.lines().try_for_each(|line| writeln!(out, "  {line}"))
    }
}
