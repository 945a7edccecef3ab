//! Diagnostics together with their sources, as ordinary Rust errors.

use std::error::Error;
use std::fmt::{self, Display};

use super::excerpt::{Excerpt, printable};
use super::{Diagnostic, Format, plural};
use crate::{Position, Sources, Span};

/// No more diagnostics than this are kept of one program.
const MOST_SHOWN: usize = 100;

/// One diagnostic and the sources that it points into.
#[derive(Clone)]
pub struct Report(Box<Parts>);

#[derive(Clone)]
struct Parts {
    diagnostic: Diagnostic,
    sources: Sources,
    excerpt: Excerpt,
}

impl Report {
    /// Joins a diagnostic to its sources.
    pub fn new(diagnostic: Diagnostic, sources: Sources) -> Report {
        let file = diagnostic.span().file;
        let labels: Vec<_> = diagnostic.labels().iter().filter(|l| l.span.file == file).collect();
        let excerpt = match sources.get(file) {
            Some(source) if !source.text().trim().is_empty() => Excerpt::new(source, &labels),
            _ => Excerpt::default(),
        };
        Report(Box::new(Parts { diagnostic, sources, excerpt }))
    }

    /// The diagnostic.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// The files that its spans point into.
    pub fn sources(&self) -> &Sources {
        &self.0.sources
    }

    /// The name of the file that the diagnostic is about.
    pub fn file(&self) -> &str {
        let (file, _) = self.locate(self.diagnostic().span());
        file
    }

    /// The diagnostic's line and column.
    pub fn position(&self) -> Position {
        let (_, position) = self.locate(self.diagnostic().span());
        position
    }

    pub(super) fn locate(&self, span: Span) -> (&str, Position) {
        match self.sources().get(span.file) {
            Some(source) => (source.name(), source.position(span.start)),
            None => ("<unknown>", Position { line: 1, column: 1 }),
        }
    }

    /// `file:line:column`.
    pub(super) fn place(&self, span: Span) -> String {
        let (file, Position { line, column }) = self.locate(span);
        format!("{}:{line}:{column}", printable(file))
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(self.diagnostic().message()))
    }
}

/// The whole drawing, because this is what `unwrap` and `main` show.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Format::Human))
    }
}

impl Error for Report {}

impl miette::Diagnostic for Report {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.diagnostic().code()))
    }

    fn severity(&self) -> Option<miette::Severity> {
        let is_error = self.diagnostic().is_error();
        Some(if is_error { miette::Severity::Error } else { miette::Severity::Warning })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(printable(self.diagnostic().help()?)))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(&self.0.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        Some(Box::new(self.0.excerpt.labels()))
    }
}

/// All that was found in one program: syntax errors first, and otherwise in source order.
#[derive(Clone, Default)]
pub struct Diagnostics {
    reports: Vec<Report>,
    omitted: usize,
}

impl Diagnostics {
    /// Orders the diagnostics and keeps a hundred of them, errors in preference to warnings.
    pub fn new(mut all: Vec<Diagnostic>, sources: &Sources) -> Diagnostics {
        let order = |d: &Diagnostic| (d.code().stage(), d.span().file, d.span().start);
        // Errors go first while we choose what to keep.
        all.sort_by_key(|d| (!d.is_error(), order(d)));
        all.dedup();
        let omitted = all.len().saturating_sub(MOST_SHOWN);
        all.truncate(MOST_SHOWN);
        all.sort_by_key(order);
        let reports = all.into_iter().map(|d| Report::new(d, sources.clone())).collect();
        Diagnostics { reports, omitted }
    }

    /// The diagnostics that were kept.
    pub fn iter(&self) -> std::slice::Iter<'_, Report> {
        self.reports.iter()
    }

    /// The errors among them.
    pub fn errors(&self) -> impl Iterator<Item = &Report> {
        self.iter().filter(|report| report.diagnostic().is_error())
    }

    /// Whether the program is refused.
    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    /// Whether there is neither an error nor a warning.
    pub fn is_empty(&self) -> bool {
        self.reports.is_empty()
    }

    /// How many more were found than kept.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Every diagnostic in that format, and a count of those left out.
    pub fn render(&self, format: Format) -> String {
        let mut parts: Vec<String> = self.iter().map(|report| report.render(format)).collect();
        if self.omitted > 0 {
            let message = format!("{} not shown", plural(self.omitted, "more problem"));
            match (format, parts.last_mut()) {
                // Every line of JSON is a diagnostic, so the last one carries the count.
                (Format::Json, Some(last)) => {
                    let end_of_keys = last.len() - "}\n".len();
                    last.insert_str(end_of_keys, &format!(",\"omitted\":{}", self.omitted));
                }
                _ => parts.push(message + "\n"),
            }
        }
        parts.join(if matches!(format, Format::Human | Format::Colored) { "\n" } else { "" })
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Report;
    type IntoIter = std::slice::Iter<'a, Report>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl From<Report> for Diagnostics {
    fn from(report: Report) -> Diagnostics {
        Diagnostics { reports: vec![report], omitted: 0 }
    }
}

impl Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(Format::Short).trim_end())
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Format::Human))
    }
}

impl Error for Diagnostics {}

impl miette::Diagnostic for Diagnostics {
    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn miette::Diagnostic> + 'a>> {
        Some(Box::new(self.iter().map(|report| report as &dyn miette::Diagnostic)))
    }
}
