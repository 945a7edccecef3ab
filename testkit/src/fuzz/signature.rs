//! What stays the same of a failure from one program to the next.
//!
//! A compiler's standard error names files, lines, addresses and the program's own variables, and
//! often quotes the source. With all that left out, two programs that meet one bug say the same:
//!
//! ```text
//! program.carlos:12: error: cannot lower `v7`      =>    PATH: error: cannot lower `NAME`
//!    12 | print(v7 % 3);
//!       |       ^
//! ```

use serde::{Deserialize, Serialize};

use crate::Job;
use crate::outline::Outline;
use crate::vocabulary::lists;

/// So many frames of a stack trace tell where a compiler broke. Those beyond tell how it got there.
const MOST_FRAMES: usize = 3;
/// A first line with fewer words than this, such as `Unhandled Exception:`, only leads in.
const FEWEST_WORDS: usize = 5;
/// A line with one of these in it reports the failure.
const ALARMS: &str = "error exception panic fatal fail assert abort fault bug cannot unexpected";
const TYPE_WORDS: &str = "int integer bool boolean str string text char float real dec double";
/// What other languages print where ours print something else.
const FOREIGN_WORDS: &str =
    "undefined null nil None NaN nan Infinity inf True False Object Function";
/// The oddity of a command that prints nothing at all.
const NOTHING: &str = "nothing";

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Signature {
    /// Who differs, and in what way.
    pub(super) symptom: String,
    /// The error that the program has and the opponent missed: a code, or a run-time error's kind.
    pub(super) missed: Option<String>,
    /// What the opponent said of its failure, or else what is odd about its output.
    pub(super) message: String,
    pub(super) frames: Vec<String>,
}

impl Signature {
    pub(super) fn new(symptom: impl Into<String>) -> Signature {
        Signature { symptom: symptom.into(), ..Signature::default() }
    }

    /// Whether a smaller program that fails like `other` still shows this failure.
    pub(super) fn is_kept_by(&self, other: &Signature) -> bool {
        // Output gets more or less odd as lines go, and only what was plainly odd must stay.
        let is_plain = |it: &Signature| it.message.is_empty() || it.message == NOTHING;
        let says_the_same = self.message == other.message || (is_plain(self) && is_plain(other));
        let may_grow_odd = self.symptom == super::compare::WRONG_OUTPUT && is_plain(self);
        self.symptom == other.symptom
            && self.missed == other.missed
            && (says_the_same || may_grow_odd)
            && self.frames == other.frames
    }

    /// Whether both have a message, and most of their words are the same.
    pub(super) fn says_much_the_same(&self, other: &Signature) -> bool {
        let words = |it: &Signature| Vec::from_iter(it.message.split(' ').map(str::to_owned));
        let shared = words(self).iter().filter(|word| words(other).contains(word)).count();
        let longest = words(self).len().max(words(other).len());
        !self.message.is_empty() && !other.message.is_empty() && 3 * shared >= 2 * longest
    }

    /// The words of the message, less those that name a type, such as `int?` or `LIST_BOOL`.
    pub(super) fn without_types(&self) -> Vec<&str> {
        let names_a_type = |word: &str| {
            word.split(|c: char| !c.is_alphabetic()).any(|it| lists(TYPE_WORDS, &it.to_lowercase()))
        };
        self.message.split(' ').filter(|word| !names_a_type(word)).collect()
    }

