//! Resolves names, checks types, and finds what each nested function captures.

mod assignment;
mod call;
mod expression;
mod host;
mod operator;
mod postfix;
mod statement;
mod types;

use fourc_common::frontend::HostMember;
use fourc_common::ir::{Op, Type, Types};
use fourc_common::semantics::host::{Host, HostName, Property};
use fourc_common::semantics::{Captures, Loops, Scopes, messages};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Compilation, Diagnostic, Id, Span, Table};
use rustc_hash::FxHashMap;
pub(crate) use types::{LONGEST_SPELLING, UNKNOWN, spell};

use crate::ast::{self, Expr, ExprId, Nodes, Program, Statement};
use crate::{library, token};

pub(crate) type VariableId<'a> = Id<Variable<'a>>;

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Meaning<'a> {
    Type(Type),
    Variable(VariableId<'a>),
    Pi,
    /// A function of the library, by the instruction that does its work.
    Library(Op, Type),
    Host(HostName<'a>),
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

/// A struct's declaration.
pub(crate) struct Struct<'a> {
    pub(crate) name: &'a Name,
    fields: &'a [ast::Typed],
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
    pub(crate) structs: FxHashMap<Type, Struct<'a>>,
    /// The number of each field of each struct.
    pub(crate) fields: FxHashMap<(Type, &'a str), u32>,
    /// The members of the host's objects that expressions name.
    pub(crate) methods: Table<Spanned<Expr>, &'a HostMember>,
    pub(crate) properties: Table<Spanned<Expr>, Property<'a, Type>>,
    pub(crate) exposes_globals: bool,
}

impl Checked<'_> {
    /// Where the program declares something; the library's names have no such place.
    pub(crate) fn definition(&self, meaning: Meaning<'_>) -> Option<Span> {
        match meaning {
            Meaning::Type(ty) => Some(self.structs.get(&ty)?.name.span),
            Meaning::Variable(id) => Some(self.variables[Id::new(id.index())].name.span),
            _ => None,
        }
    }

    /// If `call` calls a method, its object, and whether that is followed by `?.`.
    pub(crate) fn receiver(&self, nodes: &Nodes, call: ExprId) -> Option<(ExprId, bool)> {
        if let Expr::Call { callee, .. } = nodes.expressions[call].kind
            && let Expr::Field { object, is_optional, .. } = nodes.expressions[callee].kind
            && self.methods.get(callee).is_some()
        {
            return Some((object, is_optional));
        }
        None
    }

    /// Where a struct declares a field.
    pub(crate) fn field_definition(&self, owner: Type, field: &str) -> Option<Span> {
        let number = *self.fields.get(&(owner, field))?;
        let (name, _) = &self.structs.get(&owner)?.fields[number as usize];
        Some(name.span)
    }
}

struct Checker<'a> {
    nodes: &'a Nodes,
    checked: Checked<'a>,
    diagnostics: Vec<Diagnostic>,
    scopes: Scopes<'a, Meaning<'a>>,
    host: Host<'a, Type>,
    max_nesting: usize,
    /// How many blocks the current statement is inside.
    blocks: usize,
    /// The functions that it is inside, outermost first.
    functions: Vec<OpenFunction<'a>>,
    loops: Loops,
}

/// A function whose body is being checked.
#[derive(Clone, Copy)]
struct OpenFunction<'a> {
    id: VariableId<'a>,
    source: &'a ast::Function,
    result: Type,
}

pub(crate) fn check<'a, 'o: 'a>(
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
        functions: Vec::new(),
        loops: Loops::default(),
    };
    checker.declare_library();
    checker.statements(&program.body);
    checker.checked.captures.settle();
    checker.warn_of_unused_variables();

    compilation.report_all(checker.diagnostics);
    compilation.offer_references(checker.scopes);
    checker.checked
}

impl<'a> Checker<'a> {
    fn declare_library(&mut self) {
        let types = &mut self.checked.types;
        self.scopes.declare(library::PI, Meaning::Pi);
        for (name, ty) in library::TYPES {
            self.scopes.declare(name, Meaning::Type(ty));
        }
        for (name, op, ty) in library::functions(types) {
            self.scopes.declare(name, Meaning::Library(op, ty));
        }
        for (name, meaning) in self.host.names() {
            self.scopes.declare(name, Meaning::Host(meaning));
        }
        self.diagnostics.extend(self.host.warn_of_unspellable(token::is_name));
    }

    fn warn_of_unused_variables(&mut self) {
        for (_, variable) in self.checked.variables.iter() {
            if matches!(variable.role, Role::Let | Role::Const) && !variable.is_read {
                let name = variable.name;
                self.diagnostics.push(messages::unused_variable(&name.text, name.span));
            }
        }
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

    /// What keeps a name from being declared here.
    fn holder_of(&self, name: &Name) -> Option<Meaning<'a>> {
        self.scopes.get(&name.text).copied().filter(|it| !matches!(it, Meaning::Host(_)))
    }

    /// Makes a name visible, and says whether it was free. No name may hide another, except the host's.
    fn bind(&mut self, name: &'a Name, meaning: Meaning<'a>) -> bool {
        let earlier = self.holder_of(name);
        if let Some(earlier) = earlier {
            let first = self.checked.definition(earlier);
            let mut error = messages::redeclared(name, first);
            if first.is_some() && self.scopes.get_local(&name.text).is_none() {
                let help = "in Carlos an inner name cannot hide an outer one, so choose another";
                error = error.with_help(help);
            }
            self.diagnostics.push(error);
        }
        self.scopes.declare_name(name, meaning);
        earlier.is_none()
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
        if let Some(&meaning) = self.scopes.resolve(name) {
            return Some(meaning);
        }
        let mut error = self.scopes.undeclared(name, noun)?;
        if let Some(advice) = library::advice(&name.text) {
            error = error.with_help(advice);
        } else if error.help().is_none() {
            let note = "a name can only be used below its declaration, and inside its block";
            error = error.with_note(note);
        }
        self.diagnostics.push(error);
        None
    }

    /// Notes that the current function reads or writes a variable.
    fn note_use(&mut self, id: VariableId<'a>) {
        let variable = &mut self.checked.variables[id];
        variable.is_shared |= variable.depth < self.functions.len();
        // If the variable is a function and we are inside it, it is open at its own depth.
        variable.mentions_itself |=
            self.functions.get(variable.depth).is_some_and(|open| open.id == id);
        if !variable.is_top_level {
            self.checked.captures.note_use(id, variable.depth);
        }
    }
}
