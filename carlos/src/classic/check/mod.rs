//! Resolves names and overloads, checks types, and finds what each nested function captures.

mod call;
mod declaration;
mod expression;
mod statement;
mod types;

use fourc_common::ir::{Type, Types};
use fourc_common::semantics::{Captures, Scopes, messages};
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
    /// The function of the same name before it in its block.
    previous_overload: Option<FunctionId<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Library(Routine),
    Host,
    /// A host function whose types this edition does not have.
    Inexpressible,
    Source(&'a ast::Function),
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
    pub(super) callees: Table<Spanned<Expr>, FunctionId<'a>>,
    pub(super) declared_variables: Table<Spanned<Statement>, VariableId<'a>>,
    pub(super) declared_functions: Table<Spanned<Statement>, FunctionId<'a>>,
    /// The declaration of each struct, by the optional type that its variables have.
    pub(super) structs: FxHashMap<Type, (&'a Name, &'a [Typed])>,
    /// The number and the type of each field.
    pub(super) fields: FxHashMap<(Type, &'a str), (u32, Type)>,
}

struct Checker<'a> {
    nodes: &'a Nodes,
    checked: Checked<'a>,
    diagnostics: Vec<Diagnostic>,
    scopes: Scopes<'a, Meaning<'a>>,
    max_nesting: usize,
    /// How many blocks the current statement is inside, counting the program itself.
    blocks: usize,
    /// The function that it is directly inside.
    function: Option<(&'a ast::Function, Type)>,
    /// For each loop around it in that function, whether the loop has a `break`.
    loops: Vec<bool>,
    /// The top level has called one of the program's functions.
    has_called: bool,
}

pub(super) fn check<'a, 'o: 'a>(
    program: &'a Program,
    compilation: &mut Compilation<'o>,
) -> Checked<'a> {
    let mut checker = Checker {
        nodes: &program.nodes,
        checked: Checked::default(),
        diagnostics: Vec::new(),
        scopes: Scopes::default(),
        max_nesting: compilation.options().max_nesting,
        blocks: 0,
        function: None,
        loops: Vec::new(),
        has_called: false,
    };
    for (name, routine, ty) in library::functions(&mut checker.checked.types) {
        checker.predeclare(name, Some(ty), Body::Library(routine));
    }
    for host in &compilation.options().host_functions {
        let ty = host.ir_type(&mut checker.checked.types, library::host_type);
        checker.predeclare(
            &host.name,
            ty,
            if ty.is_some() { Body::Host } else { Body::Inexpressible },
        );
    }
    checker.block(&program.body, |_| {});

    checker.checked.captures.settle();
    let unused = checker.checked.variables.iter().filter(|(_, variable)| !variable.is_read);
    let names = unused.map(|(_, variable)| &variable.declaration.name);
    compilation.report_all(names.map(|name| messages::unused_variable(&name.text, name.span)));
    compilation.report_all(checker.diagnostics);
    checker.checked
}

impl<'a> Checker<'a> {
    fn predeclare(&mut self, name: &'a str, ty: Option<Type>, body: Body<'a>) {
        let (parameters, result) =
            ty.and_then(|ty| self.checked.types.signature(ty)).unwrap_or((&[], UNKNOWN));
        let function = Function {
            name,
            parameters: parameters.to_vec(),
            result,
            body,
            previous_overload: None,
        };
        self.scopes.declare(name, Meaning::Functions(self.checked.functions.add(function)));
    }

    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    fn refuse(&mut self, error: Diagnostic) -> Type {
        self.diagnostics.push(error);
        UNKNOWN
    }

    fn look_up(&mut self, name: &Name, noun: &str) -> Option<Meaning<'a>> {
        if let Some(&meaning) = self.scopes.get(&name.text) {
            return Some(meaning);
        }
        let error = self.scopes.undeclared(name, noun)?;
        let help = match &*name.text {
            "float" | "double" => "the type is called `real`",
            "String" | "str" => "the type is called `string`",
            "bool" => "the type is called `boolean`",
            "let" | "var" | "const" => {
                "classic Carlos declares a variable with its type, as in `int x = 1;`"
            }
            "function" | "def" => {
                "classic Carlos starts a function with its result type, or with `void`"
            }
            "printf" | "println" | "puts" => "output is written with `print a, b;`",
            "len" | "strlen" => "the length of a string or an array is `length x`",
            _ if error.help().is_none() && noun == "variable" => {
                "declare it above with its type, as in `int x = 0;`"
            }
            _ => "",
        };
        self.diagnostics.push(if help.is_empty() { error } else { error.with_help(help) });
        None
    }
}
