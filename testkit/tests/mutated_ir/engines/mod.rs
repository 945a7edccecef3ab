//! Turns any bytes into a valid module, and runs that in every way.
//!
//! The first three bytes choose a program, and each later pair one mutation of its IR.

mod mutate;

use std::sync::LazyLock;

use fourc::ir::Module;
use fourc::{Compiler, Engine, ErrorKind, Goal, Language, Limits, OptLevel, Script};
use fourc_testkit::{Generator, cases};

/// Mutations make endless loops and recursions, so the limits are low.
const FUEL: u64 = 20_000;
const MEMORY: usize = 4 << 20;
const CALL_DEPTH: usize = 300;

const MOST_MUTATIONS: usize = 64;
const LARGEST_CASE: usize = 400;

/// Panics if two ways disagree. Gives the number of mutations that were made.
pub(crate) fn check(input: &[u8]) -> usize {
    let Some((&[origin, low, high], rest)) = input.split_first_chunk() else { return 0 };
    let mut module = starting_point(origin, u16::from_le_bytes([low, high]));
    let mut made = 0;
    for &seed in rest.as_chunks().0.iter().take(MOST_MUTATIONS) {
        made += usize::from(mutate::once(&mut module, u16::from_le_bytes(seed).into()));
    }

    let expected = run(&module, Engine::Interpreter, OptLevel::O0, false);
    for (engine, level, is_stressed) in [
        (Engine::Interpreter, OptLevel::O2, true),
        (Engine::default(), OptLevel::O0, true),
        (Engine::default(), OptLevel::O1, false),
        (Engine::default(), OptLevel::O2, true),
    ] {
        let found = run(&module, engine, level, is_stressed);
        let agrees = found == expected || found.ran_out_of_room() || expected.ran_out_of_room();
        assert!(
            agrees,
            "{engine:?} at {level:?}: {found:?}, not {expected:?}\n{}",
            module.to_text()
        );
    }
    made
}

/// A conformance case or a small generated program, as its front end lowers it or optimized.
fn starting_point(origin: u8, number: u16) -> Module {
    static CASES: LazyLock<Vec<Module>> = LazyLock::new(small_cases);
    let is_case = origin & 1 == 0;
    let is_optimized = origin & 2 == 0;
    let mut module = if is_case {
        CASES[usize::from(number) % CASES.len()].clone()
    } else {
        let language = Language::ALL[usize::from(origin >> 2) % Language::ALL.len()];
        let program = Generator::new(language).size(8).program(number.into());
        lower(language, program.source()).expect("a generated program compiles")
    };
    fourc::opt::prune(&mut module);
    if is_optimized {
        fourc::opt::optimize(&mut module, OptLevel::O2);
    }
    module
}

fn small_cases() -> Vec<Module> {
    let mut modules = Vec::new();
    for &language in Language::ALL {
        for case in cases::suite(language) {
            if let Some(module) = lower(language, &case.job.source)
                && module.functions.iter().map(|it| it.size()).sum::<usize>() <= LARGEST_CASE
            {
                modules.push(module);
            }
        }
    }
    modules
}

fn lower(language: Language, source: &str) -> Option<Module> {
    let analysis = Compiler::new().exports(false).analyze(&Script::new(language, source), Goal::Ir);
    let (module, _warnings) = analysis.ok()?.into_ir().ok()?;
    Some(module)
}

#[derive(Debug, PartialEq)]
struct Behaviour {
    output: String,
    /// The status, or the error's kind and text.
    ending: Result<u8, (ErrorKind, String)>,
    /// What a run used that came to its end.
    fuel: Option<u64>,
}

impl Behaviour {
    /// Where that happens depends on the engine and the optimizer.
    fn ran_out_of_room(&self) -> bool {
        matches!(self.ending, Err((ErrorKind::OutOfMemory | ErrorKind::StackOverflow, _)))
    }
}

fn run(module: &Module, engine: Engine, level: OptLevel, is_stressed: bool) -> Behaviour {
    let compiler = Compiler::new().engine(engine).opt_level(level).check_proofs(is_stressed);
    let program = match compiler.compile_ir(module.clone()) {
        Ok(program) => program,
        Err(error) => panic!("{engine:?} at {level:?}: {error}\n{}", module.to_text()),
    };
    let mut instance = program.instance();
    let limits = Limits::new().fuel(FUEL).memory(MEMORY).call_depth(CALL_DEPTH);
    instance.set_limits(limits).expect("the program is metered");
    instance.set_input("12\ntext\n").set_seed(0).set_gc_stress(is_stressed);
    let ending = match instance.run() {
        Ok(status) => Ok(status),
        Err(error) => Err((error.kind().expect("it is a run-time error"), error.to_string())),
    };
    let fuel = if ending.is_ok() { Some(instance.fuel_used()) } else { None };
    Behaviour { output: instance.take_output(), ending, fuel }
}
