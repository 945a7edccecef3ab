//! Maps. Every operation starts by finding the address of the key's value, which takes no call
//! for a small integer, or for the string that was asked for last.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::Type;

use super::super::context;
use super::super::helpers::Helper;
use super::super::stubs::TRUSTED;
use super::{Lowering, Register};
use crate::runtime::map::{DIRECT, DIRECT_END, VALUES};
use crate::runtime::object::offset;

impl Lowering<'_> {
    pub(super) fn map_has(&mut self) -> Register {
        let (_, slot) = self.find();
        self.test(IntCC::NotEqual, slot, 0)
    }

    pub(super) fn map_get(&mut self) -> Register {
        let (words, slot) = self.find();
        self.require(slot, &words);
        self.load(self.plan.register(self.result_type()), slot, 0)
    }

    pub(super) fn map_set(&mut self) {
        let (([map, key], slot), absent) = (self.find(), self.b.create_block());
        let (stored, ty) = (self.inst.args[2], self.operand_type(2));
        let value = self.get(stored);
        self.continue_if(slot, absent);
        self.barrier(slot, (slot, 0), stored);
        self.store_word(value, ty, slot, 0);
        self.rejoin(absent, None, |this| {
            let word = this.widen(value, ty);
            Some(this.call_helper(Helper::Insert, &[map, key, word]))
        });
    }

    /// Gives the map and the key as words, and the address of the value or 0.
    fn find(&mut self) -> ([Register; 2], Register) {
        let ([map, key], ty) = (self.operands(), self.operand_type(1));
        let words = [map, self.widen(key, ty)];
        let helper = if ty == Type::STR { Helper::FindString } else { Helper::FindScalar };
        if self.loops.is_none() {
            return (words, self.call_helper(helper, &words));
        }
        let slow = self.b.create_block();
        let fast = match helper {
            Helper::FindString => self.find_as_last(words, slow),
            _ => self.find_direct(words, slow),
        };
        let slot = self.rejoin(slow, Some(fast), |this| Some(this.call_helper(helper, &words)));
        (words, slot.expect("both paths gave an address"))
    }

    fn find_as_last(&mut self, words: [Register; 2], otherwise: Block) -> Register {
        for (word, last) in words.into_iter().zip([context::LAST_MAP, context::LAST_KEY]).rev() {
            let last = self.context_word(last);
            let is_same = self.b.ins().icmp(IntCC::Equal, word, last);
            self.continue_if(is_same, otherwise);
        }
        self.context_word(context::LAST_SLOT)
    }

    fn find_direct(&mut self, [map, key]: [Register; 2], otherwise: Block) -> Register {
        let tagged_end = self.load(I64, map, offset::BODY + 8 * DIRECT_END);
        let end = self.b.ins().ushr_imm_u(tagged_end, 1);
        let is_direct = self.b.ins().icmp(IntCC::UnsignedLessThan, key, end);
        self.continue_if(is_direct, otherwise);
        let [table, values] = [DIRECT, VALUES].map(|it| self.load(I64, map, offset::BODY + 8 * it));
        let address = self.element_address(table, key, Type::U32);
        let number = self.b.ins().uload32(TRUSTED, address, offset::BODY as i32);
        // The table counts entries from 1, which just makes up for the header.
        let slot = self.element_address(values, number, Type::U64);
        self.b.ins().select(number, slot, number)
    }
}
