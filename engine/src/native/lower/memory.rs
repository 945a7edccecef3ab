//! Allocation, and checked indexing.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use fourc_common::ir::Type;

use super::{Lowering, Register, big};
use crate::heap::raw::{Header, offset};
use crate::native::context;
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

    pub(super) fn length(&mut self, sequence: Register) -> Register {
        self.load(I32, sequence, offset::LENGTH)
    }

    /// The second operand as a word that is a valid index into the first.
    pub(super) fn checked_index(&mut self) -> Register {
        let [sequence, index] = self.operands();
        let is_proven = self.facts().is_some_and(|facts| facts.is_in_bounds);
        if is_proven {
            self.check_claim(Claim::InBounds, |this| {
                let position = this.unsigned_word(index, 1, false);
                this.is_inside(sequence, index, position)
            });
            return self.unsigned_word(index, 1, true);
        }
        let position = self.unsigned_word(index, 1, big::is_small(self.interval(1)));
        let is_inside = self.is_inside(sequence, index, position);
        self.require(is_inside, &[sequence, index]);
        position
    }

    /// An operand that is an index or a count, as a word. Taken without a sign, one that is negative
    /// is too large for any length.
    pub(super) fn unsigned_word(
        &mut self,
        index: Register,
        operand: usize,
        is_known_small: bool,
    ) -> Register {
        match self.operand_type(operand) {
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
