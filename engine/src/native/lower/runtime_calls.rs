//! The three ways into the runtime: a plain call, a cold call that keeps every register, and a
//! last call that reports a failure.

use std::ops::Range;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, InstBuilder, StackSlotData, StackSlotKind};
use fourc_common::ir::{Op, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::super::context;
use super::super::frames::{Site, Task, site_id};
use super::super::helpers::{FIRST_MATH, Helper, MATH};
use super::super::plan::Unit;
use super::super::roots::Home;
use super::super::stubs::{self, UNREACHABLE};
use super::{Lowering, Register, Source};
use crate::runtime::Operation;

/// What the function has declared so far.
#[derive(Default)]
pub(super) struct Imports {
    units: FxHashMap<Unit, clif::FuncRef>,
    helper: Option<clif::SigRef>,
    arguments: Option<clif::StackSlot>,
}

/// Cold paths.
impl Lowering<'_> {
    pub(super) fn cold_block(&mut self) -> clif::Block {
        let block = self.b.create_block();
        self.b.set_cold_block(block);
        block
    }

    /// Goes on in a block whose every predecessor is known.
    pub(super) fn enter(&mut self, block: clif::Block) {
        self.b.switch_to_block(block);
        self.b.seal_block(block);
    }

    /// Goes to `otherwise` if `condition` is zero.
    pub(super) fn continue_if(&mut self, condition: Register, otherwise: clif::Block) {
        let next = self.b.create_block();
        self.b.ins().brif(condition, next, &[], otherwise, &[]);
        self.enter(next);
    }

    /// Goes to `otherwise` if `condition` is not zero.
    pub(super) fn continue_unless(&mut self, condition: Register, otherwise: clif::Block) {
        let next = self.b.create_block();
        self.b.ins().brif(condition, otherwise, &[], next, &[]);
        self.enter(next);
    }

    /// Fills in block `slow`, and merges what it gives with what the current path gave.
    pub(super) fn rejoin(
        &mut self,
        slow: clif::Block,
        fast: Option<Register>,
        fill: impl FnOnce(&mut Self) -> Option<Register>,
    ) -> Option<Register> {
        let join = self.b.create_block();
        let merged =
            fast.map(|fast| self.b.append_block_param(join, self.b.func.dfg.value_type(fast)));
        self.b.ins().jump(join, fast.map(Into::into).as_slice());
        self.enter(slow);
        let result = fill(self);
        self.b.ins().jump(join, result.filter(|_| fast.is_some()).map(Into::into).as_slice());
        self.enter(join);
        merged
    }

    /// Like `rejoin`, where the slow way is to have the runtime do the whole instruction.
    pub(super) fn or_execute(
        &mut self,
        slow: clif::Block,
        fast: Register,
        args: &[Register],
    ) -> Register {
        let merged = self.rejoin(slow, Some(fast), |this| Some(this.execute_cold(args)));
        merged.expect("the fast path gave a value")
    }

    /// Stops the program unless `condition` holds. The runtime finds the error by trying the
    /// instruction on `args` itself.
    pub(super) fn require(&mut self, condition: Register, args: &[Register]) {
        self.require_for(condition, self.own_task(), args);
    }

    pub(super) fn require_for(&mut self, condition: Register, task: Task, args: &[Register]) {
        self.check((condition, true), task, args);
    }

    /// The opposite of `require`.
    pub(super) fn forbid(&mut self, condition: Register, args: &[Register]) {
        self.check((condition, false), self.own_task(), args);
    }

    fn check(&mut self, (condition, must_hold): (Register, bool), task: Task, args: &[Register]) {
        let (next, failed) = (self.b.create_block(), self.cold_block());
        // Cranelift visits the second target first, and hoists nothing more out of a loop once
        // it has visited a way out.
        let fails = if must_hold { self.opposite(condition) } else { condition };
        self.b.ins().brif(fails, failed, &[], next, &[]);
        self.enter(failed);
        self.last_call(task, args);
        self.enter(next);
    }
}

