//! `fourc gen`, and the arguments that it shares with `fourc fuzz`.

use std::path::{Path, PathBuf};

use fourc::Language;
use fourc::diagnostic::enumerate;
use fourc_testkit::{Feature, Generator, Program, Setup};

use crate::input::language_parser;
use crate::output::write_whole;
use crate::terminal::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc gen --lang chimera --seed 7
  fourc gen --lang carlos --seed 7 --size 10 --without closures,%,sqrt
  fourc gen --lang chimera --seed 7 --invalid
  fourc gen --lang csquared --with input,imports --out example
  fourc gen --lang csquared --list-features")]
pub(crate) struct Args {
    /// The language of the program
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(false))]
    lang: Language,
    #[command(flatten)]
    programs: Programs,
    /// Which program; a seed gives the same one on every machine, but not in every release
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the program into this folder, with its input and the files that it imports
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// List the features that --without and --with take, instead of a program
    #[arg(long)]
    list_features: bool,
    /// List the operators and built-ins that --without takes; with --invalid, the errors
    #[arg(long, conflicts_with = "list_features")]
    list_constructs: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Prints {
    /// Only what the language's definition fixes
    Defined,
    /// Also what it leaves open, such as floats and arrays, as fourc prints them
    All,
}

/// The kind of program to generate.
#[derive(clap::Args)]
pub(super) struct Programs {
    /// Roughly how many statements a program has [default: 40; with --against, from 1 up to that]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    size: Option<u32>,
    /// Leave out a feature, an operator or a built-in; see `fourc gen --list-features` and
    /// `--list-constructs`
    #[arg(long, value_name = "NAME", value_delimiter = ',', allow_hyphen_values = true)]
    without: Vec<String>,
    /// Add what is left out by default
    #[arg(long, value_name = "FEATURE", value_delimiter = ',', value_parser = ["input", "imports"])]
    with: Vec<String>,
    /// What programs print [default: all; with --against, defined]
    #[arg(long, value_enum, value_name = "WHAT")]
    prints: Option<Prints>,
    /// Plant exactly one static error in each program
    #[arg(long)]
    invalid: bool,
}

impl Programs {
    pub(super) fn generator(&self, language: Language) -> Outcome<Generator> {
        let mut generator = Generator::new(language);
        if let Some(size) = self.size {
            generator = generator.size(size as usize);
        }
        if let Some(prints) = self.prints {
            generator = generator.only_defined_output(prints == Prints::Defined);
        }
        for feature in self.with.iter().filter_map(|name| Feature::named(name)) {
            generator = generator.with(feature);
            if !generator.features().contains(&feature) {
                return Err(Failure::Usage(format!("{language} has no {feature}")));
            }
        }
        for name in &self.without {
            generator = match Feature::named(name) {
                Some(feature) => generator.without(feature),
                None if generator.knows(name) => generator.avoiding(name),
                None => return Err(unknown_name(name, language)),
            };
        }
        if self.invalid && generator.mistakes().is_empty() {
            return Err(Failure::Usage("--without leaves no error to plant".to_owned()));
        }
        Ok(if self.invalid { generator.invalid() } else { generator })
    }
}

fn unknown_name(name: &str, language: Language) -> Failure {
    let features = Generator::new(language).features();
    let names: Vec<String> = features.iter().map(Feature::to_string).collect();
    Failure::Usage(format!(
        "there is no feature `{name}`; {language} has {}, and `fourc gen --lang {language} \
         --list-constructs` names its operators and built-ins",
        enumerate(&names, "and")
    ))
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let generator = self.programs.generator(self.lang)?;
        if self.list_features {
            for feature in generator.with(Feature::Input).with(Feature::Imports).features() {
                terminal.print(&format!("{:<14} {}\n", feature.name(), feature.meaning()))?;
            }
        } else if self.list_constructs {
            terminal.print(&self.constructs(&generator))?;
        } else {
            self.write(&generator.program(self.seed), terminal)?;
        }
        Ok(0)
    }

    fn constructs(&self, generator: &Generator) -> String {
        if self.programs.invalid {
            let mistakes = generator.mistakes().into_iter();
            return mistakes.map(|it| format!("{:<30} {}\n", it.rule(), it.code())).collect();
        }
        format!(
            "operators: {}\nbuilt-ins: {}\nothers: {}\n",
            generator.operators().join(" "),
            generator.built_ins().join(" "),
            Vec::from_iter(generator.constructs()).join(" ")
        )
    }

    fn write(&self, program: &Program, terminal: &Terminal) -> Outcome<()> {
        let job = program.job();
        let remark = |text: &str| terminal.remark(text, serde_json::json!({ "message": text }));
        match &self.out {
            Some(folder) => terminal.print(&save(program, folder)?)?,
            None => terminal.print(program.source())?,
        }
        if self.out.is_none() && !(job.stdin.is_empty() && job.files.is_empty()) {
            remark("this program needs its input or another file, which --out DIR writes");
        }
        if let Some(mistake) = program.mistake()
            && let Some(line) = Setup::REFERENCE.run(&job).error.and_then(|error| error.line)
        {
            remark(&format!("planted on line {line}: {mistake}"));
        }
        Ok(())
    }
}

/// Writes a program's files, and gives their paths, one a line.
fn save(program: &Program, folder: &Path) -> Outcome<String> {
    std::fs::create_dir_all(folder).map_err(|error| {
        Failure::Usage(format!("cannot write to {}: {error}", folder.display()))
    })?;
    let job = program.job();
    let mut files = vec![(format!("program.{}", job.language.extension()), job.source)];
    if !job.stdin.is_empty() {
        files.push(("program.in".to_owned(), job.stdin));
    }
    files.extend(job.files);
    let mut paths = String::new();
    for (name, text) in files {
        write_whole(&folder.join(&name), &text)?;
        paths += &format!("{}\n", folder.join(name).display());
    }
    Ok(paths)
}