    /// Takes the message and the frames from what a command wrote as it failed on a program.
    pub(super) fn with_stderr(self, stderr: &str, job: &Job) -> Signature {
        let outline = Outline::of(job);
        let mut lines = own_lines(&without_colours(stderr), job);
        if let Some(start) = lines.iter().rposition(|line| line.starts_with("Traceback")) {
            // Python writes the innermost frame last, and the message after it.
            lines.drain(..=start);
            lines.retain(|line| is_frame(line) || !line.starts_with(' '));
            lines.reverse();
        }
        let alarms = |line: &String| ALARMS.split(' ').any(|it| line.to_lowercase().contains(it));
        let start = lines.iter().position(|line| alarms(line) && !is_frame(line)).unwrap_or(0);
        let lines = &lines[start..];

        let mut message = String::new();
        for line in lines.iter().filter(|line| !is_frame(line)).take(2) {
            let is_lead_in =
                message.ends_with(':') && message.split(' ').count() <= FEWEST_WORDS + 1;
            if message.is_empty() || is_lead_in {
                message = format!("{message} {}", generalized(line, &outline)).trim().to_owned();
            }
        }
        let trace =
            lines.iter().skip_while(|line| !is_frame(line)).take_while(|line| is_frame(line));
        let frames = trace.map(|line| generalized(line, &outline));
        // The frames of the program's own functions come and go as it is reduced.
        let frames = frames.filter(|frame| !frame.contains("NAME")).take(MOST_FRAMES).collect();
        Signature { message, frames, ..self }
    }

    /// Takes the message from the first wrong line of output, if it is one that we never print.
    pub(super) fn with_output(self, expected: &str, found: &str) -> Signature {
        let mut pairs = expected.lines().zip(found.lines());
        let oddity = match pairs.find(|(right, wrong)| right != wrong) {
            None if found.is_empty() => NOTHING,
            Some(("0", "-0")) => "-0",
            Some((right, wrong)) if right.parse::<i64>().is_ok() && is_fraction(wrong) => {
                "a fraction"
            }
            Some((right, wrong)) => {
                let mut words = wrong.split(|c: char| !c.is_alphabetic());
                words.find(|word| lists(FOREIGN_WORDS, word) && !right.contains(word)).unwrap_or("")
            }
            None => "",
        };
        Signature { message: oddity.to_owned(), ..self }
    }
}

fn is_fraction(text: &str) -> bool {
    text.contains('.') && text.parse::<f64>().is_ok()
}

/// Such as `at Parser.expression (parser.js:12)` or `File "cc.py", line 3, in main`.
fn is_frame(line: &str) -> bool {
    let trimmed = line.trim_start();
    trimmed.len() < line.len() && (trimmed.starts_with("at ") || trimmed.starts_with("File \""))
}

pub(super) fn without_colours(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        plain += piece.split_once(|c: char| c.is_ascii_alphabetic()).map_or("", |(_, rest)| rest);
    }
    plain
}

/// The lines that are the compiler's own words on the failure: no warning, and no quoted source.
fn own_lines(stderr: &str, job: &Job) -> Vec<String> {
    let source = Vec::from_iter(job.source.lines().map(str::trim).filter(|line| !line.is_empty()));
    let is_pointer = |line: &str| line.contains('^') && line.chars().all(|c| " \t|^~-".contains(c));
    let lines = Vec::from_iter(stderr.lines());
    let mut kept = Vec::new();
    let mut is_in_warning = false;
    for (index, &line) in lines.iter().enumerate() {
        let lower = line.to_lowercase();
        let after_gutter =
            line.trim_start_matches(|c: char| c.is_ascii_digit() || " >".contains(c));
        let is_quoted = after_gutter.starts_with(['|', '│'])
            || source.contains(&line.trim())
            || is_pointer(line)
            || (lines.get(index + 1).is_some_and(|next| is_pointer(next))
                && !lower.contains("error"));
        if !line.starts_with([' ', '\t']) && !is_quoted {
            is_in_warning = lower.contains("warning") && !lower.contains("error");
        }
        if !is_in_warning && !is_quoted && line.contains(char::is_alphabetic) {
            kept.push(line.trim_end().to_owned());
        }
    }
    kept
}

