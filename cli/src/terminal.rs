//! Standard output, standard error and the exit status.

use std::io::{self, IsTerminal, Write};

use fourc::Diagnostics;
use fourc::diagnostic::{Format, printable};

/// The source was refused, or a test or a fuzz run found a failure.
pub(crate) const FAILED: u8 = 1;
const USAGE: u8 = 2;
const RUNTIME_ERROR: u8 = 70;

/// What a command ends with: its exit status, or a failure that is yet to be shown.
pub(crate) type Outcome<T = u8> = Result<T, Failure>;

pub(crate) enum Failure {
    /// Wrong usage or an unreadable file, in one sentence.
    Usage(String),
    Library(fourc::Error),
}

impl From<fourc::Error> for Failure {
    fn from(error: fourc::Error) -> Failure {
        Failure::Library(error)
    }
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(crate) enum ErrorFormat {
    /// With the source, help and the call stack
    #[default]
    Human,
    /// file:line:column: error\[CODE\]: message
    #[value(help = "file:line:column: error[CODE]: message")]
    Short,
    /// One JSON object on each line
    Json,
}

#[derive(Clone)]
pub(crate) struct Terminal {
    format: Format,
}

impl Terminal {
    pub(crate) fn new(format: ErrorFormat) -> Terminal {
        let format = match format {
            ErrorFormat::Human if wants_colour(&io::stderr()) => Format::Colored,
            ErrorFormat::Human => Format::Human,
            ErrorFormat::Short => Format::Short,
            ErrorFormat::Json => Format::Json,
        };
        Terminal { format }
    }

    /// Writes what was asked for to standard output.
    pub(crate) fn print(&self, text: &str) -> Outcome<()> {
        let written = Stdout.write_all(text.as_bytes()).and_then(|()| Stdout.flush());
        written.map_err(|error| Failure::Usage(format!("cannot write the output: {error}")))
    }

    pub(crate) fn report(&self, diagnostics: &Diagnostics) {
        to_stderr(&diagnostics.render(self.format));
    }

    /// Writes a line to standard error that is no diagnostic: as text, or as the JSON given.
    pub(crate) fn remark(&self, text: &str, json: serde_json::Value) {
        let line = if self.format == Format::Json { json.to_string() } else { text.to_owned() };
        to_stderr(&(line + "\n"));
    }

    /// Shows a failure, and gives the exit status that goes with it.
    pub(crate) fn fail(&self, failure: Failure) -> u8 {
        let (message, status) = match failure {
            Failure::Library(error) if let Some(diagnostics) = error.diagnostics() => {
                self.report(&diagnostics);
                return if error.kind().is_some() { RUNTIME_ERROR } else { FAILED };
            }
            Failure::Library(fourc::Error::UnknownLanguage(message)) => {
                (format!("{message}; name the language with --lang"), USAGE)
            }
            Failure::Library(error) => (error.to_string(), FAILED),
            Failure::Usage(message) => (message, USAGE),
        };
        self.complain(&message);
        status
    }

    /// Writes an error that has no place in any source.
    pub(crate) fn complain(&self, message: &str) {
        let json = serde_json::json!({ "severity": "error", "message": message });
        self.remark(&format!("error: {}", printable(message)), json);
    }
}

pub(crate) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal()
        && !is_refused
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn to_stderr(text: &str) {
    // With standard error gone there is nowhere left to complain.
    _ = io::stderr().write_all(text.as_bytes());
}

/// Standard output that ends the process quietly when its reader has gone, as after `| head`.
pub(crate) struct Stdout;

fn unless_closed<T>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        other => other,
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush())
    }
}
