//! What a grammar's actions use to turn tokens into names, spans and literal values.

use std::ops::Range;

use serde::Serialize;

use super::Damage;
use crate::diagnostic::{codes, quote};
use crate::{Diagnostic, FileId, Source, Span};

/// A part of a syntax tree, and where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Spanned<K> {
    /// What it is.
    pub kind: K,
    /// Its source.
    pub span: Span,
}

impl<K> Spanned<K> {
    /// Gives a part its span.
    pub fn new(kind: K, span: Span) -> Self {
        Spanned { kind, span }
    }
}

/// An identifier in a syntax tree.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Name {
    /// How it is spelt.
    pub text: Box<str>,
    /// Where it stands.
    pub span: Span,
}

impl Name {
    /// Whether recovery from a syntax error made this name up. A checker says nothing about it.
    pub fn is_missing(&self) -> bool {
        self.text.is_empty()
    }
}

/// The file that is being parsed, and the syntax errors found in it.
#[derive(Debug)]
pub struct Reader<'a> {
    pub(super) file: FileId,
    pub(super) source: &'a Source,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Stretches that the lexer has complained of, in order. The parser keeps quiet about them.
    pub(super) garbled: Vec<Range<u32>>,
    pub(super) damage: Damage,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(file: FileId, source: &'a Source) -> Self {
        Reader {
            file,
            source,
            diagnostics: Vec::new(),
            garbled: Vec::new(),
            damage: Damage::default(),
        }
    }

    /// The file.
    pub fn source(&self) -> &'a Source {
        self.source
    }

    /// The span between two of the parser's locations.
    pub fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start: start.min(end), end }
    }

    /// The text between two of the parser's locations.
    pub fn text(&self, start: u32, end: u32) -> &'a str {
        self.source.text().get(start as usize..end as usize).unwrap_or_default()
    }

    /// A part of the tree that lies between two of the parser's locations.
    pub fn spanned<K>(&self, start: u32, kind: K, end: u32) -> Spanned<K> {
        Spanned { kind, span: self.span(start, end) }
    }

    /// The identifier between two of the parser's locations.
    pub fn name(&self, start: u32, end: u32) -> Name {
        Name { text: self.text(start, end).into(), span: self.span(start, end) }
    }

    /// Reports a syntax error that the grammar itself does not catch.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let span = diagnostic.span();
        self.damage.add_lines(self.file, self.source, span.start..span.start);
        self.diagnostics.push(diagnostic);
    }

    /// How many syntax errors have been reported.
    pub fn error_count(&self) -> usize {
        self.diagnostics.len()
    }

    /// Reports text that is no token, and keeps the parser from complaining of it again.
    pub fn report_garbled(&mut self, diagnostic: Diagnostic, bytes: Range<u32>) {
        self.damage.add_lines(self.file, self.source, bytes.clone());
        self.garbled.push(bytes);
        self.diagnostics.push(diagnostic);
    }

    /// The value of the text at `start..end`, which is the inside of a literal.
    ///
    /// `escape` is given what follows a backslash. It answers with the character meant and the
    /// number of bytes that spell it, or `None`, which is reported with `help`.
    pub fn unescape(
        &mut self,
        (start, end): (u32, u32),
        help: &str,
        escape: impl Fn(&str) -> Option<(char, usize)>,
    ) -> String {
        let mut rest = self.text(start, end);
        let mut value = String::with_capacity(rest.len());
        let mut has_reported = false;
        while let Some((plain, after_backslash)) = rest.split_once('\\') {
            value.push_str(plain);
            if let Some((meant, length)) = escape(after_backslash) {
                value.push(meant);
                rest = &after_backslash[length..];
                continue;
            }
            let length = after_backslash.chars().next().map_or(0, char::len_utf8);
            if !has_reported {
                let backslash = end - after_backslash.len() as u32 - 1;
                self.report_bad_escape(backslash, backslash + 1 + length as u32, help);
                has_reported = true;
            }
            value.push('?');
            rest = &after_backslash[length..];
        }
        value + rest
    }

    fn report_bad_escape(&mut self, start: u32, end: u32, help: &str) {
        let message = format!("{} does not start a valid escape", quote(self.text(start, end)));
        let error = Diagnostic::new(codes::BAD_LITERAL, self.span(start, end), message);
        self.report(error.with_help(help));
    }

    pub(crate) fn finish(self, damage: &mut Damage) -> Vec<Diagnostic> {
        damage.absorb(self.damage);
        self.diagnostics
    }
}

/// Reads `\n`, `\t`, `\\`, `\"` and `\'`, for [`Reader::unescape`].
pub fn common_escape(after_backslash: &str) -> Option<(char, usize)> {
    match after_backslash.chars().next()? {
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        c @ ('\\' | '"' | '\'') => Some((c, 1)),
        _ => None,
    }
}
