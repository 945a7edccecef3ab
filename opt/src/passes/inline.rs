//! Replaces calls by their callees' bodies, callees first.
//!
//! A small recursive function is unfolded into itself, so that one frame does the work of
//! several. Where a call of it remains, its test for the base case is copied in front, because
//! half of all the calls of a tree-shaped recursion end there.
//!
//! Each copied instruction remembers the call that it came through, so call stacks do not change.

use fourc_common::ir::{
    Block, BlockId, FuncId, Function, InlinedCall, Inst, Module, Op, Origin, Target, Type, Value,
};

use crate::analysis::{CallGraph, Effects, Flow, Purity, may_loop};
use crate::edit::jump_block;

/// The largest callee, in instructions, for a call that runs once, that runs often, that stands
/// in a loop, and that runs often and is the callee's only one.
const LARGEST: [usize; 4] = [6, 40, 120, 400];
/// A caller grows by at most its own size and this.
const GROWTH: usize = 600;
/// The size up to which a recursive function is unfolded.
const LARGEST_UNFOLDED: usize = 160;
/// The most instructions in a base case, test included.
const LARGEST_BASE_CASE: usize = 14;

pub(crate) fn run(module: &mut Module) {
    let graph = CallGraph::new(module);
    let effects = Effects::new(module, &graph);
    let mut sizes: Vec<usize> = module.functions.iter().map(cost).collect();
    let mut references = vec![0; sizes.len()];
    let named =
        module.functions.iter().flat_map(Function::insts).filter_map(|inst| inst.op.function());
    named
        .chain(module.exports.iter().map(|it| it.function))
        .for_each(|id| references[id.index()] += 1);

    for id in graph.bottom_up() {
        if !module[id].insts().any(|inst| matches!(inst.op, Op::Call(_))) {
            continue;
        }
        let loops = may_loop(&module[id]).then(|| Flow::new(&module[id]).loops);
        let mut allowance = sizes[id.index()] + GROWTH;
        let mut caller = module[id].clone();
        expand(&mut caller, &effects, |block, callee| {
            let is_in_loop = loops.as_ref().is_some_and(|loops| loops.depth(block) > 0);
            let heat = match (is_in_loop, graph.is_hot(id)) {
                (false, false) => 0,
                _ if references[callee.index()] == 1 && !may_loop(&module[callee]) => 3,
                _ => 1 + usize::from(is_in_loop),
            };
            let size = sizes[callee.index()];
            let is_chosen = size <= LARGEST[heat].min(allowance)
                && !calls(&module[callee], callee)
                && callee != id;
            allowance -= if is_chosen { size } else { 0 };
            is_chosen.then_some(Body::Whole(&module[callee]))
        });
        if graph.is_recursive(id) {
            unfold(&mut caller, id, &effects);
        }
        sizes[id.index()] = cost(&caller);
        module[id] = caller;
    }
}

fn cost(function: &Function) -> usize {
    function
        .insts()
        .filter(|inst| !matches!(inst.op, Op::Const(_) | Op::Jump | Op::Fuel(_)))
        .count()
}

fn calls(function: &Function, callee: FuncId) -> bool {
    function.insts().any(|inst| inst.op == Op::Call(callee))
}

fn unfold(function: &mut Function, id: FuncId, effects: &Effects) {
    let was_unfolded = function.inlined.iter().any(|it| it.callee.as_ref() == Some(&function.name));
    if was_unfolded || function.hidden || !calls(function, id) || cost(function) > LARGEST_UNFOLDED
    {
        return;
    }
    let original = function.clone();
    for _ in 0..2 {
        let sites = function.insts().filter(|inst| inst.op == Op::Call(id)).count();
        if cost(function) + sites * cost(&original) <= LARGEST_UNFOLDED {
            expand(function, effects, |_, callee| (callee == id).then_some(Body::Whole(&original)));
        }
    }
    if let Some(exit) = base_case(&original, effects) {
        expand(function, effects, |_, callee| {
            (callee == id).then_some(Body::BaseCase(&original, exit))
        });
    }
}

/// The block that returns at once, if the function starts by testing for that. The test will run
/// twice when it fails, so it must have no effect. A charge of fuel before it moves into the
/// base case, since the call that is made otherwise has its own; then the test must not fail either.
fn base_case(function: &Function, effects: &Effects) -> Option<BlockId> {
    let entry = &function[BlockId::ENTRY];
    let is_charged = entry.body.first().is_some_and(|inst| matches!(inst.op, Op::Fuel(_)));
    let is_harmless = |inst: &Inst| {
        let purity = effects.purity(function, inst, |_| None);
        purity.can_be_reused() && !(is_charged && purity == Purity::Fallible)
    };
    let test = &entry.body[usize::from(is_charged)..];
    let is_test = entry.end.op == Op::Branch && test.iter().all(is_harmless);
    entry.successors().filter(|_| is_test).find(|&exit| {
        let is_small = entry.body.len() + function[exit].body.len() <= LARGEST_BASE_CASE;
        is_small
            && function[exit].end.op == Op::Return
            && !function[exit].insts().any(|it| it.op.is_call())
    })
}

