//! From a host's value to a copy in the heap. Nothing is truncated or rounded to make it fit,
//! except that a float becomes the nearest `f32`.
//!
//! A value may nest to any depth, and this may run on a script's stack, so nothing recurses. It
//! works like a calculator with a stack: each finished part is held, and a container is built from
//! the parts that were held last, and takes their place. For `[[1, 2], [3]]`:
//!
//! ```text
//! step              held afterwards
//! copy 1, copy 2    1  2
//! build an array    [1, 2]
//! copy 3            [1, 2]  3
//! build an array    [1, 2]  [3]
//! build an array    [[1, 2], [3]]
//! ```

use fourc_common::ir::{StructDef, Type, TypeKind, scalar, shown_name};
use smallvec::SmallVec;

use super::misfit;
use crate::foreign::Hold;
use crate::heap::{Handle, Heap, Val, Word};
use crate::lent::OTHER_INSTANCE;
use crate::runtime::Runtime;
use crate::trap::{Trap, Trapped};
use crate::{HostObject, ScriptFunction, Value};

/// Something that is still to be done.
#[derive(Clone, Copy)]
enum Step<'v> {
    /// Holds a copy of this value, or plans the steps that will.
    Copy(Type, &'v Value),
    /// Copies each of these, as elements of that type.
    CopyElements(Type, &'v [Value]),
    /// Copies each of these, and puts it into the map that was held last.
    CopyEntries { key: Type, value: Type, entries: &'v [(Value, Value)] },
    /// From here on, the parts are those of the field with this number, or of no field.
    InField(Option<(Type, usize)>),
    /// Puts the two last parts, a key and a value, into the map before them.
    Insert,
    /// Replaces the last `parts` by the array, struct, optional or `any` that is made of them.
    Build { ty: Type, parts: usize },
}

/// The next step lies on top.
type Steps<'v> = SmallVec<[Step<'v>; 8]>;

impl Runtime<'_> {
    /// Copies a value as type `ty`, and holds just that copy.
    #[inline(always)]
    pub(crate) fn import(&mut self, ty: Type, value: &Value) -> Trapped<Handle> {
        if let Some(copy) = value_at_hand(&self.heap, ty, value) {
            return Ok(copy.hold());
        }
        match (value, ty) {
            (&Value::Int(number), Type::BIG) => Ok(self.heap.new_big(number)?.hold()),
            (Value::String(text), Type::STR) => Ok(self.heap.new_string(text)?.hold()),
            _ => self.import_in_steps(ty, value),
        }
    }

    #[inline(never)]
    fn import_in_steps(&mut self, ty: Type, value: &Value) -> Trapped<Handle> {
        let mut field = None;
        let copy = self.take_steps(ty, value, &mut field);
        copy.map_err(|trap| {
            match field.map(|(ty, number)| (self.image.module.types.kind(ty), number)) {
                Some((TypeKind::Struct(def), number)) => {
                    let owner = shown_name(&def.name);
                    trap.within(&format!("the field `{}` of `{owner}`", def.fields[number].name))
                }
                _ => trap,
            }
        })
    }

    /// `field` is kept at the innermost field that is being copied.
    fn take_steps(
        &mut self,
        ty: Type,
        value: &Value,
        field: &mut Option<(Type, usize)>,
    ) -> Trapped<Handle> {
        let mut steps = Steps::new();
        self.copy(ty, value, *field, &mut steps)?;
        while let Some(step) = steps.pop() {
            match step {
                Step::Copy(ty, value) => self.copy(ty, value, *field, &mut steps)?,
                Step::CopyElements(ty, [first, rest @ ..]) => {
                    steps.push(Step::CopyElements(ty, rest));
                    self.copy(ty, first, *field, &mut steps)?;
                }
                Step::CopyEntries { key, value, entries: [first, rest @ ..] } => {
                    steps.push(Step::CopyEntries { key, value, entries: rest });
                    steps.push(Step::Insert);
                    steps.push(Step::Copy(value, &first.1));
                    steps.push(Step::Copy(key, &first.0));
                }
                Step::CopyElements(_, []) | Step::CopyEntries { entries: [], .. } => {}
                Step::InField(current) => *field = current,
                Step::Insert => self.insert_last_entry()?,
                Step::Build { ty, parts } => self.build(ty, parts)?,
            }
        }
        Ok(self.heap.last_held(1).at(0))
    }

    fn copy<'v>(
        &mut self,
        ty: Type,
        value: &'v Value,
        field: Option<(Type, usize)>,
        steps: &mut Steps<'v>,
    ) -> Trapped<()> {
        let types = &self.image.module.types;
        match (value, types.kind(ty)) {
            (Value::Optional(None), TypeKind::Optional(_)) => _ = self.heap.none(ty).hold(),
            (_, &TypeKind::Optional(content)) => {
                // A bare value will do for an optional.
                let inner = if let Value::Optional(Some(inner)) = value { inner } else { value };
                steps.push(Step::Build { ty, parts: 1 });
                steps.push(Step::Copy(content, inner));
            }
            (Value::Optional(Some(inner)), _) => steps.push(Step::Copy(ty, inner)),
            (Value::Array(elements), &TypeKind::Array(element)) => {
                steps.push(Step::Build { ty, parts: elements.len() });
                steps.push(Step::CopyElements(element, elements));
            }
            (Value::Map(entries), &TypeKind::Map(key, value)) => {
                self.heap.new_map(ty)?.hold();
                steps.push(Step::CopyEntries { key, value, entries });
            }
            (Value::Map(entries), TypeKind::Struct(def)) if !def.opaque => {
                steps.push(Step::Build { ty, parts: entries.len() });
                steps.push(Step::InField(field));
                plan_fields(ty, def, entries, steps)?;
            }
            _ if ty == Type::ANY => {
                let content = natural_type(value).ok_or_else(|| self.wrong(ty, value))?;
                steps.push(Step::Build { ty, parts: 1 });
                steps.push(Step::Copy(content, value));
            }
            _ => _ = self.copy_leaf(ty, value)?,
        }
        Ok(())
    }

    /// Copies a value that has no parts.
    fn copy_leaf(&mut self, ty: Type, value: &Value) -> Trapped<Handle> {
        let members = self.image.module.types.members(ty).unwrap_or_default();
        let copy = match (value, ty) {
            _ if let Some(bits) = plain_bits(ty, value) => self.heap.scalar(ty, bits),
            (&Value::Int(number), Type::BIG) => self.heap.new_big(number)?,
            (Value::Big(number), Type::BIG) => self.heap.new_big_from_library(&number.0)?,
            (Value::Object(object), _) => return self.import_object(ty, object),
            (Value::Function(function), _) => return self.kept_function(ty, function),
            (Value::String(text), Type::STR) => self.heap.new_string(text)?,
            (&Value::Char(c), Type::STR) => self.heap.new_string(c.encode_utf8(&mut [0; 4]))?,
            (Value::String(name), _) if let Some(at) = members.iter().position(|it| it == name) => {
                self.heap.scalar(ty, at as Word)
            }
            _ => return Err(self.wrong(ty, value)),
        };
        Ok(copy.hold())
    }

    fn import_object(&mut self, ty: Type, object: &HostObject) -> Trapped<Handle> {
        let types = &self.image.module.types;
        let require_name = |name: &str| match types.host_object(ty) {
            Some(wanted) if wanted == name => Ok(()),
            _ => Err(misfit(format!(
                "a `{name}` does not fit the script's type `{}`",
                types.spell(ty)
            ))),
        };
        if let Some(content) = object.take_new() {
            require_name(content.name)?;
            return Ok(self.heap.new_host_object(ty, content)?.hold());
        }
        let Hold::Kept(token) = &object.0 else {
            return Err(misfit("the object has been given away already".to_owned()));
        };
        let index =
            self.heap.objects().index_of(token).ok_or_else(|| misfit(OTHER_INSTANCE.into()))?;
        require_name(self.heap.objects().name(index))?;
        Ok(self.heap.host_object(ty, index)?.hold())
    }

    #[inline]
    pub(crate) fn kept_function(&mut self, ty: Type, function: &ScriptFunction) -> Trapped<Handle> {
        match self.heap.kept_closure(&function.token) {
            Some(closure) if closure.ty() == ty => Ok(closure.hold()),
            Some(_) => Err(self.wrong(ty, &Value::Function(function.clone()))),
            None => Err(misfit(ScriptFunction::STALE.to_owned())),
        }
    }

    fn insert_last_entry(&mut self) -> Trapped<()> {
        let map = self.heap.last_held(3).at(0);
        let entry = self.heap.last_held(2);
        self.heap.map_set(map, entry.at(0), entry.at(1))?;
        self.heap.release(entry);
        Ok(())
    }

    fn build(&mut self, ty: Type, count: usize) -> Trapped<()> {
        let parts = self.heap.last_held(count);
        let whole = match self.image.module.types.kind(ty) {
            TypeKind::Array(_) => self.array_of(ty, parts)?,
            TypeKind::Struct(_) => self.heap.new_struct(ty, parts)?,
            TypeKind::Optional(_) => self.heap.new_some(ty, parts.at(0))?,
            _ => self.heap.new_any(parts.at(0))?,
        };
        whole.hold_instead_of(parts);
        Ok(())
    }

    #[cold]
    fn wrong(&self, ty: Type, value: &Value) -> Trap {
        let ty = self.image.module.types.spell(ty);
        misfit(format!("{} does not fit the script's type `{ty}`", value.describe()))
    }
}

