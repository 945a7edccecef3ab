//! The text and JSON forms of a module.
//!
//! Both are spellings of one [`document::Document`], in which everything goes by name:
//!
//! ```text
//! Module ── export ──→ Document ──→ text (print) or JSON (json)
//! Module ←── import ── Document ←── text (parse) or JSON (json)
//! ```

mod constant;
mod document;
mod export;
mod import;
mod json;
mod json_layout;
mod parse;
mod position;
mod print;
mod scanner;

use self::export::Exporter;

use super::{FuncId, Inst, Module};
use crate::Source;

/// The version of both forms. A reader accepts every version up to its own.
const VERSION: u64 = 1;

/// The JSON Schema of the JSON form.
pub const JSON_SCHEMA: &str = include_str!("schema.json");

/// What reading gives.
type Read<T> = Result<T, ReadError>;

/// Why a text could not be read as IR, and where in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    message: String,
    range: std::ops::Range<usize>,
    is_syntax: bool,
}

impl ReadError {
    fn syntax(range: std::ops::Range<usize>, message: impl Into<String>) -> ReadError {
        ReadError { message: message.into(), range, is_syntax: true }
    }

    fn meaning(range: &std::ops::Range<usize>, message: impl Into<String>) -> ReadError {
        ReadError { message: message.into(), range: range.clone(), is_syntax: false }
    }

    /// Puts a few words on where it is in front of the message.
    fn within(mut self, context: std::fmt::Arguments<'_>) -> ReadError {
        self.message = format!("{context}: {}", self.message);
        self
    }

    /// The bytes of the text that are at fault.
    pub fn range(&self) -> std::ops::Range<usize> {
        self.range.clone()
    }

    /// Whether the text is malformed, as opposed to naming or typing something wrongly.
    pub fn is_syntax(&self) -> bool {
        self.is_syntax
    }
}

impl std::fmt::Display for ReadError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for ReadError {}

/// Reads a module in either form and verifies it.
///
/// An instruction without a position is given its own in `source`, so hand-written IR gets
/// useful run-time errors.
pub fn read(source: &Source) -> Result<Module, ReadError> {
    let text = source.text();
    let is_json = text.trim_start().starts_with('{');
    let document = if is_json { json::parse(text)? } else { parse::document(text)? };
    import::module(document, source)
}

fn check_version(version: u64, range: std::ops::Range<usize>) -> Result<(), ReadError> {
    if (1..=VERSION).contains(&version) {
        return Ok(());
    }
    let message = format!("this is IR of version {version}, but the newest known is {VERSION}");
    Err(ReadError::syntax(range, message))
}

/// Each of these expects a module that passes the verifier.
impl Module {
    /// The text form, which [`read`] turns back into this module.
    pub fn to_text(&self) -> String {
        print::document(&Exporter { module: self, with_positions: true }.document())
    }

    /// The JSON form, which [`read`] turns back into this module.
    pub fn to_json(&self) -> String {
        json::print(&Exporter { module: self, with_positions: true }.document())
    }

    /// The text form without positions and sources: the same program, easier to read.
    pub fn to_bare_text(&self) -> String {
        print::document(&Exporter { module: self, with_positions: false }.document())
    }

    /// One instruction of `function` as the text form writes it, without position or targets.
    pub fn spell(&self, function: FuncId, inst: &Inst) -> String {
        let exporter = Exporter { module: self, with_positions: false };
        print::instruction(&exporter.instruction(&self[function], inst, &[]))
    }
}
