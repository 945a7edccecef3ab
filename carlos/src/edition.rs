//! Tells the two editions apart by marks that survive in a broken file.

use std::ops::Range;

use fourc_common::diagnostic::quote;
use fourc_common::{Compilation, FileId, Frontend};

use crate::{Carlos, ClassicCarlos, classic};

/// Whichever edition a file is written in.
///
/// A file is classic if it has a mark of that edition and none of the current one.
#[derive(Clone, Copy, Debug, Default)]
pub struct AnyCarlos;

impl AnyCarlos {
    /// Whether this text would be read as the classic edition.
    pub fn is_classic(source: &str) -> bool {
        classic_mark(source).is_some()
    }
}

impl Frontend for AnyCarlos {
    fn name(&self) -> &str {
        Carlos.name()
    }

    fn extensions(&self) -> &[&str] {
        &["carlos"]
    }

    fn compile(&self, compilation: &mut Compilation<'_>) {
        let source = compilation.source(FileId::MAIN);
        let Some(mark) = classic_mark(source.text()) else { return Carlos.compile(compilation) };
        ClassicCarlos.compile(compilation);
        let line = source.position(mark.start as u32).line;
        let mark = quote(&source.text()[mark]);
        let note =
            format!("this file was read as classic Carlos, because of {mark} on line {line}");
        compilation.revise(|found| if found.is_error() { found.with_note(&note) } else { found });
    }

    fn explanations(&self) -> &str {
        Carlos.explanations()
    }
}

/// The first mark of the classic edition, unless there is also one of the current edition.
fn classic_mark(source: &str) -> Option<Range<usize>> {
    let tokens = Tokens { source, spans: classic::token_spans(source) };
    let mut first_mark = None;
    for at in 0..tokens.spans.len() {
        if tokens.is_current(at) {
            return None;
        }
        if first_mark.is_none()
            && let Some(last) = tokens.end_of_classic(at)
        {
            first_mark = Some(tokens.spans[at].start..tokens.spans[last].end);
        }
    }
    first_mark
}

/// A file's tokens, told apart only by their text.
struct Tokens<'a> {
    source: &'a str,
    spans: Vec<Range<usize>>,
}

impl Tokens<'_> {
    fn text(&self, at: usize) -> &str {
        self.spans.get(at).map_or("", |span| &self.source[span.clone()])
    }

    fn is_word(&self, at: usize) -> bool {
        self.text(at).starts_with(char::is_alphabetic)
    }

    fn starts_statement(&self, at: usize) -> bool {
        at == 0 || matches!(self.text(at - 1), ";" | "{" | "}")
    }

    /// Whether something that only the current edition has starts here.
    fn is_current(&self, at: usize) -> bool {
        let is_its_statement = match self.text(at) {
            ":" => return true,
            "let" | "const" | "function" => self.is_word(at + 1),
            "repeat" => self.text(at + 1).starts_with(char::is_alphanumeric),
            "for" => self.is_word(at + 1) && self.text(at + 2) == "in",
            _ => false,
        };
        is_its_statement && self.starts_statement(at)
    }

    /// If something that only the classic edition has starts here, its last token.
    fn end_of_classic(&self, at: usize) -> Option<usize> {
        let next = at + 1;
        match self.text(at) {
            "new" if self.is_word(next) => Some(next),
            _ if !self.starts_statement(at) => None,
            "for" if self.text(next) == "(" => Some(next),
            "print" if !matches!(self.text(next), "(" | "") => Some(next),
            "let" | "const" | "function" | "struct" | "return" | "repeat" | "for" | "if"
            | "else" | "while" => None,
            _ => self.declared_name(at),
        }
    }

    /// If a declaration such as `int[] a` starts here, its name.
    fn declared_name(&self, at: usize) -> Option<usize> {
        let mut name = at + 1;
        while self.text(name) == "[" && self.text(name + 1) == "]" {
            name += 2;
        }
        if self.is_word(at) && self.is_word(name) { Some(name) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::classic_mark;

    #[test]
    fn a_classic_mark_counts_only_where_there_is_no_current_one() {
        let mark = |source: &'static str| classic_mark(source).map(|range| &source[range]);
        assert_eq!(mark("f(); int[][] a;"), Some("int[][] a"));
        assert_eq!(mark("print \"a: b\"; // let x"), Some("print \"a: b\""));
        assert_eq!(mark("x = new P{1};"), Some("new P"));
        assert_eq!(mark("print(1);"), None);
        assert_eq!(mark("int x = 1; let y = 2;"), None);
        assert_eq!(mark("print 1; for i in a {}"), None);
    }
}
