//! Splits a command line into words, and writes words as a line that splits into them again.

use super::PLACEHOLDER;

/// The rules of a command line. In both, either kind of quote holds a word together.
#[derive(Clone, Copy)]
pub(super) enum Quoting {
    /// Those of a POSIX shell, where a backslash escapes the next character.
    Posix,
    /// A backslash stands for itself, as in `.\mycc.exe`.
    Windows,
}

impl Quoting {
    /// The rules of the system that this runs on.
    pub(super) const HERE: Quoting = if cfg!(windows) { Quoting::Windows } else { Quoting::Posix };

    /// Gives `None` if a quote is not closed.
    pub(super) fn split(self, line: &str) -> Option<Vec<String>> {
        match self {
            Quoting::Posix => shlex::split(line),
            Quoting::Windows => split_keeping_backslashes(line),
        }
    }

    pub(super) fn join(self, words: &[String]) -> String {
        let quoted: Vec<String> = words.iter().map(|word| self.quote(word)).collect();
        quoted.join(" ")
    }

    fn quote(self, word: &str) -> String {
        let needs_quotes = |character: char| character.is_whitespace() || is_quote(character);
        match self {
            _ if word == PLACEHOLDER => word.to_owned(),
            Quoting::Posix => shlex::try_quote(word).unwrap_or(word.into()).into_owned(),
            // Nothing escapes a double quote, so one is written between single quotes.
            Quoting::Windows if word.is_empty() || word.contains(needs_quotes) => {
                format!("\"{}\"", word.replace('"', r#""'"'""#))
            }
            Quoting::Windows => word.to_owned(),
        }
    }
}

fn is_quote(character: char) -> bool {
    character == '"' || character == '\''
}

fn split_keeping_backslashes(line: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    // `None` between words, which differs from the empty word of `""`.
    let mut word: Option<String> = None;
    let mut open_quote = None;
    for character in line.chars() {
        if open_quote == Some(character) {
            open_quote = None;
        } else if open_quote.is_none() && is_quote(character) {
            open_quote = Some(character);
            word.get_or_insert_default();
        } else if open_quote.is_none() && character.is_ascii_whitespace() {
            words.extend(word.take());
        } else {
            word.get_or_insert_default().push(character);
        }
    }
    if open_quote.is_some() {
        return None;
    }
    words.extend(word);
    Some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_windows_keeps_backslashes() {
        let line = r#".\mycc.exe  "\\host\my dir\" {}"#;
        assert_eq!(Quoting::Windows.split(line).unwrap(), [r".\mycc.exe", r"\\host\my dir\", "{}"]);
        assert_eq!(Quoting::Posix.split(r"my\ cc {}").unwrap(), ["my cc", "{}"]);
    }

    #[test]
    fn joined_words_split_into_themselves() {
        let words = [r"C:\a b\cc.exe", "", "it's", r#"say "it's""#, r"\", "{}"].map(String::from);
        for quoting in [Quoting::Posix, Quoting::Windows] {
            assert_eq!(quoting.split(&quoting.join(&words)).unwrap(), words);
            assert_eq!(quoting.split("cc 'a {}"), None);
        }
    }
}
