//! Finds the type of each expression.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span, left_chain, recurse};

use super::types::is_assignable;
use super::{Checker, Meaning, UNKNOWN};
use crate::ast::{Expr, ExprId};

impl Checker<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Type {
        let nodes = self.nodes;
        let (first, links) = left_chain(id, |link| nodes.left_operand(link));
        for part in std::iter::once(first).chain(links) {
            let ty = recurse(|| self.part(part));
            self.checked.expression_types.insert(part, ty);
        }
        self.checked.expression_types[id]
    }

    /// Checks an expression that must be assignable to a type. `reason` points at what demands it.
    pub(super) fn expect(&mut self, id: ExprId, expected: Type, reason: Option<(Span, &str)>) {
        let found = self.expression(id);
        if !is_assignable(&self.checked.types, found, expected) {
            self.mismatch(id, expected, reason);
        }
    }

    pub(super) fn mismatch(
        &mut self,
        id: ExprId,
        expected: Type,
        reason: Option<(Span, &str)>,
    ) -> Type {
        let found = self.checked.expression_types[id];
        let error =
            messages::mismatch(self.span(id), &self.spell(expected), &self.spell(found), reason);
        let types = &self.checked.types;
        self.refuse(match (expected, found) {
            (Type::F64, Type::BIG) => error.with_help(
                "an int never becomes a float; a float literal has a point, as in `2.0`",
            ),
            (Type::BOOL, Type::BIG) => error.with_help("compare it with something, as in `… != 0`"),
            _ if types.content(expected) == Some(found) => error.with_help("put `some` before it"),
            _ if types.content(found) == Some(expected) => {
                error.with_help("it may be empty, so say what to use then: `… ?? fallback`")
            }
            _ => error,
        })
    }

    /// The type of an expression whose left operand, if it has one, is already checked.
    fn part(&mut self, id: ExprId) -> Type {
        match &self.nodes.expressions[id].kind {
            Expr::Boolean(_) => Type::BOOL,
            Expr::Int(_) => Type::BIG,
            Expr::Float(_) => Type::F64,
            Expr::String(_) => Type::STR,
            Expr::Name(name) => self.value(id, name),
            &Expr::No(content) => {
                let content = self.written_type(content);
                self.optional_of(content)
            }
            &Expr::EmptyArray(element) => {
                let element = self.written_type(element);
                self.array_of(element)
            }
            Expr::Array(elements) => {
                let element = self.same_type(elements, "the first element is");
                self.array_of(element)
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            &Expr::Index { array, is_optional, index } => {
                self.postfix(array, is_optional, |this, ty| this.index(array, ty, index))
            }
            Expr::Field { object, is_optional, field } => {
                self.postfix(*object, *is_optional, |this, ty| this.field(ty, field))
            }
            Expr::Call { callee, arguments, .. } if self.nodes.left_operand(id).is_none() => {
                self.call_by_name(id, *callee, arguments)
            }
            Expr::Call { callee, is_optional, arguments } => {
                self.postfix(*callee, *is_optional, |this, ty| {
                    this.call(id, *callee, ty, arguments)
                })
            }
            &Expr::Unary { op, operand } => self.unary(op, operand),
            &Expr::Binary { left, op, right } => self.binary(left, op, right),
            &Expr::Conditional { condition, then, otherwise } => {
                self.expect(condition, Type::BOOL, None);
                self.same_type(&[then, otherwise], "the other choice is")
            }
        }
    }

    pub(super) fn value(&mut self, id: ExprId, name: &Name) -> Type {
        let Some(meaning) = self.look_up(name, "variable or function") else { return UNKNOWN };
        self.checked.meanings.insert(id, meaning);
        match meaning {
            Meaning::Variable(variable) => {
                self.note_use(variable);
                self.checked.variables[variable].is_read = true;
                self.checked.variables[variable].ty
            }
            Meaning::Pi => Type::F64,
            Meaning::Host(UNKNOWN) => self.refuse(messages::inexpressible(name)),
            Meaning::Library(_, ty) | Meaning::Host(ty) => ty,
            Meaning::Type(UNKNOWN) => UNKNOWN,
            Meaning::Type(ty) => {
                let error = Diagnostic::new(
                    codes::WRONG_KIND_OF_NAME,
                    name.span,
                    format!("{} is a type, not a value", quote(&name.text)),
                );
                self.refuse(match self.checked.types.fields(ty) {
                    Some(_) => error.with_help(format!("to make one, write `{}(…)`", name.text)),
                    None => error.with_note("Carlos has no conversions between types"),
                })
            }
        }
    }

    /// The one type that all of these expressions must have.
    fn same_type(&mut self, expressions: &[ExprId], reason: &str) -> Type {
        let mut common = self.expression(expressions[0]);
        for &other in &expressions[1..] {
            common = match self.expression(other) {
                ty if ty == common => common,
                ty if ty == UNKNOWN || common == UNKNOWN => UNKNOWN,
                _ => self.mismatch(other, common, Some((self.span(expressions[0]), reason))),
            };
        }
        common
    }
}
