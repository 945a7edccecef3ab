//! Turns a checked program into IR: one function, with a variable for each declaration.

mod expression;

use fourc_common::ir::{self, Builder, FloatStyle, Module, Op, Value};
use fourc_common::lowering::{Emit, Place, TopLevel};
use fourc_common::{Span, recurse};

use crate::ast::{Declaration, ExprId, Nodes, Program, Separator, Statement, StatementId, Type};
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
        lowerer.places.push(top_level.declare(
            &mut lowerer.b,
            &declaration.kind.name,
            value,
            false,
        ));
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
    fn input(&mut self, span: Span) -> (&Input, &mut Builder) {
        (self.input.get_or_insert_with(|| Input::define(&mut self.b, span)), &mut self.b)
    }

    fn first_value(&mut self, Declaration { name, value, .. }: &Declaration) -> Value {
        match (value, Type::of(&name.text).expect("a variable has an earmark")) {
            (&Some(value), _) => self.expression(value),
            (None, Type::Char) => self.b.int(ir::Type::CHAR, b' '.into(), name.span),
            (None, ty) => {
                self.b.zero(ir_type(ty), name.span).expect("numbers and text have a zero")
            }
        }
    }

    fn block(&mut self, statements: &[StatementId]) {
        statements.iter().for_each(|&statement| recurse(|| self.statement(statement)));
    }

    fn statement(&mut self, id: StatementId) {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            &Statement::Assign { target, value } => {
                let value = self.expression(value);
                self.place(target).store(&mut self.b, value, span);
            }
            &Statement::Bump(bump) => _ = self.expression(bump),
            Statement::Input(targets) => {
                for &target in targets {
                    let (place, ty, span) = (
                        self.place(target),
                        ir_type(self.checked.types[target]),
                        self.span(target),
                    );
                    let (input, b) = self.input(span);
                    let value = input.item(b, ty, span);
                    place.store(b, value, span);
                }
                let (input, b) = self.input(span);
                input.finish(b, span);
            }
            Statement::Output { first, rest } => self.output(*first, rest, span),
            Statement::If { condition, then, otherwise } => self.if_chain(
                [*condition],
                span,
                |this, condition| (this.expression(condition), this.span(condition)),
                |this, _| this.block(&then.kind),
                |this| otherwise.iter().for_each(|otherwise| this.block(&otherwise.kind)),
            ),
            Statement::While { condition, body } => self.loop_around(&[], *condition, &body.kind),
            Statement::DoWhile { body, condition } => self.loop_around(&body.kind, *condition, &[]),
        }
    }

    /// A loop with statements before its test and after it.
    fn loop_around(&mut self, before: &[StatementId], condition: ExprId, after: &[StatementId]) {
        let span = self.span(condition);
        self.repeat(span, |this, exit| {
            this.block(before);
            let holds = this.expression(condition);
            this.leave_unless(holds, exit, span);
            this.block(after);
        });
    }

    /// Nothing is written until all the values are known.
    fn output(&mut self, first: ExprId, rest: &[(Separator, ExprId)], span: Span) {
        let mut pieces = vec![self.expression(first)];
        for &(separator, value) in rest {
            let between = match separator {
                Separator::Nothing => None,
                Separator::Space => Some(" "),
                Separator::Line => Some("\n"),
                Separator::Tab => Some("\t"),
            };
            pieces.extend(between.map(|text| self.b.string(text, span)));
            pieces.push(self.expression(value));
        }
        pieces.push(self.b.string("\n", span));
        pieces.into_iter().for_each(|piece| self.b.effect(Op::Print, &[piece], span));
    }
}