/// What to put in place of a call.
#[derive(Clone, Copy)]
enum Body<'a> {
    Whole(&'a Function),
    /// The entry block and this one. The other way out of the entry makes the call after all.
    BaseCase(&'a Function, BlockId),
}

/// Inlines each direct call for which `choose`, given its block and callee, has a body.
fn expand<'a>(
    caller: &mut Function,
    effects: &Effects,
    mut choose: impl FnMut(BlockId, FuncId) -> Option<Body<'a>>,
) {
    for id in caller.block_ids() {
        let mut chosen =
            |inst: &Inst| if let Op::Call(callee) = inst.op { choose(id, callee) } else { None };
        let (old, mut current) = (std::mem::take(&mut caller[id]), id);
        caller[id].params = old.params;
        for inst in old.body {
            let Some(body) = chosen(&inst) else {
                caller[current].body.push(inst);
                continue;
            };
            let rest = caller.add_block(Block::default());
            caller[rest].params.extend(inst.result);
            Site { call: &inst, returns: rest, handler: None }.fill(caller, current, body, effects);
            current = rest;
        }
        match chosen(&old.end) {
            Some(body) => {
                let (returns, handler) = (old.targets[0].block, Some(old.targets[1].block));
                Site { call: &old.end, returns, handler }.fill(caller, current, body, effects);
            }
            None => (caller[current].end, caller[current].targets) = (old.end, old.targets),
        }
    }
    caller.renumber();
}

/// A call, and where its result and its exceptions go.
struct Site<'a> {
    call: &'a Inst,
    returns: BlockId,
    handler: Option<BlockId>,
}

impl Site<'_> {
    /// Ends block `from` with a jump into a copy of the body.
    fn fill(&self, caller: &mut Function, from: BlockId, body: Body<'_>, effects: &Effects) {
        let (Body::Whole(callee) | Body::BaseCase(callee, _)) = body;
        let frame = caller.inlined.len() as u32;
        let relocate = |mut origin: Origin| {
            origin.inlined = Some(origin.inlined.map_or(frame, |inner| frame + 1 + inner));
            origin
        };
        caller.inlined.push(InlinedCall::new(
            (!callee.hidden).then(|| callee.name.clone()),
            self.call.origin,
        ));
        let inner =
            callee.inlined.iter().map(|it| InlinedCall::new(it.callee.clone(), relocate(it.call)));
        caller.inlined.extend(inner);
        let (first_block, first_value) = (caller.blocks.len(), caller.value_count());
        for value in (0..callee.value_count()).map(Value::from_index) {
            caller.new_value(callee.type_of(value));
        }
        let moved = |value: Value| Value::from_index(first_value + value.index());
        for id in callee.block_ids() {
            let mut block = callee[id].clone();
            block.map_definitions(moved);
            block.map_uses(moved);
            block.insts_mut().for_each(|inst| inst.origin = relocate(inst.origin));
            for target in &mut block.targets {
                target.block = BlockId::from_index(first_block + target.block.index());
            }
            match (body, block.end.op, self.handler) {
                (Body::BaseCase(_, exit), ..) if id != exit && id != BlockId::ENTRY => {
                    block = self.real_call(caller, block.params, callee.result);
                }
                (_, Op::Return, _) => block.jump_to(Target::new(self.returns, &block.end.args)),
                (_, Op::Throw, Some(handler)) => {
                    block.jump_to(Target::new(handler, &block.end.args))
                }
                _ => {}
            }
            caller.add_block(block);
        }
        if let Body::BaseCase(_, exit) = body {
            let entry = &mut caller.blocks[first_block].body;
            let charge: Vec<_> = entry.extract_if(.., |it| matches!(it.op, Op::Fuel(_))).collect();
            caller.blocks[first_block + exit.index()].body.splice(..0, charge);
        }
        if let Some(handler) = self.handler {
            for index in first_block..caller.blocks.len() {
                catch_calls(caller, BlockId::from_index(index), handler, effects);
            }
        }
        caller[from].end.origin = self.call.origin;
        caller[from].jump_to(Target::new(BlockId::from_index(first_block), &self.call.args));
    }

    fn real_call(&self, caller: &mut Function, params: Vec<Value>, result: Type) -> Block {
        let mut call = self.call.clone();
        call.result = (result != Type::UNIT).then(|| caller.new_value(result));
        let mut block =
            jump_block(params, Target::new(self.returns, call.result.as_slice()), &call);
        block.body.push(call);
        block
    }
}

/// Splits a block at each call that may throw, and sends the exception to `handler`.
fn catch_calls(function: &mut Function, id: BlockId, handler: BlockId, effects: &Effects) {
    while let Some(at) = function[id].body.iter().rposition(|inst| effects.may_throw(inst.op)) {
        let mut rest = Block::default();
        rest.body = function[id].body.split_off(at + 1);
        let mut call = function[id].body.pop().expect("it was just found");
        rest.params.extend(call.result.take());
        let exception = function.new_value(Type::EXCEPTION);
        let threw = function.add_block(jump_block(
            vec![exception],
            Target::new(handler, &[exception]),
            &call,
        ));
        rest.end = std::mem::replace(&mut function[id].end, call);
        rest.targets = std::mem::take(&mut function[id].targets);
        let rest = function.add_block(rest);
        function[id].targets.extend([rest, threw].map(|block| Target::new(block, &[])));
    }
}
