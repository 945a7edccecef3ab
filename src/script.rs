//! Source code, with the name and language that it goes by.

use crate::Language;

/// The main file of a program.
///
/// ```
/// use fourc::{Language, Script};
///
/// let typed_in = Script::new(Language::Carlos, "print(1);");
/// let handed_in = Script::file("homework.carlos", b"print(1);".as_slice());
/// assert_eq!((typed_in.name(), handed_in.name()), ("main.carlos", "homework.carlos"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    name: String,
    pub(crate) bytes: Vec<u8>,
    pub(crate) language: Option<String>,
}

impl Script {
    /// Source in a built-in language, named `main` with that language's extension.
    pub fn new(language: Language, source: impl Into<Vec<u8>>) -> Script {
        Script::file(format!("main.{}", language.extension()), source).language(language)
    }

    /// The contents of a file, in any encoding that editors use. The extension of `name` tells
    /// the language, and imports are found relative to it. No file is opened.
    pub fn file(name: impl Into<String>, contents: impl Into<Vec<u8>>) -> Script {
        Script { name: name.into(), bytes: contents.into(), language: None }
    }

    /// Overrides the extension with a [`Language`], or the name of a front end of the host's.
    #[must_use]
    pub fn language(self, language: impl ToString) -> Script {
        Script { language: Some(language.to_string()), ..self }
    }

    /// The name that messages show.
    pub fn name(&self) -> &str {
        &self.name
    }
}
