//! Checks prefix and binary operators.

use fourc_common::diagnostic::codes;
use fourc_common::ir::Type;
use fourc_common::semantics::messages;
use fourc_common::syntax::Spanned;
use fourc_common::{Diagnostic, Span};

use super::types::is_assignable;
use super::{Checker, UNKNOWN};
use crate::ast::{BinaryOp, Expr, ExprId, UnaryOp};

const NUMBERS: &[Type] = &[Type::BIG, Type::F64];
const ORDERED: &[Type] = &[Type::BIG, Type::F64, Type::STR];

impl Checker<'_> {
    pub(super) fn unary(&mut self, op: Spanned<UnaryOp>, operand: ExprId) -> Type {
        let operator = (op.span, op.kind.symbol());
        match (op.kind, self.expression(operand)) {
            (_, UNKNOWN) => UNKNOWN,
            (UnaryOp::Some, ty) => self.optional_of(ty),
            (UnaryOp::Not, Type::BOOL) => Type::BOOL,
            (UnaryOp::Not, _) => self.bad_operands(operator, &[operand], "a boolean"),
            (UnaryOp::Negate, ty) if NUMBERS.contains(&ty) => ty,
            (UnaryOp::Negate, _) => self.bad_operands(operator, &[operand], "an int or a float"),
            (UnaryOp::Random, ty) => self.element_of(operand, ty, "`random`"),
            (UnaryOp::Length, ty) => match self.element_of(operand, ty, "`#`") {
                UNKNOWN => UNKNOWN,
                _ => Type::BIG,
            },
        }
    }

    pub(super) fn binary(&mut self, left: ExprId, op: Spanned<BinaryOp>, right: ExprId) -> Type {
        use BinaryOp::*;
        let ty = self.type_of(left);
        let right_type = self.expression(right);
        if ty == UNKNOWN || right_type == UNKNOWN {
            return UNKNOWN;
        }
        // The types that it works on, the type that it gives, and the former in words.
        let (operands, result, takes) = match op.kind {
            OrElse => return self.or_else(left, right),
            Or | And => (&[Type::BOOL][..], ty, "two booleans"),
            BitOr | BitXor | BitAnd | ShiftLeft | ShiftRight => (&[Type::BIG][..], ty, "two ints"),
            Equal | NotEqual => (&[ty][..], Type::BOOL, "two values of the same type"),
            Less | LessEqual | Greater | GreaterEqual => {
                (ORDERED, Type::BOOL, "two ints, two floats or two strings")
            }
            Add => (ORDERED, ty, "two ints, two floats or two strings"),
            Subtract | Multiply | Divide | Remainder | Power => {
                (NUMBERS, ty, "two ints or two floats")
            }
        };
        if ty != right_type || !operands.contains(&ty) {
            return self.bad_operands((op.span, op.kind.symbol()), &[left, right], takes);
        }
        if matches!(op.kind, Divide | Remainder) && self.is_zero(right) == Some(true) {
            self.diagnostics.push(messages::divides_by_zero(self.span(right)));
        }
        result
    }

    /// Whether an expression is 0, if it is an int literal.
    pub(super) fn is_zero(&self, id: ExprId) -> Option<bool> {
        let Expr::Int(digits) = &self.nodes.expressions[id].kind else { return None };
        Some(digits.bytes().all(|digit| digit == b'0'))
    }

    /// `left ?? right` has the type of the content, or stays optional if `right` is so too.
    fn or_else(&mut self, left: ExprId, right: ExprId) -> Type {
        let optional = self.type_of(left);
        let fallback = self.type_of(right);
        let needed = match self.checked.types.content(optional) {
            Some(content) => content,
            // In `a ?? 1 ?? 2`, the first fallback has already made a plain value.
            None if self.is_or_else(left) => {
                let message = "this fallback is never used";
                let warning = Diagnostic::new(codes::UNREACHABLE, self.span(right), message)
                    .with_related(self.span(left), "this always has a value");
                self.diagnostics.push(warning);
                optional
            }
            None => {
                let operator = (self.span(left), "??");
                return self.bad_operands(operator, &[left], "an optional on its left");
            }
        };
        if is_assignable(&self.checked.types, fallback, needed) {
            needed
        } else if fallback == optional {
            optional
        } else {
            self.mismatch(right, needed, Some((self.span(left), "the value in this is")))
        }
    }

    fn is_or_else(&self, id: ExprId) -> bool {
        let kind = &self.nodes.expressions[id].kind;
        matches!(kind, Expr::Binary { op, .. } if op.kind == BinaryOp::OrElse)
    }

    pub(super) fn bad_operands(
        &mut self,
        (span, symbol): (Span, &str),
        operands: &[ExprId],
        takes: &str,
    ) -> Type {
        let types: Vec<Type> = operands.iter().map(|&id| self.type_of(id)).collect();
        let described: Vec<_> =
            operands.iter().map(|&id| (self.span(id), self.spell(self.type_of(id)))).collect();
        let error = messages::bad_operands((span, symbol), &described, takes);
        let note = match types[..] {
            [Type::BIG, Type::F64] | [Type::F64, Type::BIG] => {
                "an int never becomes a float; a float literal has a point, as in `2.0`"
            }
            [Type::STR, _] | [_, Type::STR] if symbol == "+" => {
                "nothing becomes a string by itself; print the values one by one"
            }
            _ if types.iter().any(|&ty| self.checked.types.content(ty).is_some()) => {
                "`optional ?? fallback` gives a plain value, and `some value` an optional"
            }
            _ => return self.refuse(error),
        };
        self.refuse(error.with_note(note))
    }
}
