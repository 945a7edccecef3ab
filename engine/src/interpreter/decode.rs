//! Turns a function's blocks into one row of steps, in linear time.
//!
//! ```text
//! start:   one = const 1                    (in r1 from the start)
//!          jump -> head(one)                0  Move r2 = r1
//! head(i): more = lt i, n
//!          branch more -> body, done        1  BranchIfLess r2, r0 -> 2, 4
//! body:    next = add i, i                  2  Add r2 = r2, r2
//!          jump -> head(next)               3  BranchIfLess r2, r0 -> 2, 4
//! done:    return i                         4  Return r2
//! ```
//!
//! Fetching a step costs more than most steps do, so few are made: a jump to the next block needs
//! none, a test and its branch are one, and a jump to a short test is a copy of that test.

use fourc_common::ir::{Block, BlockId, FuncId, Function, Inst, Op, Target, Value};

use super::registers::{Registers, is_constant};
use super::routine::{Position, Routine};
use super::step::{Address, Call, Catch, Fork, Register, Step, Unary};
use super::{choose, moves};
use crate::heap::Heap;
use crate::image::Image;
use crate::walks::Walks;

/// The targets of a branch, and of a call that catches.
const IF_TRUE: usize = 0;
const IF_FALSE: usize = 1;
const IF_RETURNED: usize = 0;
const IF_THREW: usize = 1;

/// The most instructions before a branch that are copied to spare a jump.
const LONGEST_COPY: usize = 4;
/// A block has a label for its start, and one for the moves on the way to each of two targets.
const LABELS_PER_BLOCK: usize = 3;

/// With `counts`, a `Count` step comes before each instruction. The heap gives the constants,
/// which are the same for every instance.
pub(super) fn decode(heap: &Heap, id: FuncId, counts: bool) -> Routine {
    let image = heap.image();
    let function = &image.module[id];
    let mut decoder = Decoder {
        image,
        id,
        function,
        counts,
        registers: Registers::assign(heap, function),
        walks: Walks::of(function),
        inlined_levels: inlined_levels(function),
        steps: Vec::new(),
        positions: Vec::new(),
        position: Position { block: BlockId::ENTRY, index: 0 },
        labels: vec![None; LABELS_PER_BLOCK * function.blocks.len()],
    };
    for block in function.block_ids() {
        decoder.block(block);
    }
    decoder.resolve_labels();
    let Decoder { steps, positions, registers, walks, .. } = decoder;
    Routine { steps, positions, registers, walks }
}

/// By inlined call, how many inlined calls deep its instructions stand.
fn inlined_levels(function: &Function) -> Vec<usize> {
    let mut levels = Vec::new();
    for inlined in &function.inlined {
        let around = inlined.call.inlined.map_or(0, |outer| levels[outer as usize]);
        levels.push(around + 1);
    }
    levels
}

struct Decoder<'a> {
    image: &'a Image,
    id: FuncId,
    function: &'a Function,
    counts: bool,
    registers: Registers,
    walks: Walks,
    inlined_levels: Vec<usize>,
    steps: Vec<Step>,
    positions: Vec<Position>,
    /// The instruction that is being decoded.
    position: Position,
    /// By label, its address once that is known.
    labels: Vec<Option<Address>>,
}

