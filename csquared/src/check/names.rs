//! What names mean: in blocks, at the top level of a file, and in the library. Also written types.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::frontend::Shape;
use fourc_common::semantics::host::{self, HostName};
use fourc_common::semantics::{Scopes, messages};
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id, Span, recurse};

use super::function::SignatureId;
use super::initializer::Initializer;
use super::tree::{ExprId, ExprKind, Place, VarId};
use super::types::{ERROR, Kind, Ty, VOID};
use super::{BAD_TYPE, Checker};
use crate::ast::{self, TypeKind};
use crate::library::{self, Builtin};

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Entity<'a> {
    /// With the number of functions around its declaration.
    Local(VarId, usize),
    Global(VarId, Id<Initializer>),
    Function(SignatureId),
    Type(Ty),
    Builtin(Builtin),
    Host(HostName<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct Binding<'a> {
    pub(super) entity: Entity<'a>,
    /// The declared name; none in the library.
    pub(super) name: Option<Span>,
    /// The offset from which its own file can see it.
    pub(super) visible_from: u32,
    /// The `import` that brought it here.
    pub(super) import: Option<Span>,
}

impl<'a> Binding<'a> {
    pub(super) fn new(entity: Entity<'a>, name: Option<Span>) -> Self {
        Binding { entity, name, visible_from: 0, import: None }
    }
}

