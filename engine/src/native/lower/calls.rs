//! Entering and leaving functions: the prologue, calls, exceptions and fuel.
//!
//! A function that may throw returns the exception as a second word. A call of one costs a test
//! and a branch, and a `try` costs nothing more.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use fourc_common::ir::{BlockId, FuncId, Op};
use smallvec::SmallVec;

use super::super::context;
use super::super::frames::Task;
use super::super::plan::Unit;
use super::{Lowering, Register};
use crate::runtime::object::offset;

impl Lowering<'_> {
    pub(super) fn prologue(&mut self, id: FuncId, bound: Option<usize>) {
        let function = self.function;
        self.b.append_block_params_for_function_params(self.blocks[0]);
        self.b.switch_to_block(self.blocks[0]);
        self.b.seal_block(self.blocks[0]);
        let mut registers = self.b.block_params(self.blocks[0]).to_vec();
        if let Some(left) = registers.pop_if(|_| self.plan.settings.metered) {
            let fuel = self.b.declare_var(I64);
            self.b.def_var(fuel, left);
            self.fuel = Some(fuel);
        }
        if self.plan.graph.is_recursive(id) {
            let (pointer, limit) =
                (self.b.ins().get_stack_pointer(I64), self.context_word(context::STACK_LIMIT));
            let has_room = self.b.ins().icmp(IntCC::UnsignedGreaterThan, pointer, limit);
            self.require_for(has_room, Task::StackOverflow, &[]);
        }
        if self.plan.settings.metered {
            self.depth = registers.pop();
            let may_nest =
                self.test(IntCC::SignedGreaterThan, self.depth.expect("it comes last"), 0);
            self.require_for(may_nest, Task::StackOverflow, &[]);
        }
        if self.roots.live.is_none() && self.roots.home_slots > 0 {
            self.clear_root_area();
        }
        if let Some(bound) = bound {
            let (closure, types) = (registers[0], &function.params[..bound]);
            let captures =
                self.layouts.captures(types).slots.into_iter().zip(types).map(|(slot, &ty)| {
                    self.load(self.plan.register(ty), closure, offset::BODY + 8 * slot as usize)
                });
            registers.splice(..1, captures.collect::<Vec<_>>());
        }
        function[BlockId::ENTRY]
            .params
            .iter()
            .zip(registers)
            .for_each(|(&it, register)| self.define(it, register));
    }

    fn clear_root_area(&mut self) {
        let (clear, done) = (self.b.create_block(), self.b.create_block());
        let address = self.b.append_block_param(clear, I64);
        let start = self.b.ins().stack_addr(I64, self.root_area, 0);
        let end = self.b.ins().iadd_imm_s(start, 8 * i64::from(self.roots.home_slots));
        self.b.ins().jump(clear, &[start.into()]);
        self.b.switch_to_block(clear);
        let (zero, next) = (self.word(0), self.b.ins().iadd_imm_s(address, 8));
        self.store(zero, address, 0);
        let is_more = self.b.ins().icmp(IntCC::UnsignedLessThan, next, end);
        self.b.ins().brif(is_more, clear, &[next.into()], done, &[]);
        self.b.seal_block(clear);
        self.enter(done);
    }

    pub(super) fn leave(&mut self, result: Option<Register>, exception: Option<Register>) {
        let zero = self.word(0);
        let result = result.unwrap_or_else(|| self.narrow(zero, self.function.result));
        let mut results = vec![result];
        results.extend(self.throws.then_some(exception.unwrap_or(zero)));
        results.extend(self.fuel.map(|fuel| self.b.use_var(fuel)));
        self.b.ins().return_(&results);
    }

    /// Gives the result, and the exception or 0 if the callee may throw.
    pub(super) fn call(&mut self) -> (Register, Option<Register>) {
        let inst = self.inst;
        let mut args: SmallVec<[Register; 8]> =
            inst.args.iter().map(|&arg| self.get(arg)).collect();
        let frames = self.function.frames(inst.origin).count() as i64;
        args.extend(self.depth.map(|depth| self.b.ins().iadd_imm_s(depth, -frames)));
        args.extend(self.fuel.map(|fuel| self.b.use_var(fuel)));
        let (roots, _) = self.save_roots();
        self.locate(Task::Call, roots);
        let call = if let Op::Call(id) = inst.op {
            let callee = self.import(Unit::Function(id, None));
            self.b.ins().call(callee, &args)
        } else {
            let types = &self.plan.image.module.types;
            let (params, result) = types.signature(self.operand_type(0)).expect("it is a closure");
            let signature =
                self.b.import_signature(self.plan.call_signature(inst.op, params, result));
            let code = self.load(I64, args[0], offset::BODY);
            self.b.ins().call_indirect(signature, code, &args)
        };
        let mut results = self.b.inst_results(call).to_vec();
        if let Some(fuel) = self.fuel {
            self.b.def_var(fuel, results.pop().expect("it comes last"));
        }
        (results[0], results.get(1).copied())
    }

    /// A call that does not catch: an exception goes on to this function's caller.
    pub(super) fn call_and_pass_on(&mut self) -> Register {
        let (result, exception) = self.call();
        if let Some(exception) = exception {
            let (threw, returned) = (self.cold_block(), self.b.create_block());
            self.b.ins().brif(exception, threw, &[], returned, &[]);
            self.enter(threw);
            self.leave(None, Some(exception));
            self.enter(returned);
        }
        result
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
        self.rejoin(slow, None, |this| {
            this.cold_call(Task::Refuel, &[]);
            None
        });
    }
}