/// A value as type `ty`, if it fits and nothing need be allocated for it.
#[inline(always)]
pub(crate) fn value_at_hand<'h>(heap: &'h Heap, ty: Type, value: &Value) -> Option<Val<'h>> {
    match value {
        &Value::Int(number) if ty == Type::BIG => heap.try_small(number),
        Value::Object(HostObject(Hold::Kept(token))) => heap.kept_object(ty, token),
        Value::Function(function) => heap.kept_closure(&function.token).filter(|it| it.ty() == ty),
        _ => Some(heap.scalar(ty, plain_bits(ty, value)?)),
    }
}

/// The bits of a value as a built-in type that is no reference, if it fits.
#[inline(always)]
fn plain_bits(ty: Type, value: &Value) -> Option<Word> {
    match (value, ty) {
        (&Value::Int(number), _) => {
            let int = ty.int()?;
            if int.holds(number) { Some(int.wrap(number)) } else { None }
        }
        (&Value::Float(number), Type::F64) => Some(number.to_bits()),
        (&Value::Float(number), Type::F32) => {
            let overflows = number.is_finite() && !(number as f32).is_finite();
            if overflows { None } else { Some(scalar::float_bits(ty, number)) }
        }
        (&Value::Bool(truth), Type::BOOL) => Some(truth.into()),
        (&Value::Char(c), Type::CHAR) => Some(c.into()),
        (Value::Unit, Type::UNIT) => Some(0),
        _ => None,
    }
}

