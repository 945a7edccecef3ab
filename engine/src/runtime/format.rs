//! Writes any value as text, in its module's style. Nothing recurses, so any depth is safe.

use std::fmt::Write;

use fourc_common::ir::{FloatStyle, Module, ObjectStyle, Type, TypeKind, scalar, shown_name};

use super::equality::{original, unbox};
use super::map::Map;
use super::object::{Header, Object, Word};
use super::string::Str;
use super::{Runtime, Trapped, big};

/// A container whose closing bracket is still to come.
struct Open {
    object: Object,
    ty: Type,
    /// The number of the next part. A map has two parts to an entry.
    next: u32,
    is_empty_so_far: bool,
}

impl Runtime<'_> {
    /// A value as a string.
    #[inline]
    pub(crate) fn format(&mut self, ty: Type, word: Word) -> Trapped<Word> {
        match ty {
            Type::STR => Ok(word),
            Type::CHAR if word <= 0xff => Ok(self.image.constants.character(word as u8)),
            _ => self.with_formatted(ty, word, Self::new_string),
        }
    }

    /// Formats a value, and lends the text to `then`.
    #[inline]
    pub(crate) fn with_formatted<T>(
        &mut self,
        ty: Type,
        word: Word,
        then: impl FnOnce(&mut Self, &str) -> Trapped<T>,
    ) -> Trapped<T> {
        // Most of what programs write is integers, which need none of the machinery below.
        if let Some(number) = small_integer(ty, word) {
            return then(self, itoa::Buffer::new().format(number));
        }
        let mut text = std::mem::take(&mut self.state.scratch);
        let mut open = Vec::new();
        let written = self.write_all(ty, word, &mut open, &mut text);
        // An error leaves containers open, and the instance must stay usable.
        open.iter().for_each(|open| set_visiting(open.object, false));
        let result = written.and_then(|()| then(self, &text));
        text.clear();
        text.shrink_to(1024);
        self.state.scratch = text;
        result
    }

    /// A short form of a key, for a message.
    pub(crate) fn describe(&mut self, ty: Type, word: Word) -> String {
        if ty == Type::STR {
            let mut text = String::new();
            quote(Str::from(word).chars().take(100), &mut text);
            return text;
        }
        self.with_formatted(ty, word, |_, text| Ok(text.to_owned())).unwrap_or_default()
    }

    fn write_all(
        &mut self,
        ty: Type,
        word: Word,
        open: &mut Vec<Open>,
        text: &mut String,
    ) -> Trapped<()> {
        self.write_start(ty, word, open, text)?;
        while let Some(container) = open.last_mut() {
            match self.next_part(container, text) {
                Some((ty, word)) => self.write_start(ty, word, open, text)?,
                None => set_visiting(open.pop().expect("it was just seen").object, false),
            }
            self.state.meter.charge(4)?;
            self.afford(text.len())?;
        }
        Ok(())
    }

    /// Writes a plain value, or opens a container.
    fn write_start(
        &mut self,
        mut ty: Type,
        mut word: Word,
        open: &mut Vec<Open>,
        text: &mut String,
    ) -> Trapped<()> {
        let (image, module) = (self.image, &self.image.module);
        while ty == Type::ANY || (module.types.content(ty).is_some() && word != 0) {
            self.state.meter.note_bytes(64)?;
            (ty, word) = match ty {
                Type::ANY => unbox(word),
                _ => (image.content_type(ty), image.content(ty, word).unwrap_or(0)),
            };
        }
        match module.types.kind(ty) {
            TypeKind::BuiltIn => return self.write_built_in(ty, word, !open.is_empty(), text),
            TypeKind::Enum(def) => text.push_str(&def.members[word as usize]),
            TypeKind::Optional(content) => {
                expand(&module.style.none, text, |_, text| spell(module, *content, text));
            }
            TypeKind::Closure(..) => {
                let function = image.closure_functions[&Object(original(word)).get(0)];
                let name = shown_name(&module[function].name);
                expand(&module.style.function, text, |_, text| text.push_str(name));
            }
            TypeKind::Struct(def) if def.opaque => text.push_str(shown_name(&def.name)),
            _ if module.style.objects == ObjectStyle::Identity => {
                spell(module, ty, text);
                _ = write!(text, "@{}", self.state.heap.identity(Object(word)));
            }
            _ if Object(word).header().has(Header::VISITING) => text.push_str("..."),
            kind => {
                match kind {
                    TypeKind::Struct(def) => _ = write!(text, "{} {{", shown_name(&def.name)),
                    TypeKind::Array(_) => text.push('['),
                    _ => text.push('{'),
                }
                set_visiting(Object(word), true);
                open.push(Open { object: Object(word), ty, next: 0, is_empty_so_far: true });
            }
        }
        Ok(())
    }

    /// Writes what comes before a container's next part and gives that part, or else closes it.
    fn next_part(&self, open: &mut Open, text: &mut String) -> Option<(Type, Word)> {
        let (layouts, object) = (&self.image.layouts, open.object);
        let mut at = open.next as usize;
        let mut separator = if std::mem::take(&mut open.is_empty_so_far) { "" } else { ", " };
        let kind = self.image.module.types.kind(open.ty);
        let (part, label) = match kind {
            TypeKind::Array(element) if at < object.length() => {
                let storage = layouts.storage(open.ty, object.0);
                ((*element, layouts.load_element(storage, *element, at)), ["", ""])
            }
            TypeKind::Struct(def) if at < def.fields.len() => {
                let (field, slot) = (&def.fields[at], layouts.fields(open.ty).slots[at]);
                ((field.ty, object.get(slot as usize)), [&*field.name, ": "])
            }
            TypeKind::Map(key, value)
                if let Some((entry, words)) = (at / 2..Map(object).used())
                    .find_map(|entry| Some((entry, Map(object).entry(entry)?))) =>
            {
                if at % 2 == 1 {
                    separator = "";
                    ((*value, words.1), ["]", ": "])
                } else {
                    at = 2 * entry;
                    ((*key, words.0), ["[", ""])
                }
            }
            _ => {
                text.push(if matches!(kind, TypeKind::Array(_)) { ']' } else { '}' });
                return None;
            }
        };
        text.extend([separator, label[0], label[1]]);
        open.next = at as u32 + 1;
        Some(part)
    }

    fn write_built_in(
        &mut self,
        ty: Type,
        word: Word,
        is_inside: bool,
        text: &mut String,
    ) -> Trapped<()> {
        let style = &self.image.module.style;
        match ty {
            Type::UNIT => text.push_str(&style.unit),
            Type::BOOL => text.push_str(if word == 0 { "false" } else { "true" }),
            Type::CHAR => text.extend(char::from_u32(word as u32)),
            Type::U64 => text.push_str(itoa::Buffer::new().format(word)),
            Type::F32 | Type::F64 => {
                write_float(style.floats, ty, scalar::read_float(ty, word), text)
            }
            Type::EXCEPTION => {
                return self.write_built_in(Type::STR, Object(word).get(0), is_inside, text);
            }
            Type::STR => {
                let string = Str::from(word);
                self.state.meter.charge_bytes(4 * string.len())?;
                if is_inside { quote(string.chars(), text) } else { text.extend(string.chars()) }
            }
            _ => match small_integer(ty, word) {
                Some(number) => text.push_str(itoa::Buffer::new().format(number)),
                None => text.push_str(&self.big_digits(word)?),
            },
        }
        Ok(())
    }
}

