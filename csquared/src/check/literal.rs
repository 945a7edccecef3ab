//! Literals, whose types come from their context or from the operand beside them.
//!
//! `200` is a `uint8` in `uint8 a = 200`, where the context asks for one, and in `200 - a`, where
//! it follows the other operand. Alone it is an `int`. An expression like that is *flexible*.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, Span, Table};

use super::tree::{ExprId, ExprKind};
use super::types::{ERROR, FLOAT, INT, Kind, TAG, Ty};
use super::{Checker, NEEDS_CONTEXT};
use crate::ast::{self, BinaryOp, ExprKind as Syntax, UnaryOp};

/// An expression that has no type until it is told one. The later sorts are less sure of theirs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flexible {
    /// Literals and arithmetic, with a float among them.
    Floats,
    /// Integer literals and arithmetic.
    Integers,
    /// An array or map literal with something in it, or a range of literals.
    Collection,
    /// `nil`, `[]` or `{}`.
    Empty,
}

impl Flexible {
    pub(super) fn is_number(self) -> bool {
        matches!(self, Flexible::Floats | Flexible::Integers)
    }
}

/// Finds a file's flexible expressions in one pass, as operands come before their operators.
pub(super) fn classify(ast: &ast::Program) -> Table<ast::Expr, Flexible> {
    let mut table: Table<ast::Expr, Flexible> = Table::default();
    for (id, expr) in ast.expressions.iter() {
        let number = |id| table.get(id).copied().filter(|sort| sort.is_number());
        let sort = match &expr.kind {
            Syntax::Integer(_) => Some(Flexible::Integers),
            Syntax::Float(_) => Some(Flexible::Floats),
            Syntax::Nil => Some(Flexible::Empty),
            Syntax::Array(elements) if elements.is_empty() => Some(Flexible::Empty),
            Syntax::Map(entries) if entries.is_empty() => Some(Flexible::Empty),
            Syntax::Array(_) | Syntax::Map(_) => Some(Flexible::Collection),
            &Syntax::Unary(UnaryOp::Negate, operand) => number(operand),
            &Syntax::Binary(left, operator, right) => match (number(left), number(right)) {
                (Some(_), Some(_)) if operator.op == BinaryOp::Range => Some(Flexible::Collection),
                (Some(left), Some(right)) if operator.op.is_arithmetic() => Some(left.min(right)),
                _ => None,
            },
            _ => None,
        };
        if let Some(sort) = sort {
            table.insert(id, sort);
        }
    }
    table
}

impl BinaryOp {
    pub(super) fn is_arithmetic(self) -> bool {
        use BinaryOp::*;
        matches!(self, Add | Subtract | Multiply | Divide | Remainder | Power | BitAnd | BitOr)
    }
}

/// The value of an integer literal; one that is far too large for any type saturates.
fn integer_value(text: &str, negative: bool) -> i128 {
    let (digits, radix) = match text.as_bytes().get(1).map(u8::to_ascii_lowercase) {
        Some(b'x') => (&text[2..], 16),
        Some(b'o') => (&text[2..], 8),
        Some(b'b') => (&text[2..], 2),
        _ => (text, 10),
    };
    let magnitude = i128::from_str_radix(digits, radix).unwrap_or(i128::MAX);
    if negative { -magnitude } else { magnitude }
}

impl<'a> Checker<'a> {
    pub(super) fn flexibility(&self, id: ast::ExprId) -> Option<Flexible> {
        self.flexible[self.here.file].get(id).copied()
    }

    /// Checks an operand, which follows the type of the other one if it is flexible.
    pub(super) fn following(&mut self, id: ast::ExprId, other: Ty) -> ExprId {
        let hint = if self.flexibility(id).is_some() { Some(other) } else { None };
        self.value(id, hint)
    }

    pub(super) fn integer_literal(
        &mut self,
        text: &str,
        negative: bool,
        hint: Option<Ty>,
        span: Span,
    ) -> ExprId {
        let types = &self.checked.types;
        let ty = match hint.map(|hint| types.content(hint)) {
            Some(asked) if asked == ERROR => return self.error(span),
            Some(asked) if types.is_number(asked) => asked,
            _ => INT,
        };
        let value = integer_value(text, negative);
        let Some((least, greatest)) = types.range(ty) else {
            // A float is asked for, which can be larger than any `i128`.
            let sign = if negative { "-" } else { "" };
            let is_exact = value.abs() < i128::MAX;
            let decimal = if is_exact { value.to_string() } else { format!("{sign}{text}") };
            return self.float_literal(&decimal, Some(ty), span);
        };
        if (least..=greatest).contains(&value) {
            return self.expr(ExprKind::Scalar(value), ty, span);
        }
        let mut error = if value > greatest {
            messages::too_large(span, &types.name(ty), greatest)
        } else {
            let message = format!("this number is too small for `{}`", types.name(ty));
            Diagnostic::new(codes::LITERAL_RANGE, span, message)
                .with_label(format!("the smallest is {least}"))
        };
        if ty == INT {
            error = error.with_help("for larger numbers there is `int64`");
        }
        self.refuse(error)
    }

