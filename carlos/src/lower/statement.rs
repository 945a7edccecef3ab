//! Lowers statements.

use fourc_common::ir::{BlockId, Op, Type, Value};
use fourc_common::lowering::{Emit, Place};
use fourc_common::recurse;

use super::Lowerer;
use crate::ast::{Block, Expr, ExprId, Statement, StatementId};
use crate::check::VariableId;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn block(&mut self, block: &Block) {
        block.kind.iter().for_each(|&statement| recurse(|| self.statement(statement)));
    }

    fn statement(&mut self, id: StatementId) {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            &Statement::Variable { value, .. } => self.variable(self.checked.declared[id], value),
            Statement::Struct { .. } => {}
            Statement::Function(function) => self.function(self.checked.declared[id], function),
            &Statement::Assign { target, value } => {
                let place = self.place(target);
                let value = self.expression_as(value, self.checked.expression_types[target]);
                place.store(&mut self.b, value, self.nodes.expressions[target].span);
            }
            &Statement::Bump { target, step } => {
                let place = self.place(target);
                let old = place.load(&mut self.b, span);
                let new = self.with_constant(Op::Add, old, step.into(), span);
                place.store(&mut self.b, new, span);
            }
            &Statement::Call(call) => _ = self.expression(call),
            Statement::Break => {
                self.b.jump(*self.exits.last().expect("a checked `break` is in a loop"), span)
            }
            &Statement::Return(value) => {
                let value = value.map(|value| self.expression_as(value, self.result));
                self.b.ret(value, span);
            }
            Statement::If { arms, otherwise } => self.if_chain(
                arms,
                span,
                |this, &(condition, _)| (this.expression(condition), this.span(condition)),
                |this, (_, body)| this.block(body),
                |this| otherwise.iter().for_each(|body| this.block(body)),
            ),
            Statement::While { condition, body } => {
                self.repeat(self.span(*condition), |this, exit| {
                    let holds = this.expression(*condition);
                    this.leave_unless(holds, exit, this.span(*condition));
                    this.loop_body(body, exit);
                })
            }
            Statement::Repeat { count, body } => {
                let span = self.span(*count);
                let range = (self.b.int(Type::BIG, 0, span), Op::Lt, self.expression(*count));
                self.count(range, span, |this, _, exit| this.loop_body(body, exit));
            }
            Statement::ForRange { first, is_inclusive, bound, body, .. } => {
                let range = (
                    self.expression(*first),
                    if *is_inclusive { Op::Le } else { Op::Lt },
                    self.expression(*bound),
                );
                self.count(range, self.span(*first).to(self.span(*bound)), |this, number, exit| {
                    this.define(this.checked.declared[id], number);
                    this.loop_body(body, exit);
                });
            }
            Statement::ForEach { array, body, .. } => {
                let (span, array) = (self.span(*array), self.expression(*array));
                self.for_each(array, span, |this, element, exit| {
                    this.define(this.checked.declared[id], element);
                    this.loop_body(body, exit);
                });
            }
        }
    }

    fn loop_body(&mut self, body: &Block, exit: BlockId) {
        self.exits.push(exit);
        self.block(body);
        self.exits.pop();
    }

    fn variable(&mut self, id: VariableId<'a>, value: ExprId) {
        let variable = &self.checked.variables[id];
        let is_literal = matches!(
            self.nodes.expressions[value].kind,
            Expr::Boolean(_) | Expr::Int(_) | Expr::Float(_) | Expr::String(_)
        );
        if is_literal && variable.is_top_level && variable.is_shared && !variable.is_assigned {
            self.literals.insert(id, value);
        } else {
            let value = self.expression(value);
            self.define(id, value);
        }
    }

    /// Gives a variable its place. Only one that is both shared and assigned needs a cell.
    pub(super) fn define(&mut self, id: VariableId<'a>, value: Value) {
        let variable = &self.checked.variables[id];
        let place = if variable.is_top_level {
            self.top_level.declare(&mut self.b, variable.name, value, variable.is_shared)
        } else if variable.is_shared && variable.is_assigned {
            Place::cell(&mut self.b, value, variable.name.span)
        } else {
            Place::local(&mut self.b, value)
        };
        self.places.insert(id, place);
    }
}
