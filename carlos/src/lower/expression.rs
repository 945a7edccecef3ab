//! Lowers expressions.

use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::{Emit, Place};
use fourc_common::{Span, left_chain, recurse};

use super::Lowerer;
use crate::ast::{BinaryOp, Expr, ExprId, UnaryOp};
use crate::check::Meaning;
use crate::operator;

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let nodes = self.nodes;
        let (first, links) = left_chain(id, |link| nodes.left_operand(link));
        recurse(|| {
            links.fold(self.operand(first, self.span(first)), |left, link| self.link(left, link))
        })
    }

    pub(super) fn expression_as(&mut self, id: ExprId, ty: Type) -> Value {
        let value = self.expression(id);
        self.coerce(value, ty, self.span(id))
    }

    /// The place that an assignment's target names.
    pub(super) fn place(&mut self, id: ExprId) -> Place {
        if let Some(&Meaning::Variable(variable)) = self.checked.meanings.get(id) {
            return self.places.get(variable);
        }
        let base = self
            .expression(self.nodes.left_operand(id).expect("a target is a name, element or field"));
        self.part_of(base, id)
    }

    fn part_of(&mut self, base: Value, id: ExprId) -> Place {
        match &self.nodes.expressions[id].kind {
            Expr::Field { field, .. } => {
                Place::Field(base, self.checked.fields[&(self.b.type_of(base), &*field.text)])
            }
            &Expr::Index { index, .. } => Place::Element(base, self.expression(index)),
            _ => unreachable!("only elements and fields are parts"),
        }
    }

    /// An expression that has no left operand, as if it stood at `span`.
    pub(super) fn operand(&mut self, id: ExprId, span: Span) -> Value {
        let ty = self.checked.expression_types[id];
        match &self.nodes.expressions[id].kind {
            &Expr::Boolean(truth) => self.b.bool(truth, span),
            Expr::Int(digits) => self.b.big(digits, span),
            &Expr::Float(number) => self.b.float(ty, number, span),
            Expr::String(text) => self.b.string(text, span),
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
            Expr::Index { .. } | Expr::Field { .. } | Expr::Binary { .. } => {
                unreachable!("these are links of a chain")
            }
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
        let (span, ty) = (self.span(id), self.checked.expression_types[id]);
        match self.nodes.expressions[id].kind {
            Expr::Binary { op, right, .. } if op.kind == BinaryOp::OrElse => {
                match self.b.module().types.content(self.b.type_of(left)) {
                    None => left,
                    Some(content) if content == ty => {
                        operator::apply(self, op, left, |this| this.expression_as(right, ty))
                    }
                    Some(_) => {
                        let is_some = self.b.op(Op::IsSome, &[left], op.span);
                        self.choose(is_some, op.span, |_| left, |this| this.expression(right))
                    }
                }
            }
            Expr::Binary { op, right, .. } => {
                operator::apply(self, op, left, |this| this.expression(right))
            }
            Expr::Index { is_optional: true, .. }
            | Expr::Field { is_optional: true, .. }
            | Expr::Call { is_optional: true, .. } => {
                let is_some = self.b.op(Op::IsSome, &[left], span);
                let present = |this: &mut Self| {
                    let content = this.b.op(Op::Unwrap, &[left], span);
                    let value = this.postfix(content, id);
                    if this.b.type_of(value) == ty {
                        value
                    } else {
                        this.b.op(Op::Some, &[value], span)
                    }
                };
                self.choose(is_some, span, present, |this| this.b.typed(Op::None, ty, &[], span))
            }
            _ => self.postfix(left, id),
        }
    }

    fn postfix(&mut self, base: Value, id: ExprId) -> Value {
        let span = self.span(id);
        match &self.nodes.expressions[id].kind {
            Expr::Call { arguments, .. } => self.call_closure(base, arguments, span),
            _ => self.part_of(base, id).load(&mut self.b, span),
        }
    }
}
