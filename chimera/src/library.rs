//! The library: the signature of each procedure, and the IR that a call of it becomes.

use fourc_common::Span;
use fourc_common::ir::{self, Builder, ErrorKind, FuncId, Op, Value};
use fourc_common::lowering::{Emit, Place};

use crate::ast::{Scalar, Type};
use crate::check::{BOOLEAN, Body, Found, INTEGER, Parameter, Procedure, STRING};
use crate::lower::zero;

/// What a library procedure does.
#[derive(Clone, Copy)]
pub(crate) enum Routine {
    /// One instruction on the arguments.
    Direct(Op),
    WriteLine,
    ReadInteger,
    ReadString,
    CharacterAt,
    Compare,
    NewList(Scalar),
    ToInteger,
}

const INTEGERS: Type = Type::List(Scalar::Integer);
const STRINGS: Type = Type::List(Scalar::String);
const BOOLEANS: Type = Type::List(Scalar::Boolean);

/// The name, the parameters, the result and what it does.
const PROCEDURES: &[(&str, &[Type], Option<Type>, Routine)] = &[
    ("WrInt", &[INTEGER], None, Routine::Direct(Op::Print)),
    ("WrStr", &[STRING], None, Routine::Direct(Op::Print)),
    ("WrBool", &[BOOLEAN], None, Routine::Direct(Op::Print)),
    ("WrLn", &[], None, Routine::WriteLine),
    ("RdInt", &[], Some(INTEGER), Routine::ReadInteger),
    ("RdStr", &[], Some(STRING), Routine::ReadString),
    ("AtStr", &[STRING, INTEGER], Some(STRING), Routine::CharacterAt),
    ("LenStr", &[STRING], Some(INTEGER), Routine::Direct(Op::Length)),
    ("CmpStr", &[STRING, STRING], Some(INTEGER), Routine::Compare),
    ("CatStr", &[STRING, STRING], Some(STRING), Routine::Direct(Op::Concat)),
    ("LenLstInt", &[INTEGERS], Some(INTEGER), Routine::Direct(Op::Length)),
    ("LenLstStr", &[STRINGS], Some(INTEGER), Routine::Direct(Op::Length)),
    ("LenLstBool", &[BOOLEANS], Some(INTEGER), Routine::Direct(Op::Length)),
    ("NewLstInt", &[INTEGER], Some(INTEGERS), Routine::NewList(Scalar::Integer)),
    ("NewLstStr", &[INTEGER], Some(STRINGS), Routine::NewList(Scalar::String)),
    ("NewLstBool", &[INTEGER], Some(BOOLEANS), Routine::NewList(Scalar::Boolean)),
    ("IntToStr", &[INTEGER], Some(STRING), Routine::Direct(Op::Format)),
    ("StrToInt", &[STRING], Some(INTEGER), Routine::ToInteger),
];

pub(crate) fn procedures<'a>() -> impl Iterator<Item = Procedure<'a>> {
    PROCEDURES.iter().map(|&(name, parameters, result, routine)| Procedure {
        name,
        parameters: parameters
            .iter()
            .map(|&ty| Parameter { ty: Found::Is(ty), written: None })
            .collect(),
        result: result.map(Found::Is),
        body: Body::Library(routine),
    })
}

/// The IR functions that calls of the library share, each made when it is first needed.
#[derive(Default)]
pub(crate) struct Library {
    parse_integer: Option<FuncId>,
}

impl Library {
    pub(crate) fn call(
        &mut self,
        b: &mut Builder,
        routine: Routine,
        arguments: &[Value],
        span: Span,
    ) -> Value {
        match routine {
            Routine::Direct(op) => b.op(op, arguments, span),
            Routine::WriteLine => {
                let newline = b.string("\n", span);
                b.op(Op::Print, &[newline], span)
            }
            Routine::ReadInteger => self.read_integer(b, span),
            Routine::ReadString => {
                let line = b.op(Op::ReadLine, &[], span);
                b.unwrap_or(line, span, |b| b.string("", span))
            }
            Routine::CharacterAt => {
                let character = b.op(Op::StrGet, arguments, span);
                b.op(Op::Format, &[character], span)
            }
            Routine::Compare => {
                // As numbers, `(a > b) - (a < b)` is 1, 0 or -1.
                let is_greater = b.op(Op::Gt, arguments, span);
                let greater = b.typed(Op::Convert, ir::Type::I32, &[is_greater], span);
                let is_less = b.op(Op::Lt, arguments, span);
                let less = b.typed(Op::Convert, ir::Type::I32, &[is_less], span);
                b.op(Op::Sub, &[greater, less], span)
            }
            Routine::NewList(element) => {
                let element = zero(b, Type::Scalar(element), span);
                b.op(Op::ArrayFill, &[arguments[0], element], span)
            }
            Routine::ToInteger => {
                let number = self.parse_integer(b, arguments[0], span);
                b.unwrap_or_fail(number, span, |b| {
                    let message = b.surround("\"", arguments[0], "\" is not an integer", span);
                    b.fail_with(ErrorKind::InvalidArgument, message, span);
                })
            }
        }
    }

    /// Reads lines until one holds an integer.
    fn read_integer(&mut self, b: &mut Builder, span: Span) -> Value {
        let optional = b.types().optional(ir::Type::I32);
        let found = Place::Local(b.variable(optional));
        b.repeat(span, |b, exit| {
            let line = b.op(Op::ReadLine, &[], span);
            let line = b.unwrap_or_fail(line, span, |b| {
                b.fail(ErrorKind::EndOfInput, "the input ended before an integer was read", span);
            });
            let number = self.parse_integer(b, line, span);
            found.store(b, number, span);
            let is_integer = b.op(Op::IsSome, &[number], span);
            b.when(is_integer, span, |b| b.jump(exit, span));
        });
        let number = found.load(b, span);
        b.op(Op::Unwrap, &[number], span)
    }

    fn parse_integer(&mut self, b: &mut Builder, text: Value, span: Span) -> Value {
        let function = *self.parse_integer.get_or_insert_with(|| define_parse_integer(b, span));
        b.op(Op::Call(function), &[text], span)
    }
}

/// A function that gives the integer in a string, if blanks are all that surrounds it.
fn define_parse_integer(b: &mut Builder, span: Span) -> FuncId {
    let optional = b.types().optional(ir::Type::I32);
    let function = b.declare_hidden("parse_integer", &[ir::Type::STR], optional);
    let text = b.begin(function, span)[0];
    let is_blank = |b: &mut Builder, character| b.is_one_of(character, " \t", span);
    let first = b.int(ir::Type::I32, 0, span);
    let start = b.scan(text, first, span, is_blank);
    let end = b.scan(text, start, span, |b, character| {
        let blank = is_blank(b, character);
        b.op(Op::Not, &[blank], span)
    });
    let next_word = b.scan(text, end, span, is_blank);
    let length = b.op(Op::Length, &[text], span);
    let is_alone = b.op(Op::Eq, &[next_word, length], span);
    let word = b.op(Op::StrSlice, &[text, start, end], span);
    let number = b.choose(
        is_alone,
        span,
        |b| b.typed(Op::Parse, optional, &[word], span),
        |b| b.typed(Op::None, optional, &[], span),
    );
    b.ret(Some(number), span);
    b.end();
    function
}
