//! Checks statements.

use fourc_common::{Code, Diagnostic, recurse};

use super::Checker;
use crate::ast::{Expr, Statement, StatementId};

const EMPTY_EL: Code = Code::warning("W0501");

impl Checker<'_> {
    pub(super) fn block(&mut self, statements: &[StatementId]) {
        for &statement in statements {
            recurse(|| self.statement(statement));
        }
    }

    fn statement(&mut self, id: StatementId) {
        match &self.nodes.statements[id].kind {
            &Statement::Assign { target, value } => {
                let Expr::Variable(name) = &self.nodes.expressions[target].kind else { return };
                let ty = self.variable(target, name);
                self.store(name, ty, value);
            }
            &Statement::Bump(bump) => {
                self.expression(bump);
            }
            Statement::Input(targets) => {
                for &target in targets {
                    self.expression(target);
                }
            }
            Statement::Output { first, rest } => {
                self.expression(*first);
                for &(_, value) in rest {
                    self.expression(value);
                }
            }
            Statement::If { condition, then, otherwise } => {
                self.expression(*condition);
                self.block(&then.kind);
                let Some(otherwise) = otherwise else { return };
                self.block(&otherwise.kind);
                if otherwise.kind.is_empty() {
                    let warning =
                        Diagnostic::new(EMPTY_EL, otherwise.span, "this `#EL#` has nothing to do");
                    self.diagnostics
                        .push(warning.with_help("put a command in it, or take it away"));
                }
            }
            Statement::While { condition, body } | Statement::DoWhile { body, condition } => {
                self.expression(*condition);
                self.block(&body.kind);
            }
        }
    }
}
