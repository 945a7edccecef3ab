//! The passes that make expressions simpler.
//!
//! An expression that has nothing to do with the failure can give way to its own value, and the
//! program goes on as before. Our interpreter tells that value, so a whole subtree goes in one try.

use std::ops::Range;

use super::edit::{Edit, Subject, halvings};
use crate::Setup;
use crate::outline::{Outline, Role, Splice};
use crate::vocabulary::{Sort, lists};

/// How many of an expression's parts are tried in its place.
const MOST_INNER_EXPRESSIONS: usize = 4;
/// Enough for the halves, the quarters and the eighths of a list.
const MOST_SHORTER_LISTS: usize = 14;
/// Each operation is tried alone only once fewer than this are left.
const FEW_OPERATIONS: usize = 30;
/// Printed before and after a value, to find it in the output.
const MARK: &str = "918273645";

/// From the outside in, replaces each expression by its value or by a part of itself.
pub(super) fn simplify(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    for id in outline.all(Role::Expression).filter(|&id| !outline.is_literal(id)) {
        if !matches!(Sort::of(&outline.parts[id].ty), Sort::Other(_)) {
            edits.push(Edit::Evaluate(id));
        }
        for inner in nearest_of_its_type(outline, id) {
            edits.push(outline.replace(id, outline.source(inner)).into());
        }
        edits.extend(shorter_lists(outline, id));
    }
    for id in
        outline.all(Role::Statement).filter(|&id| lists("print output", outline.parts[id].kind))
    {
        edits.extend(shorter_lists(outline, id));
    }
    edits
}

fn nearest_of_its_type(outline: &Outline, id: usize) -> Vec<usize> {
    let mut found = Vec::new();
    let mut waiting = outline.children_with(id, Role::Expression);
    while let Some(inner) = waiting.pop() {
        if outline.parts[inner].ty != outline.parts[id].ty {
            waiting.extend(outline.children_with(inner, Role::Expression));
        } else if !outline.is_literal(inner) {
            found.push(inner);
        }
    }
    found.sort_unstable();
    found.truncate(MOST_INNER_EXPRESSIONS);
    found
}

/// Keeps only the first element of a list, or removes a half of it, a quarter and so on.
fn shorter_lists(outline: &Outline, id: usize) -> Vec<Edit> {
    let part = &outline.parts[id];
    let count = part.children.len();
    if count < 2 || !lists("array list aggregate print output", part.kind) {
        return Vec::new();
    }
    let element = |index: usize| &outline.parts[part.children[index]].range;
    let without = |run: Range<usize>| match run.start {
        0 => Splice::delete(element(0).start..element(run.end).start),
        first => Splice::delete(element(first - 1).end..element(run.end - 1).end),
    };
    let runs = halvings(count).into_iter().skip(1).take(MOST_SHORTER_LISTS);
    std::iter::once(1..count).chain(runs).map(|run| without(run).into()).collect()
}

/// Tries each operation as a program of its own, and then printing a value in place of the
/// statement that uses it.
pub(super) fn print_alone(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    let mut operations = Vec::from_iter(outline.all(Role::Expression).rev());
    operations.retain(|&id| lists("binary unary call index conditional", outline.parts[id].kind));
    if operations.len() >= FEW_OPERATIONS || !subject.is_main() {
        return edits;
    }
    edits.extend(operations.iter().map(|&id| Edit::Isolate(id)));
    edits.extend(operations.iter().map(|&id| Edit::IsolatePlainly(id)));
    for &id in operations.iter().rev() {
        let part = &outline.parts[id];
        if let Some(statement) = outline.statement_of(id)
            && let Some(print) = outline.vocabulary.print(&part.ty, outline.source(id))
        {
            edits.push(outline.replace(statement, print).into());
        }
    }
    edits
}