    pub(super) fn float_literal(&mut self, text: &str, hint: Option<Ty>, span: Span) -> ExprId {
        let asked = hint.map(|hint| self.checked.types.content(hint));
        let ty = asked.filter(|&ty| self.checked.types.is_float(ty)).unwrap_or(FLOAT);
        // Going through `float` would round a `float32` twice.
        let value =
            if ty == FLOAT { text.parse().ok() } else { text.parse::<f32>().ok().map(f64::from) };
        match value {
            Some(value) => self.expr(ExprKind::Float(value), ty, span),
            None => {
                self.refuse(Diagnostic::new(codes::LITERAL_RANGE, span, "this number is too large"))
            }
        }
    }

    /// The 64-bit type that a lone integer literal in a conversion takes if `int` is too small.
    pub(super) fn roomy_type(&mut self, id: ast::ExprId) -> Option<Ty> {
        let (literal, negative) = match self.syntax(id).kind {
            Syntax::Unary(UnaryOp::Negate, operand) => (operand, true),
            _ => (id, false),
        };
        let Syntax::Integer(text) = &self.syntax(literal).kind else { return None };
        let value = integer_value(text, negative);
        if i32::try_from(value).is_ok() {
            return None;
        }
        Some(self.checked.types.intern(Kind::Int { bits: 64, signed: value <= i64::MAX.into() }))
    }

    pub(super) fn tag(&mut self, text: &'a str, span: Span) -> ExprId {
        let number = *self.tags.entry(text).or_insert_with(|| {
            self.checked.tags.push(text.to_owned());
            self.checked.tags.len() - 1
        });
        self.expr(ExprKind::Scalar(number as i128), TAG, span)
    }

    pub(super) fn nil(&mut self, hint: Option<Ty>, span: Span) -> ExprId {
        match hint {
            Some(ty) if ty == ERROR || self.checked.types.is_optional(ty) => {
                self.expr(ExprKind::Zero, ty, span)
            }
            Some(ty) => {
                let name = self.type_name(ty);
                let message = format!("{} is not optional, so it is never `nil`", quote(&name));
                let optional = self.checked.types.intern(Kind::Optional(ty));
                let help =
                    format!("the type that can also be `nil` is `{}`", self.type_name(optional));
                self.refuse(Diagnostic::new(codes::TYPE_MISMATCH, span, message).with_help(help))
            }
            None => self.needs_context("nil", "int? x = nil", span),
        }
    }

    fn needs_context(&mut self, literal: &str, example: &str, span: Span) -> ExprId {
        let message = format!("nothing here says what type this `{literal}` has");
        let help = format!("give it a type, as in `{example}`");
        self.refuse(Diagnostic::new(NEEDS_CONTEXT, span, message).with_help(help))
    }

    pub(super) fn array_literal(
        &mut self,
        elements: &[ast::ExprId],
        hint: Option<Ty>,
        span: Span,
    ) -> ExprId {
        let element = match hint.map(|hint| self.kind(self.checked.types.content(hint))) {
            Some(&Kind::Array(element)) => Some(element),
            Some(Kind::Error) => Some(ERROR),
            _ if elements.is_empty() => return self.needs_context("[]", "[int] a = []", span),
            _ => None,
        };
        let (values, element) = self.elements(elements, element);
        let ty = self.make_type(Kind::Array(element), span);
        self.expr(ExprKind::Array(values), ty, span)
    }

    pub(super) fn map_literal(
        &mut self,
        entries: &[(ast::ExprId, ast::ExprId)],
        hint: Option<Ty>,
        span: Span,
    ) -> ExprId {
        let (key, value) = match hint.map(|hint| self.kind(self.checked.types.content(hint))) {
            Some(&Kind::Map(key, value)) => (Some(key), Some(value)),
            Some(Kind::Error) => (Some(ERROR), Some(ERROR)),
            _ if entries.is_empty() => {
                return self.needs_context("{}", "{string, int} m = {}", span);
            }
            _ => (None, None),
        };
        let (keys, values): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
        let (keys, key) = self.elements(&keys, key);
        let (values, value) = self.elements(&values, value);
        let key = self.key_type(key, keys.first().map_or(span, |&first| self.span_of(first)));
        let ty = self.make_type(Kind::Map(key, value), span);
        self.expr(ExprKind::Map(keys.into_iter().zip(values).collect()), ty, span)
    }

    /// Checks a literal's elements against the type that is asked for, or else finds the one in
    /// which they meet. Those that are surest of their own type are checked first.
    fn elements(&mut self, elements: &[ast::ExprId], asked: Option<Ty>) -> (Vec<ExprId>, Ty) {
        if let Some(ty) = asked {
            let values = elements.iter().map(|&element| self.expect(element, ty, None)).collect();
            return (values, ty);
        }
        let mut order: Vec<usize> = (0..elements.len()).collect();
        order.sort_by_key(|&index| self.flexibility(elements[index]));
        let surest = self.value(elements[order[0]], None);
        let mut ty = self.type_of(surest);
        // All the other positions are overwritten.
        let mut values = vec![surest; elements.len()];
        for &index in &order[1..] {
            let syntax = self.syntax(elements[index]);
            let takes_nil = ty == ERROR || self.checked.types.is_optional(ty);
            values[index] = match syntax.kind {
                Syntax::Nil if !takes_nil => {
                    self.needs_context("nil", "[int?] a = [1, nil]", syntax.span)
                }
                _ => self.following(elements[index], ty),
            };
            ty = self.common_type(ty, self.type_of(values[index])).unwrap_or(ty);
        }
        let reason = Some((self.span_of(surest), "this makes the elements"));
        for value in &mut values {
            *value = self.coerce(*value, ty, reason);
        }
        (values, ty)
    }
}
