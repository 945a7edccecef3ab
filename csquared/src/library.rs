//! The names that every program can use, and may hide.

use fourc_common::frontend::Layer;

use crate::check::types::{Kind, Ty, Types, VOID};

/// A function of the library. None of them is a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Puts,
    Print,
    Gets,
    Push,
    Pop,
    Has,
    Remove,
    Sqrt,
    Exit,
}

/// Each function's name, and how to call it.
pub(crate) const FUNCTIONS: &[(&str, Builtin, &str)] = &[
    ("puts", Builtin::Puts, "puts(value)"),
    ("print", Builtin::Print, "print(value, end: string = \"\\n\")"),
    ("gets", Builtin::Gets, "gets() -> string?"),
    ("push", Builtin::Push, "push(array, element)"),
    ("pop", Builtin::Pop, "pop(array)"),
    ("has", Builtin::Has, "has(map, key) -> bool"),
    ("remove", Builtin::Remove, "remove(map, key)"),
    ("sqrt", Builtin::Sqrt, "sqrt(x: float) -> float"),
    ("exit", Builtin::Exit, "exit(status: int)"),
];

impl Builtin {
    /// The fewest and the most arguments that it takes.
    pub(crate) fn arity(self) -> (usize, usize) {
        match self {
            Builtin::Gets => (0, 0),
            Builtin::Puts | Builtin::Pop | Builtin::Sqrt | Builtin::Exit => (1, 1),
            Builtin::Print => (1, 2),
            Builtin::Push | Builtin::Has | Builtin::Remove => (2, 2),
        }
    }

    pub(crate) fn usage(self) -> &'static str {
        let entry = FUNCTIONS.iter().find(|&&(_, builtin, _)| builtin == self);
        entry.map_or("", |&(_, _, usage)| usage)
    }
}

/// The types that have a name, those whose name is a keyword included.
pub(crate) const TYPES: &[(&str, Kind)] = &[
    ("void", Kind::Void),
    ("bool", Kind::Bool),
    ("string", Kind::String),
    ("tag", Kind::Tag),
    ("int", Kind::Int { bits: 32, signed: true }),
    ("int8", Kind::Int { bits: 8, signed: true }),
    ("int16", Kind::Int { bits: 16, signed: true }),
    ("int32", Kind::Int { bits: 32, signed: true }),
    ("int64", Kind::Int { bits: 64, signed: true }),
    ("uint", Kind::Int { bits: 32, signed: false }),
    ("uint8", Kind::Int { bits: 8, signed: false }),
    ("uint16", Kind::Int { bits: 16, signed: false }),
    ("uint32", Kind::Int { bits: 32, signed: false }),
    ("uint64", Kind::Int { bits: 64, signed: false }),
    ("float", Kind::Float { bits: 64 }),
    ("float32", Kind::Float { bits: 32 }),
    ("float64", Kind::Float { bits: 64 }),
    ("f32", Kind::Float { bits: 32 }),
    ("f64", Kind::Float { bits: 64 }),
];

/// The C² type nearest to one of the host's.
pub(crate) fn host_type(types: &mut Types, layer: Layer<Ty>) -> Option<Ty> {
    let kind = match layer {
        Layer::Unit => Kind::Void,
        Layer::Bool => Kind::Bool,
        Layer::String | Layer::Char => Kind::String,
        Layer::Int { bits: bits @ (8 | 16 | 32 | 64), signed } => {
            Kind::Int { bits: bits.into(), signed }
        }
        Layer::Float { bits: bits @ (32 | 64) } => Kind::Float { bits: bits.into() },
        Layer::Optional(content) if content != VOID => Kind::Optional(content),
        Layer::Array(element) if element != VOID => Kind::Array(element),
        Layer::Map(key, value) if types.is_key(key) && value != VOID => Kind::Map(key, value),
        _ => return None,
    };
    Some(types.intern(kind))
}

/// What to write in place of a name that other languages have.
pub(crate) fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "var" | "val" | "auto" => "declare a variable with `let`, or with its type",
        "null" | "None" | "NULL" | "undefined" => "the missing value is written `nil`",
        "True" | "False" => "write `true` and `false` in lower case",
        "this" => "a method's receiver is its first parameter, `self`",
        "double" | "real" => "the type is called `float`",
        "long" => "the type is called `int64`",
        "boolean" => "the type is called `bool`",
        "str" | "char" => "text, even one character, has the type `string`",
        "len" | "length" | "size" => "`#x` is the length of `x`",
        "println" | "printf" | "console" | "echo" => "`puts(x)` writes a line",
        "input" | "readline" => "`gets()` reads a line",
        "append" => "`push(array, x)` adds to an array",
        "range" => "`0..9` is a range, with both of its ends",
        _ => return None,
    })
}
