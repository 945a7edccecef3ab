//! Where variables live: in SSA form, in a cell that closures share, or in a global.

use fourc_common::Span;
use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::Place;

use super::Lowerer;
use crate::check::tree::{ExprId, VarId};
use crate::check::types::TAG;

impl Lowerer<'_> {
    /// All globals exist from the start, since a function may run before one's declaration does.
    pub(super) fn declare_globals(&mut self) {
        for (id, variable) in self.checked.variables.iter() {
            if !variable.global {
                continue;
            }
            let ty = self.stored_type(id);
            let global = self.b.declare_global(&variable.name, ty);
            self.places.insert(id, Place::Global(global));
            if let Some(name) = &variable.exposed_as {
                self.b.expose(name, global, variable.constant);
            }
            if !variable.assigned
                && let Some(value) = variable.literal
                && let Some(literal) = self.literal(value)
            {
                self.places.inline(id, literal);
            }
        }
    }

    /// Whether the variable's place holds an optional, because it exists before it has a value.
    /// A global would start as its type's zero, and the IR's enums have one, but tags do not.
    fn is_boxed(&self, id: VarId) -> bool {
        let variable = &self.checked.variables[id];
        variable.captured_early || (variable.global && variable.ty == TAG)
    }

    /// A variable that never changes is captured by value.
    fn needs_cell(&self, id: VarId) -> bool {
        let variable = &self.checked.variables[id];
        self.checked.captures.is_captured(id) && (variable.assigned || variable.captured_early)
    }

    fn stored_type(&mut self, id: VarId) -> Type {
        let ty = self.ty(self.checked.variables[id].ty);
        if self.is_boxed(id) { self.b.types().optional(ty) } else { ty }
    }

    /// Gives a local its first value. A shared one gets a new cell each time this is reached.
    pub(super) fn declare(&mut self, id: VarId, value: Value, span: Span) {
        let place = if self.needs_cell(id) {
            Place::cell(&mut self.b, value, span)
        } else {
            Place::local(&mut self.b, value)
        };
        self.places.insert(id, place);
    }

    /// Declares variables whose first values may capture each other.
    pub(super) fn declare_all(&mut self, variables: &[(VarId, ExprId)], span: Span) {
        for &(id, _) in variables {
            if self.checked.variables[id].captured_early {
                let ty = self.stored_type(id);
                let nothing = self.b.typed(Op::None, ty, &[], span);
                self.declare(id, nothing, span);
            }
        }
        for &(id, value) in variables {
            let value = self.expression(value);
            let variable = &self.checked.variables[id];
            let has_place = variable.global || variable.captured_early;
            if has_place {
                self.store(id, value, span);
            } else {
                self.declare(id, value, span);
            }
        }
    }

    pub(super) fn load(&mut self, id: VarId, span: Span) -> Value {
        if self.places.is_inlined(id)
            && let Some(literal) = self.checked.variables[id].literal
        {
            // It is not boxed, and it keeps the position at which it is written.
            return self.places.load(&mut self.b, id, self.checked.expressions[literal].span);
        }
        let stored = self.places.load(&mut self.b, id, span);
        if self.is_boxed(id) { self.b.op(Op::Unwrap, &[stored], span) } else { stored }
    }

    pub(super) fn store(&mut self, id: VarId, value: Value, span: Span) {
        let stored = if self.is_boxed(id) { self.b.op(Op::Some, &[value], span) } else { value };
        self.places.get(id).store(&mut self.b, stored, span);
    }
}
