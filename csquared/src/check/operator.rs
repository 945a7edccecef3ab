//! Prefix and infix operators.

use fourc_common::Span;
use fourc_common::semantics::messages;

use super::Checker;
use super::literal::Flexible;
use super::tree::{ExprId, ExprKind};
use super::types::{BOOL, ERROR, FLOAT, INT, Kind, STRING, Ty};
use crate::ast::{self, BinaryOp, ExprKind as Syntax, Operator, UnaryOp};

/// One operator of a chain such as `a + b + c`, with the operand on its right.
struct Link {
    /// The whole expression up to and including that operand.
    id: ast::ExprId,
    operator: Operator,
    right: RightOperand,
}

/// How the right operand of a link gets its type.
enum RightOperand {
    /// It is surer of its type than the left one, so it was checked first.
    Checked(ExprId),
    /// Both operands are made of literals, and the context asks for this type.
    Asked(ast::ExprId, Ty),
    /// It follows the left one, if it is flexible.
    Following(ast::ExprId),
}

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
        let operand = self.value(operand, if passes_context { hint } else { None });
        let operand = self.unwrapped(operand);
        let ty = self.type_of(operand);
        let (fits, takes) = match op {
            UnaryOp::Negate => (self.checked.types.is_number(ty), "a number"),
            UnaryOp::Not => (ty == BOOL, "a `bool`"),
            UnaryOp::Length => {
                let is_sized =
                    matches!(self.kind(ty), Kind::String | Kind::Array(_) | Kind::Map(..));
                (is_sized, "a string, an array or a map")
            }
        };
        if !fits {
            let symbol = Span { end: span.start + 1, ..span };
            return self.bad_operands((symbol, op.symbol()), &[operand], takes);
        }
        let result = if op == UnaryOp::Length { INT } else { ty };
        self.expr(ExprKind::Unary(op, operand), result, span)
    }

    /// A chain such as `a + b + c` is walked in two loops, however long it is.
    ///
    /// The type that literals should take flows inwards: in `1 + 2 + big`, it goes from `big` to
    /// `1 + 2`, and from there to `1`. So the first loop goes from the last operator to the first
    /// with that context, and the second goes back and applies the operators.
    pub(super) fn binary(&mut self, top: ast::ExprId, hint: Option<Ty>) -> ExprId {
        let mut links = Vec::new();
        let mut context = hint;
        let mut id = top;
        while let Syntax::Binary(left, operator, right) = self.syntax(id).kind {
            let right = self.plan(left, operator.op, right, &mut context);
            links.push(Link { id, operator, right });
            id = left;
        }

        let mut value = self.value(id, context);
        while let Some(link) = links.pop() {
            let right = match link.right {
                RightOperand::Checked(right) => right,
                RightOperand::Asked(right, ty) => self.value(right, Some(ty)),
                RightOperand::Following(right) => self.following(right, self.type_of(value)),
            };
            value = self.operation(value, link.operator, right);
            self.note_type(self.syntax(link.id).span, self.type_of(value));
        }
        value
    }

    /// Decides which operand follows which. `context` is the type that is asked of the operation,
    /// and becomes the one that is asked of its left operand.
    fn plan(
        &mut self,
        left: ast::ExprId,
        op: BinaryOp,
        right: ast::ExprId,
        context: &mut Option<Ty>,
    ) -> RightOperand {
        let left_sort = self.flexibility(left);
        let right_sort = self.flexibility(right);
        if let (Some(left_sort), Some(right_sort)) = (left_sort, right_sort)
            && left_sort.is_number()
            && right_sort.is_number()
        {
            *context = self.literal_context(op, left_sort.min(right_sort), *context);
            return match *context {
                Some(ty) => RightOperand::Asked(right, ty),
                None => RightOperand::Following(right),
            };
        }
        // What is not flexible at all, `None`, counts as the surest.
        if right_sort < left_sort {
            let right = self.value(right, None);
            *context = Some(self.type_of(right));
            return RightOperand::Checked(right);
        }
        *context = None;
        RightOperand::Following(right)
    }

    /// The type that two operands made of literals take. A float type never reaches two integers.
    fn literal_context(&self, op: BinaryOp, sort: Flexible, context: Option<Ty>) -> Option<Ty> {
        let types = &self.checked.types;
        let asked = match (op, context.map(|ty| types.content(ty))) {
            (_, Some(ty)) if ty == ERROR => return context,
            (BinaryOp::Range, Some(ty)) => match *self.kind(ty) {
                Kind::Array(element) => Some(element),
                _ => None,
            },
            (op, asked) if op.is_arithmetic() => asked,
            _ => None,
        };
        match sort {
            Flexible::Floats => Some(asked.filter(|&ty| types.is_float(ty)).unwrap_or(FLOAT)),
            _ => asked.filter(|&ty| types.is_integer(ty)),
        }
    }

    /// The type in which two meet, which is optional if either is.
    pub(super) fn common_type(&mut self, left: Ty, right: Ty) -> Option<Ty> {
        let types = &mut self.checked.types;
        let content = types.meet(types.content(left), types.content(right))?;
        let is_optional = types.is_optional(left) || types.is_optional(right);
        Some(if is_optional { types.intern(Kind::Optional(content)) } else { content })
    }

    /// Applies an operator to two checked operands, in the type in which they meet.
    pub(super) fn operation(
        &mut self,
        mut left: ExprId,
        operator: Operator,
        mut right: ExprId,
    ) -> ExprId {
        use BinaryOp::*;
        let Operator { op, span } = operator;
        let written = [left, right];
        // Only `==` and `!=` work on optionals as such.
        if !matches!(op, Equal | NotEqual) {
            left = self.unwrapped(left);
            right = self.unwrapped(right);
        }
        let common = self.common_type(self.type_of(left), self.type_of(right));
        let Some(ty) = common.filter(|&ty| self.works_on(op, ty)) else {
            let takes = self.takes(op, self.type_of(left), self.type_of(right));
            return self.bad_operands((span, op.symbol()), &written, &takes);
        };
        if matches!(op, Divide | Remainder)
            && let ExprKind::Scalar(0) = self.checked.expressions[right].kind
        {
            self.report(messages::divides_by_zero(self.span_of(right)));
        }
        let left = self.coerce(left, ty, None);
        let right = self.coerce(right, ty, None);
        let result = match op {
            Range => self.checked.types.intern(Kind::Array(ty)),
            _ if op.is_arithmetic() => ty,
            _ => BOOL,
        };
        self.expr(ExprKind::Binary(left, op, right), result, span)
    }

    fn works_on(&self, op: BinaryOp, ty: Ty) -> bool {
        use BinaryOp::*;
        let types = &self.checked.types;
        match op {
            Or | And => ty == BOOL,
            Equal | NotEqual => true,
            Add | Less | LessEqual | Greater | GreaterEqual => types.is_number(ty) || ty == STRING,
            Subtract | Multiply | Divide | Power => types.is_number(ty),
            Remainder | BitAnd | BitOr | Range => types.is_integer(ty),
        }
    }

    /// The same in words, with advice for the operands that it was given.
    fn takes(&self, op: BinaryOp, left: Ty, right: Ty) -> String {
        use BinaryOp::*;
        let types = &self.checked.types;
        if types.is_number(left) && types.is_number(right) && types.meet(left, right).is_none() {
            return format!(
                "two numbers of one type; convert one, as in `{}(x)`",
                types.name(left)
            );
        }
        let words = match op {
            Or | And => "two `bool`s",
            Equal | NotEqual => "two values of one type",
            Add if left == STRING || right == STRING => {
                "two numbers or two strings; to put a value into text, write \"${x}\""
            }
            Add | Less | LessEqual | Greater | GreaterEqual => "two numbers or two strings",
            Subtract | Multiply | Divide | Power => "two numbers",
            Remainder | BitAnd | BitOr | Range => "two integers",
        };
        words.to_owned()
    }

    /// Reports operands that an operator does not take, unless one is already known to be wrong.
    pub(super) fn bad_operands(
        &mut self,
        operator: (Span, &str),
        operands: &[ExprId],
        takes: &str,
    ) -> ExprId {
        if operands.iter().any(|&operand| self.type_of(operand) == ERROR) {
            let (span, _) = operator;
            return self.error(span);
        }
        let describe =
            |&operand: &ExprId| (self.span_of(operand), self.type_name(self.type_of(operand)));
        let operands: Vec<_> = operands.iter().map(describe).collect();
        self.refuse(messages::bad_operands(operator, &operands, takes))
    }
}
