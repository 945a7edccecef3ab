//! Allocation, the write barrier, and checked indexing.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use fourc_common::ir::{Type, Value};

use super::{Lowering, Register, big, may_move};
use crate::heap::raw::{Header, offset};
use crate::native::context;
use crate::native::plan::Unit;
use crate::native::sites::{Claim, Task};

/// The word at `address + offset`, which lies in `object`.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) object: Register,
    pub(super) address: Register,
    pub(super) offset: usize,
}

impl Lowering<'_> {
    /// Bumps the nursery's top. Any reference that was fetched before this is stale after it.
    pub(super) fn allocate(&mut self, header: Header) -> Register {
        let object = self.context_word(context::TOP);
        let limit = self.context_word(context::LIMIT);
        let end = self.b.ins().iadd_imm_s(object, header.size() as i64);
        let fits = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, limit);
        let slow = self.cold_block();
        self.continue_if(fits, slow);
        self.set_context_word(context::TOP, end);
        self.store_constant(header.0, object, 0);
        self.rejoin(slow, object, |this| {
            this.cold_call(Task::Allocate(header), &[]);
            this.context_word(context::RESULT)
        })
    }

    /// As `Young::contains`. A plain shift will do for a word that cannot be odd.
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

    /// Comes before a store of `value`, which is in the register `stored`, and remembers the slot
    /// if an old object is about to point at a young one.
    pub(super) fn barrier(&mut self, slot: Slot, value: Value, stored: Register) {
        let ty = self.function.type_of(value);
        let needs_barrier =
            self.layouts.is_reference(ty) && may_move(value, &self.sources, self.ranges.as_ref());
        if !needs_barrier {
            return;
        }
        let done = self.b.create_block();
        let stores_young = self.b.create_block();
        if ty == Type::BIG {
            // Nearly every integer is small, so all the rest is cold.
            let is_small = self.b.ins().band_imm_u(stored, 1);
            let is_object = self.cold_block();
            self.b.ins().brif(is_small, done, &[], is_object, &[]);
            self.enter(is_object);
            self.b.set_cold_block(stores_young);
        }
        let may_be_odd = self.plan.image.module.types.content(ty).unwrap_or(ty) == Type::BIG;
        let is_young = self.is_young(stored, may_be_odd);
        self.b.ins().brif(is_young, stores_young, &[], done, &[]);

        self.enter(stores_young);
        // A slot that already points at a young object is already remembered.
        let old_value = self.load(I64, slot.address, slot.offset);
        let is_remembered = self.is_young(old_value, may_be_odd);
        let is_in_young_object = self.is_young(slot.object, false);
        let is_covered = self.b.ins().bor(is_remembered, is_in_young_object);
        let remember = self.cold_block();
        self.b.ins().brif(is_covered, done, &[], remember, &[]);

        self.enter(remember);
        let address = self.b.ins().iadd_imm_s(slot.address, slot.offset as i64);
        self.call_stub(Unit::ColdCall, Task::Remember, None, &[address]);
        self.b.ins().jump(done, &[]);
        self.enter(done);
    }

    pub(super) fn length(&mut self, sequence: Register) -> Register {
        self.load(I32, sequence, offset::LENGTH)
    }

    /// The second operand as a word that is a valid index into the first.
    pub(super) fn checked_index(&mut self) -> Register {
        let [sequence, index] = self.operands();
        let is_proven = self.facts().is_some_and(|facts| facts.is_in_bounds);
        if is_proven {
            self.check_claim(Claim::InBounds, |this| {
                let position = this.position(index, false);
                this.is_inside(sequence, index, position)
            });
            return self.position(index, true);
        }
        let position = self.position(index, big::is_small(self.interval(1)));
        let is_inside = self.is_inside(sequence, index, position);
        self.require(is_inside, &[sequence, index]);
        position
    }

    /// An index as a word. Taken without a sign, one that is negative is too large for any length.
    fn position(&mut self, index: Register, is_known_small: bool) -> Register {
        match self.operand_type(1) {
            Type::BIG if is_known_small => self.untag(index),
            Type::BIG => {
                // This turns `2n + 1` into `n`, and rotates the odd bit of `address - 1` to the top.
                let doubled = self.b.ins().iadd_imm_s(index, -1);
                self.b.ins().rotr_imm_u(doubled, 1)
            }
            Type::I32 => self.b.ins().uextend(I64, index),
            ty => self.widen(index, ty),
        }
    }

    fn is_inside(&mut self, sequence: Register, index: Register, position: Register) -> Register {
        let mut length = self.length(sequence);
        let mut compared = index;
        if self.operand_type(1) != Type::I32 {
            length = self.b.ins().uextend(I64, length);
            compared = position;
        }
        self.b.ins().icmp(IntCC::UnsignedLessThan, compared, length)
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
