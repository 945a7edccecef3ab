//! Turns a list of blocks into a function.
//!
//! The blocks are copied as they are, with three changes. A use of a value whose definition no
//! longer dominates it loads that from the frame. A jump to another piece stores its arguments and
//! returns the target's number. And a new entry block goes to the block that the driver asks for.

use fourc_common::ir::{
    Block, BlockId, Cfg, Dominators, Function, InlinedCall, Op, Origin, Target, Type, Value,
};
use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::plan::{Plan, RETURNED};
use crate::edit::Tail;

/// The parameters of every piece.
const FRAME: Value = Value::from_index(0);
const START: Value = Value::from_index(1);

pub(super) struct Piece<'a> {
    plan: &'a Plan,
    function: Function,
    /// The piece's own copy of each block, value and inlined call of the whole that it has.
    blocks: FxHashMap<BlockId, BlockId>,
    values: FxHashMap<Value, Value>,
    inlined: FxHashMap<u32, u32>,
}

impl<'a> Piece<'a> {
    /// A piece that loads what it needs from others, but does not yet store what they need.
    pub(super) fn copy(plan: &'a Plan, ids: &[BlockId], frame: &mut Frame<'_>) -> Piece<'a> {
        let mut function = Function::new(&plan.whole.name, &[frame.ty, Type::I32], Type::I32);
        function.hidden = plan.whole.hidden;
        let mut blocks = FxHashMap::default();
        let mut values = FxHashMap::default();
        for &id in ids {
            blocks.insert(id, function.add_block(Block::default()));
            for value in plan.whole[id].definitions() {
                values.insert(value, function.new_value(plan.whole.type_of(value)));
            }
        }
        let mut piece = Piece { plan, function, blocks, values, inlined: FxHashMap::default() };
        piece.dispatch(ids, frame);
        let dominators = piece.dominators(ids);
        for &id in ids {
            piece.copy_block(id, &dominators, frame);
        }
        piece
    }

    /// Fills the entry block, which tests `START` against the number of each entrance but the last.
    fn dispatch(&mut self, ids: &[BlockId], frame: &mut Frame<'_>) {
        let plan = self.plan;
        let origin = plan.whole[ids[0]].end.origin.span.into();
        let entrances: Vec<BlockId> =
            ids.iter().copied().filter(|id| plan.is_entrance[id.index()]).collect();
        let mut next_test = BlockId::ENTRY;
        for &id in &entrances {
            let mut at = Tail { function: &mut self.function, block: next_test, origin };
            if Some(&id) != entrances.last() {
                let number = at.emit(Op::Const(plan.numbers[id.index()].into()), Type::I32, &[]);
                let is_wanted = at.emit(Op::Eq, Type::BOOL, &[START, number]);
                let enter = at.function.add_block(Block::default());
                next_test = at.function.add_block(Block::default());
                let targets = [Target::new(enter, &[]), Target::new(next_test, &[])];
                at.end(Op::Branch, &[is_wanted], &targets);
                at.block = enter;
            }
            let mut args = Vec::new();
            for &param in &plan.whole[id].params {
                args.push(frame.load(&mut at, FRAME, param, plan.whole.type_of(param)));
            }
            at.end(Op::Jump, &[], &[Target::new(self.blocks[&id], &args)]);
        }
    }

    /// The piece's dominator tree, which is needed before the blocks are filled. So they get just
    /// their edges for now.
    fn dominators(&mut self, ids: &[BlockId]) -> Dominators {
        for id in ids {
            for next in self.plan.whole[*id].successors() {
                if let Some(&inside) = self.blocks.get(&next) {
                    self.function[self.blocks[id]].targets.push(Target::new(inside, &[]));
                }
            }
        }
        Dominators::new(&self.function, &Cfg::new(&self.function))
    }

    fn copy_block(&mut self, id: BlockId, dominators: &Dominators, frame: &mut Frame<'_>) {
        let plan = self.plan;
        let own = self.blocks[&id];
        let mut old = plan.whole[id].clone();
        old.map_definitions(|value| self.values[&value]);
        for inst in old.insts_mut() {
            inst.origin = self.adopt(inst.origin);
        }
        self.function[own].params = old.params;

        let mut at = Tail { function: &mut self.function, block: own, origin: old.end.origin };
        // Replaces values of the whole by the piece's, first making or loading them if need be.
        let mut fetch = |at: &mut Tail<'_>, values: &mut [Value]| {
            for value in values {
                let ty = plan.whole.type_of(*value);
                let home = self.blocks.get(&plan.homes[value.index()]);
                *value = match (home, plan.constants[value.index()]) {
                    (Some(&home), _) if dominators.dominates(home, own) => self.values[value],
                    (_, Some(constant)) => at.emit(constant, ty, &[]),
                    _ => frame.load(at, FRAME, *value, ty),
                };
            }
        };
        for mut inst in old.body {
            fetch(&mut at, &mut inst.args);
            at.push(inst);
        }
        fetch(&mut at, &mut old.end.args);
        for target in &mut old.targets {
            fetch(&mut at, &mut target.args);
        }

        if old.end.op == Op::Return {
            if let Some(&result) = old.end.args.first() {
                frame.store(&mut at, FRAME, plan.result, result);
            }
            return leave(&mut at, RETURNED);
        }
        for target in &mut old.targets {
            target.block = match self.blocks.get(&target.block) {
                Some(&inside) => inside,
                None => self.exit_to(target.block, old.end.origin, frame),
            };
        }
        self.function[own].end = old.end;
        self.function[own].targets = old.targets;
    }

    /// A new block that stands in for one of another piece.
    fn exit_to(&mut self, foreign: BlockId, origin: Origin, frame: &mut Frame<'_>) -> BlockId {
        let whole = &self.plan.whole;
        let exit = self.function.add_block(Block::default());
        let mut at = Tail { function: &mut self.function, block: exit, origin };
        for &param in &whole[foreign].params {
            let arrived = at.function.new_value(whole.type_of(param));
            at.function[exit].params.push(arrived);
            frame.store(&mut at, FRAME, param, arrived);
        }
        leave(&mut at, self.plan.numbers[foreign.index()]);
        exit
    }

    /// The same origin, with the inlined calls that it goes through copied into the piece.
    fn adopt(&mut self, mut origin: Origin) -> Origin {
        let calls = &self.plan.whole.inlined;
        let mut missing = Vec::new();
        let mut next = origin.inlined;
        while let Some(index) = next
            && !self.inlined.contains_key(&index)
        {
            missing.push(index);
            next = calls[index as usize].call.inlined;
        }
        // Outermost first, since an entry may refer only to earlier ones.
        for index in missing.into_iter().rev() {
            let old = &calls[index as usize];
            let mut call = old.call;
            call.inlined = call.inlined.map(|outer| self.inlined[&outer]);
            self.inlined.insert(index, self.function.inlined.len() as u32);
            self.function.inlined.push(InlinedCall::new(old.callee.clone(), call));
        }
        origin.inlined = origin.inlined.map(|index| self.inlined[&index]);
        origin
    }

    /// Stores each value that has a field, as soon as it is defined.
    pub(super) fn finish(mut self, frame: &mut Frame<'_>) -> Function {
        let mut originals: FxHashMap<Value, Value> = FxHashMap::default();
        for (&original, &own) in &self.values {
            if frame.holds(original) {
                originals.insert(own, original);
            }
        }
        let mut store_if_shared = |at: &mut Tail<'_>, own: Value| {
            if let Some(&original) = originals.get(&own) {
                frame.store(at, FRAME, original, own);
            }
        };
        for block in self.function.block_ids() {
            let body = std::mem::take(&mut self.function[block].body);
            let params = self.function[block].params.clone();
            let origin = self.function[block].end.origin;
            let mut at = Tail { function: &mut self.function, block, origin };
            for param in params {
                store_if_shared(&mut at, param);
            }
            for inst in body {
                let result = inst.result;
                at.push(inst);
                if let Some(result) = result {
                    store_if_shared(&mut at, result);
                }
            }
        }
        self.function.renumber();
        self.function
    }
}

/// Ends a block by telling the driver which block comes next.
fn leave(at: &mut Tail<'_>, next: u32) {
    let number = at.emit(Op::Const(next.into()), Type::I32, &[]);
    at.end(Op::Return, &[number], &[]);
}
