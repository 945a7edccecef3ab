//! Nested scopes, with constant-time lookup at any depth.

use rustc_hash::{FxHashMap, FxHashSet};

use super::nearest;
use crate::Diagnostic;
use crate::diagnostic::{codes, quote};
use crate::syntax::Name;

/// Only the first so many unknown names get a suggestion, since each one reads every name.
const MOST_SUGGESTIONS: usize = 100;

/// Maps each visible name to a `T`.
#[derive(Debug)]
pub struct Scopes<'a, T> {
    /// Every visible or hidden declaration, oldest first.
    entries: Vec<Entry<'a, T>>,
    /// Where each open scope starts in `entries`.
    starts: Vec<usize>,
    visible: FxHashMap<&'a str, usize>,
    unknown: FxHashSet<Box<str>>,
}

#[derive(Debug)]
struct Entry<'a, T> {
    name: &'a str,
    meaning: T,
    hides: Option<usize>,
}

impl<T> Default for Scopes<'_, T> {
    fn default() -> Self {
        Scopes {
            entries: Vec::new(),
            starts: Vec::new(),
            visible: FxHashMap::default(),
            unknown: FxHashSet::default(),
        }
    }
}

impl<'a, T> Scopes<'a, T> {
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
        if !name.is_empty() {
            let hides = self.visible.insert(name, self.entries.len());
            self.entries.push(Entry { name, meaning, hides });
        }
    }

    /// What the name means here.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.visible.get(name).map(|&index| &self.entries[index].meaning)
    }

    /// What the name means, if the current scope itself declares it.
    pub fn get_local(&self, name: &str) -> Option<&T> {
        let start = self.starts.last().copied().unwrap_or(0);
        self.visible
            .get(name)
            .filter(|&&index| index >= start)
            .map(|&index| &self.entries[index].meaning)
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
        let candidates = self.visible.keys().copied();
        let suggestion =
            (self.unknown.len() <= MOST_SUGGESTIONS).then(|| nearest(&name.text, candidates));
        Some(match suggestion.flatten() {
            Some(meant) => error.with_help(format!("did you mean {}?", quote(meant))),
            None => error,
        })
    }
}
