//! Getting at values: those of the IR, constants, and words in memory.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use fourc_common::ir::{Op, Type, Value};
use fourc_opt::analysis::{Facts, Interval};

use super::{Lowering, Register, Source};
use crate::heap::raw::Constant;
use crate::native::context;
use crate::native::roots::Home;
use crate::native::stubs::{self, TRUSTED};

/// Values of the IR.
impl Lowering<'_> {
    pub(super) fn define(&mut self, value: Value, register: Register) {
        self.check_definition(value, register);
        let register = self.as_kept(value, register);
        let is_defined_twice =
            self.is_loop_test[self.at.block.index()] || self.spills.values.contains(&value);
        match self.roots.home(value) {
            Home::Register if !is_defined_twice => {
                self.sources[value.index()] = Source::Register(register);
            }
            Home::Register | Home::Saved => {
                let variable = match self.sources[value.index()] {
                    Source::Variable(variable) => variable,
                    _ => self.b.declare_var(self.type_of(register)),
                };
                self.b.def_var(variable, register);
                self.sources[value.index()] = Source::Variable(variable);
            }
            Home::Slot(slot) => {
                self.store_root(register, slot);
                self.loaded.insert(value, register);
            }
        }
    }

    /// A value as it is now. Only the path that every execution of the instruction takes may
    /// call this, because what is loaded here is used again later.
    pub(super) fn get(&mut self, value: Value) -> Register {
        let kept = match self.sources[value.index()] {
            Source::Register(register) => register,
            Source::Variable(variable) => self.b.use_var(variable),
            Source::Constant(op) => self.constant(op, self.function.type_of(value)),
            Source::Elsewhere => self.get_from_slot(value),
        };
        self.as_used(value, kept)
    }

    fn get_from_slot(&mut self, value: Value) -> Register {
        if let Some(&register) = self.loaded.get(&value) {
            return register;
        }
        let Home::Slot(slot) = self.roots.home(value) else {
            unreachable!("the verifier saw every definition dominate its uses");
        };
        let register = self.load_root(slot);
        self.loaded.insert(value, register);
        register
    }

    pub(super) fn load_root(&mut self, slot: u32) -> Register {
        self.b.ins().stack_load(I64, I64, self.root_area, 8 * slot as i32)
    }

    pub(super) fn store_root(&mut self, register: Register, slot: u32) {
        self.b.ins().stack_store(I64, register, self.root_area, 8 * slot as i32);
    }

    pub(super) fn is_constant(&self, value: Value) -> bool {
        matches!(self.sources[value.index()], Source::Constant(_))
    }
}

/// The instruction that is being translated.
impl Lowering<'_> {
    /// The first `N` operands.
    pub(super) fn operands<const N: usize>(&mut self) -> [Register; N] {
        std::array::from_fn(|index| self.get(self.inst.args[index]))
    }

    pub(super) fn operand_type(&self, index: usize) -> Type {
        self.function.type_of(self.inst.args[index])
    }

    pub(super) fn result_type(&self) -> Type {
        self.inst.result.map_or(Type::UNIT, |result| self.function.type_of(result))
    }

    /// What range analysis knows here, if it was run.
    pub(super) fn facts(&self) -> Option<Facts> {
        Some(self.ranges.as_ref()?.before(self.at.block, self.at.index))
    }

    /// What one of the first two operands can be here.
    pub(super) fn interval(&self, index: usize) -> Interval {
        if let Some(facts) = self.facts() {
            return facts.operands[index];
        }
        let ty = self.operand_type(index);
        match self.sources[self.inst.args[index].index()] {
            Source::Constant(Op::Const(bits)) if ty.is_integer() => Interval::of_constant(ty, bits),
            _ => Interval::of_type(ty),
        }
    }
}

