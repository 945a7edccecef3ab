//! The places that a value can be kept in.

use crate::Span;
use crate::ir::{Builder, GlobalId, ImportId, Op, Value, Variable};
use crate::syntax::Name;

/// Somewhere that a value can be read from and stored in, with its parts already evaluated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Place {
    /// A variable of the current function.
    Local(Variable),
    /// A global.
    Global(GlobalId),
    /// The field with this number of a struct.
    Field(Value, u32),
    /// The element of an array at an index.
    Element(Value, Value),
    /// A [property](Self::property) of one of the host's objects.
    Property {
        /// The object.
        object: Value,
        /// The import that reads it, if it is to be read.
        getter: Option<ImportId>,
        /// The import that writes it, if it is to be written.
        setter: Option<ImportId>,
    },
}

impl Place {
    /// Reads the place.
    pub fn load(self, b: &mut Builder, span: Span) -> Value {
        match self {
            Place::Local(variable) => b.get(variable),
            Place::Global(global) => b.get_global(global, span),
            Place::Field(object, field) => b.op(Op::FieldGet(field), &[object], span),
            Place::Element(array, index) => b.op(Op::ArrayGet, &[array, index], span),
            Place::Property { object, getter, .. } => {
                let getter = getter.expect("a property that is read has a getter");
                b.op(Op::CallImport(getter), &[object], span)
            }
        }
    }

    /// Writes the place.
    pub fn store(self, b: &mut Builder, value: Value, span: Span) {
        match self {
            Place::Local(variable) => b.set(variable, value),
            Place::Global(global) => b.set_global(global, value, span),
            Place::Field(object, field) => b.effect(Op::FieldSet(field), &[object, value], span),
            Place::Element(array, index) => b.effect(Op::ArraySet, &[array, index, value], span),
            Place::Property { object, setter, .. } => {
                let setter = setter.expect("a property that is written has a setter");
                b.effect(Op::CallImport(setter), &[object, value], span);
            }
        }
    }

    /// A new variable of the current function that starts as `value`.
    pub fn local(b: &mut Builder, value: Value) -> Place {
        let variable = b.variable(b.type_of(value));
        b.set(variable, value);
        Place::Local(variable)
    }

    /// A new global that starts as `value`, and that the host can reach by its name.
    pub fn exposed(b: &mut Builder, name: &Name, value: Value, is_constant: bool) -> Place {
        let global = b.declare_global(&name.text, b.type_of(value));
        b.expose(&name.text, global, is_constant);
        b.set_global(global, value, name.span);
        Place::Global(global)
    }

    /// A new variable on the heap that starts as `value`, for closures to share.
    pub fn cell(b: &mut Builder, value: Value, span: Span) -> Place {
        let ty = b.cell_type(b.type_of(value));
        Place::Field(b.typed(Op::StructNew, ty, &[value], span), 0)
    }
}

/// Finds places for the variables at the top of a program.
///
/// One that functions use must be a global. The others are faster as locals of the entry function,
/// but only the first few become so, because SSA form grows with variables times branches.
#[derive(Debug, Default)]
pub struct TopLevel {
    locals: usize,
}

impl TopLevel {
    const MOST_LOCALS: usize = 64;

    /// A new variable that starts as `value`. `is_shared` says whether a function uses it.
    pub fn declare(
        &mut self,
        b: &mut Builder,
        name: &Name,
        value: Value,
        is_shared: bool,
    ) -> Place {
        if !is_shared && self.locals < Self::MOST_LOCALS {
            self.locals += 1;
            return Place::local(b, value);
        }
        let global = Place::Global(b.declare_global(&name.text, b.type_of(value)));
        global.store(b, value, name.span);
        global
    }
}
