//! Allocation, the write barrier, and checked indexing.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use fourc_common::ir::{Type, Value};

use super::super::context;
use super::super::frames::Task;
use super::super::plan::Unit;
use super::{Lowering, Register, Source, big};
use crate::runtime::object::{Header, offset};

impl Lowering<'_> {
    /// Bumps the nursery's top. Any reference that was fetched before this is stale after it.
    pub(super) fn allocate(&mut self, header: Header) -> Register {
        let (object, limit) = (self.context_word(context::TOP), self.context_word(context::LIMIT));
        let end = self.b.ins().iadd_imm_s(object, header.size() as i64);
        let (fits, slow) =
            (self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, limit), self.cold_block());
        self.continue_if(fits, slow);
        self.set_context_word(context::TOP, end);
        let first_word = self.word(header.0);
        self.store(first_word, object, 0);
        let merged = self.rejoin(slow, Some(object), |this| {
            this.cold_call(Task::Allocate(header), &[]);
            Some(this.context_word(context::RESULT))
        });
        merged.expect("both paths gave an object")
    }

    /// A new object with the instruction's operands in these words.
    pub(super) fn new_record(&mut self, header: Header, slots: &[u32]) -> Register {
        let object = self.allocate(header);
        for (&field, &slot) in self.inst.args.iter().zip(slots) {
            let register = self.get(field);
            self.store_word(
                register,
                self.function.type_of(field),
                object,
                offset::BODY + 8 * slot as usize,
            );
        }
        object
    }

    /// Fills a whole word, since the runtime reads fields and globals as words.
    pub(super) fn store_word(
        &mut self,
        value: Register,
        ty: Type,
        address: Register,
        offset: usize,
    ) {
        let word = if ty == Type::F64 { value } else { self.widen(value, ty) };
        self.store(word, address, offset);
    }

    fn is_young(&mut self, word: Register, may_be_odd: bool) -> Register {
        let start = self.context_word(context::NURSERY_START);
        let distance = self.b.ins().isub(word, start);
        let half = if may_be_odd {
            self.b.ins().rotr_imm_u(distance, 1)
        } else {
            self.b.ins().ushr_imm_u(distance, 1)
        };
        let half_size = self.context_word(context::NURSERY_HALF_SIZE);
        self.b.ins().icmp(IntCC::UnsignedLessThan, half, half_size)
    }

    /// Comes before a store of `value` at `address + offset` in `object`, and remembers the place
    /// if an old object is about to point at a young one.
    pub(super) fn barrier(
        &mut self,
        object: Register,
        (address, offset): (Register, usize),
        value: Value,
    ) {
        let ty = self.function.type_of(value);
        let is_small = self.ranges.as_ref().is_some_and(|ranges| big::is_small(ranges.of(value)));
        if !self.layouts.is_reference(ty)
            || is_small
            || matches!(self.sources[value.index()], Source::Constant(_))
        {
            return;
        }
        let (stored, done) = (self.get(value), self.b.create_block());
        if ty == Type::BIG {
            let (tag, large) = (self.b.ins().band_imm_u(stored, 1), self.cold_block());
            self.b.ins().brif(tag, done, &[], large, &[]);
            self.enter(large);
        }
        let may_be_odd = self.plan.image.module.types.content(ty).unwrap_or(ty) == Type::BIG;
        let is_young = self.is_young(stored, may_be_odd);
        let (rest, remember) = (self.b.create_block(), self.cold_block());
        if ty == Type::BIG {
            self.b.set_cold_block(rest);
        }
        self.b.ins().brif(is_young, rest, &[], done, &[]);
        self.enter(rest);
        // A place that already points at a young object is already remembered.
        let old_value = self.load(I64, address, offset);
        let (was_young, is_in_young) =
            (self.is_young(old_value, may_be_odd), self.is_young(object, false));
        let is_covered = self.b.ins().bor(was_young, is_in_young);
        self.b.ins().brif(is_covered, done, &[], remember, &[]);
        self.enter(remember);
        let slot = self.b.ins().iadd_imm_s(address, offset as i64);
        self.call_stub(Unit::ColdCall, Task::Remember, 0..0, &[slot]);
        self.b.ins().jump(done, &[]);
        self.enter(done);
    }

    pub(super) fn length(&mut self, sequence: Register) -> Register {
        self.load(I32, sequence, offset::LENGTH)
    }

    /// The second operand as a word that is a valid index into the first.
    pub(super) fn checked_index(&mut self) -> Register {
        let ([sequence, index], ty) = (self.operands(), self.operand_type(1));
        let is_proven =
            self.ranges.as_ref().is_some_and(|it| it.before(self.at.0, self.at.1).is_in_bounds);
        // Compared without a sign, a negative index is too large, and so is a rotated address.
        let position = match ty {
            Type::BIG if is_proven || big::is_small(self.interval(1)) => self.untag(index),
            Type::BIG => {
                let doubled = self.b.ins().iadd_imm_s(index, -1);
                self.b.ins().rotr_imm_u(doubled, 1)
            }
            Type::I32 => self.b.ins().uextend(I64, index),
            _ => self.widen(index, ty),
        };
        if !is_proven {
            let length = self.length(sequence);
            let compared = if ty == Type::I32 {
                (index, length)
            } else {
                (position, self.b.ins().uextend(I64, length))
            };
            let is_inside = self.b.ins().icmp(IntCC::UnsignedLessThan, compared.0, compared.1);
            self.require(is_inside, &[sequence, index]);
        }
        position
    }

    /// The object that holds the elements of the first operand.
    pub(super) fn storage(&mut self) -> Register {
        self.elements(self.layouts.is_growable(self.operand_type(0)))
    }

    /// The address of an element, less the offset of the first.
    pub(super) fn element_address(
        &mut self,
        storage: Register,
        position: Register,
        element: Type,
    ) -> Register {
        let scaled = self.b.ins().ishl_imm_u(position, self.layouts.shift(element) as i64);
        self.b.ins().iadd(storage, scaled)
    }
}
