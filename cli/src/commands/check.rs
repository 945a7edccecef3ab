//! `fourc check`.

use std::path::{Path, PathBuf};

use fourc::frontend::HostApi;
use fourc::{Compiler, Goal};

use crate::input::{self, LanguageFlag};
use crate::terminal::{FAILED, Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc check homework.chimera
  fourc check --error-format short submissions/*.carlos
  fourc check --host game.json scripts/*.c2p")]
pub(crate) struct Args {
    /// The source files, or - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageFlag,
    /// Check against the functions and types of the host that this file describes
    #[arg(long, value_name = "FILE")]
    host: Option<PathBuf>,
}

impl Args {
    /// One bad file does not stop the others from being checked. The worst status wins.
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let mut compiler = input::compiler();
        if let Some(path) = &self.host {
            compiler = compiler.assume(read_host(path)?);
        }
        let mut worst = 0;
        for file in &self.files {
            let status = self
                .check(&compiler, file, terminal)
                .unwrap_or_else(|failure| terminal.fail(failure));
            worst = worst.max(status);
        }
        Ok(worst)
    }

    fn check(&self, compiler: &Compiler, file: &Path, terminal: &Terminal) -> Outcome {
        let analysis = compiler.analyze(&self.language.read(file)?, Goal::Check)?;
        terminal.report(analysis.diagnostics());
        Ok(if analysis.diagnostics().has_errors() { FAILED } else { 0 })
    }
}

fn read_host(path: &Path) -> Outcome<HostApi> {
    let name = path.display();
    let bytes = input::read_file(path)
        .map_err(|why| Failure::Usage(format!("cannot read {name}: {why}")))?;
    let refuse = |why: &str| Failure::Usage(format!("{name} is no description of a host: {why}"));
    let text = String::from_utf8(bytes).map_err(|_| refuse("it is not UTF-8"))?;
    HostApi::from_json(&text).map_err(|why| refuse(&why.to_string()))
}
