//! `spawn` and `wait`.
//!
//! A task is a job and a cell for its result. Jobs have one type whatever they compute, so that
//! those that nobody waits for can stand in one queue.

use fourc_common::Span;
use fourc_common::ir::{ErrorKind, GlobalId, Op, Type, Value};
use fourc_common::lowering::{Emit, Place};

use super::Lowerer;
use crate::check::tree::{Call, ExprId};

/// A task's fields.
const JOB: u32 = 0;
const RESULT: u32 = 1;
/// A job's fields: the closure to call until it has started, whether it has ended, its throw.
const ACTION: u32 = 0;
const ENDED: u32 = 1;
const THROWN: u32 = 2;
/// A cell's one field.
const CONTENT: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct Scheduler {
    job: Type,
    pub(super) queue: GlobalId,
}

impl Lowerer<'_> {
    fn scheduler(&mut self) -> Scheduler {
        *self.scheduler.get_or_insert_with(|| {
            let types = self.b.types();
            let job = types.declare_struct("job");
            let closure = types.closure(&[], Type::UNIT);
            let action = types.optional(closure);
            let thrown = types.optional(Type::EXCEPTION);
            types.add_field(job, "action", action);
            types.add_field(job, "ended", Type::BOOL);
            types.add_field(job, "thrown", thrown);
            let jobs = types.array(job);
            Scheduler { job, queue: self.b.declare_global("jobs", jobs) }
        })
    }

    pub(super) fn task_type(&mut self, result: Type) -> Type {
        let job = self.scheduler().job;
        let result = self.b.types().optional(result);
        let cell = self.b.cell_type(result);
        let types = self.b.types();
        let task = types.declare_struct("task");
        types.add_field(task, "job", job);
        types.add_field(task, "result", cell);
        types.make_opaque(task);
        task
    }

    fn field_type(&self, owner: Type, field: u32) -> Type {
        self.b.module().types.fields(owner).expect("tasks and jobs are structs")[field as usize].ty
    }

    fn get(&mut self, object: Value, field: u32, span: Span) -> Value {
        Place::Field(object, field).load(&mut self.b, span)
    }

    /// The empty value for an optional field.
    fn nothing(&mut self, owner: Type, field: u32, span: Span) -> Value {
        self.b.typed(Op::None, self.field_type(owner, field), &[], span)
    }

    /// Stores a value in an optional field.
    fn fill(&mut self, object: Value, field: u32, value: Value, span: Span) {
        let full = self.b.op(Op::Some, &[value], span);
        Place::Field(object, field).store(&mut self.b, full, span);
    }

    /// Evaluates the call's operands now, and queues a job that will make the call.
    pub(super) fn spawn(&mut self, call: &Call, task: Type, span: Span) -> Value {
        let (op, operands) = self.prepare(call, span);
        let cell_type = self.field_type(task, RESULT);
        let no_result = self.nothing(cell_type, CONTENT, span);
        let cell = self.b.typed(Op::StructNew, cell_type, &[no_result], span);
        let action = self.action(op, operands, cell, span);

        let Scheduler { job: job_type, queue } = self.scheduler();
        let action = self.b.op(Op::Some, &[action], span);
        let ended = self.b.bool(false, span);
        let thrown = self.nothing(job_type, THROWN, span);
        let job = self.b.typed(Op::StructNew, job_type, &[action, ended, thrown], span);
        let queue = self.b.get_global(queue, span);
        self.b.effect(Op::ArrayPush, &[queue, job], span);
        self.b.typed(Op::StructNew, task, &[job, cell], span)
    }

    /// A closure without parameters that makes a call, and puts its result into `cell`.
    fn action(&mut self, call: Op, mut operands: Vec<Value>, cell: Value, span: Span) -> Value {
        operands.insert(0, cell);
        let types: Vec<Type> = operands.iter().map(|&operand| self.b.type_of(operand)).collect();
        let function = self.b.declare_function("spawn", &types, Type::UNIT);
        let parameters = self.b.begin(function, span);
        let result = self.b.op(call, &parameters[1..], span);
        self.fill(parameters[0], CONTENT, result, span);
        self.b.end();
        self.b.op(Op::ClosureNew(function), &operands, span)
    }

    pub(super) fn wait(&mut self, task: ExprId, span: Span) -> Value {
        let task = self.expression(task);
        let job = self.get(task, JOB, span);
        self.finish(job, span);
        self.forget_ended_jobs(span);
        self.rethrow(job, span);
        let cell = self.get(task, RESULT, span);
        let result = self.get(cell, CONTENT, span);
        self.b.op(Op::Unwrap, &[result], span)
    }

    /// Runs a job unless it has ended, and keeps what it throws.
    fn finish(&mut self, job: Value, span: Span) {
        let ended = self.get(job, ENDED, span);
        let handler = self.b.block();
        let ran = self.b.block();
        let after = self.b.block();
        let pending = self.b.op(Op::Not, &[ended], span);
        self.leave_unless(pending, after, span);
        let action = self.get(job, ACTION, span);
        let action = self.unwrap_or_fail(action, span, |this| {
            this.b.fail(
                ErrorKind::InvalidArgument,
                "this task is under way, so waiting for it would never end",
                span,
            );
        });
        let started = self.nothing(self.b.type_of(job), ACTION, span);
        Place::Field(job, ACTION).store(&mut self.b, started, span);

        let thrown = self.b.block_param(handler, Type::EXCEPTION);
        let outer = self.b.set_handler(Some(handler));
        self.b.effect(Op::CallClosure, &[action], span);
        self.b.set_handler(outer);
        self.b.jump(ran, span);
        self.b.switch_to(handler);
        self.fill(job, THROWN, thrown, span);
        self.continue_at(ran, span);
        let ended = self.b.bool(true, span);
        Place::Field(job, ENDED).store(&mut self.b, ended, span);
        self.continue_at(after, span);
    }

    fn rethrow(&mut self, job: Value, span: Span) {
        let thrown = self.get(job, THROWN, span);
        let threw = self.b.op(Op::IsSome, &[thrown], span);
        self.when(threw, span, |this| {
            let exception = this.b.op(Op::Unwrap, &[thrown], span);
            this.b.throw(exception, span);
        });
    }

    /// Drops ended jobs from the end of the queue, so that spawning and waiting leaves no trace.
    fn forget_ended_jobs(&mut self, span: Span) {
        let queue = self.scheduler().queue;
        let queue = self.b.get_global(queue, span);
        self.repeat(span, |this, exit| {
            let length = this.b.op(Op::Length, &[queue], span);
            let has_jobs = this.with_constant(Op::Gt, length, 0, span);
            this.leave_unless(has_jobs, exit, span);
            let last = this.with_constant(Op::Sub, length, 1, span);
            let job = this.element(queue, last, span);
            let ended = this.get(job, ENDED, span);
            this.leave_unless(ended, exit, span);
            this.b.effect(Op::ArrayPop, &[queue], span);
        });
    }

    /// Runs the tasks that nobody waited for, and those that they spawn.
    pub(super) fn run_remaining_tasks(&mut self, span: Span) {
        let Some(Scheduler { queue, .. }) = self.scheduler else { return };
        let queue = self.b.get_global(queue, span);
        self.run_queue(queue, span);
    }

    /// Runs each job that has not started. One that is under way belongs to a call that is paused.
    pub(super) fn run_queue(&mut self, queue: Value, span: Span) {
        self.each_element(queue, span, |this, _, job| {
            let action = this.get(job, ACTION, span);
            let pending = this.b.op(Op::IsSome, &[action], span);
            this.when(pending, span, |this| {
                this.finish(job, span);
                this.rethrow(job, span);
            });
        });
    }
}
