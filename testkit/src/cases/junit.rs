//! The results of grading as JUnit XML.

use std::fmt::{self, Write};
use std::time::Duration;

use super::{Grade, Report};

impl Report<'_> {
    /// The results in JUnit's XML form, with one test suite for each file.
    pub fn to_junit(&self) -> String {
        let mut xml = String::new();
        self.write_junit(&mut xml).expect("writing to a string cannot fail");
        xml
    }

    fn write_junit(&self, xml: &mut String) -> fmt::Result {
        writeln!(xml, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(xml, "<testsuites {}>", totals(self.grades()))?;
        let mut concealed = 0;
        for grades in self.grades().chunk_by(|a, b| self.suite_of(a) == self.suite_of(b)) {
            let suite = escape(self.suite_of(&grades[0]));
            writeln!(xml, r#"  <testsuite name="{suite}" {}>"#, totals(grades))?;
            for grade in grades {
                let name = if self.conceals(grade) {
                    concealed += 1;
                    format!("hidden case {concealed}")
                } else {
                    escape(&grade.case.name)
                };
                let time = grade.time.as_secs_f64();
                write!(
                    xml,
                    r#"    <testcase name="{name}" classname="{suite}" time="{time:.3}">"#
                )?;
                self.write_result(xml, grade)?;
                writeln!(xml, "</testcase>")?;
            }
            writeln!(xml, "  </testsuite>")?;
        }
        writeln!(xml, "</testsuites>")
    }

    /// The name of a program's file is that of its case, so it is concealed too.
    fn suite_of<'a>(&self, grade: &Grade<'a>) -> &'a str {
        if self.conceals(grade) { "hidden" } else { &grade.case.suite }
    }

    fn write_result(&self, xml: &mut String, grade: &Grade<'_>) -> fmt::Result {
        let Some(first) = grade.faults.first() else { return Ok(()) };
        if !grade.is_failure() {
            return write!(xml, r#"<skipped message="the definition leaves this open"/>"#);
        }
        if self.conceals(grade) {
            return write!(xml, r#"<failure message="a hidden case failed"/>"#);
        }
        let message = match first.lines().last() {
            Some(line) if !first.starts_with("---") => escape(line),
            _ => "the output differs".to_owned(),
        };
        let details = escape(grade.details(false).trim_end());
        write!(xml, r#"<failure message="{message}">{details}</failure>"#)
    }
}

/// The attributes that sum up some grades.
fn totals(grades: &[Grade<'_>]) -> String {
    let tests = grades.len();
    let failures = grades.iter().filter(|grade| grade.is_failure()).count();
    let time = grades.iter().map(|grade| grade.time).sum::<Duration>().as_secs_f64();
    format!(r#"tests="{tests}" failures="{failures}" errors="0" time="{time:.3}""#)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;
    use crate::cases::{Case, Milestone};

    #[test]
    fn markup_in_names_and_faults_stays_text() {
        let case =
            Case::from_comments(Language::Carlos, "// expect: 1", "<a&\"b\">").unwrap().unwrap();
        let mut grade = Grade::new(&case, Some(1.0));
        grade.faults.push("</failure>\u{1}".to_owned());
        let xml = Report::new(vec![grade], Milestone::Run).to_junit();
        assert!(xml.contains(r#"<testcase name="&#60;a&#38;&#34;b&#34;&#62;""#), "{xml}");
        assert!(xml.contains(r">&#60;/failure&#62;\u{1}</failure>"), "{xml}");
    }
}
