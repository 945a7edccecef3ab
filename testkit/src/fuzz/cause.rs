//! Guesses what a finding is about, from the constructs that its reduced program still needs.
//!
//! Not all of them are to blame. `let v = 7; print(v / 2);` needs a variable, a `print` and two
//! literals only to get at the division. The *culprit* is the one that is least likely to be such
//! scaffolding: first by its [`Rank`], then by how rare it is in programs. Later programs go without
//! it, which costs the least that will keep this failure away. If the guess was wrong, the bug is
//! met again with another culprit, and [`is_same_cause`] joins the two findings.

use std::collections::{BTreeMap, BTreeSet};

use super::Finding;
use crate::outline::{BIG_INTEGERS, OPEN_OUTPUT, Outline, failing_with, root_of};
use crate::vocabulary::{Vocabulary, lists};
use crate::{Job, Outcome};

/// In words.
const LONG_MESSAGE: usize = 10;

/// From the most suspicious to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// A run-time error.
    Error,
    /// A value that the reducer would have made simpler if it could.
    Value,
    Rare,
    /// What steers a loop, or makes or passes a value for something rarer.
    Helper,
    /// What other things stand in.
    Frame,
    Assignment,
    Declaration,
    Output,
    Literal,
}

fn rank(construct: &str, vocabulary: &Vocabulary) -> Rank {
    const HELPERS: &str = "+ - < <= > >= == != = <> ~ ! not N long-literal parentheses array list \
        map aggregate new struct field some no parameter result return local-variable local-constant";
    match root_of(construct) {
        "error" => Rank::Error,
        root if root == BIG_INTEGERS || lists("unicode backslash doubled-quote", root) => {
            Rank::Value
        }
        // Only on integers do these steer a loop.
        "+" | "-" if construct.contains(':') && !construct.contains(":int") => Rank::Rare,
        root if lists(HELPERS, root) => Rank::Helper,
        "if" | "loop" | "function" | "call" => Rank::Frame,
        "assignment" => Rank::Assignment,
        "variable" | "constant" => Rank::Declaration,
        root if lists(vocabulary.writers, root) && root != "string" => Rank::Output,
        "literal" => Rank::Literal,
        _ => Rank::Rare,
    }
}

/// The constructs of a program, and those that show only as it runs.
pub(super) fn needs(job: &Job, expected: &Outcome) -> BTreeSet<String> {
    let mut needs = Outline::of(job).constructs();
    for text in job.files.values() {
        needs.extend(Outline::of(&job.with_source(text.clone())).constructs());
    }
    needs.remove(OPEN_OUTPUT);
    if let Some(kind) = expected.error.as_ref().and_then(|error| error.kind.as_ref()) {
        needs.insert(failing_with(kind));
    }
    let is_big = |line: &str| line.parse::<i128>().is_ok() && line.parse::<i32>().is_err();
    if job.language == fourc::Language::Carlos && expected.stdout.lines().any(is_big) {
        needs.insert(BIG_INTEGERS.to_owned());
    }
    needs
}

/// `census` says how common each construct is.
pub(super) fn culprit(finding: &Finding, census: &BTreeMap<String, usize>) -> Option<String> {
    let vocabulary = Vocabulary::of(finding.program.language());
    let commonness = |construct: &str| census.get(root_of(construct)).copied().unwrap_or(0);
    // A plain integer is what the reducer leaves where the type does not matter.
    let is_plain = |construct: &str| construct.ends_with(":int") || construct.ends_with(":integer");
    let needs = finding.needs.iter();
    needs.min_by_key(|it| (rank(it, vocabulary), commonness(it), is_plain(it))).cloned()
}

/// The constructs that tell a reader something.
pub(super) fn telling_needs(finding: &Finding) -> Vec<&str> {
    let vocabulary = Vocabulary::of(finding.program.language());
    let mut needs = Vec::from_iter(finding.needs.iter().map(String::as_str));
    needs.sort_by_key(|construct| rank(construct, vocabulary));
    needs.retain(|construct| rank(construct, vocabulary) < Rank::Output);
    needs
}

