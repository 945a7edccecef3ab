//! Joining strings. `native/joins.rs` has found out which may grow in place, and
//! `heap/view/string/concat.rs` says how they do.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::{Type, Value};

use super::{Lowering, Register};
use crate::heap::raw::{Header, offset};
use crate::native::context;
use crate::native::helpers::{Helper, outlook_word};
use crate::native::joins::LONGEST_INLINE;
use crate::native::stubs::TRUSTED;

/// What is appended: the low `count` bytes of a register.
#[derive(Clone, Copy)]
struct Tail {
    bytes: Register,
    count: Register,
}

impl Lowering<'_> {
    /// Whether this `format` makes no string, because a join spells its operand.
    pub(super) fn is_left_to_a_join(&self) -> bool {
        self.inst.result.is_some_and(|result| self.joins.unmade(result).is_some())
    }

    pub(super) fn join(&mut self) -> Register {
        let join = self.joins.of(self.inst);
        let [left] = self.operands();
        let right = self.joins.unmade(self.inst.args[1]).unwrap_or(self.inst.args[1]);
        if !join.is_inline {
            let tail = self.get(right);
            return self.join_in_runtime(left, tail, right);
        }
        let slow = self.cold_block();
        if let Some(bytes) = self.constant_bytes(right) {
            let tail = Tail { bytes: self.word_of(&bytes), count: self.word(bytes.len() as u64) };
            let joined = self.append(left, tail, bytes.len() == 1, slow);
            return self.rejoin(slow, joined, |this| {
                // A constant can be had on any path.
                let constant = this.get(right);
                this.join_in_runtime(left, constant, right)
            });
        }
        let operand = self.get(right);
        let joined = if self.function.type_of(right) == Type::CHAR {
            let is_narrow = self.test(IntCC::UnsignedLessThanOrEqual, operand, 0xff);
            self.continue_if(is_narrow, slow);
            let tail = Tail { bytes: operand, count: self.word(1) };
            self.append(left, tail, true, slow)
        } else {
            let tail = self.short_tail(operand, slow);
            self.append(left, tail, false, slow)
        };
        self.rejoin(slow, joined, |this| this.join_in_runtime(left, operand, right))
    }

    /// `operand` holds the value `right`.
    fn join_in_runtime(&mut self, left: Register, operand: Register, right: Value) -> Register {
        let ty = self.function.type_of(right);
        let helper = match ty {
            Type::STR => Helper::Concat,
            Type::CHAR => Helper::AppendCharacter,
            _ => Helper::AppendInteger,
        };
        let outlook = outlook_word(self.joins.of(self.inst).outlook);
        let words = [left, self.widen(operand, ty), self.word(outlook)];
        self.call_helper(helper, &words)
    }

    /// The bytes of a string, if it is narrow and a word holds them.
    fn short_tail(&mut self, string: Register, otherwise: Block) -> Tail {
        let count = self.b.ins().uload32(TRUSTED, string, offset::LENGTH as i32);
        let is_wide = self.wide_flag(string);
        let size = self.b.ins().bor(count, is_wide);
        let is_short = self.test(IntCC::UnsignedLessThanOrEqual, size, LONGEST_INLINE as i128);
        self.continue_if(is_short, otherwise);

        let last_word = self.last_word(string, count);
        // A shift counts modulo 64, so this is by 64 less the string's bits.
        let unwanted = self.b.ins().imul_imm_s(count, -8);
        Tail { bytes: self.b.ins().ushr(last_word, unwanted), count }
    }

    /// Anything but a single byte is written as a whole word, and so needs room for one.
    fn append(
        &mut self,
        string: Register,
        tail: Tail,
        is_byte: bool,
        otherwise: Block,
    ) -> Register {
        let length = self.b.ins().uload32(TRUSTED, string, offset::LENGTH as i32);
        let limit = self.b.ins().sload32(TRUSTED, string, offset::HASH as i32);
        let written = if is_byte { 1 } else { LONGEST_INLINE };
        let needed = self.b.ins().iadd_imm_s(length, written as i64);
        let fits = self.b.ins().icmp(IntCC::SignedLessThanOrEqual, needed, limit);
        self.continue_if(fits, otherwise);

        let text = self.text(string);
        let ends_string = self.joins.of(self.inst).outlook.ends_left;
        let result = if ends_string { string } else { self.hand_on_room(string, otherwise) };
        let end = self.b.ins().iadd(text, length);
        if is_byte {
            self.b.ins().istore8(TRUSTED, tail.bytes, end, offset::TEXT as i32);
        } else {
            self.store(tail.bytes, end, offset::TEXT);
        }
        let longer = self.b.ins().iadd(length, tail.count);
        self.b.ins().istore32(TRUSTED, longer, result, offset::LENGTH as i32);
        result
    }

    /// A new string that starts where this one does and takes over its room. It has no length yet.
    fn hand_on_room(&mut self, string: Register, otherwise: Block) -> Register {
        let header = Header::appended(0);
        let heir = self.context_word(context::TOP);
        let end = self.b.ins().iadd_imm_s(heir, header.size() as i64);
        let limit = self.context_word(context::LIMIT);
        let fits = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, limit);
        self.continue_if(fits, otherwise);
        self.set_context_word(context::TOP, end);

        let flags = self.integer(I32, header.0.into());
        self.store(flags, heir, 0);
        for (size, field) in [(I64, offset::word(0)), (I32, offset::HASH), (I32, offset::START)] {
            let inherited = self.load(size, string, field);
            self.store(inherited, heir, field);
        }
        let old_flags = self.load(I32, string, 0);
        let without_right = self.b.ins().bxor_imm_u(old_flags, Header::JOINED as i64);
        self.store(without_right, string, 0);
        let no_limit = self.integer(I32, 0);
        self.store(no_limit, string, offset::HASH);
        heir
    }
}
