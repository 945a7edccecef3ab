//! Lowers statements.

use fourc_common::ir::Op;
use fourc_common::lowering::Emit;
use fourc_common::recurse;

use super::Lowerer;
use crate::classic::ast::{Block, Statement, StatementId};

impl Lowerer<'_, '_> {
    pub(super) fn block(&mut self, block: &Block) {
        recurse(|| {
            self.hoist(block);
            for &statement in &block.kind {
                self.statement(statement);
            }
        });
    }

    fn statement(&mut self, id: StatementId) {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            Statement::Struct { .. } | Statement::Function(_) => {}
            Statement::Variable { value, .. } => {
                let variable = self.checked.declared_variables[id];
                if let Some(value) = *value
                    && !self.places.is_inlined(variable)
                {
                    let value = self.expression_as(value, self.checked.variables[variable].ty);
                    self.places.get(variable).store(&mut self.b, value, span);
                }
            }
            &Statement::Assign { target, value } => {
                let place = self.unchecked_place(target);
                let value = self.expression_as(value, self.checked.expression_types[target]);
                let span = self.span(target);
                self.check_place(place, target).store(&mut self.b, value, span);
            }
            &Statement::Evaluate(expression) => {
                self.expression(expression);
            }
            Statement::Print(values) => {
                for &id in values {
                    let value = self.printable(id);
                    self.b.effect(Op::Print, &[value], self.span(id));
                }
            }
            Statement::Break => self.break_loop(span),
            Statement::Return(value) => {
                let result = value.map(|value| self.expression_as(value, self.result));
                self.b.ret(result, span);
            }
            Statement::If { arms, otherwise } => {
                self.if_statement(arms, otherwise.as_ref(), span, Self::condition, Self::block);
            }
            &Statement::Loop { start, condition, step, ref body } => {
                if let Some(start) = start {
                    self.start_variable(start);
                    self.statement(start);
                }
                let span = condition.map_or(span, |condition| self.span(condition));
                self.repeat(span, |this, exit| {
                    if let Some(condition) = condition {
                        let holds = this.expression(condition);
                        this.leave_unless(holds, exit, span);
                    }
                    this.block(body);
                    if let Some(step) = step {
                        this.statement(step);
                    }
                });
            }
        }
    }
}
