//! Lowers expressions.

use fourc_common::ir::{self, Op, Value};
use fourc_common::lowering::{Emit, Place};
use fourc_common::{Span, left_chain, recurse};

use super::{Lowerer, zero};
use crate::ast::{BinaryOp, Expr, ExprId, Type, UnaryOp};
use crate::check::{Body, Found, Role};

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let expressions = &self.nodes.expressions;
        let (first, links) = left_chain(id, |link| expressions[link].kind.left_operand());
        recurse(|| links.fold(self.operand(first), |left, link| self.binary(left, link)))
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
            _ => self.places[self.checked.names[id]],
        }
    }

    fn operand(&mut self, id: ExprId) -> Value {
        self.operand_at(id, self.nodes.expressions[id].span)
    }

    /// `span` differs from the expression's own where a constant's literal stands for its name.
    fn operand_at(&mut self, id: ExprId, span: Span) -> Value {
        match &self.nodes.expressions[id].kind {
            &Expr::Integer(number) => self.b.int(ir::Type::I32, number.into(), span),
            Expr::String(text) => self.b.string(text, span),
            &Expr::Boolean(truth) => self.b.bool(truth, span),
            Expr::List(elements) => {
                let elements: Vec<Value> =
                    elements.iter().map(|&element| self.operand(element)).collect();
                let element = self.b.type_of(elements[0]);
                let ty = self.b.types().array(element);
                self.b.typed(Op::ArrayNew, ty, &elements, span)
            }
            Expr::Name(_) => match self.checked.names[id] {
                variable if self.places.get(variable).is_some() => {
                    self.places[variable].load(&mut self.b, span)
                }
                constant => match self.checked.variables[constant].role {
                    Role::Constant(literal) => self.operand_at(literal, span),
                    _ => unreachable!("only a constant has no place"),
                },
            },
            &Expr::Parenthesized(inner) => self.expression(inner),
            Expr::Index { .. } => self.place(id).load(&mut self.b, span),
            Expr::Call { arguments, .. } => self.call(id, arguments),
            &Expr::Unary { op, operand } => {
                let operand = self.expression(operand);
                self.b.op(
                    if op.kind == UnaryOp::Not { Op::Not } else { Op::NegChecked },
                    &[operand],
                    span,
                )
            }
            Expr::Binary { .. } => self.expression(id),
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

    fn call(&mut self, id: ExprId, arguments: &[ExprId]) -> Value {
        let span = self.nodes.expressions[id].span;
        let callee = self.checked.callees[id];
        let procedure = &self.checked.procedures[callee];
        let pairs = arguments.iter().zip(&procedure.parameters);
        let arguments: Vec<Value> =
            pairs.map(|(&argument, &(ty, _))| self.expression_as(argument, ty)).collect();
        let op = match procedure.body {
            Body::Library(routine) => {
                return self.library.call(&mut self.b, routine, &arguments, span);
            }
            Body::Source(_) => Op::Call(self.functions[callee]),
            Body::Host | Body::Inexpressible => {
                let (parameters, result) = self.signature(procedure);
                Op::CallImport(self.b.declare_import(procedure.name, &parameters, result))
            }
        };
        self.b.op(op, &arguments, span)
    }
}
