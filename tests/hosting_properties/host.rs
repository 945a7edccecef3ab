//! The host of the script, which counts how often each of its objects is dropped.

use std::sync::{Arc, Mutex};

use fourc::{
    Callback, Compiler, Engine, HostState, HostType, Language, OptLevel, Program, Script, Throw,
    Wait, WithCaller,
};

/// By each thing's number, how often it has been dropped.
#[derive(HostState, Clone, Default)]
pub(crate) struct Ledger(Arc<Mutex<Vec<u32>>>);

impl Ledger {
    pub(crate) fn thing(&self, weight: usize) -> Thing {
        let mut drops = self.0.lock().unwrap();
        drops.push(0);
        Thing { id: Box::new(drops.len() as i32 - 1), weight, ledger: self.clone() }
    }

    pub(crate) fn drops(&self) -> Vec<u32> {
        self.0.lock().unwrap().clone()
    }
}

#[derive(HostType)]
#[fourc(size = |thing| thing.weight)]
pub(crate) struct Thing {
    /// It is boxed so that a sanitizer sees any use after the drop.
    pub(crate) id: Box<i32>,
    weight: usize,
    ledger: Ledger,
}

impl Drop for Thing {
    fn drop(&mut self) {
        self.ledger.0.lock().unwrap()[*self.id as usize] += 1;
    }
}

/// Unwinds as a panic does, without its message on standard error.
fn explode(_: &mut Thing) {
    std::panic::resume_unwind(Box::new("boom"));
}

/// The same script on each engine and at each level, and last one whose top level fails.
pub(crate) fn versions() -> (Vec<Program>, Program) {
    let apply =
        |f: Callback<(i32,), String>, n: i32| WithCaller::new(move |caller| f.call(caller, (n,)));
    let compiler = Compiler::new()
        .expose_globals(true)
        .function("thing", |ledger: &Ledger| ledger.thing(0))
        .function("heavy", |ledger: &Ledger| ledger.thing(1 << 20))
        .function("apply", apply)
        .function("ask", || Wait::<Result<String, Throw>>::new(()))
        .method("explode", explode)
        .property("id", |thing: &Thing| *thing.id);
    let source = include_str!("script.c2p");
    let script = Script::new(Language::CSquared, source);
    let mut versions = Vec::new();
    for engine in [Engine::Interpreter, Engine::default()] {
        for (level, checks_proofs) in
            [(OptLevel::O0, true), (OptLevel::O2, true), (OptLevel::O2, false)]
        {
            let compiler =
                compiler.clone().engine(engine).opt_level(level).check_proofs(checks_proofs);
            versions.push(compiler.compile(&script).unwrap());
        }
    }
    let broken = Script::new(Language::CSquared, format!("{source}\nshelve(thing())\npanics(1)"));
    (versions, compiler.compile(&broken).unwrap())
}
