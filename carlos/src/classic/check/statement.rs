//! Checks statements. Each check says whether control can get past its statement.

use fourc_common::ir::Type;
use fourc_common::semantics::{Reach, messages};
use fourc_common::{Span, recurse};

use super::Checker;
use crate::classic::ast::{Block, Expr, ExprId, Statement, StatementId};

impl Checker<'_> {
    /// Checks a block. `header` runs in its scope, before anything that it declares is visible.
    pub(super) fn block(&mut self, block: &Block, header: impl FnOnce(&mut Self)) -> bool {
        self.blocks += 1;
        self.scopes.enter();
        header(self);
        self.hoist(block);
        let mut reach = Reach::default();
        for &id in &block.kind {
            let completes = recurse(|| self.statement(id));
            let statement = &self.nodes.statements[id];
            // A declaration that does nothing when it is reached is of use after a `return` too.
            if !matches!(
                statement.kind,
                Statement::Struct { .. }
                    | Statement::Function(_)
                    | Statement::Variable { value: None, .. }
            ) {
                self.diagnostics.extend(reach.step(statement.span, completes));
            }
        }
        self.scopes.leave();
        self.blocks -= 1;
        reach.completes()
    }

    fn statement(&mut self, id: StatementId) -> bool {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            Statement::Variable { variable, value } => {
                let ty = self.written_type(&variable.ty);
                let declared = self.declare(variable, ty);
                self.checked.declared_variables.insert(id, declared);
                value.iter().for_each(|&value| {
                    self.expect(value, ty, Some((variable.ty.span, "the variable is declared as")))
                });
            }
            Statement::Struct { .. } => {}
            Statement::Function(source) => {
                self.function_body(self.checked.declared_functions[id], source)
            }
            &Statement::Assign { target, value } => {
                let ty = self.target(target);
                self.expect(value, ty, Some((self.span(target), "this holds")));
            }
            &Statement::Evaluate(expression) => self.evaluate(expression),
            Statement::Print(values) => values.iter().for_each(|&value| _ = self.expression(value)),
            Statement::Break => {
                let Some(has_break) = self.loops.last_mut() else {
                    self.diagnostics.push(messages::misplaced(span, "break", "a loop"));
                    return true;
                };
                *has_break = true;
                return false;
            }
            &Statement::Return(value) => {
                self.return_statement(value, span);
                return self.function.is_none();
            }
            Statement::If { arms, otherwise } => {
                let bodies = arms.iter().map(|(condition, body)| (Some(*condition), body));
                let bodies = bodies.chain(otherwise.iter().map(|body| (None, body)));
                return bodies.fold(otherwise.is_none(), |completes, (condition, body)| {
                    condition
                        .into_iter()
                        .for_each(|condition| self.expect(condition, Type::BOOL, None));
                    self.block(body, |_| {}) || completes
                });
            }
            Statement::Loop { start, condition, step, body } => {
                self.loops.push(false);
                self.block(body, |this| {
                    start.iter().for_each(|&start| _ = this.statement(start));
                    condition
                        .iter()
                        .for_each(|&condition| this.expect(condition, Type::BOOL, None));
                    step.iter().for_each(|&step| _ = this.statement(step));
                });
                let can_fail = condition.is_some_and(|id| {
                    !matches!(self.nodes.expressions[id].kind, Expr::Boolean(true))
                });
                return self.loops.pop() == Some(true) || can_fail;
            }
        }
        true
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let Some((function, result)) = self.function else {
            return self.diagnostics.push(messages::misplaced(span, "return", "a function"));
        };
        match (value, &function.result) {
            (None, None) => {}
            (Some(value), Some(written)) => {
                self.expect(value, result, Some((written.span, "the result is declared as")))
            }
            (None, Some(written)) => self.diagnostics.push(messages::return_needs_value(
                span,
                &self.checked.spell(result),
                written.span,
            )),
            (Some(value), None) => {
                self.diagnostics.push(messages::return_has_value(self.span(value), &function.name))
            }
        }
    }
}
