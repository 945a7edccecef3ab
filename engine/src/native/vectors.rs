//! Finds the loops whose turns can be done several at a time (loop vectorization).
//!
//! A processor has registers of 16 bytes, and works on all their *lanes* at once. A loop that counts
//! up by one, and does the same to each element of some arrays, can use them:
//!
//! ```text
//! while i < n { a[i] = a[i] + k * b[i]; i = i + 1 }
//!
//! =>    while i + 4 <= n { a[i..i+4] = a[i..i+4] + [k, k, k, k] * b[i..i+4]; i = i + 4 }
//!       while i < n { …as before… }
//! ```
//!
//! The loop itself stays, for the turns that are left over and for anything unusual. Every index
//! must have been proved in bounds, which is mostly the doing of the pass `version`. Each value of
//! the loop gets a [`Role`]; if one fits none, the loop is left alone.

use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use fourc_opt::analysis::{Facts, Loops, Ranges};
use rustc_hash::FxHashMap;

use crate::heap::Layouts;
use crate::walks::Walks;

pub(super) const VECTOR_BYTES: usize = 16;

/// Each takes a register for its address.
const MOST_ACCESSES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The same in every turn.
    Fixed,
    /// One more in each turn.
    Index,
    /// Something else in each turn, and so in each lane.
    Data,
    /// The result of comparing data, which is all ones or all zeros in each lane.
    Mask,
    /// The result of a test that can end the loop, which nothing else may use.
    Test,
}

/// A loop that can be done in vectors.
pub(super) struct VectorLoop<'a> {
    pub(super) counter: Value,
    /// No test leaves the loop while the counter is below all of these.
    pub(super) ends: Vec<Value>,
    /// The instructions that compute indices, in order.
    pub(super) indices: Vec<&'a Inst>,
    /// The accesses and the work on data, in order, each with what is known before it.
    pub(super) work: Vec<(&'a Inst, Facts)>,
    /// What one turn costs.
    pub(super) fuel: u32,
    /// log2 of the bytes in a lane.
    pub(super) shift: usize,
}

pub(super) fn is_access(inst: &Inst) -> bool {
    matches!(inst.op, Op::ArrayGet | Op::ArraySet)
}

pub(super) struct Finder<'a, 'b> {
    pub(super) function: &'a Function,
    pub(super) layouts: &'b Layouts,
    pub(super) loops: &'b Loops,
    pub(super) ranges: &'b Ranges,
    pub(super) walks: &'b Walks,
}

/// What has been seen of one loop so far.
struct Survey<'a> {
    found: VectorLoop<'a>,
    /// Of the values that the loop defines.
    roles: FxHashMap<Value, Role>,
    /// The counter plus one.
    next: Option<Value>,
    has_stored: bool,
}

impl Survey<'_> {
    fn role(&self, value: Value) -> Role {
        self.roles.get(&value).copied().unwrap_or(Role::Fixed)
    }
}

