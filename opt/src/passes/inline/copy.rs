//! Puts a copy of a function in place of a call.
//!
//! The caller's block is cut in two at the call. The first half jumps to the copy, passing the
//! arguments to its entry block; each `return` in the copy jumps to the second half, whose
//! parameter is the call's result. Two things must not change on the way:
//!
//! - **Exceptions.** If the call had a handler, each `throw` in the copy jumps to it, and each call
//!   in the copy that may throw now catches, and hands its exception on to it.
//! - **Call stacks.** The caller keeps a list of the calls that were inlined into it, and each
//!   copied instruction names the entry that it came through. So an error in the copy can report a
//!   frame that no longer exists.

use fourc_common::ir::{
    Block, BlockId, FuncId, Function, InlinedCall, Inst, Op, Origin, Target, Type, Value,
};

use crate::analysis::Effects;
use crate::edit::jump_block;

/// What to put in place of a call.
#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Whole(&'a Function),
    /// Only the entry block and `exit`. The entry's other target makes the call after all.
    BaseCase {
        callee: &'a Function,
        exit: BlockId,
    },
}

/// Replaces each direct call for which `choose`, given its block and callee, has a body. Calls in
/// the copies are not offered.
pub(super) fn replace_calls<'a>(
    caller: &mut Function,
    effects: &Effects,
    mut choose: impl FnMut(BlockId, FuncId) -> Option<Body<'a>>,
) {
    for id in caller.block_ids() {
        let mut body_for = |inst: &Inst| match inst.op {
            Op::Call(callee) => choose(id, callee),
            _ => None,
        };
        // The block is built anew. After each inlined call, `current` is a fresh second half.
        let old = std::mem::take(&mut caller[id]);
        caller[id].params = old.params;
        let mut current = id;
        for inst in old.body {
            let Some(body) = body_for(&inst) else {
                caller[current].body.push(inst);
                continue;
            };
            let rest = caller.add_block(Block::default());
            caller[rest].params.extend(inst.result);
            let site = Site { call: &inst, from: current, returned: rest, handler: None };
            site.fill(caller, body, effects);
            current = rest;
        }
        // A call that catches ends its block, and has both continuations already.
        if let Some(body) = body_for(&old.end) {
            let returned = old.targets[0].block;
            let handler = Some(old.targets[1].block);
            Site { call: &old.end, from: current, returned, handler }.fill(caller, body, effects);
        } else {
            caller[current].end = old.end;
            caller[current].targets = old.targets;
        }
    }
    caller.renumber();
}

/// A call that is being replaced.
struct Site<'a> {
    call: &'a Inst,
    /// The block that is to jump into the copy.
    from: BlockId,
    /// Where the result goes.
    returned: BlockId,
    /// Where an exception goes, if not to the caller's caller.
    handler: Option<BlockId>,
}

impl Site<'_> {
    fn fill(&self, caller: &mut Function, body: Body<'_>, effects: &Effects) {
        let (Body::Whole(callee) | Body::BaseCase { callee, .. }) = body;
        let renaming = Renaming::make_room(caller, callee, self.call.origin);
        for id in callee.block_ids() {
            let mut block = renaming.copy(&callee[id]);
            match body {
                Body::BaseCase { exit, .. } if id != BlockId::ENTRY && id != exit => {
                    // Each keeps its number. `renumber` drops those that nothing reaches.
                    block = self.real_call(caller, block.params, callee.result);
                }
                _ => self.redirect_exit(&mut block),
            }
            caller.add_block(block);
        }

        let entry = renaming.block(BlockId::ENTRY);
        if let Body::BaseCase { exit, .. } = body {
            move_fuel(caller, entry, renaming.block(exit));
        }
        if let Some(handler) = self.handler {
            for id in callee.block_ids() {
                catch_calls(caller, renaming.block(id), handler, effects);
            }
        }
        caller[self.from].end.origin = self.call.origin;
        caller[self.from].jump_to(Target::new(entry, &self.call.args));
    }

    /// Makes a block that left the callee go on in the caller.
    fn redirect_exit(&self, block: &mut Block) {
        let next = match (block.end.op, self.handler) {
            (Op::Return, _) => self.returned,
            (Op::Throw, Some(handler)) => handler,
            _ => return,
        };
        block.jump_to(Target::new(next, &block.end.args));
    }

    /// A block that makes the call as it was written.
    fn real_call(&self, caller: &mut Function, params: Vec<Value>, result: Type) -> Block {
        let mut call = self.call.clone();
        call.result = if result == Type::UNIT { None } else { Some(caller.new_value(result)) };
        let onward = Target::new(self.returned, call.result.as_slice());
        let mut block = jump_block(params, onward, call.origin);
        block.body.push(call);
        block
    }
}

