//! The checker: resolves names, finds types, and turns the files' trees into one [`Checked`].
//!
//! The other languages note types beside their syntax tree. C² converts so much by itself that its
//! checker builds a new tree, in `tree.rs`, with every conversion spelt out. Here `ast::ExprId` is an
//! expression as it is written, and a bare `ExprId` one that is checked.
//!
//! All top-level names are declared first and bodies are checked afterwards. The initializer of a
//! global or a field is checked early if its inferred type is needed.

mod assignment;
mod call;
mod conversion;
mod declaration;
mod exports;
mod expression;
mod function;
mod host;
mod initializer;
mod literal;
mod loops;
mod member;
mod names;
mod operator;
mod statement;
mod structs;
pub(crate) mod tree;
pub(crate) mod types;

use fourc_common::diagnostic::codes;
use fourc_common::semantics::Scopes;
use fourc_common::semantics::host::Host;
use fourc_common::syntax::Name;
use fourc_common::{Arena, Code, Compilation, Diagnostic, Goal, Id, Options, Span, Table};
use rustc_hash::{FxHashMap, FxHashSet};

use self::exports::Offered;
use self::function::{Frame, Signature};
use self::initializer::Initializer;
use self::literal::Flexible;
use self::names::{Binding, Entity, TopLevel};
use self::structs::StructInfo;
use self::tree::{Checked, Enum, Expr, ExprId, ExprKind, Stmt, StmtKind, Struct, VarId, Variable};
use self::types::{ERROR, Kind, Ty};
use crate::ast;
use crate::imports::File;

const NEEDS_CONTEXT: Code = Code::semantic("E0601");
const BAD_TYPE: Code = Code::semantic("E0602");
const BAD_CONVERSION: Code = Code::semantic("E0603");
const BAD_PARAMETERS: Code = Code::semantic("E0604");
const REACHES_END: Code = Code::semantic("E0605");
const PRIVATE: Code = Code::semantic("E0606");
const NO_FIRST_VALUE: Code = Code::semantic("E0607");
const CIRCULAR_TYPE: Code = Code::semantic("E0608");

/// Where in the program the checker is.
struct Context<'a> {
    file: usize,
    /// The names of blocks and functions; empty at the top level.
    locals: Scopes<'a, Binding<'a>>,
    /// The struct whose private members are visible.
    inside: Option<Id<Struct>>,
    frame: Frame<'a>,
}

impl Context<'_> {
    /// The top level of a file.
    fn new(file: usize, inside: Option<Id<Struct>>, goal: Goal) -> Self {
        Context { file, locals: Scopes::new(goal), inside, frame: Frame::default() }
    }
}

#[derive(Clone, Copy)]
struct EnumMember {
    number: usize,
    /// Its name in the declaration, unless it is the host's.
    declared: Option<Span>,
}

struct Checker<'a> {
    files: &'a [File],
    options: &'a Options,
    goal: Goal,
    checked: Checked,
    diagnostics: Vec<Diagnostic>,
    here: Context<'a>,
    library: FxHashMap<&'a str, Entity<'a>>,
    host: Host<'a, Ty>,
    /// Whether the program has used something of the host that takes a function.
    has_callbacks: bool,
    offered: Offered,
    /// For each file, its top-level names.
    top_levels: Vec<TopLevel<'a>>,
    /// For each file, which of its expressions are made only of literals.
    flexible: Vec<Table<ast::Expr, Flexible>>,
    signatures: Vec<Signature<'a>>,
    structs: Vec<StructInfo<'a>>,
    initializers: Arena<Initializer>,
    /// The initializers that call a function of the program.
    calling_initializers: FxHashSet<Id<Initializer>>,
    enum_members: FxHashMap<(Id<Enum>, &'a str), EnumMember>,
    /// The number of each tag.
    tags: FxHashMap<&'a str, usize>,
    /// For each variable, whether anything reads it.
    used: Vec<bool>,
    /// The nested functions whose bodies are being checked.
    unfinished: Vec<VarId>,
}

pub(crate) fn check(files: &[File], compilation: &mut Compilation<'_>) -> Checked {
    let mut checker = Checker {
        files,
        options: compilation.options(),
        goal: compilation.goal(),
        checked: Checked::default(),
        diagnostics: Vec::new(),
        here: Context::new(0, None, compilation.goal()),
        library: FxHashMap::default(),
        host: Host::new(compilation.options()),
        has_callbacks: false,
        offered: Offered::default(),
        top_levels: Vec::new(),
        flexible: files.iter().map(|file| literal::classify(&file.ast)).collect(),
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
    for file in 0..files.len() {
        checker.at_top_level(file, None, Checker::file);
    }
    checker.export_functions();
    if checker.options.exposes_globals {
        checker.expose_globals(|span| compilation.source(span.file).name().to_owned());
    }

    compilation.report_all(checker.diagnostics);
    // Each context has handed its record on to the one around it.
    compilation.offer_references(checker.here.locals);
    checker.checked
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
        let outer = std::mem::replace(&mut self.here, Context::new(file, inside, self.goal));
        let result = check(self);
        let inner = std::mem::replace(&mut self.here, outer);
        self.here.locals.absorb(inner.locals);
        result
    }

    /// Notes the type of what stands at `span`, for the typed view.
    fn note_type(&mut self, span: Span, ty: Ty) {
        if self.goal == Goal::Everything && ty != ERROR {
            self.checked.annotations.types.insert(span, ty);
        }
    }

    /// Notes the declaration that a use of a name means; one of the library has none.
    fn note_use(&mut self, name: &Name, declaration: Option<Span>) {
        self.here.locals.record_use(name, declaration);
        if self.goal == Goal::Everything
            && let Some(declaration) = declaration
        {
            self.checked.annotations.definitions.insert(name.span, declaration);
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports an expression as wrong.
    fn refuse(&mut self, diagnostic: Diagnostic) -> ExprId {
        let span = diagnostic.span();
        self.report(diagnostic);
        self.error(span)
    }

    /// An expression that is wrong, and has been reported.
    fn error(&mut self, span: Span) -> ExprId {
        self.expr(ExprKind::Error, ERROR, span)
    }

    fn expr(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        self.checked.expressions.add(Expr { kind, ty, span })
    }

    fn stmt(&mut self, kind: StmtKind, span: Span) -> Id<Stmt> {
        self.checked.statements.add(Stmt { kind, span })
    }

    fn type_of(&self, expr: ExprId) -> Ty {
        self.checked.expressions[expr].ty
    }

    fn span_of(&self, expr: ExprId) -> Span {
        self.checked.expressions[expr].span
    }

    fn kind(&self, ty: Ty) -> &Kind {
        &self.checked.types.kinds[ty]
    }

    fn type_name(&self, ty: Ty) -> String {
        self.checked.types.name(ty)
    }

    /// Makes the type of what stands at `span`, within the limit on nesting.
    fn make_type(&mut self, kind: Kind, span: Span) -> Ty {
        let ty = self.checked.types.intern(kind);
        let limit = self.options.max_nesting;
        if self.checked.types.depth(ty) <= limit {
            return ty;
        }
        let message = format!("this type is nested more deeply than the limit of {limit} levels");
        self.report(Diagnostic::new(codes::LIMIT, span, message));
        ERROR
    }

    fn variable(&mut self, name: &str, span: Span, ty: Ty, constant: bool) -> VarId {
        self.used.push(false);
        self.checked.variables.add(Variable {
            name: name.into(),
            span,
            ty,
            constant,
            global: false,
            assigned: false,
            captured_early: false,
            literal: None,
            exposed_as: None,
        })
    }
}
