//! Turns a checked program into IR.

mod expression;
mod statement;

use std::collections::HashMap;

use fourc_common::ir::{self, Builder, FuncId, Module, Value};
use fourc_common::lowering::{Emit, Places, Storage};
use fourc_common::{Id, Span, Table};

use crate::ast::{self, ExprId, Nodes, Program, Scalar, Type};
use crate::check::{Body, Checked, Found, Procedure, Role, Variable};
use crate::library::Library;

struct Lowerer<'c, 'a> {
    b: Builder,
    nodes: &'a Nodes,
    checked: &'c Checked<'a>,
    library: Library,
    places: Places<'a, Variable<'a>>,
    functions: Table<Procedure<'a>, FuncId>,
    /// The types of the host's objects that the program uses.
    objects: HashMap<&'a str, ir::Type>,
    /// The result type of the current procedure.
    result: Option<Type>,
}

impl Emit for Lowerer<'_, '_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.b
    }
}

pub(crate) fn lower<'a>(program: &'a Program, checked: &Checked<'a>, b: Builder) -> Module {
    let mut lowerer = Lowerer {
        b,
        nodes: &program.nodes,
        checked,
        library: Library::default(),
        places: Places::default(),
        functions: Table::default(),
        objects: HashMap::new(),
        result: None,
    };
    let main = lowerer.b.declare_function("program", &[], ir::Type::UNIT);
    lowerer.b.begin(main, program.keyword);
    for &global in &checked.globals {
        lowerer.variable(global);
    }
    for (id, procedure) in checked.procedures.iter() {
        if let Body::Source(source) = procedure.body {
            lowerer.procedure(id, source);
        }
    }
    lowerer.block(&program.body);
    lowerer.b.end();
    lowerer.b.finish(main)
}

fn ir_type(b: &mut Builder, ty: Type) -> ir::Type {
    match ty {
        Type::Scalar(Scalar::Integer) => ir::Type::I32,
        Type::Scalar(Scalar::String) => ir::Type::STR,
        Type::Scalar(Scalar::Boolean) => ir::Type::BOOL,
        Type::List(element) => {
            let element = ir_type(b, Type::Scalar(element));
            b.types().array(element)
        }
    }
}

/// What a variable of the type starts as.
pub(crate) fn zero(b: &mut Builder, ty: Type, span: Span) -> Value {
    let ty = ir_type(b, ty);
    b.zero(ty, span).expect("each of Chimera's types has a starting value")
}

impl<'a> Lowerer<'_, 'a> {
    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    /// Gives a constant or variable its place and its first value.
    fn variable(&mut self, id: Id<Variable<'a>>) {
        let variable = &self.checked.variables[id];
        let Found::Is(ty) = variable.ty else { unreachable!("a checked variable has a type") };
        let value = match variable.role {
            Role::Constant(value) if let Some(literal) = self.literal(value) => {
                self.places.inline(id, literal);
                if variable.owner.is_some() || !self.checked.exposes_globals {
                    return;
                }
                self.expression(value)
            }
            Role::Constant(list) => self.expression(list),
            _ => zero(&mut self.b, ty, variable.name.span),
        };
        self.define(id, value);
    }

    fn define(&mut self, id: Id<Variable<'a>>, value: Value) {
        let variable = &self.checked.variables[id];
        let storage = match variable.owner {
            None if self.checked.exposes_globals => {
                Storage::Exposed { is_constant: matches!(variable.role, Role::Constant(_)) }
            }
            None => Storage::TopLevel { is_shared: variable.is_shared },
            Some(_) => Storage::Local,
        };
        self.places.define(&mut self.b, id, variable.name, storage, value);
    }

    /// The IR's type for a value that is declared or given by the host, or for no value.
    fn ty(&mut self, ty: Option<Found<'a>>) -> ir::Type {
        match ty {
            None => ir::Type::UNIT,
            Some(Found::Is(ty)) => ir_type(&mut self.b, ty),
            Some(Found::Object(name)) => *self
                .objects
                .entry(name)
                .or_insert_with(|| self.b.types().declare_host_object(name)),
            Some(_) => unreachable!("no declaration or result has this type"),
        }
    }

    fn procedure(&mut self, id: Id<Procedure<'a>>, source: &ast::Procedure) {
        let procedure = &self.checked.procedures[id];
        let parameters: Vec<ir::Type> =
            procedure.parameters.iter().map(|it| self.ty(Some(it.ty))).collect();
        let result = self.ty(procedure.result);
        let function = self.b.declare_function(procedure.name, &parameters, result);
        self.b.export(procedure.name, function);
        self.functions.insert(id, function);

        let span = source.name.span;
        let arguments = self.b.begin(function, span);
        let (parameters, locals) = self.checked.locals[id].split_at(arguments.len());
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            self.define(parameter, argument);
        }
        for &local in locals {
            self.variable(local);
        }
        self.result = source.result.map(|ty| ty.kind);
        self.block(&source.body);
        // A procedure that reaches its end gives the zero of its result type.
        let fallback = self.result.take().map(|ty| zero(&mut self.b, ty, span));
        self.b.ret(fallback, span);
        self.b.end();
    }
}
