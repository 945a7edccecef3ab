//! The optimizer one pass at a time, with what each pass changed.

use std::collections::HashMap;

use fourc::ir::Module;
use fourc::{OptLevel, Span};
use serde_json::{Value, json};
use similar::{Algorithm, ChangeTag};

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
        steps.push(json!({ "name": pass.name(), "summary": pass.summary(), "size": size, "changes": changes(&before, &after, offsets) }));
        before = after;
    }
    (steps, module)
}

/// The functions that differ, those that came or went included.
fn changes(before: &[Code], after: &[Code], offsets: &Offsets) -> Vec<Value> {
    let mut old: HashMap<&str, &[Line]> =
        before.iter().map(|code| (&*code.name, &*code.lines)).collect();
    let mut pairs: Vec<_> = after
        .iter()
        .map(|code| (&code.name, old.remove(&*code.name).unwrap_or_default(), &*code.lines))
        .collect();
    pairs.extend(
        before
            .iter()
            .filter(|code| old.contains_key(&*code.name))
            .map(|code| (&code.name, &*code.lines, &[][..])),
    );
    let changed = pairs
        .into_iter()
        .filter(|(_, old, new)| old != new)
        .map(|(name, old, new)| (name, difference(old, new, offsets)));
    changed
        .filter(|(_, lines)| !lines.is_empty())
        .map(|(name, lines)| json!({ "name": name, "lines": lines }))
        .collect()
}

fn difference(old: &[Line], new: &[Line], offsets: &Offsets) -> Vec<Value> {
    let [old_keys, new_keys] = [old, new].map(|lines| lines.iter().map(key).collect::<Vec<_>>());
    let operations = similar::capture_diff_slices(Algorithm::Patience, &old_keys, &new_keys);
    let mut lines = Vec::new();
    for group in similar::group_diff_ops(operations, CONTEXT) {
        if !lines.is_empty() {
            lines.push(json!(["    ⋮", null, ""]));
        }
        for change in
            group.iter().flat_map(|operation| operation.iter_changes(&old_keys, &new_keys))
        {
            lines.extend(match change.tag() {
                ChangeTag::Delete => {
                    change.old_index().map(|index| offsets.line(&old[index], "removed"))
                }
                ChangeTag::Insert => {
                    change.new_index().map(|index| offsets.line(&new[index], "added"))
                }
                ChangeTag::Equal => change.new_index().map(|index| offsets.line(&new[index], "")),
            });
        }
    }
    lines
}

/// A line without the numbers of its values and blocks, which shift whenever one is removed.
fn key(line: &Line) -> (String, Option<Span>) {
    let mut in_name = false;
    let is_kept = |&c: &char| {
        let is_number = in_name && c.is_ascii_digit();
        in_name = is_number || c == 'v' || c == 'b';
        !is_number
    };
    (line.text.chars().filter(is_kept).collect(), line.span)
}
