//! What an application asks of its scripts: its own objects, callbacks, pauses and reloads.

mod callbacks;
mod data;
mod globals;
mod memory;
mod objects;
mod tasks;

use fourc::{Compiler, Engine, Language, Program, Script};

/// A C² script on each engine. The native code checks its proofs.
fn programs(compiler: &Compiler, source: &str) -> [Program; 2] {
    let script = Script::new(Language::CSquared, source);
    [Engine::Interpreter, Engine::default()]
        .map(|engine| compiler.clone().engine(engine).check_proofs(true).compile(&script).unwrap())
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(outcome: fourc::Result<T>, words: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}
