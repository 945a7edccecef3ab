//! Lowers statements.

use fourc_common::ir::BlockId;
use fourc_common::lowering::Emit;
use fourc_common::recurse;

use super::Lowerer;
use crate::ast::{Block, Statement, StatementId};
use crate::check::Found;

impl Lowerer<'_, '_> {
    pub(super) fn block(&mut self, block: &Block) {
        block.iter().for_each(|&statement| recurse(|| self.statement(statement)));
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
            Statement::If { arms, otherwise } => self.if_chain(
                arms,
                span,
                |this, &(condition, _)| {
                    (this.expression(condition), this.nodes.expressions[condition].span)
                },
                |this, (_, body)| this.block(body),
                |this| this.block(otherwise),
            ),
            Statement::Loop(body) => self.repeat(span, |this, exit| this.loop_body(body, exit)),
            Statement::For { list, .. } if self.checked.types[*list] == Found::EmptyList => {}
            Statement::For { variable, list, body } => {
                let span = self.nodes.expressions[*list].span;
                let (place, list) = (self.place(*variable), self.expression(*list));
                self.for_each(list, span, |this, element, exit| {
                    place.store(&mut this.b, element, span);
                    this.loop_body(body, exit);
                });
            }
            &Statement::Return(value) => {
                let value = value.zip(self.result).map(|(value, ty)| self.expression_as(value, ty));
                self.b.ret(value, span);
            }
            Statement::Exit => {
                self.b.jump(*self.exits.last().expect("a checked `exit` is in a loop"), span)
            }
        }
    }

    fn loop_body(&mut self, body: &Block, exit: BlockId) {
        self.exits.push(exit);
        self.block(body);
        self.exits.pop();
    }
}
