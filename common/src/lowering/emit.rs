//! Structured control flow, in terms of the builder's blocks and jumps.

use super::Place;
use crate::ir::{BlockId, Builder, FuncId, Op, Type, Value};
use crate::{Span, left_chain, recurse};

/// Conditionals and loops for whatever owns a [`Builder`]. Their parts are emitted by closures,
/// which are handed the owner back.
pub trait Emit: Sized {
    /// The builder.
    fn builder(&mut self) -> &mut Builder;

    /// Emits the body of a declared function, which returns what `body` makes of its parameters.
    fn define_function(
        &mut self,
        function: FuncId,
        span: Span,
        body: impl FnOnce(&mut Self, Vec<Value>) -> Value,
    ) {
        let parameters = self.builder().begin(function, span);
        let result = body(self, parameters);
        self.builder().ret(Some(result), span);
        self.builder().end();
    }

    /// Emits an expression that may be a chain of any length, such as `a + b + c`, in a loop.
    ///
    /// `left` is as for [`left_chain`]. `operand` emits the leftmost operand, and `link` each link
    /// in turn, given the value of all that is to its left.
    fn expression_chain<E: Copy>(
        &mut self,
        top: E,
        left: impl Fn(E) -> Option<E>,
        operand: impl FnOnce(&mut Self, E) -> Value,
        mut link: impl FnMut(&mut Self, Value, E) -> Value,
    ) -> Value {
        let (first, links) = left_chain(top, left);
        recurse(|| {
            let mut value = operand(self, first);
            for next in links {
                value = link(self, value, next);
            }
            value
        })
    }

    /// `op` on a value and an integer constant of the same type.
    fn with_constant(&mut self, op: Op, value: Value, constant: i128, span: Span) -> Value {
        let b = self.builder();
        let constant = b.int(b.type_of(value), constant, span);
        b.op(op, &[value, constant], span)
    }

    /// Goes to `target` if `condition` is false, and otherwise carries on.
    fn leave_unless(&mut self, condition: Value, target: BlockId, span: Span) {
        let b = self.builder();
        let next = b.block();
        b.branch(condition, next, target, span);
        b.switch_to(next);
    }

    /// Goes to `target`, and emits there from now on.
    fn continue_at(&mut self, target: BlockId, span: Span) {
        self.builder().jump(target, span);
        self.builder().switch_to(target);
    }

    /// `if condition { then }`.
    fn when(&mut self, condition: Value, span: Span, then: impl FnOnce(&mut Self)) {
        let after = self.builder().block();
        self.leave_unless(condition, after, span);
        then(self);
        self.continue_at(after, span);
    }

    /// `if a { … } else if b { … } else { … }`, with any number of arms.
    fn if_chain<A: Copy>(
        &mut self,
        arms: impl IntoIterator<Item = A>,
        span: Span,
        mut condition: impl FnMut(&mut Self, A) -> (Value, Span),
        mut body: impl FnMut(&mut Self, A),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let after = self.builder().block();
        for arm in arms {
            let next_arm = self.builder().block();
            let (holds, span) = condition(self, arm);
            self.leave_unless(holds, next_arm, span);
            body(self, arm);
            self.builder().jump(after, span);
            self.builder().switch_to(next_arm);
        }
        otherwise(self);
        self.continue_at(after, span);
    }

    /// [`if_chain`](Self::if_chain) for the usual tree: conditions `E`, each with a block `B`.
    fn if_statement<E: Copy, B>(
        &mut self,
        arms: &[(E, B)],
        otherwise: Option<&B>,
        span: Span,
        condition: impl Fn(&mut Self, E) -> (Value, Span),
        block: impl Fn(&mut Self, &B),
    ) {
        self.if_chain(
            arms,
            span,
            |this, (test, _)| condition(this, *test),
            |this, (_, body)| block(this, body),
            |this| {
                if let Some(body) = otherwise {
                    block(this, body);
                }
            },
        );
    }

    /// `condition ? then : otherwise`, which evaluates only one of the two.
    fn choose(
        &mut self,
        condition: Value,
        span: Span,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let second = self.builder().block();
        let after = self.builder().block();
        self.leave_unless(condition, second, span);
        let value = then(self);
        self.builder().jump_with(after, &[value], span);

        self.builder().switch_to(second);
        let value = otherwise(self);
        let b = self.builder();
        b.jump_with(after, &[value], span);

        b.switch_to(after);
        b.block_param(after, b.type_of(value))
    }

    /// `left && right`.
    fn and_then(
        &mut self,
        left: Value,
        span: Span,
        right: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        self.choose(left, span, right, |this| this.builder().bool(false, span))
    }

    /// `left || right`.
    fn or_else(
        &mut self,
        left: Value,
        span: Span,
        right: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        self.choose(left, span, |this| this.builder().bool(true, span), right)
    }

    /// Repeats `body` until it goes to the block that it is given, or calls
    /// [`break_loop`](Self::break_loop).
    fn repeat(&mut self, span: Span, body: impl FnOnce(&mut Self, BlockId)) {
        let top = self.builder().block();
        let exit = self.builder().block();
        self.continue_at(top, span);
        self.builder().enter_loop(top, exit);
        body(self, exit);
        self.builder().leave_loop();
        self.builder().jump(top, span);
        self.builder().switch_to(exit);
    }

