//! The classic edition's library, and the IR that a call of each function becomes.

use fourc_common::Span;
use fourc_common::frontend::Layer;
use fourc_common::ir::{Builder, ErrorKind, Op, Type, Types, Value};
use fourc_common::lowering::Emit;

#[derive(Clone, Copy)]
pub(super) enum Routine {
    /// One instruction on the arguments.
    Direct(Op),
    Pi,
    Angle,
    Substring,
}

/// Each function with what it does and its type.
pub(super) fn functions(types: &mut Types) -> [(&'static str, Routine, Type); 8] {
    let string = types.optional(Type::STR);
    let of_real = types.closure(&[Type::F64], Type::F64);
    [
        ("getString", Routine::Direct(Op::ReadLine), types.closure(&[], string)),
        ("substring", Routine::Substring, types.closure(&[string, Type::I32, Type::I32], string)),
        ("pi", Routine::Pi, types.closure(&[], Type::F64)),
        ("sqrt", Routine::Direct(Op::Sqrt), of_real),
        ("sin", Routine::Direct(Op::Sin), of_real),
        ("cos", Routine::Direct(Op::Cos), of_real),
        ("ln", Routine::Direct(Op::Ln), of_real),
        ("atan", Routine::Angle, types.closure(&[Type::F64; 2], Type::F64)),
    ]
}

pub(super) fn call(b: &mut Builder, routine: Routine, arguments: &[Value], span: Span) -> Value {
    match routine {
        Routine::Direct(op) => b.op(op, arguments, span),
        Routine::Pi => b.float(Type::F64, std::f64::consts::PI, span),
        Routine::Angle => b.op(Op::Atan2, &[arguments[1], arguments[0]], span),
        Routine::Substring => substring(b, arguments[0], arguments[1], arguments[2], span),
    }
}

/// As much of the wanted part as the string has.
fn substring(b: &mut Builder, text: Value, start: Value, wanted: Value, span: Span) -> Value {
    let text = b.op(Op::Unwrap, &[text], span);
    let is_negative = b.with_constant(Op::Lt, start, 0, span);
    b.when(is_negative, span, |b| {
        b.fail(ErrorKind::IndexOutOfBounds, "a substring cannot start before position 0", span)
    });
    let zero = b.int(Type::I32, 0, span);
    let length = b.op(Op::Length, &[text], span);
    let start = smaller(b, start, length, span);
    let available = b.op(Op::Sub, &[length, start], span);
    let is_positive = b.op(Op::Gt, &[wanted, zero], span);
    let wanted = b.op(Op::Select, &[is_positive, wanted, zero], span);
    let count = smaller(b, wanted, available, span);
    let end = b.op(Op::Add, &[start, count], span);
    let part = b.op(Op::StrSlice, &[text, start, end], span);
    b.op(Op::Some, &[part], span)
}

fn smaller(b: &mut Builder, one: Value, other: Value, span: Span) -> Value {
    let is_less = b.op(Op::Lt, &[one, other], span);
    b.op(Op::Select, &[is_less, one, other], span)
}

/// The classic type nearest to one of the host's. An optional string, array or struct is a plain one, since
/// those can be null anyway.
pub(super) fn host_type(types: &mut Types, layer: Layer<Type>) -> Option<Type> {
    match layer {
        Layer::Unit => Some(Type::UNIT),
        Layer::Bool => Some(Type::BOOL),
        Layer::Char => Some(Type::CHAR),
        Layer::Int { .. } => Some(Type::I32),
        Layer::Float { .. } => Some(Type::F64),
        Layer::String => Some(types.optional(Type::STR)),
        Layer::Optional(content) if types.content(content).is_some() => Some(content),
        Layer::Array(element) if element != Type::UNIT && types.signature(element).is_none() => {
            let array = types.array(element);
            Some(types.optional(array))
        }
        _ => None,
    }
}

/// What to write in place of a name that other languages have.
pub(super) fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "float" | "double" => "the type is called `real`",
        "String" | "str" => "the type is called `string`",
        "bool" => "the type is called `boolean`",
        "let" | "var" | "const" => {
            "classic Carlos declares a variable with its type, as in `int x = 1;`"
        }
        "function" | "def" => {
            "classic Carlos starts a function with its result type, or with `void`"
        }
        "printf" | "println" | "puts" => "output is written with `print a, b;`",
        "len" | "strlen" => "the length of a string or an array is `length x`",
        _ => return None,
    })
}
