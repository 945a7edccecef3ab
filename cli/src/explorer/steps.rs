//! The optimizer one pass at a time, with what each pass changed.

use std::collections::HashMap;

use fourc::ir::Module;
use fourc::{OptLevel, Span};
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag};

use super::data::Offsets;
use crate::stages::code::{self, Code, Line};

/// How many unchanged lines are shown on each side of a change.
const CONTEXT: usize = 12;

/// Each pass as the page shows it, and the module after the last.
pub(super) fn optimize(
    module: &Module,
    level: OptLevel,
    offsets: &Offsets,
) -> (Vec<Value>, Module) {
    let mut module = module.clone();
    let mut before = code::ir(&module);
    let mut steps = Vec::new();
    for pass in fourc::opt::pipeline(level) {
        pass.run(&mut module);
        let after = code::ir(&module);
        let size: usize = module.functions.iter().map(|function| function.size()).sum();
        steps.push(json!({
            "name": pass.name(),
            "summary": pass.summary(),
            "size": size,
            "changes": changes(&before, &after, offsets),
        }));
        before = after;
    }
    (steps, module)
}

/// The functions that differ, those that came or went included.
fn changes(before: &[Code], after: &[Code], offsets: &Offsets) -> Vec<Value> {
    let mut changes = Vec::new();
    let mut compare = |name: &str, old: &[Line], new: &[Line]| {
        let lines = if old == new { Vec::new() } else { difference(old, new, offsets) };
        if !lines.is_empty() {
            changes.push(json!({ "name": name, "lines": lines }));
        }
    };
    let mut unmatched: HashMap<&str, &[Line]> =
        before.iter().map(|code| (&*code.name, &*code.lines)).collect();
    for code in after {
        let old = unmatched.remove(&*code.name).unwrap_or_default();
        compare(&code.name, old, &code.lines);
    }
    for code in before {
        if unmatched.contains_key(&*code.name) {
            compare(&code.name, &code.lines, &[]);
        }
    }
    changes
}

fn difference(old: &[Line], new: &[Line], offsets: &Offsets) -> Vec<Value> {
    let old_keys: Vec<_> = old.iter().map(key).collect();
    let new_keys: Vec<_> = new.iter().map(key).collect();
    let operations = similar::capture_diff_slices(Algorithm::Patience, &old_keys, &new_keys);
    let mut lines = Vec::new();
    for group in similar::group_diff_ops(operations, CONTEXT) {
        if !lines.is_empty() {
            lines.push(json!(["    ⋮", null, ""]));
        }
        for operation in group {
            // A replacement is a removal and then an addition; one of the ranges may be empty.
            let (tag, old_range, new_range) = operation.as_tag_tuple();
            if tag == DiffTag::Equal {
                lines.extend(new[new_range].iter().map(|line| offsets.line(line, "")));
            } else {
                lines.extend(old_range.map(|index| offsets.line(&old[index], "removed")));
                lines.extend(new_range.map(|index| offsets.line(&new[index], "added")));
            }
        }
    }
    lines
}

/// A line without the numbers of its values and blocks, which shift whenever one is removed.
fn key(line: &Line) -> (String, Option<Span>) {
    let mut text = String::new();
    for character in line.text.chars() {
        // Once a digit is left out, the next one follows the `v` or `b` too.
        let is_in_name = character.is_ascii_digit() && text.ends_with(['v', 'b']);
        if !is_in_name {
            text.push(character);
        }
    }
    (text, line.span)
}
