//! The rules of range analysis. `ranges.fir` says in comments what must be known at an instruction:
//!
//! | Comment | Means |
//! |---|---|
//! | `//= in bounds`, `//= unproved` | whether its index is proved to be in bounds |
//! | `//= present`, `//= unproved` | whether its optional is proved not to be empty |
//! | `//= 0 to 9`, `//= any` | the interval of its first operand |

use fourc_common::Source;
use fourc_common::ir::{self, Function, Inst};
use fourc_opt::analysis::{CallGraph, Effects, Facts, Flow, Interval, Ranges};

const TEXT: &str = include_str!("ranges.fir");
const MARK: &str = "//= ";

/// The number and the text of the line that an instruction stands on.
fn line_of(inst: &Inst) -> (usize, &'static str) {
    let index = TEXT[..inst.origin.span.range().start].matches('\n').count();
    (index + 1, TEXT.lines().nth(index).unwrap())
}

/// The facts, in the words that a comment like `expected` would use.
fn describe(function: &Function, inst: &Inst, facts: Facts, expected: &str) -> String {
    if facts.is_present {
        return "present".to_owned();
    }
    if expected == "in bounds" || expected == "unproved" {
        return if facts.is_in_bounds { "in bounds" } else { "unproved" }.to_owned();
    }
    let interval = facts.operands[0];
    if interval == Interval::of_type(function.type_of(inst.args[0])) {
        return "any".to_owned();
    }
    let name = |bound: i128| match bound.abs() {
        size if size > 1 << 64 => "infinity".to_owned(),
        size if size == (1 << 61) - 2 => "counter".to_owned(),
        _ => bound.to_string(),
    };
    format!("{} to {}", name(interval.low), name(interval.high))
}

#[test]
fn each_comment_says_what_the_analysis_finds() {
    let module = ir::read(&Source::new("ranges.fir", TEXT)).unwrap_or_else(|e| panic!("{e}"));
    let effects = Effects::new(&module, &CallGraph::new(&module));
    let mut judged = 0;
    let mut failures = String::new();
    for function in &module.functions {
        let ranges = Ranges::new(function, &Flow::new(function), &effects);
        for block in function.block_ids() {
            for (index, inst) in function[block].body.iter().enumerate() {
                let (number, line) = line_of(inst);
                let Some((_, expected)) = line.split_once(MARK) else { continue };
                let found = describe(function, inst, ranges.before(block, index), expected);
                if found != expected {
                    failures += &format!("line {number}: expected {expected}, found {found}\n");
                }
                judged += 1;
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
    assert_eq!(judged, TEXT.matches(MARK).count());
}
