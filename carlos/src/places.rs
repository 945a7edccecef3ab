//! Where each variable lives, and how nested functions of either edition reach outer ones.
//!
//! A nested function takes what it captures as leading parameters: the cell of a variable that
//! lives in one, and otherwise just the value.

use fourc_common::ir::{Builder, FuncId, Type, Value};
use fourc_common::lowering::Place;
use fourc_common::syntax::Name;
use fourc_common::{Id, Span, Table};

pub(crate) struct Places<V>(Table<V, Place>);

/// The places that captured variables have outside the function that is being lowered.
pub(crate) struct Outside<V>(Vec<(Id<V>, Place)>);

impl<V> Places<V> {
    pub(crate) fn new() -> Self {
        Places(Table::default())
    }

    pub(crate) fn get(&self, variable: Id<V>) -> Place {
        self.0[variable]
    }

    pub(crate) fn insert(&mut self, variable: Id<V>, place: Place) {
        self.0.insert(variable, place);
    }

    /// The leading arguments for a function with these captures.
    pub(crate) fn arguments(&self, b: &mut Builder, captures: &[Id<V>], span: Span) -> Vec<Value> {
        let argument = |&variable: &Id<V>| match self.0[variable] {
            Place::Field(cell, _) => cell,
            place => place.load(b, span),
        };
        captures.iter().map(argument).collect()
    }

    /// Declares a function whose own parameters and result are those of the closure type `ty`.
    pub(crate) fn declare(
        &self,
        b: &mut Builder,
        name: &Name,
        captures: &[Id<V>],
        ty: Type,
    ) -> FuncId {
        let captured = self.arguments(b, captures, name.span);
        let (own, result) = b.module().types.signature(ty).expect("a function has a closure type");
        let parameters: Vec<Type> =
            captured.iter().map(|&value| b.type_of(value)).chain(own.iter().copied()).collect();
        b.declare_function(&name.text, &parameters, result)
    }

    /// Begins a function's body and gives its own parameters.
    pub(crate) fn begin(
        &mut self,
        b: &mut Builder,
        function: FuncId,
        captures: &[Id<V>],
        span: Span,
    ) -> (Vec<Value>, Outside<V>) {
        let mut parameters = b.begin(function, span);
        let outside =
            Outside(captures.iter().map(|&variable| (variable, self.0[variable])).collect());
        for (&(variable, place), value) in outside.0.iter().zip(parameters.drain(..captures.len()))
        {
            let inside = if let Place::Field(_, field) = place {
                Place::Field(value, field)
            } else {
                Place::local(b, value)
            };
            self.0.insert(variable, inside);
        }
        (parameters, outside)
    }

    pub(crate) fn end(&mut self, b: &mut Builder, outside: Outside<V>) {
        b.end();
        outside.0.into_iter().for_each(|(variable, place)| self.0.insert(variable, place));
    }
}
