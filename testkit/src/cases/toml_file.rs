//! Case files: TOML, with one `[[case]]` table for each case.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use fourc::Language;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Case, CaseError};
use crate::{Failure, Job, Outcome, Stage};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    case: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    source: String,
    #[serde(default)]
    stdin: String,
    #[serde(default)]
    stdout: String,
    #[serde(default)]
    status: u8,
    #[serde(default)]
    warns: bool,
    error: Option<Spanned<Failure>>,
    #[serde(default)]
    files: BTreeMap<String, Spanned<String>>,
}

/// What is wrong with an expected error, if anything.
pub(super) fn problem_with(error: &Failure) -> Option<String> {
    match (error.stage, error.kind.as_deref()) {
        (Stage::Internal, _) => Some("a stage is `syntax`, `semantic` or `runtime`".to_owned()),
        (_, None) => None,
        (Stage::Runtime, Some(kind)) if fourc::ErrorKind::from_name(kind).is_some() => None,
        (Stage::Runtime, Some(kind)) => Some(format!("`{kind}` is no kind of run-time error")),
        _ => Some("only a run-time error has a kind".to_owned()),
    }
}

impl Case {
    /// Reads the text of a case file, which messages call `suite`.
    pub fn from_toml(language: Language, text: &str, suite: &str) -> Result<Vec<Case>, CaseError> {
        let error = |offset: usize, message: &str| {
            let breaks = text.bytes().take(offset).filter(|&byte| byte == b'\n');
            CaseError::new(suite, Some(breaks.count() + 1), message)
        };
        let file: File = toml::from_str(text)
            .map_err(|e| error(e.span().map_or(0, |span| span.start), e.message()))?;
        let read = |entry: Entry| {
            if let Some(expected) = &entry.error
                && let Some(problem) = problem_with(expected.get_ref())
            {
                return Err(error(expected.span().start, &problem));
            }
            let mut files = BTreeMap::new();
            for (name, text) in entry.files {
                let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
                if name.is_empty() || !Path::new(&name).components().all(stays_inside) {
                    return Err(error(
                        text.span().start,
                        &format!("{name:?} is not a path inside the case's folder"),
                    ));
                }
                files.insert(name, text.into_inner());
            }
            let error = entry.error.map(Spanned::into_inner);
            Ok(Case {
                suite: suite.to_owned(),
                name: entry.name,
                job: Job { language, source: entry.source, stdin: entry.stdin, files },
                expected: Outcome {
                    stdout: entry.stdout,
                    status: entry.status,
                    error,
                    warned: entry.warns,
                },
            })
        };
        file.case.into_iter().map(read).collect()
    }

    /// The case as a table of a case file.
    pub fn to_toml(&self) -> String {
        let Case { name, job, expected, .. } = self;
        let text = |text: &String| Some(Value::from(text.as_str())).filter(|_| !text.is_empty());
        let entries = [
            ("name", Some(name.as_str().into())),
            ("source", Some(job.source.as_str().into())),
            ("stdin", text(&job.stdin)),
            ("files", (!job.files.is_empty()).then(|| job.files.clone().into())),
            ("stdout", text(&expected.stdout)),
            ("status", (expected.status != 0).then(|| expected.status.into())),
            ("warns", expected.warned.then(|| true.into())),
            ("error", expected.error.as_ref().and_then(|error| Value::try_from(error).ok())),
        ];
        let lines =
            entries.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}\n", value?)));
        format!("[[case]]\n{}", lines.collect::<String>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_case_reads_back_as_it_was_written() {
        for case in crate::cases::suite(Language::CSquared) {
            let read = Case::from_toml(Language::CSquared, &case.to_toml(), &case.suite);
            assert_eq!(read, Ok(vec![case]));
        }
    }

    #[test]
    fn mistakes_are_reported_with_their_line() {
        let message = |line: &str| {
            let text = format!("[[case]]\nname = 'a'\nsource = ''\n{line}\n");
            Case::from_toml(Language::Carlos, &text, "t.toml").unwrap_err().to_string()
        };
        assert!(message("stdot = ''").starts_with("t.toml:4: unknown field `stdot`"));
        assert!(message("status = 300").starts_with("t.toml:4: "));
        assert_eq!(
            message("error = { stage = 'runtime', kind = 'oops' }"),
            "t.toml:4: `oops` is no kind of run-time error"
        );
        assert_eq!(
            message("files.'../x' = ''"),
            "t.toml:4: \"../x\" is not a path inside the case's folder"
        );
    }
}
