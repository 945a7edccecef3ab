//! Turns a checked program into IR.

mod expression;
mod function;
mod statement;

use fourc_common::ir::{Builder, FloatStyle, FuncId, Module, Type};
use fourc_common::lowering::{Emit, Places};
use fourc_common::{Span, Table};
use rustc_hash::FxHashMap;

use crate::ast::{ExprId, Nodes, Program};
use crate::check::{Checked, Variable};

struct Lowerer<'c, 'a> {
    b: Builder,
    nodes: &'a Nodes,
    checked: &'c Checked<'a>,
    places: Places<'a, Variable<'a>>,
    functions: Table<Variable<'a>, FuncId>,
    /// The functions of the library and of the host that are used as values.
    wrappers: FxHashMap<&'a str, FuncId>,
    /// The functions that make a closure of one type look like one of another.
    adapters: FxHashMap<(Type, Type), FuncId>,
    /// The result type of the current function.
    result: Type,
}

impl Emit for Lowerer<'_, '_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.b
    }
}

pub(crate) fn lower<'a>(program: &'a Program, checked: &Checked<'a>, mut b: Builder) -> Module {
    *b.types() = checked.types.clone();
    b.style().floats = FloatStyle::Javascript;
    b.style().none = "no {}".into();
    let main = b.declare_function("program", &[], Type::UNIT);
    b.begin(main, Span { end: program.body.span.start, ..program.body.span });
    let mut lowerer = Lowerer {
        b,
        nodes: &program.nodes,
        checked,
        places: Places::default(),
        functions: Table::default(),
        wrappers: FxHashMap::default(),
        adapters: FxHashMap::default(),
        result: Type::UNIT,
    };
    lowerer.block(&program.body);
    lowerer.b.end();
    lowerer.b.finish(main)
}

impl Lowerer<'_, '_> {
    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    fn signature(&self, function: Type) -> (Vec<Type>, Type) {
        let (parameters, result) =
            self.b.module().types.signature(function).expect("a checked callee is a function");
        (parameters.to_vec(), result)
    }
}
