//! Loops.

use fourc_common::Span;
use fourc_common::ir::{BlockId, Op, Type, Value};
use fourc_common::lowering::{Emit, Place};

use super::Lowering;
use crate::ast::{BinaryOp, UnaryOp};
use crate::checked::{Block, ExprId, ExprKind, Sequence, VarId};

impl Lowering<'_> {
    pub(super) fn while_loop(&mut self, condition: Option<ExprId>, body: &Block, span: Span) {
        self.repeat(span, |this, exit| {
            if let Some(condition) = condition {
                let holds = this.expression(condition);
                this.leave_unless(holds, exit, this.program.expressions[condition].span);
            }
            this.loop_body(body, exit, span);
        });
    }

    pub(super) fn repeat_loop(&mut self, count: ExprId, body: &Block, span: Span) {
        let count = self.expression(count);
        let zero = self.b.int(self.b.type_of(count), 0, span);
        self.count((zero, Op::Lt, count), span, |this, _, exit| this.loop_body(body, exit, span));
    }

    pub(super) fn for_loop(
        &mut self,
        variables: [Option<VarId>; 2],
        sequence: Sequence,
        body: &Block,
        span: Span,
    ) {
        let pass = |this: &mut Self, values: [Value; 2], exit| {
            for (variable, value) in variables.into_iter().zip(values) {
                variable.inspect(|&variable| this.declare(variable, value, span));
            }
            this.loop_body(body, exit, span);
        };
        match sequence {
            Sequence::Range(low, high) => {
                let may_be_greatest = self.may_be_greatest(high);
                let (low, high) = (self.expression(low), self.expression(high));
                self.range(low, high, may_be_greatest, span, |this, number, exit| {
                    let position =
                        variables[0].map_or(number, |_| this.position(number, low, span));
                    pass(this, [position, number], exit);
                });
            }
            Sequence::Elements(sequence) => {
                let sequence = self.expression(sequence);
                self.each_element(sequence, span, |this, index, element, exit| {
                    pass(this, [index, element], exit)
                });
            }
            Sequence::Map(map) => {
                let map = self.expression(map);
                let keys = self.b.op(Op::MapKeys, &[map], span);
                self.for_each(keys, span, |this, key, exit| {
                    let remains = this.b.op(Op::MapHas, &[map, key], span);
                    this.when(remains, span, |this| {
                        let value = variables[1].map_or(key, |_| this.element(map, key, span));
                        pass(this, [key, value], exit);
                    });
                });
            }
        }
    }

    /// Gives `body` each position and element. It may push or pop, so each pass reads the length.
    pub(super) fn each_element(
        &mut self,
        sequence: Value,
        span: Span,
        body: impl FnOnce(&mut Self, Value, Value, BlockId),
    ) {
        let zero = self.b.int(Type::I32, 0, span);
        let counter = Place::local(&mut self.b, zero);
        self.repeat(span, |this, exit| {
            let index = counter.load(&mut this.b, span);
            let length = this.b.op(Op::Length, &[sequence], span);
            let is_inside = this.b.op(Op::Lt, &[index, length], span);
            this.leave_unless(is_inside, exit, span);
            let element = this.element(sequence, index, span);
            body(this, index, element, exit);
            let next = this.with_constant(Op::Add, index, 1, span);
            counter.store(&mut this.b, next, span);
        });
    }

    /// How far a range has come, as an `int`.
    fn position(&mut self, number: Value, low: Value, span: Span) -> Value {
        let ends = [number, low].map(|end| self.b.typed(Op::Convert, Type::I32, &[end], span));
        self.b.op(Op::Sub, &ends, span)
    }

    /// False for a small literal and for `#a - 1`, the usual ends of a range.
    fn may_be_greatest(&self, high: ExprId) -> bool {
        let expressions = &self.program.expressions;
        match expressions[high].kind {
            ExprKind::Scalar(number) => self
                .program
                .types
                .range(expressions[high].ty)
                .is_some_and(|(_, greatest)| number == greatest),
            ExprKind::Binary(left, BinaryOp::Subtract, right) => !matches!(
                (&expressions[left].kind, &expressions[right].kind),
                (ExprKind::Unary(UnaryOp::Length, _), ExprKind::Scalar(1..))
            ),
            _ => true,
        }
    }

    /// Counts from `low` to `high`. Where that may be its type's greatest value, the counter must
    /// not step past it.
    fn range(
        &mut self,
        low: Value,
        high: Value,
        may_be_greatest: bool,
        span: Span,
        body: impl FnOnce(&mut Self, Value, BlockId),
    ) {
        self.count((low, Op::Le, high), span, |this, number, exit| {
            body(this, number, exit);
            if may_be_greatest {
                let has_next = this.b.op(Op::Lt, &[number, high], span);
                this.leave_unless(has_next, exit, span);
            }
        });
    }

    pub(super) fn range_as_array(
        &mut self,
        low: Value,
        high: Value,
        ty: Type,
        span: Span,
    ) -> Value {
        let array = self.b.typed(Op::ArrayNew, ty, &[], span);
        self.range(low, high, true, span, |this, number, _| {
            this.b.effect(Op::ArrayPush, &[array, number], span)
        });
        array
    }
}
