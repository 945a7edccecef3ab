//! Takes constructs out of a finished program.
//!
//! Many rules use `%` or `<` for their own ends, and a finding may need something as narrow as `/`
//! on integers. So rather than teach each rule to do without, we look for the constructs in the
//! program's checked tree, and mend what their removal breaks. Without `-`:
//!
//! ```text
//! let v1 = v0 - 7;       =>    let v1 = v0;
//! print(v2[#v2 - 1]);    =>    (nothing, since the index is now out of bounds)
//! ```
//!
//! Each step makes the program smaller, so the work ends.

use std::collections::BTreeSet;

use crate::outline::{Outline, Role, Splice, failing_with, is_among};
use crate::vocabulary::{Vocabulary, lists};
use crate::{Job, Setup};

/// A valid program that ends, holds none of the constructs, and is otherwise much like `job`.
pub(super) fn remove(job: Job, avoided: &BTreeSet<String>) -> Job {
    if avoided.is_empty() {
        return job;
    }
    let language = job.language;
    let intended_failure = Setup::REFERENCE.run(&job).error.and_then(|error| error.kind);
    let intended_failure = intended_failure.filter(|kind| !is_among(&failing_with(kind), avoided));
    mended(job, avoided, intended_failure).unwrap_or_else(|| {
        let vocabulary = Vocabulary::of(language);
        let trivial =
            vocabulary.trivial.iter().map(|it| Job::new(language, vocabulary.program(it)));
        trivial
            .min_by_key(|job| offenders(&Outline::of(job), avoided).len())
            .expect("each has some")
    })
}

fn mended(mut job: Job, avoided: &BTreeSet<String>, failure: Option<String>) -> Option<Job> {
    // An imported file with something to remove becomes a part of the main one.
    for (name, text) in job.files.clone() {
        if !offenders(&Outline::of(&job.with_source(text.clone())), avoided).is_empty() {
            job.source = job.source.replace(&format!("import \"{name}\"\n"), &text);
        }
    }
    loop {
        let outline = Outline::of(&job);
        let offenders = offenders(&outline, avoided);
        if !offenders.is_empty() {
            job = without_some(&job, &outline, &offenders, avoided)?;
            continue;
        }
        let outcome = Setup::REFERENCE.run(&job);
        let Some(error) = &outcome.error else { break };
        if outcome.is_defined() && error.kind == failure {
            break;
        }
        let mut culprit = statement_on_line(&outline, error.line?)?;
        if !outcome.is_defined() {
            // It runs for good, and any of the loops around this place may be why.
            let is_statement = |&id: &usize| outline.parts[id].role == Role::Statement;
            culprit = outline.ancestry(culprit).filter(is_statement).last()?;
        }
        job = without_statement(&job, &outline, culprit)?;
    }
    Some(job.without_unused_files())
}

/// The parts that are one of the constructs, outer ones first.
fn offenders(outline: &Outline, avoided: &BTreeSet<String>) -> Vec<usize> {
    let offends = |&id: &usize| outline.constructs_of(id).iter().any(|it| is_among(it, avoided));
    (0..outline.parts.len()).filter(offends).collect()
}

/// Removes all the offenders at once, or as many of the first as leaves the program valid.
fn without_some(
    job: &Job,
    outline: &Outline,
    offenders: &[usize],
    avoided: &BTreeSet<String>,
) -> Option<Job> {
    let mut count = offenders.len();
    while count > 0 {
        let splices = offenders[..count].iter().flat_map(|&id| removal(outline, id, avoided));
        if let Some(job) = valid(job, outline, splices.collect()) {
            return Some(job);
        }
        count /= 2;
    }
    without_statement(job, outline, offenders[0])
}

/// The least change that does away with a part.
fn removal(outline: &Outline, offender: usize, avoided: &BTreeSet<String>) -> Vec<Splice> {
    if let Some(splice) = outline.without_arm(offender) {
        return vec![splice];
    }
    for id in outline.ancestry(offender) {
        let part = &outline.parts[id];
        if part.role == Role::Statement {
            return outline.cut(&[id]);
        }
        if part.role == Role::Expression
            && let Some(text) = stand_in(outline, id, avoided)
        {
            return vec![outline.replace(id, text)];
        }
    }
    Vec::new()
}

/// An operand of an expression's own type, or else a literal.
fn stand_in(outline: &Outline, id: usize, avoided: &BTreeSet<String>) -> Option<String> {
    let part = &outline.parts[id];
    // A remainder is often there to keep a number small, which its operand would not be.
    let is_remainder = part.kind == "binary" && lists("% rem", &part.label);
    if lists("binary unary", part.kind) && !is_remainder {
        let operands = outline.children_with(id, Role::Expression);
        if let Some(&operand) = operands.iter().find(|&&it| outline.parts[it].ty == part.ty) {
            return Some(outline.source(operand).to_owned());
        }
    }
    let literal = outline.vocabulary.simple_literals(&part.ty).into_iter().take(2).next_back()?;
    // Where the literal would itself be removed, there would be no end.
    let is_compound = literal.contains(' ');
    let is_avoided = is_among(&format!("literal:{}", part.ty), avoided);
    if is_compound || is_avoided || literal == outline.source(id) { None } else { Some(literal) }
}

/// Cuts the innermost statement around a part that the program can do without.
fn without_statement(job: &Job, outline: &Outline, id: usize) -> Option<Job> {
    let mut statements =
        outline.ancestry(id).filter(|&it| outline.parts[it].role == Role::Statement);
    statements.find_map(|statement| valid(job, outline, outline.cut(&[statement])))
}

fn valid(job: &Job, outline: &Outline, splices: Vec<Splice>) -> Option<Job> {
    let changed = job.with_source(outline.spliced(splices));
    let is_valid = changed.source != job.source && Outline::of(&changed).errors.is_empty();
    if is_valid { Some(changed) } else { None }
}

fn statement_on_line(outline: &Outline, line: u32) -> Option<usize> {
    let lines_before = outline.text.split_inclusive('\n').take(line as usize - 1);
    let start: usize = lines_before.map(str::len).sum();
    outline.statement_at(start + outline.indentation(start).len())
}
