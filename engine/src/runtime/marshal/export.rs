//! From a script's value to a copy for the host.

use fourc_common::ir::{ErrorKind, StructDef, Type, TypeKind, scalar};

use super::misfit;
use crate::foreign::Hold;
use crate::heap::{Array, Map, Shape, Val};
use crate::meter::Meter;
use crate::runtime::big;
use crate::trap::{Trap, Trapped};
use crate::{BigInt, HostObject, ScriptFunction, Value};

/// How deeply a value that leaves may nest. It keeps our recursion and the host's own safe on a
/// small stack, and turns a cycle into an error.
const DEEPEST: usize = 64;

#[inline]
pub(crate) fn export(meter: &Meter, value: Val<'_>) -> Trapped<Value> {
    let mut copy = Value::Unit;
    export_into(meter, value, &mut copy)?;
    Ok(copy)
}

/// Writes the copy over a value that owns nothing. Returning it would be plainer, but moving a
/// `Value` that was just written stalls the processor for as long as the rest of a call takes.
#[inline(always)]
pub(crate) fn export_into(meter: &Meter, value: Val<'_>, place: &mut Value) -> Trapped<()> {
    if !export_plain(value, place) {
        overwrite(place, Exporter { meter, depth: 0, bytes: 0 }.copy(value)?);
    }
    Ok(())
}

/// Does the same if the copy owns nothing, and says whether it did.
#[inline(always)]
pub(crate) fn export_plain(value: Val<'_>, place: &mut Value) -> bool {
    let ty = value.ty();
    match ty {
        _ if let Some(int) = ty.int() => overwrite(place, Value::Int(int.number(value.word()))),
        Type::BIG if let Some(small) = value.as_small() => {
            overwrite(place, Value::Int(small.into()))
        }
        Type::UNIT => overwrite(place, Value::Unit),
        Type::BOOL => overwrite(place, Value::Bool(value.word() != 0)),
        Type::F32 | Type::F64 => {
            overwrite(place, Value::Float(scalar::read_float(ty, value.word())))
        }
        _ => return false,
    }
    true
}

/// Assigns to a value that owns nothing, without the call of its destructor.
#[inline(always)]
pub(crate) fn overwrite(place: &mut Value, value: Value) {
    std::mem::forget(std::mem::replace(place, value));
}

/// Like `export_into`, for one of the host's objects that a host function only borrows.
#[inline]
pub(crate) fn export_argument(mut value: Val<'_>, place: &mut Value) -> Trapped<()> {
    if let Shape::Optional { .. } = value.shape() {
        let missing =
            || Trap::new(ErrorKind::NullReference, "an object is needed, but there is none");
        value = value.as_optional().ok_or_else(missing)?;
    }
    let object = HostObject(Hold::Argument(entry_of(value)?));
    overwrite(place, Value::Object(object));
    Ok(())
}

#[inline]
fn entry_of(value: Val<'_>) -> Trapped<u32> {
    let types = &value.heap().image().module.types;
    value.as_host_object().ok_or_else(|| {
        misfit(format!("this `{}` is no object of the host", types.spell(value.ty())))
    })
}

struct Exporter<'a> {
    meter: &'a Meter,
    depth: usize,
    /// The size of the copy so far. A shared part is copied once for each path to it, so this can
    /// be far more than the heap holds.
    bytes: u64,
}

impl Exporter<'_> {
    fn copy(&mut self, value: Val<'_>) -> Trapped<Value> {
        self.count(value)?;
        let types = &value.heap().image().module.types;
        match types.kind(value.ty()) {
            TypeKind::BuiltIn => self.built_in(value),
            TypeKind::Enum(def) => Ok(Value::String(def.members[value.word() as usize].clone())),
            TypeKind::Optional(_) => match value.as_optional() {
                Some(content) => Ok(Value::Optional(Some(Box::new(self.part(content)?)))),
                None => Ok(Value::Optional(None)),
            },
            TypeKind::Array(_) => self.array(value.as_array()),
            TypeKind::Map(..) => self.map(value.as_map()),
            TypeKind::Struct(def) if !def.opaque => self.fields(value, def),
            TypeKind::Struct(_) if types.host_object(value.ty()).is_some() => {
                let token = value.heap().objects().token(entry_of(value)?);
                Ok(Value::Object(HostObject(Hold::Kept(token))))
            }
            TypeKind::Closure(..) => {
                Ok(Value::Function(ScriptFunction { token: value.keep_closure(), ty: value.ty() }))
            }
            _ => Err(misfit(format!("a `{}` cannot leave the script", types.spell(value.ty())))),
        }
    }

    /// Holds the copy to the budget and the deadline.
    fn count(&mut self, value: Val<'_>) -> Trapped<()> {
        let mut size = size_of::<Value>() as u64;
        if value.ty() == Type::STR {
            size += value.as_str().len() as u64;
        }
        if value.ty() == Type::BIG {
            size += size_of_val(value.as_big().limbs()) as u64;
        }
        self.bytes += size;
        value.heap().afford(self.bytes)?;
        self.meter.note_bytes(8 * size)
    }

    /// Copies a value that lies inside another.
    fn part(&mut self, value: Val<'_>) -> Trapped<Value> {
        if self.depth == DEEPEST {
            return Err(misfit(format!("the value is cyclic or nests more than {DEEPEST} deep")));
        }
        self.depth += 1;
        let copy = self.copy(value);
        self.depth -= 1;
        copy
    }

    fn built_in(&mut self, value: Val<'_>) -> Trapped<Value> {
        match value.ty() {
            Type::STR => Ok(Value::String(match value.as_str().as_ascii().map(str::from_utf8) {
                Some(Ok(text)) => text.to_owned(),
                _ => value.as_str().chars().collect(),
            })),
            Type::CHAR => Ok(Value::Char(char::from_u32(value.word() as u32).unwrap_or_default())),
            Type::ANY => self.part(value.as_any()),
            Type::EXCEPTION => self.part(value.as_exception().message),
            Type::BIG => match big::to_i128(value.as_big()) {
                Some(number) => Ok(Value::Int(number)),
                None => Ok(Value::Big(BigInt(value.as_big().to_library()))),
            },
            _ => export(self.meter, value),
        }
    }

    fn array(&mut self, array: Array<'_>) -> Trapped<Value> {
        let mut elements = Vec::new();
        for index in 0..array.len() {
            push(&mut elements, self.part(array.get(index))?)?;
        }
        Ok(Value::Array(elements))
    }

    fn map(&mut self, map: Map<'_>) -> Trapped<Value> {
        let mut entries = Vec::new();
        let mut next = 0;
        while let Some(entry) = map.entry_from(next) {
            push(&mut entries, (self.part(entry.key)?, self.part(entry.value)?))?;
            next = entry.number + 1;
        }
        Ok(Value::Map(entries))
    }

    /// A struct travels as a map from its field names.
    fn fields(&mut self, value: Val<'_>, def: &StructDef) -> Trapped<Value> {
        let mut entries = Vec::with_capacity(def.fields.len());
        for (number, field) in def.fields.iter().enumerate() {
            let name = Value::String(field.name.clone());
            entries.push((name, self.part(value.as_struct().field(number))?));
        }
        Ok(Value::Map(entries))
    }
}

/// Like `Vec::push`, but a refusal of memory is an error.
fn push<T>(list: &mut Vec<T>, item: T) -> Trapped<()> {
    list.try_reserve(1).map_err(|_| Trap::memory_refused())?;
    list.push(item);
    Ok(())
}
