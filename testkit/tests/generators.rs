//! The generators keep their promises, and the reducer keeps programs valid.

use std::collections::BTreeSet;
use std::time::Duration;

use fourc::diagnostic::{Explanation, Stage};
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

/// The words of a program that are no literals.
fn words(program: &Program) -> Vec<String> {
    let script = Script::new(program.language(), program.source());
    let analysis = Compiler::new().analyze(&script, Goal::Everything).unwrap();
    let tokens = analysis.tokens().unwrap().iter();
    tokens.map(|token| program.source()[token.span.range()].to_owned()).collect()
}

#[test]
fn any_operator_or_built_in_can_be_left_out() {
    // These words also have a meaning that is no operation.
    let has_other_uses = |language, word| match language {
        Language::CarlosClassic => ["int", "char", "string"].contains(&word),
        Language::Carthage => ["=", "<"].contains(&word),
        Language::CSquared => ["string", "#"].contains(&word),
        _ => false,
    };
    for &language in Language::ALL {
        let whole =
            Generator::new(language).size(10).without(Feature::Errors).without(Feature::Garbage);
        for (seed, word) in (0..).zip([whole.operators(), whole.built_ins()].concat()) {
            let holds = |program: &Program| words(program).iter().any(|other| other == word);
            let seed = (seed..seed + 20).find(|&seed| holds(&whole.program(seed))).unwrap_or(seed);
            let program = whole.clone().avoiding(word).program(seed);
            assert!(!holds(&program) || has_other_uses(language, word), "{word} in\n{program}");
            assert_eq!(Setup::REFERENCE.run(&program.job()).error, None, "{word} in\n{program}");
        }
    }
}

#[test]
fn defined_output_has_no_floats_or_containers() {
    let is_open = |output: &str| output.contains(['[', '{', '.', '@']) || output.contains("NaN");
    for language in [Language::Carlos, Language::Carthage, Language::CSquared] {
        let generator = Generator::new(language).size(15).without(Feature::Garbage);
        let output = |generator: &Generator| -> String {
            let outcomes = (0..20).map(|seed| Setup::REFERENCE.run(&generator.program(seed).job()));
            outcomes.inspect(|outcome| assert!(outcome.is_defined())).map(|it| it.stdout).collect()
        };
        assert!(is_open(&output(&generator)), "{language}");
        let defined = output(&generator.only_defined_output(true));
        assert!(!is_open(&defined) && defined.len() > 1000, "{language}: {defined}");
    }
}

#[test]
fn input_and_imports_come_only_on_request() {
    for &language in Language::ALL {
        let plain =
            Generator::new(language).size(15).without(Feature::Errors).without(Feature::Garbage);
        let asking = plain.clone().with(Feature::Input).with(Feature::Imports);
        let mut has_input = false;
        for seed in 0..15 {
            let job = plain.program(seed).job();
            assert!(job.stdin.is_empty() && job.files.is_empty());

            let job = asking.program(seed).job();
            assert_eq!(Setup::REFERENCE.run(&job).error, None, "{language}, seed {seed}");
            assert_eq!(job.files.len(), usize::from(language == Language::CSquared));
            has_input |= !job.stdin.is_empty();
        }
        assert_eq!(has_input, language != Language::Carlos);
    }
}

#[test]
fn each_mistake_gives_exactly_one_error_and_each_code_has_a_mistake() {
    let mut planted = BTreeSet::new();
    for &language in Language::ALL {
        let generator = Generator::new(language).size(6).invalid();
        for (seed, mistake) in (0..).zip(generator.mistakes()) {
            let program = generator.program(seed);
            assert_eq!(program.mistake(), Some(mistake), "{language}");
            let script = Script::new(language, program.source());
            let analysis = Compiler::new().analyze(&script, Goal::Check).unwrap();
            let codes = analysis.diagnostics().errors().map(|it| it.diagnostic().code().id());
            assert_eq!(Vec::from_iter(codes), [mistake.code()], "{mistake} in\n{program}");
            planted.insert((language.name(), mistake.code()));
        }
    }

    // Each front end has an example of each code that it is explained for.
    let compiler = Compiler::new();
    let is_semantic = |language: &str, wrong: &str| {
        let script = Script::file("wrong", wrong).language(language);
        let analysis = compiler.analyze(&script, Goal::Check).unwrap();
        let first = analysis.diagnostics().errors().next().map(|it| it.diagnostic().code());
        first.is_some_and(|code| code.stage() == Stage::Semantic)
    };
    // Only IR and a host's functions can have these.
    let is_of_source = |code: &str| !["E0113", "E0114"].contains(&code);
    for frontend in
        compiler.frontends().filter(|it| planted.iter().any(|(name, _)| *name == it.name()))
    {
        for Explanation { code, example, .. } in Explanation::read_all(frontend.explanations()) {
            if is_of_source(code)
                && code.starts_with('E')
                && is_semantic(frontend.name(), example.unwrap().wrong)
            {
                assert!(planted.contains(&(frontend.name(), code)), "{} {code}", frontend.name());
            }
        }
    }
    for Explanation { code, .. } in Explanation::shared().filter(|it| it.code.starts_with("E01")) {
        assert!(!is_of_source(code) || planted.iter().any(|(_, it)| *it == code), "{code}");
    }
}

#[test]
fn a_wrong_program_keeps_its_one_error_as_it_shrinks() {
    for &language in Language::ALL {
        let program = Generator::new(language).size(10).invalid().program(17);
        let small = reduce(&program, Duration::MAX, |_| true);
        let error = errors(&small).expect("an error");
        assert!(error.contains(program.mistake().unwrap().code()), "{error}");
        assert!(small.source().lines().count() <= 8, "{small}");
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
