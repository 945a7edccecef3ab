//! A jump through a table, in place of a chain of tests that `native/switches.rs` has found.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData};
use fourc_common::ir::{BlockId, Type, Value};

use super::control::Edge;
use super::{Lowering, Register};
use crate::native::switches::Switch;

impl Lowering<'_> {
    /// Ends the block of the first case, and stands for the blocks of all the others.
    pub(super) fn switch(&mut self, switch: &Switch) {
        let here = self.at;
        let span = (switch.greatest - switch.least + 1) as usize;
        let mut table: Vec<Option<Block>> = vec![None; span];
        let mut ways_out = Vec::new();
        for case in &switch.cases {
            let way_out = self.way_out(case.block, case.edge, &mut ways_out);
            // If a number is tested twice, the first test wins.
            table[(case.number - switch.least) as usize].get_or_insert(way_out);
        }
        let last = switch.cases[switch.cases.len() - 1];
        let default = self.way_out(last.block, last.other_edge(), &mut ways_out);
        self.at = here;

        let position = self.table_position(last.subject, switch.least, span);
        let mut calls = Vec::new();
        for entry in table {
            calls.push(self.b.func.dfg.block_call(entry.unwrap_or(default), &[]));
        }
        let otherwise = self.b.func.dfg.block_call(default, &[]);
        let table = self.b.create_jump_table(JumpTableData::new(otherwise, &calls));
        // A listing tells where the table ends by its having a site of its own.
        self.go_to(here.block, here.index, self.inst);
        self.b.ins().br_table(position, table);
        self.go_to(here.block, here.index, self.inst);
        for (block, edge) in ways_out {
            self.enter(block);
            self.take(&edge);
        }
    }

    /// A new block, which is to take this edge of a case's block.
    fn way_out(&mut self, from: BlockId, edge: usize, ways_out: &mut Vec<(Block, Edge)>) -> Block {
        self.at.block = from;
        self.load_held();
        let block = self.b.create_block();
        ways_out.push((block, self.edge(edge)));
        block
    }

    /// `subject - least` as an `i32`, which is at least `span` if the true difference is not in the
    /// table.
    fn table_position(&mut self, subject: Value, least: i128, span: usize) -> Register {
        let ty = self.function.type_of(subject);
        let register = self.get(subject);
        if self.type_of(register) == I32 && ty != Type::U32 {
            let least = self.integer(I32, least);
            return self.b.ins().isub(register, least);
        }
        let position = if ty == Type::BIG {
            // The odd bit of an address is rotated to the top, as for an index.
            let doubled = self.b.ins().iadd_imm_s(register, -(2 * least + 1) as i64);
            self.b.ins().rotr_imm_u(doubled, 1)
        } else {
            let word = self.widen(register, ty);
            self.b.ins().iadd_imm_s(word, -least as i64)
        };
        let is_inside = self.test(IntCC::UnsignedLessThan, position, span as i128);
        let narrow = self.b.ins().ireduce(I32, position);
        let outside = self.integer(I32, span as i128);
        self.b.ins().select(is_inside, narrow, outside)
    }
}
