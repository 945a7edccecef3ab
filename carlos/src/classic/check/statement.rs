//! Checks statements. Each check says whether control can get past its statement.

use fourc_common::ir::Type;
use fourc_common::semantics::host::Access;
use fourc_common::semantics::{Reach, messages};
use fourc_common::{Span, recurse};

use super::Checker;
use crate::classic::ast::{Block, Expr, ExprId, Statement, StatementId};

impl Checker<'_> {
    /// Checks a block in a scope of its own.
    pub(super) fn block(&mut self, block: &Block) -> bool {
        self.enter_block();
        let completes = self.statements(block);
        self.leave_block();
        completes
    }

    pub(super) fn enter_block(&mut self) {
        self.blocks += 1;
        self.scopes.enter();
    }

    pub(super) fn leave_block(&mut self) {
        self.scopes.leave();
        self.blocks -= 1;
    }

    /// Checks a block in the current scope, which may already hold parameters or an iterator.
    pub(super) fn statements(&mut self, block: &Block) -> bool {
        self.hoist(block);
        let mut reach = Reach::default();
        for &id in &block.kind {
            let completes = recurse(|| self.statement(id));
            let statement = &self.nodes.statements[id];
            // A declaration that does nothing when it is reached is of use after a `return` too.
            let does_nothing = matches!(
                statement.kind,
                Statement::Struct { .. }
                    | Statement::Function(_)
                    | Statement::Variable { value: None, .. }
            );
            if !does_nothing {
                self.diagnostics.extend(reach.step(statement.span, completes));
            }
        }
        reach.completes()
    }

    fn statement(&mut self, id: StatementId) -> bool {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            Statement::Variable { variable, value } => {
                let ty = self.written_type(&variable.ty);
                let declared = self.declare(variable, ty);
                self.checked.declared_variables.insert(id, declared);
                if let Some(value) = *value {
                    self.expect(value, ty, Some((variable.ty.span, "the variable is declared as")));
                }
            }
            Statement::Struct { .. } => {}
            Statement::Function(source) => {
                self.function_body(self.checked.declared_functions[id], source)
            }
            &Statement::Assign { target, value } => {
                let ty = self.target(target, Access::Write);
                self.expect(value, ty, Some((self.span(target), "this holds")));
            }
            &Statement::Evaluate(expression) => self.evaluate(expression),
            Statement::Print(values) => {
                for &value in values {
                    self.expression(value);
                }
            }
            Statement::Break => {
                if self.loops.note_break() {
                    return false;
                }
                self.diagnostics.push(messages::misplaced(span, "break", "a loop"));
            }
            &Statement::Return(value) => {
                self.return_statement(value, span);
                return self.function.is_none();
            }
            Statement::If { arms, otherwise } => {
                let mut completes = otherwise.is_none();
                for (condition, body) in arms {
                    self.expect(*condition, Type::BOOL, None);
                    completes |= self.block(body);
                }
                if let Some(body) = otherwise {
                    completes |= self.block(body);
                }
                return completes;
            }
            &Statement::Loop { start, condition, step, ref body } => {
                return self.loop_statement(start, condition, step, body);
            }
        }
        true
    }

    /// The header stands in the body's scope, but before anything that the body declares.
    fn loop_statement(
        &mut self,
        start: Option<StatementId>,
        condition: Option<ExprId>,
        step: Option<StatementId>,
        body: &Block,
    ) -> bool {
        self.loops.enter();
        self.enter_block();
        if let Some(start) = start {
            self.statement(start);
        }
        let mut is_endless = true;
        if let Some(condition) = condition {
            self.expect(condition, Type::BOOL, None);
            is_endless = matches!(self.nodes.expressions[condition].kind, Expr::Boolean(true));
        }
        if let Some(step) = step {
            self.statement(step);
        }
        self.statements(body);
        self.leave_block();
        let has_break = self.loops.leave();
        has_break || !is_endless
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let Some((function, result)) = self.function else {
            self.diagnostics.push(messages::misplaced(span, "return", "a function"));
            return;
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
