//! Joining strings. `native/joins.rs` has found out which may grow in place, and
//! `heap/view/string/concat.rs` says how they do.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use fourc_common::ir::Type;

use super::{Lowering, Register};
use crate::heap::raw::offset;
use crate::native::helpers::{Helper, outlook_word};
use crate::native::joins::LONGEST_INLINE;
use crate::native::stubs::TRUSTED;

impl Lowering<'_> {
    /// Whether this `format` makes no string, because a join spells its operand.
    pub(super) fn is_left_to_a_join(&self) -> bool {
        self.inst.result.is_some_and(|result| self.joins.unmade(result).is_some())
    }

    pub(super) fn join(&mut self) -> Register {
        let join = self.joins.of(self.inst);
        let [left] = self.operands();
        let right = self.joins.unmade(self.inst.args[1]).unwrap_or(self.inst.args[1]);
        let ty = self.function.type_of(right);
        let tail = self.get(right);
        let ask_the_runtime = |this: &mut Self| {
            let helper = match ty {
                Type::STR => Helper::Concat,
                Type::CHAR => Helper::AppendCharacter,
                _ => Helper::AppendInteger,
            };
            let words = [left, this.widen(tail, ty), this.word(outlook_word(join.outlook))];
            this.call_helper(helper, &words)
        };
        if !join.is_inline {
            return ask_the_runtime(self);
        }
        let slow = self.cold_block();
        if let Some(bytes) = self.constant_bytes(right) {
            let word = self.word_of(&bytes);
            self.append_in_place(left, word, bytes.len(), slow);
        } else {
            let is_narrow = self.test(IntCC::UnsignedLessThanOrEqual, tail, 0xff);
            self.continue_if(is_narrow, slow);
            self.append_in_place(left, tail, 1, slow);
        }
        self.rejoin(slow, left, ask_the_runtime)
    }

    /// Appends the low `count` bytes of a register. More than one are written as a whole word.
    fn append_in_place(
        &mut self,
        string: Register,
        bytes: Register,
        count: usize,
        otherwise: cranelift_codegen::ir::Block,
    ) {
        let length = self.b.ins().uload32(TRUSTED, string, offset::LENGTH as i32);
        let limit = self.load(I32, string, offset::HASH);
        let limit = self.b.ins().sextend(I64, limit);
        let written = if count == 1 { 1 } else { LONGEST_INLINE };
        let needed = self.b.ins().iadd_imm_s(length, written as i64);
        let fits = self.b.ins().icmp(IntCC::SignedLessThanOrEqual, needed, limit);
        self.continue_if(fits, otherwise);

        let text = self.text(string);
        let end = self.b.ins().iadd(text, length);
        if count == 1 {
            self.b.ins().istore8(TRUSTED, bytes, end, offset::TEXT as i32);
        } else {
            self.store(bytes, end, offset::TEXT);
        }
        let longer = self.b.ins().iadd_imm_s(length, count as i64);
        self.b.ins().istore32(TRUSTED, longer, string, offset::LENGTH as i32);
    }
}
