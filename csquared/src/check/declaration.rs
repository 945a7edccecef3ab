//! The top level of a file: its names, its imports, its globals and `main`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id, Span};
use rustc_hash::FxHashSet;

use super::function::SignatureId;
use super::initializer::Initializer;
use super::names::{Binding, Entity, TopLevel};
use super::tree::{Block, Enum, ExprKind, Stmt, StmtKind, VarId};
use super::types::{ERROR, INT, Kind, Ty, VOID};
use super::{BAD_PARAMETERS, Checker, EnumMember};
use crate::ast::{self, StmtKind as Syntax};
use crate::imports::Import;

impl<'a> Checker<'a> {
    /// Checks the current file. Its statements become the body of a function.
    pub(super) fn file(&mut self) {
        self.open_top_level();
        self.declare_imports();
        let entities = self.declare_own_names();
        let mut functions = Vec::new();
        for entity in &entities {
            if let Some(Entity::Function(id)) = *entity {
                functions.push(id);
            }
        }

        let written = &self.ast().body;
        let start = Span { end: written.span.start, ..written.span };
        let top_level = self.new_function("<top level>", start, Vec::new(), VOID);
        self.in_function(top_level, None, |checker| {
            let mut body = checker.apply_decorators(&functions);
            for (&id, entity) in written.statements.iter().zip(entities) {
                checker.top_level_statement(id, entity, &mut body);
            }
            body
        });
        self.checked.files.push(top_level);
        self.main_and_exports(&functions);
    }

    /// The file's own scope lies inside the library's, so that its names can hide those.
    fn open_top_level(&mut self) {
        let mut top_level = TopLevel::default();
        for (&name, &entity) in &self.library {
            top_level.scopes.declare(name, Binding::new(entity, None));
        }
        top_level.scopes.enter();
        self.top_levels.push(top_level);
    }

    fn declare_imports(&mut self) {
        let file = self.here.file;
        let mut seen = Vec::new();
        for &Import { span, file: imported } in &self.files[file].imports {
            let Some(imported) = imported else {
                self.top_levels[file].incomplete = true;
                continue;
            };
            if seen.contains(&imported) {
                continue;
            }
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

    /// Gives, for each top-level statement, what it declares.
    fn declare_own_names(&mut self) -> Vec<Option<Entity<'a>>> {
        let ast = self.ast();
        // Types come first, because signatures mention them.
        let mut entities = Vec::new();
        for &id in &ast.body.statements {
            entities.push(self.declare_type_or_global(id));
        }
        for (&id, entity) in ast.body.statements.iter().zip(&mut entities) {
            let statement = &ast.statements[id];
            if let Syntax::Function(name, function) = &statement.kind {
                let declared = Entity::Function(self.declare_function(name, function, None));
                self.declare_top_level(name, declared, statement);
                *entity = Some(declared);
            } else if let Some(Entity::Type(ty)) = *entity {
                self.declare_members(ty, statement);
            }
        }
        entities
    }

    fn declare_top_level(&mut self, name: &'a Name, entity: Entity<'a>, statement: &ast::Stmt) {
        self.here.locals.record_declaration(name);
        let mut binding = Binding::new(entity, Some(name.span));
        if let Entity::Global(..) = entity {
            binding.visible_from = statement.span.end;
        }
        let top_level = &mut self.top_levels[self.here.file];
        let Some(&other) = top_level.scopes.get_local(&name.text) else {
            top_level.scopes.declare(&name.text, binding);
            if statement.private.is_none() && &*name.text != "main" {
                top_level.exported.push((&name.text, binding));
            }
            return;
        };
        self.report(match other.import {
            Some(import) => clash(&name.text, import, other.name, Some(name.span)),
            None => messages::declared_twice(name, other.name.unwrap_or(name.span)),
        });
    }

    fn declare_type_or_global(&mut self, id: ast::StmtId) -> Option<Entity<'a>> {
        let statement = &self.ast().statements[id];
        let (name, entity) = match &statement.kind {
            Syntax::Struct(name, ..) => (name, Entity::Type(self.declare_struct(name))),
            Syntax::Enum(name, members) => (name, Entity::Type(self.declare_enum(name, members))),
            Syntax::Variable(ast::Variable { name, constant, ty, .. }) => {
                let constant = *constant || self.is_constant_type(*ty);
                // Its type is filled in once its initializer has been looked at.
                let variable = self.variable(&name.text, name.span, ERROR, constant);
                self.checked.variables[variable].global = true;
                self.offered.globals.push(variable);
                (name, Entity::Global(variable, self.initializer(id, None)))
            }
            _ => return None,
        };
        self.declare_top_level(name, entity, statement);
        Some(entity)
    }

