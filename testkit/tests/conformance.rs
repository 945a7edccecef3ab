//! Every case holds on both engines, at every level, under collector stress and through the IR's
//! written forms.

use fourc::{Engine, OptLevel};
use fourc_testkit::cases::{self, Case};
use fourc_testkit::{Language, Route, Setup, Stage};

const INTERPRETER: Setup = Setup::new(Engine::Interpreter, OptLevel::O0);

// How many cases there are of each sort, so that no test passes by losing some.
const ALL: usize = 778;
const COMPILING: usize = 395;
const LIGHT: usize = 361;
const COMPILING_CARLOS: usize = 148;

fn all_cases() -> impl Iterator<Item = Case> {
    Language::ALL.iter().flat_map(|&language| cases::suite(language))
}

fn compiles(case: &Case) -> bool {
    case.expected.error.as_ref().is_none_or(|error| error.stage == Stage::Runtime)
}

fn light_cases() -> Vec<Case> {
    all_cases().filter(|case| case.job.is_light()).collect()
}

/// Runs the cases, of which there must be at least `count`.
fn hold(setup: Setup, cases: impl Iterator<Item = Case>, count: usize) {
    let mut cases_run = 0;
    let mut failures = String::new();
    for case in cases {
        cases_run += 1;
        for fault in case.judge(&setup.run(&case.job)) {
            failures += &format!("{}: {}: {fault}\n", case.suite, case.name);
        }
    }
    assert!(failures.is_empty(), "with {setup}:\n{failures}");
    assert!(cases_run >= count, "only {cases_run} of {count} cases were run");
}

#[test]
fn the_interpreter_passes_every_case() {
    hold(INTERPRETER, all_cases(), ALL);
}

#[test]
fn the_interpreter_passes_light_cases_on_optimized_ir() {
    let light = light_cases();
    for level in [OptLevel::O1, OptLevel::O2] {
        hold(Setup::new(Engine::Interpreter, level), light.iter().cloned(), LIGHT);
    }
}

#[test]
fn native_code_passes_at_every_level() {
    for level in [OptLevel::O0, OptLevel::O1, OptLevel::O2] {
        hold(Setup::new(Engine::default(), level), all_cases().filter(compiles), COMPILING);
    }
}

#[test]
fn metered_native_code_passes() {
    let generous = std::time::Duration::from_secs(3600);
    hold(Setup::default().time_limit(generous), all_cases().filter(compiles), COMPILING);
}

#[test]
fn light_cases_pass_under_collector_stress() {
    let light = light_cases();
    for setup in [INTERPRETER, Setup::new(Engine::default(), OptLevel::O0), Setup::default()] {
        hold(setup.gc_stress(true), light.iter().cloned(), LIGHT);
    }
}

#[test]
fn every_proof_holds_in_every_case() {
    for level in [OptLevel::O1, OptLevel::O2] {
        let setup = Setup::new(Engine::default(), level).check_proofs(true);
        hold(setup, all_cases().filter(compiles), COMPILING);
    }
    hold(Setup::default().check_proofs(true).gc_stress(true), light_cases().into_iter(), LIGHT);
}

#[test]
fn both_written_forms_of_the_ir_behave_like_the_source() {
    for route in [Route::IrText, Route::IrJson] {
        hold(
            Setup::new(Engine::default(), OptLevel::O0).route(route),
            all_cases().filter(compiles),
            COMPILING,
        );
    }
}

#[test]
fn carlos_needs_no_language_given() {
    let editions = [Language::Carlos, Language::CarlosClassic].into_iter().flat_map(cases::suite);
    hold(Setup::default().route(Route::Detected), editions.filter(compiles), COMPILING_CARLOS);
}
