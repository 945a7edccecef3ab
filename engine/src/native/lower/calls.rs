//! Entering and leaving functions: the prologue, calls, exceptions and fuel.
//!
//! A function that may throw returns the exception as a second word. A call of one costs a test
//! and a branch, and a `try` costs nothing more. `Plan::call_signature` has the convention.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::{BlockId, Op};
use smallvec::SmallVec;

use super::{Lowering, Register};
use crate::heap::raw::offset;
use crate::native::context;
use crate::native::plan::{Callee, Unit};
use crate::native::sites::{Claim, Task};

/// What a call gives back.
pub(super) struct Returned {
    pub(super) result: Register,
    /// The exception or 0, if the callee may throw.
    pub(super) exception: Option<Register>,
}

impl Lowering<'_> {
    pub(super) fn prologue(&mut self) {
        let entry = self.blocks[BlockId::ENTRY.index()];
        self.b.append_block_params_for_function_params(entry);
        self.enter(entry);
        let mut given = self.b.block_params(entry).to_vec();
        if self.plan.settings.metered {
            let fuel = self.b.declare_var(I64);
            self.b.def_var(fuel, given.pop().expect("the fuel comes last"));
            self.fuel = Some(fuel);
            self.depth = given.pop();
        }
        self.require_room();
        if self.roots.is_huge && self.roots.home_slots > 0 {
            self.clear_root_area();
        }
        if let Some(count) = self.job.callee.captures {
            let captures = self.load_captures(given[0], count);
            given.splice(..1, captures);
        }
        for (&param, register) in self.function[BlockId::ENTRY].params.iter().zip(given) {
            self.define(param, register);
        }
    }

    /// Stops a call that would overflow the stack, or nest too deeply.
    fn require_room(&mut self) {
        if self.plan.graph.is_recursive(self.job.callee.id) {
            let pointer = self.b.ins().get_stack_pointer(I64);
            let limit = self.context_word(context::STACK_LIMIT);
            let has_room = self.b.ins().icmp(IntCC::UnsignedGreaterThan, pointer, limit);
            self.require_or(has_room, Task::StackFull);
        } else {
            self.check_entry();
        }
        if let Some(depth) = self.depth {
            let may_nest = self.test(IntCC::SignedGreaterThan, depth, 0);
            self.require_or(may_nest, Task::TooDeep);
        }
    }

    fn load_captures(&mut self, closure: Register, count: usize) -> Vec<Register> {
        let record = self.layouts.closure(&self.function.params[..count], false);
        let mut captures = Vec::new();
        for capture in record.fields {
            captures.push(self.load_value(
                capture.ty,
                closure,
                offset::word(capture.slot as usize),
            ));
        }
        captures
    }

    fn clear_root_area(&mut self) {
        let start = self.b.ins().stack_addr(I64, self.root_area, 0);
        let end = self.b.ins().iadd_imm_s(start, 8 * i64::from(self.roots.home_slots));
        let zero = self.word(0);
        self.fill_words(start, end, zero);
    }

    /// Returns. A function whose result is `unit` has none.
    pub(super) fn leave_with(&mut self, result: Option<Register>) {
        self.leave(result, None);
    }

    pub(super) fn throw(&mut self, exception: Register) {
        if self.plan.returns_exception(self.job.callee) {
            self.leave(None, Some(exception));
        } else {
            // Only a wrong analysis gets here, and no caller would look for the exception.
            self.last_call(Task::BrokenProof(Claim::NeverThrows), &[]);
        }
    }

    fn leave(&mut self, result: Option<Register>, exception: Option<Register>) {
        self.note_under_way(false);
        let zero = self.word(0);
        let mut returned = vec![result.unwrap_or_else(|| self.narrow(zero, self.function.result))];
        if self.plan.returns_exception(self.job.callee) {
            returned.push(exception.unwrap_or(zero));
        }
        if let Some(fuel) = self.fuel {
            returned.push(self.b.use_var(fuel));
        }
        self.b.ins().return_(&returned);
    }

    pub(super) fn call(&mut self) -> Returned {
        let inst = self.inst;
        let args = self.call_arguments();
        let saved = self.save_roots();
        let site = self.new_site(Task::Call, saved.slots.clone());
        let call = if let Op::Call(id) = inst.op {
            let callee = self.import(Unit::Function(Callee::direct(id)));
            self.call_at(site, |emit| emit.call(callee, &args))
        } else {
            let types = &self.plan.image.module.types;
            let (params, result) = types.signature(self.operand_type(0)).expect("it is a closure");
            let signature =
                self.b.import_signature(self.plan.call_signature(inst.op, params, result));
            let code = self.load(I64, args[0], offset::word(0));
            self.call_at(site, |emit| emit.call_indirect(signature, code, &args))
        };

        self.reload_roots(&saved);
        let mut results = self.b.inst_results(call).to_vec();
        if let Some(fuel) = self.fuel {
            self.b.def_var(fuel, results.pop().expect("the fuel comes last"));
        }
        Returned { result: results[0], exception: results.get(1).copied() }
    }

    fn call_arguments(&mut self) -> SmallVec<[Register; 8]> {
        let mut args = SmallVec::new();
        for &arg in &self.inst.args {
            args.push(self.get(arg));
        }
        if let Some(depth) = self.depth {
            // The calls that were inlined around this one count too.
            let frames = self.function.frames(self.inst.origin).count() as i64;
            args.push(self.b.ins().iadd_imm_s(depth, -frames));
        }
        if let Some(fuel) = self.fuel {
            args.push(self.b.use_var(fuel));
        }
        args
    }

    /// A call that does not catch: an exception goes on to this function's caller.
    pub(super) fn call_and_pass_on(&mut self) -> Register {
        let Returned { result, exception } = self.call();
        if let Some(exception) = exception {
            let threw = self.cold_block();
            let returned = self.b.create_block();
            self.b.ins().brif(exception, threw, &[], returned, &[]);
            self.enter(threw);
            self.throw(exception);
            self.enter(returned);
        }
        result
    }

    /// In metered code, what would be left of the slice of fuel. If it is too little, this goes to
    /// `otherwise`.
    pub(super) fn fuel_after(&mut self, cost: Register, otherwise: Block) -> Option<Register> {
        let before = self.b.use_var(self.fuel?);
        let after = self.b.ins().isub(before, cost);
        let is_left = self.test(IntCC::SignedGreaterThanOrEqual, after, 0);
        self.continue_if(is_left, otherwise);
        Some(after)
    }

    pub(super) fn set_fuel(&mut self, left: Option<Register>) {
        if let (Some(fuel), Some(left)) = (self.fuel, left) {
            self.b.def_var(fuel, left);
        }
    }

    pub(super) fn burn(&mut self, amount: u32) {
        // IR can hold charges although it is compiled without metering.
        let Some(fuel) = self.fuel else { return };
        let before = self.b.use_var(fuel);
        let after = self.b.ins().iadd_imm_s(before, -i64::from(amount));
        self.b.def_var(fuel, after);
        let is_left = self.test(IntCC::SignedGreaterThanOrEqual, after, 0);
        let slow = self.cold_block();
        self.continue_if(is_left, slow);
        self.rejoin_effect(slow, |this| this.cold_call(Task::Refuel, &[]));
    }
}