/// Calls.
impl Lowering<'_> {
    pub(super) fn own_task(&self) -> Task {
        Task::Execute(Operation::of(self.function, self.inst))
    }

    /// Makes a site, and marks the instructions that follow as belonging to it.
    pub(super) fn locate(&mut self, task: Task, roots: Range<u32>) -> u64 {
        let index = self.sites.sites.len();
        self.sites.sites.push(Site { task, origin: self.inst.origin, roots });
        self.b.set_srcloc(clif::SourceLoc::new(index as u32));
        site_id(self.unit, index)
    }

    pub(super) fn import(&mut self, unit: Unit) -> clif::FuncRef {
        *self.imports.units.entry(unit).or_insert_with_key(|unit| {
            let signature = self.b.import_signature(match *unit {
                Unit::Function(id, bound) => self.plan.function_signature(id, bound),
                _ => stubs::stub_signature(*unit == Unit::ColdCall),
            });
            let name = clif::UserExternalName::new(0, self.plan.number(unit) as u32);
            let name = clif::ExternalName::user(self.b.func.declare_imported_user_function(name));
            self.b.import_function(clif::ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            })
        })
    }

    /// Puts every live reference in a frame slot. Gives the slots, and the values that must be
    /// reloaded from those after the homes.
    pub(super) fn save_roots(&mut self) -> (Range<u32>, SmallVec<[Value; 16]>) {
        let mut saved = SmallVec::new();
        let Some(lists) = &self.roots.live else {
            self.loaded.clear();
            return (0..self.roots.home_slots, saved);
        };
        let Some(live) = lists.get(&self.at) else { return (0..0, saved) };
        self.loaded.clear();
        let start = self.sites.root_slots.len() as u32;
        for &value in live {
            let slot = match (self.roots.homes[value.index()], self.sources[value.index()]) {
                (Home::Slot(slot), _) => slot,
                (_, Source::Variable(variable)) => {
                    let (slot, register) =
                        (self.roots.home_slots + saved.len() as u32, self.b.use_var(variable));
                    let size = &mut self.b.func.sized_stack_slots[self.root_area].size;
                    *size = (*size).max(8 * (slot + 1));
                    self.b.ins().stack_store(I64, register, self.root_area, 8 * slot as i32);
                    saved.push(value);
                    slot
                }
                _ => unreachable!("a live reference is defined, and has a home"),
            };
            self.sites.root_slots.push(slot);
        }
        (start..self.sites.root_slots.len() as u32, saved)
    }

    fn reload_roots(&mut self, saved: &[Value]) {
        for (slot, value) in (self.roots.home_slots..).zip(saved) {
            if let Source::Variable(variable) = self.sources[value.index()] {
                let register = self.b.ins().stack_load(I64, I64, self.root_area, 8 * slot as i32);
                self.b.def_var(variable, register);
            }
        }
    }

    pub(super) fn flush_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let left = self.b.use_var(fuel);
            self.set_context_word(context::FUEL, left);
        }
    }

    pub(super) fn reload_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let left = self.context_word(context::FUEL);
            self.b.def_var(fuel, left);
        }
    }

    /// Calls a stub with a new site and up to two of the instruction's operands, or other words.
    pub(super) fn call_stub(
        &mut self,
        stub: Unit,
        task: Task,
        roots: Range<u32>,
        args: &[Register],
    ) {
        let site = self.locate(task, roots);
        for (index, &arg) in args.iter().enumerate().take(self.inst.args.len().clamp(1, 2)) {
            let is_word = self.b.func.dfg.value_type(arg) == I64;
            let word = if is_word { arg } else { self.widen(arg, self.operand_type(index)) };
            self.set_context_word(context::OPERANDS + 8 * index, word);
        }
        let (stub, site) = (self.import(stub), self.word(site));
        self.b.ins().call(stub, &[site]);
    }

    pub(super) fn last_call(&mut self, task: Task, args: &[Register]) {
        self.flush_fuel();
        self.call_stub(Unit::LastCall, task, 0..0, args);
        self.b.ins().trap(UNREACHABLE);
    }

    pub(super) fn cold_call(&mut self, task: Task, args: &[Register]) {
        self.flush_fuel();
        let (roots, saved) = self.save_roots();
        self.call_stub(Unit::ColdCall, task, roots, args);
        self.reload_roots(&saved);
        self.reload_fuel();
    }

    /// Has the runtime do the instruction, from a cold path.
    pub(super) fn execute_cold(&mut self, args: &[Register]) -> Register {
        self.cold_call(self.own_task(), args);
        let word = self.context_word(context::RESULT);
        self.narrow(word, self.result_type())
    }

    /// Has the runtime do the instruction.
    pub(super) fn execute(&mut self, helper: Helper) -> Register {
        let is_variadic = matches!(helper, Helper::Variadic | Helper::CallHost);
        let area = is_variadic.then(|| self.argument_area(self.inst.args.len()));
        let mut words = SmallVec::<[Register; 3]>::new();
        for (index, &arg) in self.inst.args.iter().enumerate() {
            let register = self.get(arg);
            let word = self.widen(register, self.operand_type(index));
            match area {
                Some(area) => _ = self.b.ins().stack_store(I64, word, area, 8 * index as i32),
                None => words.push(word),
            }
        }
        if let Some(area) = area {
            words.extend([
                self.b.ins().stack_addr(I64, area, 0),
                self.word(self.inst.args.len() as u64),
            ]);
        }
        if let Op::CallImport(import) = self.inst.op {
            words.push(self.word(import.index() as u64));
        }
        let word = self.call_helper(helper, &words);
        self.narrow(word, self.result_type())
    }

    pub(super) fn call_helper(&mut self, helper: Helper, words: &[Register]) -> Register {
        self.flush_fuel();
        let (roots, saved) = self.save_roots();
        let site = self.locate(self.own_task(), roots);
        let (state, frame) =
            (self.b.ins().get_pinned_reg(I64), self.b.ins().get_frame_pointer(I64));
        let mut args = [state, frame, self.word(site), frame, frame, frame];
        args[3..3 + words.len()].copy_from_slice(words);
        let signature = *self.imports.helper.get_or_insert_with(|| {
            self.b.import_signature(stubs::helper_signature(self.host.default_call_conv))
        });
        let address = self.load(I64, state, context::HELPERS + 8 * helper as usize);
        let call = self.b.ins().call_indirect(signature, address, &args);
        self.reload_roots(&saved);
        self.reload_fuel();
        self.b.inst_results(call)[0]
    }

    /// Room in the frame for the operands of a variadic helper.
    fn argument_area(&mut self, count: usize) -> clif::StackSlot {
        let empty = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
        let area =
            *self.imports.arguments.get_or_insert_with(|| self.b.create_sized_stack_slot(empty));
        let size = &mut self.b.func.sized_stack_slots[area].size;
        *size = (*size).max(8 * count as u32);
        area
    }

    /// Calls one of the functions of [`MATH`].
    pub(super) fn math(&mut self, op: Op, args: [Register; 2]) -> Register {
        let place = MATH.iter().position(|&known| known == op);
        let index = FIRST_MATH + place.expect("what has no instruction is in the table");
        let (params, returns) = (vec![AbiParam::new(F64); 2], vec![AbiParam::new(F64)]);
        let call_conv = self.host.default_call_conv;
        let signature = self.b.import_signature(clif::Signature { params, returns, call_conv });
        let address = self.context_word(context::HELPERS + 8 * index);
        let call = self.b.ins().call_indirect(signature, address, &args);
        self.b.inst_results(call)[0]
    }
}
