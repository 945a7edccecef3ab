//! Resolves names, checks types, and finds what each nested function captures.

mod expression;
mod operator;
mod postfix;
mod statement;
mod types;

use fourc_common::ir::{Op, Type, Types};
use fourc_common::semantics::{Captures, Scopes, messages};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Compilation, Diagnostic, Id, Span, Table};
use rustc_hash::FxHashMap;
pub(crate) use types::{LONGEST_SPELLING, UNKNOWN, spell};

use crate::ast::{self, Expr, ExprId, Nodes, Program, Statement};
use crate::library;

pub(crate) type VariableId<'a> = Id<Variable<'a>>;

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Meaning<'a> {
    Type(Type),
    Variable(VariableId<'a>),
    Pi,
    /// A function of the library, by the instruction that does its work.
    Library(Op, Type),
    /// A function of the host. Its type is unknown if Carlos cannot express it.
    Host(Type),
}

/// Anything with a value that a program declares.
pub(crate) struct Variable<'a> {
    pub(crate) name: &'a Name,
    pub(crate) ty: Type,
    pub(crate) role: Role<'a>,
    /// It is declared outside every block, so it exists just once.
    pub(crate) is_top_level: bool,
    /// A function other than the one that declares it uses it.
    pub(crate) is_shared: bool,
    pub(crate) is_assigned: bool,
    /// Its value is used. Calling a function by its name does not count.
    pub(crate) is_read: bool,
    /// It is a function that is used as a value inside itself.
    pub(crate) mentions_itself: bool,
    /// How many functions its declaration is inside.
    depth: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    Let,
    Const,
    Parameter,
    Iterator,
    Function(&'a ast::Function),
}

/// All that the checker learns about a program.
#[derive(Default)]
pub(crate) struct Checked<'a> {
    pub(crate) types: Types,
    /// A function's parameters come right after it.
    pub(crate) variables: Arena<Variable<'a>>,
    pub(crate) captures: Captures<VariableId<'a>, VariableId<'a>>,
    pub(crate) expression_types: Table<Spanned<Expr>, Type>,
    pub(crate) written_types: Table<Spanned<ast::Type>, Type>,
    pub(crate) meanings: Table<Spanned<Expr>, Meaning<'a>>,
    /// The variable, function or iterator that a statement declares.
    pub(crate) declared: Table<Spanned<Statement>, VariableId<'a>>,
    pub(crate) structs: FxHashMap<Type, (&'a Name, &'a [ast::Typed])>,
    /// The number of each field of each struct.
    pub(crate) fields: FxHashMap<(Type, &'a str), u32>,
}

impl Checked<'_> {
    /// Where the program declares something; the library's names have no such place.
    pub(crate) fn definition(&self, meaning: Meaning<'_>) -> Option<Span> {
        match meaning {
            Meaning::Type(ty) => self.structs.get(&ty).map(|(name, _)| name.span),
            Meaning::Variable(id) => Some(self.variables[Id::new(id.index())].name.span),
            _ => None,
        }
    }
}

struct Checker<'a> {
    nodes: &'a Nodes,
    checked: Checked<'a>,
    diagnostics: Vec<Diagnostic>,
    scopes: Scopes<'a, Meaning<'a>>,
    max_nesting: usize,
    /// How many blocks the current statement is inside.
    blocks: usize,
    /// The functions that it is inside, with their result types.
    functions: Vec<(VariableId<'a>, &'a ast::Function, Type)>,
    /// For each loop around it in the innermost function, whether that has a `break`.
    loops: Vec<bool>,
}