/// Makes all literals as simple as can be, or else half of them and so on. Equal ones also change
/// together, since that they are equal is often why they matter.
pub(super) fn simplify_literals(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut literals =
        Vec::from_iter(outline.all(Role::Expression).filter(|&id| outline.is_literal(id)));
    let simple = |id: usize| outline.vocabulary.simple_literals(&outline.parts[id].ty);
    literals.retain(|&id| simple(id).first().is_some_and(|it| it != outline.source(id)));
    let to_simplest = |&id: &usize| Some(outline.replace(id, simple(id).into_iter().next()?));

    let mut edits = Vec::new();
    for run in halvings(literals.len()).into_iter().filter(|run| run.len() > 1) {
        edits.push(Edit::Splices(literals[run].iter().filter_map(to_simplest).collect()));
    }
    for &id in &literals {
        let mut equals = literals.clone();
        equals.retain(|&other| outline.source(other) == outline.source(id));
        if equals.len() > 1 && equals[0] == id {
            edits.push(Edit::Splices(equals.iter().filter_map(to_simplest).collect()));
        }
    }
    for id in literals {
        let texts = simple(id).into_iter().chain(halves_of_string(outline.source(id)));
        edits.extend(texts.map(|text| Edit::from(outline.replace(id, text))));
    }
    edits
}

fn halves_of_string(literal: &str) -> Vec<String> {
    let Some(text) = literal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return Vec::new();
    };
    let middle = text.char_indices().nth(text.chars().count() / 2).map_or(0, |(at, _)| at);
    vec![format!("\"{}\"", &text[..middle]), format!("\"{}\"", &text[middle..])]
}

/// The text with an expression's value in its place, and then with other literals.
pub(super) fn evaluated(subject: &Subject, id: usize, reference: Option<Setup>) -> Vec<String> {
    let outline = &subject.outline;
    let simple = outline.vocabulary.simple_literals(&outline.parts[id].ty);
    let literals = value_of(subject, id, reference).into_iter().chain(simple);
    literals.map(|literal| outline.spliced(vec![outline.replace(id, literal)])).collect()
}

/// A program that prints an operation on the values that its operands had, or without a reference
/// on the simplest ones.
pub(super) fn isolated(subject: &Subject, id: usize, reference: Option<Setup>) -> Option<String> {
    let outline = &subject.outline;
    let mut operation = String::new();
    let mut copied = outline.parts[id].range.start;
    for operand in outline.children_with(id, Role::Expression) {
        let part = &outline.parts[operand];
        let simplest = || outline.vocabulary.simple_literals(&part.ty).into_iter().next();
        if (reference.is_none() || !outline.is_literal(operand))
            && let Some(value) = value_of(subject, operand, reference).or_else(simplest)
        {
            operation += outline.text.get(copied..part.range.start)?;
            operation += &value;
            copied = part.range.end;
        }
    }
    operation += outline.text.get(copied..outline.parts[id].range.end)?;
    let print = outline.vocabulary.print(&outline.parts[id].ty, &operation)?;
    Some(outline.vocabulary.program(&print))
}

/// An expression's value as a literal, when its statement is first reached.
fn value_of(subject: &Subject, id: usize, reference: Option<Setup>) -> Option<String> {
    let outline = &subject.outline;
    let ty = &outline.parts[id].ty;
    let print = outline.vocabulary.print(ty, outline.source(id))?;
    let mark = outline.vocabulary.print("int", MARK)?;
    let start = outline.parts[outline.statement_of(id)?].range.start;
    let probe = Splice::new(start..start, format!("{mark}\n{print}\n{mark}\n"));
    let output = reference?.run(&subject.job.with_source(outline.spliced(vec![probe]))).stdout;

    let mut pieces = output.split(MARK);
    let printed = pieces.nth(1)?.trim_matches('\n');
    // Without the second mark, the expression failed.
    pieces.next()?;
    let [truth, falsehood] = outline.vocabulary.truths;
    let is_number = printed.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte));
    let literal = match Sort::of(ty) {
        Sort::Boolean if printed == "true" || printed == "1" => truth.to_owned(),
        Sort::Boolean => falsehood.to_owned(),
        Sort::Text if !printed.contains(['\n', '"', '\\', '$']) => format!("\"{printed}\""),
        Sort::Char => format!("'{printed}'"),
        Sort::Float if is_number && !printed.contains('.') => format!("{printed}.0"),
        Sort::Integer | Sort::Float if is_number => printed.to_owned(),
        _ => return None,
    };
    let is_operand =
        outline.parts[id].parent.is_some_and(|it| lists("binary unary", outline.parts[it].kind));
    Some(if is_operand && literal.starts_with('-') { format!("({literal})") } else { literal })
}
