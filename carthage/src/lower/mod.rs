//! Turns a checked program into IR: one function, with a variable for each declaration.

mod expression;
mod statement;

use fourc_common::Span;
use fourc_common::ir::{self, Builder, FloatStyle, Module, Value};
use fourc_common::lowering::{Emit, Place, TopLevel};

use crate::ast::{Declaration, ExprId, Nodes, Program, Type};
use crate::check::Checked;
use crate::library::Input;

struct Lowerer<'a> {
    b: Builder,
    nodes: &'a Nodes,
    checked: &'a Checked,
    /// By the number of each declaration.
    places: Vec<Place>,
    input: Option<Input>,
}

impl Emit for Lowerer<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.b
    }
}

pub(crate) fn lower(program: &Program, checked: &Checked, mut b: Builder) -> Module {
    b.style().floats = FloatStyle::SixDecimalsTrimmed;
    let main = b.declare_function("prime", &[], ir::Type::UNIT);
    b.begin(main, Span { end: program.span.start + "#prime#".len() as u32, ..program.span });
    let mut lowerer =
        Lowerer { b, nodes: &program.nodes, checked, places: Vec::new(), input: None };
    let mut top_level = TopLevel::default();
    for declaration in &program.declarations {
        let value = lowerer.first_value(&declaration.kind);
        let name = &declaration.kind.name;
        let place = if checked.exposes_globals {
            let is_constant = false;
            Place::exposed(&mut lowerer.b, name, value, is_constant)
        } else {
            let is_shared = false;
            top_level.declare(&mut lowerer.b, name, value, is_shared)
        };
        lowerer.places.push(place);
    }
    lowerer.block(&program.body);
    if let Some(result) = program.result {
        lowerer.output(result, &[], lowerer.span(result));
    }
    lowerer.b.end();
    lowerer.b.finish(main)
}

fn ir_type(ty: Type) -> ir::Type {
    match ty {
        Type::Int => ir::Type::I32,
        Type::Dec => ir::Type::F64,
        Type::Char => ir::Type::CHAR,
        Type::Text => ir::Type::STR,
    }
}

impl Lowerer<'_> {
    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    fn place(&self, variable: ExprId) -> Place {
        self.places[self.checked.variables[variable]]
    }

    /// The input functions, which only a program that reads gets.
    fn input(&mut self, span: Span) -> Input {
        *self.input.get_or_insert_with(|| Input::define(&mut self.b, span))
    }

    fn first_value(&mut self, Declaration { name, value, .. }: &Declaration) -> Value {
        if let Some(value) = *value {
            return self.expression(value);
        }
        match Type::of(&name.text).expect("a variable has an earmark") {
            Type::Char => self.b.int(ir::Type::CHAR, b' '.into(), name.span),
            ty => self.b.zero(ir_type(ty), name.span).expect("numbers and text have a zero"),
        }
    }
}
