//! Indexing and comparing strings, and making those of one character.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use fourc_common::ir::{Op, Type};

use super::compare::signed_condition;
use super::{Lowering, Register};
use crate::heap::raw::{CHARACTER_SIZE, Header, offset};
use crate::native::context;
use crate::native::helpers::Helper;

impl Lowering<'_> {
    pub(super) fn code_point(&mut self) -> Register {
        let position = self.checked_index();
        let [string] = self.operands();
        let owner = self.elements(true);
        let flags = self.load(I32, string, 0);
        let is_wide = self.b.ins().band_imm_u(flags, Header::WIDE as i64);
        let wide = self.cold_block();
        self.continue_unless(is_wide, wide);

        let address = self.b.ins().iadd(owner, position);
        let byte = self.load(I8, address, offset::TEXT);
        let narrow = self.b.ins().uextend(I32, byte);
        self.rejoin(wide, narrow, |this| {
            let address = this.element_address(owner, position, Type::CHAR);
            this.load(I32, address, offset::TEXT)
        })
    }

    /// The strings of one Latin-1 character are constants.
    pub(super) fn character_string(&mut self) -> Register {
        let [code] = self.operands();
        let is_narrow = self.test(IntCC::UnsignedLessThanOrEqual, code, 0xff);
        let slow = self.cold_block();
        self.continue_if(is_narrow, slow);

        let index = self.b.ins().uextend(I64, code);
        let table = self.context_word(context::CONSTANTS);
        let offset = self.b.ins().imul_imm_u(index, CHARACTER_SIZE as i64);
        let string = self.b.ins().iadd(table, offset);
        self.or_execute(slow, string, &[code])
    }

    pub(super) fn compare_strings(&mut self, a: Register, b: Register) -> Register {
        let op = self.inst.op;
        if !matches!(op, Op::Eq | Op::Ne) {
            let order = self.call_helper(Helper::OrderStrings, &[a, b]);
            return self.test(signed_condition(op), order, 0);
        }
        let may_be_equal = self.b.create_block();
        let surely_differ = self.surely_differ(a, b);
        self.continue_if(surely_differ, may_be_equal);
        let answer = self.integer(I8, (op == Op::Ne).into());
        self.rejoin(may_be_equal, answer, |this| this.compare_alike_strings(a, b))
    }

    /// `eq` or `ne`, for strings of the same length.
    fn compare_alike_strings(&mut self, a: Register, b: Register) -> Register {
        let op = self.inst.op;
        let two_objects = self.b.create_block();
        let is_one_object = self.b.ins().icmp(IntCC::Equal, a, b);
        self.continue_if(is_one_object, two_objects);
        let answer = self.integer(I8, (op == Op::Eq).into());
        self.rejoin(two_objects, answer, |this| {
            let are_equal = this.call_helper(Helper::EqualStrings, &[a, b]);
            this.test(signed_condition(op), are_equal, 1)
        })
    }

    /// Not zero if two strings differ in their lengths, or in hashes that both have.
    fn surely_differ(&mut self, a: Register, b: Register) -> Register {
        let a_length = self.length(a);
        let b_length = self.length(b);
        let a_hash = self.load(I32, a, offset::HASH);
        let b_hash = self.load(I32, b, offset::HASH);
        // A computed hash has its top bit set, so this is all ones if both are computed.
        let both = self.b.ins().band(a_hash, b_hash);
        let are_hashed = self.b.ins().sshr_imm_u(both, 31);
        let in_length = self.b.ins().bxor(a_length, b_length);
        let in_hash = self.b.ins().bxor(a_hash, b_hash);
        let in_known_hash = self.b.ins().band(in_hash, are_hashed);
        self.b.ins().bor(in_length, in_known_hash)
    }
}
