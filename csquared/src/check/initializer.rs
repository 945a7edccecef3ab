//! The first values of globals and of fields.
//!
//! A function may use a field whose declaration stands further down, and the field's type may have
//! to be inferred from its first value:
//!
//! ```text
//! func area(s: Square) -> float { return s.side * s.side }
//! struct Square() { side = 1.5 }
//! ```
//!
//! So each initializer is checked once, when its type or its value is first needed, in the scope
//! of its own declaration. If that needs its own type, the program is refused.

use fourc_common::diagnostic::quote;
use fourc_common::{Diagnostic, Id, Span, recurse};

use super::tree::{ExprId, Struct};
use super::types::{ERROR, Ty};
use super::{CIRCULAR_TYPE, Checker};
use crate::ast::{self, StmtKind as Syntax};

pub(super) struct Initializer {
    file: usize,
    declaration: ast::StmtId,
    /// The struct of a field.
    owner: Option<Id<Struct>>,
    /// The type of the global or the field, once it is known.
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
    /// Notes an initializer in the current file, to be checked later.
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

    /// The type of a global or a field that is used at `at`.
    pub(super) fn initializer_type(&mut self, id: Id<Initializer>, at: Span) -> Ty {
        if let Some(ty) = self.known_type(id) {
            return ty;
        }
        if let Progress::UnderWay = self.initializers[id].value {
            let name = &self.declaration_of(id).name;
            let message = format!("the type of {} depends on itself", quote(&name.text));
            let error = Diagnostic::new(CIRCULAR_TYPE, name.span, message);
            self.report(error.with_related(at, "needed here").with_help("write its type out"));
            self.initializers[id].ty = Some(ERROR);
            return ERROR;
        }
        let value = self.initial_value(id);
        let inferred = self.type_of(value);
        // If the value has turned out to be circular, the type is already set, and stays wrong.
        *self.initializers[id].ty.get_or_insert(inferred)
    }

    pub(super) fn initial_value(&mut self, id: Id<Initializer>) -> ExprId {
        if let Progress::Done(value) = self.initializers[id].value {
            return value;
        }
        let owner = self.initializers[id].owner;
        let ty = self.known_type(id);
        self.initializers[id].value = Progress::UnderWay;
        let value = self.at_declaration(id, |checker, variable| {
            let value = match owner {
                Some(owner) => checker.field_value(owner, variable, ty),
                None => checker.first_value(variable, ty),
            };
            if checker.here.frame.has_called {
                checker.calling_initializers.insert(id);
            }
            value
        });
        self.initializers[id].value = Progress::Done(value);
        value
    }

    /// The type, if it was found before or the declaration shows it, be it only in the header of
    /// an anonymous function.
    fn known_type(&mut self, id: Id<Initializer>) -> Option<Ty> {
        if self.initializers[id].ty.is_none() {
            let written = self.at_declaration(id, |checker, variable| match variable.ty {
                Some(ty) => Some(checker.value_type(ty)),
                None => checker.header_type(variable.value?),
            });
            self.initializers[id].ty = written;
        }
        self.initializers[id].ty
    }

    fn declaration_of(&self, id: Id<Initializer>) -> &'a ast::Variable {
        let Initializer { file, declaration, .. } = self.initializers[id];
        let Syntax::Variable(variable) = &self.files[file].ast.statements[declaration].kind else {
            unreachable!("only a variable has an initializer")
        };
        variable
    }

    /// Runs a check in the scope of a global's or a field's declaration.
    fn at_declaration<T>(
        &mut self,
        id: Id<Initializer>,
        check: impl FnOnce(&mut Self, &'a ast::Variable) -> T,
    ) -> T {
        let Initializer { file, owner, .. } = self.initializers[id];
        let variable = self.declaration_of(id);
        recurse(|| self.at_top_level(file, owner, |checker| check(checker, variable)))
    }
}
