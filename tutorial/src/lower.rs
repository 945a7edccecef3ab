//! Step 5: from a checked tree to IR.

use std::collections::HashMap;

use fourc_common::ir::{Builder, FuncId, Module, Op, Type, Value};
use fourc_common::lowering::Emit;
use fourc_common::syntax::Name;
use fourc_common::{Span, recurse};

use crate::ast::{Expr, ExprId, Expressions, Statement};

struct Lowerer<'a> {
    expressions: &'a Expressions,
    functions: HashMap<&'a str, FuncId>,
    /// The parameters of the current function.
    parameters: HashMap<&'a str, Value>,
}

pub(crate) fn lower(program: &[Statement], expressions: &Expressions, mut b: Builder) -> Module {
    let mut lowerer =
        Lowerer { expressions, functions: HashMap::new(), parameters: HashMap::new() };
    let main = b.declare_function("main", &[], Type::UNIT);
    b.begin(main, Span::default());
    for statement in program {
        match statement {
            Statement::Let { name, parameters, body } => {
                lowerer.function(&mut b, name, parameters, *body)
            }
            Statement::Print(value) => lowerer.print(&mut b, *value),
        }
    }
    b.end();
    b.finish(main)
}

impl<'a> Lowerer<'a> {
    fn function(&mut self, b: &mut Builder, name: &'a Name, parameters: &'a [Name], body: ExprId) {
        let function =
            b.declare_function(&name.text, &vec![Type::BIG; parameters.len()], Type::BIG);
        b.export(&name.text, function);
        self.functions.insert(&name.text, function);
        b.define_function(function, name.span, |b, values| {
            self.parameters.clear();
            for (parameter, value) in parameters.iter().zip(values) {
                self.parameters.insert(&parameter.text, value);
            }
            self.expression(b, body)
        });
    }

    fn print(&self, b: &mut Builder, id: ExprId) {
        let span = self.expressions[id].span;
        let value = self.expression(b, id);
        let line_break = b.string("\n", span);
        b.effect(Op::Print, &[value], span);
        b.effect(Op::Print, &[line_break], span);
    }

    fn expression(&self, b: &mut Builder, id: ExprId) -> Value {
        let span = self.expressions[id].span;
        recurse(|| match &self.expressions[id].kind {
            Expr::Number(digits) => b.big(digits, span),
            Expr::Parameter(name) => self.parameters[&*name.text],
            Expr::Call(name, arguments) => {
                let arguments: Vec<Value> =
                    arguments.iter().map(|&it| self.expression(b, it)).collect();
                b.op(Op::Call(self.functions[&*name.text]), &arguments, span)
            }
            &Expr::Binary(left, op, right) => {
                let left = self.expression(b, left);
                let right = self.expression(b, right);
                let result = b.op(op, &[left, right], span);
                if op == Op::Lt { as_number(b, result, span) } else { result }
            }
            &Expr::If(condition, then, otherwise) => {
                let condition = self.expression(b, condition);
                let holds = b.with_constant(Op::Ne, condition, 0, span);
                b.choose(
                    holds,
                    span,
                    |b| self.expression(b, then),
                    |b| self.expression(b, otherwise),
                )
            }
        })
    }
}

/// A comparison in the IR gives a `bool`, but Abacus has only numbers.
fn as_number(b: &mut Builder, truth: Value, span: Span) -> Value {
    let one = b.int(Type::BIG, 1, span);
    let zero = b.int(Type::BIG, 0, span);
    b.op(Op::Select, &[truth, one, zero], span)
}
