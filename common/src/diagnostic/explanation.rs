//! The longer text behind each code, with a wrong and a right program.
//!
//! Explanations are written as Markdown. A section starts with `## CODE Title`, and may hold
//! fenced blocks marked `wrong` and `right`. A language's file gives a title and text for its own
//! codes, and only examples for the shared ones.

/// A program with the mistake, and the same program mended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example<'a> {
    /// The program that gets the diagnostic.
    pub wrong: &'a str,
    /// The program that does not.
    pub right: &'a str,
}

/// What one Markdown file says about one code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation<'a> {
    /// The code, such as `E0101`.
    pub code: &'a str,
    /// A few words that name the mistake; empty where the file only adds an example.
    pub title: &'a str,
    /// A paragraph on why it happens and what to do.
    pub text: &'a str,
    /// The example, if the section has one.
    pub example: Option<Example<'a>>,
}

impl<'a> Explanation<'a> {
    /// The explanations of the codes that all languages share.
    pub fn shared() -> impl Iterator<Item = Explanation<'static>> {
        Explanation::read_all(include_str!("explanations.md"))
    }

    /// Reads every section of a file.
    pub fn read_all(markdown: &'a str) -> impl Iterator<Item = Explanation<'a>> {
        markdown.split("\n## ").skip(1).map(Explanation::read)
    }

    fn read(section: &'a str) -> Explanation<'a> {
        let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
        let (code, title) = heading.split_once(' ').unwrap_or((heading, ""));
        let block = |fence| Some(body.split_once(fence)?.1.split_once("```")?.0);
        let blocks = block("```wrong\n").zip(block("```right\n"));
        let text = body.split_once("```").map_or(body, |(text, _)| text).trim();
        Explanation {
            code,
            title,
            text,
            example: blocks.map(|(wrong, right)| Example { wrong, right }),
        }
    }
}
