//! The predeclared names of the current edition, and the IR that a call of each becomes.

use fourc_common::Span;
use fourc_common::frontend::Layer;
use fourc_common::ir::{Builder, Op, Type, Types, Value};

pub(crate) const TYPES: [(&str, Type); 6] = [
    ("boolean", Type::BOOL),
    ("int", Type::BIG),
    ("float", Type::F64),
    ("string", Type::STR),
    ("void", Type::UNIT),
    ("any", Type::ANY),
];

pub(crate) const PI: &str = "π";

/// Each function with the instruction that does its work and its type.
pub(crate) fn functions(types: &mut Types) -> [(&'static str, Op, Type); 9] {
    let ints = types.array(Type::BIG);
    let of_float = types.closure(&[Type::F64], Type::F64);
    let of_string = types.closure(&[Type::STR], ints);
    [
        ("print", Op::Print, types.closure(&[Type::ANY], Type::UNIT)),
        ("sqrt", Op::Sqrt, of_float),
        ("sin", Op::Sin, of_float),
        ("cos", Op::Cos, of_float),
        ("exp", Op::Exp, of_float),
        ("ln", Op::Ln, of_float),
        ("hypot", Op::Hypot, types.closure(&[Type::F64; 2], Type::F64)),
        ("bytes", Op::StrBytes, of_string),
        ("codepoints", Op::StrCodePoints, of_string),
    ]
}

pub(crate) fn call(b: &mut Builder, op: Op, arguments: &[Value], span: Span) -> Value {
    match op {
        Op::Print => {
            b.effect(op, arguments, span);
            let newline = b.string("\n", span);
            b.op(op, &[newline], span)
        }
        Op::StrBytes | Op::StrCodePoints => {
            let ints = b.types().array(Type::BIG);
            b.typed(op, ints, arguments, span)
        }
        _ => b.op(op, arguments, span),
    }
}

/// The Carlos type nearest to one of the host's.
pub(crate) fn host_type(types: &mut Types, layer: Layer<Type>) -> Option<Type> {
    match layer {
        Layer::Unit => Some(Type::UNIT),
        Layer::Bool => Some(Type::BOOL),
        Layer::Int { .. } => Some(Type::BIG),
        Layer::Float { .. } => Some(Type::F64),
        Layer::String | Layer::Char => Some(Type::STR),
        Layer::Optional(content) | Layer::NestedOptional(content) => Some(types.optional(content)),
        Layer::Array(element) => Some(types.array(element)),
        _ => None,
    }
}

/// What to write in place of a name that other languages have.
pub(crate) fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "null" | "nil" | "None" | "undefined" => "an empty optional names its type, as in `no int`",
        "True" | "False" => "`true` and `false` are written in lower case",
        "bool" => "the type is called `boolean`",
        "real" | "double" => "the type is called `float`",
        "str" | "char" => "the type is called `string`",
        "len" | "length" => "the length of an array is `#array`",
        "console" | "println" | "printf" => "output is written with `print(…);`",
        "pi" | "PI" => "the constant is called `π`",
        _ => return None,
    })
}
