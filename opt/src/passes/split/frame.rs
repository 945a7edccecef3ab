//! The object that carries values between the pieces of a function.

use fourc_common::ir::{Inst, Op, Type, Types, Value};
use rustc_hash::FxHashMap;

use crate::edit::Tail;

#[derive(Clone, Copy)]
struct Field {
    number: u32,
    /// That of its value, or an optional of it if it cannot start as a constant zero.
    ty: Type,
}

/// The frame's struct type, which gains a field for each value that is loaded or stored.
pub(super) struct Frame<'a> {
    types: &'a mut Types,
    pub(super) ty: Type,
    /// By value of the whole function.
    fields: FxHashMap<Value, Field>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(types: &'a mut Types) -> Self {
        Frame { ty: types.declare_struct("frame"), types, fields: FxHashMap::default() }
    }

    pub(super) fn holds(&self, value: Value) -> bool {
        self.fields.contains_key(&value)
    }

    /// Gives a value a field, if it has none yet.
    pub(super) fn reserve(&mut self, value: Value, ty: Type) {
        self.field(value, ty);
    }

    fn field(&mut self, value: Value, ty: Type) -> Field {
        *self.fields.entry(value).or_insert_with(|| {
            let is_scalar = ty.is_integer() || ty.is_float() || ty == Type::BOOL;
            let ty = if is_scalar { ty } else { self.types.optional(ty) };
            Field { number: self.types.add_field(self.ty, &value.to_string(), ty), ty }
        })
    }

    /// Loads the field of `value`, which has this type, from the object `frame`.
    pub(super) fn load(
        &mut self,
        at: &mut Tail<'_>,
        frame: Value,
        value: Value,
        ty: Type,
    ) -> Value {
        let field = self.field(value, ty);
        let loaded = at.emit(Op::FieldGet(field.number), field.ty, &[frame]);
        if field.ty == ty { loaded } else { at.emit(Op::Unwrap, ty, &[loaded]) }
    }

    /// Stores `content` in the field of `value`.
    pub(super) fn store(&mut self, at: &mut Tail<'_>, frame: Value, value: Value, content: Value) {
        let ty = at.function.type_of(content);
        let field = self.field(value, ty);
        let stored = if field.ty == ty { content } else { at.emit(Op::Some, field.ty, &[content]) };
        at.push(Inst::new(None, Op::FieldSet(field.number), &[frame, stored], at.origin));
    }

    /// Makes a frame. Every field must be known by now.
    pub(super) fn allocate(&self, at: &mut Tail<'_>) -> Value {
        let mut zero_by_type = FxHashMap::default();
        let mut zeros = Vec::new();
        for field in self.types.fields(self.ty).unwrap_or_default() {
            let op = if self.types.content(field.ty).is_some() { Op::None } else { Op::Const(0) };
            zeros.push(*zero_by_type.entry(field.ty).or_insert_with(|| at.emit(op, field.ty, &[])));
        }
        at.emit(Op::StructNew, self.ty, &zeros)
    }
}
