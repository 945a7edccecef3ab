//! Step 4: the checker. There is only one type, so it has only names and counts to check.

use fourc_common::semantics::{Scopes, messages};
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span, recurse};

use crate::ast::{Expr, ExprId, Expressions, Statement};

#[derive(Default)]
struct Checker<'a> {
    functions: Scopes<'a, (Span, &'a [Name])>,
    parameters: Scopes<'a, Span>,
    errors: Vec<Diagnostic>,
}

pub(crate) fn check(program: &[Statement], expressions: &Expressions) -> Vec<Diagnostic> {
    let mut checker = Checker::default();
    for statement in program {
        checker.parameters.enter();
        let (Statement::Let { body, .. } | Statement::Print(body)) = statement;
        if let Statement::Let { name, parameters, .. } = statement {
            checker.declare(name, parameters);
        }
        checker.expression(expressions, *body);
        checker.parameters.leave();
    }
    checker.errors
}

impl<'a> Checker<'a> {
    fn declare(&mut self, name: &'a Name, parameters: &'a [Name]) {
        if let Some(&(first, _)) = self.functions.get(&name.text) {
            self.errors.push(messages::redeclared(name, Some(first)));
        }
        self.functions.declare(&name.text, (name.span, parameters));
        for parameter in parameters {
            if let Some(&first) = self.parameters.get(&parameter.text) {
                self.errors.push(messages::redeclared(parameter, Some(first)));
            }
            self.parameters.declare(&parameter.text, parameter.span);
        }
    }

    fn expression(&mut self, expressions: &Expressions, id: ExprId) {
        let operands: &[ExprId] = match &expressions[id].kind {
            Expr::Parameter(name) if self.parameters.get(&name.text).is_none() => {
                return self.errors.extend(self.parameters.undeclared(name, "parameter"));
            }
            Expr::Number(_) | Expr::Parameter(_) => &[],
            Expr::Call(name, arguments) => {
                self.call(name, arguments.len(), expressions[id].span);
                arguments
            }
            &Expr::Binary(left, _, right) => &[left, right],
            &Expr::If(condition, then, otherwise) => &[condition, then, otherwise],
        };
        operands.iter().for_each(|&operand| recurse(|| self.expression(expressions, operand)));
    }

    fn call(&mut self, name: &Name, given: usize, span: Span) {
        match self.functions.get(&name.text) {
            Some((_, parameters)) if parameters.len() == given => {}
            Some((_, parameters)) => {
                let names: Vec<&str> =
                    parameters.iter().map(|parameter| &*parameter.text).collect();
                let signature = format!("{}({})", name.text, names.join(", "));
                self.errors.push(messages::argument_count(
                    span,
                    &name.text,
                    (names.len(), given),
                    &signature,
                ));
            }
            None => self.errors.extend(self.functions.undeclared(name, "function")),
        }
    }
}
