//! Lowers values and tests.

use fourc_common::Span;
use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::Emit;

use super::Lowerer;
use crate::ast::{BinaryOp, Expr, ExprId, UnaryOp};

impl Lowerer<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let expressions = &self.nodes.expressions;
        let left = |link| expressions[link].kind.left_operand();
        self.expression_chain(id, left, Self::operand, Self::binary)
    }

    fn operand(&mut self, id: ExprId) -> Value {
        let span = self.span(id);
        match &self.nodes.expressions[id].kind {
            &Expr::Int(number) => self.b.int(Type::I32, number.into(), span),
            &Expr::Dec(number) => self.b.float(Type::F64, number, span),
            &Expr::Char(character) => self.b.int(Type::CHAR, u32::from(character).into(), span),
            Expr::Text(text) => self.b.string(text, span),
            Expr::Variable(_) => self.place(id).load(&mut self.b, span),
            Expr::ReadLine => self.input(span).line(&mut self.b, span),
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
            UnaryOp::Negate => {
                let is_int = self.b.type_of(value) == Type::I32;
                self.b.op(if is_int { Op::NegChecked } else { Op::Neg }, &[value], span)
            }
            UnaryOp::Increment | UnaryOp::Decrement => {
                let step = if op == UnaryOp::Increment { 1 } else { -1 };
                let step = self.b.int(Type::I32, step, span);
                let next = self.calculate(Op::AddChecked, value, step, span);
                self.place(operand).store(&mut self.b, next, span);
                next
            }
        }
    }

    fn binary(&mut self, left: Value, link: ExprId) -> Value {
        let Expr::Binary { op, right, .. } = self.nodes.expressions[link].kind else {
            unreachable!("only binary expressions are chained")
        };
        let on_ints = match op.kind {
            BinaryOp::Or => return self.or_else(left, op.span, |this| this.expression(right)),
            BinaryOp::And => return self.and_then(left, op.span, |this| this.expression(right)),
            BinaryOp::Equal => Op::Eq,
            BinaryOp::NotEqual => Op::Ne,
            BinaryOp::Less => Op::Lt,
            BinaryOp::Greater => Op::Gt,
            BinaryOp::LessEqual => Op::Le,
            BinaryOp::GreaterEqual => Op::Ge,
            BinaryOp::Add => Op::AddChecked,
            BinaryOp::Subtract => Op::SubChecked,
            BinaryOp::Multiply => Op::MulChecked,
            BinaryOp::Divide => Op::DivChecked,
            BinaryOp::Remainder => Op::Rem,
            BinaryOp::Power => Op::PowChecked,
        };
        let right = self.expression(right);
        self.calculate(on_ints, left, right, op.span)
    }

    /// Uses the operation on two ints, and otherwise its unchecked twin on two decs.
    fn calculate(&mut self, on_ints: Op, left: Value, right: Value, span: Span) -> Value {
        if self.b.type_of(left) == Type::I32 && self.b.type_of(right) == Type::I32 {
            return self.b.op(on_ints, &[left, right], span);
        }
        let left = self.as_dec(left, span);
        let right = self.as_dec(right, span);
        self.b.op(on_ints.unchecked(), &[left, right], span)
    }

    fn as_dec(&mut self, number: Value, span: Span) -> Value {
        if self.b.type_of(number) == Type::F64 {
            return number;
        }
        self.b.typed(Op::Convert, Type::F64, &[number], span)
    }
}
