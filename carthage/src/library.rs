//! `#input#`, built as IR on top of reading whole lines.

use fourc_common::Span;
use fourc_common::ir::{Builder, ErrorKind, FuncId, Op, Type, Value};
use fourc_common::lowering::{Emit, Place};

/// The line that is being read, and how much of it is used up.
#[derive(Clone, Copy)]
struct Cursor {
    line: Place,
    position: Place,
}

/// The functions that input statements call.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    rest_of_line: FuncId,
    word: FuncId,
    character: FuncId,
    skip_blank_rest: FuncId,
}

impl Input {
    pub(crate) fn define(b: &mut Builder, span: Span) -> Input {
        let cursor = Cursor {
            line: Place::Global(b.declare_global("input.line", Type::STR)),
            position: Place::Global(b.declare_global("input.position", Type::I32)),
        };
        let mut function = |name, result, body: fn(Cursor, &mut Builder, Span) -> Value| {
            let id = b.declare_hidden(name, &[], result);
            b.define_function(id, span, |b, _| body(cursor, b, span));
            id
        };
        Input {
            rest_of_line: function("input.rest_of_line", Type::STR, Cursor::rest_of_line),
            word: function("input.word", Type::STR, Cursor::word),
            character: function("input.character", Type::CHAR, Cursor::character),
            skip_blank_rest: function("input.skip_blank_rest", Type::UNIT, Cursor::skip_blank_rest),
        }
    }

    pub(crate) fn line(&self, b: &mut Builder, span: Span) -> Value {
        b.op(Op::Call(self.rest_of_line), &[], span)
    }

    /// Reads one value of a type.
    pub(crate) fn item(&self, b: &mut Builder, ty: Type, span: Span) -> Value {
        let function = if ty == Type::CHAR { self.character } else { self.word };
        let read = b.op(Op::Call(function), &[], span);
        if b.type_of(read) == ty {
            return read;
        }
        let optional = b.types().optional(ty);
        let number = b.typed(Op::Parse, optional, &[read], span);
        let needed = if ty == Type::I32 { "a whole number" } else { "a number" };
        b.unwrap_or_fail(number, span, |b| {
            let message = b.surround(&format!("I needed {needed}, but got \""), read, "\"", span);
            b.fail_with(ErrorKind::InvalidArgument, message, span);
        })
    }

    /// Ends an input statement.
    pub(crate) fn finish(&self, b: &mut Builder, span: Span) {
        b.effect(Op::Call(self.skip_blank_rest), &[], span);
    }
}

fn is_space(b: &mut Builder, character: Value, span: Span) -> Value {
    b.is_one_of(character, " \t\n\u{b}\u{c}\r", span)
}

fn is_in_word(b: &mut Builder, character: Value, span: Span) -> Value {
    let is_space = is_space(b, character, span);
    b.op(Op::Not, &[is_space], span)
}

impl Cursor {
    fn length(self, b: &mut Builder, span: Span) -> Value {
        let line = self.line.load(b, span);
        b.op(Op::Length, &[line], span)
    }

    /// Where the characters that come next and pass `test` end.
    fn end_of(
        self,
        b: &mut Builder,
        test: fn(&mut Builder, Value, Span) -> Value,
        span: Span,
    ) -> Value {
        let line = self.line.load(b, span);
        let position = self.position.load(b, span);
        b.scan(line, position, span, |b, character| test(b, character, span))
    }

    /// Runs `then` if nothing of the line lies at or after `position`.
    fn when_at_end(
        self,
        b: &mut Builder,
        position: Value,
        span: Span,
        then: impl FnOnce(&mut Builder),
    ) {
        let length = self.length(b, span);
        let is_at_end = b.op(Op::Eq, &[position, length], span);
        b.when(is_at_end, span, then);
    }

    fn next_line(self, b: &mut Builder, span: Span) {
        let line = b.op(Op::ReadLine, &[], span);
        let line = b.unwrap_or_fail(line, span, |b| {
            b.fail(ErrorKind::EndOfInput, "there is nothing more to read", span)
        });
        let start = b.int(Type::I32, 0, span);
        self.line.store(b, line, span);
        self.position.store(b, start, span);
    }

    /// The text from here up to `end`, which becomes the position.
    fn take(self, b: &mut Builder, end: Value, span: Span) -> Value {
        let line = self.line.load(b, span);
        let start = self.position.load(b, span);
        self.position.store(b, end, span);
        b.op(Op::StrSlice, &[line, start, end], span)
    }

    /// Goes on to the next word, on this line or a later one.
    fn skip_spaces(self, b: &mut Builder, span: Span) {
        b.repeat(span, |b, exit| {
            let position = self.end_of(b, is_space, span);
            let length = self.length(b, span);
            self.position.store(b, position, span);
            let is_at_end = b.op(Op::Eq, &[position, length], span);
            b.leave_unless(is_at_end, exit, span);
            self.next_line(b, span);
        });
    }

    fn rest_of_line(self, b: &mut Builder, span: Span) -> Value {
        let position = self.position.load(b, span);
        self.when_at_end(b, position, span, |b| self.next_line(b, span));
        let end = self.length(b, span);
        self.take(b, end, span)
    }

    fn word(self, b: &mut Builder, span: Span) -> Value {
        self.skip_spaces(b, span);
        let end = self.end_of(b, is_in_word, span);
        self.take(b, end, span)
    }

    fn character(self, b: &mut Builder, span: Span) -> Value {
        self.skip_spaces(b, span);
        let line = self.line.load(b, span);
        let position = self.position.load(b, span);
        let character = b.op(Op::StrGet, &[line, position], span);
        let next = b.with_constant(Op::Add, position, 1, span);
        self.position.store(b, next, span);
        let is_beyond_ascii = b.with_constant(Op::Gt, character, 127, span);
        b.when(is_beyond_ascii, span, |b| {
            b.fail(
                ErrorKind::InvalidArgument,
                "a char can only be a plain letter, digit or sign",
                span,
            )
        });
        character
    }

    fn skip_blank_rest(self, b: &mut Builder, span: Span) -> Value {
        let end = self.end_of(b, is_space, span);
        self.when_at_end(b, end, span, |b| self.position.store(b, end, span));
        b.unit()
    }
}