/// The number in a word, if it is an integer of a type whose small values fit in an `i64`.
#[inline]
fn small_integer(ty: Type, word: Word) -> Option<i64> {
    match ty {
        Type::BIG => big::as_small(word),
        _ => (ty.int().is_some() && ty != Type::U64).then_some(word as i64),
    }
}

fn set_visiting(object: Object, is_visiting: bool) {
    object.set_header(object.header().with(Header::VISITING, is_visiting));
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

fn write_float(style: FloatStyle, ty: Type, number: f64, text: &mut String) {
    match style {
        FloatStyle::Javascript if number == 0.0 && number.is_sign_negative() => text.push_str("-0"),
        FloatStyle::Javascript => text.push_str(ryu_js::Buffer::new().format(number)),
        _ if number.is_nan() => text.push_str("nan"),
        _ if number.is_infinite() => text.push_str(if number < 0.0 { "-inf" } else { "inf" }),
        FloatStyle::SixDecimals => _ = write!(text, "{number:.6}"),
        FloatStyle::SixDecimalsTrimmed => {
            _ = write!(text, "{number:.6}");
            text.truncate(text.trim_end_matches('0').len().max(text.len() - 5));
        }
        _ => {
            _ = if ty == Type::F32 {
                write!(text, "{}", number as f32)
            } else {
                write!(text, "{number}")
            };
            text.push_str(if number.fract() == 0.0 { ".0" } else { "" });
        }
    }
}

/// Writes a template, with `part` writing what each `{}` stands for.
fn expand(template: &str, text: &mut String, mut part: impl FnMut(usize, &mut String)) {
    for (index, piece) in template.split("{}").enumerate() {
        if index > 0 {
            part(index - 1, text);
        }
        text.push_str(piece);
    }
}

/// Writes a type in the style's words.
fn spell(module: &Module, ty: Type, text: &mut String) {
    /// Function types that share their parts can have names of exponential length.
    const LONGEST: usize = 1 << 20;
    let style = &module.style;
    let mut name = String::new();
    let mut pending = vec![Ok(ty)];
    while let Some(next) = pending.pop().filter(|_| name.len() + pending.len() < LONGEST) {
        let ty = match next {
            Ok(ty) => ty,
            Err(words) => {
                name.push_str(words);
                continue;
            }
        };
        let (template, parts): (&str, [&[Type]; 2]) = match module.types.kind(ty) {
            TypeKind::Array(part) => (&style.array_type, [std::slice::from_ref(part), &[]]),
            TypeKind::Optional(part) => (&style.optional_type, [std::slice::from_ref(part), &[]]),
            TypeKind::Map(key, value) => ("{{}, {}}", [key, value].map(std::slice::from_ref)),
            TypeKind::Closure(params, result) => {
                (&style.function_type, [params, std::slice::from_ref(result)])
            }
            TypeKind::Struct(def) => (shown_name(&def.name), [&[], &[]]),
            TypeKind::Enum(def) => (shown_name(&def.name), [&[], &[]]),
            _ => (built_in_name(module, ty), [&[], &[]]),
        };
        let start = pending.len();
        for (index, piece) in template.splitn(3, "{}").enumerate() {
            let types = index.checked_sub(1).map_or(&[][..], |index| parts[index]);
            pending.extend(types.iter().flat_map(|&ty| [Err(", "), Ok(ty)]).skip(1));
            pending.push(Err(piece));
        }
        pending[start..].reverse();
    }
    text.push_str(&name);
}

fn built_in_name(module: &Module, ty: Type) -> &str {
    match ty {
        Type::UNIT => &module.style.unit,
        Type::BOOL => &module.style.bool_type,
        Type::STR => &module.style.string_type,
        Type::F32 | Type::F64 => &module.style.float_type,
        Type::CHAR => "char",
        Type::ANY => "any",
        Type::EXCEPTION => "exception",
        _ => &module.style.int_type,
    }
}
