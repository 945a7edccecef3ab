//! Ways of reading and changing a function that several passes need.

use fourc_common::ir::{
    Args, Block, BlockId, Function, GlobalId, Inst, Op, Target, Value, Variable, Variables,
};

use crate::analysis::Flow;
pub(crate) use crate::analysis::homes;

/// Values that are to be used in place of others.
pub(crate) struct Replacements {
    by_value: Vec<Option<Value>>,
    is_empty: bool,
}

impl Replacements {
    pub(crate) fn new(function: &Function) -> Replacements {
        Replacements { by_value: vec![None; function.value_count()], is_empty: true }
    }

    pub(crate) fn insert(&mut self, old: Value, new: Value) {
        self.by_value[old.index()] = Some(self.get(new));
        self.is_empty = false;
    }

    pub(crate) fn get(&self, mut value: Value) -> Value {
        while let Some(&Some(replacement)) = self.by_value.get(value.index()) {
            value = replacement;
        }
        value
    }

    pub(crate) fn update(&self, inst: &mut Inst) {
        inst.args.iter_mut().for_each(|arg| *arg = self.get(*arg));
    }

    /// Rewrites every use, and says whether there was anything to replace.
    pub(crate) fn apply(&self, function: &mut Function) -> bool {
        if !self.is_empty {
            function.blocks.iter_mut().for_each(|block| block.map_uses(|value| self.get(value)));
        }
        !self.is_empty
    }
}

/// The bits of each value that a `const` defines.
pub(crate) struct Constants(Vec<Option<u64>>);

impl Constants {
    pub(crate) fn new(function: &Function) -> Constants {
        let mut bits = vec![None; function.value_count()];
        for inst in function.insts() {
            if let (Op::Const(constant), Some(result)) = (inst.op, inst.result) {
                bits[result.index()] = Some(constant);
            }
        }
        Constants(bits)
    }

    pub(crate) fn get(&self, value: Value) -> Option<u64> {
        self.0.get(value.index()).copied().flatten()
    }
}

/// Makes an instruction do something else for the same result.
pub(crate) fn rewrite(inst: &mut Inst, op: Op, args: &[Value]) {
    (inst.op, inst.args) = (op, args.into());
}

/// A block that only jumps, placed like `neighbour`.
pub(crate) fn jump_block(params: Vec<Value>, target: Target, neighbour: &Inst) -> Block {
    let mut block = Block::default();
    block.params = params;
    block.end.origin = neighbour.origin;
    block.jump_to(target);
    block
}

/// Makes the loads of globals in a block read variables instead, and the stores set them too.
/// `variable_of` says which globals have one.
pub(crate) fn mirror_globals(
    (function, id): (&mut Function, BlockId),
    (variables, replacements): (&mut Variables, &mut Replacements),
    variable_of: impl Fn(GlobalId) -> Option<Variable>,
) {
    let mut body = std::mem::take(&mut function[id].body);
    body.retain(|inst| {
        let (Op::GlobalGet(global) | Op::GlobalSet(global)) = inst.op else { return true };
        let Some(variable) = variable_of(global) else { return true };
        match inst.result {
            Some(result) => replacements.insert(result, variables.get(function, id, variable)),
            None => variables.set(id, variable, replacements.get(inst.args[0])),
        }
        inst.result.is_none()
    });
    function[id].body = body;
}

/// Drops the block parameters that `keep` refuses, and the arguments for them. The parameters of
/// the function, and those that a call supplies, always stay.
pub(crate) fn retain_params(function: &mut Function, keep: impl Fn(Value) -> bool) {
    for id in function.block_ids() {
        for edge in 0..function[id].targets.len() {
            let target = &function[id].targets[edge];
            let pairs = target.args.iter().zip(&function[target.block].params);
            let kept: Args =
                pairs.filter(|(_, param)| keep(**param)).map(|(arg, _)| *arg).collect();
            function[id].targets[edge].args = kept;
        }
    }
    let is_supplied = supplied_blocks(function);
    for (block, _) in function.blocks.iter_mut().zip(is_supplied).filter(|(_, is)| !is) {
        block.params.retain(|&param| keep(param));
    }
}

/// By block, whether its parameters come from a call instead of from jumps.
pub(crate) fn supplied_blocks(function: &Function) -> Vec<bool> {
    let mut is_supplied = vec![false; function.blocks.len()];
    is_supplied[0] = true;
    for block in function.blocks.iter().filter(|block| block.end.op.is_call()) {
        block.successors().for_each(|target| is_supplied[target.index()] = true);
    }
    is_supplied
}

/// Gives each loop a preheader: a block that only leads to its header, and is the only way in.
/// Returns the analyses of the result, and the preheader of each loop.
pub(crate) fn with_preheaders(function: &mut Function) -> (Flow, Vec<BlockId>) {
    let entrances = |flow: &Flow, header: BlockId| {
        let all = flow.cfg.predecessors(header).iter().copied();
        all.filter(|&from| !flow.dominators.dominates(header, from)).collect::<Vec<_>>()
    };
    let (mut flow, block_count) = (Flow::new(function), function.blocks.len());
    for header in flow.loops.all().iter().map(|it| it.header) {
        let entrances = entrances(&flow, header);
        if matches!(entrances[..], [only] if function[only].end.op == Op::Jump) {
            continue;
        }
        let params = function[header].params.clone();
        let params: Vec<_> =
            params.iter().map(|&it| function.new_value(function.type_of(it))).collect();
        let block = jump_block(params.clone(), Target::new(header, &params), &function[header].end);
        let preheader = function.add_block(block);
        for from in entrances {
            let edges = function[from].targets.iter_mut().filter(|edge| edge.block == header);
            edges.for_each(|edge| edge.block = preheader);
        }
    }
    if function.blocks.len() > block_count {
        function.renumber();
        flow = Flow::new(function);
    }
    let preheaders = flow.loops.all().iter().map(|it| entrances(&flow, it.header)[0]).collect();
    (flow, preheaders)
}