impl<'a> Finder<'a, '_> {
    /// By header.
    pub(super) fn all(&self) -> FxHashMap<BlockId, VectorLoop<'a>> {
        let mut found = FxHashMap::default();
        for (index, candidate) in self.loops.all().iter().enumerate() {
            if let Some(vector_loop) = self.survey(index) {
                found.insert(candidate.header, vector_loop);
            }
        }
        found
    }

    /// The blocks must follow each other in one line, and carry nothing round but the counter.
    fn survey(&self, index: usize) -> Option<VectorLoop<'a>> {
        let candidate = &self.loops.all()[index];
        let blocks = &candidate.own_blocks;
        let [counter] = self.function[candidate.header].params[..] else { return None };
        let mut insts = blocks.iter().flat_map(|&block| &self.function[block].body);
        let element = self.function.type_of(insts.find(|inst| inst.op == Op::ArraySet)?.args[2]);
        if self.function.type_of(counter) != Type::I32 || !candidate.children.is_empty() {
            return None;
        }
        let shift = self.layouts.shift(element);
        let found =
            VectorLoop { counter, ends: vec![], indices: vec![], work: vec![], fuel: 0, shift };
        let mut survey =
            Survey { found, roles: FxHashMap::default(), next: None, has_stored: false };
        survey.roles.insert(counter, Role::Index);
        for (position, &block) in blocks.iter().enumerate() {
            let next_block = blocks.get(position + 1).copied().unwrap_or(candidate.header);
            self.block(block, next_block, index, &mut survey)?;
        }
        let accesses = survey.found.work.iter().filter(|(inst, _)| is_access(inst)).count();
        if accesses > MOST_ACCESSES || survey.found.ends.is_empty() {
            return None;
        }
        Some(survey.found)
    }

    fn block(
        &self,
        id: BlockId,
        next: BlockId,
        index: usize,
        survey: &mut Survey<'a>,
    ) -> Option<()> {
        let block = &self.function[id];
        let staying = block.targets.iter().position(|target| target.block == next)?;
        let (test, body) = match block.end.op {
            Op::Jump => (None, &block.body[..]),
            Op::Branch => block.body.split_last().map(|(test, before)| (Some(test), before))?,
            _ => return None,
        };
        for (position, inst) in body.iter().enumerate() {
            self.instruction(inst, self.ranges.before(id, position), survey)?;
        }
        if let Some(test) = test {
            let leaves = !self.loops.contains(index, block.targets[1 - staying].block);
            if !leaves || test.result != Some(block.end.args[0]) {
                return None;
            }
            survey.found.ends.push(end_of(test, staying == 0, survey)?);
            survey.roles.insert(test.result?, Role::Test);
        }
        let is_last = next == self.loops.all()[index].header;
        let passed = if is_last { &[survey.next?][..] } else { &[] };
        if block.targets[staying].args[..] == *passed { Some(()) } else { None }
    }

    fn instruction(&self, inst: &'a Inst, facts: Facts, survey: &mut Survey<'a>) -> Option<()> {
        let roles: Vec<Role> = inst.args.iter().map(|&arg| survey.role(arg)).collect();
        let role = match (inst.op, &roles[..]) {
            (Op::Const(_), _) => return Some(()),
            (Op::Fuel(amount), _) => {
                survey.found.fuel = survey.found.fuel.checked_add(amount)?;
                return Some(());
            }
            (_, [Role::Index, Role::Fixed] | [Role::Fixed, Role::Index]) if !is_access(inst) => {
                return index_step(inst, &roles, facts, survey);
            }
            (Op::ArrayGet, [Role::Fixed, Role::Index | Role::Fixed])
            | (Op::ArraySet, [Role::Fixed, Role::Index, Role::Fixed | Role::Data]) => {
                let element = self.layouts.element(self.function.type_of(inst.args[0]));
                let is_plain = facts.is_in_bounds
                    && self.function.type_of(inst.args[1]) == Type::I32
                    && !self.walks.is_walking(inst);
                if !is_plain || !self.fills_a_lane(element, survey) {
                    return None;
                }
                survey.has_stored |= inst.op == Op::ArraySet;
                Role::Data
            }
            _ => self.work_on_data(inst, &roles, facts, survey)?,
        };
        if let Some(result) = inst.result {
            survey.roles.insert(result, role);
        }
        survey.found.work.push((inst, facts));
        Some(())
    }

    fn fills_a_lane(&self, ty: Type, survey: &Survey<'_>) -> bool {
        let is_number = ty.int().is_some() || ty.is_float() || ty == Type::BOOL || ty == Type::CHAR;
        is_number && self.layouts.shift(ty) == survey.found.shift
    }

    fn work_on_data(
        &self,
        inst: &Inst,
        roles: &[Role],
        facts: Facts,
        survey: &Survey<'_>,
    ) -> Option<Role> {
        let operands = match (inst.op, roles) {
            (Op::Select, [Role::Mask, choices @ ..]) => choices,
            (Op::Select, _) => return None,
            _ => roles,
        };
        let ty = self.function.type_of(*inst.args.last()?);
        let are_numbers = operands.iter().all(|&role| matches!(role, Role::Fixed | Role::Data));
        if !are_numbers || !self.fills_a_lane(ty, survey) {
            return None;
        }
        if inst.op.compare(0, 0).is_some() {
            return if ty == Type::I32 || ty.is_float() { Some(Role::Mask) } else { None };
        }
        let is_by_fixed = roles.get(1) == Some(&Role::Fixed);
        let divisor = facts.operands[1].constant().filter(|_| is_by_fixed);
        let has_instruction = match inst.op {
            Op::Select => true,
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Neg | Op::Sqrt if ty.is_float() => true,
            _ if ty != Type::I32 => false,
            Op::Add | Op::Sub | Op::Mul | Op::And | Op::Or | Op::Xor => true,
            Op::Shl | Op::Shr => is_by_fixed,
            Op::Div | Op::DivChecked => divisor.is_some_and(|it| it > 1 && it.count_ones() == 1),
            // If a lane overflows, the loop itself does those turns, so none may have left a trace.
            Op::AddChecked | Op::SubChecked => !survey.has_stored,
            _ => false,
        };
        if has_instruction { Some(Role::Data) } else { None }
    }
}

/// An index plus or minus something fixed is an index too, if that does not wrap.
fn index_step<'a>(
    inst: &'a Inst,
    roles: &[Role],
    facts: Facts,
    survey: &mut Survey<'a>,
) -> Option<()> {
    let op = inst.op.unchecked();
    let is_step = op == Op::Add && inst.args[0] == survey.found.counter;
    let is_next = is_step && facts.operands[1].constant() == Some(1);
    // The counter stays below an end, so adding one to it always fits.
    let fits = facts.result_fits || is_next;
    if !fits || !(op == Op::Add || (op == Op::Sub && roles[0] == Role::Index)) {
        return None;
    }
    if is_next {
        survey.next = inst.result;
    }
    survey.roles.insert(inst.result?, Role::Index);
    survey.found.indices.push(inst);
    Some(())
}

/// The fixed value that a test compares the counter with, if every lesser counter gives `answer`.
fn end_of(test: &Inst, answer: bool, survey: &Survey<'_>) -> Option<Value> {
    let [left, right] = test.args[..] else { return None };
    let (end, if_less) = if left == survey.found.counter {
        (right, test.op.compare(0, 1))
    } else if right == survey.found.counter {
        (left, test.op.compare(1, 0))
    } else {
        return None;
    };
    if if_less == Some(answer) && survey.role(end) == Role::Fixed { Some(end) } else { None }
}
