//! Indexing and comparing strings, and making those of one character.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use fourc_common::ir::{Op, Type, Value};

use super::compare::signed_condition;
use super::{Lowering, Register, Source};
use crate::heap::raw::{CHARACTER_SIZE, Header, offset};
use crate::native::context;
use crate::native::helpers::Helper;
use crate::native::joins::{LONGEST_INLINE, inline_text};
use crate::native::stubs::TRUSTED;

impl Lowering<'_> {
    pub(super) fn code_point(&mut self) -> Register {
        let position = self.checked_index();
        let [string] = self.operands();
        if self.is_narrow_constant(self.inst.args[0]) {
            return self.byte_at(string, position);
        }
        let wide = self.cold_block();
        let text = if let Some(text) = self.held_elements() {
            self.continue_if(text, wide);
            text
        } else {
            let is_wide = self.wide_flag(string);
            self.continue_unless(is_wide, wide);
            self.text(string)
        };
        let narrow = self.byte_at(text, position);
        self.rejoin(wide, narrow, |this| {
            let owner = this.load(I64, string, offset::word(0));
            let start = this.b.ins().uload32(TRUSTED, string, offset::START as i32);
            let position = this.b.ins().iadd(start, position);
            let address = this.element_address(owner, position, Type::CHAR);
            this.load(I32, address, offset::TEXT)
        })
    }

    fn byte_at(&mut self, text: Register, position: Register) -> Register {
        let address = self.b.ins().iadd(text, position);
        self.b.ins().uload8(I32, TRUSTED, address, offset::TEXT as i32)
    }

    /// Where the bytes of a narrow string start, less [`offset::TEXT`].
    pub(super) fn text(&mut self, string: Register) -> Register {
        let owner = self.load(I64, string, offset::word(0));
        let start = self.b.ins().uload32(TRUSTED, string, offset::START as i32);
        self.b.ins().iadd(owner, start)
    }

    /// Like `text`, and 0 for a wide string. So a loop that holds this knows both.
    pub(super) fn narrow_text(&mut self, string: Register) -> Register {
        let text = self.text(string);
        let is_wide = self.wide_flag(string);
        let zero = self.word(0);
        self.b.ins().select(is_wide, zero, text)
    }

    /// The word that ends with a narrow string. It lies in the owner, however short the string is.
    pub(super) fn last_word(&mut self, string: Register, length: Register) -> Register {
        let text = self.text(string);
        let end = self.b.ins().iadd(text, length);
        self.load(I64, end, offset::TEXT - LONGEST_INLINE)
    }

    pub(super) fn wide_flag(&mut self, string: Register) -> Register {
        let flags = self.b.ins().uload32(TRUSTED, string, 0);
        self.b.ins().band_imm_u(flags, Header::WIDE as i64)
    }

    fn is_narrow_constant(&self, string: Value) -> bool {
        /// Looking through a longer one at each use would make compiling slow.
        const LONGEST: usize = 1000;
        let Source::Constant(Op::Text(id)) = self.sources[string.index()] else { return false };
        let text = &self.plan.image.module[id];
        text.len() <= LONGEST && text.is_ascii()
    }

    /// The bytes of a string, if it is a constant that a word can hold.
    pub(super) fn constant_bytes(&self, string: Value) -> Option<Vec<u8>> {
        let Source::Constant(op) = self.sources[string.index()] else { return None };
        inline_text(self.plan.image, op)
    }

    /// Some bytes as a word, with the first as the lowest.
    pub(super) fn word_of(&mut self, bytes: &[u8]) -> Register {
        let mut word = [0; LONGEST_INLINE];
        word[..bytes.len()].copy_from_slice(bytes);
        self.word(u64::from_le_bytes(word))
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
            return self.order_strings(a, b);
        }
        if let Some(bytes) = self.constant_bytes(self.inst.args[1]) {
            return self.compare_with_constant(a, &bytes);
        }
        if let Some(bytes) = self.constant_bytes(self.inst.args[0]) {
            return self.compare_with_constant(b, &bytes);
        }
        let may_be_equal = self.b.create_block();
        let surely_differ = self.surely_differ(a, b);
        self.continue_if(surely_differ, may_be_equal);
        let answer = self.integer(I8, (op == Op::Ne).into());
        self.rejoin(may_be_equal, answer, |this| this.compare_alike_strings(a, b))
    }

    /// What is compared with a constant of one character is nearly always one too, and so lies in
    /// the same table, in order.
    fn order_strings(&mut self, a: Register, b: Register) -> Register {
        let condition = signed_condition(self.inst.op);
        let ask_the_runtime = |this: &mut Self| {
            let order = this.call_helper(Helper::OrderStrings, &[a, b]);
            this.test(condition, order, 0)
        };
        let is_character =
            |index| self.constant_bytes(self.inst.args[index]).is_some_and(|it| it.len() == 1);
        let other = match (is_character(0), is_character(1)) {
            (_, true) => a,
            (true, _) => b,
            _ => return ask_the_runtime(self),
        };
        let table = self.context_word(context::CONSTANTS);
        let distance = self.b.ins().isub(other, table);
        let is_in_table =
            self.test(IntCC::UnsignedLessThan, distance, 256 * CHARACTER_SIZE as i128);
        let slow = self.cold_block();
        self.continue_if(is_in_table, slow);
        let answer = self.b.ins().icmp(condition.unsigned(), a, b);
        self.rejoin(slow, answer, ask_the_runtime)
    }

    /// `eq` or `ne`, for two of `str?`.
    pub(super) fn compare_optional_strings(&mut self, a: Register, b: Register) -> Register {
        let one_is_empty = self.b.create_block();
        self.continue_if(a, one_is_empty);
        self.continue_if(b, one_is_empty);
        let answer = self.compare_strings(a, b);
        let condition = signed_condition(self.inst.op);
        self.rejoin(one_is_empty, answer, |this| this.b.ins().icmp(condition, a, b))
    }

    /// `eq` or `ne`, where one string is these few bytes. It takes no branch.
    fn compare_with_constant(&mut self, string: Register, bytes: &[u8]) -> Register {
        let condition = signed_condition(self.inst.op);
        let length = self.b.ins().uload32(TRUSTED, string, offset::LENGTH as i32);
        if bytes.is_empty() {
            return self.test(condition, length, 0);
        }
        let last_word = self.last_word(string, length);
        let last_bytes =
            self.b.ins().ushr_imm_u(last_word, 8 * (LONGEST_INLINE - bytes.len()) as i64);
        let wanted = self.word_of(bytes);

        let in_bytes = self.b.ins().bxor(last_bytes, wanted);
        let in_length = self.b.ins().bxor_imm_u(length, bytes.len() as i64);
        let in_width = self.wide_flag(string);
        let in_header = self.b.ins().bor(in_length, in_width);
        let difference = self.b.ins().bor(in_bytes, in_header);
        self.test(condition, difference, 0)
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
