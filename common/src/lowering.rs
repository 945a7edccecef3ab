//! What every lowering needs on top of the IR builder: structured control flow, and places.

use crate::Span;
use crate::ir::{BlockId, Builder, GlobalId, Op, Type, Value, Variable};
use crate::syntax::Name;

/// Somewhere that a value can be read from and stored in, with its parts already evaluated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Place {
    /// A variable of the current function.
    Local(Variable),
    /// A global.
    Global(GlobalId),
    /// The field with this number of a struct.
    Field(Value, u32),
    /// The element of an array at an index.
    Element(Value, Value),
}

impl Place {
    /// Reads the place.
    pub fn load(self, b: &mut Builder, span: Span) -> Value {
        match self {
            Place::Local(variable) => b.get(variable),
            Place::Global(global) => b.get_global(global, span),
            Place::Field(object, field) => b.op(Op::FieldGet(field), &[object], span),
            Place::Element(array, index) => b.op(Op::ArrayGet, &[array, index], span),
        }
    }

    /// Writes the place.
    pub fn store(self, b: &mut Builder, value: Value, span: Span) {
        match self {
            Place::Local(variable) => b.set(variable, value),
            Place::Global(global) => b.set_global(global, value, span),
            Place::Field(object, field) => b.effect(Op::FieldSet(field), &[object, value], span),
            Place::Element(array, index) => b.effect(Op::ArraySet, &[array, index, value], span),
        }
    }

    /// A new variable of the current function that starts as `value`.
    pub fn local(b: &mut Builder, value: Value) -> Place {
        let variable = b.variable(b.type_of(value));
        b.set(variable, value);
        Place::Local(variable)
    }

    /// A new variable on the heap that starts as `value`, for closures to share.
    pub fn cell(b: &mut Builder, value: Value, span: Span) -> Place {
        let ty = b.cell_type(b.type_of(value));
        Place::Field(b.typed(Op::StructNew, ty, &[value], span), 0)
    }
}

/// Finds places for the variables at the top of a program.
///
/// One that functions use must be a global. The others are faster as locals of the entry function,
/// but only the first few become so, because SSA form grows with variables times branches.
#[derive(Debug, Default)]
pub struct TopLevel {
    locals: usize,
}

impl TopLevel {
    const MOST_LOCALS: usize = 64;

    /// A new variable that starts as `value`. `is_shared` says whether a function uses it.
    pub fn declare(
        &mut self,
        b: &mut Builder,
        name: &Name,
        value: Value,
        is_shared: bool,
    ) -> Place {
        if !is_shared && self.locals < Self::MOST_LOCALS {
            self.locals += 1;
            return Place::local(b, value);
        }
        let global = Place::Global(b.declare_global(&name.text, b.type_of(value)));
        global.store(b, value, name.span);
        global
    }
}

/// Conditionals and loops for whatever owns a [`Builder`]. Their parts are emitted by closures,
/// which are handed the owner back.
pub trait Emit: Sized {
    /// The builder.
    fn builder(&mut self) -> &mut Builder;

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

    /// `condition ? then : otherwise`, which evaluates only one of the two.
    fn choose(
        &mut self,
        condition: Value,
        span: Span,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (second, after) = (self.builder().block(), self.builder().block());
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

    /// Repeats `body` until it goes to the block that it is given.
    fn repeat(&mut self, span: Span, body: impl FnOnce(&mut Self, BlockId)) {
        let (top, exit) = (self.builder().block(), self.builder().block());
        self.continue_at(top, span);
        body(self, exit);
        self.builder().jump(top, span);
        self.builder().switch_to(exit);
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
        let range = (b.int(Type::I32, 0, span), Op::Lt, b.op(Op::Length, &[array], span));
        self.count(range, span, |this, index, exit| {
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
        let none = self.builder().bool(false, span);
        set.chars().fold(none, |found, member| {
            let equal = self.with_constant(Op::Eq, character, u32::from(member).into(), span);
            self.builder().op(Op::Or, &[found, equal], span)
        })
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
        let (before, after) = (b.string(before, span), b.string(after, span));
        let start = b.op(Op::Concat, &[before, text], span);
        b.op(Op::Concat, &[start, after], span)
    }
}

impl Emit for Builder {
    fn builder(&mut self) -> &mut Builder {
        self
    }
}
