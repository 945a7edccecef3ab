//! The top level of a file: its names, its imports, its globals and `main`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id, Span, recurse};

use super::functions::{Code, SignatureId};
use super::names::{Binding, Entity, TopLevel};
use super::{BAD_PARAMETERS, CIRCULAR_TYPE, Checker, Context};
use crate::ast::{self, StmtKind as Syntax};
use crate::checked::{Block, Enum, ExprId, ExprKind, Stmt, StmtKind, Struct, VarId};
use crate::types::{ERROR, INT, Kind, Ty, VOID};

/// The first value of a global or of a field, which is checked once, when it is first needed.
pub(super) struct Initializer {
    file: usize,
    declaration: ast::StmtId,
    /// The struct of a field.
    owner: Option<Id<Struct>>,
    ty: Option<Ty>,
    value: Progress,
}

#[derive(Clone, Copy)]
enum Progress {
    Waiting,
    UnderWay,
    Done(ExprId),
}

impl<'a> Checker<'a> {
    pub(super) fn file(&mut self, file: usize) {
        self.here = Context { file, ..Context::default() };
        let ast = self.ast();
        let statements = || ast.body.statements.iter().map(|&id| (id, &ast.statements[id]));
        self.top_levels.push(TopLevel::default());
        for (&name, &entity) in &self.library {
            self.top_levels[file].scopes.declare(name, Binding::new(entity, None));
        }
        self.top_levels[file].scopes.enter();
        self.declare_imports();

        // Types come first, because signatures mention them.
        let mut entities: Vec<_> =
            statements().map(|(id, _)| self.declare_type_or_global(id)).collect();
        for ((_, statement), entity) in statements().zip(&mut entities) {
            match (&statement.kind, *entity) {
                (Syntax::Function(name, function), _) => {
                    let declared = Entity::Function(self.declare_function(name, function, None));
                    *entity = Some(self.declare_top_level(name, declared, statement));
                }
                (Syntax::Struct(..), Some(Entity::Type(ty))) => self.declare_members(ty, statement),
                _ => {}
            }
        }
        let functions = entities.iter().filter_map(|entity| match entity {
            Some(Entity::Function(id)) => Some(*id),
            _ => None,
        });
        let functions: Vec<_> = functions.collect();

        let span = Span { end: ast.body.span.start, ..ast.body.span };
        let top_level = self.new_function("<top level>", span, Vec::new(), VOID);
        self.in_function(top_level, None, |checker| {
            let mut body = checker.apply_decorators(&functions);
            for ((id, _), entity) in statements().zip(entities) {
                checker.top_level_statement(id, entity, &mut body);
            }
            body
        });
        self.out.files.push(top_level);
        self.main_and_exports(&functions);
    }

    fn declare_imports(&mut self) {
        let file = self.here.file;
        let mut seen = Vec::new();
        for &(span, imported) in &self.files[file].imports {
            self.top_levels[file].incomplete |= imported.is_none();
            let Some(imported) = imported.filter(|imported| !seen.contains(imported)) else {
                continue;
            };
            seen.push(imported);
            for (name, binding) in self.top_levels[imported].exported.clone() {
                if let Some(&first) = self.top_levels[file].scopes.get_local(name) {
                    self.report(clash(name, span, binding.name, first.name));
                }
                let binding = Binding { visible_from: 0, import: Some(span), ..binding };
                self.top_levels[file].scopes.declare(name, binding);
            }
        }
    }

    fn declare_top_level(
        &mut self,
        name: &'a Name,
        entity: Entity,
        statement: &ast::Stmt,
    ) -> Entity {
        let mut binding = Binding::new(entity, Some(name.span));
        if let Entity::Global(..) = entity {
            binding.visible_from = statement.span.end;
        }
        let top_level = &mut self.top_levels[self.here.file];
        match top_level.scopes.get_local(&name.text).copied() {
            Some(Binding { import: Some(import), name: other, .. }) => {
                self.report(clash(&name.text, import, other, Some(name.span)));
            }
            Some(first) => {
                let mut both = [name.span, first.name.unwrap_or(name.span)];
                both.sort();
                let mut later = name.clone();
                later.span = both[1];
                self.report(messages::redeclared(&later, Some(both[0])));
            }
            None => {
                top_level.scopes.declare(&name.text, binding);
                if statement.private.is_none() && &*name.text != "main" {
                    top_level.exported.push((&name.text, binding));
                }
            }
        }
        entity
    }

    fn declare_type_or_global(&mut self, id: ast::StmtId) -> Option<Entity> {
        let statement = &self.ast().statements[id];
        let (name, entity) = match &statement.kind {
            Syntax::Struct(name, ..) => (name, Entity::Type(self.declare_struct(name))),
            Syntax::Enum(name, members) => (name, Entity::Type(self.declare_enum(name, members))),
            Syntax::Variable(ast::Variable { name, constant, ty, .. }) => {
                let constant = *constant || self.is_constant_type(*ty);
                let variable = self.variable(&name.text, name.span, ERROR, constant);
                self.out.variables[variable].global = true;
                (name, Entity::Global(variable, self.initializer(id, None)))
            }
            _ => return None,
        };
        Some(self.declare_top_level(name, entity, statement))
    }

    fn declare_enum(&mut self, name: &Name, members: &'a [Name]) -> Ty {
        let id =
            self.out.enums.add(Enum { members: members.iter().map(|m| m.text.clone()).collect() });
        for (number, member) in members.iter().enumerate() {
            if let Some((_, first)) =
                self.enum_members.insert((id, &member.text), (number, member.span))
            {
                self.report(messages::redeclared(member, Some(first)));
            }
        }
        self.out.types.intern(Kind::Enum(id, name.text.clone()))
    }

