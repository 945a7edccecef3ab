//! `break`, `continue` and `return`, and the deferred blocks on their way.
//!
//! A deferred block is emitted once. Every way out of its scope notes in a variable why it is
//! leaving and jumps to it, and after it a test of that variable sends each on its way again.

use fourc_common::Span;
use fourc_common::ir::{BlockId, Op, Type, Value};
use fourc_common::lowering::{Emit, Place};

use super::Lowerer;
use crate::check::tree::{Block, Function};
use crate::check::types::VOID;

/// A way to leave a scope.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
    End,
    Throw,
    Return,
    Break,
    Continue,
}

#[derive(Default)]
pub(super) struct Exits<'a> {
    deferred: Vec<Deferred<'a>>,
    /// An optional that keeps the function's result while deferred blocks run.
    result: Option<Place>,
}

struct Deferred<'a> {
    body: &'a Block,
    span: Span,
    /// How many loops lie around its `defer`.
    loop_depth: usize,
    entry: BlockId,
    /// The [`Exit`] that is under way, and those that can be.
    reason: Place,
    jumps: Vec<Exit>,
    /// An optional that keeps the exception of a throw.
    exception: Place,
    /// The handler that leads here, its parameter, and the handler that it replaced.
    handler: BlockId,
    thrown: Value,
    outer_handler: Option<BlockId>,
}

impl Exits<'_> {
    pub(super) fn deferred(&self) -> usize {
        self.deferred.len()
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn begin_exits(&mut self, function: &Function) {
        self.exits = Exits::default();
        if function.defers && function.result != VOID {
            self.exits.result = Some(self.empty_optional(self.ty(function.result), function.span));
        }
    }

    fn empty_optional(&mut self, content: Type, span: Span) -> Place {
        let optional = self.b.types().optional(content);
        let nothing = self.b.typed(Op::None, optional, &[], span);
        Place::local(&mut self.b, nothing)
    }

    fn put(&mut self, optional: Place, value: Value, span: Span) {
        let full = self.b.op(Op::Some, &[value], span);
        optional.store(&mut self.b, full, span);
    }

    fn take(&mut self, optional: Place, span: Span) -> Value {
        let full = optional.load(&mut self.b, span);
        self.b.op(Op::Unwrap, &[full], span)
    }

    pub(super) fn leave_function(&mut self, value: Option<Value>, span: Span) {
        if self.exits.deferred.is_empty() {
            return self.b.ret(value, span);
        }
        if let Some(result) = self.exits.result
            && let Some(value) = value
        {
            self.put(result, value, span);
        }
        self.leave(Exit::Return, span);
    }

    /// Takes a jump as far as the next deferred block, or else to its goal.
    pub(super) fn leave(&mut self, exit: Exit, span: Span) {
        // `break` and `continue` leave only the scopes inside the innermost loop.
        if let Some(deferred) = self.exits.deferred.last_mut()
            && (exit == Exit::Return || deferred.loop_depth == self.b.loop_depth())
        {
            if !deferred.jumps.contains(&exit) {
                deferred.jumps.push(exit);
            }
            let Deferred { reason, entry, .. } = *deferred;
            return self.enter_deferred(reason, exit, entry, span);
        }
        match exit {
            Exit::Break => self.break_loop(span),
            Exit::Continue => self.continue_loop(span),
            _ => {
                let value = self.exits.result.map(|result| self.take(result, span));
                self.b.ret(value, span);
            }
        }
    }

    fn enter_deferred(&mut self, reason: Place, exit: Exit, entry: BlockId, span: Span) {
        let number = self.b.int(Type::I32, exit as i128, span);
        reason.store(&mut self.b, number, span);
        self.b.jump(entry, span);
    }

    pub(super) fn defer(&mut self, body: &'a Block, span: Span) {
        let entry = self.b.block();
        let handler = self.b.block();
        let no_reason = self.b.int(Type::I32, Exit::End as i128, span);
        let deferred = Deferred {
            body,
            span,
            loop_depth: self.b.loop_depth(),
            entry,
            reason: Place::local(&mut self.b, no_reason),
            jumps: Vec::new(),
            exception: self.empty_optional(Type::EXCEPTION, span),
            handler,
            thrown: self.b.block_param(handler, Type::EXCEPTION),
            outer_handler: self.b.set_handler(Some(handler)),
        };
        self.exits.deferred.push(deferred);
    }

    /// Emits the latest deferred block, at the end of its scope.
    pub(super) fn run_deferred(&mut self) {
        let Some(deferred) = self.exits.deferred.pop() else { return };
        let Deferred { span, entry, reason, exception, handler, thrown, .. } = deferred;
        self.enter_deferred(reason, Exit::End, entry, span);
        self.b.switch_to(handler);
        self.put(exception, thrown, span);
        self.enter_deferred(reason, Exit::Throw, entry, span);

        self.b.set_handler(deferred.outer_handler);
        self.b.switch_to(entry);
        self.block(deferred.body);
        for exit in deferred.jumps.into_iter().chain([Exit::Throw]) {
            let number = reason.load(&mut self.b, span);
            let is_under_way = self.with_constant(Op::Eq, number, exit as i128, span);
            self.when(is_under_way, span, |this| match exit {
                Exit::Throw => {
                    let exception = this.take(exception, span);
                    this.b.throw(exception, span);
                }
                _ => this.leave(exit, span),
            });
        }
    }
}
