//! The generators keep their promises, and the reducer keeps programs valid.

use std::collections::BTreeSet;
use std::time::Duration;

use fourc::{Compiler, Goal, Script};
use fourc_testkit::{Feature, Generator, Language, Program, Setup, reduce};

fn errors(program: &Program) -> Option<String> {
    let script = Script::new(program.language(), program.source());
    let analysis = Compiler::new().analyze(&script, Goal::Check).unwrap();
    analysis
        .diagnostics()
        .errors()
        .next()
        .map(|error| format!("seed {}: {error:?}", program.seed()))
}

#[test]
fn programs_check_cleanly_and_reach_every_construct() {
    for &language in Language::ALL {
        let generator = Generator::new(language);
        let mut reached = BTreeSet::new();
        for program in (0..150).map(|seed| generator.program(seed)) {
            assert_eq!(errors(&program), None, "{language}");
            reached.extend(program.constructs().iter().copied());
        }
        // Only one program in ten fails on purpose, so few ways of failing turn up in so few.
        let common = generator.without(Feature::Errors).constructs();
        assert_eq!(common.difference(&reached).collect::<Vec<_>>(), [&""; 0], "{language}");
    }
}

#[test]
fn programs_without_deliberate_errors_run_to_their_end_and_print() {
    for &language in Language::ALL {
        let generator = Generator::new(language).without(Feature::Errors);
        for seed in 0..25 {
            let outcome = Setup::REFERENCE.run(&generator.program(seed).job());
            assert_eq!(outcome.error, None, "{language}, seed {seed}");
            assert!(!outcome.stdout.is_empty(), "{language}, seed {seed}");
        }
    }
}

#[test]
fn any_feature_can_be_left_out() {
    for &language in Language::ALL {
        let whole = Generator::new(language).size(20);
        let bare = whole.features().into_iter().fold(whole.clone(), Generator::without);
        let each = whole.features().into_iter().map(|feature| whole.clone().without(feature));
        for generator in each.chain([bare]) {
            for program in (0..3).map(|seed| generator.program(seed)) {
                assert_eq!(errors(&program), None, "{generator:?}");
                assert!(program.constructs().is_subset(&generator.constructs()));
            }
        }
    }
}

/// Users keep seeds in bug reports, so a change to this snapshot needs a good reason.
#[test]
fn a_seed_names_one_program() {
    let program = |&language| Generator::new(language).size(4).program(1).to_string();
    insta::assert_snapshot!(Language::ALL.iter().map(program).collect::<Vec<_>>().join("\n"));
}

/// Whether the program prints something else with one operator in place of another.
fn matters(program: &Program, right: &str, wrong: &str) -> bool {
    let mut changed = program.job();
    changed.source = changed.source.replace(right, wrong);
    Setup::REFERENCE.run(&changed).stdout != Setup::REFERENCE.run(&program.job()).stdout
}

#[test]
fn a_changed_operator_is_found_and_reduced_to_a_few_lines() {
    let differs = |program: &Program| matters(program, "<=", "<");
    for &language in Language::ALL {
        let generator = Generator::new(language).size(15).without(Feature::Garbage);
        let found =
            (0..200).map(|seed| generator.program(seed)).find(differs).expect("a difference");
        let small = reduce(&found, Duration::MAX, differs);
        assert!(differs(&small) && small.source().lines().count() <= 15, "{small}");
    }
}

#[test]
fn an_operation_that_needs_unequal_operands_is_lifted_out_of_its_procedure() {
    let differs = |program: &Program| matters(program, " and ", " or ");
    let small = reduce(&Generator::new(Language::Chimera).program(1), Duration::MAX, differs);
    assert_eq!(small.source().lines().count(), 3, "{small}");
}
