//! The object that carries values between the pieces of a function.

use fourc_common::ir::{BlockId, Function, Inst, Op, Origin, Type, Types, Value};
use rustc_hash::FxHashMap;

/// Appends instructions to a block.
pub(super) struct Tail<'a> {
    pub(super) function: &'a mut Function,
    pub(super) block: BlockId,
    pub(super) origin: Origin,
}

impl Tail<'_> {
    pub(super) fn emit(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let result = self.function.new_value(ty);
        self.function[self.block].body.push(Inst::new(Some(result), op, args, self.origin));
        result
    }

    pub(super) fn end(&mut self, op: Op, args: &[Value]) {
        self.function[self.block].end = Inst::new(None, op, args, self.origin);
    }
}

pub(super) struct Frame<'a> {
    types: &'a mut Types,
    pub(super) ty: Type,
    /// By value of the whole function: its field, and the type that the field holds. What cannot
    /// start as a constant zero is held as an optional.
    fields: FxHashMap<Value, (u32, Type)>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(types: &'a mut Types) -> Self {
        Frame { ty: types.declare_struct("frame"), types, fields: FxHashMap::default() }
    }

    pub(super) fn holds(&self, value: Value) -> bool {
        self.fields.contains_key(&value)
    }

    /// Gives a value a field if it has none, and gives that and the type that it holds.
    pub(super) fn reserve(&mut self, value: Value, ty: Type) -> (u32, Type) {
        *self.fields.entry(value).or_insert_with(|| {
            let is_scalar = ty.is_integer() || ty.is_float() || ty == Type::BOOL;
            let held = if is_scalar { ty } else { self.types.optional(ty) };
            (self.types.add_field(self.ty, &value.to_string(), held), held)
        })
    }

    pub(super) fn load(
        &mut self,
        at: &mut Tail<'_>,
        frame: Value,
        value: Value,
        ty: Type,
    ) -> Value {
        let (field, held) = self.reserve(value, ty);
        let loaded = at.emit(Op::FieldGet(field), held, &[frame]);
        if held == ty { loaded } else { at.emit(Op::Unwrap, ty, &[loaded]) }
    }

    /// Stores `content` in the field of `value`.
    pub(super) fn store(&mut self, at: &mut Tail<'_>, frame: Value, value: Value, content: Value) {
        let ty = at.function.type_of(content);
        let (field, held) = self.reserve(value, ty);
        let stored = if held == ty { content } else { at.emit(Op::Some, held, &[content]) };
        let store = Inst::new(None, Op::FieldSet(field), &[frame, stored], at.origin);
        at.function[at.block].body.push(store);
    }

    /// Makes a frame. Every field must be known by now.
    pub(super) fn allocate(&self, at: &mut Tail<'_>) -> Value {
        let mut zeros = FxHashMap::default();
        let fields = self.types.fields(self.ty).unwrap_or_default().iter().map(|field| {
            let zero = if self.types.content(field.ty).is_some() { Op::None } else { Op::Const(0) };
            *zeros.entry(field.ty).or_insert_with(|| at.emit(zero, field.ty, &[]))
        });
        let fields: Vec<Value> = fields.collect();
        at.emit(Op::StructNew, self.ty, &fields)
    }
}
