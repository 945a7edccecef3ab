//! Statements.

use fourc_common::ir::{Op, Type};
use fourc_common::lowering::Emit;
use fourc_common::{Span, recurse};

use super::Lowerer;
use super::exits::Exit;
use crate::check::tree::{Block, ExprId, Stmt, StmtKind, VarId};

impl<'a> Lowerer<'a> {
    pub(super) fn block(&mut self, block: &Block) {
        let deferred = self.exits.deferred();
        recurse(|| {
            for &id in block {
                self.statement(&self.checked.statements[id]);
            }
            while self.exits.deferred() > deferred {
                self.run_deferred();
            }
        });
    }

    fn statement(&mut self, statement: &'a Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Let(variables) => self.declare_all(variables, span),
            StmtKind::Expression(value) => {
                self.expression(*value);
            }
            StmtKind::Block(block) => self.block(block),
            StmtKind::If(arms, otherwise) => self.choice(arms, otherwise, span),
            StmtKind::While(condition, body) => self.while_loop(*condition, body, span),
            StmtKind::Repeat(count, body) => self.repeat_loop(*count, body, span),
            StmtKind::For(variables, sequence, body) => {
                self.for_loop(*variables, *sequence, body, span)
            }
            StmtKind::Try { body, message, handler } => {
                self.try_catch(body, *message, handler, span)
            }
            StmtKind::Defer(body) => self.defer(body, span),
            StmtKind::Throw(value) => {
                let message = self.format(&[*value], span);
                let exception = self.b.op(Op::ExceptionNew, &[message], span);
                self.b.throw(exception, span);
            }
            StmtKind::Return(value) => {
                let value = value.map(|value| self.expression(value));
                self.leave_function(value, span);
            }
            StmtKind::Break => self.leave(Exit::Break, span),
            StmtKind::Continue => self.leave(Exit::Continue, span),
        }
    }

    fn choice(&mut self, arms: &[(Vec<ExprId>, Block)], otherwise: &Block, span: Span) {
        let after = self.b.block();
        for (conditions, body) in arms {
            let taken = self.b.block();
            for &condition in conditions {
                let holds = self.expression(condition);
                let fails = self.b.block();
                self.b.branch(holds, taken, fails, self.checked.expressions[condition].span);
                self.b.switch_to(fails);
            }
            let all_fail = self.b.current_block();
            self.b.switch_to(taken);
            self.block(body);
            self.b.jump(after, span);
            self.b.switch_to(all_fail);
        }
        self.block(otherwise);
        self.continue_at(after, span);
    }

    fn try_catch(&mut self, body: &Block, message: VarId, handler: &Block, span: Span) {
        let catch = self.b.block();
        let after = self.b.block();
        let exception = self.b.block_param(catch, Type::EXCEPTION);
        let outer = self.b.set_handler(Some(catch));
        self.block(body);
        self.b.set_handler(outer);
        self.b.jump(after, span);

        self.b.switch_to(catch);
        let text = self.b.op(Op::ExceptionMessage, &[exception], span);
        self.declare(message, text, span);
        self.block(handler);
        self.continue_at(after, span);
    }
}
