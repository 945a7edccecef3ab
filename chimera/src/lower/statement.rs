//! Lowers statements.

use fourc_common::lowering::Emit;
use fourc_common::recurse;

use super::Lowerer;
use crate::ast::{Block, Statement, StatementId};
use crate::check::Found;

impl Lowerer<'_, '_> {
    pub(super) fn block(&mut self, block: &Block) {
        for &statement in block {
            recurse(|| self.statement(statement));
        }
    }

    fn statement(&mut self, id: StatementId) {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            &Statement::Assign { target, value } => {
                let place = self.place(target);
                let Found::Is(ty) = self.checked.types[target] else {
                    unreachable!("a checked target has a type")
                };
                let value = self.expression_as(value, ty);
                place.store(&mut self.b, value, self.nodes.expressions[target].span);
            }
            &Statement::Call(call) => {
                self.expression(call);
            }
            Statement::If { arms, otherwise } => {
                let condition = |this: &mut Self, id| (this.expression(id), this.span(id));
                self.if_statement(arms, Some(otherwise), span, condition, Self::block);
            }
            Statement::Loop(body) => self.repeat(span, |this, _| this.block(body)),
            Statement::For { list, .. } if self.checked.types[*list] == Found::EmptyList => {}
            Statement::For { variable, list, body } => {
                let span = self.span(*list);
                let place = self.place(*variable);
                let list = self.expression(*list);
                self.for_each(list, span, |this, element, _| {
                    place.store(&mut this.b, element, span);
                    this.block(body);
                });
            }
            &Statement::Return(value) => {
                let value = value.zip(self.result).map(|(value, ty)| self.expression_as(value, ty));
                self.b.ret(value, span);
            }
            Statement::Exit => self.break_loop(span),
        }
    }
}
