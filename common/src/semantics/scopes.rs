//! Nested scopes, with constant-time lookup at any depth.
//!
//! One table maps each name to its innermost declaration. A declaration remembers the one that it
//! hides, and puts that back into the table when its scope ends.

use rustc_hash::{FxHashMap, FxHashSet};

use super::nearest;
use crate::diagnostic::{codes, quote};
use crate::frontend::References;
use crate::syntax::Name;
use crate::{Diagnostic, Goal, Span};

/// Only the first so many unknown names get a suggestion, since each one reads every name.
const MOST_SUGGESTIONS: usize = 100;

/// Maps each visible name to a `T`, and records which declaration each use of a name means.
///
/// Give it the program's own names through [`declare_name`](Self::declare_name) and
/// [`resolve`](Self::resolve), which record them. [`declare`](Self::declare) and
/// [`get`](Self::get) leave no record: they are for the library's names, and for looking around.
///
/// ```
/// use fourc_common::semantics::Scopes;
/// use fourc_common::syntax::Name;
/// use fourc_common::Compilation;
///
/// fn check(declared: &Name, used: &Name, compilation: &mut Compilation<'_>) {
///     let mut scopes = Scopes::new(compilation.goal());
///     scopes.declare_name(declared, "what the checker knows about it");
///     if scopes.resolve(used).is_none() {
///         compilation.report_all(scopes.undeclared(used, "variable"));
///     }
///     compilation.offer_references(scopes);
/// }
/// ```
#[derive(Debug)]
pub struct Scopes<'a, T> {
    /// Every visible or hidden declaration, oldest first.
    entries: Vec<Entry<'a, T>>,
    /// Where each open scope starts in `entries`.
    starts: Vec<usize>,
    /// The index in `entries` of each name's innermost declaration.
    visible: FxHashMap<&'a str, usize>,
    /// The names that have been reported as undeclared.
    unknown: FxHashSet<Box<str>>,
    /// The record, if the goal asks for one.
    references: Option<References>,
}

#[derive(Debug)]
struct Entry<'a, T> {
    name: &'a str,
    meaning: T,
    /// Where the program declares it; nowhere, if it is the library's.
    declaration: Option<Span>,
    hides: Option<usize>,
}

/// Scopes that keep no record.
impl<T> Default for Scopes<'_, T> {
    fn default() -> Self {
        Scopes {
            entries: Vec::new(),
            starts: Vec::new(),
            visible: FxHashMap::default(),
            unknown: FxHashSet::default(),
            references: None,
        }
    }
}

impl<'a, T> Scopes<'a, T> {
    /// Scopes that keep a record if the goal is [`Goal::Everything`].
    pub fn new(goal: Goal) -> Self {
        let mut scopes = Scopes::default();
        if goal == Goal::Everything {
            scopes.references = Some(References::default());
        }
        scopes
    }

    /// Opens a scope inside the current one.
    pub fn enter(&mut self) {
        self.starts.push(self.entries.len());
    }

    /// Closes the current scope, and uncovers what it hid.
    pub fn leave(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for entry in self.entries.drain(start..).rev() {
            match entry.hides {
                Some(hidden) => self.visible.insert(entry.name, hidden),
                None => self.visible.remove(entry.name),
            };
        }
    }

    /// Declares a name in the current scope, hiding any other. A missing name is not declared.
    pub fn declare(&mut self, name: &'a str, meaning: T) {
        self.add(name, meaning, None);
    }

    /// Like [`declare`](Self::declare), for a name in the program. It is recorded.
    pub fn declare_name(&mut self, name: &'a Name, meaning: T) {
        self.record_declaration(name);
        self.add(&name.text, meaning, Some(name.span));
    }

    fn add(&mut self, name: &'a str, meaning: T, declaration: Option<Span>) {
        if !name.is_empty() {
            let hides = self.visible.insert(name, self.entries.len());
            self.entries.push(Entry { name, meaning, declaration, hides });
        }
    }

    /// Like [`get`](Self::get), for a use of a name in the program. It is recorded if it is visible.
    pub fn resolve(&mut self, name: &Name) -> Option<&T> {
        let index = *self.visible.get(&*name.text)?;
        self.record_use(name, self.entries[index].declaration);
        Some(&self.entries[index].meaning)
    }

    /// Records a declaration that no scope holds, such as that of a field.
    pub fn record_declaration(&mut self, name: &Name) {
        if let Some(references) = &mut self.references
            && !name.is_missing()
        {
            references.add_declaration(name.span);
        }
    }

    /// Records a use whose meaning the checker has found by itself, such as that of a field or of
    /// one overload. It replaces an earlier record of the same use.
    pub fn record_use(&mut self, name: &Name, declaration: Option<Span>) {
        if let Some(references) = &mut self.references
            && !name.is_missing()
        {
            references.add_use(name.span, declaration);
        }
    }

    /// Takes over the record of other scopes, which are no longer needed.
    #[doc(hidden)]
    pub fn absorb<U>(&mut self, other: Scopes<'_, U>) {
        if let Some(references) = &mut self.references
            && let Some(more) = other.references
        {
            references.extend(more);
        }
    }

    pub(crate) fn into_references(self) -> Option<References> {
        self.references
    }

    /// What the name means here.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.visible.get(name).map(|&index| &self.entries[index].meaning)
    }

    /// What the name means, if the current scope itself declares it.
    pub fn get_local(&self, name: &str) -> Option<&T> {
        let start = self.starts.last().copied().unwrap_or(0);
        let index = *self.visible.get(name)?;
        if index >= start { Some(&self.entries[index].meaning) } else { None }
    }

    /// The error for a name that is not visible, with the nearest one that is.
    ///
    /// There is none for a missing name, or for one that was complained of before. `noun` says
    /// what was looked for, such as "variable".
    pub fn undeclared(&mut self, name: &Name, noun: &str) -> Option<Diagnostic> {
        if name.is_missing() || !self.unknown.insert(name.text.clone()) {
            return None;
        }
        let message = format!("there is no {noun} called {} here", quote(&name.text));
        let error =
            Diagnostic::new(codes::UNDECLARED, name.span, message).with_label("not declared");
        if self.unknown.len() <= MOST_SUGGESTIONS
            && let Some(meant) = nearest(&name.text, self.visible.keys().copied())
        {
            return Some(error.with_help(format!("did you mean {}?", quote(meant))));
        }
        Some(error)
    }
}
