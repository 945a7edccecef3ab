//! Conversions: those that happen by themselves, and those that a type's name asks for.

use fourc_common::diagnostic::quote;
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, Span};

use super::tree::{ExprId, ExprKind};
use super::types::{BOOL, ERROR, INT, Kind, STRING, Ty};
use super::{BAD_CONVERSION, Checker};
use crate::ast;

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
        if let ast::ExprKind::Assign(..) = syntax.kind
            && let Some(error) = self.diagnostics[reported..].last_mut()
        {
            *error = error.clone().with_help("`=` assigns; to compare, write `==`");
        }
        condition
    }

    /// Checks an expression where an integer of any type is needed.
    pub(super) fn integer(&mut self, id: ast::ExprId) -> ExprId {
        let value = self.value(id, None);
        let content = self.checked.types.content(self.type_of(value));
        let ty = if self.checked.types.is_integer(content) { content } else { INT };
        self.coerce_at(value, self.syntax(id).span, ty, None)
    }

    /// The content of a value if it is an optional, and otherwise the value itself.
    pub(super) fn unwrapped(&mut self, value: ExprId) -> ExprId {
        let ty = self.type_of(value);
        let content = self.checked.types.content(ty);
        if content == ty {
            value
        } else {
            self.expr(ExprKind::Unwrap(value), content, self.span_of(value))
        }
    }

    pub(super) fn coerce(&mut self, value: ExprId, to: Ty, reason: Reason<'_>) -> ExprId {
        self.coerce_at(value, self.span_of(value), to, reason)
    }

    /// Converts a value without being asked to: it is unwrapped, widened and wrapped as needed.
    fn coerce_at(&mut self, mut value: ExprId, span: Span, to: Ty, reason: Reason<'_>) -> ExprId {
        let from = self.type_of(value);
        if from == to || from == ERROR || to == ERROR {
            return value;
        }
        let types = &self.checked.types;
        let plain_from = types.content(from);
        let plain_to = types.content(to);
        if !types.widens(plain_from, plain_to) {
            let mut error = messages::mismatch(span, &types.name(to), &types.name(from), reason);
            if plain_to == STRING || self.converts(plain_from, plain_to) {
                error = error.with_help(format!("`{}(…)` converts it", types.name(plain_to)));
            }
            return self.refuse(error);
        }
        let wants_optional = types.is_optional(to);
        if wants_optional && types.is_optional(from) {
            // `nil` must stay `nil`, so nothing is unwrapped.
            return self.expr(ExprKind::Convert(value), to, span);
        }
        value = self.unwrapped(value);
        if plain_from != plain_to {
            value = self.expr(ExprKind::Convert(value), plain_to, span);
        }
        if wants_optional {
            value = self.expr(ExprKind::Wrap(value), to, span);
        }
        value
    }

    /// Whether a number type's name converts a value of another type.
    fn converts(&self, from: Ty, to: Ty) -> bool {
        let types = &self.checked.types;
        let is_counted = matches!(self.kind(from), Kind::Bool | Kind::Enum(..));
        (types.is_number(to) && (types.is_number(from) || from == STRING))
            || (types.is_integer(to) && is_counted)
    }

    /// `to(argument)`.
    pub(super) fn conversion(&mut self, to: Ty, argument: ast::ExprId, span: Span) -> ExprId {
        let hint = self.roomy_type(argument);
        let value = self.value(argument, hint);
        if to == STRING {
            return self.expr(ExprKind::Format(vec![value]), STRING, span);
        }
        let value = self.unwrapped(value);
        let from = self.type_of(value);
        if from == ERROR || to == ERROR {
            return self.expr(ExprKind::Error, to, span);
        }
        if !self.converts(from, to) {
            let name = self.type_name(to);
            let message =
                format!("{} cannot be converted to `{name}`", quote(&self.type_name(from)));
            let mut error = Diagnostic::new(BAD_CONVERSION, span, message);
            if let Kind::Struct(..) = self.kind(to) {
                error = error.with_help(format!("to make one, write `new {name}(…)`"));
            }
            return self.refuse(error);
        }
        let kind = if from == STRING { ExprKind::Parse(value) } else { ExprKind::Convert(value) };
        self.expr(kind, to, span)
    }
}
