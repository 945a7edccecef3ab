//! The loop over vectors that stands before a loop which `native/vectors.rs` has found.
//!
//! Whenever it cannot go on, it hands the counter to the loop itself. So it needs no slow path and
//! reports no error.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, Block, InstBuilder, MemFlagsData};
use fourc_common::ir::{BlockId, Inst, Op, Type, Value};
use fourc_opt::analysis::Facts;
use rustc_hash::FxHashMap;

use super::compare::{float_condition, signed_condition};
use super::{Lowering, Register};
use crate::heap::raw::offset;
use crate::native::sites::Claim;
use crate::native::stubs;
use crate::native::vectors::{VECTOR_BYTES, VectorLoop, is_access};

/// An element need not lie at a multiple of 16 bytes.
const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

/// The elements that one instruction of the loop goes through.
#[derive(Clone, Copy)]
struct Stream<'a> {
    access: &'a Inst,
    /// The address of the one in the first turn.
    start: Register,
    /// If not, it is one element, which is loaded into every lane.
    moves: bool,
}

/// A shorter loop would not repay the tests before it.
const FEWEST_VECTORS: usize = 4;

impl<'a> Lowering<'a> {
    /// Fills in `entrance`, which jumps into the loop lead to in place of its `header`.
    pub(super) fn vector_loop(&mut self, header: BlockId, entrance: Block, found: &VectorLoop<'a>) {
        self.b.switch_to_block(entrance);
        self.loaded.clear();
        self.go_to(header, 0, &self.function[header].end);
        let first = self.b.block_params(entrance)[0];
        let skipped = self.b.create_block();

        let bytes = self.bytes_in_whole_vectors(found, first);
        let fewest = (FEWEST_VECTORS * VECTOR_BYTES) as i128;
        let is_long = self.test(IntCC::SignedGreaterThanOrEqual, bytes, fewest);
        self.continue_if(is_long, skipped);
        let streams = self.streams(found, first);
        self.continue_unless_streams_overlap(&streams, bytes, skipped);
        let done = self.vector_turns(found, &streams, bytes);

        let turns = self.b.ins().ushr_imm_u(done, found.shift as i64);
        let turns = self.b.ins().ireduce(I32, turns);
        let counter = self.b.ins().iadd(first, turns);
        self.b.ins().jump(self.blocks[header.index()], &[counter.into()]);
        self.enter(skipped);
        self.b.ins().jump(self.blocks[header.index()], &[first.into()]);
    }

    /// How far each stream goes while the counter is below every end, rounded down to vectors.
    fn bytes_in_whole_vectors(&mut self, found: &VectorLoop<'_>, first: Register) -> Register {
        let mut end = self.get(found.ends[0]);
        for &other in &found.ends[1..] {
            let other = self.get(other);
            end = self.b.ins().smin(end, other);
        }
        let end = self.widen(end, Type::I32);
        let first = self.widen(first, Type::I32);
        let turns = self.b.ins().isub(end, first);
        let bytes = self.b.ins().ishl_imm_u(turns, found.shift as i64);
        self.b.ins().band_imm_s(bytes, -(VECTOR_BYTES as i64))
    }

