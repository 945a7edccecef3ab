//! Resolves names and overloads, checks types, and finds what each nested function captures.

mod call;
mod declaration;
mod expression;
mod host;
mod statement;
mod types;

use fourc_common::frontend::{HostConstant, HostFunction, HostMember, Shape};
use fourc_common::ir::{Type, Types};
use fourc_common::semantics::host::{Host, Property};
use fourc_common::semantics::{Captures, Loops, Scopes, messages};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Compilation, Diagnostic, Id, Span, Table};
use rustc_hash::FxHashMap;
pub(super) use types::NULL;

use super::ast::{self, Expr, ExprId, Nodes, Program, Statement, Typed};
use super::library::{self, Routine};
use crate::check::UNKNOWN;

pub(super) type VariableId<'a> = Id<Variable<'a>>;
pub(super) type FunctionId<'a> = Id<Function<'a>>;

/// What a name stands for.
#[derive(Clone, Copy)]
enum Meaning<'a> {
    Struct(Type),
    Variable(VariableId<'a>),
    /// The last of a block's functions of that name.
    Functions(FunctionId<'a>),
    HostType(&'a Shape),
    Constant(&'a HostConstant),
}

pub(super) struct Variable<'a> {
    pub(super) declaration: &'a Typed,
    pub(super) ty: Type,
    /// It is declared outside every block, so it exists just once.
    pub(super) is_top_level: bool,
    /// A function other than the one that declares it uses it.
    pub(super) is_shared: bool,
    /// Such a function assigns it.
    pub(super) is_assigned_inside: bool,
    /// Nothing but its initializer assigns it, and no function can run before that.
    pub(super) is_constant: bool,
    is_read: bool,
    /// How many functions its declaration is inside.
    depth: usize,
}

pub(super) struct Function<'a> {
    pub(super) name: &'a str,
    pub(super) parameters: Vec<Type>,
    pub(super) result: Type,
    pub(super) body: Body<'a>,
    /// It is declared outside every block, so it captures nothing.
    is_top_level: bool,
    /// The function of the same name before it in its block.
    previous_overload: Option<FunctionId<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Library(Routine),
    Host(&'a HostFunction),
    Method(&'a HostMember),
    /// A host function that needs this shape, which this edition has no type for.
    Inexpressible(&'a Shape),
    Source(&'a ast::Function),
}

/// A struct's declaration.
#[derive(Clone, Copy)]
pub(super) struct Struct<'a> {
    pub(super) name: &'a Name,
    fields: &'a [Typed],
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) number: u32,
    ty: Type,
    /// The name in its declaration, unless it is the host's.
    pub(super) span: Option<Span>,
}

/// All that the checker learns about a program.
#[derive(Default)]
pub(super) struct Checked<'a> {
    pub(super) types: Types,
    pub(super) variables: Arena<Variable<'a>>,
    pub(super) functions: Arena<Function<'a>>,
    pub(super) captures: Captures<FunctionId<'a>, VariableId<'a>>,
    /// The first of a function's parameters, which are numbered in a row.
    pub(super) first_parameters: Table<Function<'a>, VariableId<'a>>,
    pub(super) expression_types: Table<Spanned<Expr>, Type>,
    pub(super) names: Table<Spanned<Expr>, VariableId<'a>>,
    pub(super) constants: Table<Spanned<Expr>, &'a HostConstant>,
    pub(super) properties: Table<Spanned<Expr>, Property<'a, Type>>,
    /// The function that a call goes to, or that a name hands to the host.
    pub(super) callees: Table<Spanned<Expr>, FunctionId<'a>>,
    pub(super) declared_variables: Table<Spanned<Statement>, VariableId<'a>>,
    pub(super) declared_functions: Table<Spanned<Statement>, FunctionId<'a>>,
    /// The declaration of each struct, by the optional type that its variables have.
    pub(super) structs: FxHashMap<Type, Struct<'a>>,
    /// Each field, by that type and its name.
    pub(super) fields: FxHashMap<(Type, &'a str), Field>,
    pub(super) exposes_globals: bool,
}

struct Checker<'a> {
    nodes: &'a Nodes,
    checked: Checked<'a>,
    diagnostics: Vec<Diagnostic>,
    scopes: Scopes<'a, Meaning<'a>>,
    host: Host<'a, Type>,
    max_nesting: usize,
    /// How many blocks the current statement is inside, counting the program itself.
    blocks: usize,
    /// The function that it is directly inside, and the type of its result.
    function: Option<(&'a ast::Function, Type)>,
    loops: Loops,
    /// The top level has called one of the program's functions.
    has_called: bool,
}

pub(super) fn check<'a, 'o: 'a>(
    program: &'a Program,
    compilation: &mut Compilation<'o>,
) -> Checked<'a> {
    let mut checker = Checker {
        nodes: &program.nodes,
        checked: Checked {
            exposes_globals: compilation.options().exposes_globals,
            ..Checked::default()
        },
        host: Host::new(compilation.options()),
        diagnostics: Vec::new(),
        scopes: Scopes::new(compilation.goal()),
        max_nesting: compilation.options().max_nesting,
        blocks: 0,
        function: None,
        loops: Loops::default(),
        has_called: false,
    };
    checker.declare_library();
    checker.declare_host();
    checker.block(&program.body);
    checker.checked.captures.settle();

    for (_, variable) in checker.checked.variables.iter() {
        if !variable.is_read {
            let name = &variable.declaration.name;
            compilation.report(messages::unused_variable(&name.text, name.span));
        }
    }
    compilation.report_all(checker.diagnostics);
    compilation.offer_references(checker.scopes);
    checker.checked
}

impl<'a> Checker<'a> {
    fn declare_library(&mut self) {
        for (name, routine, ty) in library::functions(&mut self.checked.types) {
            let (parameters, result) =
                self.checked.types.signature(ty).expect("the library gives function types");
            self.predeclare(Function {
                name,
                parameters: parameters.to_vec(),
                result,
                body: Body::Library(routine),
                is_top_level: true,
                previous_overload: None,
            });
        }
    }

    fn predeclare(&mut self, function: Function<'a>) {
        let name = function.name;
        let id = self.checked.functions.add(function);
        self.scopes.declare(name, Meaning::Functions(id));
    }

    /// The type of an expression that is already checked.
    fn type_of(&self, expression: ExprId) -> Type {
        self.checked.expression_types[expression]
    }

    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    /// Reports an error, and gives the type of what has one.
    fn refuse(&mut self, error: Diagnostic) -> Type {
        self.diagnostics.push(error);
        UNKNOWN
    }

    fn look_up(&mut self, name: &Name, noun: &str) -> Option<Meaning<'a>> {
        if let Some(&meaning) = self.scopes.resolve(name) {
            return Some(meaning);
        }
        let mut error = self.scopes.undeclared(name, noun)?;
        if let Some(advice) = library::advice(&name.text) {
            error = error.with_help(advice);
        } else if error.help().is_none() && noun == "variable" {
            error = error.with_help("declare it above with its type, as in `int x = 0;`");
        }
        self.diagnostics.push(error);
        None
    }
}
