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
    let spans = classic::token_spans(source);
    let text = |index: usize| spans.get(index).map_or("", |span| &source[span.clone()]);
    let is_word = |index| text(index).starts_with(char::is_alphabetic);
    let mut mark = None;
    for at in 0..spans.len() {
        let starts_statement = at == 0 || matches!(text(at - 1), ";" | "{" | "}");
        let last = match text(at) {
            ":" => return None,
            "new" if is_word(at + 1) => at + 1,
            _ if !starts_statement => continue,
            "let" | "const" | "function" if is_word(at + 1) => return None,
            "repeat" if text(at + 1).starts_with(char::is_alphanumeric) => return None,
            "for" if is_word(at + 1) && text(at + 2) == "in" => return None,
            "for" if text(at + 1) == "(" => at + 1,
            "print" if !matches!(text(at + 1), "(" | "") => at + 1,
            "let" | "const" | "function" | "struct" | "return" | "repeat" | "for" | "if"
            | "else" | "while" => continue,
            _ => {
                let mut next = at + 1;
                while text(next) == "[" && text(next + 1) == "]" {
                    next += 2;
                }
                if !is_word(at) || !is_word(next) {
                    continue;
                }
                next
            }
        };
        mark.get_or_insert(spans[at].start..spans[last].end);
    }
    mark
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
