//! Structs, globals, optionals, `any` and closures, laid out as `heap::layout` describes.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use fourc_common::ir::{FuncId, GlobalId, Op, Type};

use super::{Lowering, Register};
use crate::heap::raw::{Header, MOST_NEAR_GLOBALS, OptionalForm, Record, offset};
use crate::native::context;
use crate::native::plan::{Callee, Unit};
use crate::native::sites::Claim;

impl Lowering<'_> {
    /// A new object with the operands as its fields.
    pub(super) fn new_record(&mut self, record: &Record) -> Register {
        let object = self.allocate(record.header);
        for (&operand, field) in self.inst.args.iter().zip(&record.fields) {
            let value = self.get(operand);
            self.store_word(value, field.ty, object, offset::word(field.slot as usize));
        }
        object
    }

    /// A new object with the one operand as its first word.
    fn new_box(&mut self, header: Header) -> Register {
        let object = self.allocate(header);
        let [content] = self.operands();
        self.store_word(content, self.operand_type(0), object, offset::word(0));
        object
    }

    fn field_offset(&self, number: u32) -> usize {
        let record = self.layouts.record(self.operand_type(0));
        offset::word(record.fields[number as usize].slot as usize)
    }

    pub(super) fn field_get(&mut self, number: u32) -> Register {
        let [object] = self.operands();
        self.load_value(self.result_type(), object, self.field_offset(number))
    }

    pub(super) fn field_set(&mut self, number: u32) {
        let [object, value] = self.operands();
        let offset = self.field_offset(number);
        self.record_barrier(object, value);
        self.store_word(value, self.operand_type(1), object, offset);
    }

    pub(super) fn global_get(&mut self, global: GlobalId) -> Register {
        let (base, offset) = self.global_address(global);
        self.load_value(self.result_type(), base, offset)
    }

    /// Every collection starts from all the globals, so this needs no barrier.
    pub(super) fn global_set(&mut self, global: GlobalId) {
        let [value] = self.operands();
        let (base, offset) = self.global_address(global);
        self.store_word(value, self.operand_type(0), base, offset);
    }

    fn global_address(&mut self, global: GlobalId) -> (Register, usize) {
        let offset = 8 * global.index();
        if self.plan.image.module.globals.len() <= MOST_NEAR_GLOBALS {
            (self.b.ins().get_pinned_reg(I64), context::NEAR_GLOBALS + offset)
        } else {
            (self.context_word(context::GLOBALS), offset)
        }
    }

    pub(super) fn some(&mut self) -> Register {
        let (content_type, form) = self.layouts.optional(self.result_type());
        if form == OptionalForm::Boxed {
            return self.new_box(self.layouts.box_header(content_type));
        }
        let [content] = self.operands();
        if form == OptionalForm::Nullable {
            return content;
        }
        let word = self.widen(content, content_type);
        let raised = self.b.ins().ishl_imm_u(word, 32);
        self.b.ins().bor_imm_u(raised, 1)
    }

    pub(super) fn is_some(&mut self) -> Register {
        let [optional] = self.operands();
        self.test(IntCC::NotEqual, optional, 0)
    }

    pub(super) fn unwrap(&mut self) -> Register {
        let [optional] = self.operands();
        if self.facts().is_some_and(|facts| facts.is_present) {
            self.check_claim(Claim::Present, |_| optional);
        } else {
            self.require(optional, &[optional]);
        }
        let (content_type, form) = self.layouts.optional(self.operand_type(0));
        match form {
            OptionalForm::Nullable => optional,
            OptionalForm::Boxed => self.load_value(content_type, optional, offset::word(0)),
            OptionalForm::Packed => {
                let bits = self.b.ins().ushr_imm_u(optional, 32);
                self.narrow(bits, content_type)
            }
        }
    }

    pub(super) fn new_any(&mut self) -> Register {
        let content_type = self.operand_type(0);
        let any = self.new_box(self.layouts.any_header(content_type));
        self.store_constant(content_type.index() as u64, any, offset::word(1));
        any
    }

    pub(super) fn exception_message(&mut self) -> Register {
        let [exception] = self.operands();
        self.load_value(Type::STR, exception, offset::word(0))
    }

    pub(super) fn new_closure(&mut self, id: FuncId) -> Register {
        let count = self.inst.args.len();
        let captures = &self.plan.image.module[id].params[..count];
        let is_adapter = self.inst.op == Op::ClosureAdapt(id);
        let closure = self.new_record(&self.layouts.closure(captures, is_adapter));
        let callee = self.import(Unit::Function(Callee::closure(id, count)));
        let code = self.b.ins().func_addr(I64, callee);
        self.store(code, closure, offset::word(0));
        closure
    }
}
