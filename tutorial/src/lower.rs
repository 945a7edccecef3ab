//! Step 5: from a checked tree to IR.

use std::collections::HashMap;

use fourc_common::ir::{Builder, FuncId, Module, Op, Type, Value};
use fourc_common::lowering::Emit;
use fourc_common::{Span, recurse};

use crate::ast::{Expr, ExprId, Expressions, Statement};

struct Names<'a> {
    expressions: &'a Expressions,
    functions: HashMap<&'a str, FuncId>,
    parameters: HashMap<&'a str, Value>,
}

pub(crate) fn lower(program: &[Statement], expressions: &Expressions, mut b: Builder) -> Module {
    let mut names = Names { expressions, functions: HashMap::new(), parameters: HashMap::new() };
    let main = b.declare_function("main", &[], Type::UNIT);
    b.begin(main, Span::default());
    for statement in program {
        match statement {
            Statement::Let { name, parameters, body } => {
                let function =
                    b.declare_function(&name.text, &vec![Type::BIG; parameters.len()], Type::BIG);
                b.export(&name.text, function);
                names.functions.insert(&name.text, function);
                let values = b.begin(function, name.span);
                names.parameters =
                    parameters.iter().map(|parameter| &*parameter.text).zip(values).collect();
                let result = names.expression(&mut b, *body);
                b.ret(Some(result), name.span);
                b.end();
            }
            &Statement::Print(value) => {
                let span = expressions[value].span;
                for piece in [names.expression(&mut b, value), b.string("\n", span)] {
                    b.effect(Op::Print, &[piece], span);
                }
            }
        }
    }
    b.end();
    b.finish(main)
}

impl Names<'_> {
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
                let operands = [self.expression(b, left), self.expression(b, right)];
                let result = b.op(op, &operands, span);
                if op != Op::Lt {
                    return result;
                }
                let [yes, no] = [1, 0].map(|number| b.int(Type::BIG, number, span));
                b.op(Op::Select, &[result, yes, no], span)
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
