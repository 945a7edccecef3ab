//! Writes any value as text, in its module's style.
//!
//! Nothing recurses, so any depth is safe: the containers whose closing bracket is still to come
//! lie on a stack. Each of those is marked, and meeting a marked one again means a cycle.

mod float;
mod type_name;

use std::fmt::Write;

use fourc_common::ir::{Module, ObjectStyle, Type, TypeKind, scalar, shown_name};

use super::{Runtime, big};
use crate::heap::{Handle, Shape, Short, Val};
use crate::meter::Meter;
use crate::trap::{Trap, Trapped};

const FUEL_PER_PART: u64 = 4;
/// Enough for any number, with the punctuation around it.
const ROOM_PER_PART: usize = 512;
/// The scratch text shrinks back to this, so that one huge value does not stay in memory.
const KEPT_SCRATCH: usize = 1024;

impl Runtime<'_> {
    /// A value as a string.
    #[inline]
    pub(crate) fn format(&mut self, value: Handle) -> Trapped<Val<'_>> {
        let ty = self.heap.get(value).ty();
        let word = self.heap.get(value).word();
        // A string is its own text. A copy would make appending to a `str?` take quadratic time.
        if unbox(self.meter, self.heap.get(value))?.ty() == Type::STR {
            return unbox(self.meter, self.heap.get(value));
        }
        if ty == Type::CHAR
            && let Ok(code) = u8::try_from(word)
        {
            return Ok(self.heap.character(code));
        }
        // Most of what programs write is integers, which need none of the machinery below.
        if let Some(number) = short_integer(self.heap.get(value)) {
            return match Short::of_integer(number) {
                Some(digits) => self.heap.new_short(digits),
                None => self.heap.new_string(itoa::Buffer::new().format(number)),
            };
        }
        let text = &mut self.world.scratch;
        let string = match write(self.meter, self.heap.get(value), text) {
            Ok(()) => self.heap.new_string(text),
            Err(trap) => Err(trap),
        };
        reset_scratch(text);
        string
    }
}

pub(super) fn reset_scratch(text: &mut String) {
    text.clear();
    text.shrink_to(KEPT_SCRATCH);
}

/// The number in a value, if it is an integer that an `i64` is sure to hold.
#[inline]
pub(crate) fn short_integer(value: Val<'_>) -> Option<i64> {
    match value.ty() {
        Type::BIG => value.as_small(),
        Type::U64 => None,
        ty if ty.int().is_some() => Some(value.word() as i64),
        _ => None,
    }
}

/// Looks through each `any`, and each optional that is not empty.
#[inline]
fn unbox<'h>(meter: &Meter, mut value: Val<'h>) -> Trapped<Val<'h>> {
    loop {
        value = match value.shape() {
            Shape::Any => value.as_any(),
            Shape::Optional { .. } if let Some(content) = value.as_optional() => content,
            _ => return Ok(value),
        };
        meter.note_bytes(64)?;
    }
}

/// A short form of a map's key, for a message.
pub(super) fn describe_key(meter: &Meter, key: Val<'_>) -> String {
    const LONGEST: usize = 100;
    let mut text = String::new();
    if key.ty() == Type::STR {
        quote(key.as_str().chars().take(LONGEST), &mut text);
    } else {
        // Any other key is one scalar. If a limit strikes, the missing key is the better error.
        _ = write(meter, key, &mut text);
    }
    text
}

/// Appends a value to `text`.
pub(super) fn write(meter: &Meter, value: Val<'_>, text: &mut String) -> Trapped<()> {
    let module = &value.heap().image().module;
    let mut writer = Writer { module, meter, text, open: Vec::new() };
    writer.start(value)?;
    while !writer.open.is_empty() {
        match writer.next_part() {
            Some(part) => writer.start(part)?,
            None => writer.close(),
        }
        meter.charge(FUEL_PER_PART)?;
        value.heap().afford(writer.text.len() as u64)?;
    }
    Ok(())
}

struct Writer<'a, 'h> {
    module: &'h Module,
    meter: &'a Meter,
    text: &'a mut String,
    /// The innermost comes last.
    open: Vec<Open<'h>>,
}

/// A container whose closing bracket is still to come.
struct Open<'h> {
    container: Val<'h>,
    /// The number of the next element, field or entry.
    next: usize,
    /// The key of the map's entry before `next` has been written, and its value has not.
    owes_value: bool,
}

impl Drop for Writer<'_, '_> {
    /// An error leaves containers open, and the instance must stay usable.
    fn drop(&mut self) {
        for open in &self.open {
            open.container.set_being_visited(false);
        }
    }
}

