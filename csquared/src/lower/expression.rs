//! Expressions, and the places that they read and assign.

use fourc_common::ir::{ErrorKind, Op, Type, Value};
use fourc_common::lowering::{Emit, Literal};
use fourc_common::{Id, Span};

use super::Lowerer;
use crate::ast::{BinaryOp, UnaryOp};
use crate::check::tree::{Expr, ExprId, ExprKind, Import, Place, VarId};

/// A place whose parts have been evaluated.
#[derive(Clone, Copy)]
enum Located {
    Variable(VarId),
    Field(Value, u32),
    Index(Value, Value),
    Property { object: Value, getter: Option<Id<Import>>, setter: Option<Id<Import>> },
}

impl<'a> Lowerer<'a> {
    pub(super) fn expressions(&mut self, ids: &[ExprId]) -> Vec<Value> {
        ids.iter().map(|&id| self.expression(id)).collect()
    }

    /// What only works on the value of its first operand is walked in a loop, however long.
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let expressions = &self.checked.expressions;
        let first_operand = |id: ExprId| match expressions[id].kind {
            ExprKind::Binary(operand, ..) | ExprKind::Unary(_, operand) => Some(operand),
            ExprKind::Convert(operand) | ExprKind::Parse(operand) => Some(operand),
            ExprKind::Wrap(operand) | ExprKind::Unwrap(operand) => Some(operand),
            _ => None,
        };
        self.expression_chain(id, first_operand, Self::operand, Self::link)
    }

    pub(super) fn literal(&self, id: ExprId) -> Option<Literal<'a>> {
        let expr = &self.checked.expressions[id];
        match &expr.kind {
            ExprKind::Scalar(number) => Some(Literal::Int(self.ty(expr.ty), *number)),
            ExprKind::Float(number) => Some(Literal::Float(self.ty(expr.ty), *number)),
            ExprKind::Text(text) => Some(Literal::String(text)),
            _ => None,
        }
    }

    /// An expression that is no link of a chain.
    fn operand(&mut self, id: ExprId) -> Value {
        let expr = &self.checked.expressions[id];
        let span = expr.span;
        if let Some(literal) = self.literal(id) {
            return literal.emit(&mut self.b, span);
        }
        let ty = self.ty(expr.ty);
        match &expr.kind {
            ExprKind::Zero => {
                self.b.zero(ty, span).expect("the checker knows which types have a zero")
            }
            ExprKind::Format(parts) => self.format(parts, span),
            ExprKind::Array(parts) | ExprKind::Struct(parts) => {
                let op =
                    if let ExprKind::Array(_) = expr.kind { Op::ArrayNew } else { Op::StructNew };
                let parts = self.expressions(parts);
                self.b.typed(op, ty, &parts, span)
            }
            ExprKind::Map(entries) => {
                let map = self.b.typed(Op::MapNew, ty, &[], span);
                for &(key, value) in entries {
                    let key = self.expression(key);
                    let value = self.expression(value);
                    self.b.effect(Op::MapSet, &[map, key, value], span);
                }
                map
            }
            ExprKind::Function(id) => {
                let function = self.function(*id);
                self.b.op(Op::Function(function), &[], span)
            }
            ExprKind::Closure(id) => {
                let function = self.function(*id);
                let captures = self.captures(*id, span);
                self.b.op(Op::ClosureNew(function), &captures, span)
            }
            ExprKind::Read(place) => {
                let place = self.locate(*place);
                self.read(place, span)
            }
            ExprKind::Assign(place, value) => {
                let place = self.locate(*place);
                let value = self.expression(*value);
                self.write(place, value, span);
                value
            }
            &ExprKind::Update { place, old, new, gives_old } => {
                let place = self.locate(place);
                let before = self.read(place, span);
                let before = self.present(before, span);
                self.declare(old, before, span);
                let after = self.expression(new);
                self.write(place, after, span);
                if gives_old { before } else { after }
            }
            ExprKind::Call(call) => {
                let (op, operands) = self.prepare(call, span);
                self.b.op(op, &operands, span)
            }
            ExprKind::Spawn(call) => self.spawn(call, ty, span),
            ExprKind::Wait(task) => self.wait(*task, span),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, span),
            ExprKind::Host(import, arguments) => {
                let arguments = self.expressions(arguments);
                self.host_call(*import, &arguments, span)
            }
            &ExprKind::Within(subject, low, high) => self.within(subject, low, high, span),
            _ => unreachable!("the rest are literals or links, and an error is never lowered"),
        }
    }

    /// An expression whose first operand has the value `operand`.
    fn link(&mut self, operand: Value, id: ExprId) -> Value {
        let expr = &self.checked.expressions[id];
        let ty = self.ty(expr.ty);
        let span = expr.span;
        let op = match expr.kind {
            ExprKind::Binary(_, op, right) => return self.binary(operand, op, right, ty, span),
            ExprKind::Convert(_) => return self.convert(operand, ty, span),
            ExprKind::Parse(_) => return self.parse(operand, expr),
            ExprKind::Unary(UnaryOp::Negate, _) => Op::Neg,
            ExprKind::Unary(UnaryOp::Not, _) => Op::Not,
            ExprKind::Unary(UnaryOp::Length, _) => Op::Length,
            ExprKind::Wrap(_) => Op::Some,
            ExprKind::Unwrap(_) => Op::Unwrap,
            _ => unreachable!("nothing else is a link"),
        };
        self.b.op(op, &[operand], span)
    }

    fn binary(&mut self, left: Value, op: BinaryOp, right: ExprId, ty: Type, span: Span) -> Value {
        let op = match op {
            BinaryOp::And => return self.and_then(left, span, |this| this.expression(right)),
            BinaryOp::Or => return self.or_else(left, span, |this| this.expression(right)),
            BinaryOp::Range => {
                let high = self.expression(right);
                return self.range_as_array(left, high, ty, span);
            }
            BinaryOp::NotEqual if self.is_nil(right) => {
                return self.b.op(Op::IsSome, &[left], span);
            }
            BinaryOp::Equal if self.is_nil(right) => {
                let is_some = self.b.op(Op::IsSome, &[left], span);
                return self.b.op(Op::Not, &[is_some], span);
            }
            BinaryOp::Add if ty == Type::STR => Op::Concat,
            BinaryOp::Add => Op::Add,
            BinaryOp::Subtract => Op::Sub,
            BinaryOp::Multiply => Op::Mul,
            BinaryOp::Divide => Op::Div,
            BinaryOp::Remainder => Op::Rem,
            BinaryOp::Power => Op::Pow,
            BinaryOp::BitAnd => Op::And,
            BinaryOp::BitOr => Op::Or,
            BinaryOp::Equal => Op::Eq,
            BinaryOp::NotEqual => Op::Ne,
            BinaryOp::Less => Op::Lt,
            BinaryOp::LessEqual => Op::Le,
            BinaryOp::Greater => Op::Gt,
            BinaryOp::GreaterEqual => Op::Ge,
        };
        let right = self.expression(right);
        self.b.op(op, &[left, right], span)
    }

    fn is_nil(&self, id: ExprId) -> bool {
        matches!(self.checked.expressions[id].kind, ExprKind::Zero)
    }

    fn convert(&mut self, value: Value, to: Type, span: Span) -> Value {
        let Some(content) = self.b.types().content(to) else {
            let is_same = self.b.type_of(value) == to;
            return if is_same { value } else { self.b.typed(Op::Convert, to, &[value], span) };
        };
        let is_some = self.b.op(Op::IsSome, &[value], span);
        let converted = |this: &mut Self| {
            let number = this.present(value, span);
            let number = this.convert(number, content, span);
            this.b.op(Op::Some, &[number], span)
        };
        self.choose(is_some, span, converted, |this| this.b.typed(Op::None, to, &[], span))
    }

    fn parse(&mut self, text: Value, expr: &Expr) -> Value {
        let ty = self.ty(expr.ty);
        let span = expr.span;
        let optional = self.b.types().optional(ty);
        let parsed = self.b.typed(Op::Parse, optional, &[text], span);
        self.unwrap_or_fail(parsed, span, |this| {
            let problem =
                format!("\" is not a number of type `{}`", this.checked.types.name(expr.ty));
            let message = this.surround("\"", text, &problem, span);
            this.b.fail_with(ErrorKind::InvalidArgument, message, span);
        })
    }

    pub(super) fn format(&mut self, parts: &[ExprId], span: Span) -> Value {
        let mut whole = None;
        for &part in parts {
            if self.literal(part) == Some(Literal::String("")) {
                continue;
            }
            let mut text = self.expression(part);
            if self.b.type_of(text) != Type::STR {
                text = self.b.op(Op::Format, &[text], span);
            }
            if let Some(start) = whole {
                text = self.b.op(Op::Concat, &[start, text], span);
            }
            whole = Some(text);
        }
        whole.unwrap_or_else(|| self.b.string("", span))
    }

    /// `nil` lies in no range.
    fn within(&mut self, subject: ExprId, low: ExprId, high: ExprId, span: Span) -> Value {
        let subject = self.expression(subject);
        let low = self.expression(low);
        let high = self.expression(high);
        let test = |this: &mut Self| {
            let number = this.present(subject, span);
            let above = this.b.op(Op::Ge, &[number, low], span);
            let below = this.b.op(Op::Le, &[number, high], span);
            this.b.op(Op::And, &[above, below], span)
        };
        if self.b.type_of(subject) == self.b.type_of(low) {
            return test(self);
        }
        let is_some = self.b.op(Op::IsSome, &[subject], span);
        self.and_then(is_some, span, test)
    }

    /// Unwraps a value if it is an optional.
    fn present(&mut self, value: Value, span: Span) -> Value {
        let is_optional = self.b.module().types.content(self.b.type_of(value)).is_some();
        if is_optional { self.b.op(Op::Unwrap, &[value], span) } else { value }
    }

    fn locate(&mut self, place: Place) -> Located {
        match place {
            Place::Variable(id) => Located::Variable(id),
            Place::Field(object, field) => Located::Field(self.expression(object), field),
            Place::Index(base, index) => {
                Located::Index(self.expression(base), self.expression(index))
            }
            Place::Property { object, getter, setter } => {
                Located::Property { object: self.expression(object), getter, setter }
            }
        }
    }

    fn read(&mut self, place: Located, span: Span) -> Value {
        match place {
            Located::Variable(id) => self.load(id, span),
            Located::Field(object, field) => {
                let object = self.present(object, span);
                self.b.op(Op::FieldGet(field), &[object], span)
            }
            Located::Index(base, index) => {
                let base = self.present(base, span);
                self.element(base, index, span)
            }
            Located::Property { object, getter, .. } => {
                let object = self.present(object, span);
                self.host_call(getter.expect("what is read has a getter"), &[object], span)
            }
        }
    }

    /// An array's element, a map's value, or a string's character as a string.
    pub(super) fn element(&mut self, base: Value, index: Value, span: Span) -> Value {
        if self.b.type_of(base) == Type::STR {
            let character = self.b.op(Op::StrGet, &[base, index], span);
            return self.b.op(Op::Format, &[character], span);
        }
        let op = if self.is_map(base) { Op::MapGet } else { Op::ArrayGet };
        self.b.op(op, &[base, index], span)
    }

    fn write(&mut self, place: Located, value: Value, span: Span) {
        match place {
            Located::Variable(id) => self.store(id, value, span),
            Located::Field(object, field) => {
                let object = self.present(object, span);
                self.b.effect(Op::FieldSet(field), &[object, value], span);
            }
            Located::Index(base, index) => {
                let base = self.present(base, span);
                let op = if self.is_map(base) { Op::MapSet } else { Op::ArraySet };
                self.b.effect(op, &[base, index, value], span);
            }
            Located::Property { object, setter, .. } => {
                let object = self.present(object, span);
                self.host_call(
                    setter.expect("what is assigned has a setter"),
                    &[object, value],
                    span,
                );
            }
        }
    }

    fn is_map(&self, value: Value) -> bool {
        self.b.module().types.entry(self.b.type_of(value)).is_some()
    }
}
