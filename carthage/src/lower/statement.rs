//! Lowers statements.

use fourc_common::ir::Op;
use fourc_common::lowering::Emit;
use fourc_common::{Span, recurse};

use super::{Lowerer, ir_type};
use crate::ast::{ExprId, Separator, Statement, StatementId};

impl Lowerer<'_> {
    pub(super) fn block(&mut self, statements: &[StatementId]) {
        for &statement in statements {
            recurse(|| self.statement(statement));
        }
    }

    fn statement(&mut self, id: StatementId) {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            &Statement::Assign { target, value } => {
                let value = self.expression(value);
                self.place(target).store(&mut self.b, value, span);
            }
            &Statement::Bump(bump) => {
                self.expression(bump);
            }
            Statement::Input(targets) => {
                for &target in targets {
                    self.read_into(target);
                }
                self.input(span).finish(&mut self.b, span);
            }
            Statement::Output { first, rest } => self.output(*first, rest, span),
            Statement::If { condition, then, otherwise } => self.if_chain(
                [*condition],
                span,
                |this, condition| (this.expression(condition), this.span(condition)),
                |this, _| this.block(&then.kind),
                |this| {
                    if let Some(otherwise) = otherwise {
                        this.block(&otherwise.kind);
                    }
                },
            ),
            Statement::While { condition, body } => self.loop_around(&[], *condition, &body.kind),
            Statement::DoWhile { body, condition } => self.loop_around(&body.kind, *condition, &[]),
        }
    }

    fn read_into(&mut self, target: ExprId) {
        let span = self.span(target);
        let ty = ir_type(self.checked.types[target]);
        let value = self.input(span).item(&mut self.b, ty, span);
        self.place(target).store(&mut self.b, value, span);
    }

    /// A loop with statements before its test and after it.
    fn loop_around(&mut self, before: &[StatementId], condition: ExprId, after: &[StatementId]) {
        let span = self.span(condition);
        self.repeat(span, |this, exit| {
            this.block(before);
            let holds = this.expression(condition);
            this.leave_unless(holds, exit, span);
            this.block(after);
        });
    }

    /// Nothing is written until all the values are known.
    pub(super) fn output(&mut self, first: ExprId, rest: &[(Separator, ExprId)], span: Span) {
        let mut pieces = vec![self.expression(first)];
        for &(separator, value) in rest {
            match separator {
                Separator::Nothing => {}
                Separator::Space => pieces.push(self.b.string(" ", span)),
                Separator::Line => pieces.push(self.b.string("\n", span)),
                Separator::Tab => pieces.push(self.b.string("\t", span)),
            }
            pieces.push(self.expression(value));
        }
        pieces.push(self.b.string("\n", span));
        for piece in pieces {
            self.b.effect(Op::Print, &[piece], span);
        }
    }
}
