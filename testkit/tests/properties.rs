//! What must hold of fourc for every generated program, and for damaged ones.

use fourc::ir::{self, Module, Op, Value};
use fourc::{Compiler, Engine, Goal, Limits, OptLevel, Script};
use fourc_testkit::fuzz::Fuzzer;
use fourc_testkit::{Feature, Generator, Language, Program};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn any_program(size: usize) -> impl Strategy<Value = Program> {
    let generator = |&language| Generator::new(language).size(size).without(Feature::Garbage);
    proptest::strategy::Union::new(Language::ALL.iter().map(generator))
}

fn lower(program: &Program) -> Module {
    let script = Script::new(program.language(), program.source());
    let (module, _) = Compiler::new().analyze(&script, Goal::Ir).unwrap().into_ir().unwrap();
    module
}

#[test]
fn the_engines_and_levels_agree() {
    for &language in Language::ALL {
        let fuzzer = Fuzzer::new(Generator::new(language).without(Feature::Garbage));
        let summary = fuzzer.run(0..12, |_| ()).unwrap();
        assert_eq!(summary.programs(), 12);
        assert!(summary.findings().is_empty(), "{language}: {}", summary.findings()[0]);
    }
}

/// Deletes a token, swaps two, or inserts a copy of one before another.
fn damage_tokens(program: &Program, edits: &[(u8, Index, Index)]) -> String {
    let script = Script::new(program.language(), program.source());
    let analysis = Compiler::new().analyze(&script, Goal::Everything).unwrap();
    let starts: Vec<usize> =
        analysis.tokens().unwrap().iter().map(|token| token.span.start as usize).collect();
    let ends = starts.iter().skip(1).copied().chain([program.source().len()]);
    let mut pieces: Vec<&str> =
        starts.iter().zip(ends).map(|(&start, end)| &program.source()[start..end]).collect();
    for (kind, here, there) in edits {
        let here = here.index(pieces.len());
        let there = there.index(pieces.len());
        match kind % 3 {
            0 => drop(pieces.remove(here)),
            1 => pieces.swap(here, there),
            _ => pieces.insert(here, pieces[there]),
        }
    }
    pieces.concat()
}

/// Makes the slips of a student's pass. Most of them the verifier must catch.
fn damage_ir(
    module: &mut Module,
    (kind, function, block, inst, other): (u8, Index, Index, Index, Index),
) {
    let function = function.get_mut(&mut module.functions);
    let values: Vec<Value> = function.blocks.iter().flat_map(ir::Block::definitions).collect();
    let blocks = function.blocks.len();
    let block = block.get_mut(&mut function.blocks);
    let at = inst.index(block.body.len().max(1));
    let length = block.body.len();
    match (kind % 6, block.body.get_mut(at), block.targets.first_mut()) {
        (0, Some(inst), _) if !inst.args.is_empty() => {
            *other.get_mut(&mut inst.args) = *other.get(&values)
        }
        (1, Some(_), _) => drop(block.body.remove(at)),
        (2, Some(_), _) => block.body.swap(at, other.index(length)),
        (3, _, Some(target)) => target.block = ir::BlockId::from_index(other.index(blocks + 1)),
        (4, Some(inst), _) => inst.args.reverse(),
        (_, Some(inst), _) => {
            let ops = [
                Op::Const(u64::MAX),
                Op::Const(9),
                Op::Div,
                Op::Shl,
                Op::ArrayGet,
                Op::FieldGet(1),
                Op::Convert,
            ];
            inst.op = *other.get(&ops);
        }
        _ => block.targets.reverse(),
    }
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn both_written_forms_of_the_ir_read_back_exactly(program in any_program(20)) {
        let module = lower(&program);
        for written in [module.to_text(), module.to_json()] {
            let read = ir::read(&fourc::source::Source::new("a.fir", written)).unwrap();
            prop_assert_eq!(read.to_text(), module.to_text());
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn damaged_programs_get_diagnostics_inside_the_file(
        program in any_program(8),
        edits in prop::collection::vec(any::<(u8, Index, Index)>(), 1..4),
    ) {
        let source = damage_tokens(&program, &edits);
        let script = Script::new(program.language(), source.as_str());
        let analysis = Compiler::new().analyze(&script, Goal::Everything).unwrap();
        for label in analysis.diagnostics().iter().flat_map(|report| report.diagnostic().labels()) {
            prop_assert!(source.get(label.span.range()).is_some(), "{label:?} in\n{source}");
        }
        prop_assert_eq!(analysis.ir().is_none(), analysis.diagnostics().has_errors());
        if let Some(module) = analysis.ir() {
            prop_assert_eq!(ir::verify(module), Ok(()));
        }
    }

    #[test]
    fn damaged_ir_is_refused_or_runs_alike_on_both_engines(
        program in any_program(8),
        slip in any::<(u8, Index, Index, Index, Index)>(),
    ) {
        let mut module = lower(&program);
        damage_ir(&mut module, slip);
        if ir::verify(&module).is_ok() {
            let run = |engine, level| {
                let compiler = Compiler::new().engine(engine).opt_level(level);
                let mut instance = compiler.compile_ir(module.clone()).unwrap().instance();
                instance.set_limits(Limits::new().fuel(20_000)).unwrap().set_gc_stress(true);
                (instance.run().map_err(|error| error.kind()), instance.take_output())
            };
            let expected = run(Engine::Interpreter, OptLevel::O0);
            prop_assert_eq!(expected, run(Engine::default(), OptLevel::O2));
        }
    }
}