    /// `break`: leaves the innermost loop of this function that [`repeat`](Self::repeat),
    /// [`count`](Self::count) or [`for_each`](Self::for_each) is emitting.
    ///
    /// # Panics
    /// If there is none.
    fn break_loop(&mut self, span: Span) {
        let exit = self.builder().innermost_loop().exit;
        self.builder().jump(exit, span);
    }

    /// `continue`: goes to the end of the innermost loop's [`loop_pass`](Self::loop_pass), or to
    /// the loop's top if it has none.
    ///
    /// # Panics
    /// Outside a loop.
    fn continue_loop(&mut self, span: Span) {
        let next_pass = self.builder().innermost_loop().next_pass;
        self.builder().jump(next_pass, span);
    }

    /// Emits the part of a loop that `continue` skips the rest of. What follows it, such as a
    /// counter's step, still runs.
    fn loop_pass(&mut self, span: Span, body: impl FnOnce(&mut Self)) {
        let next_pass = self.builder().block();
        self.builder().innermost_loop().next_pass = next_pass;
        body(self);
        self.continue_at(next_pass, span);
    }

    /// Runs `body` for each integer from `first` while `test`, which is `lt` or `le`, holds between
    /// it and `bound`. `body` is given the integer and the block after the loop.
    fn count(
        &mut self,
        (first, test, bound): (Value, Op, Value),
        span: Span,
        body: impl FnOnce(&mut Self, Value, BlockId),
    ) {
        let counter = Place::local(self.builder(), first);
        self.repeat(span, |this, exit| {
            let current = counter.load(this.builder(), span);
            let goes_on = this.builder().op(test, &[current, bound], span);
            this.leave_unless(goes_on, exit, span);
            body(this, current, exit);
            let next = this.with_constant(Op::Add, current, 1, span);
            counter.store(this.builder(), next, span);
        });
    }

    /// Runs `body` for each element of an array whose length does not change, reading each element
    /// when it is reached. `body` is given the element and the block after the loop.
    fn for_each(&mut self, array: Value, span: Span, body: impl FnOnce(&mut Self, Value, BlockId)) {
        let b = self.builder();
        let zero = b.int(Type::I32, 0, span);
        let length = b.op(Op::Length, &[array], span);
        self.count((zero, Op::Lt, length), span, |this, index, exit| {
            let element = this.builder().op(Op::ArrayGet, &[array, index], span);
            body(this, element, exit);
        });
    }

    /// The first index of `text`, from `start` on, whose character fails `test`; or its length.
    fn scan(
        &mut self,
        text: Value,
        start: Value,
        span: Span,
        test: impl FnOnce(&mut Self, Value) -> Value,
    ) -> Value {
        let length = self.builder().op(Op::Length, &[text], span);
        let stop = Place::local(self.builder(), start);
        self.count((start, Op::Lt, length), span, |this, index, exit| {
            let character = this.builder().op(Op::StrGet, &[text, index], span);
            let passes = test(this, character);
            this.leave_unless(passes, exit, span);
            let next = this.with_constant(Op::Add, index, 1, span);
            stop.store(this.builder(), next, span);
        });
        stop.load(self.builder(), span)
    }

    /// Whether a `char` is one of those in `set`.
    fn is_one_of(&mut self, character: Value, set: &str, span: Span) -> Value {
        let mut found = self.builder().bool(false, span);
        for member in set.chars() {
            let equal = self.with_constant(Op::Eq, character, u32::from(member).into(), span);
            found = self.builder().op(Op::Or, &[found, equal], span);
        }
        found
    }

    /// The content of an optional, or else what `otherwise` gives.
    fn unwrap_or(
        &mut self,
        optional: Value,
        span: Span,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let is_some = self.builder().op(Op::IsSome, &[optional], span);
        self.choose(
            is_some,
            span,
            |this| this.builder().op(Op::Unwrap, &[optional], span),
            otherwise,
        )
    }

    /// The content of an optional. If there is none, `fail` must stop the program.
    fn unwrap_or_fail(
        &mut self,
        optional: Value,
        span: Span,
        fail: impl FnOnce(&mut Self),
    ) -> Value {
        let b = self.builder();
        let is_some = b.op(Op::IsSome, &[optional], span);
        let is_none = b.op(Op::Not, &[is_some], span);
        self.when(is_none, span, fail);
        self.builder().op(Op::Unwrap, &[optional], span)
    }

    /// A `str` between two pieces of constant text, as for an error message.
    fn surround(&mut self, before: &str, text: Value, after: &str, span: Span) -> Value {
        let b = self.builder();
        let before = b.string(before, span);
        let after = b.string(after, span);
        let start = b.op(Op::Concat, &[before, text], span);
        b.op(Op::Concat, &[start, after], span)
    }
}

impl Emit for Builder {
    fn builder(&mut self) -> &mut Builder {
        self
    }
}
