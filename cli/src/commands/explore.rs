//! `fourc explore`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fourc::{Goal, OptLevel};

use crate::explorer::{self, Settings};
use crate::input::{self, Input};
use crate::terminal::{FAILED, Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc explore hello.carlos -o hello.html
  fourc explore sum.chimera --input numbers.txt -O0 -o sum.html

A wrong program gets a page too, with its diagnostics in place; the status is then 1.")]
pub(crate) struct Args {
    #[command(flatten)]
    source: Input,
    /// Where to write the page, or - for standard output
    #[arg(short, long, value_name = "PAGE")]
    output: PathBuf,
    /// The level whose passes and machine code are shown: 0, 1 or 2
    #[arg(short = 'O', value_name = "LEVEL", value_parser = input::parse_level, default_value = "2")]
    level: OptLevel,
    /// A file for the program to read as its input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Stop the program's run after this much work
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    fuel: u64,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let real_path = |path: &Path| path.canonicalize().ok();
        if real_path(&self.output).is_some_and(|page| Some(page) == real_path(&self.source.file)) {
            return Err(Failure::Usage(
                "the page would overwrite the source; give -o another name".into(),
            ));
        }
        let read = |path: &PathBuf| {
            input::read_file(path)
                .map_err(|why| Failure::Usage(format!("cannot read {}: {why}", path.display())))
        };
        let input = self.input.as_ref().map(read).transpose()?.unwrap_or_default();
        let analysis = input::compiler().analyze(&self.source.script()?, Goal::Everything)?;
        terminal.report(analysis.diagnostics());

        let page =
            explorer::page(&analysis, Settings { level: self.level, fuel: self.fuel, input })?;
        if self.output == Path::new("-") {
            terminal.print(&page)?;
        } else {
            let failure = |error: io::Error| {
                Failure::Usage(format!("cannot write {}: {}", self.output.display(), error.kind()))
            };
            write_whole(&self.output, &page).map_err(failure)?;
        }
        Ok(if analysis.diagnostics().has_errors() { FAILED } else { 0 })
    }
}

/// Writes beside the file and then renames, so that the file is never there in part.
fn write_whole(path: &Path, contents: &str) -> io::Result<()> {
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return std::fs::write(path, contents);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // `create_new` gives the usual permissions, where a temporary file would be private.
    let mut draft =
        tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    draft.write_all(contents.as_bytes())?;
    draft.persist(path)?;
    Ok(())
}
