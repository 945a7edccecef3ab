//! The predeclared names of the current edition, and the IR that a call of each becomes.

use fourc_common::Span;
use fourc_common::frontend::Shape;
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
pub(crate) fn host_type(types: &mut Types, shape: &Shape) -> Option<Type> {
    match shape {
        Shape::Unit => Some(Type::UNIT),
        Shape::Bool => Some(Type::BOOL),
        Shape::Int { .. } => Some(Type::BIG),
        Shape::Float { .. } => Some(Type::F64),
        Shape::String => Some(Type::STR),
        Shape::Optional(content) => {
            host_type(types, content).map(|content| types.optional(content))
        }
        Shape::Array(element) => host_type(types, element).map(|element| types.array(element)),
        _ => None,
    }
}
