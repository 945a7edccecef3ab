//! `=`, `+=` and its like, `++` and `--`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::host::{Access, messages};
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::Checker;
use super::names::Entity;
use super::structs::MemberKind;
use super::tree::{ExprId, ExprKind, Place};
use super::types::{ERROR, Kind, STRING, Ty};
use crate::ast::{self, Operator};

impl Checker<'_> {
    pub(super) fn assignment(&mut self, target: ast::ExprId, value: ast::ExprId) -> ExprId {
        let read = match &self.syntax(target).kind {
            ast::ExprKind::Name(name) => self.assigned_name(target, name),
            _ => self.target(target, Access::Write),
        };
        let span = self.span_of(read);
        let Some(place) = self.assignable_place(target, read) else {
            self.value(value, Some(ERROR));
            return self.error(span);
        };
        let ty = self.type_of(read);
        let value = self.expect(value, ty, Some((self.syntax(target).span, "this is")));
        self.expr(ExprKind::Assign(place, value), ty, span)
    }

    /// Checks what is assigned, as if it were read.
    fn target(&mut self, target: ast::ExprId, access: Access) -> ExprId {
        let syntax = self.syntax(target);
        let ast::ExprKind::Member(base, name) = &syntax.kind else {
            return self.expression(target, None);
        };
        let owner = self.owner(*base);
        let read = self.member(owner, name, access);
        self.note_type(syntax.span, self.type_of(read));
        read
    }

    /// Checks a name before `=` as if it were read, but does not let that count as a use.
    fn assigned_name(&mut self, target: ast::ExprId, name: &Name) -> ExprId {
        let unused = match self.peek(name).map(|binding| binding.entity) {
            Some(Entity::Local(id, _)) if !self.used[id.index()] => Some(id),
            _ => None,
        };
        let errors_before = self.diagnostics.len();
        let read = self.expression(target, None);
        if let Some(id) = unused {
            self.used[id.index()] = false;
        }
        // An error that offers no way out is one about a name that is simply unknown.
        if let [error] = &mut self.diagnostics[errors_before..]
            && error.help().is_none()
            && error.labels().len() == 1
        {
            let help = format!("to make a new variable, write `let {} = …`", name.text);
            *error = error.clone().with_help(help);
        }
        read
    }

    /// With no `operand` it is `++` or `--`.
    pub(super) fn update(
        &mut self,
        target: ast::ExprId,
        operator: Operator,
        operand: Option<ast::ExprId>,
    ) -> ExprId {
        let read = self.target(target, Access::Update);
        let ty = self.type_of(read);
        let span = self.span_of(read);
        let Some(place) = self.assignable_place(target, read) else {
            if let Some(operand) = operand {
                self.value(operand, Some(ERROR));
            }
            return self.error(span);
        };

        // The target is evaluated only once, so its value is kept in a variable of our own.
        let target_span = self.syntax(target).span;
        let content = self.checked.types.content(ty);
        let old = self.variable("old", span, content, true);
        let current = self.read(old, target_span);
        let right = match operand {
            Some(operand) => self.following(operand, ty),
            None if self.checked.types.is_number(content) => self.one(content, operator.span),
            None => {
                let symbol = operator.op.symbol().repeat(2);
                return self.bad_operands((operator.span, &symbol), &[current], "a number");
            }
        };
        let new = self.operation(current, operator, right);
        let new = self.coerce(new, ty, Some((target_span, "the result is stored in this")));
        let gives_old = operand.is_none();
        let result = if gives_old { content } else { ty };
        self.expr(ExprKind::Update { place, old, new, gives_old }, result, span)
    }

    fn one(&mut self, ty: Ty, span: Span) -> ExprId {
        let kind = if self.checked.types.is_float(ty) {
            ExprKind::Float(1.0)
        } else {
            ExprKind::Scalar(1)
        };
        self.expr(kind, ty, span)
    }

    /// The place of a target that was checked as the expression `read`, if it can be assigned.
    fn assignable_place(&mut self, target: ast::ExprId, read: ExprId) -> Option<Place> {
        if self.type_of(read) == ERROR {
            return None;
        }
        let syntax = self.syntax(target);
        if let ast::ExprKind::Name(name) = &syntax.kind
            && let Some(Entity::Function(_)) = self.peek(name).map(|binding| binding.entity)
        {
            let message = format!("{} is a function, so it cannot be assigned", quote(&name.text));
            self.report(Diagnostic::new(codes::NOT_ASSIGNABLE, syntax.span, message));
            return None;
        }
        if let ast::ExprKind::Name(name) = &syntax.kind
            && let Some(Entity::Host(_)) = self.peek(name).map(|binding| binding.entity)
        {
            self.report(messages::constant_assigned(name));
            return None;
        }
        let ExprKind::Read(place) = self.checked.expressions[read].kind else {
            let message = "only a variable, an element or a field can be assigned";
            let error = Diagnostic::new(codes::NOT_ASSIGNABLE, syntax.span, message);
            self.report(error.with_help("to compare two values, write `==`"));
            return None;
        };
        if let Some(error) = self.why_read_only(place, syntax) {
            self.report(error);
            return None;
        }
        if let Place::Variable(variable) = place {
            self.checked.variables[variable].assigned = true;
        }
        Some(place)
    }

    /// The property of the host that `place` is a field or an element of, at any depth.
    fn copied_property<'s>(
        &'s self,
        mut place: Place,
        mut syntax: &'s ast::Expr,
    ) -> Option<&'s Name> {
        loop {
            let (Place::Field(base, _) | Place::Index(base, _)) = place else { return None };
            let (ast::ExprKind::Member(written, _) | ast::ExprKind::Index(written, _)) =
                syntax.kind
            else {
                return None;
            };
            let ExprKind::Read(inner) = self.checked.expressions[base].kind else { return None };
            place = inner;
            syntax = self.syntax(written);
            if let (Place::Property { .. }, ast::ExprKind::Member(_, name)) = (place, &syntax.kind)
            {
                return Some(name);
            }
        }
    }

    /// The error for a place that cannot change.
    fn why_read_only(&self, place: Place, syntax: &ast::Expr) -> Option<Diagnostic> {
        if let Some(property) = self.copied_property(place, syntax) {
            return Some(messages::copy_assigned(syntax.span, property));
        }
        let base_type = |base| self.checked.types.content(self.type_of(base));
        let constant = |name: &str, declared: Span| {
            let message = format!("{} is a constant, so it cannot be assigned", quote(name));
            Diagnostic::new(codes::NOT_ASSIGNABLE, syntax.span, message)
                .with_related(declared, "declared here")
        };
        match (place, &syntax.kind) {
            (Place::Variable(id), _) if self.checked.variables[id].constant => {
                let variable = &self.checked.variables[id];
                Some(constant(&variable.name, variable.span))
            }
            (Place::Field(object, _), ast::ExprKind::Member(_, name)) => {
                let Kind::Struct(id, _) = self.kind(base_type(object)) else { return None };
                let member = self.structs[id.index()].members.get(&*name.text)?;
                match member.kind {
                    MemberKind::Field { constant: true, .. } => {
                        Some(constant(&name.text, member.span))
                    }
                    _ => None,
                }
            }
            (Place::Index(base, _), _) if base_type(base) == STRING => {
                let message = "a string cannot be changed; build a new one with `+`";
                Some(Diagnostic::new(codes::NOT_ASSIGNABLE, syntax.span, message))
            }
            _ => None,
        }
    }
}
