//! The results of grading, for people and as JUnit XML.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::time::Duration;

use super::Case;
use crate::Stage;

/// The result of one case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grade<'a> {
    /// The case.
    pub case: &'a Case,
    /// What was wrong, a diff of the output included; nothing if it passed.
    pub faults: Vec<String>,
    /// How long it took.
    pub time: Duration,
}

/// The results of a run. `Display` writes each failure and then the scores.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    grades: Vec<Grade<'a>>,
}

fn count_failures(grades: &[Grade<'_>]) -> usize {
    grades.iter().filter(|grade| !grade.faults.is_empty()).count()
}

impl<'a> Report<'a> {
    pub(super) fn new(grades: Vec<Grade<'a>>) -> Report<'a> {
        Report { grades }
    }

    /// The result of each case, in their order.
    pub fn grades(&self) -> &[Grade<'a>] {
        &self.grades
    }

    /// Whether there were cases, and none failed.
    pub fn all_passed(&self) -> bool {
        !self.grades.is_empty() && count_failures(&self.grades) == 0
    }

    /// How many passed of how many, by the stage of the error that cases expect. Those that
    /// expect none are under `None`.
    pub fn scores(&self) -> BTreeMap<Option<Stage>, (usize, usize)> {
        let mut scores = BTreeMap::new();
        for grade in &self.grades {
            let stage = grade.case.expected.error.as_ref().map(|error| error.stage);
            let (passed, total) = scores.entry(stage).or_insert((0, 0));
            *passed += usize::from(grade.faults.is_empty());
            *total += 1;
        }
        scores
    }

    /// The results in JUnit's XML form, with one test suite for each file.
    pub fn to_junit(&self) -> String {
        let mut xml = String::new();
        self.write_junit(&mut xml).expect("writing to a string cannot fail");
        xml
    }

    fn write_junit(&self, xml: &mut String) -> fmt::Result {
        writeln!(xml, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(xml, "<testsuites {}>", totals(&self.grades))?;
        for grades in self.grades.chunk_by(|a, b| a.case.suite == b.case.suite) {
            let suite = escape(&grades[0].case.suite);
            writeln!(xml, r#"  <testsuite name="{suite}" {}>"#, totals(grades))?;
            for grade in grades {
                write_test_case(xml, grade, &suite)?;
            }
            writeln!(xml, "  </testsuite>")?;
        }
        writeln!(xml, "</testsuites>")
    }
}

/// The attributes that sum up some grades.
fn totals(grades: &[Grade<'_>]) -> String {
    let tests = grades.len();
    let failures = count_failures(grades);
    let time = grades.iter().map(|grade| grade.time).sum::<Duration>().as_secs_f64();
    format!(r#"tests="{tests}" failures="{failures}" errors="0" time="{time:.3}""#)
}

fn write_test_case(xml: &mut String, grade: &Grade<'_>, suite: &str) -> fmt::Result {
    let name = escape(&grade.case.name);
    let time = grade.time.as_secs_f64();
    write!(xml, r#"    <testcase name="{name}" classname="{suite}" time="{time:.3}">"#)?;
    if let Some(first) = grade.faults.first() {
        // Only a diff has several lines.
        let message = escape(if first.contains('\n') { "the output differs" } else { first });
        let details = escape(&grade.faults.join("\n"));
        write!(xml, r#"<failure message="{message}">{details}</failure>"#)?;
    }
    writeln!(xml, "</testcase>")
}

/// Text as XML. Characters that XML has no way to write are spelt out.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' => escaped += &format!("&#{};", u32::from(character)),
            '\n' | '\t' => escaped.push(character),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}

fn write_failure(out: &mut fmt::Formatter<'_>, grade: &Grade<'_>) -> fmt::Result {
    let Case { suite, name, .. } = grade.case;
    if suite == name {
        writeln!(out, "FAIL {}", name.escape_debug())?;
    } else {
        writeln!(out, "FAIL {suite}: {}", name.escape_debug())?;
    }
    for line in grade.faults.iter().flat_map(|fault| fault.lines()) {
        writeln!(out, "    {line}")?;
    }
    writeln!(out)
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for grade in &self.grades {
            if !grade.faults.is_empty() {
                write_failure(out, grade)?;
            }
        }
        for (stage, (passed, total)) in self.scores() {
            let title = match stage {
                Some(stage) => format!("{stage} errors"),
                None => "valid programs".to_owned(),
            };
            writeln!(out, "{title:<16} {passed:>4} of {total:<4} {:>3}%", 100 * passed / total)?;
        }
        let failed = count_failures(&self.grades);
        writeln!(out, "{} passed, {failed} failed", self.grades.len() - failed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    #[test]
    fn markup_in_names_and_faults_stays_text() {
        let case =
            Case::from_comments(Language::Carlos, "// expect: 1", "<a&\"b\">").unwrap().unwrap();
        let grade =
            Grade { case: &case, faults: vec!["</failure>\u{1}".to_owned()], time: Duration::ZERO };
        let xml = Report::new(vec![grade]).to_junit();
        assert!(xml.contains(r#"<testcase name="&#60;a&#38;&#34;b&#34;&#62;""#), "{xml}");
        assert!(xml.contains(r">&#60;/failure&#62;\u{1}</failure>"), "{xml}");
    }

    #[test]
    fn a_run_without_cases_does_not_pass() {
        assert!(!Report::new(Vec::new()).all_passed());
    }
}
