//! The three ways into the runtime: a plain call, a cold call that keeps every register, and a
//! last call that reports a failure. Around the first two, live references go to frame slots and
//! the fuel to the context.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, InstBuilder, SourceLoc};
use cranelift_frontend::{FuncInstBuilder, Variable};
use fourc_common::ir::{Op, Type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Lowering, Register, Source, word_slots};
use crate::native::context::{self, COLD_OPERANDS};
use crate::native::helpers::{FIRST_MATH, Helper, MATH};
use crate::native::plan::Unit;
use crate::native::roots::Home;
use crate::native::sites::{Site, SiteId, SiteRoots, Task};
use crate::native::stubs::{self, UNREACHABLE};
use crate::runtime::Operation;

type Words = SmallVec<[Register; 3]>;

/// What the function has declared so far.
#[derive(Default)]
pub(super) struct Imports {
    units: FxHashMap<Unit, clif::FuncRef>,
    helper: Option<clif::SigRef>,
    arguments: Option<clif::StackSlot>,
    spill_area: Option<clif::StackSlot>,
}

/// The references that are live across a call.
pub(super) struct SavedRoots {
    pub(super) slots: SiteRoots,
    /// Those whose home is a register. They lie in the slots after the homes, in this order.
    variables: SmallVec<[Variable; 16]>,
}

/// Sites and roots.
impl<'a> Lowering<'a> {
    pub(super) fn new_site(&mut self, task: Task, roots: SiteRoots) -> SiteId {
        self.sites.sites.push(Site { task, origin: self.inst.origin, roots });
        SiteId::new(self.job.unit, self.sites.sites.len() - 1)
    }

    /// Emits a call, and marks it and nothing else as belonging to a site.
    pub(super) fn call_at(
        &mut self,
        site: SiteId,
        emit: impl FnOnce(FuncInstBuilder<'_, 'a>) -> clif::Inst,
    ) -> clif::Inst {
        let spilled = self.spilled_here();
        let area = self.spill_area(spilled.len());
        for (offset, &variable) in (0..).step_by(8).zip(&spilled) {
            let register = self.b.use_var(variable);
            self.b.ins().stack_store(I64, register, area, offset);
        }
        let call = self.bare_call_at(site, emit);
        for (offset, &variable) in (0..).step_by(8).zip(&spilled) {
            let before = self.b.use_var(variable);
            let register = self.type_of(before);
            let after = self.b.ins().stack_load(I64, register, area, offset);
            self.b.def_var(variable, after);
        }
        call
    }

    /// Like `call_at`, for a call that keeps every register or does not return.
    fn bare_call_at(
        &mut self,
        site: SiteId,
        emit: impl FnOnce(FuncInstBuilder<'_, 'a>) -> clif::Inst,
    ) -> clif::Inst {
        self.b.set_srcloc(SourceLoc::new(site.index()));
        let call = emit(self.b.ins());
        self.b.set_srcloc(self.location);
        call
    }

    /// What `spills` wants saved around this instruction's call, without the roots.
    fn spilled_here(&self) -> Vec<Variable> {
        let Some(values) = self.spills.around.get(&self.at) else { return Vec::new() };
        let roots = self.roots.safepoints.get(&self.at);
        let mut variables = Vec::new();
        for value in values {
            let is_root = roots.is_some_and(|roots| roots.contains(value));
            if !is_root && let Source::Variable(variable) = self.sources[value.index()] {
                variables.push(variable);
            }
        }
        variables
    }

    fn spill_area(&mut self, words: usize) -> clif::StackSlot {
        let new = || self.b.create_sized_stack_slot(word_slots(0));
        let area = *self.imports.spill_area.get_or_insert_with(new);
        self.grow_to(area, words);
        area
    }

