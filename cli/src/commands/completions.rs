//! `fourc completions`.

use clap::CommandFactory;

use crate::terminal::{Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(fourc completions bash)")]
pub(crate) struct Args {
    /// The shell
    #[arg(value_enum)]
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "fourc", &mut script);
        terminal.print(&String::from_utf8_lossy(&script))?;
        Ok(0)
    }
}