/// A line with placeholders for its paths, its numbers, and the program's names and strings.
fn generalized(line: &str, outline: &Outline) -> String {
    let mut line = line.to_owned();
    for literal in outline.tokens.iter().map(|token| outline.word(token)) {
        if literal.starts_with('"') {
            line = line.replace(literal, "TEXT");
        }
    }
    let is_part_of_word = |c: char| c.is_alphanumeric() || c == '_';
    let declared = outline.declarations.iter().map(|name| &outline.text[name.clone()]);
    let names = Vec::from_iter(declared.map(|name| name.trim_matches(|c| !is_part_of_word(c))));

    let mut general = Vec::new();
    for chunk in line.split_whitespace() {
        if is_path(chunk, outline) {
            general.push(if chunk.ends_with(':') { "PATH:" } else { "PATH" }.to_owned());
            continue;
        }
        let mut text = String::new();
        for piece in chunk.split_inclusive(|c| !is_part_of_word(c)) {
            let word = piece.trim_end_matches(|c| !is_part_of_word(c));
            text += &generalized_word(word, &names);
            text += &piece[word.len()..];
        }
        general.push(text.replace("-N", "N"));
    }
    general.join(" ")
}

fn is_path(chunk: &str, outline: &Outline) -> bool {
    let has_folder = chunk.contains(['/', '\\']) && chunk.contains(char::is_alphabetic);
    has_folder || chunk.contains(&format!(".{}", outline.language.extension()))
}

fn generalized_word(word: &str, names: &[&str]) -> String {
    // A compiler may put something around a name, as in `_v1` or `v1_2`. A short word such as `a`
    // is more likely English.
    let is_name = |piece: &str| names.contains(&piece) && !lists("a an in is of to", piece);
    if is_name(word) || word.split('_').any(is_name) {
        return "NAME".to_owned();
    }
    let is_number = |piece: &str| {
        let is_hexadecimal = piece.bytes().all(|byte| byte.is_ascii_hexdigit());
        piece.starts_with(|c: char| c.is_ascii_digit())
            || (is_hexadecimal && piece.contains(|c: char| c.is_ascii_digit()))
    };
    let pieces = word.split('_').map(|piece| match piece {
        _ if is_number(piece) => "N",
        _ => piece.trim_end_matches(|c: char| c.is_ascii_digit()),
    });
    Vec::from_iter(pieces).join("_")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    fn signature(stderr: &str) -> Signature {
        let job = Job::new(Language::Carlos, "let v7 = \"x y\";\nprint(v7);\n");
        Signature::default().with_stderr(stderr, &job)
    }

    #[test]
    fn what_belongs_to_the_program_is_left_out() {
        let stderr = "warning: unused\n  | here\n\x1b[31m/tmp/a/p.js:12: error: v7_2 is \"x y\" at 0x1f\n\
                      print(v7);\n      ^\nerror: and so on\n";
        assert_eq!(signature(stderr).message, "PATH: error: NAME is TEXT at N");
    }

    #[test]
    fn a_lead_in_takes_the_next_line_that_is_not_quoted() {
        let stderr =
            "Error: Line 2, col 7:\n  1 | let v7\n> 2 | print(v7);\n      ^~\nExpected a number\n";
        assert_eq!(signature(stderr).message, "Error: Line N, col N: Expected a number");
    }

    #[test]
    fn only_the_innermost_frames_count() {
        let java =
            |outer| format!("Exception in thread main\n\tat A.a\n\tat B.b\n\tat C.c\n\tat {outer}");
        assert_eq!(signature(&java("D.d")), signature(&java("E.e")));
        assert_eq!(signature(&java("D.d")).frames, ["at A.a", "at B.b", "at C.c"]);

        let python = signature(
            "Traceback (most recent call last):\n  File \"/c.py\", line 9, in main\n    go()\n  \
             File \"/c.py\", line 3, in go\n    t[k]\nKeyError: 'v7'\n",
        );
        assert_eq!(python.message, "KeyError: 'NAME'");
        assert_eq!(python.frames[0], "File PATH line N, in go");
    }

    #[test]
    fn odd_output_must_stay_as_it_is() {
        let of =
            |found| Signature::new(crate::fuzz::compare::WRONG_OUTPUT).with_output("1\n0\n", found);
        assert!(of("1\n-0\n").is_kept_by(&of("1\n-0\n")));
        assert!(!of("1\n-0\n").is_kept_by(&of("0.5\n0\n")));
        assert!(of("1\n2\n").is_kept_by(&of("")));
    }
}
