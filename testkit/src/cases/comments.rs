//! Source files that say in their comments what they print.

use fourc::Language;

use super::toml_file::problem_with;
use super::{Case, CaseError};
use crate::{Failure, Job, Outcome, Stage};

/// The directive in a line's comment, if it has one, and the text after its colon.
fn directive(language: Language, line: &str) -> Option<(&str, &str)> {
    let (opener, closer) = if language == Language::Carthage { ("? ", " ?") } else { ("// ", "") };
    line.match_indices(opener).find_map(|(at, _)| {
        let comment = line[at + opener.len()..].strip_suffix(closer)?;
        let (key, text) = comment.split_once(':').unwrap_or((comment, ""));
        let is_phrase = key.starts_with("expect ") && key.split(' ').count() <= 3;
        let is_directive = key == "stdin" || key == "expect" || is_phrase;
        is_directive.then(|| (key, text.strip_prefix(' ').unwrap_or(text)))
    })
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
    ///
    /// In Carthage they are written as in `? expect: TEXT ?`.
    pub fn from_comments(
        language: Language,
        source: &str,
        name: &str,
    ) -> Result<Option<Case>, CaseError> {
        let (mut job, mut expected, mut expects) =
            (Job::new(language, source), Outcome::default(), false);
        for (number, line) in (1..).zip(source.lines()) {
            let Some((key, text)) = directive(language, line) else { continue };
            let malformed = |message: String| CaseError::new(name, Some(number as usize), message);
            let kind = Some(text.trim().to_owned()).filter(|kind| !kind.is_empty());
            let failure = |stage| Some(Failure { stage, kind, line: Some(number) });
            match key.trim_end() {
                "stdin" => job.stdin += &format!("{text}\n"),
                "expect" => expected.stdout += &format!("{text}\n"),
                "expect text" => expected.stdout += text,
                "expect warning" => expected.warned = true,
                "expect status" => {
                    let status = text
                        .trim()
                        .parse()
                        .map_err(|_| malformed("a status is a number from 0 to 255".to_owned()));
                    expected.status = status?;
                }
                "expect syntax error" => expected.error = expected.error.or(failure(Stage::Syntax)),
                "expect semantic error" => {
                    expected.error = expected.error.or(failure(Stage::Semantic))
                }
                "expect runtime error" => {
                    expected.error = expected.error.or(failure(Stage::Runtime))
                }
                _ if text.is_empty() => continue,
                _ => {
                    return Err(malformed(format!(
                        "`{key}` is not something that a case can expect"
                    )));
                }
            }
            if let Some(problem) = expected.error.as_ref().and_then(problem_with) {
                return Err(malformed(problem));
            }
            expects |= key != "stdin";
        }
        Ok(expects.then(|| Case { suite: name.to_owned(), name: name.to_owned(), job, expected }))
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
    fn carthage_has_its_own_comments() {
        let case = Case::from_comments(Language::Carthage, "#output#(!c? ); ? expect: 7 ?", "t");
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
