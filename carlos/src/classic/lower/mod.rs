//! Turns a checked program into IR.

mod expression;
mod statement;

use fourc_common::ir::{Builder, FloatStyle, FuncId, Module, ObjectStyle, Type, Value};
use fourc_common::lowering::{Emit, Places, Storage};
use fourc_common::{Id, Span, Table};

use super::ast::{Block, ExprId, Nodes, Program, Statement, StatementId};
use super::check::{Body, Checked, Function, FunctionId, Variable, VariableId};

struct Lowerer<'c, 'a> {
    b: Builder,
    nodes: &'a Nodes,
    checked: &'c Checked<'a>,
    places: Places<'a, Variable<'a>>,
    functions: Table<Function<'a>, FuncId>,
    /// The result type of the current function.
    result: Type,
}

impl Emit for Lowerer<'_, '_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.b
    }
}

pub(super) fn lower<'a>(program: &'a Program, checked: &Checked<'a>, mut b: Builder) -> Module {
    *b.types() = checked.types.clone();
    let style = b.style();
    style.floats = FloatStyle::SixDecimals;
    style.objects = ObjectStyle::Identity;
    style.none = "null".into();
    style.float_type = "real".into();
    style.array_type = "{}[]".into();
    style.optional_type = "{}".into();

    let mut lowerer = Lowerer {
        b,
        nodes: &program.nodes,
        checked,
        places: Places::default(),
        functions: Table::default(),
        result: Type::UNIT,
    };
    let main = lowerer.b.declare_function("program", &[], Type::UNIT);
    lowerer.b.begin(main, Span { end: program.body.span.start, ..program.body.span });
    lowerer.block(&program.body);
    lowerer.b.end();
    for id in lowerer.functions_of(&program.body) {
        lowerer.b.export(checked.functions[id].name, lowerer.functions[id]);
    }
    lowerer.b.finish(main)
}

impl<'a> Lowerer<'_, 'a> {
    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    /// On entry to a block its variables get their starting values, and its functions can be called.
    fn hoist(&mut self, block: &Block) {
        for &statement in &block.kind {
            self.start_variable(statement);
        }
        // They may call each other, so all are declared before any is defined.
        let functions = self.functions_of(block);
        for &id in &functions {
            let Function { name, parameters, result, .. } = &self.checked.functions[id];
            let captures = self.checked.captures.of(id);
            let declared =
                self.places.declare_function(&mut self.b, name, captures, parameters, *result);
            self.functions.insert(id, declared);
        }
        for id in functions {
            self.function(id);
        }
    }

    fn functions_of(&self, block: &Block) -> Vec<FunctionId<'a>> {
        let declared = &self.checked.declared_functions;
        block.kind.iter().filter_map(|&statement| declared.get(statement).copied()).collect()
    }

    fn start_variable(&mut self, statement: StatementId) {
        let Statement::Variable { variable, value } = &self.nodes.statements[statement].kind else {
            return;
        };
        let id = self.checked.declared_variables[statement];
        let entry = &self.checked.variables[id];
        if entry.is_constant
            && entry.is_shared
            && let Some(value) = *value
            && let Some(literal) = self.literal(value)
        {
            self.places.inline(id, literal);
        } else {
            let start = self.zero(entry.ty, variable.name.span);
            self.define(id, start);
        }
    }

    /// Gives a variable its place. Functions are only ever called, so one that they merely read
    /// can be handed to them by value at each call.
    fn define(&mut self, id: VariableId<'a>, value: Value) {
        let variable = &self.checked.variables[id];
        let storage = if variable.is_top_level && self.checked.exposes_globals {
            Storage::Exposed { is_constant: false }
        } else if variable.is_top_level {
            Storage::TopLevel { is_shared: variable.is_shared }
        } else if variable.is_assigned_inside {
            Storage::Cell
        } else {
            Storage::Local
        };
        self.places.define(&mut self.b, id, &variable.declaration.name, storage, value);
    }

    fn function(&mut self, id: FunctionId<'a>) {
        let Function { result, body: Body::Source(source), .. } = self.checked.functions[id] else {
            return;
        };
        let captures = self.checked.captures.of(id);
        let (arguments, outside) =
            self.places.begin(&mut self.b, self.functions[id], captures, source.name.span);
        let first_parameter = self.checked.first_parameters[id].index();
        for (position, argument) in arguments.into_iter().enumerate() {
            self.define(Id::new(first_parameter + position), argument);
        }
        let outer_result = std::mem::replace(&mut self.result, result);
        self.block(&source.body);
        self.result = outer_result;
        self.places.end(&mut self.b, outside);
    }

    fn zero(&mut self, ty: Type, span: Span) -> Value {
        self.b.zero(ty, span).expect("each classic type has a starting value")
    }
}