pub(crate) fn check<'a, 'o: 'a>(
    program: &'a Program,
    compilation: &mut Compilation<'o>,
) -> Checked<'a> {
    let mut checked = Checked::default();
    let mut scopes = Scopes::default();
    scopes.declare(library::PI, Meaning::Pi);
    library::TYPES.into_iter().for_each(|(name, ty)| scopes.declare(name, Meaning::Type(ty)));
    for (name, op, ty) in library::functions(&mut checked.types) {
        scopes.declare(name, Meaning::Library(op, ty));
    }
    for host in &compilation.options().host_functions {
        let ty = host.ir_type(&mut checked.types, library::host_type);
        scopes.declare(&host.name, Meaning::Host(ty.unwrap_or(UNKNOWN)));
    }

    let nodes = &program.nodes;
    let mut checker = Checker {
        nodes,
        checked,
        diagnostics: Vec::new(),
        scopes,
        max_nesting: compilation.options().max_nesting,
        blocks: 0,
        functions: Vec::new(),
        loops: Vec::new(),
    };
    checker.statements(&program.body);
    let Checker { mut checked, diagnostics, .. } = checker;
    checked.captures.settle();
    compilation.report_all(diagnostics);
    for (_, variable) in checked.variables.iter() {
        if matches!(variable.role, Role::Let | Role::Const) && !variable.is_read {
            compilation.report(messages::unused_variable(&variable.name.text, variable.name.span));
        }
    }
    checked
}

impl<'a> Checker<'a> {
    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    fn refuse(&mut self, error: Diagnostic) -> Type {
        self.diagnostics.push(error);
        UNKNOWN
    }

    /// Makes a name visible, and says whether it was free. No name may hide another.
    fn bind(&mut self, name: &'a Name, meaning: Meaning<'a>) -> bool {
        let first = self.scopes.get(&name.text).copied();
        if let Some(first) = first {
            let error = messages::redeclared(name, self.checked.definition(first));
            let is_outer = self.scopes.get_local(&name.text).is_none() && error.help().is_none();
            let help = "in Carlos an inner name cannot hide an outer one, so choose another";
            self.diagnostics.push(if is_outer { error.with_help(help) } else { error });
        }
        self.scopes.declare(&name.text, meaning);
        first.is_none()
    }

    fn declare(&mut self, name: &'a Name, ty: Type, role: Role<'a>) -> VariableId<'a> {
        let id = self.checked.variables.next_id();
        let is_free = self.bind(name, Meaning::Variable(id));
        self.checked.variables.add(Variable {
            name,
            // Later uses may mean either declaration.
            ty: if is_free { ty } else { UNKNOWN },
            role,
            is_top_level: self.blocks == 0,
            is_shared: false,
            is_assigned: false,
            is_read: false,
            mentions_itself: false,
            depth: self.functions.len(),
        })
    }

    fn look_up(&mut self, name: &Name, noun: &str) -> Option<Meaning<'a>> {
        let meaning = self.scopes.get(&name.text).copied();
        if meaning.is_none()
            && let Some(error) = self.scopes.undeclared(name, noun)
        {
            self.diagnostics.push(match &*name.text {
                "null" | "nil" | "None" | "undefined" => {
                    error.with_help("an empty optional names its type, as in `no int`")
                }
                "True" | "False" => error.with_help("`true` and `false` are written in lower case"),
                "bool" => error.with_help("the type is called `boolean`"),
                "real" | "double" => error.with_help("the type is called `float`"),
                "str" | "char" => error.with_help("the type is called `string`"),
                "len" | "length" => error.with_help("the length of an array is `#array`"),
                "console" | "println" | "printf" => {
                    error.with_help("output is written with `print(…);`")
                }
                "pi" | "PI" => error.with_help("the constant is called `π`"),
                _ if error.help().is_none() => error.with_note(
                    "a name can only be used below its declaration, and inside its block",
                ),
                _ => error,
            });
        }
        meaning
    }

    /// Notes that the current function reads or writes a variable.
    fn note_use(&mut self, id: VariableId<'a>) {
        let variable = &mut self.checked.variables[id];
        variable.is_shared |= variable.depth < self.functions.len();
        variable.mentions_itself |=
            self.functions.get(variable.depth).is_some_and(|&(open, ..)| open == id);
        if !variable.is_top_level {
            self.checked.captures.note_use(id, variable.depth);
        }
    }
}
