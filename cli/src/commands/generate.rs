//! `fourc gen`, and the arguments that it shares with `fourc fuzz`.

use fourc::Language;
use fourc::diagnostic::enumerate;
use fourc_testkit::{Feature, Generator};

use crate::input::language_parser;
use crate::terminal::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc gen --lang chimera --seed 7
  fourc gen --lang carlos --seed 7 --size 10 --without closures,optionals
  fourc gen --lang csquared --list-features")]
pub(crate) struct Args {
    #[command(flatten)]
    programs: Programs,
    /// Which program; a seed gives the same one on every machine
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// List the features that --without takes, instead of a program
    #[arg(long)]
    list_features: bool,
}

/// The kind of program to generate.
#[derive(clap::Args)]
pub(super) struct Programs {
    /// The language of the programs
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(false))]
    pub(super) lang: Language,
    /// Roughly how many statements a program has
    #[arg(long, value_name = "N", default_value_t = Generator::DEFAULT_SIZE as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000))]
    size: u32,
    /// Leave out a feature, such as arrays; `fourc gen --list-features` names them
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    without: Vec<String>,
}

impl Programs {
    pub(super) fn generator(&self) -> Outcome<Generator> {
        let mut generator = Generator::new(self.lang).size(self.size as usize);
        for name in &self.without {
            let feature = Feature::named(name).ok_or_else(|| self.unknown_feature(name))?;
            generator = generator.without(feature);
        }
        Ok(generator)
    }

    fn unknown_feature(&self, name: &str) -> Failure {
        let features = Generator::new(self.lang).features();
        let names: Vec<String> = features.iter().map(Feature::to_string).collect();
        let known = enumerate(&names, "and");
        Failure::Usage(format!("there is no feature `{name}`; {} has {known}", self.lang))
    }

    /// These arguments as they are typed, less those that change nothing.
    pub(super) fn spelling(&self) -> String {
        let mut text = format!("--lang {}", self.lang);
        if self.size as usize != Generator::DEFAULT_SIZE {
            text += &format!(" --size {}", self.size);
        }
        if !self.without.is_empty() {
            text += &format!(" --without {}", self.without.join(","));
        }
        text
    }
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let generator = self.programs.generator()?;
        if self.list_features {
            for feature in generator.features() {
                terminal.print(&format!("{:<14} {}\n", feature.name(), feature.meaning()))?;
            }
        } else {
            terminal.print(generator.program(self.seed).source())?;
        }
        Ok(0)
    }
}
