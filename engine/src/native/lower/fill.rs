//! `array.fill`. A short array is made inline, a word at a time.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use fourc_common::ir::Type;

use super::{Lowering, Register};
use crate::heap::raw::{Header, offset};
use crate::meter::BYTES_PER_FUEL;
use crate::native::context;

/// Past this many bytes, the runtime's `memset` makes up for the call.
const LONGEST_INLINE: usize = 256;

impl Lowering<'_> {
    pub(super) fn array_fill(&mut self) -> Register {
        let [count, value] = self.operands();
        let ty = self.result_type();
        if self.loops.is_none() {
            return self.execute_cold(&[count, value]);
        }
        let element = self.layouts.element(ty);
        let shift = self.layouts.shift(element);
        let slow = self.cold_block();
        let length = self.unsigned_word(count, 0, false);
        let is_short =
            self.test(IntCC::UnsignedLessThanOrEqual, length, (LONGEST_INLINE >> shift) as i128);
        self.continue_if(is_short, slow);

        // A list lies just before its storage.
        let list_size =
            if self.layouts.is_growable(ty) { Header::list(0).size() as i64 } else { 0 };
        let bytes = self.b.ins().ishl_imm_u(length, shift as i64);
        let unpadded = self.b.ins().iadd_imm_s(bytes, list_size + offset::BODY as i64 + 7);
        let size = self.b.ins().band_imm_s(unpadded, -8);
        let array = self.context_word(context::TOP);
        let limit = self.context_word(context::LIMIT);
        let end = self.b.ins().iadd(array, size);
        let fits = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, limit);
        self.continue_if(fits, slow);
        // As `Meter::charge_bytes`.
        let cost = self.b.ins().ushr_imm_u(bytes, i64::from(BYTES_PER_FUEL.ilog2()));
        let fuel_left = self.fuel_after(cost, slow);
        self.set_fuel(fuel_left);
        self.set_context_word(context::TOP, end);

        let storage = self.b.ins().iadd_imm_s(array, list_size);
        let pattern = self.repeated(value, element);
        self.fill_words(storage, end, pattern);
        self.store_header(self.layouts.elements_header(element, 0), length, storage);
        if list_size > 0 {
            self.store_header(Header::list(0), length, array);
            self.store(storage, array, offset::word(0));
        }
        self.or_execute(slow, array, &[count, value])
    }

    /// A word that holds as many copies of an element as it can.
    fn repeated(&mut self, value: Register, element: Type) -> Register {
        let bits = 8 << self.layouts.shift(element);
        let all_ones = u64::MAX >> (64 - bits);
        let word = self.widen(value, element);
        let one_copy = self.b.ins().band_imm_u(word, all_ones as i64);
        self.b.ins().imul_imm_u(one_copy, (u64::MAX / all_ones) as i64)
    }

    /// Emits a loop over the words from `start` to `end`, of which there is at least one.
    pub(super) fn fill_words(&mut self, start: Register, end: Register, pattern: Register) {
        let turn = self.b.create_block();
        let done = self.b.create_block();
        let address = self.b.append_block_param(turn, I64);
        self.b.ins().jump(turn, &[start.into()]);

        self.b.switch_to_block(turn);
        self.store(pattern, address, 0);
        let next = self.b.ins().iadd_imm_s(address, 8);
        let is_more = self.b.ins().icmp(IntCC::UnsignedLessThan, next, end);
        self.b.ins().brif(is_more, turn, &[next.into()], done, &[]);
        self.b.seal_block(turn);
        self.enter(done);
    }

    fn store_header(&mut self, without_length: Header, length: Register, object: Register) {
        self.store_constant(without_length.0, object, 0);
        let length = self.b.ins().ireduce(I32, length);
        self.store(length, object, offset::LENGTH);
    }
}
