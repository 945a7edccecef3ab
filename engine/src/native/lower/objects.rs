//! Operations on strings, arrays, structs, optionals, closures and globals.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use fourc_common::ir::{Op, Type};

use super::super::context;
use super::super::helpers::Helper;
use super::super::plan::Unit;
use super::{Lowering, Register};
use crate::runtime::constants::CHARACTER_SIZE;
use crate::runtime::layout::OptionalForm;
use crate::runtime::object::{Header, offset};

impl Lowering<'_> {
    pub(super) fn object_operation(&mut self) -> Option<Register> {
        let (inst, layouts, result) = (self.inst, self.layouts, self.result_type());
        let register = self.plan.register(result);
        Some(match inst.op {
            Op::Length => {
                let [sequence] = self.operands();
                self.length(sequence)
            }
            Op::StrGet => self.code_point(),
            Op::Format if self.operand_type(0) == Type::CHAR => self.character_string(),

            Op::ArrayNew if layouts.is_growable(result) => self.execute(Helper::Variadic),
            Op::ArrayNew => self.new_array(),
            Op::ArrayGet => {
                let (position, storage) = (self.checked_index(), self.storage());
                let address = self.element_address(storage, position, result);
                self.load(register, address, offset::BODY)
            }
            Op::ArraySet => {
                let (position, storage) = (self.checked_index(), self.storage());
                self.set_element(storage, position, 2);
                return None;
            }
            Op::ArrayPush => {
                self.push();
                return None;
            }
            Op::ArrayPop => self.pop(),

            Op::StructNew => self
                .new_record(layouts.fields(result).struct_header(), &layouts.fields(result).slots),
            Op::FieldGet(field) => {
                let [object] = self.operands();
                self.load(register, object, self.field_offset(field))
            }
            Op::FieldSet(field) => {
                let ([object, value], offset) = (self.operands(), self.field_offset(field));
                self.barrier(object, (object, offset), inst.args[1]);
                self.store_word(value, self.operand_type(1), object, offset);
                return None;
            }
            Op::GlobalGet(global) => {
                let globals = self.context_word(context::GLOBALS);
                self.load(register, globals, 8 * global.index())
            }
            Op::GlobalSet(global) => {
                let ([value], globals) = (self.operands(), self.context_word(context::GLOBALS));
                self.store_word(value, self.operand_type(0), globals, 8 * global.index());
                return None;
            }

            Op::Some => self.some(),
            Op::IsSome => {
                let [optional] = self.operands();
                self.test(IntCC::NotEqual, optional, 0)
            }
            Op::Unwrap => self.unwrap(),
            Op::AnyNew => {
                let content = self.operand_type(0);
                let (any, ty) = (
                    self.new_record(layouts.box_header(content, 2), &[0]),
                    self.word(content.index() as u64),
                );
                self.store(ty, any, offset::BODY + 8);
                any
            }
            Op::ClosureNew(id) | Op::ClosureAdapt(id) => {
                let captures =
                    layouts.captures(&self.plan.image.module[id].params[..inst.args.len()]);
                let closure = self.new_record(captures.closure_header(inst.op), &captures.slots);
                let callee = self.import(Unit::Function(id, Some(inst.args.len())));
                let code = self.b.ins().func_addr(I64, callee);
                self.store(code, closure, offset::BODY);
                closure
            }
            Op::ExceptionMessage => {
                let [exception] = self.operands();
                self.load(I64, exception, offset::BODY)
            }
            _ => self.execute(Helper::Any),
        })
    }

    fn field_offset(&self, field: u32) -> usize {
        offset::BODY + 8 * self.layouts.fields(self.operand_type(0)).slots[field as usize] as usize
    }

    fn code_point(&mut self) -> Register {
        let (position, [text]) = (self.checked_index(), self.operands());
        let (owner, flags) = (self.load(I64, text, offset::BODY), self.load(I32, text, 0));
        let (is_wide, wide) =
            (self.b.ins().band_imm_u(flags, Header::WIDE as i64), self.cold_block());
        self.continue_unless(is_wide, wide);
        let address = self.b.ins().iadd(owner, position);
        let byte = self.load(I8, address, offset::TEXT);
        let narrow = self.b.ins().uextend(I32, byte);
        let merged = self.rejoin(wide, Some(narrow), |this| {
            let address = this.element_address(owner, position, Type::CHAR);
            Some(this.load(I32, address, offset::TEXT))
        });
        merged.expect("both widths gave a code point")
    }

    /// The strings of one Latin-1 character are constants.
    fn character_string(&mut self) -> Register {
        let ([code], slow) = (self.operands(), self.cold_block());
        let is_narrow = self.test(IntCC::UnsignedLessThanOrEqual, code, 0xff);
        self.continue_if(is_narrow, slow);
        let (index, table) =
            (self.b.ins().uextend(I64, code), self.context_word(context::CONSTANTS));
        let offset = self.b.ins().imul_imm_u(index, CHARACTER_SIZE as i64);
        let text = self.b.ins().iadd(table, offset);
        self.or_execute(slow, text, &[code])
    }

    /// Whether two strings are sure to differ, by their lengths or by hashes that both have.
    pub(super) fn strings_differ(&mut self, a: Register, b: Register) -> Register {
        let [lengths, hashes] =
            [offset::LENGTH, offset::HASH].map(|at| [a, b].map(|it| self.load(I32, it, at)));
        // A computed hash has its top bit set, so this is all ones if both are computed.
        let both = self.b.ins().band(hashes[0], hashes[1]);
        let are_hashed = self.b.ins().sshr_imm_u(both, 31);
        let [in_length, in_hash] = [lengths, hashes].map(|[x, y]| self.b.ins().bxor(x, y));
        let in_known_hash = self.b.ins().band(in_hash, are_hashed);
        self.b.ins().bor(in_length, in_known_hash)
    }

    fn new_array(&mut self) -> Register {
        let element =
            self.plan.image.module.types.element(self.result_type()).expect("it is an array");
        let array = self.allocate(self.layouts.elements_header(element, self.inst.args.len()));
        for (index, &arg) in self.inst.args.iter().enumerate() {
            let value = self.get(arg);
            self.store(value, array, offset::BODY + (index << self.layouts.shift(element)));
        }
        array
    }

    /// Stores the operand with this index.
    fn set_element(&mut self, storage: Register, position: Register, operand: usize) {
        let value = self.get(self.inst.args[operand]);
        let address = self.element_address(storage, position, self.operand_type(operand));
        self.barrier(storage, (address, offset::BODY), self.inst.args[operand]);
        self.store(value, address, offset::BODY);
    }

    fn push(&mut self) {
        let ([array, value], storage, full) = (self.operands(), self.storage(), self.cold_block());
        let (length, capacity) = (self.length(array), self.length(storage));
        let has_room = self.b.ins().icmp(IntCC::UnsignedLessThan, length, capacity);
        self.continue_if(has_room, full);
        let (longer, position) =
            (self.b.ins().iadd_imm_s(length, 1), self.b.ins().uextend(I64, length));
        self.store(longer, array, offset::LENGTH);
        self.set_element(storage, position, 1);
        self.rejoin(full, None, |this| {
            this.cold_call(this.own_task(), &[array, value]);
            None
        });
    }

    fn pop(&mut self) -> Register {
        let ([array], storage, element) = (self.operands(), self.storage(), self.result_type());
        let length = self.length(array);
        self.require(length, &[array]);
        let last = self.b.ins().iadd_imm_s(length, -1);
        self.store(last, array, offset::LENGTH);
        let position = self.b.ins().uextend(I64, last);
        let address = self.element_address(storage, position, element);
        let value = self.load(self.plan.register(element), address, offset::BODY);
        if self.layouts.is_reference(element) {
            let nothing = self.word(0);
            self.store(nothing, address, offset::BODY);
        }
        value
    }

    fn some(&mut self) -> Register {
        let ty = self.operand_type(0);
        match self.layouts.optional(self.result_type()) {
            OptionalForm::Nullable => self.operands::<1>()[0],
            OptionalForm::Boxed => self.new_record(self.layouts.box_header(ty, 1), &[0]),
            OptionalForm::Packed => {
                let [content] = self.operands();
                let word = self.widen(content, ty);
                let raised = self.b.ins().ishl_imm_u(word, 32);
                self.b.ins().bor_imm_u(raised, 1)
            }
        }
    }

    fn unwrap(&mut self) -> Register {
        let ([optional], ty) = (self.operands(), self.result_type());
        self.require(optional, &[optional]);
        match self.layouts.optional(self.operand_type(0)) {
            OptionalForm::Nullable => optional,
            OptionalForm::Boxed => self.load(self.plan.register(ty), optional, offset::BODY),
            OptionalForm::Packed => {
                let bits = self.b.ins().ushr_imm_u(optional, 32);
                self.narrow(bits, ty)
            }
        }
    }
}