impl<'h> Writer<'_, 'h> {
    /// Grows the text ahead of need, since a `String` that is refused memory aborts the process.
    fn make_room(&mut self, bytes: usize) -> Trapped<()> {
        let bytes = bytes.saturating_add(ROOM_PER_PART);
        self.text.try_reserve(bytes).map_err(|_| Trap::memory_refused())
    }

    /// Writes a plain value, or opens a container.
    fn start(&mut self, value: Val<'h>) -> Trapped<()> {
        let value = unbox(self.meter, value)?;
        let module = self.module;
        self.make_room(0)?;
        match module.types.kind(value.ty()) {
            TypeKind::BuiltIn => self.built_in(value)?,
            TypeKind::Enum(def) => self.text.push_str(&def.members[value.word() as usize]),
            TypeKind::Optional(content) => {
                let write_type = |text: &mut String| type_name::write(module, *content, text);
                expand(&module.style.none, self.text, write_type);
            }
            TypeKind::Closure(..) => {
                let name = shown_name(&module[value.as_closure().function()].name);
                expand(&module.style.function, self.text, |text| text.push_str(name));
            }
            TypeKind::Struct(def) if def.opaque => self.text.push_str(shown_name(&def.name)),
            _ if module.style.objects == ObjectStyle::Identity => {
                type_name::write(module, value.ty(), self.text);
                _ = write!(self.text, "@{}", value.identity());
            }
            _ if value.is_being_visited() => self.text.push_str("..."),
            kind => {
                match kind {
                    TypeKind::Struct(def) => _ = write!(self.text, "{} {{", shown_name(&def.name)),
                    TypeKind::Array(_) => self.text.push('['),
                    _ => self.text.push('{'),
                }
                self.open.try_reserve(1).map_err(|_| Trap::memory_refused())?;
                self.open.push(Open { container: value, next: 0, owes_value: false });
                value.set_being_visited(true);
            }
        }
        Ok(())
    }

    /// Writes what comes before the next part of the innermost container, and gives that part.
    fn next_part(&mut self) -> Option<Val<'h>> {
        let open = self.open.last_mut()?;
        let container = open.container;
        let separator = if open.next == 0 { "" } else { ", " };
        match self.module.types.kind(container.ty()) {
            TypeKind::Array(_) if open.next < container.length() => {
                self.text.push_str(separator);
                open.next += 1;
                Some(container.as_array().get(open.next - 1))
            }
            TypeKind::Struct(def) if open.next < def.fields.len() => {
                _ = write!(self.text, "{separator}{}: ", def.fields[open.next].name);
                open.next += 1;
                Some(container.as_struct().field(open.next - 1))
            }
            TypeKind::Map(..) if open.owes_value => {
                self.text.push_str("]: ");
                open.owes_value = false;
                Some(container.as_map().entry_from(open.next - 1)?.value)
            }
            TypeKind::Map(..) => {
                let entry = container.as_map().entry_from(open.next)?;
                _ = write!(self.text, "{separator}[");
                open.next = entry.number + 1;
                open.owes_value = true;
                Some(entry.key)
            }
            _ => None,
        }
    }

    fn close(&mut self) {
        let Some(Open { container, .. }) = self.open.pop() else { return };
        container.set_being_visited(false);
        let is_array = matches!(container.shape(), Shape::Array { .. });
        self.text.push(if is_array { ']' } else { '}' });
    }

    fn built_in(&mut self, value: Val<'h>) -> Trapped<()> {
        let style = &self.module.style;
        let ty = value.ty();
        let word = value.word();
        match ty {
            Type::UNIT => self.text.push_str(&style.unit),
            Type::BOOL => self.text.push_str(if word == 0 { "false" } else { "true" }),
            Type::CHAR => self.text.extend(char::from_u32(word as u32)),
            Type::U64 => self.text.push_str(itoa::Buffer::new().format(word)),
            Type::F32 | Type::F64 => {
                float::write(style.floats, ty, scalar::read_float(ty, word), self.text);
            }
            Type::STR => self.string(value)?,
            Type::EXCEPTION => self.string(value.as_exception().message)?,
            _ if let Some(number) = short_integer(value) => {
                self.text.push_str(itoa::Buffer::new().format(number));
            }
            _ => {
                let digits = big::digits(self.meter, value)?;
                self.make_room(digits.len())?;
                self.text.push_str(&digits);
            }
        }
        Ok(())
    }

    /// Inside a container, a string is quoted.
    fn string(&mut self, value: Val<'h>) -> Trapped<()> {
        let string = value.as_str();
        self.meter.charge_bytes(4 * string.len() as u64)?;
        let is_plain = self.open.is_empty() && string.as_ascii().is_some();
        let most_bytes_per_char = if is_plain { 1 } else { 4 };
        self.make_room(string.len().saturating_mul(most_bytes_per_char))?;
        if self.open.is_empty() {
            self.text.extend(string.chars());
        } else {
            quote(string.chars(), self.text);
        }
        Ok(())
    }
}

fn quote(chars: impl Iterator<Item = char>, text: &mut String) {
    text.push('"');
    for c in chars {
        match c {
            '"' | '\\' | '\n' | '\t' => text.extend(c.escape_default()),
            _ => text.push(c),
        }
    }
    text.push('"');
}

/// Writes a template, with `fill` writing what each `{}` stands for.
fn expand(template: &str, text: &mut String, fill: impl Fn(&mut String)) {
    for (index, piece) in template.split("{}").enumerate() {
        if index > 0 {
            fill(text);
        }
        text.push_str(piece);
    }
}
