//! Indexing and comparing strings, and making those of one character.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use fourc_common::ir::{Op, Type};

use super::super::context;
use super::super::helpers::Helper;
use super::arithmetic::condition;
use super::{Lowering, Register};
use crate::runtime::constants::CHARACTER_SIZE;
use crate::runtime::object::{Header, offset};

impl Lowering<'_> {
    pub(super) fn code_point(&mut self) -> Register {
        let (position, [text]) = (self.checked_index(), self.operands());
        let (owner, flags) = (self.elements(true), self.load(I32, text, 0));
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
    pub(super) fn character_string(&mut self) -> Register {
        let ([code], slow) = (self.operands(), self.cold_block());
        let is_narrow = self.test(IntCC::UnsignedLessThanOrEqual, code, 0xff);
        self.continue_if(is_narrow, slow);
        let (index, table) =
            (self.b.ins().uextend(I64, code), self.context_word(context::CONSTANTS));
        let offset = self.b.ins().imul_imm_u(index, CHARACTER_SIZE as i64);
        let text = self.b.ins().iadd(table, offset);
        self.or_execute(slow, text, &[code])
    }

    pub(super) fn compare_strings(&mut self, a: Register, b: Register) -> Register {
        let op = self.inst.op;
        if !matches!(op, Op::Eq | Op::Ne) {
            let order = self.call_helper(Helper::OrderStrings, &[a, b]);
            return self.test(condition(op, Type::I64), order, 0);
        }
        let (maybe_equal, different) = (self.b.create_block(), self.strings_differ(a, b));
        self.continue_if(different, maybe_equal);
        let answer = self.constant(Op::Const((op == Op::Ne).into()), Type::BOOL);
        let merged = self.rejoin(maybe_equal, Some(answer), |this| {
            let (distinct, is_same) =
                (this.b.create_block(), this.b.ins().icmp(IntCC::Equal, a, b));
            this.continue_if(is_same, distinct);
            let answer = this.constant(Op::Const((op == Op::Eq).into()), Type::BOOL);
            this.rejoin(distinct, Some(answer), |this| {
                let is_equal = this.call_helper(Helper::EqualStrings, &[a, b]);
                Some(this.test(condition(op, Type::I64), is_equal, 1))
            })
        });
        merged.expect("every path gave an answer")
    }

    /// Whether two strings are sure to differ, by their lengths or by hashes that both have.
    fn strings_differ(&mut self, a: Register, b: Register) -> Register {
        let [lengths, hashes] =
            [offset::LENGTH, offset::HASH].map(|at| [a, b].map(|it| self.load(I32, it, at)));
        // A computed hash has its top bit set, so this is all ones if both are computed.
        let both = self.b.ins().band(hashes[0], hashes[1]);
        let are_hashed = self.b.ins().sshr_imm_u(both, 31);
        let [in_length, in_hash] = [lengths, hashes].map(|[x, y]| self.b.ins().bxor(x, y));
        let in_known_hash = self.b.ins().band(in_hash, are_hashed);
        self.b.ins().bor(in_length, in_known_hash)
    }
}
