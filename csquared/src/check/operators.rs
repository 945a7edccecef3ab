//! Prefix and infix operators.

use fourc_common::semantics::messages;
use fourc_common::{Span, left_chain};

use super::Checker;
use super::literals::Flexible;
use crate::ast::{self, BinaryOp, ExprKind as Syntax, Operator, UnaryOp};
use crate::checked::{ExprId, ExprKind};
use crate::types::{BOOL, ERROR, FLOAT, INT, Kind, STRING, Ty};

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        op: UnaryOp,
        operand: ast::ExprId,
        hint: Option<Ty>,
        span: Span,
    ) -> ExprId {
        match (op, &self.syntax(operand).kind) {
            (UnaryOp::Negate, Syntax::Integer(text)) => {
                return self.integer_literal(text, true, hint, span);
            }
            (UnaryOp::Negate, Syntax::Float(text)) => {
                return self.float_literal(&format!("-{text}"), hint, span);
            }
            _ => {}
        }
        let passes_context = op == UnaryOp::Negate && self.flexibility(operand).is_some();
        let operand = self.value(operand, hint.filter(|_| passes_context));
        let operand = self.unwrapped(operand);
        let ty = self.type_of(operand);
        let (result, takes) = match op {
            UnaryOp::Negate => (self.out.types.is_number(ty).then_some(ty), "a number"),
            UnaryOp::Not => ((ty == BOOL).then_some(BOOL), "a `bool`"),
            UnaryOp::Length => {
                let is_sized =
                    matches!(self.kind(ty), Kind::String | Kind::Array(_) | Kind::Map(..));
                (is_sized.then_some(INT), "a string, an array or a map")
            }
        };
        match result {
            Some(result) => self.expr(ExprKind::Unary(op, operand), result, span),
            None => self.bad_operands(
                (Span { end: span.start + 1, ..span }, op.symbol()),
                &[operand],
                takes,
            ),
        }
    }

    /// A chain such as `a + b + c` is walked in a loop, however long it is.
    pub(super) fn binary(&mut self, top: ast::ExprId, hint: Option<Ty>) -> ExprId {
        let ast = self.ast();
        let parts = |id| match ast.expressions[id].kind {
            Syntax::Binary(left, operator, right) => Some((left, operator, right)),
            _ => None,
        };
        let (first, links) = left_chain(top, |id| Some(parts(id)?.0));
        let links: Vec<_> = links.filter_map(|id| Some((id, parts(id)?))).collect();

        // Contexts flow inwards, so they are found from the outermost link on. Where the left
        // operand follows the right one, that is checked first.
        let mut context = hint;
        let mut plans = Vec::with_capacity(links.len());
        for &(_, (left, operator, right)) in links.iter().rev() {
            let (left_sort, right_sort) = (self.flexibility(left), self.flexibility(right));
            let shared = left_sort.max(right_sort).filter(|&sort| sort <= Flexible::Integers);
            let plan = match (left_sort, right_sort) {
                (Some(left), Some(right)) if shared.is_some() => {
                    context = self.literal_context(operator.op, left.min(right), context);
                    (None, context)
                }
                _ if left_sort > right_sort => {
                    let right = self.value(right, None);
                    context = Some(self.type_of(right));
                    (Some(right), None)
                }
                _ => {
                    context = None;
                    (None, None)
                }
            };
            plans.push(plan);
        }

        let mut value = self.value(first, context);
        for ((id, (_, operator, right)), plan) in links.into_iter().zip(plans.into_iter().rev()) {
            let right = match plan {
                (Some(checked), _) => checked,
                (_, Some(context)) => self.value(right, Some(context)),
                _ => self.following(right, self.type_of(value)),
            };
            value = self.operation(value, operator, right);
            self.annotations.types.push((ast.expressions[id].span, self.type_of(value)));
        }
        value
    }

    /// The type that two operands made of literals take. A float type never reaches two integers.
    fn literal_context(&self, op: BinaryOp, sort: Flexible, context: Option<Ty>) -> Option<Ty> {
        let types = &self.out.types;
        let asked = match (op, context.map(|ty| types.content(ty))) {
            (_, Some(ty)) if ty == ERROR => return context,
            (BinaryOp::Range, Some(ty)) => match *self.kind(ty) {
                Kind::Array(element) => Some(element),
                _ => None,
            },
            (op, asked) => asked.filter(|_| op.is_arithmetic()),
        };
        match sort {
            Flexible::Floats => Some(asked.filter(|&ty| types.is_float(ty)).unwrap_or(FLOAT)),
            _ => asked.filter(|&ty| types.is_integer(ty)),
        }
    }

    /// The type in which two meet, which is optional if either is.
    pub(super) fn common_type(&mut self, left: Ty, right: Ty) -> Option<Ty> {
        let types = &mut self.out.types;
        let content = types.meet(types.content(left), types.content(right))?;
        let is_optional = types.is_optional(left) || types.is_optional(right);
        Some(if is_optional { types.intern(Kind::Optional(content)) } else { content })
    }

    pub(super) fn operation(&mut self, left: ExprId, operator: Operator, right: ExprId) -> ExprId {
        use BinaryOp::*;
        let Operator { op, span } = operator;
        let written = [left, right];
        let (left, right) = match op {
            Equal | NotEqual => (left, right),
            _ => (self.unwrapped(left), self.unwrapped(right)),
        };
        let common = self.common_type(self.type_of(left), self.type_of(right));
        let types = &self.out.types;
        let (fits, takes): (&dyn Fn(Ty) -> bool, _) = match op {
            Or | And => (&|ty| ty == BOOL, "two `bool`s"),
            Equal | NotEqual => (&|_| true, "two values of one type"),
            Add | Less | LessEqual | Greater | GreaterEqual => {
                (&|ty| types.is_number(ty) || ty == STRING, "two numbers or two strings")
            }
            Subtract | Multiply | Divide | Power => (&|ty| types.is_number(ty), "two numbers"),
            Remainder | BitAnd | BitOr | Range => (&|ty| types.is_integer(ty), "two integers"),
        };
        let Some(ty) = common.filter(|&ty| fits(ty)) else {
            let operands = [self.type_of(left), self.type_of(right)];
            let takes = match operands {
                [a, b] if types.is_number(a) && types.is_number(b) && common.is_none() => {
                    format!("two numbers of one type; convert one, as in `{}(x)`", types.name(a))
                }
                _ if op == Add && operands.contains(&STRING) => {
                    format!("{takes}; to put a value into text, write \"${{x}}\"")
                }
                _ => takes.to_owned(),
            };
            return self.bad_operands((span, op.symbol()), &written, &takes);
        };
        if matches!(
            (op, &self.out.expressions[right].kind),
            (Divide | Remainder, ExprKind::Scalar(0))
        ) {
            self.report(messages::divides_by_zero(self.span_of(right)));
        }
        let (left, right) = (self.coerce(left, ty, None), self.coerce(right, ty, None));
        let result = match op {
            Range => self.out.types.intern(Kind::Array(ty)),
            _ if op.is_arithmetic() => ty,
            _ => BOOL,
        };
        self.expr(ExprKind::Binary(left, op, right), result, span)
    }

    /// Reports operands that an operator does not take, unless one is already known to be wrong.
    pub(super) fn bad_operands(
        &mut self,
        operator: (Span, &str),
        operands: &[ExprId],
        takes: &str,
    ) -> ExprId {
        if operands.iter().any(|&operand| self.type_of(operand) == ERROR) {
            return self.error(operator.0);
        }
        let describe =
            |&operand: &ExprId| (self.span_of(operand), self.type_name(self.type_of(operand)));
        let operands: Vec<_> = operands.iter().map(describe).collect();
        self.fail(messages::bad_operands(operator, &operands, takes))
    }
}
