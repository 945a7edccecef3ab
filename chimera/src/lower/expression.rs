//! Lowers expressions.

use fourc_common::ir::{self, Op, Value};
use fourc_common::lowering::{Emit, Literal, Place};

use super::{Lowerer, zero};
use crate::ast::{BinaryOp, Expr, ExprId, Type, UnaryOp};
use crate::check::{Body, Found};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let expressions = &self.nodes.expressions;
        let left = |link| expressions[link].kind.left_operand();
        self.expression_chain(id, left, Self::operand, Self::binary)
    }

    /// Lowers an expression where its type is known, which `{}` needs.
    pub(super) fn expression_as(&mut self, id: ExprId, ty: Type) -> Value {
        match self.checked.types[id] {
            Found::EmptyList => zero(&mut self.b, ty, self.nodes.expressions[id].span),
            _ => self.expression(id),
        }
    }

    pub(super) fn place(&mut self, id: ExprId) -> Place {
        match self.nodes.expressions[id].kind {
            Expr::Index { list, index } => {
                Place::Element(self.expression(list), self.expression(index))
            }
            _ => self.places.get(self.checked.names[id]),
        }
    }

    pub(super) fn literal(&self, id: ExprId) -> Option<Literal<'a>> {
        match &self.nodes.expressions[id].kind {
            &Expr::Integer(number) => Some(Literal::Int(ir::Type::I32, number.into())),
            Expr::String(text) => Some(Literal::String(text)),
            &Expr::Boolean(truth) => Some(Literal::Bool(truth)),
            _ => None,
        }
    }

    /// An expression that has no left operand.
    fn operand(&mut self, id: ExprId) -> Value {
        let span = self.span(id);
        if let Some(literal) = self.literal(id) {
            return literal.emit(&mut self.b, span);
        }
        match &self.nodes.expressions[id].kind {
            Expr::List(elements) => {
                let elements: Vec<Value> =
                    elements.iter().map(|&element| self.operand(element)).collect();
                let element = self.b.type_of(elements[0]);
                let ty = self.b.types().array(element);
                self.b.typed(Op::ArrayNew, ty, &elements, span)
            }
            Expr::Name(_) if let Some(constant) = self.checked.constants.get(id) => {
                let ty = self.ty(Some(self.checked.types[id]));
                self.b.host_constant(constant, ty, span)
            }
            Expr::Name(_) if let Some(&callback) = self.checked.callees.get(id) => {
                self.b.op(Op::Function(self.functions[callback]), &[], span)
            }
            Expr::Name(_) => self.places.load(&mut self.b, self.checked.names[id], span),
            &Expr::Parenthesized(inner) => self.expression(inner),
            Expr::Index { .. } => self.place(id).load(&mut self.b, span),
            Expr::Call { arguments, .. } => self.call(id, arguments),
            &Expr::Unary { op, operand } => {
                let instruction = if op.kind == UnaryOp::Not { Op::Not } else { Op::NegChecked };
                let operand = self.expression(operand);
                self.b.op(instruction, &[operand], span)
            }
            _ => unreachable!("the rest are literals, or links of a chain"),
        }
    }

    fn binary(&mut self, left: Value, link: ExprId) -> Value {
        let Expr::Binary { op, right, .. } = self.nodes.expressions[link].kind else {
            unreachable!("only binary expressions are chained")
        };
        let instruction = match op.kind {
            BinaryOp::And => return self.and_then(left, op.span, |this| this.expression(right)),
            BinaryOp::Or => return self.or_else(left, op.span, |this| this.expression(right)),
            BinaryOp::Xor => Op::Xor,
            BinaryOp::Equal => Op::Eq,
            BinaryOp::NotEqual => Op::Ne,
            BinaryOp::Less => Op::Lt,
            BinaryOp::LessEqual => Op::Le,
            BinaryOp::Greater => Op::Gt,
            BinaryOp::GreaterEqual => Op::Ge,
            BinaryOp::Add => Op::AddChecked,
            BinaryOp::Subtract => Op::SubChecked,
            BinaryOp::Multiply => Op::MulChecked,
            BinaryOp::Divide => Op::DivChecked,
            BinaryOp::Remainder => Op::Rem,
        };
        let right = self.expression(right);
        self.b.op(instruction, &[left, right], op.span)
    }

    fn call(&mut self, id: ExprId, written: &[ExprId]) -> Value {
        let span = self.span(id);
        let callee = self.checked.callees[id];
        let procedure = &self.checked.procedures[callee];
        let mut arguments = Vec::with_capacity(written.len());
        for (&argument, parameter) in written.iter().zip(&procedure.parameters) {
            arguments.push(match parameter.ty {
                Found::Is(ty) => self.expression_as(argument, ty),
                _ => self.expression(argument),
            });
        }
        let import = match procedure.body {
            Body::Library(routine) => {
                return self.library.call(&mut self.b, routine, &arguments, span);
            }
            Body::Source(_) => {
                return self.b.op(Op::Call(self.functions[callee]), &arguments, span);
            }
            Body::Host(_) | Body::Inexpressible(_) => procedure.name.to_owned(),
            Body::Member(member) => member.import_name(),
        };
        let result = self.ty(procedure.result);
        self.b.call_host(&import, &arguments, result, span)
    }
}
