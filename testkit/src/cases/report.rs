//! The results of grading, and how they read.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::time::Duration;

use super::crash::without_colours;
use super::judge::Demand;
use super::{Case, Milestone};
use crate::Stage;
use crate::command::Run;
use crate::outcome::printable;

/// So many failures, the smallest, are shown with their programs.
const SHOWN_IN_FULL: usize = 3;
/// Of output that is only shown, so many characters are kept.
const MOST_KEPT: usize = 1 << 16;
const MOST_SOURCE_LINES: usize = 60;
const MOST_INPUT_LINES: usize = 10;
const MOST_STDERR_LINES: usize = 12;
const FEW_STDERR_LINES: usize = 5;
/// Of a text that is cut, so many last lines are kept. Python ends a trace with its message.
const LAST_LINES: usize = 2;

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
    /// None if it rests on a ruling, and does not count.
    pub(super) points: Option<f64>,
    /// What the compiler wrote in its last run.
    pub(super) stderr: String,
    /// Its output, where no diff shows that. Many a parser writes its messages there.
    pub(super) unjudged_stdout: String,
    /// The source that the last run was given, if it was not the case's own.
    pub(super) twin: Option<String>,
}

impl<'a> Grade<'a> {
    pub(super) fn new(case: &'a Case, points: Option<f64>) -> Grade<'a> {
        Grade {
            case,
            faults: Vec::new(),
            time: Duration::ZERO,
            points,
            stderr: String::new(),
            unjudged_stdout: String::new(),
            twin: None,
        }
    }

    /// Keeps what a run wrote, if it is needed to explain a fault.
    pub(super) fn keep_messages(&mut self, run: Run, demand: &Demand<'_>) {
        if self.faults.is_empty() {
            return;
        }
        if run.stderr.trim().is_empty() && matches!(demand, Demand::Accept | Demand::Refuse) {
            self.unjudged_stdout = run.stdout.chars().take(MOST_KEPT).collect();
        }
        self.stderr = run.stderr;
    }

    /// The points that it earned.
    pub fn score(&self) -> f64 {
        if self.faults.is_empty() { self.max_score() } else { 0.0 }
    }

    /// The points that it could earn.
    pub fn max_score(&self) -> f64 {
        self.points.unwrap_or(0.0)
    }

    /// Whether it counts, and did not pass.
    pub(super) fn is_failure(&self) -> bool {
        self.points.is_some() && !self.faults.is_empty()
    }

    /// The faults and the compiler's standard error, and in full also what it was given.
    pub(super) fn details(&self, is_in_full: bool) -> String {
        let job = &self.case.job;
        let mut text = String::new();
        for fault in &self.faults {
            text += &format!("{fault}\n");
        }
        let most_lines = if is_in_full { MOST_STDERR_LINES } else { FEW_STDERR_LINES };
        text += &quoted_messages("standard error", &self.stderr, most_lines);
        text += &quoted_messages("standard output", &self.unjudged_stdout, most_lines);
        if is_in_full {
            text += &quoted("the program", &job.source, MOST_SOURCE_LINES);
            if let Some(twin) = &self.twin {
                text += &quoted("the one like it", twin, MOST_SOURCE_LINES);
            }
            for (path, source) in &job.files {
                text += &quoted(&printable(path), source, MOST_SOURCE_LINES);
            }
            text += &quoted("standard input", &job.stdin, MOST_INPUT_LINES);
        }
        text
    }
}

/// A text under a title, less its middle if it is long; nothing for an empty text.
pub(crate) fn quoted(title: &str, text: &str, most_lines: usize) -> String {
    let mut lines = Vec::from_iter(text.trim_end().lines());
    if lines.is_empty() {
        return String::new();
    }
    if lines.len() > most_lines {
        lines.splice(most_lines - LAST_LINES..lines.len() - LAST_LINES, ["…"]);
    }
    let mut shown = format!("{title}:\n");
    for line in lines {
        shown += format!("  | {}", printable(line)).trim_end();
        shown.push('\n');
    }
    shown
}

/// The same for what a command wrote, which may have colours and empty lines to spare.
pub(crate) fn quoted_messages(title: &str, text: &str, most_lines: usize) -> String {
    let plain = without_colours(text);
    let lines = Vec::from_iter(plain.lines().filter(|line| !line.trim().is_empty()));
    quoted(title, &lines.join("\n"), most_lines)
}

/// The results of a run. `Display` writes each failure, the smallest first, and then the scores.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    grades: Vec<Grade<'a>>,
    pub(super) milestone: Milestone,
    shows_hidden: bool,
}

impl<'a> Report<'a> {
    pub(super) fn new(grades: Vec<Grade<'a>>, milestone: Milestone) -> Report<'a> {
        Report { grades, milestone, shows_hidden: false }
    }

    /// Sets whether hidden cases are written out like the others.
    #[must_use]
    pub fn show_hidden(self, shows_hidden: bool) -> Report<'a> {
        Report { shows_hidden, ..self }
    }