    fn declare_enum(&mut self, name: &Name, members: &'a [Name]) -> Ty {
        let texts = members.iter().map(|member| member.text.clone()).collect();
        let id = self.checked.enums.add(Enum { members: texts });
        for (number, member) in members.iter().enumerate() {
            self.here.locals.record_declaration(member);
            let entry = EnumMember { number, declared: Some(member.span) };
            if let Some(first) = self.enum_members.insert((id, &member.text), entry) {
                self.report(messages::redeclared(member, first.declared));
            }
        }
        self.checked.types.intern(Kind::Enum(id, name.text.clone()))
    }

    fn top_level_statement(
        &mut self,
        id: ast::StmtId,
        entity: Option<Entity<'a>>,
        body: &mut Block,
    ) {
        let statement = &self.ast().statements[id];
        let is_import = matches!(statement.kind, Syntax::Import(_)) && statement.private.is_none();
        match entity {
            Some(Entity::Function(function)) => {
                self.at_top_level(self.here.file, None, |checker| {
                    checker.define_function(function)
                });
            }
            Some(Entity::Type(ty)) => self.define_struct(ty),
            Some(Entity::Global(variable, initializer)) => {
                body.push(self.define_global(variable, initializer, statement.span));
            }
            _ if is_import => {}
            _ => self.statement(id, body),
        }
    }

    fn define_global(&mut self, id: VarId, initializer: Id<Initializer>, span: Span) -> Id<Stmt> {
        let value = self.initial_value(initializer);
        let ty = self.initializer_type(initializer, span);
        let kind = &self.checked.expressions[value].kind;
        let is_literal =
            matches!(kind, ExprKind::Scalar(_) | ExprKind::Float(_) | ExprKind::Text(_));
        self.checked.variables[id].ty = ty;
        // A function that has run before this line may have seen the global still at its zero.
        if is_literal && !self.here.frame.has_called {
            self.checked.variables[id].literal = Some(value);
        }
        self.note_type(self.checked.variables[id].span, ty);
        self.here.frame.has_called |= self.calling_initializers.contains(&initializer);
        self.stmt(StmtKind::Let(vec![(id, value)]), span)
    }

    fn main_and_exports(&mut self, functions: &[SignatureId]) {
        let is_main_file = self.here.file + 1 == self.files.len();
        let exported = &self.top_levels[self.here.file].exported;
        let public: FxHashSet<Span> = exported.iter().filter_map(|(_, it)| it.name).collect();
        for &id in functions {
            let code = self.signatures[id].code;
            let function = &self.checked.functions[code.function];
            let span = function.span;
            let is_main = function.name == "main";
            let could_be_main =
                function.parameters.is_empty() && [VOID, INT, ERROR].contains(&function.result);
            if is_main && !could_be_main {
                let message = "`main` takes nothing, and returns nothing or an `int`";
                self.report(Diagnostic::new(BAD_PARAMETERS, span, message));
            } else if is_main_file {
                self.offered.functions.push(id);
                if is_main {
                    self.checked.main = Some(self.call_without_arguments(code, span));
                }
            } else if public.contains(&span) {
                self.offered.functions.push(id);
            }
        }
    }
}

/// An `import` of a name that is taken, with the two declarations.
fn clash(name: &str, import: Span, imported: Option<Span>, other: Option<Span>) -> Diagnostic {
    let message = format!("this brings in {}, but that name is taken", quote(name));
    let mut error = Diagnostic::new(codes::BAD_IMPORT, import, message);
    if let Some(span) = imported {
        error = error.with_related(span, "declared here");
    }
    if let Some(span) = other {
        error = error.with_related(span, "and here");
    }
    error.with_help("rename one of them, or make the imported one `private`")
}
