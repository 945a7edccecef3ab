//! Case files: TOML, with one `[[case]]` table for each case.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use fourc::Language;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::terms::{Terms, checked_points};
use super::{Case, CaseError, Milestone};
use crate::outcome::with_lf;
use crate::{Failure, Job, Outcome, Stage};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    case: Vec<Entry>,
    // These hold for each case that does not say otherwise.
    points: Option<Spanned<f64>>,
    #[serde(default)]
    hidden: bool,
    #[serde(default)]
    features: Vec<String>,
    #[serde(default)]
    spoil: bool,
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
    twin: Option<Spanned<Value>>,
    points: Option<Spanned<f64>>,
    hidden: Option<bool>,
    #[serde(default)]
    features: Vec<String>,
    spoil: Option<bool>,
    ruling: Option<String>,
    ruling_at: Option<Spanned<Vec<Milestone>>>,
}

/// A twin that is written as a change to its case's source.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Change {
    replace: String,
    with: String,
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

impl Mistake {
    fn at<T>(place: &Spanned<T>, message: impl Into<String>) -> Mistake {
        Mistake { offset: place.span().start, message: message.into() }
    }
}

fn points_or(points: Option<&Spanned<f64>>, default: f64) -> Result<f64, Mistake> {
    let Some(points) = points else { return Ok(default) };
    checked_points(*points.get_ref()).map_err(|message| Mistake::at(points, message))
}

impl Entry {
    fn terms(&self, defaults: &Terms) -> Result<Terms, Mistake> {
        if let (Some(stages), None) = (&self.ruling_at, &self.ruling) {
            return Err(Mistake::at(stages, "`ruling_at` needs a `ruling`"));
        }
        let twin = match &self.twin {
            Some(twin) => Some(self.twin(twin.get_ref()).map_err(|why| Mistake::at(twin, why))?),
            None => None,
        };
        Ok(Terms {
            points: points_or(self.points.as_ref(), defaults.points)?,
            is_hidden: self.hidden.unwrap_or(defaults.is_hidden),
            features: [&defaults.features[..], &self.features].concat(),
            ruling: self.ruling.clone(),
            ruling_at: self.ruling_at.clone().map(Spanned::into_inner).unwrap_or_default(),
            twin,
            spoil: self.spoil.unwrap_or(defaults.spoil),
        })
    }

    fn twin(&self, written: &Value) -> Result<String, String> {
        if self.error.is_none() {
            return Err("only a case with an `error` has a twin".to_owned());
        }
        if let Value::String(source) = written {
            return Ok(source.clone());
        }
        let Ok(Change { replace, with }) = written.clone().try_into() else {
            return Err("a twin is a program, or `{ replace = \"…\", with = \"…\" }`".to_owned());
        };
        match self.source.matches(&replace).count() {
            1 => Ok(self.source.replace(&replace, &with)),
            count => Err(format!("{replace:?} must be in the source once, not {count} times")),
        }
    }

    fn into_case(self, language: Language, suite: &str, defaults: &Terms) -> Result<Case, Mistake> {
        let terms = self.terms(defaults)?;
        if let Some(error) = &self.error
            && let Some(message) = problem_with(error.get_ref())
        {
            return Err(Mistake::at(error, message));
        }
        let mut files = BTreeMap::new();
        for (name, text) in self.files {
            if !stays_inside(&name) {
                let message = format!("{name:?} is not a path inside the case's folder");
                return Err(Mistake::at(&text, message));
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
        Ok(Case { suite: suite.to_owned(), name: self.name, job, expected, terms })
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
    let defaults = Terms {
        points: points_or(file.points.as_ref(), 1.0)?,
        is_hidden: file.hidden,
        features: file.features,
        spoil: file.spoil,
        ..Terms::default()
    };
    file.case.into_iter().map(|entry| entry.into_case(language, suite, &defaults)).collect()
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
        for (key, value) in self.terms.unusual() {
            add(key, value);
        }
        table
    }
}

impl Terms {
    /// The keys that differ from their defaults. A case with none is written as version 1 had it.
    fn unusual(&self) -> Vec<(&'static str, Value)> {
        let usual = Terms::default();
        let stages = Vec::from_iter(self.ruling_at.iter().map(Milestone::to_string));
        let keys = [
            ("twin", self.twin.is_some(), self.twin.clone().unwrap_or_default().into()),
            ("points", self.points != usual.points, self.points.into()),
            ("hidden", self.is_hidden, true.into()),
            ("features", !self.features.is_empty(), self.features.clone().into()),
            ("spoil", self.spoil, true.into()),
            ("ruling", self.ruling.is_some(), self.ruling.clone().unwrap_or_default().into()),
            ("ruling_at", !stages.is_empty(), stages.into()),
        ];
        keys.into_iter()
            .filter(|&(_, is_set, _)| is_set)
            .map(|(key, _, value)| (key, value))
            .collect()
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
        assert!(message("points = nan").starts_with("t.toml:4: points are a number"));
        assert_eq!(message("twin = ''"), "t.toml:4: only a case with an `error` has a twin");
        assert_eq!(
            message("error.stage = 'syntax'\ntwin = { replace = 'a', with = 'b' }"),
            "t.toml:5: \"a\" must be in the source once, not 0 times"
        );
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
