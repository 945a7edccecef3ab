//! Conversions: those that happen by themselves, and those that a type's name asks for.

use fourc_common::diagnostic::quote;
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, Span};

use super::{BAD_CONVERSION, Checker};
use crate::ast;
use crate::checked::{ExprId, ExprKind};
use crate::types::{BOOL, ERROR, INT, Kind, STRING, Ty};

/// What demands a type, and the words that lead up to that type's name.
pub(super) type Reason<'r> = Option<(Span, &'r str)>;

impl Checker<'_> {
    /// Checks an expression where a value of one type is needed.
    pub(super) fn expect(&mut self, id: ast::ExprId, ty: Ty, reason: Reason<'_>) -> ExprId {
        let value = self.value(id, Some(ty));
        self.coerce_at(value, self.syntax(id).span, ty, reason)
    }

    pub(super) fn condition(&mut self, id: ast::ExprId) -> ExprId {
        let syntax = self.syntax(id);
        let reported = self.diagnostics.len();
        let condition = self.expect(id, BOOL, None);
        if let (ast::ExprKind::Assign(..), [.., error]) =
            (&syntax.kind, &mut self.diagnostics[reported..])
        {
            *error = error.clone().with_help("`=` assigns; to compare, write `==`");
        }
        condition
    }

    /// Checks an expression where an integer of any type is needed.
    pub(super) fn integer(&mut self, id: ast::ExprId) -> ExprId {
        let value = self.value(id, None);
        let content = self.out.types.content(self.type_of(value));
        let ty = if self.out.types.is_integer(content) { content } else { INT };
        self.coerce_at(value, self.syntax(id).span, ty, None)
    }

    pub(super) fn unwrapped(&mut self, value: ExprId) -> ExprId {
        let ty = self.type_of(value);
        let content = self.out.types.content(ty);
        if content == ty {
            value
        } else {
            self.expr(ExprKind::Unwrap(value), content, self.span_of(value))
        }
    }

    pub(super) fn coerce(&mut self, value: ExprId, to: Ty, reason: Reason<'_>) -> ExprId {
        self.coerce_at(value, self.span_of(value), to, reason)
    }

    fn coerce_at(&mut self, value: ExprId, span: Span, to: Ty, reason: Reason<'_>) -> ExprId {
        let (from, types) = (self.type_of(value), &self.out.types);
        let (source, target) = (types.content(from), types.content(to));
        if from == to || from == ERROR || to == ERROR {
            return value;
        }
        if !types.widens(source, target) {
            let error = messages::mismatch(span, &types.name(to), &types.name(from), reason);
            let converts = target == STRING || self.converts(source, target);
            let help = format!("`{}(…)` converts it", types.name(target));
            return self.fail(if converts { error.with_help(help) } else { error });
        }
        if source != from && target != to {
            return self.expr(ExprKind::Convert(value), to, span);
        }
        let mut value = self.unwrapped(value);
        if source != target {
            value = self.expr(ExprKind::Convert(value), target, span);
        }
        if target == to { value } else { self.expr(ExprKind::Wrap(value), to, span) }
    }

    /// Whether a number type's name converts a value of another type.
    fn converts(&self, from: Ty, to: Ty) -> bool {
        let types = &self.out.types;
        let is_counted = matches!(self.kind(from), Kind::Bool | Kind::Enum(..));
        types.is_number(to) && (types.is_number(from) || from == STRING)
            || types.is_integer(to) && is_counted
    }

    /// `to(argument)`.
    pub(super) fn conversion(&mut self, to: Ty, argument: ast::ExprId, span: Span) -> ExprId {
        let hint = self.roomy_type(argument);
        let value = self.value(argument, hint);
        if to == STRING {
            return self.expr(ExprKind::Format(vec![value]), STRING, span);
        }
        let value = self.unwrapped(value);
        let kind = match self.type_of(value) {
            from if from == ERROR || to == ERROR => ExprKind::Error,
            from if !self.converts(from, to) => {
                let (from, to_name) = (quote(&self.type_name(from)), self.type_name(to));
                let error = Diagnostic::new(
                    BAD_CONVERSION,
                    span,
                    format!("{from} cannot be converted to `{to_name}`"),
                );
                return self.fail(match self.kind(to) {
                    Kind::Struct(..) => {
                        error.with_help(format!("to make one, write `new {to_name}(…)`"))
                    }
                    _ => error,
                });
            }
            from if from == STRING => ExprKind::Parse(value),
            _ => ExprKind::Convert(value),
        };
        self.expr(kind, to, span)
    }
}
