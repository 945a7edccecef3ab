//! Branches within one instruction: a fast path beside a slow one, and checks that can fail.
//!
//! ```text
//! let slow = self.cold_block();
//! self.continue_if(is_easy, slow);                   test ──no──→ slow: call the runtime
//! let fast = …;                                      fast           │
//! self.rejoin(slow, fast, |this| …)                  join ←─────────┘
//! ```

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, InstructionData};

use super::{Lowering, Register};
use crate::native::sites::Task;

impl Lowering<'_> {
    /// A block that is placed out of the way, at the end of the function.
    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.b.create_block();
        self.b.set_cold_block(block);
        block
    }

    /// Goes on in a block whose every predecessor is known.
    pub(super) fn enter(&mut self, block: Block) {
        self.b.switch_to_block(block);
        self.b.seal_block(block);
    }

    /// Goes to `otherwise` if `condition` is zero.
    pub(super) fn continue_if(&mut self, condition: Register, otherwise: Block) {
        let next = self.b.create_block();
        self.b.ins().brif(condition, next, &[], otherwise, &[]);
        self.enter(next);
    }

    /// Goes to `otherwise` if `condition` is not zero.
    pub(super) fn continue_unless(&mut self, condition: Register, otherwise: Block) {
        let next = self.b.create_block();
        self.b.ins().brif(condition, otherwise, &[], next, &[]);
        self.enter(next);
    }

    /// Fills in block `slow`, and merges what it gives with what the current path gave.
    pub(super) fn rejoin(
        &mut self,
        slow: Block,
        fast: Register,
        fill: impl FnOnce(&mut Self) -> Register,
    ) -> Register {
        let join = self.b.create_block();
        let merged = self.b.append_block_param(join, self.type_of(fast));
        self.b.ins().jump(join, &[fast.into()]);
        self.enter(slow);
        let result = fill(self);
        self.b.ins().jump(join, &[result.into()]);
        self.enter(join);
        merged
    }

    /// Like `rejoin`, for paths that give nothing.
    pub(super) fn rejoin_effect(&mut self, slow: Block, fill: impl FnOnce(&mut Self)) {
        let join = self.b.create_block();
        self.b.ins().jump(join, &[]);
        self.enter(slow);
        fill(self);
        self.b.ins().jump(join, &[]);
        self.enter(join);
    }

    /// Like `rejoin`, where the slow way is to have the runtime do the whole instruction.
    pub(super) fn or_execute(
        &mut self,
        slow: Block,
        fast: Register,
        args: &[Register],
    ) -> Register {
        self.rejoin(slow, fast, |this| this.execute_cold(args))
    }

    /// Stops the program unless `condition` holds. The runtime finds the error by trying the
    /// instruction on `args` itself.
    pub(super) fn require(&mut self, condition: Register, args: &[Register]) {
        let fails = self.opposite(condition);
        self.forbid(fails, args);
    }

    /// The opposite of `require`.
    pub(super) fn forbid(&mut self, condition: Register, args: &[Register]) {
        self.stop_if(condition, |this| this.execute_to_fail(args));
    }

    /// Stops the program with a task that takes no operands, unless `condition` holds.
    pub(super) fn require_or(&mut self, condition: Register, task: Task) {
        let fails = self.opposite(condition);
        self.stop_if(fails, |this| this.last_call(task, &[]));
    }

    pub(super) fn stop_if(&mut self, condition: Register, stop: impl FnOnce(&mut Self)) {
        let next = self.b.create_block();
        let failed = self.cold_block();
        // Cranelift visits the second target first, and hoists nothing more out of a loop once
        // it has visited a way out. So the way out comes first.
        self.b.ins().brif(condition, failed, &[], next, &[]);
        self.enter(failed);
        stop(self);
        self.enter(next);
    }

    /// A condition that holds when this one does not, as one comparison where that is possible.
    pub(super) fn opposite(&mut self, condition: Register) -> Register {
        let graph = &self.b.func.dfg;
        let definition = graph.value_def(condition).inst().map(|inst| graph.insts[inst]);
        match definition {
            Some(InstructionData::IntCompare { args: [a, b], cond, .. }) => {
                self.b.ins().icmp(cond.complement(), a, b)
            }
            // Elsewhere Cranelift lacks the comparisons that are true of a NaN.
            Some(InstructionData::FloatCompare { args: [a, b], cond, .. })
                if cfg!(target_arch = "x86_64") =>
            {
                self.b.ins().fcmp(cond.complement(), a, b)
            }
            _ => self.test(IntCC::Equal, condition, 0),
        }
    }
}
