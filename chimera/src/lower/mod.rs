//! Turns a checked program into IR.

mod expression;
mod statement;

use fourc_common::ir::{self, BlockId, Builder, FuncId, Module, Value};
use fourc_common::lowering::{Emit, Place, TopLevel};
use fourc_common::{Id, Span, Table};

use crate::ast::{self, Nodes, Program, Scalar, Type};
use crate::check::{Body, Checked, Found, Procedure, Role, Variable};
use crate::library::Library;

struct Lowerer<'c, 'a> {
    b: Builder,
    nodes: &'a Nodes,
    checked: &'c Checked<'a>,
    library: Library,
    top_level: TopLevel,
    /// A scalar constant has no place: its literal is lowered at each use.
    places: Table<Variable<'a>, Place>,
    functions: Table<Procedure<'a>, FuncId>,
    /// The result type of the current procedure.
    result: Option<Type>,
    /// Where `exit` goes in each enclosing loop.
    exits: Vec<BlockId>,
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
        top_level: TopLevel::default(),
        places: Table::default(),
        functions: Table::default(),
        result: None,
        exits: Vec::new(),
    };
    let main = lowerer.b.declare_function("program", &[], ir::Type::UNIT);
    lowerer.b.begin(main, program.keyword);
    let mut variables = checked.variables.iter().peekable();
    let mut variables_of = |owner| {
        std::iter::from_fn(|| variables.next_if(|(_, v)| v.owner == owner))
            .map(|(id, _)| id)
            .collect::<Vec<_>>()
    };
    variables_of(None).into_iter().for_each(|global| lowerer.variable(global));
    for (id, procedure) in checked.procedures.iter() {
        if let Body::Source(source) = procedure.body {
            lowerer.procedure(id, source, &variables_of(Some(id)));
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
    /// Gives a constant or variable its place and its first value.
    fn variable(&mut self, id: Id<Variable<'a>>) {
        let variable = &self.checked.variables[id];
        let Found::Is(ty) = variable.ty else { unreachable!("a checked variable has a type") };
        let value = match (variable.role, ty) {
            (Role::Constant(_), Type::Scalar(_)) => return,
            (Role::Constant(literal), _) => self.expression(literal),
            _ => zero(&mut self.b, ty, variable.name.span),
        };
        let place = match variable.owner {
            None => self.top_level.declare(&mut self.b, variable.name, value, variable.is_shared),
            Some(_) => Place::local(&mut self.b, value),
        };
        self.places.insert(id, place);
    }

    fn signature(&mut self, procedure: &Procedure<'_>) -> (Vec<ir::Type>, ir::Type) {
        let parameters =
            procedure.parameters.iter().map(|&(ty, _)| ir_type(&mut self.b, ty)).collect();
        (parameters, procedure.result.map_or(ir::Type::UNIT, |ty| ir_type(&mut self.b, ty)))
    }

    fn procedure(
        &mut self,
        id: Id<Procedure<'a>>,
        source: &ast::Procedure,
        variables: &[Id<Variable<'a>>],
    ) {
        let procedure = &self.checked.procedures[id];
        let (parameters, result) = self.signature(procedure);
        let function = self.b.declare_function(procedure.name, &parameters, result);
        self.b.export(procedure.name, function);
        self.functions.insert(id, function);

        let span = source.name.span;
        let arguments = self.b.begin(function, span);
        let (parameters, locals) = variables.split_at(arguments.len());
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            self.places.insert(parameter, Place::local(&mut self.b, argument));
        }
        locals.iter().for_each(|&local| self.variable(local));
        self.result = procedure.result;
        self.block(&source.body);
        let fallback = self.result.take().map(|ty| zero(&mut self.b, ty, span));
        self.b.ret(fallback, span);
        self.b.end();
    }
}
