//! Source files that say in their comments what they print.

use fourc::Language;

use super::terms::checked_points;
use super::toml_file::problem_with;
use super::{Case, CaseError};
use crate::{Failure, Job, Outcome, Stage};

/// The keys that say how a case counts.
const TERMS: [&str; 5] =
    ["case points", "case hidden", "case features", "case ruling", "case twin"];

/// A comment such as `// expect status: 3`, split at its colon.
struct Directive<'a> {
    key: &'a str,
    text: &'a str,
}

impl<'a> Directive<'a> {
    /// The directive in a line's comment, if it has one.
    fn find(language: Language, line: &'a str) -> Option<Directive<'a>> {
        let (opener, closer) = match language {
            Language::Carthage => ("? ", " ?"),
            _ => ("// ", ""),
        };
        // Spaces at the end of a line are expected output, unless the comment has closed.
        let line = if closer.is_empty() { line } else { line.trim_end() };
        // The first opener may lie in a string, so each is tried.
        for (start, _) in line.match_indices(opener) {
            let Some(comment) = line[start + opener.len()..].strip_suffix(closer) else { continue };
            let (key, text) = comment.split_once(':').unwrap_or((comment, ""));
            let is_phrase = key.starts_with("expect ") && key.split(' ').count() <= 3;
            let is_term = TERMS.contains(&key) && !text.trim().is_empty();
            if key == "stdin" || key == "expect" || is_phrase || is_term {
                return Some(Directive { key, text: text.strip_prefix(' ').unwrap_or(text) });
            }
        }
        None
    }

    /// Adds what it says to the case, and tells whether that was an expectation.
    fn apply(&self, case: &mut Case, line: u32) -> Result<bool, String> {
        let Directive { key, text } = *self;
        if TERMS.contains(&key) {
            return self.set_term(case).map(|()| false);
        }
        let expected = &mut case.expected;
        match key.trim_end() {
            "stdin" => {
                case.job.stdin += &format!("{text}\n");
                return Ok(false);
            }
            "expect" => expected.stdout += &format!("{text}\n"),
            "expect text" => expected.stdout += text,
            "expect warning" => expected.warned = true,
            "expect status" => match text.trim().parse() {
                Ok(status) => expected.status = status,
                Err(_) => return Err("a status is a number from 0 to 255".to_owned()),
            },
            "expect syntax error" => self.expect_error(expected, Stage::Syntax, line)?,
            "expect semantic error" => self.expect_error(expected, Stage::Semantic, line)?,
            "expect runtime error" => self.expect_error(expected, Stage::Runtime, line)?,
            // Prose, such as `// expect no surprises`.
            _ if text.is_empty() => return Ok(false),
            _ => return Err(format!("`{key}` is not something that a case can expect")),
        }
        Ok(true)
    }

    fn set_term(&self, case: &mut Case) -> Result<(), String> {
        let text = self.text.trim();
        let terms = &mut case.terms;
        match self.key {
            "case points" => terms.points = checked_points(text.parse().unwrap_or(f64::NAN))?,
            "case hidden" => {
                terms.is_hidden = text.parse().map_err(|_| "write `true` or `false`")?
            }
            "case features" => {
                terms.features.extend(text.split(',').map(|it| it.trim().to_owned()))
            }
            "case ruling" => terms.ruling = Some(text.to_owned()),
            _ => terms.twin = Some(self.twin_of(&case.job.source, case.expected.error.as_ref())?),
        }
        Ok(())
    }

    /// The source with the directive's text in place of the line that has the error.
    fn twin_of(&self, source: &str, error: Option<&Failure>) -> Result<String, String> {
        let Some(wrong_line) = error.and_then(|error| error.line) else {
            return Err("a twin comes after the line that expects an error".to_owned());
        };
        let mut twin = String::new();
        for (number, line) in (1..).zip(source.lines()) {
            twin += if number == wrong_line { self.text } else { line };
            twin.push('\n');
        }
        Ok(twin)
    }

    /// Only a program's first error is judged, so a later one is passed over.
    fn expect_error(&self, expected: &mut Outcome, stage: Stage, line: u32) -> Result<(), String> {
        if expected.error.is_some() {
            return Ok(());
        }
        let kind = match self.text.trim() {
            "" => None,
            kind => Some(kind.to_owned()),
        };
        let failure = Failure { stage, kind, line: Some(line) };
        if let Some(problem) = problem_with(&failure) {
            return Err(problem);
        }
        expected.error = Some(failure);
        Ok(())
    }
}

impl Case {
    /// Reads a source file that messages call `name`. It is no case if it expects nothing.
    ///
    /// | Comment | Meaning |
    /// |---|---|
    /// | `// expect: TEXT` | the next line of output |
    /// | `// expect text: TEXT` | output with no line break after it |
    /// | `// expect syntax error`, `// expect semantic error` | the first error is on this line |
    /// | `// expect runtime error: KIND` | this line stops the program |
    /// | `// expect warning`, `// expect status: N` | a warning; the exit status |
    /// | `// stdin: TEXT` | the next line of input |
    /// | `// case points: N`, `// case hidden: true` | how it counts |
    /// | `// case features: A, B`, `// case ruling: MATTER` | what it depends on |
    /// | `// case twin: LINE` | the program is right with this in place of the line with the error |
    ///
    /// In Carthage they are written as in `? expect: TEXT ?`.
    pub fn from_comments(
        language: Language,
        source: &str,
        name: &str,
    ) -> Result<Option<Case>, CaseError> {
        let (case, expects_something) = Case::read_comments(language, source, name)?;
        Ok(if expects_something { Some(case) } else { None })
    }

