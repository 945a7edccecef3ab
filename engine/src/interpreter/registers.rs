//! Gives each value of a function a register.
//!
//! One register for each value would do, but a call must prepare its frame and a jump must move
//! its arguments, so three kinds of value get something better:
//!
//! ```text
//! head(i):                 i     r1
//!     one = const 1        one   r2   a constant: it is there when the frame is made
//!     a = mul i, i         a     r3   a temporary: used in its own block alone,
//!     b = add a, one       b     r3   so after its last use the register is free again
//!     print b
//!     next = add i, one    next  r1   written straight to the parameter that it is passed to,
//!     jump -> head(next)              whose old value is no longer needed
//! ```
//!
//! None of this looks beyond a block, so it needs no analysis of liveness. A register holds only
//! references or only scalars, which is all that the collector must know.

use fourc_common::ir::{Block, BlockId, Function, Op, Value};
use rustc_hash::FxHashMap;

use super::step::Register;
use crate::heap::{Heap, Word};

/// A frame has the parameters, the constants, the references, the scalars and a spare, in order.
#[derive(Debug)]
pub(super) struct Registers {
    by_value: Vec<Register>,
    /// By value, whether a block other than its own uses it.
    pub(super) leaves_block: Vec<bool>,
    /// What follows the parameters in a new frame: the constants, and 0 for each reference. The
    /// scalars need nothing, since none is read before it is written.
    pub(super) initial: Vec<Word>,
    /// By parameter, whether it is a reference.
    pub(super) reference_params: Vec<bool>,
    /// Those that the collector must see. A constant never moves, so it is not among them.
    pub(super) roots: Vec<Register>,
    pub(super) count: usize,
    /// It takes a result that is not wanted, or a word for a moment while others are moved.
    pub(super) spare: Register,
}

const UNASSIGNED: Register = Register(u32::MAX);

/// Whether an operation gives the same word whenever it runs.
pub(super) fn is_constant(op: Op) -> bool {
    matches!(op, Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_))
}

impl Registers {
    pub(super) fn assign(heap: &Heap, function: &Function) -> Registers {
        let mut registers = Registers {
            by_value: vec![UNASSIGNED; function.value_count()],
            leaves_block: values_that_leave_their_block(function),
            initial: Vec::new(),
            reference_params: Vec::new(),
            roots: Vec::new(),
            count: 0,
            spare: UNASSIGNED,
        };
        let is_reference = |value| heap.image().layouts.is_reference(function.type_of(value));
        for &param in &function[BlockId::ENTRY].params {
            registers.by_value[param.index()] = registers.fresh();
            registers.reference_params.push(is_reference(param));
            if is_reference(param) {
                registers.roots.push(registers.of(param));
            }
        }
        registers.assign_constants(heap, function);

        let mut uses = Uses::new(function);
        let first_reference = registers.count;
        registers.assign_the_rest(function, &mut uses, &is_reference);
        for index in first_reference..registers.count {
            registers.roots.push(Register(index as u32));
            registers.initial.push(0);
        }
        registers.assign_the_rest(function, &mut uses, &|value| !is_reference(value));
        registers.spare = registers.fresh();
        registers
    }

    #[inline]
    pub(super) fn of(&self, value: Value) -> Register {
        let register = self.by_value[value.index()];
        assert!(register != UNASSIGNED, "the verifier has seen each value defined");
        register
    }

    fn fresh(&mut self) -> Register {
        self.count += 1;
        Register(self.count as u32 - 1)
    }

    fn assign_constants(&mut self, heap: &Heap, function: &Function) {
        let mut known = FxHashMap::default();
        for inst in function.insts() {
            if let Some(result) = inst.result
                && is_constant(inst.op)
            {
                let word = heap.constant(inst.op, function.type_of(result)).word();
                self.by_value[result.index()] = *known.entry(word).or_insert_with(|| {
                    self.initial.push(word);
                    self.fresh()
                });
            }
        }
    }

