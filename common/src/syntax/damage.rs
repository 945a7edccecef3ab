//! Which of the checker's findings a syntax error may have caused.
//!
//! The checker sees the mended program, and a repair is only a guess. So what it says about a
//! mended line, or about a name that such a line may declare, is not reported.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Stage, codes};
use crate::{Diagnostic, FileId, Source, Sources};

/// Words are compared in no more than this many bytes of a diagnostic's source.
const LONGEST_EXCERPT: usize = 400;

#[derive(Debug, Default)]
pub(crate) struct Damage {
    lines: FxHashSet<(FileId, u32)>,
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
    pub(super) fn add_lines(&mut self, file: FileId, source: &Source, bytes: Range<u32>) {
        for line in source.position(bytes.start).line..=source.position(bytes.end).line {
            if let (true, Some(range)) = (self.lines.insert((file, line)), source.line_range(line))
            {
                let on_line = || words(&source.text()[range.clone()]).map(str::to_owned);
                self.words.extend(on_line());
                self.leading_words.extend(on_line().take(2));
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
        let is_about_a_name = [codes::UNDECLARED, codes::NO_SUCH_FIELD, codes::WRONG_KIND_OF_NAME]
            .contains(&diagnostic.code());
        if !diagnostic.is_error() || self.lost_structure || self.lost_name && is_about_a_name {
            return true;
        }
        let suspects = if is_about_a_name { &self.words } else { &self.leading_words };
        diagnostic.labels().iter().any(|label| {
            let Some(source) = sources.get(label.span.file) else { return false };
            let text = source.text().get(label.span.range()).unwrap_or_default();
            let text = &text[..text.floor_char_boundary(LONGEST_EXCERPT)];
            let line = |offset| (label.span.file, source.position(offset).line);
            self.lines.contains(&line(label.span.start))
                || self.lines.contains(&line(label.span.end))
                || words(text).any(|word| suspects.contains(word))
        })
    }
}
