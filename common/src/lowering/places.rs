//! Where each variable of a program lives, and how a nested function reaches an outer one's.
//!
//! The IR has no nested functions. So what a function captures becomes its leading parameters,
//! and whoever calls it, or makes a closure of it, passes them:
//!
//! ```text
//! function outer(step) {                        func outer(step)
//!     let sum = 0;                                  sum = a new cell that holds 0
//!     function add(n) { sum = sum + n * step; }     call add(sum, step, 5)
//!     add(5);
//! }                                             func add(sum: cell, step, n)
//! ```
//!
//! `step` never changes, so its value is enough. `sum` does, so both functions must see one copy:
//! it lives in a cell on the heap, and the cell is passed. Textbooks call this lambda lifting, or
//! closure conversion.

use super::{Place, TopLevel};
use crate::ir::{Builder, FuncId, Type, Value};
use crate::syntax::Name;
use crate::{Id, Span, Table};

/// How a variable must be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// In its own function. A function that captures it gets a copy of its value.
    Local,
    /// In a cell, because a function captures it and a copy could go out of date.
    Cell,
    /// It stands outside every block, so it exists just once and nothing needs to capture it.
    TopLevel {
        /// Whether a function uses it.
        is_shared: bool,
    },
    /// It stands outside every block, and the host [asked](crate::Options::exposes_globals) to reach it.
    Exposed {
        /// Whether the host may only read it.
        is_constant: bool,
    },
}

/// A constant that can be written out again wherever it is needed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal<'a> {
    /// A `bool`.
    Bool(bool),
    /// An integer, a `char` or an enum's member, of this type and with this number.
    Int(Type, i128),
    /// A `big`, in decimal.
    Big(&'a str),
    /// A float of this type.
    Float(Type, f64),
    /// A `str`.
    String(&'a str),
}

impl Literal<'_> {
    /// Emits the constant.
    pub fn emit(self, b: &mut Builder, span: Span) -> Value {
        match self {
            Literal::Bool(truth) => b.bool(truth, span),
            Literal::Int(ty, number) => b.int(ty, number, span),
            Literal::Big(digits) => b.big(digits, span),
            Literal::Float(ty, number) => b.float(ty, number, span),
            Literal::String(text) => b.string(text, span),
        }
    }
}

/// The place of each variable `V`, as the function that is being lowered sees it.
#[derive(Debug)]
pub struct Places<'a, V> {
    places: Table<V, Place>,
    literals: Table<V, Literal<'a>>,
    top_level: TopLevel,
}

/// The places that captured variables have outside the function that is being lowered.
#[derive(Debug)]
#[must_use = "give it to `Places::end`"]
pub struct Outside<V>(Vec<(Id<V>, Place)>);

impl<V> Default for Places<'_, V> {
    fn default() -> Self {
        Places {
            places: Table::default(),
            literals: Table::default(),
            top_level: TopLevel::default(),
        }
    }
}

/// Variables.
impl<'a, V> Places<'a, V> {
    /// Gives a variable a new place that starts as `value`.
    pub fn define(
        &mut self,
        b: &mut Builder,
        variable: Id<V>,
        name: &Name,
        storage: Storage,
        value: Value,
    ) {
        let place = match storage {
            Storage::Local => Place::local(b, value),
            Storage::Cell => Place::cell(b, value, name.span),
            Storage::TopLevel { is_shared } => self.top_level.declare(b, name, value, is_shared),
            Storage::Exposed { is_constant } => Place::exposed(b, name, value, is_constant),
        };
        self.insert(variable, place);
    }

    /// Gives a variable a place that the caller has made. A [`Place::Field`] is taken for a cell.
    pub fn insert(&mut self, variable: Id<V>, place: Place) {
        self.places.insert(variable, place);
    }

    /// Has each [`load`](Self::load) of a variable give `literal`, which the optimizer sees through
    /// more easily than a global. The variable must hold that value wherever it can be read.
    pub fn inline(&mut self, variable: Id<V>, literal: Literal<'a>) {
        self.literals.insert(variable, literal);
    }

    /// Whether a literal stands for the variable.
    pub fn is_inlined(&self, variable: Id<V>) -> bool {
        self.literals.get(variable).is_some()
    }

    /// The place of a variable.
    ///
    /// # Panics
    /// If it was given none.
    pub fn get(&self, variable: Id<V>) -> Place {
        self.places[variable]
    }

    /// Reads a variable.
    pub fn load(&self, b: &mut Builder, variable: Id<V>, span: Span) -> Value {
        match self.literals.get(variable) {
            Some(literal) => literal.emit(b, span),
            None => self.get(variable).load(b, span),
        }
    }
}

/// Functions that capture. Each `captures` is what [`Captures::of`](crate::semantics::Captures::of)
/// gives for the function, and all of those must have their places by then.
impl<V> Places<'_, V> {
    /// The leading arguments for a call of the function, or the operands for a closure of it.
    pub fn pass(&self, b: &mut Builder, captures: &[Id<V>], span: Span) -> Vec<Value> {
        let mut arguments = Vec::with_capacity(captures.len());
        for &variable in captures {
            arguments.push(match self.get(variable) {
                Place::Field(cell, _) => cell,
                place => place.load(b, span),
            });
        }
        arguments
    }

    /// Declares a function that takes its captures and then its own `parameters`.
    ///
    /// # Panics
    /// If a captured variable is neither a local nor a cell.
    pub fn declare_function(
        &self,
        b: &mut Builder,
        name: &str,
        captures: &[Id<V>],
        parameters: &[Type],
        result: Type,
    ) -> FuncId {
        let mut types = Vec::with_capacity(captures.len() + parameters.len());
        for &variable in captures {
            types.push(match self.get(variable) {
                Place::Field(cell, _) => b.type_of(cell),
                Place::Local(local) => b.type_of_variable(local),
                _ => panic!("only a local or a cell can be captured"),
            });
        }
        types.extend(parameters);
        b.declare_function(name, &types, result)
    }

    /// Begins the function's body, in which each captured variable is one of its parameters.
    /// Gives its own parameters, and what [`end`](Self::end) needs.
    pub fn begin(
        &mut self,
        b: &mut Builder,
        function: FuncId,
        captures: &[Id<V>],
        span: Span,
    ) -> (Vec<Value>, Outside<V>) {
        let mut received = b.begin(function, span);
        let own = received.split_off(captures.len());
        let mut outside = Vec::with_capacity(captures.len());
        for (&variable, value) in captures.iter().zip(received) {
            let outer = self.get(variable);
            let inner = match outer {
                Place::Field(_, field) => Place::Field(value, field),
                _ => Place::local(b, value),
            };
            self.insert(variable, inner);
            outside.push((variable, outer));
        }
        (own, Outside(outside))
    }

    /// Ends the function's body, and gives the captured variables their outer places again.
    pub fn end(&mut self, b: &mut Builder, outside: Outside<V>) {
        b.end();
        for (variable, place) in outside.0 {
            self.insert(variable, place);
        }
    }
}
