//! Putting the tag on a small unbounded integer, and taking it off (representation selection).
//!
//! In memory and between functions, a small `n` is the word `2n + 1`. But a value that is small
//! *everywhere* is kept as the plain `n`, so a counter needs no shift to be an index or a factor.
//!
//! The rest of the lowering need not know that: `get` gives every value with its tag, and `define`
//! takes it so. Where a tag is put on and at once taken off again, or the other way round, the two
//! steps cancel here, and Cranelift drops what nothing uses.

use cranelift_codegen::ir::InstBuilder;
use fourc_common::ir::{Type, Value};
use rustc_hash::FxHashMap;

use super::{Lowering, Register, big};

#[derive(Default)]
pub(super) struct Tags {
    /// By word that `tag` made, its number.
    put_on: FxHashMap<Register, Register>,
    /// By number that `untag` made, its word.
    taken_off: FxHashMap<Register, Register>,
}

impl Lowering<'_> {
    /// Whether a value is kept without its tag.
    pub(super) fn is_plain(&self, value: Value) -> bool {
        self.function.type_of(value) == Type::BIG
            && !self.is_constant(value)
            && self.ranges.as_ref().is_some_and(|ranges| big::is_small(ranges.of(value)))
    }

    /// Whether work on some of these words is cheaper without their tags.
    pub(super) fn any_is_plain(&self, words: &[Register]) -> bool {
        words.iter().any(|word| self.tags.put_on.contains_key(word))
    }

    pub(super) fn untag(&mut self, word: Register) -> Register {
        if let Some(&number) = self.tags.put_on.get(&word) {
            return number;
        }
        let number = self.b.ins().sshr_imm_u(word, 1);
        self.tags.taken_off.insert(number, word);
        number
    }

    pub(super) fn tag(&mut self, number: Register) -> Register {
        if let Some(&word) = self.tags.taken_off.get(&number) {
            return word;
        }
        let doubled = self.b.ins().ishl_imm_u(number, 1);
        let word = self.b.ins().iadd_imm_s(doubled, 1);
        self.tags.put_on.insert(word, number);
        word
    }

    /// A value in the form in which it is kept, from the form in which it is used.
    pub(super) fn as_kept(&mut self, value: Value, register: Register) -> Register {
        if self.is_plain(value) { self.untag(register) } else { register }
    }

    /// The opposite of `as_kept`.
    pub(super) fn as_used(&mut self, value: Value, register: Register) -> Register {
        if self.is_plain(value) { self.tag(register) } else { register }
    }
}