    /// Gives the case, and whether it expects anything.
    pub(super) fn read_comments(
        language: Language,
        source: &str,
        name: &str,
    ) -> Result<(Case, bool), CaseError> {
        let mut case = Case::new(name, Job::new(language, source), Outcome::default());
        let mut expects_something = false;
        for (number, line) in (1..).zip(source.lines()) {
            if let Some(directive) = Directive::find(language, line) {
                let malformed = |message| CaseError::new(name, Some(number as usize), message);
                expects_something |= directive.apply(&mut case, number).map_err(malformed)?;
            }
        }
        Ok((case, expects_something))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_give_input_output_and_errors() {
        let source = "a // stdin: 1\nb // expect: x: y\n// expect text: z\nc // expect runtime error: overflow";
        let case = Case::from_comments(Language::Chimera, source, "t").unwrap().unwrap();
        assert_eq!((case.job.stdin.as_str(), case.expected.stdout.as_str()), ("1\n", "x: y\nz"));
        assert_eq!(case.expected.ending(), "a run-time error (overflow) on line 4");
    }

    #[test]
    fn comments_say_how_a_case_counts() {
        let source = "// case points: 2.5\nf(1 // expect syntax error\n// case twin: f(1);\n// case hidden: true";
        let case = Case::from_comments(Language::Carlos, source, "t").unwrap().unwrap();
        assert_eq!((case.points(), case.is_hidden()), (2.5, true));
        assert_eq!(case.terms.twin.unwrap().lines().nth(1), Some("f(1);"));
    }

    #[test]
    fn line_ends_are_no_part_of_an_expectation() {
        let source = "? stdin: 1 ?\r\n? expect: 2 ?\r\n? expect text: 3 ?\r\n";
        let case = Case::from_comments(Language::Carthage, source, "t").unwrap().unwrap();
        assert_eq!((case.job.stdin.as_str(), case.expected.stdout.as_str()), ("1\n", "2\n3"));
    }

    #[test]
    fn carthage_has_its_own_comments() {
        let case = Case::from_comments(Language::Carthage, "#output#(!c? ); ? expect: 7 ?  ", "t");
        assert_eq!(case.unwrap().unwrap().expected.stdout, "7\n");
    }

    #[test]
    fn prose_is_no_directive_and_a_misspelt_one_is_reported() {
        assert_eq!(Case::from_comments(Language::Carlos, "// expect no surprises", "t"), Ok(None));
        let error =
            Case::from_comments(Language::Carlos, "\n// expect stauts: 3", "t").unwrap_err();
        assert_eq!(
            error.to_string(),
            "t:2: `expect stauts` is not something that a case can expect"
        );
    }
}
