//! Reads programs and summaries for the commands that fuzz and reduce.

use std::path::{Component, Path, PathBuf};

use fourc::{Goal, Language};
use fourc_testkit::Job;
use fourc_testkit::fuzz::Summary;

use crate::input::{LanguageFlag, compiler, read_file};
use crate::terminal::{Failure, Outcome};

fn read_text(path: &Path) -> Outcome<String> {
    let unreadable = |why| Failure::Usage(format!("cannot read {}: {why}", path.display()));
    Ok(String::from_utf8_lossy(&read_file(path).map_err(unreadable)?).into_owned())
}

pub(super) fn read_summary(path: &Path, language: Option<Language>) -> Outcome<Summary> {
    let wrong = |why: String| Failure::Usage(format!("{}: {why}", path.display()));
    let summary =
        Summary::from_json(&read_text(path)?).map_err(|error| wrong(error.to_string()))?;
    match language {
        Some(language) if language != summary.language() => {
            Err(wrong(format!("it is of {}, and not of {language}", summary.language())))
        }
        _ => Ok(summary),
    }
}

/// A program with the files that it imports, and with its input.
pub(crate) fn read_job(path: &Path, lang: Option<Language>, input: Option<&Path>) -> Outcome<Job> {
    let script = LanguageFlag { lang }.read(path)?;
    let analysis = compiler().analyze(&script, Goal::Check)?;
    let mut sources = analysis.sources().iter().map(|(_, source)| source);
    let main = sources.next().map_or("", |main| main.text());
    if main.is_empty() && analysis.diagnostics().has_errors() {
        return Err(fourc::Error::Refused(analysis.diagnostics().clone()).into());
    }

    let Some(language) = lang.or_else(|| language_of(path, main)) else {
        return Err(Failure::Usage(format!("{} is not source text, but IR", path.display())));
    };
    let mut job = Job::new(language, main);
    let folder = plain(path.parent().unwrap_or(Path::new("")));
    for imported in sources {
        let full = plain(Path::new(imported.name()));
        let inside = full.strip_prefix(&folder).ok();
        let is_below = |it: &&Path| it.components().all(|it| matches!(it, Component::Normal(_)));
        let Some(name) = inside.filter(is_below) else {
            let message =
                format!("{} lies outside the program's folder; move it in", imported.name());
            return Err(Failure::Usage(message));
        };
        job.files.insert(name.to_string_lossy().replace('\\', "/"), imported.text().to_owned());
    }
    if let Some(input) = input {
        job.stdin = read_text(input)?;
    }
    Ok(job)
}

fn language_of(path: &Path, text: &str) -> Option<Language> {
    let extension = path.extension()?;
    let found = Language::ALL.iter().find(|it| extension.eq_ignore_ascii_case(it.extension()))?;
    Some(match found {
        Language::Carlos if fourc::carlos::AnyCarlos::is_classic(text) => Language::CarlosClassic,
        _ => *found,
    })
}

/// The path without the steps that lead nowhere.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for step in path.components() {
        match step {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            _ => plain.push(step),
        }
    }
    plain
}

/// The programs that `--known` names, each with its path: a file, or those in a folder.
pub(super) fn read_known(path: &Path, language: Language) -> Outcome<Vec<(String, Job)>> {
    let mut files = vec![path.to_owned()];
    if path.is_dir() {
        let unreadable = |error| Failure::Usage(format!("cannot read {}: {error}", path.display()));
        files = path.read_dir().map_err(unreadable)?.flatten().map(|entry| entry.path()).collect();
        files.retain(|file| file.extension().is_some_and(|it| it == language.extension()));
        files.sort();
    } else if path.extension().is_some_and(|it| it == "toml") {
        // A finding's case file stands for the program beside it.
        files = vec![path.with_extension(language.extension())];
    }
    let mut known = Vec::new();
    for file in &files {
        let input = Some(file.with_extension("in")).filter(|input| input.is_file());
        known.push((file.display().to_string(), read_job(file, Some(language), input.as_deref())?));
    }
    // What another program imports is no finding itself.
    let imported = Vec::from_iter(known.iter().flat_map(|(_, job)| job.files.keys().cloned()));
    known.retain(|(name, _)| !imported.iter().any(|file| Path::new(name).ends_with(file)));
    Ok(known)
}
