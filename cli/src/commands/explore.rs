//! `fourc explore`.

use std::path::{Path, PathBuf};

use fourc::{Goal, OptLevel};

use crate::explorer::{self, Settings};
use crate::input::{self, Input};
use crate::output;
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
        if is_same_file(&self.output, &self.source.file) {
            return Err(Failure::Usage(
                "the page would overwrite the source; give -o another name".into(),
            ));
        }
        let input = match &self.input {
            Some(path) => input::read_file(path)
                .map_err(|why| Failure::Usage(format!("cannot read {}: {why}", path.display())))?,
            None => Vec::new(),
        };
        let analysis = input::compiler().analyze(&self.source.script()?, Goal::Everything)?;
        terminal.report(analysis.diagnostics());

        let page =
            explorer::page(&analysis, Settings { level: self.level, fuel: self.fuel, input })?;
        if self.output == Path::new("-") {
            terminal.print(&page)?;
        } else {
            output::write_whole(&self.output, &page)?;
        }
        Ok(if analysis.diagnostics().has_errors() { FAILED } else { 0 })
    }
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    match (first.canonicalize(), second.canonicalize()) {
        (Ok(first), Ok(second)) => first == second,
        _ => false,
    }
}
