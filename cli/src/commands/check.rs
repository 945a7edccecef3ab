//! `fourc check`.

use std::path::{Path, PathBuf};

use fourc::Goal;

use crate::input::{self, LanguageFlag};
use crate::terminal::{FAILED, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc check homework.chimera
  fourc check --error-format short submissions/*.carlos")]
pub(crate) struct Args {
    /// The source files, or - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageFlag,
}

impl Args {
    /// One bad file does not stop the others from being checked. The worst status wins.
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let mut worst = 0;
        for file in &self.files {
            let status =
                self.check(file, terminal).unwrap_or_else(|failure| terminal.fail(failure));
            worst = worst.max(status);
        }
        Ok(worst)
    }

    fn check(&self, file: &Path, terminal: &Terminal) -> Outcome {
        let analysis = input::compiler().analyze(&self.language.read(file)?, Goal::Check)?;
        terminal.report(analysis.diagnostics());
        Ok(if analysis.diagnostics().has_errors() { FAILED } else { 0 })
    }
}
