//! The built-in languages, and the registration of their front ends.

use crate::{Error, Frontend};

/// A built-in language. Each but `Ir` needs the crate feature of its name, on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Language {
    /// The current edition of Carlos.
    Carlos,
    /// The earlier, C-like edition of Carlos.
    CarlosClassic,
    /// Chimera.
    Chimera,
    /// Carthage.
    Carthage,
    /// C².
    CSquared,
    /// The IR, as text or JSON.
    Ir,
}

/// The first whose name or extension matches is used.
pub(crate) const FRONTENDS: &[&dyn Frontend] = &[
    #[cfg(feature = "carlos")]
    &fourc_carlos::Carlos,
    #[cfg(feature = "carlos")]
    &fourc_carlos::ClassicCarlos,
    #[cfg(feature = "carlos")]
    &fourc_carlos::AnyCarlos,
    #[cfg(feature = "carthage")]
    &fourc_carthage::Carthage,
    #[cfg(feature = "chimera")]
    &fourc_chimera::Chimera,
    #[cfg(feature = "csquared")]
    &fourc_csquared::CSquared,
    &crate::ir_frontend::IrFrontend,
];

impl Language {
    /// The languages that people write programs in, which is all but `Ir`.
    pub const ALL: &[Language] = &[
        Language::Carlos,
        Language::CarlosClassic,
        Language::Chimera,
        Language::Carthage,
        Language::CSquared,
    ];

    /// The name that `--lang` takes.
    pub fn name(self) -> &'static str {
        self.name_and_extension().0
    }

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.name_and_extension().1
    }

    fn name_and_extension(self) -> (&'static str, &'static str) {
        match self {
            Language::Carlos => ("carlos", "carlos"),
            Language::CarlosClassic => ("carlos-classic", "carlos"),
            Language::Chimera => ("chimera", "chimera"),
            Language::Carthage => ("carthage", "car"),
            Language::CSquared => ("csquared", "c2p"),
            Language::Ir => ("ir", "fir"),
        }
    }
}

impl std::fmt::Display for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Language, Error> {
        let all = [Language::ALL, &[Language::Ir]].concat();
        if let Some(&language) = all.iter().find(|language| language.name() == name) {
            return Ok(language);
        }
        let names: Vec<String> = all.iter().map(Language::to_string).collect();
        let names = fourc_common::diagnostic::enumerate(&names, "and");
        Err(Error::UnknownLanguage(format!(
            "there is no language `{name}`; the languages are {names}"
        )))
    }
}