    /// Assigns the values of one class, references or scalars, that have no register yet.
    fn assign_the_rest(
        &mut self,
        function: &Function,
        uses: &mut Uses,
        is_in_class: &dyn Fn(Value) -> bool,
    ) {
        for block in &function.blocks {
            for &param in &block.params {
                if is_in_class(param) && self.by_value[param.index()] == UNASSIGNED {
                    self.by_value[param.index()] = self.fresh();
                }
            }
        }
        let mut temporaries = Temporaries::default();
        for block in &function.blocks {
            uses.enter(function, block);
            temporaries.free_all();
            for (index, inst) in block.body.iter().enumerate() {
                // A step reads its operands before it writes its result, so they may share.
                for &operand in &inst.args {
                    if !uses.is_used_after(operand, index) {
                        temporaries.free(operand);
                    }
                }
                let Some(result) = inst.result else { continue };
                if !is_in_class(result) || is_constant(inst.op) {
                    continue;
                }
                self.by_value[result.index()] = if self.leaves_block[result.index()] {
                    self.fresh()
                } else if let Some(&param) = uses.passed_to.get(&result)
                    && !uses.is_used_after(param, index)
                {
                    self.of(param)
                } else {
                    temporaries.take(result, || self.fresh())
                };
            }
            uses.leave(block);
        }
    }
}

fn values_that_leave_their_block(function: &Function) -> Vec<bool> {
    let mut home = vec![0; function.value_count()];
    for (index, block) in function.blocks.iter().enumerate() {
        for value in block.definitions() {
            home[value.index()] = index;
        }
    }
    let mut leaves_block = vec![false; function.value_count()];
    for (index, block) in function.blocks.iter().enumerate() {
        for value in block.uses() {
            leaves_block[value.index()] |= home[value.index()] != index;
        }
    }
    leaves_block
}

/// Where the values are used, as seen from one block at a time.
struct Uses {
    /// By value, the index of the block's last instruction that uses it, or else 0.
    last: Vec<usize>,
    /// If the block ends in a jump, a parameter that each of its arguments goes to.
    passed_to: FxHashMap<Value, Value>,
}

impl Uses {
    fn new(function: &Function) -> Uses {
        Uses { last: vec![0; function.value_count()], passed_to: FxHashMap::default() }
    }

    fn enter(&mut self, function: &Function, block: &Block) {
        for (index, inst) in block.insts().enumerate() {
            for operand in &inst.args {
                self.last[operand.index()] = index;
            }
        }
        for target in &block.targets {
            for (&argument, &param) in target.args.iter().zip(&function[target.block].params) {
                self.last[argument.index()] = block.body.len();
                // After a branch, the way that is not taken may still need the parameter.
                if block.end.op == Op::Jump {
                    self.passed_to.insert(argument, param);
                }
            }
        }
    }

    fn leave(&mut self, block: &Block) {
        for value in block.uses() {
            self.last[value.index()] = 0;
            self.passed_to.remove(&value);
        }
    }

    fn is_used_after(&self, value: Value, index: usize) -> bool {
        self.last[value.index()] > index
    }
}

/// The registers that all blocks share for their temporaries.
#[derive(Default)]
struct Temporaries {
    free: Vec<Register>,
    taken: FxHashMap<Value, Register>,
    /// The values that took one in this block.
    takers: Vec<Value>,
}

impl Temporaries {
    fn take(&mut self, value: Value, fresh: impl FnOnce() -> Register) -> Register {
        let register = self.free.pop().unwrap_or_else(fresh);
        self.taken.insert(value, register);
        self.takers.push(value);
        register
    }

    /// Does nothing unless the value has a temporary.
    fn free(&mut self, value: Value) {
        self.free.extend(self.taken.remove(&value));
    }

    fn free_all(&mut self) {
        while let Some(value) = self.takers.pop() {
            self.free(value);
        }
    }
}