    /// The result of each case, in their order.
    pub fn grades(&self) -> &[Grade<'a>] {
        &self.grades
    }

    /// Whether there were cases, and none that counts failed.
    pub fn all_passed(&self) -> bool {
        !self.grades.is_empty() && !self.grades.iter().any(Grade::is_failure)
    }

    /// The points that were earned.
    pub fn score(&self) -> f64 {
        self.grades.iter().fold(0.0, |sum, grade| sum + grade.score())
    }

    /// The points that could be earned.
    pub fn max_score(&self) -> f64 {
        self.grades.iter().fold(0.0, |sum, grade| sum + grade.max_score())
    }

    /// How many of the cases that count passed of how many, by the stage of the error that they
    /// expect. Those that expect none are under `None`.
    pub fn scores(&self) -> BTreeMap<Option<Stage>, (usize, usize)> {
        let mut scores = BTreeMap::new();
        for grade in self.grades.iter().filter(|grade| grade.points.is_some()) {
            let stage = grade.case.expected.error.as_ref().map(|error| error.stage);
            let (passed, total) = scores.entry(stage).or_insert((0, 0));
            *passed += usize::from(grade.faults.is_empty());
            *total += 1;
        }
        scores
    }

    /// Whether nothing may be said of a case but its result.
    pub(super) fn conceals(&self, grade: &Grade<'_>) -> bool {
        grade.case.is_hidden() && !self.shows_hidden
    }

    /// The failures, then the passes, and last what does not count. The smallest failure, which is
    /// the easiest to understand, comes first.
    pub(super) fn in_order_of_use(&self) -> Vec<&Grade<'a>> {
        let mut grades = Vec::from_iter(&self.grades);
        grades.sort_by_key(|grade| {
            let size = if grade.is_failure() { grade.case.job.source.len() } else { usize::MAX };
            (self.conceals(grade), grade.points.is_none(), size)
        });
        grades
    }

    fn write_failures(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut failures = self.in_order_of_use();
        failures.retain(|grade| grade.is_failure() && !self.conceals(grade));
        for (index, grade) in failures.iter().enumerate() {
            out.write_str(&failure_text(grade, index < SHOWN_IN_FULL))?;
            writeln!(out)?;
        }
        if failures.len() > SHOWN_IN_FULL {
            let smallest = printable(&failures[0].case.name);
            writeln!(out, "The smallest failure is `{smallest}`, at the top.\n")?;
        }
        Ok(())
    }

    fn write_scores(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = |title: &str, passed: usize, total: usize, note: &str| {
            writeln!(
                out,
                "{title:<16} {passed:>4} of {total:<4} {:>3}%{note}",
                100 * passed / total
            )
        };
        for (stage, (passed, total)) in self.scores() {
            let title = match stage {
                Some(stage) => format!("{stage} errors"),
                None => "valid programs".to_owned(),
            };
            let comes_later = stage.is_some_and(|it| Milestone::finding(it) > self.milestone);
            row(&title, passed, total, if comes_later { "  no errors at this stage" } else { "" })?;
        }
        let mut row_of = |title: &str, note: &str, belongs: fn(&Grade<'_>) -> bool| {
            let grades = Vec::from_iter(self.grades.iter().filter(|grade| belongs(grade)));
            let passed = grades.iter().filter(|grade| grade.faults.is_empty()).count();
            if grades.is_empty() { Ok(()) } else { row(title, passed, grades.len(), note) }
        };
        row_of("hidden, of these", "", |grade| grade.points.is_some() && grade.case.is_hidden())?;
        row_of("open matters", "  not counted, unless with --rulings", |grade| {
            grade.points.is_none()
        })
    }
}

pub(super) fn failure_text(grade: &Grade<'_>, is_in_full: bool) -> String {
    let Case { suite, name, .. } = grade.case;
    let mut text = if suite == name {
        format!("FAIL {}\n", name.escape_debug())
    } else {
        format!("FAIL {suite}: {}\n", name.escape_debug())
    };
    for line in grade.details(is_in_full).lines() {
        writeln!(text, "    {line}").expect("writing to a string cannot fail");
    }
    text
}

/// Points as people write them.
pub(super) fn rounded(points: f64) -> f64 {
    (points * 100.0).round() / 100.0
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_failures(out)?;
        self.write_scores(out)?;
        if self.max_score() > 0.0 {
            // Rounded down, so that 100% means all. The speck makes up for inexact sums.
            let percent = (100.0 * self.score() / self.max_score() + 1e-9).floor();
            let score = rounded(self.score());
            writeln!(
                out,
                "{:<16} {score:>4} of {:<4} {percent:>3}%",
                "points",
                rounded(self.max_score())
            )?;
        }
        let counted = self.grades.iter().filter(|grade| grade.points.is_some()).count();
        let failed = self.grades.iter().filter(|grade| grade.is_failure()).count();
        writeln!(out, "{} passed, {failed} failed", counted - failed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_without_cases_does_not_pass() {
        assert!(!Report::new(Vec::new(), Milestone::Run).all_passed());
    }
}