impl Decoder<'_> {
    fn block(&mut self, id: BlockId) {
        let block = &self.function[id];
        self.place(start_of(id));
        if block.end.op == Op::Branch {
            self.branching_block(id);
            self.ways_out_of_branch(id);
            return;
        }
        for index in 0..block.body.len() {
            self.instruction(id, index);
        }
        self.begin(id, block.body.len());
        let first_operand = self.register_or_spare(block.end.args.first());
        match block.end.op {
            Op::Jump => self.follow(&block.targets[0], Some(id)),
            Op::Return => self.emit(Step::Return(first_operand)),
            Op::Throw => self.emit(Step::Throw(first_operand)),
            Op::Call(_) | Op::CallClosure => self.catching_call(id),
            // `fail` and `exit` never go on.
            _ => self.emit(Step::General),
        }
    }

    fn instruction(&mut self, block: BlockId, index: usize) {
        self.begin(block, index);
        let inst = &self.function[block].body[index];
        if inst.op.is_call() {
            self.call(inst, inst.result.as_ref(), None);
        } else if self.walks.is_walking(inst) {
            self.emit(Step::General);
        } else if !is_constant(inst.op) {
            self.emit(choose::step(self.image, self.function, &self.registers, inst));
        }
    }

    fn branching_block(&mut self, id: BlockId) {
        let block = &self.function[id];
        for index in 0..block.body.len() {
            self.instruction(id, index);
        }
        let condition = self.registers.of(block.end.args[0]);
        let yes = self.way_out(id, IF_TRUE);
        let no = self.way_out(id, IF_FALSE);
        let fork = Fork { a: condition, b: condition, yes, no };

        if let Some(test) = self.test_for_branch_alone(block)
            && let Some(last) = self.steps.last_mut()
            && let Some(both) = choose::test_and_branch(last, test.op, fork)
        {
            // If the step gives up, the test is run by its definition, and the plain branch next.
            let may_give_up = matches!(last, Step::CompareBig(..));
            *last = both;
            if !may_give_up {
                return;
            }
        }
        self.begin(id, block.body.len());
        self.emit(Step::Branch(fork));
    }

    /// The last instruction before a branch, if it gives the condition and nothing else needs that.
    fn test_for_branch_alone<'b>(&self, block: &'b Block) -> Option<&'b Inst> {
        let test = block.body.last()?;
        let condition = block.end.args[0];
        let is_needed_later = self.registers.leaves_block[condition.index()]
            || block.targets.iter().any(|target| target.args.contains(&condition));
        let is_alone = test.result == Some(condition) && !is_constant(test.op) && !is_needed_later;
        // A branch that is counted needs a step of its own.
        if is_alone && !self.counts { Some(test) } else { None }
    }

    /// The label that a branch takes to reach one of its targets.
    fn way_out(&self, block: BlockId, edge: usize) -> Address {
        let target = &self.function[block].targets[edge];
        if target.args.is_empty() {
            return start_of(target.block);
        }
        Address(start_of(block).0 + 1 + edge as u32)
    }

    /// The moves for each target of a branch that takes arguments.
    fn ways_out_of_branch(&mut self, id: BlockId) {
        let targets = &self.function[id].targets;
        for edge in [IF_TRUE, IF_FALSE] {
            if !targets[edge].args.is_empty() {
                self.place(self.way_out(id, edge));
                let is_last = edge == IF_FALSE || targets[IF_FALSE].args.is_empty();
                self.follow(&targets[edge], if is_last { Some(id) } else { None });
            }
        }
    }

    /// Passes a target its arguments, and goes there. `ending` is the block whose steps this ends.
    fn follow(&mut self, target: &Target, ending: Option<BlockId>) {
        let block = &self.function[target.block];
        let mut at_once = Vec::new();
        for (&param, &argument) in block.params.iter().zip(&target.args) {
            at_once.push(Unary { to: self.registers.of(param), a: self.registers.of(argument) });
        }
        for one in moves::in_turn(at_once, self.registers.spare) {
            self.emit(Step::Move(one));
        }

        if ending.is_some_and(|it| it.index() + 1 == target.block.index()) {
            return;
        }
        if is_short_test(block) {
            self.branching_block(target.block);
        } else {
            self.emit(Step::Jump(start_of(target.block)));
        }
    }

    /// The call itself writes the parameter of whichever target it takes.
    fn catching_call(&mut self, id: BlockId) {
        let block = &self.function[id];
        let returned = &block.targets[IF_RETURNED];
        let handler = block.targets[IF_THREW].block;
        let exception = self.registers.of(self.function[handler].params[0]);
        let catch = Catch { exception, handler: start_of(handler) };
        self.call(&block.end, self.function[returned.block].params.first(), Some(catch));
        self.follow(returned, Some(id));
    }

    fn call(&mut self, inst: &Inst, result: Option<&Value>, catch: Option<Catch>) {
        let inlined = inst.origin.inlined.map_or(0, |index| self.inlined_levels[index as usize]);
        let passing = |arguments: &[Value]| {
            Box::new(Call {
                arguments: arguments.iter().map(|&value| self.registers.of(value)).collect(),
                result: self.register_or_spare(result),
                levels: 1 + inlined,
                catch,
            })
        };
        let step = match inst.op {
            Op::Call(callee) => Step::Call(callee, passing(&inst.args)),
            _ => Step::CallClosure(self.registers.of(inst.args[0]), passing(&inst.args[1..])),
        };
        self.emit(step);
    }

    fn register_or_spare(&self, value: Option<&Value>) -> Register {
        value.map_or(self.registers.spare, |&value| self.registers.of(value))
    }

    /// Starts on an instruction. The steps from here on belong to it.
    fn begin(&mut self, block: BlockId, index: usize) {
        self.position = Position { block, index: index as u32 };
        if self.counts {
            self.emit(Step::Count(self.id, block, index as u32));
        }
    }

    fn emit(&mut self, step: Step) {
        self.steps.push(step);
        self.positions.push(self.position);
    }

    fn place(&mut self, label: Address) {
        self.labels[label.0 as usize] = Some(Address(self.steps.len() as u32));
    }

    fn resolve_labels(&mut self) {
        let step_count = self.steps.len();
        let resolve = |label: &mut Address| {
            *label = self.labels[label.0 as usize].expect("each label is placed");
            assert!((label.0 as usize) < step_count);
        };
        for step in &mut self.steps {
            if let Some(fork) = step.fork_mut() {
                resolve(&mut fork.yes);
                resolve(&mut fork.no);
            } else if let Step::Jump(label) = step {
                resolve(label);
            } else if let Step::Call(_, call) | Step::CallClosure(_, call) = step
                && let Some(catch) = &mut call.catch
            {
                resolve(&mut catch.handler);
            }
        }
    }
}

fn start_of(block: BlockId) -> Address {
    Address((LABELS_PER_BLOCK * block.index()) as u32)
}

/// Whether a block ends in a branch, and is so small that copying it takes constant time.
fn is_short_test(block: &Block) -> bool {
    block.end.op == Op::Branch
        && block.body.len() <= LONGEST_COPY
        && block.body.iter().all(|inst| inst.args.len() <= LONGEST_COPY)
        && block.targets.iter().all(|target| target.args.len() <= 4 * LONGEST_COPY)
}