    fn streams(&mut self, found: &VectorLoop<'a>, first: Register) -> Vec<Stream<'a>> {
        let mut indices = FxHashMap::default();
        indices.insert(found.counter, first);
        for inst in &found.indices {
            let [a, b] = [0, 1].map(|at| match indices.get(&inst.args[at]) {
                Some(&index) => index,
                None => self.get(inst.args[at]),
            });
            indices.extend(inst.result.zip(Some(self.wrapping(inst.op, a, b))));
        }
        let mut streams = Vec::new();
        for &(access, _) in found.work.iter().filter(|(inst, _)| is_access(inst)) {
            let array = access.args[0];
            let is_growable = self.layouts.is_growable(self.function.type_of(array));
            let storage = self.load_elements(array, is_growable);
            let moving = indices.get(&access.args[1]).copied();
            let index = moving.unwrap_or_else(|| self.get(access.args[1]));
            let index = stubs::to_word(&mut self.b.cursor(), index, false);
            let distance = self.b.ins().ishl_imm_u(index, found.shift as i64);
            let start = self.b.ins().iadd(storage, distance);
            streams.push(Stream { access, start, moves: moving.is_some() });
        }
        streams
    }

    /// A vector is loaded before any of its lanes is stored. That changes nothing if each stream that
    /// is written is the same as any other, or at least a vector away, and never passes
    /// over one that does not move.
    fn continue_unless_streams_overlap(
        &mut self,
        streams: &[Stream<'_>],
        bytes: Register,
        otherwise: Block,
    ) {
        let type_of = |stream: &Stream<'_>| self.function.type_of(stream.access.args[0]);
        for (position, one) in streams.iter().enumerate() {
            for other in &streams[..position] {
                let is_written = one.access.op == Op::ArraySet || other.access.op == Op::ArraySet;
                let is_same = one.access.args[..2] == other.access.args[..2];
                if !is_written || is_same || type_of(one) != type_of(other) {
                    continue;
                }
                let overlaps = match (one.moves, other.moves) {
                    (true, true) => self.are_near(one.start, other.start),
                    (true, false) => self.lies_within(other.start, one.start, bytes),
                    (false, _) => self.lies_within(one.start, other.start, bytes),
                };
                self.continue_unless(overlaps, otherwise);
            }
        }
    }

    /// Whether two addresses differ, by less than a vector.
    fn are_near(&mut self, a: Register, b: Register) -> Register {
        let difference = self.b.ins().isub(a, b);
        let distance = self.b.ins().iabs(difference);
        // Taken without a sign, one less than no distance is huge.
        let less_one = self.b.ins().iadd_imm_s(distance, -1);
        self.test(IntCC::UnsignedLessThan, less_one, VECTOR_BYTES as i128 - 1)
    }

    fn lies_within(&mut self, address: Register, start: Register, bytes: Register) -> Register {
        let distance = self.b.ins().isub(address, start);
        self.b.ins().icmp(IntCC::UnsignedLessThan, distance, bytes)
    }

    /// Emits the loop, and gives how many bytes of each stream it has done.
    fn vector_turns(
        &mut self,
        found: &VectorLoop<'_>,
        streams: &[Stream<'_>],
        bytes: Register,
    ) -> Register {
        let mut vectors = self.fixed_vectors(found);
        let turn = self.b.create_block();
        let after = self.b.create_block();
        let stopped = self.cold_block();
        let done = self.b.append_block_param(turn, I64);
        let done_in_the_end = self.b.append_block_param(after, I64);
        let zero = self.word(0);
        self.b.ins().jump(turn, &[zero.into()]);

        self.b.switch_to_block(turn);
        let lanes = (VECTOR_BYTES >> found.shift) as i64;
        let cost = self.word((lanes * i64::from(found.fuel)) as u64);
        let fuel_left = self.fuel_after(cost, stopped);
        let mut streams = streams.iter();
        for &(inst, facts) in &found.work {
            let result = match streams.as_slice().first() {
                Some(&stream) if std::ptr::eq(stream.access, inst) => {
                    streams.next();
                    self.vector_access(stream, done, &vectors)
                }
                _ => self.vector_operation(inst, facts, &vectors, stopped),
            };
            vectors.extend(inst.result.zip(Some(result)));
        }
        self.set_fuel(fuel_left);
        let more_done = self.b.ins().iadd_imm_s(done, VECTOR_BYTES as i64);
        let is_more = self.b.ins().icmp(IntCC::SignedLessThan, more_done, bytes);
        self.b.ins().brif(is_more, turn, &[more_done.into()], after, &[bytes.into()]);
        self.b.seal_block(turn);

        self.enter(stopped);
        self.b.ins().jump(after, &[done.into()]);
        self.enter(after);
        done_in_the_end
    }

    /// A vector with copies of each fixed value that is worked on.
    fn fixed_vectors(&mut self, found: &VectorLoop<'_>) -> FxHashMap<Value, Register> {
        let mut vectors = FxHashMap::default();
        for (inst, _) in &found.work {
            let operands = if is_access(inst) { &inst.args[2..] } else { &inst.args[..] };
            for &operand in operands {
                let is_data = found.work.iter().any(|(it, _)| it.result == Some(operand));
                if !is_data {
                    let scalar = self.get(operand);
                    let vector = vector_of(self.type_of(scalar));
                    vectors.insert(operand, self.b.ins().splat(vector, scalar));
                }
            }
        }
        vectors
    }

    /// Gives the vector that is loaded or stored.
    fn vector_access(
        &mut self,
        stream: Stream<'_>,
        done: Register,
        vectors: &FxHashMap<Value, Register>,
    ) -> Register {
        let array = stream.access.args[0];
        let ty = self.function.type_of(array);
        let element = self.layouts.element(ty);
        let vector = vector_of(self.plan.register(element));
        if !stream.moves {
            let scalar = self.load_value(element, stream.start, offset::BODY);
            return self.b.ins().splat(vector, scalar);
        }
        let address = self.b.ins().iadd(stream.start, done);
        self.check_claim(Claim::InBounds, |this| this.holds_a_vector(array, address));
        if let Some(stored) = stream.access.args.get(2) {
            self.b.ins().store(UNALIGNED, vectors[stored], address, offset::BODY as i32);
            return vectors[stored];
        }
        self.b.ins().load(vector, UNALIGNED, address, offset::BODY as i32)
    }

    fn holds_a_vector(&mut self, array: Value, address: Register) -> Register {
        let ty = self.function.type_of(array);
        let storage = self.load_elements(array, self.layouts.is_growable(ty));
        let array = self.get(array);
        let length = self.length(array);
        let length = self.b.ins().uextend(I64, length);
        let end = self.element_address(storage, length, self.layouts.element(ty));
        let last_start = self.b.ins().iadd_imm_s(end, -(VECTOR_BYTES as i64));
        let starts_inside = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, address, storage);
        let ends_inside = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, address, last_start);
        self.b.ins().band(starts_inside, ends_inside)
    }

    fn vector_operation(
        &mut self,
        inst: &Inst,
        facts: Facts,
        vectors: &FxHashMap<Value, Register>,
        stopped: Block,
    ) -> Register {
        let op = inst.op;
        let last = inst.args[inst.args.len() - 1];
        let a = vectors[&inst.args[0]];
        let b = vectors[&last];
        let is_float = self.function.type_of(last).is_float();
        let is_comparison = op.compare(0, 0).is_some();
        match op {
            Op::Select => {
                let vector = self.type_of(b);
                let mask = self.b.ins().bitcast(vector, MemFlagsData::new(), a);
                self.b.ins().bitselect(mask, vectors[&inst.args[1]], b)
            }
            _ if is_comparison && is_float => self.b.ins().fcmp(float_condition(op), a, b),
            _ if is_comparison => self.b.ins().icmp(signed_condition(op), a, b),
            _ if is_float => self.float_instruction(op, a, b).expect("the loop was surveyed"),
            Op::Shl | Op::Shr => {
                let count = self.get(last);
                self.wrapping(op, a, count)
            }
            Op::Div | Op::DivChecked => self.halved(a, facts.operands[1].low.ilog2()),
            Op::AddChecked | Op::SubChecked => self.checked_vector(op, a, b, stopped),
            _ => self.wrapping(op, a, b),
        }
    }

    /// Divides by `2^times`. A shift rounds down, so a negative number is first raised.
    fn halved(&mut self, a: Register, times: u32) -> Register {
        let signs = self.b.ins().sshr_imm_u(a, 31);
        let rise = self.b.ins().ushr_imm_u(signs, i64::from(32 - times));
        let raised = self.b.ins().iadd(a, rise);
        self.b.ins().sshr_imm_u(raised, i64::from(times))
    }

    /// A sum has overflowed if its sign differs from those of both its terms. `a - b = c` is the sum
    /// `c + b = a`.
    fn checked_vector(&mut self, op: Op, a: Register, b: Register, stopped: Block) -> Register {
        let result = self.wrapping(op, a, b);
        let (sum, term) = if op == Op::AddChecked { (result, a) } else { (a, result) };
        let from_one = self.b.ins().bxor(sum, term);
        let from_other = self.b.ins().bxor(sum, b);
        let from_both = self.b.ins().band(from_one, from_other);
        let overflows = self.b.ins().vhigh_bits(I32, from_both);
        self.continue_unless(overflows, stopped);
        result
    }
}

pub(super) fn vector_of(lane: clif::Type) -> clif::Type {
    lane.by(VECTOR_BYTES as u32 / lane.bytes()).expect("the lanes of any number fill a vector")
}
