//! The classic edition's library, and the IR that a call of each function becomes.

use fourc_common::Span;
use fourc_common::frontend::Shape;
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
    let extreme = |b: &mut Builder, test, one, other| {
        let first_wins = b.op(test, &[one, other], span);
        b.op(Op::Select, &[first_wins, one, other], span)
    };
    let (zero, length) = (b.int(Type::I32, 0, span), b.op(Op::Length, &[text], span));
    let start = extreme(b, Op::Lt, start, length);
    let available = b.op(Op::Sub, &[length, start], span);
    let wanted = extreme(b, Op::Gt, wanted, zero);
    let count = extreme(b, Op::Lt, wanted, available);
    let end = b.op(Op::Add, &[start, count], span);
    let part = b.op(Op::StrSlice, &[text, start, end], span);
    b.op(Op::Some, &[part], span)
}

/// The classic type nearest to one of the host's. An optional string or array is a plain one, since
/// those can be null anyway.
pub(super) fn host_type(types: &mut Types, shape: &Shape) -> Option<Type> {
    match shape {
        Shape::Unit => Some(Type::UNIT),
        Shape::Bool => Some(Type::BOOL),
        Shape::Char => Some(Type::CHAR),
        Shape::Int { .. } => Some(Type::I32),
        Shape::Float { .. } => Some(Type::F64),
        Shape::String => Some(types.optional(Type::STR)),
        Shape::Optional(content) if matches!(**content, Shape::String | Shape::Array(_)) => {
            host_type(types, content)
        }
        Shape::Array(element) => {
            let element = host_type(types, element).filter(|&element| element != Type::UNIT)?;
            let array = types.array(element);
            Some(types.optional(array))
        }
        _ => None,
    }
}
