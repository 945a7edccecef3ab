//! `fourc opt`.

use std::path::PathBuf;

use fourc::opt::{self, Pass};
use fourc::{Error, Goal, Language, OptLevel, ir};

use crate::input::{self, LanguageFlag};
use crate::terminal::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc opt --list
  fourc opt program.fir --passes constants,dead-code
  fourc opt hello.carlos --print-after-each --bare")]
pub(crate) struct Args {
    /// IR as text or JSON, a source file, or - for IR on standard input
    #[arg(required_unless_present = "list")]
    file: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageFlag,
    /// The passes to run, in order and parted by commas [default: those of -O2]
    #[arg(long, value_delimiter = ',', value_parser = parse_pass, conflicts_with = "level")]
    passes: Option<Vec<&'static dyn Pass>>,
    /// Run the passes of this level: 0, 1 or 2
    #[arg(short = 'O', value_name = "LEVEL", value_parser = input::parse_level)]
    level: Option<OptLevel>,
    /// List the passes
    #[arg(long)]
    list: bool,
    /// Show the IR after each pass, not only after the last
    #[arg(long)]
    print_after_each: bool,
    /// How to write the IR
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Leave positions and sources out of the text form
    #[arg(long)]
    bare: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Args {
    pub(crate) fn run(mut self, terminal: &Terminal) -> Outcome {
        let file = match &self.file {
            Some(file) if !self.list => file,
            _ => return list_passes(terminal),
        };
        if self.format == Format::Json && (self.bare || self.print_after_each) {
            return Err(Failure::Usage(
                "--bare and --print-after-each need the text format".into(),
            ));
        }
        if self.language.lang.is_none() && file.as_os_str() == "-" {
            self.language.lang = Some(Language::Ir);
        }
        let analysis = input::compiler().analyze(&self.language.read(file)?, Goal::Ir)?;
        let (mut module, warnings) = analysis.into_ir().map_err(Error::Refused)?;
        terminal.report(&warnings);
        let passes =
            self.passes.take().unwrap_or_else(|| opt::pipeline(self.level.unwrap_or_default()));
        for pass in &passes {
            pass.run(&mut module);
            ir::verify(&module).map_err(Error::InvalidIr)?;
            if self.print_after_each {
                terminal.print(&format!("// after {}\n{}\n", pass.name(), self.write(&module)))?;
            }
        }
        if !self.print_after_each || passes.is_empty() {
            terminal.print(&self.write(&module))?;
        }
        Ok(0)
    }

    fn write(&self, module: &ir::Module) -> String {
        match self.format {
            Format::Json => module.to_json(),
            Format::Text if self.bare => module.to_bare_text(),
            Format::Text => module.to_text(),
        }
    }
}

fn list_passes(terminal: &Terminal) -> Outcome {
    for pass in opt::passes() {
        terminal.print(&format!("{:<17}{}\n", pass.name(), pass.summary()))?;
    }
    Ok(0)
}

fn parse_pass(name: &str) -> Result<&'static dyn Pass, String> {
    let passes = opt::passes();
    if let Some(&pass) = passes.iter().find(|pass| pass.name() == name) {
        return Ok(pass);
    }
    let likeness = |other: &str| strsim::jaro_winkler(name, other);
    let names = passes.iter().map(|pass| pass.name());
    let nearest = names.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default();
    Err(format!(
        "there is no such pass; did you mean `{nearest}`? `fourc opt --list` shows them all"
    ))
}
