//! Copies values between the heap and the host, led by their IR types.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fourc_common::ir::{ErrorKind, ImportId, Op, Type, TypeKind, scalar};
use smallvec::{SmallVec, smallvec};

use super::equality::unbox;
use super::map::Map;
use super::object::{Object, Word};
use super::string::Str;
use super::{Operation, Runtime, Trap, Trapped, big};
use crate::Value;

/// How deeply a value that crosses may nest. It keeps the host's own recursion over the value
/// safe on a small stack, and turns a cycle into an error.
const DEEPEST: usize = 64;

/// Values of the host's, each with the type that it is to have.
pub(crate) trait Typed<'v>:
    DoubleEndedIterator<Item = (Type, &'v Value)> + ExactSizeIterator + Clone
{
}

impl<'v, I: DoubleEndedIterator<Item = (Type, &'v Value)> + ExactSizeIterator + Clone> Typed<'v>
    for I
{
}

fn misfit(message: String) -> Trap {
    Trap::new(ErrorKind::HostError, message)
}

impl Runtime<'_> {
    /// A copy of a value for the host.
    pub(crate) fn export(&mut self, ty: Type, word: Word) -> Trapped<Value> {
        let mut value = Value::Unit;
        self.export_into(ty, word, &mut value)?;
        Ok(value)
    }

    /// Writes the copy over a value that owns nothing. Moving a `Value` that was just written
    /// stalls the processor for as long as the rest of a call takes.
    #[inline(always)]
    fn export_into(&mut self, ty: Type, word: Word, place: &mut Value) -> Trapped<()> {
        let mut put = |value| std::mem::forget(std::mem::replace(place, value));
        match (ty, ty.int()) {
            (_, Some(int)) => put(Value::Int(int.number(word))),
            (Type::BIG, _) if let Some(small) = big::as_small(word) => {
                put(Value::Int(small.into()))
            }
            (Type::UNIT, _) => put(Value::Unit),
            (Type::BOOL, _) => put(Value::Bool(word != 0)),
            (Type::F32 | Type::F64, _) => put(Value::Float(scalar::read_float(ty, word))),
            _ => put(self.export_part(ty, word, 0, &mut 0)?),
        }
        Ok(())
    }

    /// `bytes` is the size of the copy so far: shared parts are copied once for each path to them.
    fn export_part(
        &mut self,
        ty: Type,
        word: Word,
        depth: usize,
        bytes: &mut usize,
    ) -> Trapped<Value> {
        if depth > DEEPEST {
            return Err(misfit(format!("the value is cyclic or nests more than {DEEPEST} deep")));
        }
        let size = size_of::<Value>() + if ty == Type::STR { Str::from(word).len() } else { 0 };
        *bytes += size;
        self.afford(*bytes)?;
        self.state.meter.note_bytes(8 * size)?;
        let (image, layouts, object) = (self.image, &self.image.layouts, Object(word));
        let mut part = |ty, word| self.export_part(ty, word, depth + 1, bytes);
        Ok(match (ty, image.module.types.kind(ty)) {
            (Type::STR, _) => Value::String(Str::from(word).chars().collect()),
            (Type::CHAR, _) => Value::Char(char::from_u32(word as u32).unwrap_or_default()),
            (Type::ANY, _) => part(unbox(word).0, unbox(word).1)?,
            (Type::EXCEPTION, _) => part(Type::STR, object.get(0))?,
            (Type::BIG, _) => {
                let too_large = || misfit("the integer does not fit in 128 bits".into());
                Value::Int(big::to_i128(word).ok_or_else(too_large)?)
            }
            (_, TypeKind::BuiltIn) => self.export(ty, word)?,
            (_, TypeKind::Enum(def)) => Value::String(def.members[word as usize].clone()),
            (_, TypeKind::Optional(content)) => {
                let content = image.content(ty, word).map(|word| part(*content, word));
                Value::Optional(content.transpose()?.map(Box::new))
            }
            (_, TypeKind::Array(element)) => {
                let load = |index| layouts.load_element(layouts.storage(ty, word), *element, index);
                let elements = (0..object.length()).map(|index| part(*element, load(index)));
                Value::Array(elements.collect::<Trapped<_>>()?)
            }
            (_, TypeKind::Map(key, value)) => {
                let entries =
                    Map(object).entries().map(|(k, v)| Ok((part(*key, k)?, part(*value, v)?)));
                Value::Map(entries.collect::<Trapped<_>>()?)
            }
            (_, TypeKind::Struct(def)) if !def.opaque => {
                let fields =
                    def.fields.iter().zip(&layouts.fields(ty).slots).map(|(field, &slot)| {
                        Ok((
                            Value::String(field.name.clone()),
                            part(field.ty, object.get(slot as usize))?,
                        ))
                    });
                Value::Map(fields.collect::<Trapped<_>>()?)
            }
            _ => {
                return Err(misfit(format!(
                    "a `{}` cannot leave the script",
                    image.module.types.spell(ty)
                )));
            }
        })
    }

    /// A copy of a host's value as type `ty`. Nothing is truncated or rounded to make it fit,
    /// except that a float becomes the nearest `f32`.
    #[inline(always)]
    pub(crate) fn import(&mut self, ty: Type, value: &Value) -> Trapped<Word> {
        match (value, ty) {
            (&Value::Int(number), _)
                if let Some(int) = ty.int().filter(|int| int.holds(number)) =>
            {
                Ok(int.wrap(number))
            }
            (&Value::Int(number), Type::BIG) => self.new_big(number),
            (&Value::Float(number), Type::F64) => Ok(number.to_bits()),
            (&Value::Bool(truth), Type::BOOL) => Ok(truth.into()),
            (Value::Unit, Type::UNIT) => Ok(0),
            _ => self.import_with_room(ty, value),
        }
    }

    #[inline(never)]
    fn import_with_room(&mut self, ty: Type, value: &Value) -> Trapped<Word> {
        stacker::maybe_grow(32 << 10, 1 << 20, || self.import_other(ty, value))
    }

    fn import_other(&mut self, ty: Type, value: &Value) -> Trapped<Word> {
        let types = &self.image.module.types;
        let wrong = || {
            misfit(format!(
                "{} does not fit the script's type `{}`",
                value.describe(),
                types.spell(ty)
            ))
        };
        match (value, types.kind(ty)) {
            (Value::Optional(None), TypeKind::Optional(_)) => Ok(0),
            (_, TypeKind::Optional(content)) => {
                let inner = if let Value::Optional(Some(inner)) = value { inner } else { value };
                let word = self.import(*content, inner)?;
                self.some(ty, word)
            }
            (Value::Optional(Some(inner)), _) => self.import(ty, inner),
            (Value::String(text), _) if ty == Type::STR => self.new_string(text),
            (&Value::Char(c), _) if ty == Type::STR => self.new_string(c.encode_utf8(&mut [0; 4])),
            (&Value::Char(c), _) if ty == Type::CHAR => Ok(c.into()),
            (&Value::Float(number), _) if ty == Type::F32 => {
                let fits = (number as f32).is_finite() || !number.is_finite();
                fits.then(|| scalar::float_bits(ty, number)).ok_or_else(wrong)
            }
            (Value::String(name), TypeKind::Enum(def)) => def
                .members
                .iter()
                .position(|member| member == name)
                .map(|at| at as Word)
                .ok_or_else(wrong),
            (Value::Array(elements), TypeKind::Array(element)) => {
                let mut words = self.import_all(elements.iter().map(|value| (*element, value)))?;
                self.array_of(ty, &mut words)
            }
            (Value::Map(entries), TypeKind::Map(key, value)) => {
                let map = self.new_map()?;
                self.state.pinned.push(map);
                for entry in entries {
                    let words =
                        self.import_all([(*key, &entry.0), (*value, &entry.1)].into_iter())?;
                    let map = self.state.pinned[self.state.pinned.len() - 1];
                    self.map_set((*key, *value), [map, words[0], words[1]])?;
                }
                Ok(self.state.pinned.pop().expect("the map was pinned"))
            }
            (Value::Map(entries), TypeKind::Struct(def))
                if entries.len() == def.fields.len() && !def.opaque =>
            {
                let fields = def.fields.iter().map(|field| {
                    let is_named =
                        |key: &Value| matches!(key, Value::String(name) if *name == field.name);
                    let missing = || misfit(format!("the field `{}` is missing", field.name));
                    Ok((
                        field.ty,
                        &entries.iter().find(|entry| is_named(&entry.0)).ok_or_else(missing)?.1,
                    ))
                });
                let mut words =
                    self.import_all(fields.collect::<Trapped<Vec<_>>>()?.into_iter())?;
                let op = Operation {
                    op: Op::StructNew,
                    first: Type::UNIT,
                    second: Type::UNIT,
                    result: ty,
                };
                self.execute(op, &mut words)
            }
            (_, TypeKind::BuiltIn) if ty == Type::ANY => {
                let inner = match value {
                    Value::Unit => Type::UNIT,
                    Value::Bool(_) => Type::BOOL,
                    Value::Int(_) => Type::BIG,
                    Value::Float(_) => Type::F64,
                    Value::String(_) | Value::Char(_) => Type::STR,
                    _ => return Err(wrong()),
                };
                let word = self.import(inner, value)?;
                self.boxed(inner, &mut [word, inner.index() as Word])
            }
            _ => Err(wrong()),
        }
    }

    fn import_all<'v>(&mut self, values: impl Typed<'v>) -> Trapped<SmallVec<[Word; 8]>> {
        let mut words = smallvec![0; values.len()];
        self.import_into(values, &mut words)?;
        Ok(words)
    }

    /// Imports several values, keeping the earlier values alive while the later ones allocate.
    #[inline]
    pub(crate) fn import_into<'v>(
        &mut self,
        values: impl Typed<'v>,
        words: &mut [Word],
    ) -> Trapped<()> {
        let (layouts, pinned_before) = (&self.image.layouts, self.state.pinned.len());
        for ((ty, value), word) in values.clone().zip(&mut *words) {
            *word = self.import(ty, value)?;
            if layouts.is_reference(ty) {
                self.state.pinned.push(*word);
            }
        }
        if self.state.pinned.len() > pinned_before {
            for (index, (ty, _)) in values.enumerate().rev() {
                if layouts.is_reference(ty) {
                    words[index] = self.state.pinned.pop().expect("it was pinned above");
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn call_host(&mut self, id: ImportId, args: &[Word]) -> Trapped<Word> {
        let import = &self.image.module[id];
        let within = |mut trap: Trap| {
            trap.0.1 = format!("in a call of the host function `{}`: {}", import.name, trap.0.1);
            trap
        };
        // The list is kept between calls, when none of its values owns anything.
        let mut values = std::mem::take(&mut self.state.host_arguments);
        if values.len() < args.len() {
            values.resize_with(args.len(), Value::default);
        }
        let given = &mut values[..args.len()];
        for ((&ty, &word), place) in import.params.iter().zip(args).zip(&mut *given) {
            self.export_into(ty, word, place).map_err(within)?;
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            // The result is read where it lies, for the reason that `export_into` gives.
            let mut outcome = self.state.hosts[id.index()].call(given);
            let result = match outcome {
                Ok(ref mut result) => result,
                Err(error) => {
                    let trap = within(misfit(error.to_string()));
                    self.state.host_error = Some(error);
                    return Err(trap);
                }
            };
            // The host used no fuel, so nothing else would notice how long it took.
            let polled = self.state.meter.poll(Duration::ZERO);
            let word = polled.and_then(|()| self.import(import.result, result).map_err(within));
            result.release();
            std::mem::forget(outcome);
            word
        }));
        given.iter_mut().for_each(Value::release);
        self.state.host_arguments = values;
        outcome.unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Err(within(misfit(format!("it panicked: {text}"))))
        })
    }
}
