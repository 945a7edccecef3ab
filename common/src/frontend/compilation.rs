//! The work of a front end on one program, while it is under way.

use std::sync::Arc;

use super::decode::decode;
use super::{Analysis, Goal, Options, Token, Tree};
use crate::diagnostic::codes;
use crate::ir::{Builder, Module};
use crate::semantics::Scopes;
use crate::syntax::{self, Damage, Lexeme, Reader, Syntax, Tokens};
use crate::{Code, Diagnostic, Diagnostics, FileId, Source, Span};

/// Spans are 32 bits wide, and decoding can triple a file's size.
const LARGEST_SOURCE: usize = 1 << 30;

/// Gives a [`Frontend`](super::Frontend) its input and collects what it makes.
///
/// Each stage is handed over as a closure, which runs only if that stage is wanted.
pub struct Compilation<'a> {
    options: &'a Options,
    goal: Goal,
    allows_legacy_encoding: bool,
    analysis: Analysis,
    diagnostics: Vec<Diagnostic>,
    damage: Damage,
}

impl<'a> Compilation<'a> {
    pub(super) fn new(options: &'a Options, goal: Goal, allows_legacy_encoding: bool) -> Self {
        Compilation {
            options,
            goal,
            allows_legacy_encoding,
            analysis: Analysis::default(),
            diagnostics: Vec::new(),
            damage: Damage::default(),
        }
    }

    /// Starts on one file without going through a [`Frontend`](super::Frontend), for a tool that
    /// wants a language's own syntax tree from its `parse` function.
    pub fn of(name: &str, text: &str, options: &'a Options) -> Self {
        let mut compilation = Compilation::new(options, Goal::Check, false);
        compilation.add_file(name, text.as_bytes());
        compilation
    }

