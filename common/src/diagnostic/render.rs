//! The three forms of a diagnostic: drawn for people, one line for editors, JSON for programs.

use std::fmt::{self, Display, Write};

use miette::{GraphicalReportHandler, GraphicalTheme};
use serde::Serialize;

use super::{Report, Severity, Stage, printable};
use crate::Span;

/// How to write a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// With an excerpt of the source, help and the call stack.
    Human,
    /// The same, with a terminal's colours.
    Colored,
    /// `file:line:column: error[CODE]: message`.
    Short,
    /// One JSON object on one line.
    Json,
}

impl Report {
    /// The diagnostic in that format, ending in a line break.
    pub fn render(&self, format: Format) -> String {
        let mut out = String::new();
        // Writing to a string fails only if miette gives up, and then the heading is there.
        let _ = match format {
            Format::Human => self.draw(&mut out, false),
            Format::Colored => self.draw(&mut out, true),
            Format::Short => {
                writeln!(out, "{}: {}: {self}", self.place(self.diagnostic().span()), self.tag())
            }
            Format::Json => {
                writeln!(out, "{}", serde_json::to_string(&self.json()).unwrap_or_default())
            }
        };
        out
    }

    fn tag(&self) -> String {
        let diagnostic = self.diagnostic();
        let severity = if diagnostic.is_error() { "error" } else { "warning" };
        format!("{severity}[{}]", diagnostic.code())
    }

    fn draw(&self, out: &mut String, colored: bool) -> fmt::Result {
        let diagnostic = self.diagnostic();
        let excerpt = self.draw_excerpt(colored)?;
        // An excerpt names its file itself.
        if excerpt.is_empty() {
            write!(out, "{}: ", printable(self.file()))?;
        }
        let color = if diagnostic.is_error() { BOLD_RED } else { BOLD_YELLOW };
        write!(out, "{}: {}", paint(colored, color, &self.tag()), paint(colored, BOLD, self))?;
        if let Some(kind) = diagnostic.code().kind() {
            write!(out, " ({kind})")?;
        }
        writeln!(out)?;
        out.push_str(&excerpt);
        for (word, text) in self.footers() {
            writeln!(out, "  {} {}", paint(colored, CYAN, &word), printable(&text))?;
        }
        Ok(())
    }

    /// The lines under the excerpt, each as its first word and the rest.
    fn footers(&self) -> Vec<(&'static str, String)> {
        let diagnostic = self.diagnostic();
        let mut footers = Vec::new();
        if let Some(help) = diagnostic.help() {
            footers.push(("help:", help.to_owned()));
        }
        for label in diagnostic.labels() {
            // The excerpt shows only one file.
            if label.span.file != diagnostic.span().file {
                footers.push(("note:", format!("{}: {}", self.place(label.span), label.text)));
            }
        }
        for note in diagnostic.notes() {
            footers.push(("note:", note.clone()));
        }
        for frame in diagnostic.trace() {
            let mut text = format!("{} at {}", frame.function, self.place(frame.span));
            if frame.repeat > 1 {
                text += &format!(" ({} times)", frame.repeat);
            }
            footers.push(("in", text));
        }
        footers
    }

    fn draw_excerpt(&self, colored: bool) -> Result<String, fmt::Error> {
        let theme =
            if colored { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let mut drawing = String::new();
        GraphicalReportHandler::new_themed(theme)
            .render_report(&mut drawing, &ExcerptOnly(self))?;
        // miette's own heading comes first, and ours replaces it.
        let boxes = drawing.lines().skip_while(|line| !line.contains('╭'));
        Ok(boxes.flat_map(|line| [line.trim_end(), "\n"]).collect())
    }

    fn json(&self) -> Json<'_> {
        let diagnostic = self.diagnostic();
        let labels = diagnostic.labels().iter();
        let fix = diagnostic.fix().iter();
        let trace = diagnostic.trace().iter();
        Json {
            severity: diagnostic.code().severity(),
            code: diagnostic.code().id(),
            stage: diagnostic.code().stage(),
            kind: diagnostic.code().kind(),
            message: diagnostic.message(),
            place: self.json_place(diagnostic.span()),
            labels: labels
                .map(|l| JsonLabel { message: &l.text, place: self.json_place(l.span) })
                .collect(),
            help: diagnostic.help(),
            notes: diagnostic.notes(),
            fix: fix
                .map(|e| JsonEdit { replacement: &e.replacement, place: self.json_place(e.span) })
                .collect(),
            trace: trace
                .map(|f| JsonFrame {
                    function: &f.function,
                    repeat: f.repeat,
                    place: self.json_place(f.span),
                })
                .collect(),
        }
    }

    fn json_place(&self, span: Span) -> JsonPlace<'_> {
        let (file, start) = self.locate(span);
        let (_, end) = self.locate(Span { start: span.end, ..span });
        JsonPlace {
            file,
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    }
}

// A terminal's codes for these styles.
const BOLD: &str = "1";
const BOLD_RED: &str = "1;31";
const BOLD_YELLOW: &str = "1;33";
const CYAN: &str = "36";

fn paint(colored: bool, style: &str, text: &dyn Display) -> String {
    if colored { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_string() }
}

/// A report with no message or help, for miette to draw only the source of.
#[derive(Debug)]
struct ExcerptOnly<'a>(&'a Report);

impl Display for ExcerptOnly<'_> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for ExcerptOnly<'_> {}

impl miette::Diagnostic for ExcerptOnly<'_> {
    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.0.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        self.0.labels()
    }
}

#[derive(Serialize)]
struct Json<'a> {
    severity: Severity,
    code: &'a str,
    stage: Stage,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'a str>,
    message: &'a str,
    #[serde(flatten)]
    place: JsonPlace<'a>,
    labels: Vec<JsonLabel<'a>>,
    help: Option<&'a str>,
    notes: &'a [String],
    fix: Vec<JsonEdit<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trace: Vec<JsonFrame<'a>>,
}

#[derive(Serialize)]
struct JsonPlace<'a> {
    file: &'a str,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

#[derive(Serialize)]
struct JsonLabel<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: JsonPlace<'a>,
}

#[derive(Serialize)]
struct JsonEdit<'a> {
    replacement: &'a str,
    #[serde(flatten)]
    place: JsonPlace<'a>,
}

#[derive(Serialize)]
struct JsonFrame<'a> {
    function: &'a str,
    repeat: u64,
    #[serde(flatten)]
    place: JsonPlace<'a>,
}
