//! Where variables live: in SSA form, in a cell that closures share, or in a global.

use fourc_common::Span;
use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::Place;

use super::Lowering;
use crate::checked::{ExprId, VarId};
use crate::types::TAG;

#[derive(Clone, Copy)]
pub(super) struct Home {
    place: Place,
    /// Whether the place holds an optional, because it exists before the variable has a value.
    boxed: bool,
}

impl Lowering<'_> {
    pub(super) fn declare_globals(&mut self) {
        for (id, variable) in self.program.variables.iter().filter(|(_, variable)| variable.global)
        {
            let ty = self.stored_type(id);
            self.globals.insert(id, self.b.declare_global(&variable.name, ty));
        }
    }

    /// The IR's enums have a zero value, but tags do not.
    fn is_boxed(&self, id: VarId) -> bool {
        let variable = &self.program.variables[id];
        variable.captured_early || variable.global && variable.ty == TAG
    }

    /// A variable that never changes is captured by value.
    fn is_shared(&self, id: VarId) -> bool {
        let variable = &self.program.variables[id];
        self.program.captures.is_captured(id) && (variable.assigned || variable.captured_early)
    }

    fn stored_type(&mut self, id: VarId) -> Type {
        let ty = self.ty(self.program.variables[id].ty);
        if self.is_boxed(id) { self.b.types().optional(ty) } else { ty }
    }

    pub(super) fn capture_type(&mut self, id: VarId) -> Type {
        let ty = self.stored_type(id);
        if self.is_shared(id) { self.b.cell_type(ty) } else { ty }
    }

    /// What a closure is given for a variable that it captures.
    pub(super) fn capture(&mut self, id: VarId, span: Span) -> Value {
        match self.homes[&id].place {
            Place::Field(cell, _) => cell,
            place => place.load(&mut self.b, span),
        }
    }

    pub(super) fn receive_capture(&mut self, id: VarId, value: Value) {
        let place = if self.is_shared(id) {
            Place::Field(value, 0)
        } else {
            Place::local(&mut self.b, value)
        };
        self.homes.insert(id, Home { place, boxed: self.is_boxed(id) });
    }

    /// Gives a variable its first value. A shared one gets a new cell each time this is reached.
    pub(super) fn declare(&mut self, id: VarId, value: Value, span: Span) {
        let value = match self.is_shared(id) {
            true => {
                let cell = self.capture_type(id);
                self.b.typed(Op::StructNew, cell, &[value], span)
            }
            false => value,
        };
        self.receive_capture(id, value);
    }

    /// Declares variables whose first values may capture each other.
    pub(super) fn declare_all(&mut self, variables: &[(VarId, ExprId)], span: Span) {
        let program = self.program;
        for &(id, _) in variables.iter().filter(|(id, _)| program.variables[*id].captured_early) {
            let ty = self.stored_type(id);
            let nothing = self.b.typed(Op::None, ty, &[], span);
            self.declare(id, nothing, span);
        }
        for &(id, value) in variables {
            let (variable, value) = (&program.variables[id], self.expression(value));
            match variable.global || variable.captured_early {
                true => self.store(id, value, span),
                false => self.declare(id, value, span),
            }
        }
    }

    fn home(&self, id: VarId) -> Home {
        match self.globals.get(id) {
            Some(&global) => Home { place: Place::Global(global), boxed: self.is_boxed(id) },
            None => self.homes[&id],
        }
    }

    pub(super) fn load(&mut self, id: VarId, span: Span) -> Value {
        let variable = &self.program.variables[id];
        if let Some(literal) = variable.literal.filter(|_| !variable.assigned) {
            return self.expression(literal);
        }
        let home = self.home(id);
        let stored = home.place.load(&mut self.b, span);
        if home.boxed { self.b.op(Op::Unwrap, &[stored], span) } else { stored }
    }

    pub(super) fn store(&mut self, id: VarId, value: Value, span: Span) {
        let home = self.home(id);
        let stored = if home.boxed { self.b.op(Op::Some, &[value], span) } else { value };
        home.place.store(&mut self.b, stored, span);
    }
}
