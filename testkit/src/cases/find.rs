//! Finds the cases in files and folders.

use std::fs;
use std::path::Path;

use fourc::Language;

use super::{Case, CaseError};

/// Reads a case file, a source file with expectations, or all of both kinds below a folder.
///
/// A case file's name starts with that of its language, as in `chimera-loops.toml`. `language`
/// stands in where a name tells nothing, and leaves out the cases of other languages.
pub fn find(path: &Path, language: Option<Language>) -> Result<Vec<Case>, CaseError> {
    let name = path.display().to_string();
    let mut cases = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let entry = entry.map_err(|error| match (error.path(), error.io_error()) {
            (Some(path), Some(cause)) => CaseError::new(&path.display().to_string(), None, cause),
            _ => CaseError::new(&name, None, &error),
        })?;
        if entry.path().is_file() {
            cases.extend(read(entry.path(), language, entry.depth() == 0)?);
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

/// A file that is no case is an error only if it was `named`, rather than met in a folder.
fn read(path: &Path, language: Option<Language>, named: bool) -> Result<Vec<Case>, CaseError> {
    let name = path.display().to_string();
    let refuse = |message: &str| {
        if named { Err(CaseError::new(&name, None, message)) } else { Ok(Vec::new()) }
    };
    let text = || fs::read_to_string(path).map_err(|error| CaseError::new(&name, None, error));
    let extension = path.extension().unwrap_or_default();

    if extension.eq_ignore_ascii_case("toml") {
        let text = text()?;
        let stem = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        return match language_in_name(&stem).or(language) {
            Some(language) if named || text.contains("[[case") => {
                Case::from_toml(language, &text, &name)
            }
            None if named || text.contains("[[case") => Err(CaseError::new(
                &name,
                None,
                "its language is not known: start its name with one, as in `chimera.toml`, or give `--lang`",
            )),
            _ => Ok(Vec::new()),
        };
    }
    let has_extension = |language: &Language| extension.eq_ignore_ascii_case(language.extension());
    let given = language.filter(|_| named);
    let Some(mut language) = given.or(Language::ALL.iter().copied().find(has_extension)) else {
        return refuse("this is neither a case file nor a program in a known language");
    };
    let text = text()?;
    if given.is_none()
        && language == Language::Carlos
        && fourc::carlos::AnyCarlos::is_classic(&text)
    {
        language = Language::CarlosClassic;
    }
    match Case::from_comments(language, &text, &name)? {
        Some(case) => Ok(vec![with_imports(case, path)]),
        None => refuse("this program expects nothing: add a comment such as `// expect: 42`"),
    }
}

/// Gives a program the files in and below its folder that it could import.
fn with_imports(mut case: Case, path: &Path) -> Case {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut waiting = vec![(Path::new("").to_owned(), case.job.source.clone())];
    while let Some((base, text)) = waiting.pop() {
        let quoted =
            text.lines().filter_map(|line| line.split_once("import ")?.1.split(['"', '\'']).nth(1));
        for imported in quoted.filter(|name| Path::new(name).is_relative() && !name.contains(".."))
        {
            let relative = base.join(imported.trim_start_matches("./"));
            let Ok(text) = fs::read_to_string(folder.join(&relative)) else { continue };
            if case.job.files.insert(relative.display().to_string(), text.clone()).is_none() {
                waiting.push((relative.parent().unwrap_or(&base).to_owned(), text));
            }
        }
    }
    case
}
