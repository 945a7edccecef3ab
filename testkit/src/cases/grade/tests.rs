//! The built-in suites are fair at each milestone. The compilers here are functions, which is
//! quick; `cli/tests/grading.rs` has real commands.

use fourc::{Engine, OptLevel};

use super::*;
use crate::Language;
use crate::cases::suite;

const MILESTONES: [Milestone; 4] =
    [Milestone::Tokens, Milestone::Syntax, Milestone::Semantic, Milestone::Run];

fn grader(milestone: Milestone) -> Grader {
    let setup = Setup::new(Engine::Interpreter, OptLevel::O0);
    let never_run = "compiler {}".parse().unwrap();
    Grader::default().setup(setup).time_limit(Duration::MAX).against(never_run).milestone(milestone)
}

fn percent(grader: &Grader, cases: &[Case], compiler: impl Fn(&Job) -> Run + Sync) -> f64 {
    let report = grader.grade_compiler(cases, |_| (), &|job| Ok(compiler(job))).unwrap();
    assert!(report.max_score() >= 20.0, "too few cases count");
    100.0 * report.score() / report.max_score()
}

fn exits_with(status: i32) -> Run {
    Run { stdout: String::new(), stderr: String::new(), ending: Ending::Exited(status) }
}

#[test]
fn always_to_fail_succeed_or_crash_earns_nothing() {
    for &language in Language::ALL {
        let cases = suite(language);
        for milestone in MILESTONES {
            // With the rulings, this holds of every case, and so of any choice of them.
            let grader = grader(milestone).count_rulings(true);
            for status in [0, 1, 139] {
                let earned = percent(&grader, &cases, |_| exits_with(status));
                assert_eq!(earned, 0.0, "{language} at {milestone}, with status {status}");
            }
        }
    }
}

#[test]
fn to_be_right_up_to_a_milestone_earns_everything() {
    for &language in Language::ALL {
        let cases = suite(language);
        for milestone in MILESTONES {
            let grader = grader(milestone).count_rulings(true);
            let earned = percent(&grader, &cases, |job| grader.run_as_a_command(job));
            assert_eq!(earned, 100.0, "{language} at {milestone}");
        }
    }
}

#[test]
fn a_parser_is_no_checker_and_a_crash_is_no_refusal() {
    let parser = grader(Milestone::Syntax);
    let checker = grader(Milestone::Semantic);
    for &language in Language::ALL {
        let cases = suite(language);
        assert!(percent(&checker, &cases, |job| parser.run_as_a_command(job)) < 50.0, "{language}");
        let crasher = |job: &Job| exits_with(if static_error_in(job).is_some() { 139 } else { 0 });
        assert_eq!(percent(&checker, &cases, crasher), 0.0, "{language}");
    }
}

#[test]
fn a_case_without_a_twin_is_judged_by_itself() {
    let text = "[[case]]\nname = 'a'\nsource = 'program'\nerror = { stage = 'syntax' }\n\
                [[case]]\nname = 'b'\nsource = 'program end;'\n";
    let cases = Case::from_toml(Language::Chimera, text, "old").unwrap();
    for milestone in [Milestone::Syntax, Milestone::Semantic, Milestone::Run] {
        for (status, passes) in [(1, [true, false]), (0, [false, true]), (139, [false, false])] {
            let report =
                grader(milestone).grade_compiler(&cases, |_| (), &|_| Ok(exits_with(status)));
            let passed =
                report.unwrap().grades().iter().map(|it| it.faults.is_empty()).collect::<Vec<_>>();
            assert_eq!(passed, passes);
        }
    }
}
