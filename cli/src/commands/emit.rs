//! `fourc emit`.

use fourc::{Error, Goal, OptLevel};

use crate::input::{self, Input};
use crate::terminal::{Outcome, Terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to show
    #[arg(value_enum)]
    stage: Stage,
    #[command(flatten)]
    input: Input,
    /// How to write it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// How hard to optimize first: 0, 1 or 2
    #[arg(short = 'O', value_name = "LEVEL", value_parser = input::parse_level, default_value = "0")]
    level: OptLevel,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    Ir,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let analysis = input::compiler().analyze(&self.input.script()?, Goal::Ir)?;
        let (mut module, warnings) = analysis.into_ir().map_err(Error::Refused)?;
        terminal.report(&warnings);
        fourc::opt::optimize(&mut module, self.level);
        terminal.print(&match (self.stage, self.format) {
            (Stage::Ir, Format::Text) => module.to_text(),
            (Stage::Ir, Format::Json) => module.to_json(),
        })?;
        Ok(0)
    }
}
