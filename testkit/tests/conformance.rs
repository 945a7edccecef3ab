//! Every case holds on both engines, at every level, under collector stress and through the IR's
//! written forms.

use fourc::{Engine, OptLevel};
use fourc_testkit::cases::{self, Case};
use fourc_testkit::{Language, Route, Setup, Stage};

const INTERPRETER: Setup = Setup::new(Engine::Interpreter, OptLevel::O0);

fn all_cases() -> impl Iterator<Item = Case> {
    Language::ALL.iter().flat_map(|&language| cases::suite(language))
}

fn compiles(case: &Case) -> bool {
    case.expected.error.as_ref().is_none_or(|error| error.stage == Stage::Runtime)
}

/// Collecting at every allocation takes quadratic time, so it is for cases that do little work.
fn is_light(case: &Case) -> bool {
    let script = fourc::Script::new(case.job.language, case.job.source.as_str());
    let compiler = fourc::Compiler::new().engine(Engine::Interpreter).opt_level(OptLevel::O0);
    let Ok(program) = compiler.compile(&script) else { return compiles(case) };
    let mut instance = program.instance();
    instance
        .set_input(case.job.stdin.as_str())
        .set_limits(fourc::Limits::new().fuel(50_000))
        .unwrap();
    instance.run().err().and_then(|error| error.kind()) != Some(fourc::ErrorKind::OutOfFuel)
}

fn hold(setup: Setup, cases: impl Iterator<Item = Case>) {
    let (mut count, mut failures) = (0, String::new());
    for case in cases {
        count += 1;
        for fault in case.judge(&setup.run(&case.job)) {
            failures += &format!("{}: {}: {fault}\n", case.suite, case.name);
        }
    }
    assert!(count > 50, "only {count} cases were run");
    assert!(failures.is_empty(), "with {setup}:\n{failures}");
}

#[test]
fn the_interpreter_passes_every_case() {
    hold(INTERPRETER, all_cases());
}

#[test]
fn the_interpreter_passes_light_cases_on_optimized_ir() {
    let light: Vec<Case> = all_cases().filter(is_light).collect();
    for level in [OptLevel::O1, OptLevel::O2] {
        hold(Setup::new(Engine::Interpreter, level), light.iter().cloned());
    }
}

#[test]
fn native_code_passes_at_every_level() {
    for level in [OptLevel::O0, OptLevel::O1, OptLevel::O2] {
        hold(Setup::new(Engine::default(), level), all_cases().filter(compiles));
    }
}

#[test]
fn metered_native_code_passes() {
    let generous = std::time::Duration::from_secs(3600);
    hold(Setup::default().time_limit(generous), all_cases().filter(compiles));
}

#[test]
fn light_cases_pass_under_collector_stress() {
    let light: Vec<Case> = all_cases().filter(is_light).collect();
    for setup in [INTERPRETER, Setup::new(Engine::default(), OptLevel::O0), Setup::default()] {
        hold(setup.gc_stress(true), light.iter().cloned());
    }
}

#[test]
fn both_written_forms_of_the_ir_behave_like_the_source() {
    for route in [Route::IrText, Route::IrJson] {
        hold(
            Setup::new(Engine::default(), OptLevel::O0).route(route),
            all_cases().filter(compiles),
        );
    }
}

#[test]
fn carlos_needs_no_language_given() {
    let editions = [Language::Carlos, Language::CarlosClassic].into_iter().flat_map(cases::suite);
    hold(Setup::default().route(Route::Detected), editions.filter(compiles));
}