/// Constants.
impl Lowering<'_> {
    pub(super) fn constant(&mut self, op: Op, ty: Type) -> Register {
        let bits = match self.plan.image.constants.find(op, ty) {
            Constant::Plain(bits) => bits,
            Constant::Object { offset } => {
                let base = self.context_word(context::CONSTANTS);
                return self.b.ins().iadd_imm_s(base, offset as i64);
            }
        };
        match self.plan.register(ty) {
            // Cranelift builds a float constant anew in each block that uses it, but it moves a
            // cast out of the loop.
            F32 | F64 if bits != 0 && self.is_in_inner_loop() => {
                let word = self.word(bits);
                self.narrow(word, ty)
            }
            F32 => self.b.ins().f32const(Ieee32::with_bits(bits as u32)),
            F64 => self.b.ins().f64const(Ieee64::with_bits(bits)),
            register => self.integer(register, bits.into()),
        }
    }

    /// A number, cut to the register's width.
    pub(super) fn integer(&mut self, register: clif::Type, number: i128) -> Register {
        let mask = u64::MAX >> (64 - register.bits());
        self.b.ins().iconst(register, (number as u64 & mask) as i64)
    }

    pub(super) fn word(&mut self, word: u64) -> Register {
        self.b.ins().iconst(I64, word as i64)
    }

    /// Compares a register with a number.
    pub(super) fn test(&mut self, condition: IntCC, register: Register, number: i128) -> Register {
        let constant = self.integer(self.type_of(register), number);
        self.b.ins().icmp(condition, register, constant)
    }
}

/// Registers and memory.
impl Lowering<'_> {
    pub(super) fn type_of(&self, register: Register) -> clif::Type {
        self.b.func.dfg.value_type(register)
    }

    pub(super) fn load(
        &mut self,
        register: clif::Type,
        address: Register,
        offset: usize,
    ) -> Register {
        self.b.ins().load(register, TRUSTED, address, offset as i32)
    }

    /// Loads a value of an IR type.
    pub(super) fn load_value(&mut self, ty: Type, address: Register, offset: usize) -> Register {
        self.load(self.plan.register(ty), address, offset)
    }

    pub(super) fn store(&mut self, value: Register, address: Register, offset: usize) {
        self.b.ins().store(TRUSTED, value, address, offset as i32);
    }

    pub(super) fn store_constant(&mut self, word: u64, address: Register, offset: usize) {
        let word = self.word(word);
        self.store(word, address, offset);
    }

    /// Fills a whole word, since the runtime reads fields and globals as words.
    pub(super) fn store_word(
        &mut self,
        value: Register,
        ty: Type,
        address: Register,
        offset: usize,
    ) {
        let word = if ty == Type::F64 { value } else { self.widen(value, ty) };
        self.store(word, address, offset);
    }

    pub(super) fn context_word(&mut self, offset: usize) -> Register {
        let context = self.b.ins().get_pinned_reg(I64);
        self.load(I64, context, offset)
    }

    pub(super) fn set_context_word(&mut self, offset: usize, word: Register) {
        let context = self.b.ins().get_pinned_reg(I64);
        self.store(word, context, offset);
    }

    /// A value as the runtime holds it.
    pub(super) fn widen(&mut self, register: Register, ty: Type) -> Register {
        let is_signed = ty.int().is_some_and(|int| int.is_signed());
        stubs::to_word(&mut self.b.cursor(), register, is_signed)
    }

    /// Like `widen`. A number that is not negative needs no sign, which on most processors is free.
    pub(super) fn widen_known(
        &mut self,
        register: Register,
        ty: Type,
        known: Interval,
    ) -> Register {
        if known.low >= 0 {
            return stubs::to_word(&mut self.b.cursor(), register, false);
        }
        self.widen(register, ty)
    }

    /// The opposite of `widen`.
    pub(super) fn narrow(&mut self, word: Register, ty: Type) -> Register {
        match self.plan.register(ty) {
            I64 => word,
            F64 => self.b.ins().bitcast(F64, MemFlagsData::new(), word),
            F32 => {
                let bits = self.b.ins().ireduce(I32, word);
                self.b.ins().bitcast(F32, MemFlagsData::new(), bits)
            }
            register => self.b.ins().ireduce(register, word),
        }
    }
}