    fn top_level_statement(&mut self, id: ast::StmtId, entity: Option<Entity>, body: &mut Block) {
        let statement = &self.ast().statements[id];
        let file = self.here.file;
        match (entity, &statement.kind) {
            (Some(Entity::Function(function)), _) => {
                self.at_top_level(file, None, |checker| checker.define_function(function));
            }
            (Some(Entity::Type(ty)), Syntax::Struct(..)) => self.define_struct(ty),
            (Some(Entity::Global(variable, initializer)), _) => {
                body.push(self.define_global(variable, initializer, statement.span));
            }
            (Some(_), _) => {}
            (None, Syntax::Import(_)) if statement.private.is_none() => {}
            (None, _) => self.statement(id, body),
        }
    }

    fn define_global(&mut self, id: VarId, initializer: Id<Initializer>, span: Span) -> Id<Stmt> {
        let value = self.initial_value(initializer);
        let ty = self.initializer_type(initializer, span);
        let kind = &self.out.expressions[value].kind;
        let is_literal =
            matches!(kind, ExprKind::Scalar(_) | ExprKind::Float(_) | ExprKind::Text(_));
        let variable = &mut self.out.variables[id];
        variable.ty = ty;
        variable.literal = (is_literal && !self.here.frame.has_called).then_some(value);
        self.annotations.types.push((variable.span, ty));
        self.here.frame.has_called |= self.calling_initializers.contains(&initializer);
        self.stmt(StmtKind::Let(vec![(id, value)]), span)
    }

    pub(super) fn initializer(
        &mut self,
        declaration: ast::StmtId,
        owner: Option<Id<Struct>>,
    ) -> Id<Initializer> {
        let file = self.here.file;
        self.initializers.add(Initializer {
            file,
            declaration,
            owner,
            ty: None,
            value: Progress::Waiting,
        })
    }

    /// Runs a check in the scope of a global's or a field's declaration.
    fn at_declaration<T>(
        &mut self,
        id: Id<Initializer>,
        check: impl FnOnce(&mut Self, &'a ast::Variable) -> T,
    ) -> T {
        let Initializer { file, declaration, owner, .. } = self.initializers[id];
        let Syntax::Variable(variable) = &self.files[file].ast.statements[declaration].kind else {
            unreachable!("only a variable has an initializer")
        };
        recurse(|| self.at_top_level(file, owner, |checker| check(checker, variable)))
    }

    /// The type of a global or a field that is used at `at`.
    pub(super) fn initializer_type(&mut self, id: Id<Initializer>, at: Span) -> Ty {
        if let Some(ty) = self.initializers[id].ty.or_else(|| self.written_type(id)) {
            return ty;
        }
        if let Progress::UnderWay = self.initializers[id].value {
            let name = self.at_declaration(id, |_, variable| &variable.name);
            let message = format!("the type of {} depends on itself", quote(&name.text));
            let error = Diagnostic::new(CIRCULAR_TYPE, name.span, message);
            self.report(error.with_related(at, "needed here").with_help("write its type out"));
            return *self.initializers[id].ty.insert(ERROR);
        }
        let value = self.initial_value(id);
        *self.initializers[id].ty.get_or_insert(self.out.expressions[value].ty)
    }

    /// The type that a declaration shows, be it only in the header of an anonymous function.
    fn written_type(&mut self, id: Id<Initializer>) -> Option<Ty> {
        let ty = self.at_declaration(id, |checker, variable| match variable.ty {
            Some(ty) => Some(checker.value_type(ty)),
            None => checker.header_type(variable.value?),
        });
        self.initializers[id].ty = ty;
        ty
    }

    pub(super) fn initial_value(&mut self, id: Id<Initializer>) -> ExprId {
        if let Progress::Done(value) = self.initializers[id].value {
            return value;
        }
        let (owner, ty) = (self.initializers[id].owner, self.initializers[id].ty);
        let ty = ty.or_else(|| self.written_type(id));
        self.initializers[id].value = Progress::UnderWay;
        let value = self.at_declaration(id, |checker, variable| {
            let value = match owner {
                Some(owner) => checker.field_value(owner, variable, ty),
                None => checker.first_value(variable, ty),
            };
            checker.calling_initializers.extend(checker.here.frame.has_called.then_some(id));
            value
        });
        self.initializers[id].value = Progress::Done(value);
        value
    }

    fn main_and_exports(&mut self, functions: &[SignatureId]) {
        let is_main_file = self.here.file + 1 == self.files.len();
        for &id in functions {
            let Code { function, .. } = self.signatures[id].code;
            let declared = &self.out.functions[function];
            let (is_main, span, result) = (declared.name == "main", declared.span, declared.result);
            if is_main && !(declared.parameters.is_empty() && [VOID, INT, ERROR].contains(&result))
            {
                let message = "`main` takes nothing, and returns nothing or an `int`";
                self.report(Diagnostic::new(BAD_PARAMETERS, span, message));
            } else if is_main_file {
                let callee = self.callee(self.signatures[id].code, span);
                self.out.exports.push((function, callee));
                if is_main {
                    self.out.main =
                        Some(self.call_without_arguments(self.signatures[id].code, span));
                }
            }
        }
    }
}

fn clash(name: &str, import: Span, imported: Option<Span>, other: Option<Span>) -> Diagnostic {
    let message = format!("this brings in {}, but that name is taken", quote(name));
    let error = Diagnostic::new(codes::BAD_IMPORT, import, message);
    let places = imported.zip(Some("declared here")).into_iter().chain(other.zip(Some("and here")));
    let error = places.fold(error, |error, (span, label)| error.with_related(span, label));
    error.with_help("rename one of them, or make the imported one `private`")
}
