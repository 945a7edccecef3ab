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

    /// Reads every section of a file, whose lines may end in LF or in CRLF.
    pub fn read_all(markdown: &'a str) -> impl Iterator<Item = Explanation<'a>> {
        markdown.split("\n## ").skip(1).map(Explanation::read)
    }

    fn read(section: &'a str) -> Explanation<'a> {
        let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
        let heading = heading.trim_end();
        let (code, title) = heading.split_once(' ').unwrap_or((heading, ""));
        let text = match body.split_once(FENCE) {
            Some((before_blocks, _)) => before_blocks,
            None => body,
        };
        let example = match (fenced_block(body, "wrong"), fenced_block(body, "right")) {
            (Some(wrong), Some(right)) => Some(Example { wrong, right }),
            _ => None,
        };
        Explanation { code, title, text: text.trim(), example }
    }
}

const FENCE: &str = "```";

/// The lines of the first block whose opening fence has this mark.
fn fenced_block<'a>(markdown: &'a str, mark: &str) -> Option<&'a str> {
    // Cut at each fence, every second piece is the inside of a block.
    for block in markdown.split(FENCE).skip(1).step_by(2) {
        if let Some((first_line, lines)) = block.split_once('\n')
            && first_line.trim_end() == mark
        {
            return Some(lines);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::Explanation;

    #[test]
    fn a_file_with_crlf_has_the_same_sections() {
        let file = "# Codes\n\n## E1 A title\nWhy.\n```wrong\na\n```\n```right\nb\n```\n\n## E2\n";
        for line_end in ["\n", "\r\n"] {
            let saved = file.replace('\n', line_end);
            let sections: Vec<_> = Explanation::read_all(&saved).collect();
            let [first, second] = sections[..] else { panic!("{sections:?}") };
            assert_eq!((first.code, first.title, first.text), ("E1", "A title", "Why."));
            let example = first.example.unwrap();
            assert_eq!(example.wrong, format!("a{line_end}"));
            assert_eq!(example.right, format!("b{line_end}"));
            assert_eq!((second.code, second.title, second.example), ("E2", "", None));
        }
    }
}