/// The type that a value has inside an `any`.
fn natural_type(value: &Value) -> Option<Type> {
    match value {
        Value::Unit => Some(Type::UNIT),
        Value::Bool(_) => Some(Type::BOOL),
        Value::Int(_) | Value::Big(_) => Some(Type::BIG),
        Value::Float(_) => Some(Type::F64),
        Value::String(_) | Value::Char(_) => Some(Type::STR),
        Value::Optional(_) | Value::Array(_) | Value::Map(_) => None,
        Value::Object(_) | Value::Function(_) => None,
    }
}

/// Plans a copy of each field of a struct, from the entry that has its name.
fn plan_fields<'v>(
    ty: Type,
    def: &StructDef,
    entries: &'v [(Value, Value)],
    steps: &mut Steps<'v>,
) -> Trapped<()> {
    let first_step = steps.len();
    let owner = shown_name(&def.name);
    for (number, field) in def.fields.iter().enumerate() {
        let is_named = |key: &Value| matches!(key, Value::String(name) if *name == field.name);
        let Some((_, value)) = entries.iter().find(|(key, _)| is_named(key)) else {
            return Err(misfit(format!("the field `{}` of `{owner}` is missing", field.name)));
        };
        steps.push(Step::InField(Some((ty, number))));
        steps.push(Step::Copy(field.ty, value));
    }
    if entries.len() > def.fields.len() {
        let is_field =
            |key: &Value| def.fields.iter().any(|it| *key == Value::String(it.name.clone()));
        let extra = entries.iter().map(|(key, _)| key).find(|key| !is_field(key));
        let extra = extra.map_or("a second entry of one name".to_owned(), Value::describe);
        return Err(misfit(format!("`{owner}` has no field for {extra}")));
    }
    steps[first_step..].reverse();
    Ok(())
}
