//! Maps. Every operation starts by finding the address of the key's value, which takes no call
//! for a small integer, or for the string that was asked for last.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::Type;

use super::memory::Slot;
use super::{Lowering, Register};
use crate::heap::raw::{map_part, offset};
use crate::native::context;
use crate::native::helpers::Helper;
use crate::native::stubs::TRUSTED;

impl Lowering<'_> {
    pub(super) fn map_has(&mut self) -> Register {
        let [map, key] = self.operands();
        let address = self.find(map, key);
        self.test(IntCC::NotEqual, address, 0)
    }

    pub(super) fn map_get(&mut self) -> Register {
        let [map, key] = self.operands();
        let address = self.find(map, key);
        self.require(address, &[map, key]);
        self.load_value(self.result_type(), address, 0)
    }

    pub(super) fn map_set(&mut self) {
        // The map is a safepoint for inserting. Finding never collects, so these stay valid.
        let [map, key, value] = self.operands();
        let address = self.find(map, key);
        let value_type = self.operand_type(2);
        let absent = self.b.create_block();
        self.continue_if(address, absent);
        // An address within the row of values is as young as the row itself.
        self.barrier(Slot { object: address, address, offset: 0 }, self.inst.args[2], value);
        self.store_word(value, value_type, address, 0);
        self.rejoin_effect(absent, |this| {
            let key = this.widen(key, this.operand_type(1));
            let value = this.widen(value, value_type);
            this.call_helper(Helper::Insert, &[map, key, value]);
        });
    }

    /// The address of the key's value, or 0.
    fn find(&mut self, map: Register, key: Register) -> Register {
        let key_type = self.operand_type(1);
        let key = self.widen(key, key_type);
        let helper = if key_type == Type::STR { Helper::FindString } else { Helper::FindScalar };
        let ask_the_runtime = |this: &mut Self| {
            let map_type = this.word(this.operand_type(0).index() as u64);
            this.call_helper(helper, &[map, key, map_type])
        };
        let is_tuned = self.loops.is_some();
        if !is_tuned {
            return ask_the_runtime(self);
        }
        let slow = self.b.create_block();
        let fast = if key_type == Type::STR {
            self.find_as_last_time(map, key, slow)
        } else {
            self.find_in_direct_table(map, key, slow)
        };
        self.rejoin(slow, fast, ask_the_runtime)
    }

    fn find_as_last_time(&mut self, map: Register, key: Register, otherwise: Block) -> Register {
        for (word, remembered) in [(key, context::LAST_KEY), (map, context::LAST_MAP)] {
            let last = self.context_word(remembered);
            let is_same = self.b.ins().icmp(IntCC::Equal, word, last);
            self.continue_if(is_same, otherwise);
        }
        self.context_word(context::LAST_VALUE)
    }

    fn find_in_direct_table(&mut self, map: Register, key: Register, otherwise: Block) -> Register {
        let odd_end = self.load(I64, map, offset::word(map_part::DIRECT_END));
        let end = self.b.ins().ushr_imm_u(odd_end, 1);
        let is_direct = self.b.ins().icmp(IntCC::UnsignedLessThan, key, end);
        self.continue_if(is_direct, otherwise);

        let table = self.load(I64, map, offset::word(map_part::DIRECT));
        let values = self.load(I64, map, offset::word(map_part::VALUES));
        let place = self.element_address(table, key, Type::U32);
        let number = self.b.ins().uload32(TRUSTED, place, offset::BODY as i32);
        // The table counts entries from 1, which just makes up for the header. 0 stays 0.
        let address = self.element_address(values, number, Type::U64);
        self.b.ins().select(number, address, number)
    }
}
