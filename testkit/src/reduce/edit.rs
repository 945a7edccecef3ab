//! What a pass proposes, and the programs that come of it.
//!
//! A pass lists many edits of which few are ever made, so the dear ones are only described here
//! and worked out when their turn comes.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Sieve, expressions};
use crate::Job;
use crate::outcome::hash_of;
use crate::outline::{Outline, Splice, root_of};

/// Parts are named by their positions in the subject's outline.
pub(super) enum Edit {
    Splices(Vec<Splice>),
    /// Removes tokens, unless that makes another construct of what is left, as `a - 1` gives `-1`.
    Snip(Vec<Splice>),
    /// Removes statements, and those that need them.
    Cut(Vec<usize>),
    /// Removes a stretch of a text that does not parse.
    Erase(Range<usize>),
    /// Puts an expression's value in its place.
    Evaluate(usize),
    /// Makes a program that only prints an operation, on the values of its operands.
    Isolate(usize),
    /// The same, on the simplest operands. A wrong operation often needs no more.
    IsolatePlainly(usize),
    /// Changes the input, and may change the text too.
    Input(String, Vec<Splice>),
}

impl From<Splice> for Edit {
    fn from(splice: Splice) -> Edit {
        Edit::Splices(vec![splice])
    }
}

/// All of some positions, their halves, their quarters and so on, with later ones first.
pub(super) fn halvings(count: usize) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut length = count;
    while length > 0 {
        for end in (1..=count).rev().step_by(length) {
            runs.push(end.saturating_sub(length)..end);
        }
        length = if length == 1 { 0 } else { length.div_ceil(2) };
    }
    runs
}

/// One file of the best program.
pub(super) struct Subject {
    /// Its name, unless it is the main file.
    file: Option<String>,
    /// The program with this file as its main one.
    pub(super) job: Job,
    pub(super) outline: Outline,
}

impl Subject {
    /// The main file first.
    pub(super) fn all(job: &Job, sieve: &Sieve) -> Vec<Subject> {
        let subject = |file, job: Job| Subject { file, outline: Outline::of(&job), job };
        let mut subjects = vec![subject(None, job.clone())];
        if sieve.edits_imports {
            for (name, text) in &job.files {
                subjects.push(subject(Some(name.clone()), job.with_source(text.clone())));
            }
        }
        subjects
    }

    pub(super) fn is_main(&self) -> bool {
        self.file.is_none()
    }

    pub(super) fn has_unused(&self) -> bool {
        swept(&self.job).is_some()
    }

    /// Whether an edit only cuts variables, which a sweep removes once they are not used.
    pub(super) fn is_left_to_the_sweep(&self, edit: &Edit) -> bool {
        let Edit::Cut(statements) = edit else { return false };
        let is_swept = |&id: &usize| self.outline.is_variable(id) && self.outline.only_declares(id);
        self.is_main() && statements.iter().all(is_swept)
    }

    /// Edits of a higher rank go first. That of a cut grows as its length doubles.
    pub(super) fn rank_of(&self, edit: &Edit) -> u32 {
        let length = match edit {
            Edit::Cut(statements) => {
                statements.iter().map(|&id| self.outline.source(id).len()).sum()
            }
            Edit::Erase(range) => range.len(),
            _ => 0,
        };
        length.max(1).ilog2()
    }

    /// Equal for edits that do the same to equal text.
    pub(super) fn content_of(&self, edit: &Edit) -> u64 {
        let outline = &self.outline;
        let of_splices = |splices: &[Splice]| {
            let pairs = splices.iter().map(|it| (outline.text.get(it.range.clone()), &it.text));
            hash_of(Vec::from_iter(pairs))
        };
        let content = match edit {
            Edit::Splices(splices) | Edit::Snip(splices) => of_splices(splices),
            Edit::Cut(statements) => {
                hash_of(Vec::from_iter(statements.iter().map(|&id| outline.source(id))))
            }
            Edit::Erase(range) => hash_of(&outline.text[range.clone()]),
            Edit::Evaluate(id) | Edit::Isolate(id) | Edit::IsolatePlainly(id) => {
                hash_of(outline.source(*id))
            }
            Edit::Input(input, splices) => hash_of((input, of_splices(splices))),
        };
        hash_of((std::mem::discriminant(edit), &self.file, content))
    }

    /// What an edit makes of the whole program. Where there are several results, each is a
    /// stand-in for those before it.
    pub(super) fn results(&self, whole: &Job, edit: &Edit, sieve: &Sieve) -> Vec<Job> {
        let outline = &self.outline;
        let mut whole = whole.clone();
        let texts = match edit {
            Edit::Splices(splices) => vec![outline.spliced(splices.clone())],
            Edit::Snip(splices) => Vec::from_iter(self.snipped(splices)),
            Edit::Cut(statements) => vec![outline.spliced(outline.cut(statements))],
            Edit::Erase(range) => vec![outline.spliced(vec![Splice::delete(range.clone())])],
            Edit::Evaluate(id) => expressions::evaluated(self, *id, sieve.reference),
            Edit::Isolate(id) => Vec::from_iter(expressions::isolated(self, *id, sieve.reference)),
            Edit::IsolatePlainly(id) => Vec::from_iter(expressions::isolated(self, *id, None)),
            Edit::Input(input, splices) => {
                whole.stdin.clone_from(input);
                vec![outline.spliced(splices.clone())]
            }
        };
        texts.into_iter().map(|text| self.put_into(whole.clone(), text)).collect()
    }

    fn snipped(&self, splices: &[Splice]) -> Option<String> {
        let text = self.outline.spliced(splices.to_vec());
        let roots = |outline: &Outline| {
            BTreeSet::from_iter(outline.constructs().iter().map(|it| root_of(it).to_owned()))
        };
        let after = roots(&Outline::of(&self.job.with_source(text.clone())));
        if !self.outline.parses() || after.is_subset(&roots(&self.outline)) {
            Some(text)
        } else {
            None
        }
    }

    fn put_into(&self, mut whole: Job, text: String) -> Job {
        match &self.file {
            None => whole.source = text,
            Some(name) => _ = whole.files.insert(name.clone(), text),
        }
        whole.without_unused_files()
    }
}

/// The program without the declarations that nothing uses, if it has any and needs none of them.
pub(super) fn swept(job: &Job) -> Option<Job> {
    let outline = Outline::of(job);
    let splices = outline.sweep();
    if splices.is_empty() {
        return None;
    }
    let swept = job.with_source(outline.spliced(splices));
    // A static error may lie in what looked unused.
    if Outline::of(&swept).errors == outline.errors { Some(swept) } else { None }
}
