//! Which of the checker's findings a syntax error may have caused.
//!
//! The checker sees the mended program, and a repair is only a guess. So what it says about a
//! mended line, or about a name that such a line may declare, is not reported:
//!
//! ```text
//! let total 5 6;     mended somehow, perhaps with no `total` left in it
//! print(total);      so "there is no variable called `total`" is dropped
//! print(missing);    but this name has nothing to do with that line, and is reported
//! ```

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Stage, codes};
use crate::{Diagnostic, FileId, Source, Sources, Span};

/// Words are compared in no more than this many bytes of a diagnostic's source.
const LONGEST_EXCERPT: usize = 400;

#[derive(Debug, Default)]
pub(crate) struct Damage {
    /// The lines that were mended.
    lines: FxHashSet<(FileId, u32)>,
    /// Every word on those lines.
    words: FxHashSet<String>,
    /// The first two words of each line: if it declares something, its name is one of them.
    leading_words: FxHashSet<String>,
    /// A name was made up where one may be declared, so a declaration may have been lost.
    pub(super) lost_name: bool,
    /// A block's opening or closing was guessed, so any scope may be wrong.
    pub(super) lost_structure: bool,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_word = |word: &&str| word.starts_with(|c: char| !c.is_numeric());
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(is_word)
}

impl Damage {
    /// Notes that each line with one of these bytes was mended.
    pub(super) fn add_lines(&mut self, file: FileId, source: &Source, bytes: Range<u32>) {
        for line in source.position(bytes.start).line..=source.position(bytes.end).line {
            let is_new = self.lines.insert((file, line));
            if is_new && let Some(range) = source.line_range(line) {
                let text = &source.text()[range];
                self.words.extend(words(text).map(str::to_owned));
                self.leading_words.extend(words(text).take(2).map(str::to_owned));
            }
        }
    }

    pub(super) fn absorb(&mut self, other: Damage) {
        self.lines.extend(other.lines);
        self.words.extend(other.words);
        self.leading_words.extend(other.leading_words);
        self.lost_name |= other.lost_name;
        self.lost_structure |= other.lost_structure;
    }

    /// Whether the diagnostic could go away once the syntax errors are mended.
    pub(crate) fn explains(&self, diagnostic: &Diagnostic, sources: &Sources) -> bool {
        if self.lines.is_empty() || diagnostic.code().stage() != Stage::Semantic {
            return false;
        }
        // Warnings can wait until the program parses.
        if !diagnostic.is_error() || self.lost_structure {
            return true;
        }
        let about_names = [codes::UNDECLARED, codes::NO_SUCH_FIELD, codes::WRONG_KIND_OF_NAME];
        let is_about_a_name = about_names.contains(&diagnostic.code());
        if is_about_a_name && self.lost_name {
            return true;
        }
        let suspects = if is_about_a_name { &self.words } else { &self.leading_words };
        diagnostic.labels().iter().any(|label| self.touches(label.span, suspects, sources))
    }

    /// Whether a span starts or ends on a mended line, or holds one of the `suspects`.
    fn touches(&self, span: Span, suspects: &FxHashSet<String>, sources: &Sources) -> bool {
        let Some(source) = sources.get(span.file) else { return false };
        for offset in [span.start, span.end] {
            if self.lines.contains(&(span.file, source.position(offset).line)) {
                return true;
            }
        }
        let text = source.text().get(span.range()).unwrap_or_default();
        let excerpt = &text[..text.floor_char_boundary(LONGEST_EXCERPT)];
        words(excerpt).any(|word| suspects.contains(word))
    }
}
