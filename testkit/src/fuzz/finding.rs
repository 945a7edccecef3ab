//! A program on which two compilers disagree.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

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
        Case::new(&name, self.program.job(), expected)
    }

    /// Writes the source file and the case file into a folder, and gives their paths.
    pub fn save(&self, folder: &Path) -> io::Result<[PathBuf; 2]> {
        fs::create_dir_all(folder)?;
        let case = self.case();
        let write = |extension: &str, text: &str| {
            let path = folder.join(format!("{}.{extension}", case.name));
            // The file appears whole or not at all.
            let draft = path.with_extension("part");
            fs::write(&draft, text)?;
            fs::rename(draft, &path)?;
            Ok::<_, io::Error>(path)
        };
        let source_file = write(case.job.language.extension(), &case.job.source)?;
        let case_file = write("toml", &case.to_toml())?;
        Ok([source_file, case_file])
    }

    /// Equal for findings that differ in no more than their numbers and names.
    pub(super) fn fingerprint(&self) -> (String, String) {
        (self.symptom().to_owned(), self.program.source().replace(|c: char| c.is_ascii_digit(), ""))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_LINES: usize = 30;
        writeln!(out, "seed {}: {}", self.program.seed(), self.symptom())?;
        let mut lines = self.program.source().lines();
        for line in lines.by_ref().take(MOST_LINES) {
            writeln!(out, "  | {line}")?;
        }
        let more = lines.count();
        if more > 0 {
            writeln!(out, "  | … and {more} more lines")?;
        }
        for line in self.difference.details.lines() {
            writeln!(out, "  {line}")?;
        }
        Ok(())
    }
}