/// The callee's blocks, values and inlined calls go behind the caller's own. So each gets its new
/// number by adding where its list starts.
struct Renaming {
    first_block: usize,
    first_value: usize,
    /// The entry for this call among the caller's inlined calls. The callee's own entries follow.
    this_call: u32,
}

impl Renaming {
    /// Adds the values and the inlined calls. The blocks must be the next that are added.
    fn make_room(caller: &mut Function, callee: &Function, call: Origin) -> Renaming {
        let renaming = Renaming {
            first_block: caller.blocks.len(),
            first_value: caller.value_count(),
            this_call: caller.inlined.len() as u32,
        };
        for index in 0..callee.value_count() {
            caller.new_value(callee.type_of(Value::from_index(index)));
        }
        let shown_name = if callee.hidden { None } else { Some(callee.name.clone()) };
        caller.inlined.push(InlinedCall::new(shown_name, call));
        for inner in &callee.inlined {
            caller
                .inlined
                .push(InlinedCall::new(inner.callee.clone(), renaming.origin(inner.call)));
        }
        renaming
    }

    fn copy(&self, block: &Block) -> Block {
        let mut copy = block.clone();
        copy.map_definitions(|value| self.value(value));
        copy.map_uses(|value| self.value(value));
        for inst in copy.insts_mut() {
            inst.origin = self.origin(inst.origin);
        }
        for target in &mut copy.targets {
            target.block = self.block(target.block);
        }
        copy
    }

    fn block(&self, block: BlockId) -> BlockId {
        BlockId::from_index(self.first_block + block.index())
    }

    fn value(&self, value: Value) -> Value {
        Value::from_index(self.first_value + value.index())
    }

    fn origin(&self, mut origin: Origin) -> Origin {
        origin.inlined = match origin.inlined {
            None => Some(self.this_call),
            Some(inner) => Some(self.this_call + 1 + inner),
        };
        origin
    }
}

/// Only the base case is charged in the copy: on the other path, the real call charges.
fn move_fuel(function: &mut Function, entry: BlockId, exit: BlockId) {
    if function[entry].body.first().is_some_and(|inst| matches!(inst.op, Op::Fuel(_))) {
        let charge = function[entry].body.remove(0);
        function[exit].body.insert(0, charge);
    }
}

/// Makes each call in a block that may throw send its exception to `handler`. Only the end of a
/// block can catch, so the block is cut at each, from the last to the first.
fn catch_calls(function: &mut Function, id: BlockId, handler: BlockId, effects: &Effects) {
    while let Some(at) = function[id].body.iter().rposition(|inst| effects.may_throw(inst.op)) {
        let mut rest = Block::default();
        rest.body = function[id].body.split_off(at + 1);
        let mut call = function[id].body.remove(at);
        rest.params.extend(call.result.take());

        // Nothing else may lead to a call's targets, so each call gets its own way to the handler.
        let exception = function.new_value(Type::EXCEPTION);
        let onward = Target::new(handler, &[exception]);
        let threw = function.add_block(jump_block(vec![exception], onward, call.origin));

        rest.end = std::mem::replace(&mut function[id].end, call);
        rest.targets = std::mem::take(&mut function[id].targets);
        let rest = function.add_block(rest);
        function[id].targets.push(Target::new(rest, &[]));
        function[id].targets.push(Target::new(threw, &[]));
    }
}