    /// Puts every live reference in a frame slot, if this instruction is a safepoint.
    pub(super) fn save_roots(&mut self) -> SavedRoots {
        let mut saved = SavedRoots { slots: None, variables: SmallVec::new() };
        let Some(live) = self.roots.safepoints.get(&self.at) else { return saved };
        // The collector updates the slots, and not the registers that were loaded from them.
        self.loaded.clear();
        if self.roots.is_huge {
            saved.slots = Some(0..self.roots.home_slots);
            return saved;
        }
        let first = self.sites.root_slots.len() as u32;
        for &value in live {
            let slot = match (self.roots.home(value), self.sources[value.index()]) {
                (Home::Slot(slot), _) => slot,
                (_, Source::Variable(variable)) => {
                    saved.variables.push(variable);
                    self.roots.home_slots + saved.variables.len() as u32 - 1
                }
                _ => unreachable!("a live reference is defined, and has a home"),
            };
            self.sites.root_slots.push(slot);
        }
        saved.slots = Some(first..self.sites.root_slots.len() as u32);

        self.grow_to(self.root_area, self.roots.home_slots as usize + saved.variables.len());
        for (slot, &variable) in (self.roots.home_slots..).zip(&saved.variables) {
            let register = self.b.use_var(variable);
            self.store_root(register, slot);
        }
        saved
    }

    pub(super) fn reload_roots(&mut self, saved: &SavedRoots) {
        for (slot, &variable) in (self.roots.home_slots..).zip(&saved.variables) {
            let register = self.load_root(slot);
            self.b.def_var(variable, register);
        }
    }

    fn grow_to(&mut self, area: clif::StackSlot, words: usize) {
        let size = &mut self.b.func.sized_stack_slots[area].size;
        *size = (*size).max(8 * words as u32);
    }

    fn flush_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let left = self.b.use_var(fuel);
            self.set_context_word(context::FUEL, left);
        }
    }

    fn reload_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let left = self.context_word(context::FUEL);
            self.b.def_var(fuel, left);
        }
    }

    /// Declares another unit, once.
    pub(super) fn import(&mut self, unit: Unit) -> clif::FuncRef {
        if let Some(&known) = self.imports.units.get(&unit) {
            return known;
        }
        let signature = self.b.import_signature(match unit {
            Unit::Function(callee) => self.plan.function_signature(callee),
            _ => stubs::stub_signature(&unit),
        });
        let name = clif::UserExternalName::new(0, self.plan.number(&unit) as u32);
        let name = clif::ExternalName::user(self.b.func.declare_imported_user_function(name));
        let declaration = clif::ExtFuncData { name, signature, colocated: true, patchable: false };
        let reference = self.b.import_function(declaration);
        self.imports.units.insert(unit, reference);
        reference
    }

    /// The task of doing this instruction, given that many of its operands.
    fn own_task(&self, operands: usize) -> Task {
        let is_walking = self.walks.is_walking(self.inst);
        let operation = Operation { is_walking, ..Operation::of(self.function, self.inst) };
        Task::Execute { operation, operands }
    }

    /// The first operands as words. A unary operation may pass its operand twice.
    fn operand_words(&mut self, args: &[Register]) -> Words {
        let mut words = Words::new();
        for (index, &arg) in args.iter().enumerate().take(self.inst.args.len()) {
            words.push(self.widen(arg, self.operand_type(index)));
        }
        words
    }
}

/// Cold calls and last calls, which go through a stub.
impl Lowering<'_> {
    pub(super) fn call_stub(
        &mut self,
        stub: Unit,
        task: Task,
        roots: SiteRoots,
        words: &[Register],
    ) {
        assert!(words.len() <= COLD_OPERANDS);
        for (index, &word) in words.iter().enumerate() {
            self.set_context_word(context::OPERANDS + 8 * index, word);
        }
        let site = self.new_site(task, roots);
        let stub = self.import(stub);
        let id = self.word(site.0);
        self.bare_call_at(site, |emit| emit.call(stub, &[id]));
    }

    /// Ends the block with a task that stops the program.
    pub(super) fn last_call(&mut self, task: Task, words: &[Register]) {
        self.flush_fuel();
        self.call_stub(Unit::LastCall, task, None, words);
        self.b.ins().trap(UNREACHABLE);
    }

    pub(super) fn cold_call(&mut self, task: Task, words: &[Register]) {
        self.flush_fuel();
        let saved = self.save_roots();
        self.call_stub(Unit::ColdCall, task, saved.slots.clone(), words);
        self.reload_roots(&saved);
        self.reload_fuel();
    }

    /// Ends the block by having the runtime try the instruction, which is sure to fail.
    pub(super) fn execute_to_fail(&mut self, args: &[Register]) {
        let words = self.operand_words(args);
        self.last_call(self.own_task(words.len()), &words);
    }

    /// Has the runtime do the instruction, from a cold path.
    pub(super) fn execute_cold(&mut self, args: &[Register]) -> Register {
        let words = self.operand_words(args);
        self.cold_call(self.own_task(words.len()), &words);
        let result = self.context_word(context::RESULT);
        self.narrow(result, self.result_type())
    }
}

