//! Resolves names and checks types.

mod call;
mod expression;
mod host;
mod statement;

use std::collections::HashMap;
use std::fmt;

use fourc_common::diagnostic::{codes, quote};
use fourc_common::frontend::{HostConstant, HostFunction, HostMember, Shape};
use fourc_common::semantics::host::Host;
use fourc_common::semantics::{Loops, Scopes, messages};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Compilation, Diagnostic, Id, Span, Table};

use crate::ast::{self, Declarations, Expr, ExprId, Nodes, Program, Scalar, Type, Variables};
use crate::library::{self, Routine};

pub(crate) const INTEGER: Type = Type::Scalar(Scalar::Integer);
pub(crate) const STRING: Type = Type::Scalar(Scalar::String);
pub(crate) const BOOLEAN: Type = Type::Scalar(Scalar::Boolean);

/// The type of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found<'a> {
    Is(Type),
    /// One of the host's objects, of the type with this name.
    Object(&'a str),
    /// A procedure that is handed to the host, which wants one of this shape.
    Callback(&'a Shape),
    /// `{}`, which fits any list type.
    EmptyList,
    /// An error was reported, so this fits anything.
    Unknown,
}

impl Found<'_> {
    fn fits(self, expected: Type) -> bool {
        match self {
            Found::Is(ty) => ty == expected,
            Found::EmptyList => matches!(expected, Type::List(_)),
            Found::Object(_) | Found::Callback(_) => false,
            Found::Unknown => true,
        }
    }
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Found::Is(ty) => ty.fmt(f),
            Found::Object(name) => f.write_str(name),
            Found::Callback(_) => f.write_str("procedure"),
            Found::EmptyList => f.write_str("list"),
            Found::Unknown => f.write_str("?"),
        }
    }
}

/// What a name in an expression stands for.
#[derive(Clone, Copy)]
enum Meaning<'a> {
    Variable(Id<Variable<'a>>),
    HostConstant(&'a HostConstant),
}

/// A constant, variable or parameter.
pub(crate) struct Variable<'a> {
    pub(crate) name: &'a Name,
    pub(crate) ty: Found<'a>,
    pub(crate) role: Role,
    /// The procedure that declares it; a global has none.
    pub(crate) owner: Option<Id<Procedure<'a>>>,
    /// It is a global that a procedure uses.
    pub(crate) is_shared: bool,
    is_read: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Constant(ExprId),
    Variable,
    Parameter,
}

pub(crate) struct Procedure<'a> {
    pub(crate) name: &'a str,
    pub(crate) parameters: Vec<Parameter<'a>>,
    pub(crate) result: Option<Found<'a>>,
    pub(crate) body: Body<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    pub(crate) ty: Found<'a>,
    /// Where the type is written, if that is in the program.
    pub(crate) written: Option<Span>,
}

#[derive(Clone, Copy)]
pub(crate) enum Body<'a> {
    Library(Routine),
    Host(&'a HostFunction),
    Member(&'a HostMember),
    /// A host function that needs this shape, which Chimera has no type for.
    Inexpressible(&'a Shape),
    Source(&'a ast::Procedure),
}

impl Procedure<'_> {
    /// Its header, under the name that it is called by.
    pub(crate) fn signature(&self, name: &str) -> String {
        let parameters: Vec<String> =
            self.parameters.iter().map(|parameter| parameter.ty.to_string()).collect();
        let result = self.result.map(|ty| format!(": {ty}")).unwrap_or_default();
        format!("{name}({}){result}", parameters.join(", "))
    }

    pub(crate) fn definition(&self) -> Option<Span> {
        if let Body::Source(source) = self.body { Some(source.name.span) } else { None }
    }
}

/// All that the checker learns about a program.
#[derive(Default)]
pub(crate) struct Checked<'a> {
    pub(crate) variables: Arena<Variable<'a>>,
    /// The constants and variables that no procedure owns.
    pub(crate) globals: Vec<Id<Variable<'a>>>,
    /// Those of each of the program's procedures, starting with its parameters.
    pub(crate) locals: Table<Procedure<'a>, Vec<Id<Variable<'a>>>>,
    pub(crate) procedures: Arena<Procedure<'a>>,
    pub(crate) types: Table<Spanned<Expr>, Found<'a>>,
    pub(crate) names: Table<Spanned<Expr>, Id<Variable<'a>>>,
    pub(crate) constants: Table<Spanned<Expr>, &'a HostConstant>,
    /// The procedure that a call goes to, or that a name hands to the host.
    pub(crate) callees: Table<Spanned<Expr>, Id<Procedure<'a>>>,
    pub(crate) exposes_globals: bool,
}

struct Checker<'a> {
    program: &'a Program,
    nodes: &'a Nodes,
    checked: Checked<'a>,
    diagnostics: Vec<Diagnostic>,
    variables: Scopes<'a, Meaning<'a>>,
    procedures: Scopes<'a, Id<Procedure<'a>>>,
    host: Host<'a, host::HostType<'a>>,
    /// The members of the host's objects by the name that calls them, each with its type's name.
    members: HashMap<String, Vec<(&'a str, Id<Procedure<'a>>)>>,
    /// The procedure whose body is being checked.
    current: Option<(Id<Procedure<'a>>, &'a ast::Procedure)>,
    loops: Loops,
}

