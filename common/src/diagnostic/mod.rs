//! Errors and warnings: what they hold, and how they are shown.

pub mod codes;
mod excerpt;
mod explanation;
mod render;
mod report;

use serde::Serialize;

pub use codes::Code;
pub use excerpt::printable;
pub use explanation::{Example, Explanation};
pub use render::Format;
pub use report::{Diagnostics, Report};

use crate::{Source, Span};

/// Whether a diagnostic stops the program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The program is refused, or has stopped.
    Error,
    /// The program runs, but probably not as meant.
    Warning,
}

/// When a diagnostic was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// While decoding, lexing or parsing.
    Syntax,
    /// After parsing and before running.
    Semantic,
    /// While running.
    Runtime,
}

/// A remark about a piece of source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The piece.
    pub span: Span,
    /// The remark, which may be empty.
    pub text: String,
}

/// A change to the source that is certain to mend a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What to remove; empty for an insertion.
    pub span: Span,
    /// What to put in its place.
    pub replacement: String,
}

/// One call that was under way when a program stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The function's name.
    pub function: String,
    /// Where it had got to.
    pub span: Span,
    /// How many such frames this one stands for: more than 1 in a folded recursion.
    pub repeat: u64,
}

impl Frame {
    /// A frame that stands for `repeat` calls of `function`, each stopped at `span`.
    pub fn new(function: impl Into<String>, span: Span, repeat: u64) -> Frame {
        Frame { function: function.into(), span, repeat }
    }
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    code: Code,
    message: String,
    /// Never empty: the first one gives the diagnostic its position.
    labels: Vec<Label>,
    help: Option<String>,
    notes: Vec<String>,
    fix: Vec<Edit>,
    guess: Option<Edit>,
    trace: Vec<Frame>,
}

impl Diagnostic {
    /// A diagnostic at `span`. The code decides its severity and stage.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Parts {
            code,
            message: message.into(),
            labels: vec![Label { span, text: String::new() }],
            help: None,
            notes: Vec::new(),
            fix: Vec::new(),
            guess: None,
            trace: Vec::new(),
        }))
    }

    /// Sets the remark under the diagnostic's own span.
    pub fn with_label(mut self, text: impl Into<String>) -> Self {
        self.0.labels[0].text = text.into();
        self
    }

    /// Adds a remark about another place, such as an earlier declaration.
    pub fn with_related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.labels.push(Label { span, text: text.into() });
        self
    }

    /// Says how to mend the mistake.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Adds a line of background.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Adds an edit to the fix. Use it only where the fix is certain.
    pub fn with_fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.0.fix.push(Edit { span, replacement: replacement.into() });
        self
    }

    /// Sets an edit that probably mends the mistake, for [`mended_line`](Self::mended_line).
    pub fn with_guess(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.0.guess = Some(Edit { span, replacement: replacement.into() });
        self
    }

    /// The line as it reads after the fix or the guess, if that stays within one short line.
    pub fn mended_line(&self, source: &Source) -> Option<String> {
        const LONGEST: usize = 120;
        let edits = if self.0.fix.is_empty() { self.0.guess.as_slice() } else { &self.0.fix };
        let range = source.line_range(source.position(edits.first()?.span.start).line)?;
        if range.len() > LONGEST {
            return None;
        }
        // The text is cut off at the line's end, so an edit that goes past it fails a `get`.
        let text = source.text().get(..range.end)?;
        let mut line = String::new();
        let mut copied = range.start;
        for edit in edits {
            line += text.get(copied..edit.span.start as usize)?;
            line += &edit.replacement;
            copied = edit.span.end as usize;
        }
        line += text.get(copied..)?;
        let line = line.trim();
        if line.is_empty() { None } else { Some(line.to_owned()) }
    }

    /// Sets the call stack, innermost call first.
    pub fn with_trace(mut self, trace: Vec<Frame>) -> Self {
        self.0.trace = trace;
        self
    }

    /// The stable code, which also tells the severity, the stage and a run-time error's kind.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// Whether this is an error rather than a warning.
    pub fn is_error(&self) -> bool {
        self.0.code.severity() == Severity::Error
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Span {
        self.0.labels[0].span
    }

    /// The remarks on the source, starting with the one at [`span`](Self::span).
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// How to mend the mistake.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Lines of background.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The edits that together mend the mistake; empty unless that is certain.
    pub fn fix(&self) -> &[Edit] {
        &self.0.fix
    }

    /// A run-time error's call stack, innermost call first.
    pub fn trace(&self) -> &[Frame] {
        &self.0.trace
    }
}

/// Writes `1 value` or `2 values`.
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Puts source text in backquotes for a message, shortened if it is long.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    for (count, (offset, c)) in text.char_indices().enumerate() {
        if count == LONGEST || c == '\n' {
            return format!("`{}…`", &text[..offset]);
        }
    }
    format!("`{text}`")
}

/// Writes `a, b or c`, with the given word before the last item.
pub fn enumerate(items: &[String], word: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} {word} {last}", rest.join(", ")),
    }
}
