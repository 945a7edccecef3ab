//! The files that commands read, and the arguments that name them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fourc::{Compiler, Language, OptLevel, Script};

use crate::terminal::{Failure, Outcome};

/// One source file and its language.
#[derive(clap::Args)]
pub(crate) struct Input {
    /// The source file, or - for standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) language: LanguageFlag,
}

impl Input {
    pub(crate) fn script(&self) -> Outcome<Script> {
        self.language.read(&self.file)
    }
}

#[derive(clap::Args)]
pub(crate) struct LanguageFlag {
    /// The language, in place of what the extension says
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(true))]
    pub(crate) lang: Option<Language>,
}

impl LanguageFlag {
    pub(crate) fn read(&self, path: &Path) -> Outcome<Script> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { path.to_string_lossy() };
        let bytes = if is_stdin { read_source(io::stdin()) } else { read_file(path) };
        let bytes = bytes.map_err(|why| Failure::Usage(format!("cannot read {name}: {why}")))?;
        let script = Script::file(name, bytes);
        Ok(match self.lang {
            Some(language) => script.language(language),
            None => script,
        })
    }
}

/// Parses `--lang`, and lists its values for `--help` and for completions.
pub(crate) fn language_parser(
    with_ir: bool,
) -> impl clap::builder::TypedValueParser<Value = Language> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    let mut languages = Language::ALL.to_vec();
    if with_ir {
        languages.push(Language::Ir);
    }
    PossibleValuesParser::new(languages.into_iter().map(Language::name))
        .try_map(|name| name.parse::<Language>())
}

/// Parses the digit of `-O`.
pub(crate) fn parse_level(digit: &str) -> Result<OptLevel, &'static str> {
    match digit {
        "0" => Ok(OptLevel::O0),
        "1" => Ok(OptLevel::O1),
        "2" => Ok(OptLevel::O2),
        _ => Err("the levels are 0, 1 and 2"),
    }
}

/// A compiler that reads imports from files, and compiles only what a run can reach.
pub(crate) fn compiler() -> Compiler {
    Compiler::new().metered(false).exports(false).loader(|path: &str| read_file(Path::new(path)))
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    if path.is_dir() {
        return Err("it is a folder, not a file".into());
    }
    read_source(File::open(path).map_err(reason)?)
}

/// Stops just past the limit on source, so that an endless file is refused quickly.
fn read_source(reader: impl Read) -> Result<Vec<u8>, String> {
    let limit = fourc::frontend::Options::default().max_source_size as u64;
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes).map_err(reason)?;
    Ok(bytes)
}

fn reason(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    }
}
