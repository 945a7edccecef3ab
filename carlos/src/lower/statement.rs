//! Lowers statements.

use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::{Emit, Storage};
use fourc_common::recurse;

use super::Lowerer;
use crate::ast::{Block, ExprId, Statement, StatementId};
use crate::check::{Role, VariableId};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn block(&mut self, block: &Block) {
        for &statement in &block.kind {
            recurse(|| self.statement(statement));
        }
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
            &Statement::Call(call) => {
                self.expression(call);
            }
            Statement::Break => self.break_loop(span),
            &Statement::Return(value) => {
                let value = value.map(|value| self.expression_as(value, self.result));
                self.b.ret(value, span);
            }
            Statement::If { arms, otherwise } => {
                self.if_statement(arms, otherwise.as_ref(), span, Self::condition, Self::block);
            }
            Statement::While { condition, body } => {
                self.repeat(self.span(*condition), |this, exit| {
                    let holds = this.expression(*condition);
                    this.leave_unless(holds, exit, this.span(*condition));
                    this.block(body);
                })
            }
            Statement::Repeat { count, body } => {
                let span = self.span(*count);
                let zero = self.b.int(Type::BIG, 0, span);
                let count = self.expression(*count);
                self.count((zero, Op::Lt, count), span, |this, _, _| this.block(body));
            }
            Statement::ForRange { first, is_inclusive, bound, body, .. } => {
                let span = self.span(*first).to(self.span(*bound));
                let test = if *is_inclusive { Op::Le } else { Op::Lt };
                let first = self.expression(*first);
                let bound = self.expression(*bound);
                self.count((first, test, bound), span, |this, number, _| {
                    this.define(this.checked.declared[id], number);
                    this.block(body);
                });
            }
            Statement::ForEach { array, body, .. } => {
                let span = self.span(*array);
                let array = self.expression(*array);
                self.for_each(array, span, |this, element, _| {
                    this.define(this.checked.declared[id], element);
                    this.block(body);
                });
            }
        }
    }

    fn variable(&mut self, id: VariableId<'a>, value: ExprId) {
        let variable = &self.checked.variables[id];
        let is_exposed = variable.is_top_level && self.checked.exposes_globals;
        let may_change = variable.is_assigned || (is_exposed && matches!(variable.role, Role::Let));
        let is_constant_global = variable.is_top_level && variable.is_shared && !may_change;
        if is_constant_global && let Some(literal) = self.literal(value) {
            self.places.inline(id, literal);
        }
        if is_exposed || !self.places.is_inlined(id) {
            let value = self.expression(value);
            self.define(id, value);
        }
    }

    /// Gives a variable its place. Only one that is both shared and assigned needs a cell.
    pub(super) fn define(&mut self, id: VariableId<'a>, value: Value) {
        let variable = &self.checked.variables[id];
        let storage = if variable.is_top_level && self.checked.exposes_globals {
            Storage::Exposed { is_constant: matches!(variable.role, Role::Const) }
        } else if variable.is_top_level {
            Storage::TopLevel { is_shared: variable.is_shared }
        } else if variable.is_shared && variable.is_assigned {
            Storage::Cell
        } else {
            Storage::Local
        };
        self.places.define(&mut self.b, id, variable.name, storage, value);
    }
}
