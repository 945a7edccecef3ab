//! What a lexer must print for a program.
//!
//! Lexers differ in two ways that no definition settles: in what they do with comments, and in
//! whether a string with insertions, such as `"a${n}b"`, is one token. Each choice is right.

use std::ops::Range;

use fourc::Analysis;
use fourc::frontend::TokenClass;
use fourc::source::FileId;

use crate::Job;
use crate::outcome::{diff, with_lf};
use crate::setup::analyze;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comments {
    Dropped,
    AsWritten,
    /// With `\n` for each line break.
    OnOneLine,
}

/// The main file of a program, cut into tokens.
pub(super) struct Tokens {
    /// The text as it was decoded, which is what the ranges count in.
    pub(super) text: String,
    all: Vec<(TokenClass, Range<usize>)>,
}

impl Tokens {
    pub(super) fn of(job: &Job) -> Option<Tokens> {
        Tokens::in_analysis(&analyze(job)?)
    }

    pub(super) fn in_analysis(analysis: &Analysis) -> Option<Tokens> {
        let text = analysis.sources().get(FileId::MAIN)?.text().to_owned();
        let mut all = Vec::new();
        for token in analysis.tokens()? {
            // A front end may make up a token, such as the end of a statement at a line break.
            if !text.get(token.span.range())?.trim().is_empty() {
                all.push((token.class, token.span.range()));
            }
        }
        Some(Tokens { text, all })
    }

    /// Whether one token to a line can write them: a string may hold a line break.
    pub(super) fn fit_on_lines(&self) -> bool {
        self.ranges(false, true).into_iter().all(|range| !self.text[range].contains(['\n', '\r']))
    }

    pub(super) fn ranges(&self, keeps_comments: bool, joins_strings: bool) -> Vec<Range<usize>> {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        let mut open_insertions = 0_usize;
        for (class, range) in &self.all {
            match ranges.last_mut() {
                Some(string) if joins_strings && open_insertions > 0 => string.end = range.end,
                _ if *class == TokenClass::Comment && !keeps_comments => {}
                _ => ranges.push(range.clone()),
            }
            if *class == TokenClass::Text {
                let text = &self.text[range.clone()];
                open_insertions += usize::from(text.ends_with("${"));
                open_insertions =
                    open_insertions.saturating_sub(usize::from(text.starts_with('}')));
            }
        }
        ranges
    }

    pub(super) fn listing(&self, comments: Comments, joins_strings: bool) -> String {
        let mut listing = String::new();
        for range in self.ranges(comments != Comments::Dropped, joins_strings) {
            let text = self.text[range].trim_end();
            match comments {
                Comments::OnOneLine => listing += &with_lf(text).replace('\n', "\\n"),
                Comments::Dropped | Comments::AsWritten => listing += text,
            }
            listing.push('\n');
        }
        tidied(&listing)
    }

    /// How a lexer's output differs from the nearest right one, if it is none of them.
    pub(super) fn fault_in(&self, stdout: &str) -> Option<String> {
        let found = tidied(stdout);
        let mut nearest = self.listing(Comments::Dropped, true);
        let shared_lines =
            |right: &str| right.lines().zip(found.lines()).take_while(|(a, b)| a == b).count();
        for comments in [Comments::Dropped, Comments::AsWritten, Comments::OnOneLine] {
            for joins_strings in [true, false] {
                let right = self.listing(comments, joins_strings);
                if right == found {
                    return None;
                }
                if shared_lines(&right) > shared_lines(&nearest) {
                    nearest = right;
                }
            }
        }
        Some(diff(&nearest, &found))
    }
}

/// No token starts or ends with a blank, so blanks there and empty lines say nothing.
fn tidied(listing: &str) -> String {
    let mut tidy = String::new();
    for line in with_lf(listing).lines().map(str::trim).filter(|line| !line.is_empty()) {
        tidy += line;
        tidy.push('\n');
    }
    tidy
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    #[test]
    fn comments_and_the_parts_of_a_string_are_the_lexers_choice() {
        let tokens = Tokens::of(&Job::new(Language::CSquared, "puts(\"a${1}b\") // c\n")).unwrap();
        for right in
            ["puts\n(\n\"a${1}b\"\n)", "puts\r\n(\r\n\"a${\r\n1\r\n}b\"\r\n)\r\n// c\r\n\r\n"]
        {
            assert_eq!(tokens.fault_in(right), None);
        }
        for wrong in ["", "puts(\n\"a${1}b\"\n)\n", "puts\n(\na${1}b\n)\n"] {
            assert!(tokens.fault_in(wrong).is_some(), "{wrong}");
        }
    }

    #[test]
    fn a_long_comment_may_be_put_on_one_line() {
        let tokens = Tokens::of(&Job::new(Language::Chimera, "/* a\n b */ program end;")).unwrap();
        for comment in ["", "/* a\n b */\n", "/* a\\n b */\n"] {
            assert_eq!(tokens.fault_in(&format!("{comment}program\nend\n;\n")), None);
        }
    }
}