/// Plain calls.
impl Lowering<'_> {
    /// Has a helper do the instruction, which has at most three operands.
    pub(super) fn execute(&mut self, helper: Helper) -> Register {
        let words = self.all_operand_words();
        let result = self.call_helper(helper, &words);
        self.narrow(result, self.result_type())
    }

    /// Like `execute`, for a helper that is given a type after the operands.
    pub(super) fn execute_with_type(&mut self, helper: Helper, ty: Type) -> Register {
        let mut words = self.all_operand_words();
        words.push(self.word(ty.index() as u64));
        let result = self.call_helper(helper, &words);
        self.narrow(result, self.result_type())
    }

    fn all_operand_words(&mut self) -> Words {
        let args: Words = self.inst.args.iter().map(|&arg| self.get(arg)).collect();
        self.operand_words(&args)
    }

    /// Like `execute`, for a helper that is given the address of the operands, their count and a
    /// number.
    pub(super) fn execute_variadic(&mut self, helper: Helper, number: usize) -> Register {
        let count = self.inst.args.len();
        let area = *self
            .imports
            .arguments
            .get_or_insert_with(|| self.b.create_sized_stack_slot(word_slots(1)));
        self.grow_to(area, count);
        for (index, &arg) in self.inst.args.iter().enumerate() {
            let register = self.get(arg);
            let word = self.widen(register, self.operand_type(index));
            self.b.ins().stack_store(I64, word, area, 8 * index as i32);
        }
        let address = self.b.ins().stack_addr(I64, area, 0);
        let words = [address, self.word(count as u64), self.word(number as u64)];
        let result = self.call_helper(helper, &words);
        self.narrow(result, self.result_type())
    }

    pub(super) fn call_helper(&mut self, helper: Helper, words: &[Register]) -> Register {
        let saved = self.save_roots();
        let result = self.emit_helper_call(helper, words, saved.slots.clone());
        self.reload_roots(&saved);
        result
    }

    /// For a step of an instruction that can collect only in another step.
    pub(super) fn call_helper_that_never_collects(
        &mut self,
        helper: Helper,
        words: &[Register],
    ) -> Register {
        self.emit_helper_call(helper, words, None)
    }

    fn emit_helper_call(
        &mut self,
        helper: Helper,
        words: &[Register],
        roots: SiteRoots,
    ) -> Register {
        self.flush_fuel();
        let site = self.new_site(self.own_task(words.len()), roots);

        let context = self.b.ins().get_pinned_reg(I64);
        let frame = self.b.ins().get_frame_pointer(I64);
        // Any register will do for a word that the helper does not read.
        let word_at = |index: usize| words.get(index).copied().unwrap_or(frame);
        let args = [context, frame, self.word(site.0), word_at(0), word_at(1), word_at(2)];
        let signature = *self.imports.helper.get_or_insert_with(|| {
            self.b.import_signature(stubs::helper_signature(self.job.host.default_call_conv))
        });
        let address = self.load(I64, context, context::HELPERS + 8 * helper as usize);
        let call = self.call_at(site, |emit| emit.call_indirect(signature, address, &args));

        self.reload_fuel();
        self.b.inst_results(call)[0]
    }

    /// Calls one of the functions of [`MATH`].
    pub(super) fn math(&mut self, op: Op, a: Register, b: Register) -> Register {
        let place = MATH.iter().position(|&known| known == op);
        let index = FIRST_MATH + place.expect("what has no instruction is in the table");
        let float = AbiParam::new(F64);
        let signature = self.b.import_signature(clif::Signature {
            params: vec![float, float],
            returns: vec![float],
            call_conv: self.job.host.default_call_conv,
        });
        let address = self.context_word(context::HELPERS + 8 * index);
        let site = self.new_site(Task::Math, None);
        let call = self.call_at(site, |emit| emit.call_indirect(signature, address, &[a, b]));
        self.b.inst_results(call)[0]
    }
}
