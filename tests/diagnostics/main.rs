//! What the front ends say about wrong, strange and huge programs, in every language.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods, reason = "the tests read files")]

mod edits;
mod explanations;
mod host_types;
mod large_inputs;
mod mistakes;
mod recovery;
mod references;
mod saved_files;

use fourc::{Analysis, Compiler, Goal, Language, Script};

fn analyze(language: Language, source: impl Into<Vec<u8>>, goal: Goal) -> Analysis {
    Compiler::new().analyze(&Script::new(language, source), goal).unwrap()
}

/// The sources of a language's conformance cases that compile without any other file.
fn valid_cases(language: Language) -> Vec<String> {
    let path = format!("{}/testkit/cases/{language}.toml", env!("CARGO_MANIFEST_DIR"));
    let file: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
    let sources = file["case"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["source"].as_str().unwrap().to_owned());
    sources
        .filter(|source| !analyze(language, &**source, Goal::Check).diagnostics().has_errors())
        .collect()
}
