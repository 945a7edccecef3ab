//! A program on which two compilers disagree, which stands for all with the same cause.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use super::cause;
use super::compare::Difference;
use crate::cases::Case;
use crate::{Outcome, Program};

/// A reduced program, and how it fails. `Display` shows both.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) program: Program,
    pub(super) expected: Outcome,
    pub(super) difference: Difference,
    /// The program's constructs.
    pub(super) needs: BTreeSet<String>,
    /// What later programs go without, so as not to meet this again.
    pub(super) culprits: Vec<String>,
    pub(super) programs: u64,
    pub(super) is_reduced: bool,
    /// The arguments that give the program that it was reduced from, besides its seed.
    pub(super) flags: String,
    /// The name under which the user recorded it.
    pub(super) known_as: Option<String>,
}

impl Finding {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Who goes wrong and in what way, in one line.
    pub fn symptom(&self) -> &str {
        &self.difference.signature.symptom
    }

    /// The first lines that the other compiler wrote to standard error.
    pub fn stderr(&self) -> &str {
        &self.difference.stderr
    }

    /// How many programs failed for this cause.
    pub fn programs(&self) -> u64 {
        self.programs
    }

    /// Whether its reduction came to an end, and did not run out of time.
    pub fn is_reduced(&self) -> bool {
        self.is_reduced
    }

    /// The constructs that it is blamed on, as [`Generator::avoiding`](crate::Generator::avoiding)
    /// takes them.
    pub fn culprits(&self) -> &[String] {
        &self.culprits
    }

    /// The generator's arguments on the command line. Only for our own crates.
    #[doc(hidden)]
    pub fn flags(&self) -> &str {
        &self.flags
    }

    /// The program as a case that expects what the reference does.
    pub fn case(&self) -> Case {
        let mut name = format!("{}-seed-{}", self.program.language().name(), self.program.seed());
        if let Some(rule) = self.rule() {
            name += &format!("-{rule}");
        }
        let expected = Outcome { warned: false, ..self.expected.clone() };
        Case::new(&name, self.program.job(), expected)
    }

    /// Writes the source file and the case file into a folder, and gives their paths. The program's
    /// input goes beside them with the extension `in`, and so do the files that it imports.
    pub fn save(&self, folder: &Path) -> io::Result<[PathBuf; 2]> {
        fs::create_dir_all(folder)?;
        let case = self.case();
        let write = |name: &str, text: &str| {
            let path = folder.join(name);
            // The file appears whole or not at all.
            let draft = path.with_extension("part");
            fs::write(&draft, text)?;
            fs::rename(draft, &path)?;
            Ok::<_, io::Error>(path)
        };
        let named = |extension: &str| format!("{}.{extension}", case.name);
        for (name, text) in &case.job.files {
            write(name, text)?;
        }
        if !case.job.stdin.is_empty() {
            write(&named("in"), &case.job.stdin)?;
        }
        let source_file = write(&named(case.job.language.extension()), &case.job.source)?;
        let case_file = write(&named("toml"), &case.to_toml())?;
        Ok([source_file, case_file])
    }

    /// The rule that its program breaks on purpose.
    pub(super) fn rule(&self) -> Option<&'static str> {
        Some(self.program.mistake()?.rule())
    }

    fn write_group(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needs = cause::telling_needs(self);
        if let Some(mistake) = self.program.mistake() {
            writeln!(out, "  planted: {mistake}")?;
        } else if self.is_reduced && !needs.is_empty() {
            writeln!(out, "  needs: {}", needs.join(" "))?;
        }
        let plural = if self.programs == 1 { "" } else { "s" };
        write!(out, "  met in {} program{plural}", self.programs)?;
        if !self.culprits.is_empty() {
            write!(out, "; later ones went without: {}", self.culprits.join(" "))?;
        }
        writeln!(out)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "seed {}: {}", self.program.seed(), self.symptom())?;
        let job = self.program.job();
        write_quoted(out, &job.source)?;
        for (name, text) in &job.files {
            writeln!(out, "  {name}:")?;
            write_quoted(out, text)?;
        }
        if !job.stdin.is_empty() {
            writeln!(out, "  input:")?;
            write_quoted(out, &job.stdin)?;
        }
        write!(out, "{}", self.difference)?;
        self.write_group(out)
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in self.details.lines() {
            writeln!(out, "  {line}")?;
        }
        if !self.stderr.is_empty() {
            writeln!(out, "  standard error:")?;
        }
        for line in self.stderr.lines() {
            writeln!(out, "  > {line}")?;
        }
        Ok(())
    }
}

fn write_quoted(out: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    const MOST_LINES: usize = 30;
    let mut lines = text.lines();
    for line in lines.by_ref().take(MOST_LINES) {
        writeln!(out, "  | {line}")?;
    }
    let more = lines.count();
    if more > 0 {
        writeln!(out, "  | … and {more} more lines")?;
    }
    Ok(())
}
