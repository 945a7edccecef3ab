//! Arrays, laid out as `heap::view::array` describes.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;

use super::memory::Slot;
use super::{Lowering, Register};
use crate::heap::raw::{Header, WORD_SHIFT, offset};
use crate::native::collects::LONGEST_INLINE_LIST;
use crate::native::helpers::Helper;

/// A list that starts empty is about to be pushed to.
const FIRST_CAPACITY: usize = 4;

impl Lowering<'_> {
    pub(super) fn array_new(&mut self) -> Register {
        let ty = self.result_type();
        let length = self.inst.args.len();
        if !self.layouts.is_growable(ty) {
            let array =
                self.allocate(self.layouts.elements_header(self.layouts.element(ty), length));
            self.store_elements(array);
            array
        } else if length <= LONGEST_INLINE_LIST {
            self.new_list(length)
        } else {
            self.execute_variadic(Helper::NewArray, ty.index())
        }
    }

    /// The list and its storage are allocated as one block, and then told apart by their headers,
    /// since a second allocation could move the first.
    fn new_list(&mut self, length: usize) -> Register {
        let capacity = if length == 0 { FIRST_CAPACITY } else { length };
        let element = self.layouts.element(self.result_type());
        let list_header = Header::list(length);
        let storage_header = self.layouts.elements_header(element, capacity);
        let words = (list_header.size() + storage_header.size()) as usize / 8;
        let list = self.allocate(Header::scalars(words - 1, WORD_SHIFT));

        let storage = self.b.ins().iadd_imm_s(list, list_header.size() as i64);
        self.store_constant(list_header.0, list, 0);
        self.store_constant(storage_header.0, storage, 0);
        self.store(storage, list, offset::word(0));
        self.store_elements(storage);
        for vacant in length..storage_header.references().end {
            self.store_constant(0, storage, offset::word(vacant));
        }
        list
    }

    /// Fills new storage with the operands.
    fn store_elements(&mut self, storage: Register) {
        let shift = self.layouts.shift(self.layouts.element(self.result_type()));
        for (index, &arg) in self.inst.args.iter().enumerate() {
            let value = self.get(arg);
            self.store(value, storage, offset::BODY + (index << shift));
        }
    }

    /// The object that holds the elements of the first operand.
    fn storage(&mut self) -> Register {
        self.elements(self.layouts.is_growable(self.operand_type(0)))
    }

    pub(super) fn array_get(&mut self) -> Register {
        let position = self.checked_index();
        let storage = self.storage();
        let address = self.element_address(storage, position, self.result_type());
        self.load_value(self.result_type(), address, offset::BODY)
    }

    pub(super) fn array_set(&mut self) {
        let position = self.checked_index();
        let storage = self.storage();
        self.set_element(storage, position, 2);
    }

    /// Stores the operand with this index.
    fn set_element(&mut self, storage: Register, position: Register, operand: usize) {
        let value = self.inst.args[operand];
        let stored = self.get(value);
        let address = self.element_address(storage, position, self.operand_type(operand));
        self.barrier(Slot { object: storage, address, offset: offset::BODY }, value, stored);
        self.store(stored, address, offset::BODY);
    }

    pub(super) fn array_push(&mut self) {
        let [list, value] = self.operands();
        let storage = self.storage();
        let length = self.length(list);
        let capacity = self.length(storage);
        let has_room = self.b.ins().icmp(IntCC::UnsignedLessThan, length, capacity);
        let full = self.cold_block();
        self.continue_if(has_room, full);

        let longer = self.b.ins().iadd_imm_s(length, 1);
        self.store(longer, list, offset::LENGTH);
        let position = self.b.ins().uextend(I64, length);
        self.set_element(storage, position, 1);
        self.rejoin_effect(full, |this| _ = this.execute_cold(&[list, value]));
    }

    pub(super) fn array_pop(&mut self) -> Register {
        let [list] = self.operands();
        let storage = self.storage();
        let length = self.length(list);
        self.require(length, &[list]);

        let last = self.b.ins().iadd_imm_s(length, -1);
        self.store(last, list, offset::LENGTH);
        let element = self.result_type();
        let position = self.b.ins().uextend(I64, last);
        let address = self.element_address(storage, position, element);
        let value = self.load_value(element, address, offset::BODY);
        if self.layouts.is_reference(element) {
            // The vacant place must keep nothing alive.
            self.store_constant(0, address, offset::BODY);
        }
        value
    }
}
