//! The passes that remove statements, and the constructs around them.

use super::edit::{Edit, Subject, halvings};
use crate::outline::{Outline, Role, Splice};
use crate::vocabulary::lists;

/// Removes, at one stroke, all declarations that nothing uses.
pub(super) fn drop_unused(subject: &Subject) -> Vec<Edit> {
    vec![Edit::Splices(subject.outline.sweep())]
}

/// Removes all of a block, its halves, its quarters and so on down to single statements. Later
/// ones go before what they depend on.
pub(super) fn drop_statements(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    for block in 0..outline.parts.len() {
        let statements = outline.children_with(block, Role::Statement);
        let runs = halvings(statements.len()).into_iter();
        edits.extend(runs.map(|run| Edit::Cut(statements[run].to_vec())));
    }
    edits
}

/// Puts the statements of one of its blocks in place of a compound statement, or else removes one
/// arm of an `if`.
pub(super) fn hoist(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    for id in outline.all(Role::Statement) {
        if outline.is_function(id) || outline.parts[id].kind == "struct" {
            continue;
        }
        let children = outline.parts[id].children.iter().copied();
        for block in children.filter(|&child| outline.parts[child].role == Role::Other).chain([id])
        {
            edits.extend(hoisted(outline, block, id).map(Edit::Splices));
        }
        for &arm in outline.parts[id].children.iter().rev() {
            edits.extend(outline.without_arm(arm).map(Edit::from));
        }
    }
    edits
}

fn hoisted(outline: &Outline, block: usize, place: usize) -> Option<Vec<Splice>> {
    let mut statements = outline.children_with(block, Role::Statement);
    // A jump cannot stay without its loop.
    if !lists("if switch try", outline.parts[place].kind) {
        statements.retain(|&id| !leaves_its_loop(outline, id));
    }
    let to = outline.parts[place].range.start;
    let moved = statements.iter().map(|&id| outline.moved(outline.parts[id].range.clone(), to));
    let text = Vec::from_iter(moved).join(&format!("\n{}", outline.indentation(to)));
    if text.is_empty() { None } else { Some(vec![outline.replace(place, text)]) }
}

/// Whether a statement is a jump, or an `if` with one directly inside.
fn leaves_its_loop(outline: &Outline, id: usize) -> bool {
    let is_jump = |kind| lists("break continue exit", kind);
    let part = &outline.parts[id];
    let mut inner = part.children.iter().flat_map(|&arm| outline.children(arm));
    is_jump(part.kind) || (part.kind == "if" && inner.any(|statement| is_jump(statement.kind)))
}
