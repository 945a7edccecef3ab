//! Runs the tasks that a call from the host has spawned, when that call ends.
//!
//! A call may start while another is inside a host function, or paused, and must leave that one's
//! tasks alone. So each call has a queue of its own, and the global holds that of the running one:
//!
//! ```text
//! a call from the host                     a call of the host
//!     outer = jobs; jobs = own = []            mine = jobs
//!     result = f(…)                            result = import(…)
//!     run what is left in own                  jobs = mine
//!     jobs = outer
//! ```
//!
//! That is enough, because one call gives way to another only inside a host function. A program
//! without tasks has none of this.

use fourc_common::Span;
use fourc_common::frontend::{ENTER_HOOK, LEAVE_HOOK};
use fourc_common::ir::{Builder, FuncId, Op, Type, Value};
use fourc_common::lowering::Emit;

use super::Lowerer;
use crate::check::tree::Function;

/// The fields of what the one hook hands to the other.
const OUTER: u32 = 0;
const OWN: u32 = 1;

/// What runs before and after each exported function, and each closure that the host calls.
#[derive(Clone, Copy)]
pub(super) struct Hooks {
    enter: FuncId,
    leave: FuncId,
}

impl Lowerer<'_> {
    pub(super) fn define_hooks(&mut self) -> Option<Hooks> {
        let global = self.scheduler?.queue;
        let span = Span::default();
        let jobs = self.b.module()[global].ty;
        let queues = self.b.types().declare_struct("queues");
        self.b.types().add_field(queues, "outer", jobs);
        self.b.types().add_field(queues, "own", jobs);

        let enter = self.b.declare_hidden(ENTER_HOOK, &[], queues);
        self.b.define_function(enter, span, |b, _| {
            let outer = b.get_global(global, span);
            let own = b.typed(Op::ArrayNew, jobs, &[], span);
            b.set_global(global, own, span);
            b.typed(Op::StructNew, queues, &[outer, own], span)
        });

        let leave = self.b.declare_hidden(LEAVE_HOOK, &[queues], Type::UNIT);
        let saved = self.b.begin(leave, span)[0];
        let own = self.b.op(Op::FieldGet(OWN), &[saved], span);
        self.run_queue(own, span);
        let outer = self.b.op(Op::FieldGet(OUTER), &[saved], span);
        self.b.set_global(global, outer, span);
        self.b.end();
        Some(Hooks { enter, leave })
    }

    /// A function like `inner` that calls it between the hooks.
    pub(super) fn between_hooks(
        &mut self,
        function: &Function,
        inner: FuncId,
        hooks: Hooks,
    ) -> FuncId {
        let span = function.span;
        let parameters = self.b.module()[inner].params.clone();
        let wrapper = self.b.declare_hidden(&function.name, &parameters, self.ty(function.result));
        self.b.define_function(wrapper, span, |b, arguments| {
            let saved = b.op(Op::Call(hooks.enter), &[], span);
            let result = b.op(Op::Call(inner), &arguments, span);
            b.effect(Op::Call(hooks.leave), &[saved], span);
            result
        });
        wrapper
    }

    /// Emits a call of the host, and makes this call's queue the current one again afterwards.
    pub(super) fn keeping_queue(
        &mut self,
        span: Span,
        call: impl FnOnce(&mut Builder) -> Value,
    ) -> Value {
        let Some(scheduler) = self.scheduler else { return call(&mut self.b) };
        let mine = self.b.get_global(scheduler.queue, span);
        let result = call(&mut self.b);
        self.b.set_global(scheduler.queue, mine, span);
        result
    }
}