    /// The host's settings.
    pub fn options(&self) -> &'a Options {
        self.options
    }

    /// How much of the work is wanted.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The text of [`FileId::MAIN`] or of a file that was added.
    pub fn source(&self, file: FileId) -> Arc<Source> {
        self.analysis.sources.get(file).cloned().unwrap_or_else(|| Arc::new(Source::new("", "")))
    }

    /// Decodes and adds a file. One that is too large or not text is reported and gives `None`.
    pub fn add_file(&mut self, name: &str, bytes: &[u8]) -> Option<FileId> {
        let limit = self.options.max_source_size.min(LARGEST_SOURCE);
        if bytes.len() > limit {
            let size = spell_size(limit);
            let message = format!("this file is larger than the limit of {size} of source");
            self.refuse_file(name, codes::LIMIT, &message);
            return None;
        }
        let decoded = match decode(bytes) {
            Ok(decoded) => decoded,
            Err(message) => {
                self.refuse_file(name, codes::NOT_A_PROGRAM, message);
                return None;
            }
        };
        let file = self.analysis.sources.add(Source::new(name, decoded.text));
        if decoded.is_legacy && !self.allows_legacy_encoding {
            self.warn_of_legacy_encoding(file);
        }
        Some(file)
    }

    /// The file is added without its text, so that the error can name it.
    fn refuse_file(&mut self, name: &str, code: Code, message: &str) {
        let file = self.analysis.sources.add(Source::new(name, ""));
        self.report(Diagnostic::new(code, Span::new(file, 0, 0), message));
    }

    fn warn_of_legacy_encoding(&mut self, file: FileId) {
        if let Some((at, c)) = self.source(file).text().char_indices().find(|(_, c)| !c.is_ascii())
        {
            let span = Span::new(file, at, at + c.len_utf8());
            let message = "this file is not UTF-8, so it was read as Windows-1252";
            let warning = Diagnostic::new(codes::LEGACY_ENCODING, span, message);
            self.report(warning.with_help("if this character looks wrong, save the file as UTF-8"));
        }
    }

    /// Lexes and parses a file, and reports all of its syntax errors.
    ///
    /// `parser` runs the generated parser. If that fails, the tokens are mended and it is called
    /// once more, so the result is a whole tree even for most wrong programs. In it, a name that
    /// [`is_missing`](crate::syntax::Name::is_missing) stands for what could not be read.
    pub fn parse<T: Syntax, R>(
        &mut self,
        file: FileId,
        parser: impl FnMut(&mut Reader<'_>, Tokens<'_, T>) -> Option<R>,
    ) -> Option<R> {
        let source = self.source(file);
        let mut reader = Reader::new(file, &source);
        let lexemes = syntax::lex::<T>(&mut reader);
        if self.goal == Goal::Everything && file == FileId::MAIN {
            self.analysis.tokens = Some(written_tokens(&lexemes, &reader));
        }
        let tree = syntax::parse(&mut reader, lexemes, self.options.max_nesting, parser);
        let diagnostics = reader.finish(&mut self.damage);
        self.diagnostics.extend(diagnostics);
        tree
    }

    /// Reports an error or a warning, unless it may only be the echo of a syntax error.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.damage.explains(&diagnostic, &self.analysis.sources) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports several diagnostics.
    pub fn report_all(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            self.report(diagnostic);
        }
    }

    /// Rewrites each diagnostic reported so far, say to add a note.
    pub fn revise(&mut self, revise: impl FnMut(Diagnostic) -> Diagnostic) {
        self.diagnostics = std::mem::take(&mut self.diagnostics).into_iter().map(revise).collect();
    }

    /// Whether an error has been reported.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Offers the syntax tree.
    pub fn tree(&mut self, build: impl FnOnce() -> Tree) {
        if self.goal == Goal::Everything {
            self.analysis.tree = Some(build());
        }
    }

    /// Offers the syntax tree with types and definitions.
    pub fn typed_tree(&mut self, build: impl FnOnce() -> Tree) {
        if self.goal == Goal::Everything {
            self.analysis.typed_tree = Some(build());
        }
    }

    /// Offers the declarations and uses that a checker's scopes have recorded. A checker with
    /// several name spaces calls this for each.
    pub fn offer_references<T>(&mut self, scopes: Scopes<'_, T>) {
        if let Some(recorded) = scopes.into_references() {
            self.analysis.references.get_or_insert_default().extend(recorded);
        }
    }

    /// Offers the IR. `lower` is called only if no error was reported, so it cannot fail.
    pub fn lower(&mut self, lower: impl FnOnce(Builder) -> Module) {
        if self.goal != Goal::Check && !self.has_errors() {
            self.analysis.ir = Some(lower(Builder::new(self.analysis.sources.clone())));
        }
    }

    /// Takes a parsed program through the remaining stages, in their order.
    ///
    /// `outline` describes the tree, first without what `check` has learnt and then with it.
    pub fn check_and_lower<'p, P: ?Sized, C>(
        &mut self,
        program: &'p P,
        outline: impl Fn(&'p P, Option<&C>) -> Tree,
        check: impl FnOnce(&'p P, &mut Self) -> C,
        lower: impl FnOnce(&'p P, &C, Builder) -> Module,
    ) {
        self.tree(|| outline(program, None));
        let checked = check(program, self);
        self.typed_tree(|| outline(program, Some(&checked)));
        self.lower(|builder| lower(program, &checked, builder));
    }

    /// Ends the work, and puts the diagnostics in order.
    pub fn finish(mut self) -> Analysis {
        if self.has_errors() {
            // A variable often looks unused only because its use is misspelt.
            self.diagnostics.retain(|diagnostic| diagnostic.code() != codes::UNUSED_VARIABLE);
        }
        self.analysis.diagnostics = Diagnostics::new(self.diagnostics, &self.analysis.sources);
        if let Some(references) = &mut self.analysis.references {
            references.sort();
        }
        self.analysis
    }
}

fn spell_size(bytes: usize) -> String {
    const MEGABYTE: usize = 1 << 20;
    if bytes.is_multiple_of(MEGABYTE) {
        format!("{} MB", bytes / MEGABYTE)
    } else {
        format!("{bytes} bytes")
    }
}

/// The tokens as tools see them, without those that the lexer has made up.
fn written_tokens<T: Syntax>(lexemes: &[Lexeme<T>], reader: &Reader<'_>) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(lexemes.len());
    for lexeme in lexemes {
        if lexeme.start < lexeme.end {
            tokens.push(Token {
                kind: format!("{:?}", lexeme.token),
                class: lexeme.class(reader.source().text()),
                span: reader.span(lexeme.start, lexeme.end),
            });
        }
    }
    tokens
}
