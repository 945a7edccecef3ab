//! The five languages, each as spellings and rule tables for the shared generator.

mod carlos;
mod carlos_classic;
mod carthage;
mod chimera;
mod csquared;
mod csquared_rules;
mod text_workouts;

use fourc::Language;

use super::dialect::Dialect;

pub(super) fn of(language: Language) -> Option<&'static Dialect> {
    Some(match language {
        Language::Carlos => &carlos::DIALECT,
        Language::CarlosClassic => &carlos_classic::DIALECT,
        Language::Chimera => &chimera::DIALECT,
        Language::Carthage => &carthage::DIALECT,
        Language::CSquared => &csquared::DIALECT,
        _ => return None,
    })
}