#[derive(Default)]
pub(super) struct TopLevel<'a> {
    /// The library's scope, and inside it the file's.
    pub(super) scopes: Scopes<'a, Binding<'a>>,
    /// What a file that imports this one gets.
    pub(super) exported: Vec<(&'a str, Binding<'a>)>,
    /// An import failed, so any unknown name may be one of its.
    pub(super) incomplete: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn declare_library(&mut self) {
        for (name, kind) in library::TYPES {
            self.library.insert(name, Entity::Type(self.checked.types.intern(kind.clone())));
        }
        for &(name, builtin, _) in library::FUNCTIONS {
            self.library.insert(name, Entity::Builtin(builtin));
        }
        for (name, meaning) in self.host.names() {
            self.library.insert(name, Entity::Host(meaning));
        }
    }

    /// Declares a name in the innermost block.
    pub(super) fn declare_local(&mut self, name: &'a Name, entity: Entity<'a>) {
        if let Some(first) = self.here.locals.get_local(&name.text) {
            self.report(messages::redeclared(name, first.name));
        }
        self.here.locals.declare_name(name, Binding::new(entity, Some(name.span)));
    }

    pub(super) fn bind_variable(&mut self, name: &'a Name, variable: VarId) {
        self.note_type(name.span, self.checked.variables[variable].ty);
        self.declare_local(name, Entity::Local(variable, self.checked.captures.depth()));
    }

    /// What a name means, without a word if it means nothing.
    pub(super) fn peek(&self, name: &Name) -> Option<Binding<'a>> {
        if let Some(&local) = self.here.locals.get(&name.text) {
            return Some(local);
        }
        if let Some(&top_level) = self.top_levels[self.here.file].scopes.get(&name.text)
            && top_level.visible_from <= name.span.start
        {
            return Some(top_level);
        }
        // Above its declaration, a global does not yet hide the library's name.
        Some(Binding::new(*self.library.get(&*name.text)?, None))
    }

    pub(super) fn look_up(&mut self, name: &Name, noun: &str) -> Option<Entity<'a>> {
        let Some(binding) = self.peek(name) else {
            let error = self.undeclared(name, noun);
            self.diagnostics.extend(error);
            return None;
        };
        self.note_use(name, binding.name);
        Some(binding.entity)
    }

    fn undeclared(&mut self, name: &Name, noun: &str) -> Option<Diagnostic> {
        if &*name.text == "self" {
            let help = "a method is a struct's `func` whose first parameter is `self`";
            return Some(messages::misplaced(name.span, "self", "a method").with_help(help));
        }
        let top_level = &mut self.top_levels[self.here.file];
        if top_level.incomplete {
            return None;
        }
        let error = top_level.scopes.undeclared(name, noun)?;
        if let Some(&Binding { name: Some(later), .. }) = top_level.scopes.get(&name.text) {
            return Some(error.with_related(later, "it is visible only after this declaration"));
        }
        if let Some(id) = self.here.inside
            && self.structs[id.index()].members.contains_key(&*name.text)
        {
            return Some(
                error.with_help(format!("a method reaches this member as `self.{}`", name.text)),
            );
        }
        if let Some(advice) = library::advice(&name.text) {
            return Some(error.with_help(advice));
        }
        // A local name that is spelt alike is a better guess than a top-level one.
        match self.here.locals.undeclared(name, noun) {
            Some(among_locals) if among_locals.help().is_some() => Some(among_locals),
            _ => Some(error),
        }
    }

    /// Notes a use of a local that was declared `depth` functions deep, perhaps in an outer one.
    pub(super) fn note_capture(&mut self, variable: VarId, depth: usize) {
        self.checked.captures.note_use(variable, depth);
        if self.unfinished.contains(&variable) {
            self.checked.variables[variable].captured_early = true;
        }
    }

    pub(super) fn read(&mut self, variable: VarId, span: Span) -> ExprId {
        self.used[variable.index()] = true;
        self.expr(
            ExprKind::Read(Place::Variable(variable)),
            self.checked.variables[variable].ty,
            span,
        )
    }

    pub(super) fn name_as_value(&mut self, name: &Name) -> ExprId {
        let Some(entity) = self.look_up(name, "variable or function") else {
            return self.error(name.span);
        };
        let (what, help) = match entity {
            Entity::Local(variable, depth) => {
                self.note_capture(variable, depth);
                return self.read(variable, name.span);
            }
            Entity::Global(variable, initializer) => {
                self.checked.variables[variable].ty = self.initializer_type(initializer, name.span);
                return self.read(variable, name.span);
            }
            Entity::Function(id) => {
                return self.function_as_value(self.signatures[id].code, name.span);
            }
            Entity::Host(HostName::Constant(constant)) => return self.host_value(name, constant),
            Entity::Host(HostName::Type(Shape::Object(_))) => {
                return self.refuse(host::messages::object_constructed(name.span, &name.text));
            }
            Entity::Type(_) | Entity::Host(HostName::Type(_)) => {
                ("a type", "make a struct with `new`, and name an enum's member after a `.`")
            }
            Entity::Builtin(_) | Entity::Host(_) => {
                ("a function of the library", "call it, or wrap the call in a `func` of your own")
            }
        };
        let message = format!("{} is {what}, and not a value", quote(&name.text));
        self.refuse(Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message).with_help(help))
    }

    pub(super) fn named_type(&mut self, name: &Name) -> Ty {
        match self.look_up(name, "type") {
            Some(Entity::Type(ty)) => ty,
            Some(Entity::Host(_)) if let Some(shape) = self.host.type_named(&name.text) => {
                self.host_written_type(name, shape)
            }
            Some(_) => {
                let message = format!("{} is not a type", quote(&name.text));
                self.report(Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message));
                ERROR
            }
            None => ERROR,
        }
    }

    /// A written type that values can have.
    pub(super) fn value_type(&mut self, id: ast::TypeId) -> Ty {
        let ty = self.result_type(id);
        if ty != VOID {
            return ty;
        }
        let span = self.ast().types[id].span;
        self.report(Diagnostic::new(BAD_TYPE, span, "`void` can only be the result of a function"));
        ERROR
    }

    /// A written type, which may be `void`.
    pub(super) fn result_type(&mut self, id: ast::TypeId) -> Ty {
        let written = &self.ast().types[id];
        recurse(|| {
            let kind = match &written.kind {
                TypeKind::Named(name) => return self.named_type(name),
                TypeKind::Constant(ty) => return self.result_type(*ty),
                TypeKind::Array(element) => Kind::Array(self.value_type(*element)),
                TypeKind::Optional(content) => Kind::Optional(self.value_type(*content)),
                TypeKind::Map(key, value) => {
                    let key_type = self.value_type(*key);
                    let key_type = self.key_type(key_type, self.ast().types[*key].span);
                    Kind::Map(key_type, self.value_type(*value))
                }
                TypeKind::Function(parameters, result) => {
                    let parameters = parameters.iter().map(|&id| self.value_type(id)).collect();
                    Kind::Function(parameters, self.result_type(*result))
                }
            };
            self.make_type(kind, written.span)
        })
    }

    pub(super) fn key_type(&mut self, ty: Ty, span: Span) -> Ty {
        if self.checked.types.is_key(ty) {
            return ty;
        }
        let message = format!("{} cannot be the type of a map's keys", quote(&self.type_name(ty)));
        let help = "keys are integers, bools, strings, tags or enums";
        self.report(Diagnostic::new(BAD_TYPE, span, message).with_help(help));
        ERROR
    }

    /// Whether a declaration's type is written as in `const int`.
    pub(super) fn is_constant_type(&self, ty: Option<ast::TypeId>) -> bool {
        ty.is_some_and(|ty| matches!(self.ast().types[ty].kind, TypeKind::Constant(_)))
    }
}
