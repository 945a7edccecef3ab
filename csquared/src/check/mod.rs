//! The checker: resolves names, finds types, and turns the files' trees into one [`Checked`].
//!
//! All top-level names are declared first and bodies are checked afterwards. The initializer of a
//! global or a field is checked early if its inferred type is needed.

mod assignments;
mod calls;
mod conversions;
mod declarations;
mod expressions;
mod functions;
mod literals;
mod loops;
mod members;
mod names;
mod operators;
mod statements;
mod structs;

use fourc_common::diagnostic::codes;
use fourc_common::semantics::Scopes;
use fourc_common::{Arena, Code, Diagnostic, Id, Options, Span, Table};
use rustc_hash::{FxHashMap, FxHashSet};

use self::declarations::Initializer;
use self::functions::{Frame, Signature};
use self::literals::Flexible;
use self::names::{Binding, Entity, TopLevel};
use self::structs::StructInfo;
use crate::ast;
use crate::checked::{
    Checked, Enum, Expr, ExprId, ExprKind, Stmt, StmtKind, Struct, VarId, Variable,
};
use crate::imports::File;
use crate::types::{ERROR, Kind, Ty};

const NEEDS_CONTEXT: Code = Code::semantic("E0601");
const BAD_TYPE: Code = Code::semantic("E0602");
const BAD_CONVERSION: Code = Code::semantic("E0603");
const BAD_PARAMETERS: Code = Code::semantic("E0604");
const REACHES_END: Code = Code::semantic("E0605");
const PRIVATE: Code = Code::semantic("E0606");
const NO_FIRST_VALUE: Code = Code::semantic("E0607");
const CIRCULAR_TYPE: Code = Code::semantic("E0608");

/// What the typed view of a tree shows.
#[derive(Default)]
pub(crate) struct Annotations {
    /// The type of the expression or declared name at each place.
    pub(crate) types: Vec<(Span, Ty)>,
    /// Where the name at each place is declared.
    pub(crate) definitions: Vec<(Span, Span)>,
}

/// Where in the program the checker is.
#[derive(Default)]
struct Context<'a> {
    file: usize,
    /// The names of blocks and functions; empty at the top level.
    locals: Scopes<'a, Binding>,
    /// The struct whose private members are visible.
    inside: Option<Id<Struct>>,
    frame: Frame,
}

struct Checker<'a> {
    files: &'a [File],
    options: &'a Options,
    out: Checked,
    annotations: Annotations,
    diagnostics: Vec<Diagnostic>,
    here: Context<'a>,
    library: FxHashMap<&'a str, Entity>,
    /// For each file: its top-level names, and which of its expressions are only literals.
    top_levels: Vec<TopLevel<'a>>,
    flexible: Vec<Table<ast::Expr, Flexible>>,
    signatures: Vec<Signature<'a>>,
    structs: Vec<StructInfo<'a>>,
    initializers: Arena<Initializer>,
    /// The initializers that call a function of the program.
    calling_initializers: FxHashSet<Id<Initializer>>,
    /// The number and the place of each member of each enum.
    enum_members: FxHashMap<(Id<Enum>, &'a str), (usize, Span)>,
    tags: FxHashMap<&'a str, usize>,
    /// For each variable, whether anything reads it.
    used: Vec<bool>,
    /// The nested functions whose bodies are being checked.
    unfinished: Vec<VarId>,
}

pub(crate) fn check(files: &[File], options: &Options) -> (Checked, Annotations, Vec<Diagnostic>) {
    let mut checker = Checker {
        files,
        options,
        out: Checked::default(),
        annotations: Annotations::default(),
        diagnostics: Vec::new(),
        here: Context::default(),
        library: FxHashMap::default(),
        top_levels: Vec::new(),
        flexible: files.iter().map(|file| literals::classify(&file.ast)).collect(),
        signatures: Vec::new(),
        structs: Vec::new(),
        initializers: Arena::default(),
        calling_initializers: FxHashSet::default(),
        enum_members: FxHashMap::default(),
        tags: FxHashMap::default(),
        used: Vec::new(),
        unfinished: Vec::new(),
    };
    checker.declare_library();
    (0..files.len()).for_each(|file| checker.file(file));
    (checker.out, checker.annotations, checker.diagnostics)
}

impl<'a> Checker<'a> {
    fn ast(&self) -> &'a ast::Program {
        &self.files[self.here.file].ast
    }

    fn syntax(&self, id: ast::ExprId) -> &'a ast::Expr {
        &self.ast().expressions[id]
    }

    /// Checks something that stands at the top level of a file, whatever is being checked now.
    fn at_top_level<T>(
        &mut self,
        file: usize,
        inside: Option<Id<Struct>>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer =
            std::mem::replace(&mut self.here, Context { file, inside, ..Context::default() });
        let result = check(self);
        self.here = outer;
        result
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports an expression as wrong.
    fn fail(&mut self, diagnostic: Diagnostic) -> ExprId {
        let span = diagnostic.span();
        self.report(diagnostic);
        self.error(span)
    }

    fn error(&mut self, span: Span) -> ExprId {
        self.expr(ExprKind::Error, ERROR, span)
    }

    fn expr(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        self.out.expressions.add(Expr { kind, ty, span })
    }

    fn stmt(&mut self, kind: StmtKind, span: Span) -> Id<Stmt> {
        self.out.statements.add(Stmt { kind, span })
    }

    fn type_of(&self, expr: ExprId) -> Ty {
        self.out.expressions[expr].ty
    }

    fn span_of(&self, expr: ExprId) -> Span {
        self.out.expressions[expr].span
    }

    fn kind(&self, ty: Ty) -> &Kind {
        &self.out.types.kinds[ty]
    }

    fn type_name(&self, ty: Ty) -> String {
        self.out.types.name(ty)
    }

    /// Makes the type of what stands at `span`, within the limit on nesting.
    fn make_type(&mut self, kind: Kind, span: Span) -> Ty {
        let (ty, limit) = (self.out.types.intern(kind), self.options.max_nesting);
        if self.out.types.depth(ty) <= limit {
            return ty;
        }
        let message = format!("this type is nested more deeply than the limit of {limit} levels");
        self.report(Diagnostic::new(codes::LIMIT, span, message));
        ERROR
    }

    fn variable(&mut self, name: &str, span: Span, ty: Ty, constant: bool) -> VarId {
        self.used.push(false);
        self.out.variables.add(Variable {
            name: name.into(),
            span,
            ty,
            constant,
            global: false,
            assigned: false,
            captured_early: false,
            literal: None,
        })
    }
}
