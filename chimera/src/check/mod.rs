//! Resolves names and checks types.

mod expression;
mod statement;

use std::fmt;

use fourc_common::diagnostic::{codes, quote};
use fourc_common::frontend::{HostFunction, Shape};
use fourc_common::semantics::{Scopes, messages};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Compilation, Diagnostic, Id, Span, Table};

use crate::ast::{self, Declarations, Expr, ExprId, Nodes, Program, Scalar, Type, Variables};
use crate::library::{self, Routine};

pub(crate) const INTEGER: Type = Type::Scalar(Scalar::Integer);
pub(crate) const STRING: Type = Type::Scalar(Scalar::String);
pub(crate) const BOOLEAN: Type = Type::Scalar(Scalar::Boolean);

/// The type of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Is(Type),
    /// `{}`, which fits any list type.
    EmptyList,
    /// An error was reported, so this fits anything.
    Unknown,
}

impl Found {
    fn fits(self, expected: Type) -> bool {
        match self {
            Found::Is(ty) => ty == expected,
            Found::EmptyList => matches!(expected, Type::List(_)),
            Found::Unknown => true,
        }
    }
}

impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Found::Is(ty) => ty.fmt(f),
            Found::EmptyList => f.write_str("list"),
            Found::Unknown => f.write_str("?"),
        }
    }
}

/// A constant, variable or parameter.
pub(crate) struct Variable<'a> {
    pub(crate) name: &'a Name,
    pub(crate) ty: Found,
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
    /// Each type, and where it is written if that is in the program.
    pub(crate) parameters: Vec<(Type, Option<Span>)>,
    pub(crate) result: Option<Type>,
    pub(crate) body: Body<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Body<'a> {
    Library(Routine),
    Host,
    /// A host function whose types Chimera does not have.
    Inexpressible,
    Source(&'a ast::Procedure),
}

impl Procedure<'_> {
    pub(crate) fn signature(&self) -> String {
        let parameters: Vec<String> =
            self.parameters.iter().map(|(ty, _)| ty.to_string()).collect();
        let result = self.result.map(|ty| format!(": {ty}")).unwrap_or_default();
        format!("{}({}){result}", self.name, parameters.join(", "))
    }

    pub(crate) fn definition(&self) -> Option<Span> {
        if let Body::Source(source) = self.body { Some(source.name.span) } else { None }
    }
}

/// All that the checker learns about a program.
#[derive(Default)]
pub(crate) struct Checked<'a> {
    /// Each procedure's are together, and start with its parameters.
    pub(crate) variables: Arena<Variable<'a>>,
    pub(crate) procedures: Arena<Procedure<'a>>,
    pub(crate) types: Table<Spanned<Expr>, Found>,
    pub(crate) names: Table<Spanned<Expr>, Id<Variable<'a>>>,
    pub(crate) callees: Table<Spanned<Expr>, Id<Procedure<'a>>>,
}

struct Checker<'a> {
    program: &'a Program,
    nodes: &'a Nodes,
    checked: Checked<'a>,
    diagnostics: Vec<Diagnostic>,
    variables: Scopes<'a, Id<Variable<'a>>>,
    procedures: Scopes<'a, Id<Procedure<'a>>>,
    /// The procedure whose body is being checked.
    current: Option<(Id<Procedure<'a>>, &'a ast::Procedure)>,
    /// For each loop around the current statement, whether it has an `exit`.
    loops: Vec<bool>,
}

pub(crate) fn check<'a, 'o: 'a>(
    program: &'a Program,
    compilation: &mut Compilation<'o>,
) -> Checked<'a> {
    let mut checker = Checker {
        program,
        nodes: &program.nodes,
        checked: Checked::default(),
        diagnostics: Vec::new(),
        variables: Scopes::default(),
        procedures: Scopes::default(),
        current: None,
        loops: Vec::new(),
    };
    for procedure in
        library::procedures().chain(compilation.options().host_functions.iter().map(host_procedure))
    {
        checker.procedures.declare(procedure.name, checker.checked.procedures.add(procedure));
    }
    checker.declarations(&program.globals);
    program.procedures.iter().for_each(|procedure| checker.procedure(procedure));
    checker.block(&program.body);

    let variables = checker.checked.variables.iter().map(|(_, variable)| variable);
    let unused = variables.filter(|variable| variable.role == Role::Variable && !variable.is_read);
    compilation.report_all(
        unused.map(|variable| messages::unused_variable(&variable.name.text, variable.name.span)),
    );
    compilation.report_all(checker.diagnostics);
    checker.checked
}

fn host_procedure(host: &HostFunction) -> Procedure<'_> {
    let scalar = |shape: &Shape| match shape {
        Shape::Int { .. } => Some(Scalar::Integer),
        Shape::String => Some(Scalar::String),
        Shape::Bool => Some(Scalar::Boolean),
        _ => None,
    };
    let ty = |shape: &Shape| match shape {
        Shape::Array(element) => scalar(element).map(Type::List),
        _ => scalar(shape).map(Type::Scalar),
    };
    let parameters: Vec<_> = host.parameters.iter().filter_map(ty).map(|ty| (ty, None)).collect();
    let result = ty(&host.result);
    let fits = parameters.len() == host.parameters.len()
        && (result.is_some() || host.result == Shape::Unit);
    Procedure {
        name: &host.name,
        parameters,
        result,
        body: if fits { Body::Host } else { Body::Inexpressible },
    }
}

impl<'a> Checker<'a> {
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
            group.names.iter().for_each(|name| self.declare(name, Found::Is(group.ty.kind), role));
        }
    }

    fn declare(&mut self, name: &'a Name, mut ty: Found, role: Role) {
        if let Some(&first) = self.variables.get_local(&name.text) {
            self.diagnostics
                .push(messages::redeclared(name, Some(self.checked.variables[first].name.span)));
            ty = Found::Unknown;
        }
        let owner = self.current.map(|(id, _)| id);
        let variable = Variable { name, ty, role, owner, is_shared: false, is_read: false };
        self.variables.declare(&name.text, self.checked.variables.add(variable));
    }

    fn procedure(&mut self, source: &'a ast::Procedure) {
        let each =
            |group: &'a Variables| group.names.iter().map(|_| (group.ty.kind, Some(group.ty.span)));
        let id = self.checked.procedures.add(Procedure {
            name: &source.name.text,
            parameters: source.parameters.iter().flat_map(each).collect(),
            result: source.result.map(|ty| ty.kind),
            body: Body::Source(source),
        });
        match self.procedures.get(&source.name.text) {
            Some(&first) => self.diagnostics.push(messages::redeclared(
                &source.name,
                self.checked.procedures[first].definition(),
            )),
            None => self.procedures.declare(&source.name.text, id),
        }
        self.current = Some((id, source));
        self.variables.enter();
        self.groups(&source.parameters, Role::Parameter);
        self.declarations(&source.locals);
        self.block(&source.body);
        self.variables.leave();
        self.current = None;
    }

    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }
}
