//! Turns a checked program into IR.

mod expression;
mod statement;

use fourc_common::ir::{BlockId, Builder, FloatStyle, FuncId, Module, ObjectStyle, Type, Value};
use fourc_common::lowering::{Emit, Place, TopLevel};
use fourc_common::{Id, Span, Table};

use super::ast::{Block, Expr, ExprId, Nodes, Program, Statement, StatementId};
use super::check::{Body, Checked, Function, FunctionId, Variable, VariableId};
use crate::places::Places;

struct Lowerer<'c, 'a> {
    b: Builder,
    nodes: &'a Nodes,
    checked: &'c Checked<'a>,
    places: Places<Variable<'a>>,
    top_level: TopLevel,
    /// Top-level variables that are only ever seen holding a literal, which is lowered at each use.
    literals: Table<Variable<'a>, ExprId>,
    functions: Table<Function<'a>, FuncId>,
    /// Where `break` goes in each enclosing loop.
    exits: Vec<BlockId>,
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
    (style.floats, style.objects) = (FloatStyle::SixDecimals, ObjectStyle::Identity);
    style.none = "null".into();
    style.float_type = "real".into();
    style.array_type = "{}[]".into();
    style.optional_type = "{}".into();

    let mut lowerer = Lowerer {
        b,
        nodes: &program.nodes,
        checked,
        places: Places::new(),
        top_level: TopLevel::default(),
        literals: Table::default(),
        functions: Table::default(),
        exits: Vec::new(),
        result: Type::UNIT,
    };
    let main = lowerer.b.declare_function("program", &[], Type::UNIT);
    lowerer.b.begin(main, Span { end: program.body.span.start, ..program.body.span });
    lowerer.block(&program.body);
    lowerer.b.end();
    for &id in
        program.body.kind.iter().filter_map(|&statement| checked.declared_functions.get(statement))
    {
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
        block.kind.iter().for_each(|&statement| self.start_variable(statement));
        let declared = block
            .kind
            .iter()
            .filter_map(|&statement| self.checked.declared_functions.get(statement));
        let functions: Vec<FunctionId<'a>> = declared.copied().collect();
        for &id in &functions {
            let Function { parameters, result, body: Body::Source(source), .. } =
                &self.checked.functions[id]
            else {
                continue;
            };
            let ty = self.b.types().closure(parameters, *result);
            self.functions.insert(
                id,
                self.places.declare(&mut self.b, &source.name, self.checked.captures.of(id), ty),
            );
        }
        functions.into_iter().for_each(|id| self.function(id));
    }

    fn start_variable(&mut self, statement: StatementId) {
        let Statement::Variable { variable, value } = &self.nodes.statements[statement].kind else {
            return;
        };
        let id = self.checked.declared_variables[statement];
        let entry = &self.checked.variables[id];
        let is_literal = |&value: &ExprId| {
            matches!(
                self.nodes.expressions[value].kind,
                Expr::Int(_) | Expr::Real(_) | Expr::Char(_) | Expr::Boolean(_)
            )
        };
        match value.filter(is_literal) {
            Some(literal) if entry.is_constant && entry.is_shared => {
                self.literals.insert(id, literal)
            }
            _ => {
                let start = self.zero(entry.ty, variable.name.span);
                self.define(id, start);
            }
        }
    }

    /// Gives a variable its place. Functions are only ever called, so one that they merely read
    /// can be handed to them by value at each call.
    fn define(&mut self, id: VariableId<'a>, value: Value) {
        let variable = &self.checked.variables[id];
        let name = &variable.declaration.name;
        let place = match (variable.is_top_level, variable.is_assigned_inside) {
            (true, _) => self.top_level.declare(&mut self.b, name, value, variable.is_shared),
            (false, true) => Place::cell(&mut self.b, value, name.span),
            (false, false) => Place::local(&mut self.b, value),
        };
        self.places.insert(id, place);
    }

    fn function(&mut self, id: FunctionId<'a>) {
        let Function { result, body: Body::Source(source), .. } = self.checked.functions[id] else {
            return;
        };
        let (arguments, outside) = self.places.begin(
            &mut self.b,
            self.functions[id],
            self.checked.captures.of(id),
            source.name.span,
        );
        for (index, argument) in (self.checked.first_parameters[id].index()..).zip(arguments) {
            self.define(Id::new(index), argument);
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
