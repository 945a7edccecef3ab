//! `a.b` and `a[i]`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::host::{Access, HostName};
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id, Span};

use super::names::Entity;
use super::structs::MemberKind;
use super::tree::{ExprId, ExprKind, Place, Struct};
use super::types::{ERROR, Kind, STRING, Ty};
use super::{Checker, EnumMember, PRIVATE};
use crate::ast;

/// What stands before a `.`.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Type(Ty),
    Value(ExprId),
}

impl Checker<'_> {
    pub(super) fn owner(&mut self, base: ast::ExprId) -> Owner {
        if let ast::ExprKind::Name(name) = &self.syntax(base).kind
            && let Some(Entity::Type(_) | Entity::Host(HostName::Type(_))) =
                self.peek(name).map(|binding| binding.entity)
        {
            return Owner::Type(self.named_type(name));
        }
        Owner::Value(self.value(base, None))
    }

    pub(super) fn owner_type(&self, owner: Owner) -> Ty {
        match owner {
            Owner::Type(ty) => ty,
            Owner::Value(value) => self.checked.types.content(self.type_of(value)),
        }
    }

    /// A struct's member, if it has one of that name. Using a private one is reported.
    pub(super) fn struct_member(&mut self, id: Id<Struct>, name: &Name) -> Option<MemberKind> {
        let member = *self.structs[id.index()].members.get(&*name.text)?;
        self.note_use(name, Some(member.span));
        if member.private && self.here.inside != Some(id) {
            let message =
                format!("{} is private, so only its own struct can use it", quote(&name.text));
            self.report(
                Diagnostic::new(PRIVATE, name.span, message)
                    .with_related(member.span, "declared here"),
            );
        }
        Some(member.kind)
    }

    /// Names a field, a property or an enum's member. Only a property heeds `access`.
    pub(super) fn member(&mut self, owner: Owner, name: &Name, access: Access) -> ExprId {
        let ty = self.owner_type(owner);
        if ty == ERROR || name.is_missing() {
            return self.error(name.span);
        }
        if let Owner::Type(_) = owner
            && let Kind::Enum(id, _) = *self.kind(ty)
            && let Some(&EnumMember { number, declared }) =
                self.enum_members.get(&(id, &*name.text))
        {
            self.note_use(name, declared);
            return self.expr(ExprKind::Scalar(number as i128), ty, name.span);
        }
        if let Owner::Value(object) = owner {
            if let Kind::Object(type_name) = self.kind(ty) {
                return self.property(object, &type_name.clone(), name, access);
            }
            let fields = self.host_fields(ty).unwrap_or_default();
            if let Some(number) = fields.iter().position(|(field, _)| *field == name.text) {
                let (_, ty) = fields[number];
                self.note_use(name, None);
                return self.expr(
                    ExprKind::Read(Place::Field(object, number as u32)),
                    ty,
                    name.span,
                );
            }
        }
        let member = match *self.kind(ty) {
            Kind::Struct(id, _) => self.struct_member(id, name),
            _ => None,
        };
        match (member, owner) {
            (Some(MemberKind::Field { number, initializer, .. }), Owner::Value(object)) => {
                let ty = self.initializer_type(initializer, name.span);
                self.expr(ExprKind::Read(Place::Field(object, number)), ty, name.span)
            }
            (Some(member), _) => self.refuse(not_a_value(member, name, &self.type_name(ty))),
            (None, _) => self.refuse(self.no_such_member(owner, name)),
        }
    }

    fn no_such_member(&self, owner: Owner, name: &Name) -> Diagnostic {
        let ty = self.owner_type(owner);
        if let Owner::Type(_) = owner
            && (self.host_fields(ty).is_some() || matches!(self.kind(ty), Kind::Object(_)))
        {
            let type_name = quote(&self.type_name(ty));
            let message =
                format!("the members of {type_name} belong to its values, not to the type");
            return Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message);
        }
        let known: Vec<&str> = match (self.kind(ty), owner) {
            _ if let Some(fields) = self.host_fields(ty) => {
                fields.iter().map(|(name, _)| &**name).collect()
            }
            (Kind::Struct(id, _), _) => {
                self.structs[id.index()].order.iter().map(|(name, _)| &*name.text).collect()
            }
            (Kind::Enum(id, _), Owner::Type(_)) => {
                self.checked.enums[*id].members.iter().map(|member| &**member).collect()
            }
            _ => Vec::new(),
        };
        let error = messages::no_such_field(name, &self.type_name(ty), known.into_iter());
        match (self.kind(ty), &*name.text) {
            (Kind::Struct(..) | Kind::Enum(..), _) => error,
            (Kind::Task(_), _) => error.with_help("`task.wait()` gives a task's result"),
            (_, "length" | "len" | "size" | "count") => {
                error.with_help("`#x` is the length of `x`")
            }
            (_, "push" | "append" | "add") => error.with_help("`push(array, x)` adds to an array"),
            (_, "pop" | "has" | "remove") => {
                error.with_help(format!("write `{}(x, …)`", name.text))
            }
            _ => error,
        }
    }

    pub(super) fn index(&mut self, base: ast::ExprId, index: ast::ExprId, span: Span) -> ExprId {
        let base_span = self.syntax(base).span;
        let base = self.value(base, None);
        let container = self.checked.types.content(self.type_of(base));
        let (index, ty) = match *self.kind(container) {
            Kind::Map(key, value) => {
                (self.expect(index, key, Some((base_span, "the keys of this are"))), value)
            }
            Kind::Array(element) => (self.position(index), element),
            Kind::String => (self.position(index), STRING),
            _ => {
                self.value(index, Some(ERROR));
                return self.bad_operands(
                    (base_span, "[ ]"),
                    &[base],
                    "an array, a string or a map",
                );
            }
        };
        // A failure is shown on the line of the subscript, even if its base starts further up.
        let subscript = Span { start: base_span.end.min(span.end), ..span };
        let span = if self.is_name(base) { span } else { subscript };
        self.expr(ExprKind::Read(Place::Index(base, index)), ty, span)
    }

    fn is_name(&self, expr: ExprId) -> bool {
        matches!(self.checked.expressions[expr].kind, ExprKind::Read(Place::Variable(_)))
    }

    fn position(&mut self, index: ast::ExprId) -> ExprId {
        let index = self.integer(index);
        if let ExprKind::Scalar(..0) = self.checked.expressions[index].kind {
            self.report(messages::negative_index(self.span_of(index)));
        }
        index
    }
}

/// The error for a member of the struct `owner` that cannot be read where it stands.
fn not_a_value(member: MemberKind, name: &Name, owner: &str) -> Diagnostic {
    let text = &name.text;
    let message = match member {
        MemberKind::Field { .. } => format!("`{text}` belongs to each `{owner}`, not to the type"),
        MemberKind::Function { is_method: true, .. } => {
            format!("`{text}` is a method, which can only be called, as in `value.{text}()`")
        }
        MemberKind::Function { is_method: false, .. } => {
            format!("`{text}` has no `self`, so it can only be called as `{owner}.{text}()`")
        }
    };
    Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message)
}
