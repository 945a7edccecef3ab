//! fourc, on either engine.

use std::hint::black_box;

use fourc::{Callback, Compiler, Engine, Language, Program, Script, Wait};

use super::{Contender, Counter, Repeat, label, raiders, repeating};
use crate::world::{self, Game};

/// With the library's defaults, so the code is metered.
pub(crate) struct Fourc {
    engine: Engine,
    program: Program,
}

impl Fourc {
    pub(crate) fn new(engine: Engine) -> Fourc {
        let compiler = Compiler::new()
            .engine(engine)
            .function("increment", |n: i64| n + 1)
            .function("label", label)
            .function("counter", Counter::default)
            .method("add", |counter: &mut Counter, n: i64| counter.0 += n)
            .property("count", |counter: &Counter| counter.0)
            .function("pause", |n: i64| Wait::<()>::new(n));
        let script = Script::new(Language::CSquared, include_str!("../scripts.c2p"));
        Fourc { engine, program: compiler.compile(&script).unwrap() }
    }
}

impl Contender for Fourc {
    fn name(&self) -> &'static str {
        if self.engine == Engine::Interpreter { "fourc's interpreter" } else { "fourc" }
    }

    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>> {
        let function = self.program.function::<(i64,), i64>(function).unwrap();
        let mut instance = self.program.instance();
        repeating(move || function.call(&mut instance, (black_box(argument),)).unwrap())
    }

    fn instantiating(&mut self) -> Option<Repeat<'_>> {
        let successor = self.program.function::<(i64,), i64>("successor").unwrap();
        repeating(move || successor.call(&mut self.program.instance(), (1,)).unwrap())
    }

    fn calling_back(&mut self) -> Option<Repeat<'_>> {
        let mut instance = self.program.instance();
        let add: Callback<(i64,), i64> = instance.call("adder", (2,)).unwrap();
        repeating(move || add.call(&mut instance, (black_box(1),)).unwrap())
    }

    fn resuming(&mut self) -> Option<Repeat<'_>> {
        let mut instance = self.program.instance();
        let mut task = self.program.function::<(), ()>("ticker").unwrap().task(()).unwrap();
        repeating(move || {
            task.resume(&mut instance).unwrap();
            *task.request::<i64>().unwrap()
        })
    }

    fn playing(&mut self) -> Option<Repeat<'_>> {
        let script = Script::file("raid.c2p", include_str!("../../../../examples/game/raid.c2p"));
        let program = world::compiler().engine(self.engine).compile(&script).unwrap();
        let mut game = Game::new(&program).unwrap();
        for raider in raiders() {
            game.spawn(raider);
        }
        repeating(move || {
            game.frame().unwrap();
            game.world.damage_to_gate
        })
    }

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Fourc::new(self.engine))
    }
}
