//! Operations on arrays, structs, optionals, closures and globals.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use fourc_common::ir::{Op, Type};

use super::super::context;
use super::super::helpers::Helper;
use super::super::plan::Unit;
use super::super::roots::LONGEST_INLINE_LIST;
use super::{Lowering, Register};
use crate::runtime::array::LIST;
use crate::runtime::layout::OptionalForm;
use crate::runtime::object::{Header, Kind, offset};

/// An array that starts empty is about to be pushed to.
const FIRST_CAPACITY: usize = 4;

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
            Op::Format => self.execute(Helper::Format),

            Op::ArrayNew if !layouts.is_growable(result) => self.new_array(),
            Op::ArrayNew if inst.args.len() <= LONGEST_INLINE_LIST => self.new_list(),
            Op::ArrayNew => self.execute(Helper::Variadic),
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

    fn new_array(&mut self) -> Register {
        let array =
            self.allocate(self.layouts.elements_header(self.element(), self.inst.args.len()));
        self.store_operands(array);
        array
    }

    /// A growable array. The handle and the storage are allocated as one block, and then told
    /// apart by their headers, since a second allocation could move the first.
    fn new_list(&mut self) -> Register {
        let length = self.inst.args.len();
        let capacity = if length == 0 { FIRST_CAPACITY } else { length };
        let header = self.layouts.elements_header(self.element(), capacity);
        let list =
            self.allocate(Header::new(Kind::Scalars, (LIST.size() + header.size()) / 8 - 1, 3));
        let storage = self.b.ins().iadd_imm_s(list, LIST.size() as i64);
        for (object, header) in [(list, LIST.with_length(length)), (storage, header)] {
            let word = self.word(header.0);
            self.store(word, object, 0);
        }
        self.store(storage, list, offset::BODY);
        self.store_operands(storage);
        for spare in header.references().skip(length) {
            let nothing = self.word(0);
            self.store(nothing, storage, offset::BODY + 8 * spare);
        }
        list
    }

    /// The type of the elements of the array that is being made.
    fn element(&self) -> Type {
        self.plan.image.module.types.element(self.result_type()).expect("it is an array")
    }

    fn store_operands(&mut self, storage: Register) {
        let shift = self.layouts.shift(self.element());
        for (index, &arg) in self.inst.args.iter().enumerate() {
            let value = self.get(arg);
            self.store(value, storage, offset::BODY + (index << shift));
        }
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
