//! Lowers expressions.

use fourc_common::Span;
use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::{Emit, Literal, Place};
use fourc_common::syntax::Spanned;

use super::Lowerer;
use crate::ast::{BinaryOp, Expr, ExprId, UnaryOp};
use crate::check::Meaning;
use crate::operator;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let Lowerer { nodes, checked, .. } = *self;
        // A method and its call are one link.
        let left = |link| match checked.receiver(nodes, link) {
            Some((object, _)) => Some(object),
            None => nodes.left_operand(link),
        };
        self.expression_chain(id, left, Self::operand, Self::link)
    }

    pub(super) fn condition(&mut self, id: ExprId) -> (Value, Span) {
        (self.expression(id), self.span(id))
    }

    /// Lowers an expression, and converts it to a type that it is assignable to.
    pub(super) fn expression_as(&mut self, id: ExprId, ty: Type) -> Value {
        let value = self.expression(id);
        self.coerce(value, ty, self.span(id))
    }

    /// The place that an assignment's target names.
    pub(super) fn place(&mut self, id: ExprId) -> Place {
        if let Some(&Meaning::Variable(variable)) = self.checked.meanings.get(id) {
            return self.places.get(variable);
        }
        let base = self.nodes.left_operand(id).expect("a target is a name, element or field");
        let base = self.expression(base);
        self.part_of(base, id)
    }

    fn part_of(&mut self, base: Value, id: ExprId) -> Place {
        if let Some(property) = self.checked.properties.get(id) {
            return Place::property(&mut self.b, base, property);
        }
        match &self.nodes.expressions[id].kind {
            Expr::Field { field, .. } => {
                Place::Field(base, self.checked.fields[&(self.b.type_of(base), &*field.text)])
            }
            &Expr::Index { index, .. } => Place::Element(base, self.expression(index)),
            _ => unreachable!("only elements and fields are parts"),
        }
    }

    pub(super) fn literal(&self, id: ExprId) -> Option<Literal<'a>> {
        match &self.nodes.expressions[id].kind {
            &Expr::Boolean(truth) => Some(Literal::Bool(truth)),
            Expr::Int(digits) => Some(Literal::Big(digits)),
            &Expr::Float(number) => Some(Literal::Float(Type::F64, number)),
            Expr::String(text) => Some(Literal::String(text)),
            _ => None,
        }
    }

    /// An expression that has no left operand.
    fn operand(&mut self, id: ExprId) -> Value {
        let span = self.span(id);
        if let Some(literal) = self.literal(id) {
            return literal.emit(&mut self.b, span);
        }
        let ty = self.checked.expression_types[id];
        match &self.nodes.expressions[id].kind {
            Expr::Name(name) => self.name(id, name),
            Expr::No(_) => self.b.typed(Op::None, ty, &[], span),
            Expr::EmptyArray(_) => self.b.typed(Op::ArrayNew, ty, &[], span),
            Expr::Array(elements) => {
                let elements: Vec<Value> =
                    elements.iter().map(|&element| self.expression(element)).collect();
                self.b.typed(Op::ArrayNew, ty, &elements, span)
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            Expr::Call { callee, arguments, .. } => self.call_by_name(*callee, arguments, span),
            &Expr::Unary { op, operand } => {
                let operand = self.expression(operand);
                self.unary(op.kind, operand, span)
            }
            &Expr::Conditional { condition, then, otherwise } => {
                let holds = self.expression(condition);
                self.choose(
                    holds,
                    self.span(condition),
                    |this| this.expression(then),
                    |this| this.expression(otherwise),
                )
            }
            _ => unreachable!("the rest are literals, or links of a chain"),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: Value, span: Span) -> Value {
        let b = &mut self.b;
        match op {
            UnaryOp::Negate => b.op(Op::Neg, &[operand], span),
            UnaryOp::Not => b.op(Op::Not, &[operand], span),
            UnaryOp::Some => b.op(Op::Some, &[operand], span),
            UnaryOp::Length => {
                let length = b.op(Op::Length, &[operand], span);
                b.typed(Op::Convert, Type::BIG, &[length], span)
            }
            UnaryOp::Random => {
                let length = b.op(Op::Length, &[operand], span);
                let index = b.op(Op::Random, &[length], span);
                b.op(Op::ArrayGet, &[operand, index], span)
            }
        }
    }

    /// An expression whose left operand has the value `left`.
    fn link(&mut self, left: Value, id: ExprId) -> Value {
        let ty = self.checked.expression_types[id];
        match self.nodes.expressions[id].kind {
            Expr::Binary { op, right, .. } if op.kind == BinaryOp::OrElse => {
                self.fallback(left, op, right, ty)
            }
            Expr::Binary { op, right, .. } => {
                operator::apply(self, op, left, |this| this.expression(right))
            }
            Expr::Index { is_optional: true, .. }
            | Expr::Field { is_optional: true, .. }
            | Expr::Call { is_optional: true, .. } => self.optional_postfix(left, id, ty),
            _ if let Some((_, true)) = self.checked.receiver(self.nodes, id) => {
                self.optional_postfix(left, id, ty)
            }
            _ => self.postfix(left, id),
        }
    }

    /// `left ?? right`, whose type is `ty`.
    fn fallback(&mut self, left: Value, op: Spanned<BinaryOp>, right: ExprId, ty: Type) -> Value {
        match self.b.module().types.content(self.b.type_of(left)) {
            // An earlier `??` has already made a plain value.
            None => left,
            Some(content) if content == ty => {
                operator::apply(self, op, left, |this| this.expression_as(right, ty))
            }
            // The fallback is optional too, so nothing is unwrapped.
            Some(_) => {
                let is_some = self.b.op(Op::IsSome, &[left], op.span);
                self.choose(is_some, op.span, |_| left, |this| this.expression(right))
            }
        }
    }

    /// `?[`, `?.` or `?(`, which gives the empty optional of type `ty` if `base` is empty.
    fn optional_postfix(&mut self, base: Value, id: ExprId, ty: Type) -> Value {
        let span = self.span(id);
        let is_some = self.b.op(Op::IsSome, &[base], span);
        let present = |this: &mut Self| {
            let content = this.b.op(Op::Unwrap, &[base], span);
            let value = this.postfix(content, id);
            let is_optional_already = this.b.type_of(value) == ty;
            if is_optional_already { value } else { this.b.op(Op::Some, &[value], span) }
        };
        let absent = |this: &mut Self| this.b.typed(Op::None, ty, &[], span);
        self.choose(is_some, span, present, absent)
    }

    fn postfix(&mut self, base: Value, id: ExprId) -> Value {
        let span = self.span(id);
        match &self.nodes.expressions[id].kind {
            Expr::Call { callee, arguments, .. } if self.checked.methods.get(*callee).is_some() => {
                self.call_method(base, *callee, arguments, span)
            }
            Expr::Call { arguments, .. } => self.call_closure(base, arguments, span),
            _ => self.part_of(base, id).load(&mut self.b, span),
        }
    }
}
