//! The inline halves of the write barriers, which `heap::space::minor` explains.
//!
//! Each comes before a store of a reference, and tells the collector if an old object may be about
//! to point at a young one.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder};
use fourc_common::ir::{Type, Value};

use super::memory::Slot;
use super::{Lowering, Register, big, may_move};
use crate::heap::raw::Header;
use crate::native::context;
use crate::native::plan::Unit;
use crate::native::sites::Task;

/// `Young`, in registers.
#[derive(Clone, Copy)]
struct Nursery {
    start: Register,
    half_size: Register,
}

impl Lowering<'_> {
    /// For a store of the second operand, which is in the register `stored`, into a struct.
    pub(super) fn record_barrier(&mut self, record: Register, stored: Register) {
        let value = self.inst.args[1];
        if big::is_small(self.interval(1)) {
            return;
        }
        let Some(done) = self.start_barrier(value, stored) else { return };
        let flags = self.load(I32, record, 0);
        let is_watched = self.b.ins().band_imm_u(flags, Header::WATCHED as i64);
        let remember = self.cold_block();
        self.barrier_branch(value, is_watched, remember, done);

        self.enter(remember);
        self.call_stub(Unit::ColdCall, Task::RememberRecord, None, &[record]);
        self.b.ins().jump(done, &[]);
        self.enter(done);
    }

    /// For a store of `value`, which is in the register `stored`, into any other object.
    pub(super) fn barrier(&mut self, slot: Slot, value: Value, stored: Register) {
        let Some(done) = self.start_barrier(value, stored) else { return };
        let ty = self.function.type_of(value);
        let may_be_odd = self.plan.image.module.types.content(ty).unwrap_or(ty) == Type::BIG;
        let start = self.context_word(context::NURSERY_START);
        let nursery = Nursery { start, half_size: self.context_word(context::NURSERY_HALF_SIZE) };

        let is_in_young_object = self.is_young(slot.object, false, nursery);
        let is_in_old_object = self.opposite(is_in_young_object);
        let in_old_object = self.barrier_block(value);
        self.barrier_branch(value, is_in_old_object, in_old_object, done);

        // A slot that already points at a young object is already remembered. The two tests share
        // one branch, since each by itself is hard to predict.
        self.enter(in_old_object);
        let old_value = self.load(I64, slot.address, slot.offset);
        let is_remembered = self.is_young(old_value, may_be_odd, nursery);
        let stores_young = self.is_young(stored, may_be_odd, nursery);
        let is_news = self.b.ins().icmp(IntCC::UnsignedGreaterThan, stores_young, is_remembered);
        let remember = self.cold_block();
        self.barrier_branch(value, is_news, remember, done);

        self.enter(remember);
        let address = self.b.ins().iadd_imm_s(slot.address, slot.offset as i64);
        self.call_stub(Unit::ColdCall, Task::Remember, None, &[address]);
        self.b.ins().jump(done, &[]);
        self.enter(done);
    }

    /// Gives the block that comes after the barrier, if the value needs one.
    fn start_barrier(&mut self, value: Value, stored: Register) -> Option<Block> {
        let ty = self.function.type_of(value);
        let needs_barrier =
            self.layouts.is_reference(ty) && may_move(value, &self.sources, self.ranges.as_ref());
        if !needs_barrier {
            return None;
        }
        let done = self.b.create_block();
        if ty == Type::BIG {
            let is_small = self.b.ins().band_imm_u(stored, 1);
            let is_object = self.cold_block();
            self.b.ins().brif(is_small, done, &[], is_object, &[]);
            self.enter(is_object);
        }
        Some(done)
    }

    /// Nearly every integer is small, so the rest of its barrier is cold.
    fn barrier_block(&mut self, value: Value) -> Block {
        if self.function.type_of(value) == Type::BIG {
            self.cold_block()
        } else {
            self.b.create_block()
        }
    }

    fn barrier_branch(&mut self, value: Value, condition: Register, next: Block, done: Block) {
        // A block of its own keeps whatever moves this edge needs as cold as the branch is.
        let leave = self.barrier_block(value);
        self.b.ins().brif(condition, next, &[], leave, &[]);
        self.enter(leave);
        self.b.ins().jump(done, &[]);
    }

    /// As `Young::contains`. A plain shift will do for a word that cannot be odd.
    fn is_young(&mut self, word: Register, may_be_odd: bool, nursery: Nursery) -> Register {
        let distance = self.b.ins().isub(word, nursery.start);
        let half = if may_be_odd {
            self.b.ins().rotr_imm_u(distance, 1)
        } else {
            self.b.ins().ushr_imm_u(distance, 1)
        };
        self.b.ins().icmp(IntCC::UnsignedLessThan, half, nursery.half_size)
    }
}
