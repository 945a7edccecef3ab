//! Structs: their members, and the constructor that runs their initializers.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id, Span};
use rustc_hash::FxHashMap;

use super::function::{Signature, SignatureId};
use super::initializer::Initializer;
use super::names::{Binding, Entity};
use super::tree::{ExprId, ExprKind, StmtKind, Struct};
use super::types::{ERROR, Kind, Ty};
use super::{BAD_PARAMETERS, Checker, NO_FIRST_VALUE};
use crate::ast::{self, StmtKind as Syntax};

#[derive(Default)]
pub(super) struct StructInfo<'a> {
    /// The host's structs have only fields, so the rest of this is empty for them.
    pub(super) is_of_host: bool,
    pub(super) constructor: Option<SignatureId>,
    pub(super) members: FxHashMap<&'a str, Member>,
    /// The members in the order of their declaration.
    pub(super) order: Vec<(&'a Name, MemberKind)>,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) kind: MemberKind,
    pub(super) private: bool,
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum MemberKind {
    Field { number: u32, constant: bool, initializer: Id<Initializer> },
    Function { signature: SignatureId, is_method: bool },
}

impl<'a> Checker<'a> {
    pub(super) fn declare_struct(&mut self, name: &Name) -> Ty {
        let id = self.checked.structs.add(Struct { fields: Vec::new() });
        self.structs.push(StructInfo::default());
        self.checked.types.intern(Kind::Struct(id, name.text.clone()))
    }

    /// Declares a struct's constructor, fields and functions. For any other type it does nothing.
    pub(super) fn declare_members(&mut self, ty: Ty, statement: &'a ast::Stmt) {
        let (&Kind::Struct(id, _), Syntax::Struct(name, parameters, members)) =
            (self.kind(ty), &statement.kind)
        else {
            return;
        };
        if let Some(rest) = parameters.last().filter(|parameter| parameter.rest) {
            let message = "only a function can take the remaining arguments with `...`";
            self.report(Diagnostic::new(BAD_PARAMETERS, rest.name.span, message));
        }
        self.structs[id.index()].constructor =
            Some(self.declare_signature(name, parameters, None, ty));
        let mut field_count = 0;
        for &member in members {
            let statement = &self.ast().statements[member];
            let (name, kind) = match &statement.kind {
                Syntax::Variable(field) => {
                    let constant = field.constant || self.is_constant_type(field.ty);
                    let initializer = self.initializer(member, Some(id));
                    let number = field_count;
                    field_count += 1;
                    (&field.name, MemberKind::Field { number, constant, initializer })
                }
                Syntax::Function(name, function) => {
                    self.refuse_decorators(function);
                    let is_method =
                        function.parameters.first().is_some_and(|first| first.ty.is_none());
                    let signature = self.declare_function(name, function, Some(ty));
                    (name, MemberKind::Function { signature, is_method })
                }
                _ => {
                    self.misplaced_declaration(statement);
                    continue;
                }
            };
            self.here.locals.record_declaration(name);
            let info = &mut self.structs[id.index()];
            info.order.push((name, kind));
            let member = Member { kind, private: statement.private.is_some(), span: name.span };
            if let Some(first) = info.members.insert(&name.text, member)
                && !name.is_missing()
            {
                self.report(messages::redeclared(name, Some(first.span)));
            }
        }
    }

    /// Reports a type, an import or a decorator that does not stand at the top level.
    pub(super) fn misplaced_declaration(&mut self, statement: &ast::Stmt) {
        let (keyword, span) = match &statement.kind {
            Syntax::Decorator(name) => return self.misplaced_decorator(name),
            Syntax::Struct(name, ..) => ("struct", name.span),
            Syntax::Enum(name, _) => ("enum", name.span),
            _ => ("import", statement.span),
        };
        let message = format!("`{keyword}` can only stand at the top level of a file");
        self.report(Diagnostic::new(codes::MISPLACED, span, message));
    }

    /// Checks the bodies of a struct's constructor and functions. For any other type it does nothing.
    pub(super) fn define_struct(&mut self, ty: Ty) {
        let &Kind::Struct(id, _) = self.kind(ty) else { return };
        let Some(constructor) = self.structs[id.index()].constructor else { return };
        self.at_top_level(self.here.file, Some(id), |checker| {
            checker.define_defaults(constructor);
            let function = checker.signatures[constructor].code.function;
            let span = checker.checked.functions[function].span;
            checker.in_function(function, None, |checker| {
                checker.bind_parameters(constructor);
                let values = checker.define_fields(id);
                let object = checker.expr(ExprKind::Struct(values), ty, span);
                vec![checker.stmt(StmtKind::Return(Some(object)), span)]
            });
            for (_, member) in checker.structs[id.index()].order.clone() {
                if let MemberKind::Function { signature, .. } = member {
                    checker.define_function(signature);
                }
            }
        });
    }

    fn define_fields(&mut self, id: Id<Struct>) -> Vec<ExprId> {
        let mut values = Vec::new();
        for (name, member) in self.structs[id.index()].order.clone() {
            if let MemberKind::Field { initializer, .. } = member {
                values.push(self.initial_value(initializer));
                let ty = self.initializer_type(initializer, name.span);
                self.note_type(name.span, ty);
                self.checked.structs[id].fields.push((name.text.clone(), ty));
            }
        }
        values
    }

    /// A field's first value: its initializer, else the parameter of its name, else zero.
    pub(super) fn field_value(
        &mut self,
        owner: Id<Struct>,
        field: &'a ast::Variable,
        ty: Option<Ty>,
    ) -> ExprId {
        let name = &field.name;
        let Some(constructor) = self.structs[owner.index()].constructor else {
            return self.error(name.span);
        };
        // An initializer sees the struct's parameters.
        let Signature { code, parameters, .. } = self.signatures[constructor];
        for (parameter, &variable) in
            parameters.iter().zip(&self.checked.functions[code.function].parameters)
        {
            let entity = Entity::Local(variable, self.checked.captures.depth());
            self.here
                .locals
                .declare(&parameter.name.text, Binding::new(entity, Some(parameter.name.span)));
        }
        if field.value.is_some() {
            return self.first_value(field, ty);
        }
        let ty = ty.unwrap_or(ERROR);
        if self.here.locals.get(&name.text).is_some() {
            let parameter = self.name_as_value(name);
            let reason = field.ty.map(|written| (self.ast().types[written].span, "the field is"));
            return self.coerce(parameter, ty, reason);
        }
        if self.checked.types.has_zero(ty) {
            return self.expr(ExprKind::Zero, ty, name.span);
        }
        let field = quote(&name.text);
        let ty = quote(&self.type_name(ty));
        let message =
            format!("the field {field} needs a first value, because {ty} has no zero value");
        let help =
            "give it an initializer, a struct parameter of the same name, or an optional type";
        self.refuse(Diagnostic::new(NO_FIRST_VALUE, name.span, message).with_help(help))
    }
}
