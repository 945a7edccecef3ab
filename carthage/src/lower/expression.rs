//! Lowers values and tests.

use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::Emit;
use fourc_common::{Span, left_chain, recurse};

use super::Lowerer;
use crate::ast::{BinaryOp, Expr, ExprId, UnaryOp};

impl Lowerer<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let expressions = &self.nodes.expressions;
        let (first, links) = left_chain(id, |link| expressions[link].kind.left_operand());
        recurse(|| links.fold(self.operand(first), |left, link| self.binary(left, link)))
    }

    fn operand(&mut self, id: ExprId) -> Value {
        let span = self.span(id);
        match &self.nodes.expressions[id].kind {
            &Expr::Int(number) => self.b.int(Type::I32, number.into(), span),
            &Expr::Dec(number) => self.b.float(Type::F64, number, span),
            &Expr::Char(character) => self.b.int(Type::CHAR, u32::from(character).into(), span),
            Expr::Text(text) => self.b.string(text, span),
            Expr::Variable(_) => self.place(id).load(&mut self.b, span),
            Expr::ReadLine => {
                let (input, b) = self.input(span);
                input.line(b, span)
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            &Expr::Unary { op, operand } => self.unary(op.kind, operand, span),
            Expr::Binary { .. } => self.expression(id),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: ExprId, span: Span) -> Value {
        let value = self.expression(operand);
        match op {
            UnaryOp::Plus => value,
            UnaryOp::Not => self.b.op(Op::Not, &[value], span),
            UnaryOp::Negate => self.b.op(
                if self.b.type_of(value) == Type::I32 { Op::NegChecked } else { Op::Neg },
                &[value],
                span,
            ),
            UnaryOp::Increment | UnaryOp::Decrement => {
                let step =
                    self.b.int(Type::I32, if op == UnaryOp::Increment { 1 } else { -1 }, span);
                let next = self.calculate((Op::AddChecked, Op::Add), [value, step], span);
                self.place(operand).store(&mut self.b, next, span);
                next
            }
        }
    }

    fn binary(&mut self, left: Value, link: ExprId) -> Value {
        let Expr::Binary { op, right, .. } = self.nodes.expressions[link].kind else {
            unreachable!("only binary expressions are chained")
        };
        let instructions = match op.kind {
            BinaryOp::Or => return self.or_else(left, op.span, |this| this.expression(right)),
            BinaryOp::And => return self.and_then(left, op.span, |this| this.expression(right)),
            BinaryOp::Equal => (Op::Eq, Op::Eq),
            BinaryOp::NotEqual => (Op::Ne, Op::Ne),
            BinaryOp::Less => (Op::Lt, Op::Lt),
            BinaryOp::Greater => (Op::Gt, Op::Gt),
            BinaryOp::LessEqual => (Op::Le, Op::Le),
            BinaryOp::GreaterEqual => (Op::Ge, Op::Ge),
            BinaryOp::Add => (Op::AddChecked, Op::Add),
            BinaryOp::Subtract => (Op::SubChecked, Op::Sub),
            BinaryOp::Multiply => (Op::MulChecked, Op::Mul),
            BinaryOp::Divide => (Op::DivChecked, Op::Div),
            BinaryOp::Remainder => (Op::Rem, Op::Rem),
            BinaryOp::Power => (Op::PowChecked, Op::Pow),
        };
        let right = self.expression(right);
        self.calculate(instructions, [left, right], op.span)
    }

    /// Uses the first instruction on two ints, and otherwise the second on two decs.
    fn calculate(
        &mut self,
        (on_ints, on_decs): (Op, Op),
        operands: [Value; 2],
        span: Span,
    ) -> Value {
        let b = &mut self.b;
        if operands.iter().all(|&operand| b.type_of(operand) == Type::I32) {
            return b.op(on_ints, &operands, span);
        }
        let decs = operands.map(|value| {
            if b.type_of(value) == Type::F64 {
                value
            } else {
                b.typed(Op::Convert, Type::F64, &[value], span)
            }
        });
        b.op(on_decs, &decs, span)
    }
}