pub(crate) fn check<'a, 'o: 'a>(
    program: &'a Program,
    compilation: &mut Compilation<'o>,
) -> Checked<'a> {
    let mut checker = Checker {
        program,
        nodes: &program.nodes,
        checked: Checked {
            exposes_globals: compilation.options().exposes_globals,
            ..Checked::default()
        },
        host: Host::new(compilation.options()),
        members: HashMap::new(),
        diagnostics: Vec::new(),
        variables: Scopes::new(compilation.goal()),
        procedures: Scopes::new(compilation.goal()),
        current: None,
        loops: Loops::default(),
    };
    for procedure in library::procedures() {
        checker.predeclare(procedure);
    }
    checker.declare_host();
    checker.declarations(&program.globals);
    checker.checked.globals = checker.variables_since(Id::new(0));
    for procedure in &program.procedures {
        checker.procedure(procedure);
    }
    checker.block(&program.body);

    for (_, variable) in checker.checked.variables.iter() {
        if variable.role == Role::Variable && !variable.is_read {
            compilation.report(messages::unused_variable(&variable.name.text, variable.name.span));
        }
    }
    compilation.report_all(checker.diagnostics);
    compilation.offer_references(checker.variables);
    compilation.offer_references(checker.procedures);
    checker.checked
}

impl<'a> Checker<'a> {
    fn predeclare(&mut self, procedure: Procedure<'a>) {
        let name = procedure.name;
        let id = self.checked.procedures.add(procedure);
        self.procedures.declare(name, id);
    }

    fn declarations(&mut self, declarations: &'a Declarations) {
        for constant in &declarations.constants {
            let mut ty = self.expression(constant.value);
            if ty == Found::EmptyList {
                let message =
                    format!("the constant {} cannot be an empty list", quote(&constant.name.text));
                let error =
                    Diagnostic::new(codes::TYPE_MISMATCH, self.span(constant.value), message);
                self.diagnostics
                    .push(error.with_help("a variable of a list type starts out empty"));
                ty = Found::Unknown;
            }
            self.declare(&constant.name, ty, Role::Constant(constant.value));
        }
        self.groups(&declarations.variables, Role::Variable);
    }

    fn groups(&mut self, groups: &'a [Variables], role: Role) {
        for group in groups {
            for name in &group.names {
                self.declare(name, Found::Is(group.ty.kind), role);
            }
        }
    }

    fn declare(&mut self, name: &'a Name, mut ty: Found<'a>, role: Role) {
        if let Some(&Meaning::Variable(first)) = self.variables.get_local(&name.text) {
            self.diagnostics
                .push(messages::redeclared(name, Some(self.checked.variables[first].name.span)));
            // Later uses may mean either declaration.
            ty = Found::Unknown;
        }
        let owner = self.current.map(|(id, _)| id);
        let variable = Variable { name, ty, role, owner, is_shared: false, is_read: false };
        self.variables.declare_name(name, Meaning::Variable(self.checked.variables.add(variable)));
    }

    fn procedure(&mut self, source: &'a ast::Procedure) {
        let id = self.declare_procedure(source);
        self.current = Some((id, source));
        self.variables.enter();
        let first_local = self.checked.variables.next_id();
        self.groups(&source.parameters, Role::Parameter);
        self.declarations(&source.locals);
        self.checked.locals.insert(id, self.variables_since(first_local));
        self.block(&source.body);
        self.variables.leave();
        self.current = None;
    }

    fn variables_since(&self, first: Id<Variable<'a>>) -> Vec<Id<Variable<'a>>> {
        (first.index()..self.checked.variables.next_id().index()).map(Id::new).collect()
    }

    fn declare_procedure(&mut self, source: &'a ast::Procedure) -> Id<Procedure<'a>> {
        let mut parameters = Vec::new();
        for group in &source.parameters {
            let parameter =
                Parameter { ty: Found::Is(group.ty.kind), written: Some(group.ty.span) };
            parameters.extend(std::iter::repeat_n(parameter, group.names.len()));
        }
        let name = &source.name;
        let id = self.checked.procedures.add(Procedure {
            name: &name.text,
            parameters,
            result: source.result.map(|ty| Found::Is(ty.kind)),
            body: Body::Source(source),
        });
        match self.procedures.get(&name.text).map(|&first| &self.checked.procedures[first]) {
            // Calls go on meaning the first one.
            Some(first @ Procedure { body: Body::Library(_) | Body::Source(_), .. }) => {
                self.diagnostics.push(messages::redeclared(name, first.definition()));
                self.procedures.record_declaration(name);
            }
            // The name is free, or it is the host's and so may be hidden.
            _ => self.procedures.declare_name(name, id),
        }
        id
    }

    /// Reports an error, and gives the type of what has one.
    fn refuse(&mut self, error: Diagnostic) -> Found<'a> {
        self.diagnostics.push(error);
        Found::Unknown
    }

    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }
}
