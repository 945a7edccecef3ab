//! The worked examples in the comments of `common/src/syntax/` are true.

use fourc::{Goal, Language};

use crate::analyze;

/// Each error of a Carlos program, as its line and its message.
fn errors(source: &str) -> Vec<String> {
    let analysis = analyze(Language::Carlos, source, Goal::Check);
    let errors = analysis.diagnostics().errors();
    errors.map(|report| format!("{}: {report}", report.position().line)).collect()
}

/// The labels of the leaves of the mended program's tree.
fn leaves(source: &str) -> Vec<String> {
    let analysis = analyze(Language::Carlos, source, Goal::Everything);
    let nodes = analysis.tree().unwrap().nodes().iter();
    nodes.filter(|node| node.children.is_empty()).filter_map(|node| node.label.clone()).collect()
}

#[test]
fn each_mistake_is_mended_in_turn() {
    assert_eq!(
        errors("let a = 1\nlet b = 2;\nlet c = (3));"),
        ["1: `;` is missing at the end of this line", "3: this `)` has nothing to close"]
    );
}

#[test]
fn the_mistake_may_lie_before_the_token_that_stops_the_parser() {
    assert_eq!(errors("whle x < 3 { x++; }"), ["1: `whle` is not a keyword"]);
}

#[test]
fn of_repairs_that_reach_equally_far_the_cheapest_wins() {
    let analysis = analyze(Language::Carlos, "f(a b);", Goal::Check);
    let first = analysis.diagnostics().errors().next().unwrap();
    assert_eq!(first.diagnostic().labels()[0].text, "perhaps `,` is missing before this");
}

#[test]
fn a_muddle_is_cut_out() {
    assert_eq!(leaves("let a = 1 2 3 ] ] 4;"), ["a", "4"]);
    assert_eq!(leaves("let a = ) ) ] ] ) );"), ["a", ""]);
    assert_eq!(leaves("f(1 +"), ["f", "1", ""]);
}

#[test]
fn indentation_says_where_a_closing_was_lost() {
    let source = "function f() {\n    if a {\n        g();\n    h();\n}";
    let analysis = analyze(Language::Carlos, source, Goal::Check);
    let labels = analysis.diagnostics().errors().next().unwrap().diagnostic().labels();
    assert_eq!(labels[0].span.start as usize, source.rfind('{').unwrap());
    assert!(source[..labels[1].span.start as usize].ends_with("g();"));
}

#[test]
fn the_checker_keeps_quiet_only_about_what_a_repair_may_have_lost() {
    let found = errors("let total 5 6;\nprint(total);\nprint(missing);");
    assert_eq!(found[1..], ["3: there is no variable or function called `missing` here"]);
}
