//! Loops.

use fourc_common::Span;
use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::{Emit, Place};

use super::Lowerer;
use crate::ast::{BinaryOp, UnaryOp};
use crate::check::tree::{Block, ExprId, ExprKind, LoopVariables, Sequence};

impl Lowerer<'_> {
    pub(super) fn while_loop(&mut self, condition: Option<ExprId>, body: &Block, span: Span) {
        self.repeat(span, |this, exit| {
            if let Some(condition) = condition {
                let holds = this.expression(condition);
                this.leave_unless(holds, exit, this.checked.expressions[condition].span);
            }
            this.loop_body(body, span);
        });
    }

    fn loop_body(&mut self, body: &Block, span: Span) {
        self.loop_pass(span, |this| this.block(body));
    }

    pub(super) fn repeat_loop(&mut self, count: ExprId, body: &Block, span: Span) {
        let count = self.expression(count);
        let zero = self.b.int(self.b.type_of(count), 0, span);
        self.count((zero, Op::Lt, count), span, |this, _, _| this.loop_body(body, span));
    }

    /// What a variable would take is worked out only if the program names that variable.
    pub(super) fn for_loop(
        &mut self,
        variables: LoopVariables,
        sequence: Sequence,
        body: &Block,
        span: Span,
    ) {
        let pass = |this: &mut Self, key: Option<Value>, element: Option<Value>| {
            for (variable, value) in [(variables.key, key), (variables.element, element)] {
                if let (Some(variable), Some(value)) = (variable, value) {
                    this.declare(variable, value, span);
                }
            }
            this.loop_body(body, span);
        };
        match sequence {
            Sequence::Range(low, high) => {
                let may_be_greatest = self.may_be_greatest(high);
                let low = self.expression(low);
                let high = self.expression(high);
                self.range(low, high, may_be_greatest, span, |this, number| {
                    let position = variables.key.map(|_| this.position(number, low, span));
                    pass(this, position, Some(number));
                });
            }
            Sequence::Elements(sequence) => {
                let sequence = self.expression(sequence);
                self.each_element(sequence, span, |this, index, element| {
                    pass(this, Some(index), Some(element));
                });
            }
            Sequence::Map(map) => {
                let map = self.expression(map);
                let keys = self.b.op(Op::MapKeys, &[map], span);
                self.for_each(keys, span, |this, key, _| {
                    // An earlier pass may have removed it.
                    let remains = this.b.op(Op::MapHas, &[map, key], span);
                    this.when(remains, span, |this| {
                        let value = variables.element.map(|_| this.element(map, key, span));
                        pass(this, Some(key), value);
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
        body: impl FnOnce(&mut Self, Value, Value),
    ) {
        let zero = self.b.int(Type::I32, 0, span);
        let counter = Place::local(&mut self.b, zero);
        self.repeat(span, |this, exit| {
            let index = counter.load(&mut this.b, span);
            let length = this.b.op(Op::Length, &[sequence], span);
            let is_inside = this.b.op(Op::Lt, &[index, length], span);
            this.leave_unless(is_inside, exit, span);
            let element = this.element(sequence, index, span);
            body(this, index, element);
            let next = this.with_constant(Op::Add, index, 1, span);
            counter.store(&mut this.b, next, span);
        });
    }

    /// How far a range has come, as an `int`.
    fn position(&mut self, number: Value, low: Value, span: Span) -> Value {
        let number = self.b.typed(Op::Convert, Type::I32, &[number], span);
        let low = self.b.typed(Op::Convert, Type::I32, &[low], span);
        self.b.op(Op::Sub, &[number, low], span)
    }

    /// Whether the end of a range may be the greatest value of its type. A small literal and
    /// `#a - 1`, the usual ends, cannot.
    fn may_be_greatest(&self, high: ExprId) -> bool {
        let expressions = &self.checked.expressions;
        match expressions[high].kind {
            ExprKind::Scalar(number) => {
                let range = self.checked.types.range(expressions[high].ty);
                range.is_some_and(|(_, greatest)| number == greatest)
            }
            ExprKind::Binary(left, BinaryOp::Subtract, right) => {
                let is_length =
                    matches!(expressions[left].kind, ExprKind::Unary(UnaryOp::Length, _));
                let is_positive = matches!(expressions[right].kind, ExprKind::Scalar(1..));
                !(is_length && is_positive)
            }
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
        body: impl FnOnce(&mut Self, Value),
    ) {
        self.count((low, Op::Le, high), span, |this, number, exit| {
            body(this, number);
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
        self.range(low, high, true, span, |this, number| {
            this.b.effect(Op::ArrayPush, &[array, number], span)
        });
        array
    }
}
