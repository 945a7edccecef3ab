//! Case files: TOML, with one `[[case]]` table for each case.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use fourc::Language;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Case, CaseError};
use crate::outcome::with_lf;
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

/// What is wrong with a case file, and at which byte.
struct Mistake {
    offset: usize,
    message: String,
}

impl Entry {
    fn into_case(self, language: Language, suite: &str) -> Result<Case, Mistake> {
        if let Some(error) = &self.error
            && let Some(message) = problem_with(error.get_ref())
        {
            return Err(Mistake { offset: error.span().start, message });
        }
        let mut files = BTreeMap::new();
        for (name, text) in self.files {
            if !stays_inside(&name) {
                let message = format!("{name:?} is not a path inside the case's folder");
                return Err(Mistake { offset: text.span().start, message });
            }
            files.insert(name, text.into_inner());
        }
        let job = Job { language, source: self.source, stdin: self.stdin, files };
        let expected = Outcome {
            stdout: self.stdout,
            status: self.status,
            error: self.error.map(Spanned::into_inner),
            warned: self.warns,
        };
        Ok(Case { suite: suite.to_owned(), name: self.name, job, expected })
    }
}

/// Whether a path leads to somewhere below the folder that it starts from.
pub(super) fn stays_inside(path: &str) -> bool {
    let leads_down = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    !path.is_empty() && Path::new(path).components().all(leads_down)
}

fn read_cases(language: Language, text: &str, suite: &str) -> Result<Vec<Case>, Mistake> {
    let file: File = toml::from_str(text).map_err(|error| Mistake {
        offset: error.span().map_or(0, |span| span.start),
        message: error.message().to_owned(),
    })?;
    file.case.into_iter().map(|entry| entry.into_case(language, suite)).collect()
}

impl Case {
    /// Reads the text of a case file, which messages call `suite`.
    ///
    /// How the file ends its lines makes no difference. A case that needs a CR writes `\r`.
    pub fn from_toml(language: Language, text: &str, suite: &str) -> Result<Vec<Case>, CaseError> {
        let text = with_lf(text);
        read_cases(language, &text, suite).map_err(|mistake| {
            let before = text.bytes().take(mistake.offset);
            let line = before.filter(|&byte| byte == b'\n').count() + 1;
            CaseError::new(suite, Some(line), mistake.message)
        })
    }

    /// The case as a table of a case file.
    pub fn to_toml(&self) -> String {
        let Case { name, job, expected, .. } = self;
        let mut table = String::from("[[case]]\n");
        let mut add = |key: &str, value: Value| table += &format!("{key} = {value}\n");
        add("name", name.as_str().into());
        add("source", job.source.as_str().into());
        if !job.stdin.is_empty() {
            add("stdin", job.stdin.as_str().into());
        }
        if !job.files.is_empty() {
            add("files", job.files.clone().into());
        }
        if !expected.stdout.is_empty() {
            add("stdout", expected.stdout.as_str().into());
        }
        if expected.status != 0 {
            add("status", expected.status.into());
        }
        if expected.warned {
            add("warns", true.into());
        }
        if let Some(error) = &expected.error
            && let Ok(error) = Value::try_from(error)
        {
            add("error", error);
        }
        table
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
    fn a_file_saved_with_crlf_holds_the_same_cases() {
        for (name, text) in crate::cases::SUITES {
            let read = |text: &str| Case::from_toml(Language::Carlos, text, name).unwrap();
            let text = with_lf(text);
            assert_eq!(read(&text.replace('\n', "\r\n")), read(&text));
        }
    }

    #[test]
    fn a_case_can_still_expect_a_carriage_return() {
        let text = "[[case]]\r\nname = 'a'\r\nsource = ''\r\nstdout = \"1\\r\\n2\\n\"\r\n";
        let cases = Case::from_toml(Language::Carlos, text, "t").unwrap();
        assert_eq!(cases[0].expected.stdout, "1\r\n2\n");
        assert_eq!(Case::from_toml(Language::Carlos, &cases[0].to_toml(), "t"), Ok(cases));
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
