//! Finds the cases in files and folders.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use fourc::Language;

use super::toml_file::stays_inside;
use super::{Case, CaseError};

/// Reads a case file, a source file with expectations, or all of both kinds below a folder.
///
/// A case file's name starts with that of its language, as in `chimera-loops.toml`. `language`
/// stands in where a name tells nothing, and leaves out the cases of other languages.
pub fn find(path: &Path, language: Option<Language>) -> Result<Vec<Case>, CaseError> {
    find_in(path, language, false)
}

/// Like [`find`], but a program that expects nothing is a case too, and so is a file of IR.
pub(crate) fn find_programs(
    path: &Path,
    language: Option<Language>,
) -> Result<Vec<Case>, CaseError> {
    find_in(path, language, true)
}

fn find_in(
    path: &Path,
    language: Option<Language>,
    takes_any: bool,
) -> Result<Vec<Case>, CaseError> {
    let name = path.display().to_string();
    let mut cases = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let entry = entry.map_err(|error| match (error.path(), error.io_error()) {
            (Some(path), Some(cause)) => CaseError::new(&path.display().to_string(), None, cause),
            _ => CaseError::new(&name, None, &error),
        })?;
        if entry.path().is_file() {
            let file =
                File { path: entry.path(), language, was_named: entry.depth() == 0, takes_any };
            cases.extend(file.cases()?);
        }
    }
    cases.retain(|case| language.is_none_or(|language| case.job.language == language));
    Ok(cases)
}

/// The language whose name a file's name starts with; `carlos-classic` wins over `carlos`.
pub(super) fn language_in_name(name: &str) -> Option<Language> {
    let starting =
        Language::ALL.iter().copied().filter(|language| name.starts_with(language.name()));
    starting.max_by_key(|language| language.name().len())
}

/// A file that may hold cases.
struct File<'a> {
    path: &'a Path,
    /// The language that the user gave.
    language: Option<Language>,
    /// Whether the user named this very file, rather than a folder above it.
    was_named: bool,
    /// Whether a program needs no expectations.
    takes_any: bool,
}

impl File<'_> {
    fn cases(&self) -> Result<Vec<Case>, CaseError> {
        if self.has_extension("toml") { self.read_case_file() } else { self.read_program() }
    }

    fn read_case_file(&self) -> Result<Vec<Case>, CaseError> {
        let text = self.text()?;
        // A folder may hold other TOML, such as a `Cargo.toml`.
        if !self.was_named && !text.contains("[[case") {
            return Ok(Vec::new());
        }
        let file_name = self.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match language_in_name(&file_name).or(self.language) {
            Some(language) => Case::from_toml(language, &text, &self.name()),
            None => Err(self.error(
                "its language is not known: start its name with one, as in `chimera.toml`, or give `--lang`",
            )),
        }
    }

    fn read_program(&self) -> Result<Vec<Case>, CaseError> {
        let given = if self.was_named { self.language } else { None };
        let is_ir = self.has_extension(Language::Ir.extension());
        let by_extension = if is_ir && self.takes_any {
            Some(Language::Ir)
        } else {
            Language::ALL.iter().copied().find(|language| self.has_extension(language.extension()))
        };
        let Some(mut language) = given.or(by_extension) else {
            return self.no_case("this is neither a case file nor a program in a known language");
        };
        let text = self.text()?;
        if given.is_none()
            && language == Language::Carlos
            && fourc::carlos::AnyCarlos::is_classic(&text)
        {
            language = Language::CarlosClassic;
        }
        let (mut case, expects_something) = Case::read_comments(language, &text, &self.name())?;
        if !expects_something && !self.takes_any {
            return self
                .no_case("this program expects nothing: add a comment such as `// expect: 42`");
        }
        case.job.files = imported_files(&text, self.path.parent().unwrap_or(Path::new("")));
        Ok(vec![case])
    }

    /// A file that is no case is an error only if the user named it.
    fn no_case(&self, why: &str) -> Result<Vec<Case>, CaseError> {
        if self.was_named { Err(self.error(why)) } else { Ok(Vec::new()) }
    }

    fn has_extension(&self, extension: &str) -> bool {
        self.path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    fn text(&self) -> Result<String, CaseError> {
        fs::read_to_string(self.path).map_err(|error| self.error(error))
    }

    fn name(&self) -> String {
        self.path.display().to_string()
    }

    fn error(&self, message: impl ToString) -> CaseError {
        CaseError::new(&self.name(), None, message)
    }
}

/// The files in and below `folder` that a program there imports, and those that they import.
/// Their paths are written with `/` on every system, as imports are.
fn imported_files(program: &str, folder: &Path) -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    let mut waiting = imports_of(program, "");
    while let Some(path) = waiting.pop() {
        if files.contains_key(&path) {
            continue;
        }
        // A missing file is for the compiler to report.
        let Ok(text) = fs::read_to_string(folder.join(&path)) else { continue };
        let own_folder = path.rfind('/').map_or("", |slash| &path[..=slash]);
        waiting.extend(imports_of(&text, own_folder));
        files.insert(path, text);
    }
    files
}

/// The quoted paths after each `import`, with `prefix` before them, less those that lead outside.
fn imports_of(text: &str, prefix: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for line in text.lines() {
        if let Some((_, rest)) = line.split_once("import ")
            && let Some(quoted) = rest.split(['"', '\'']).nth(1)
            && stays_inside(quoted)
        {
            let parts: Vec<&str> =
                quoted.split('/').filter(|&part| part != "." && !part.is_empty()).collect();
            paths.push(format!("{prefix}{}", parts.join("/")));
        }
    }
    paths
}