/// Whether a new finding most likely shows the same bug as an old one.
pub(super) fn is_same_cause(old: &Finding, new: &Finding) -> bool {
    let (old_signature, new_signature) = (&old.difference.signature, &new.difference.signature);
    if old_signature.symptom != new_signature.symptom {
        return false;
    }
    if old_signature.missed.is_some() || new_signature.missed.is_some() {
        return old_signature.missed == new_signature.missed && old.rule() == new.rule();
    }
    // Of a program that is not reduced, the constructs say little.
    if !old.is_reduced || !new.is_reduced {
        let may_be_old = new.is_reduced && !is_blamed_on(new, old);
        return old_signature.is_kept_by(new_signature) && !may_be_old;
    }
    if old_signature.says_much_the_same(new_signature) {
        let breaks_at_one_place =
            !old_signature.frames.is_empty() && old_signature == new_signature;
        // In a long message, the few words that differ tell where the bug showed and not what it is.
        let words = old_signature.without_types();
        let says_the_same = words == new_signature.without_types() || words.len() >= LONG_MESSAGE;
        return breaks_at_one_place
            || (says_the_same && have_kindred_culprits(old, new))
            || share_a_suspect(old, new)
            || is_blamed_on(old, new)
            || is_blamed_on(new, old);
    }
    is_blamed_on(old, new) || is_blamed_on(new, old)
}

/// Whether what is blamed for one finding is needed by another, on whatever type.
fn is_blamed_on(one: &Finding, other: &Finding) -> bool {
    let vocabulary = Vocabulary::of(one.program.language());
    one.culprits.iter().any(|culprit| {
        // Nearly every program declares and prints, so that proves nothing unless it is blamed too.
        let is_telling = rank(culprit, vocabulary) < Rank::Assignment;
        let suspects =
            if is_telling { Vec::from_iter(&other.needs) } else { Vec::from_iter(&other.culprits) };
        suspects.iter().any(|suspect| root_of(suspect) == root_of(culprit))
    })
}

fn share_a_suspect(one: &Finding, other: &Finding) -> bool {
    let vocabulary = Vocabulary::of(one.program.language());
    let suspects = one.needs.iter().filter(|need| rank(need, vocabulary) <= Rank::Rare);
    suspects.into_iter().any(|suspect| other.needs.iter().any(|it| root_of(it) == root_of(suspect)))
}

/// Whether both blame operators, or both built-ins. One piece of a compiler handles many of those.
fn have_kindred_culprits(one: &Finding, other: &Finding) -> bool {
    let vocabulary = Vocabulary::of(one.program.language());
    let operators = format!("{} negation", vocabulary.operators);
    let blames =
        |finding: &Finding, words| finding.culprits.iter().any(|it| lists(words, root_of(it)));
    [operators.as_str(), vocabulary.built_ins]
        .iter()
        .any(|words| blames(one, words) && blames(other, words))
}

/// One cause most likely lies in what both findings need. This is that, as the new one has it.
fn shared_suspect(old: &Finding, new: &Finding) -> Option<String> {
    let is_in = |names: &[&str], need: &str| names.iter().any(|it| root_of(it) == root_of(need));
    let blamed = Vec::from_iter(old.culprits.iter().map(String::as_str));
    let mut shared = telling_needs(new);
    let vocabulary = Vocabulary::of(new.program.language());
    shared.retain(|need| {
        rank(need, vocabulary) < Rank::Assignment && is_in(&telling_needs(old), need)
    });
    shared.retain(|need| !blamed.contains(need));
    let best = shared.iter().find(|need| is_in(&blamed, need)).or(shared.first())?;
    Some((*best).to_owned())
}

/// Makes one finding of two with the same cause.
pub(super) fn join(old: &mut Finding, mut new: Finding) {
    // If the new one does with less, the old one blamed what it did not need.
    let needs_less = new.needs.len() < old.needs.len() && new.needs.is_subset(&old.needs);
    let is_shorter = new.program.source().lines().count() < old.program.source().lines().count();
    if new.is_reduced && (needs_less || !old.is_reduced) {
        old.culprits.clear();
    } else if new.culprits.len() == 1
        && new.rule().is_none()
        && let Some(shared) = shared_suspect(old, &new)
    {
        new.culprits = vec![shared];
    }
    if new.is_reduced && (needs_less || is_shorter || !old.is_reduced) && old.known_as.is_none() {
        std::mem::swap(old, &mut new);
    }
    old.programs = old.programs.saturating_add(new.programs);
    for culprit in new.culprits {
        // What fails on two types will fail on the others.
        match old.culprits.iter_mut().find(|other| root_of(other) == root_of(&culprit)) {
            Some(other) if *other != culprit => *other = root_of(&culprit).to_owned(),
            Some(_) => {}
            None => old.culprits.push(culprit),
        }
    }
}
