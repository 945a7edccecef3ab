//! Step 4: the checker. There is only one type, so it has only names and counts to check.

use fourc_common::semantics::{Scopes, messages};
use fourc_common::syntax::Name;
use fourc_common::{Compilation, Diagnostic, Span, recurse};

use crate::ast::{Expr, ExprId, Expressions, Statement};

struct Checker<'a> {
    expressions: &'a Expressions,
    functions: Scopes<'a, Function<'a>>,
    /// Where each parameter of the current function is declared.
    parameters: Scopes<'a, Span>,
    errors: Vec<Diagnostic>,
}

struct Function<'a> {
    name: &'a Name,
    parameters: &'a [Name],
}

pub(crate) fn check(
    program: &[Statement],
    expressions: &Expressions,
    compilation: &mut Compilation<'_>,
) {
    let mut checker = Checker {
        expressions,
        functions: Scopes::new(compilation.goal()),
        parameters: Scopes::new(compilation.goal()),
        errors: Vec::new(),
    };
    for statement in program {
        match statement {
            Statement::Let { name, parameters, body } => checker.function(name, parameters, *body),
            Statement::Print(value) => checker.expression(*value),
        }
    }
    compilation.report_all(checker.errors);
    compilation.offer_references(checker.functions);
    compilation.offer_references(checker.parameters);
}

impl<'a> Checker<'a> {
    fn function(&mut self, name: &'a Name, parameters: &'a [Name], body: ExprId) {
        if let Some(first) = self.functions.get(&name.text) {
            self.errors.push(messages::redeclared(name, Some(first.name.span)));
        }
        // It is declared before its body is checked, so that it can call itself.
        self.functions.declare_name(name, Function { name, parameters });

        self.parameters.enter();
        for parameter in parameters {
            if let Some(&first) = self.parameters.get(&parameter.text) {
                self.errors.push(messages::redeclared(parameter, Some(first)));
            }
            self.parameters.declare_name(parameter, parameter.span);
        }
        self.expression(body);
        self.parameters.leave();
    }

    fn expression(&mut self, id: ExprId) {
        let expression = &self.expressions[id];
        recurse(|| match &expression.kind {
            Expr::Number(_) => {}
            Expr::Parameter(name) => {
                if self.parameters.resolve(name).is_none() {
                    self.errors.extend(self.parameters.undeclared(name, "parameter"));
                }
            }
            Expr::Call(name, arguments) => {
                self.call(name, arguments.len(), expression.span);
                for &argument in arguments {
                    self.expression(argument);
                }
            }
            &Expr::Binary(left, _, right) => {
                self.expression(left);
                self.expression(right);
            }
            &Expr::If(condition, then, otherwise) => {
                self.expression(condition);
                self.expression(then);
                self.expression(otherwise);
            }
        });
    }

    fn call(&mut self, name: &Name, given: usize, span: Span) {
        let Some(function) = self.functions.resolve(name) else {
            self.errors.extend(self.functions.undeclared(name, "function"));
            return;
        };
        let takes = function.parameters.len();
        if given != takes {
            let names: Vec<&str> = function.parameters.iter().map(|it| &*it.text).collect();
            let signature = format!("{}({})", name.text, names.join(", "));
            self.errors.push(messages::argument_count(
                span,
                &name.text,
                (takes, given),
                &signature,
            ));
        }
    }
}
