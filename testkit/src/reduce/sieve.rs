//! Decides, with our own front end and interpreter, whether a program is worth a try.

use std::collections::BTreeSet;

use crate::outline::{NO_RETURN, Outline, Role, StaticError, is_among};
use crate::{Job, Program, Setup};

/// A smaller program must be no more wrong than the one that it came from.
#[derive(Clone)]
pub(crate) struct Sieve {
    /// If the original does not parse, anything goes.
    parses: bool,
    /// The only static errors that are allowed.
    errors: Vec<StaticError>,
    /// Whether they must stay.
    keeps_errors: bool,
    /// The constructs that may not appear.
    avoided: BTreeSet<String>,
    /// What runs a program to see that it ends.
    pub(super) reference: Option<Setup>,
    /// The only kind of run-time error that is allowed.
    failure: Option<String>,
    pub(super) edits_imports: bool,
}

/// Sizes compare by their first field first. Names count, since each keeps a declaration alive.
#[derive(Default, PartialEq, PartialOrd)]
pub(super) struct Size {
    statements: usize,
    names: usize,
    tokens: usize,
    bytes: usize,
    /// Makes 0 smaller than 7.
    text: String,
}

impl Sieve {
    /// Without a `reference`, nothing is run in this process.
    pub(crate) fn new(job: &Job, reference: Option<Setup>, avoided: &BTreeSet<String>) -> Sieve {
        let outline = Outline::of(job);
        let held = outline.constructs();
        let mut avoided = avoided.clone();
        avoided.insert(NO_RETURN.to_owned());
        avoided.retain(|name| {
            let alone = BTreeSet::from([name.clone()]);
            !held.iter().any(|construct| is_among(construct, &alone))
        });
        let outcome = reference.map(|reference| reference.run(job)).filter(|it| it.is_defined());
        Sieve {
            parses: outline.parses(),
            errors: outline.errors,
            keeps_errors: false,
            avoided,
            reference: reference.filter(|_| outcome.is_some()),
            failure: outcome.and_then(|outcome| outcome.error?.kind),
            edits_imports: true,
        }
    }

    pub(crate) fn of_program(program: &Program) -> Sieve {
        let sieve = Sieve::new(&program.job(), Some(Setup::REFERENCE), program.avoided());
        Sieve { keeps_errors: true, ..sieve }
    }

    /// Leaves imported files as they are.
    pub(crate) fn sparing_imports(self) -> Sieve {
        Sieve { edits_imports: false, ..self }
    }

    pub(super) fn size_of(&self, job: &Job) -> Size {
        self.measure(job, &Outline::of(job))
    }

    /// The size of a program that is worth a try in place of one of the size `best`.
    pub(super) fn admit(&self, job: &Job, best: &Size) -> Option<Size> {
        let outline = Outline::of(job);
        if self.parses && !self.allows(&outline) {
            return None;
        }
        let size = self.measure(job, &outline);
        if size < *best && self.ends_well(job) { Some(size) } else { None }
    }

    fn allows(&self, outline: &Outline) -> bool {
        let count = outline.errors.len();
        let has_right_count =
            if self.keeps_errors { count == self.errors.len() } else { count <= self.errors.len() };
        has_right_count
            && outline.errors.iter().all(|error| self.errors.contains(error))
            && !outline.constructs().iter().any(|construct| is_among(construct, &self.avoided))
    }

    fn ends_well(&self, job: &Job) -> bool {
        let Some(reference) = self.reference else { return true };
        let outcome = reference.run(job);
        outcome.is_defined() && outcome.error.is_none_or(|error| error.kind == self.failure)
    }

    fn measure(&self, job: &Job, main: &Outline) -> Size {
        let mut size = Size { bytes: job.stdin.len(), ..Size::default() };
        let mut add = |outline: &Outline| {
            if self.parses {
                size.statements += outline.all(Role::Statement).count();
                size.names += outline.uses.len();
                size.tokens += outline.tokens.len();
            }
            // `false` must not lose to `true`, since it is what ends a loop.
            size.bytes += outline.text.len() - outline.text.matches("false").count();
            size.text += &outline.text;
        };
        add(main);
        for text in job.files.values() {
            add(&Outline::of(&job.with_source(text.clone())));
        }
        size
    }
}
