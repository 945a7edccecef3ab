//! `=`, `+=` and its like, `++` and `--`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::{Diagnostic, Span};

use super::Checker;
use super::names::Entity;
use super::structs::MemberKind;
use crate::ast::{self, Operator};
use crate::checked::{ExprId, ExprKind, Place};
use crate::types::{ERROR, Kind, STRING, Ty};

impl Checker<'_> {
    pub(super) fn assignment(&mut self, target: ast::ExprId, value: ast::ExprId) -> ExprId {
        let (read, place) = self.target(target, false);
        let reason = (self.syntax(target).span, "this is");
        let ty = if place.is_some() { self.type_of(read) } else { ERROR };
        let value = self.expect(value, ty, Some(reason));
        let kind = place.map_or(ExprKind::Error, |place| ExprKind::Assign(place, value));
        self.expr(kind, ty, self.span_of(read))
    }

    /// With no `operand` it is `++` or `--`.
    pub(super) fn update(
        &mut self,
        target: ast::ExprId,
        operator: Operator,
        operand: Option<ast::ExprId>,
    ) -> ExprId {
        let (read, place) = self.target(target, true);
        let (ty, span) = (self.type_of(read), self.span_of(read));
        let Some(place) = place else {
            operand.map(|operand| self.value(operand, Some(ERROR)));
            return self.error(span);
        };
        let content = self.out.types.content(ty);
        let old = self.variable("old", span, content, true);
        let current = self.read(old, self.syntax(target).span);
        let right = match operand {
            Some(operand) => self.following(operand, ty),
            None if self.out.types.is_number(content) => self.one(content, operator.span),
            None => {
                let symbol = operator.op.symbol().repeat(2);
                return self.bad_operands((operator.span, &symbol), &[current], "a number");
            }
        };
        let new = self.operation(current, operator, right);
        let new =
            self.coerce(new, ty, Some((self.syntax(target).span, "the result is stored in this")));
        let gives_old = operand.is_none();
        self.expr(
            ExprKind::Update { place, old, new, gives_old },
            if gives_old { content } else { ty },
            span,
        )
    }

    fn one(&mut self, ty: Ty, span: Span) -> ExprId {
        let kind =
            if self.out.types.is_float(ty) { ExprKind::Float(1.0) } else { ExprKind::Scalar(1) };
        self.expr(kind, ty, span)
    }

    /// Checks a target as the expression that reads it, and gives its place if it can be assigned.
    fn target(&mut self, target: ast::ExprId, is_read: bool) -> (ExprId, Option<Place>) {
        let syntax = self.syntax(target);
        let variable = match &syntax.kind {
            ast::ExprKind::Name(name) => self.peek(name).map(|binding| binding.entity),
            _ => None,
        };
        let was_used = match variable {
            Some(Entity::Local(id, _)) if !is_read => Some((id.index(), self.used[id.index()])),
            _ => None,
        };
        let reported = self.diagnostics.len();
        let read = self.expression(target, None);
        if let (ast::ExprKind::Name(name), [error]) =
            (&syntax.kind, &mut self.diagnostics[reported..])
            && !is_read
            && error.help().is_none()
            && error.labels().len() == 1
        {
            *error = error
                .clone()
                .with_help(format!("to make a new variable, write `let {} = …`", name.text));
        }
        was_used.inspect(|&(index, used)| self.used[index] = used);

        let refuse = |message: String| Diagnostic::new(codes::NOT_ASSIGNABLE, syntax.span, message);
        let error = match (&self.out.expressions[read].kind, &syntax.kind) {
            _ if self.type_of(read) == ERROR => return (read, None),
            (_, ast::ExprKind::Name(name)) if matches!(variable, Some(Entity::Function(_))) => {
                refuse(format!("{} is a function, so it cannot be assigned", quote(&name.text)))
            }
            (&ExprKind::Read(place), _) => match self.protection(place, syntax) {
                Some((message, Some(declared))) => {
                    refuse(message).with_related(declared, "declared here")
                }
                Some((message, None)) => refuse(message),
                None => {
                    if let Place::Variable(variable) = place {
                        self.out.variables[variable].assigned = true;
                    }
                    return (read, Some(place));
                }
            },
            _ => refuse("only a variable, an element or a field can be assigned".to_owned())
                .with_help("to compare two values, write `==`"),
        };
        self.report(error);
        (read, None)
    }

    /// Why a place cannot change, and where that is declared.
    fn protection(&self, place: Place, syntax: &ast::Expr) -> Option<(String, Option<Span>)> {
        let base_type = |base| self.out.types.content(self.type_of(base));
        let constant =
            |name: &str| format!("{} is a constant, so it cannot be assigned", quote(name));
        match (place, &syntax.kind) {
            (Place::Variable(id), _) => {
                let variable = &self.out.variables[id];
                variable.constant.then(|| (constant(&variable.name), Some(variable.span)))
            }
            (Place::Field(object, _), ast::ExprKind::Member(_, name)) => {
                let Kind::Struct(id, _) = self.kind(base_type(object)) else { return None };
                let member = self.structs[id.index()].members.get(&*name.text)?;
                let is_constant = matches!(member.kind, MemberKind::Field { constant: true, .. });
                is_constant.then(|| (constant(&name.text), Some(member.span)))
            }
            (Place::Index(base, _), _) if base_type(base) == STRING => {
                Some(("a string cannot be changed; build a new one with `+`".to_owned(), None))
            }
            _ => None,
        }
    }
}
