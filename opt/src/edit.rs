//! Ways of reading and changing a function that several passes need.

use fourc_common::ir::{
    Args, Block, BlockId, Function, GlobalId, Inst, Op, Origin, Target, Type, Value, Variable,
    Variables,
};

use crate::analysis::{Flow, Interval};

/// Values that are to be used in place of others. A value does not know its uses, so a pass
/// collects these and rewrites the function once, at the end.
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

    /// What to use for a value, which is itself unless it was replaced.
    pub(crate) fn get(&self, mut value: Value) -> Value {
        while let Some(&Some(replacement)) = self.by_value.get(value.index()) {
            value = replacement;
        }
        value
    }

    /// Rewrites the operands of one instruction.
    pub(crate) fn update(&self, inst: &mut Inst) {
        for arg in &mut inst.args {
            *arg = self.get(*arg);
        }
    }

    /// Rewrites every use, and says whether there was anything to replace.
    pub(crate) fn apply(&self, function: &mut Function) -> bool {
        if self.is_empty {
            return false;
        }
        for block in &mut function.blocks {
            block.map_uses(|value| self.get(value));
        }
        true
    }
}

/// By value, how often it is used.
pub(crate) fn count_uses(function: &Function) -> Vec<u32> {
    let mut counts = vec![0; function.value_count()];
    for value in function.blocks.iter().flat_map(|block| block.uses()) {
        counts[value.index()] += 1;
    }
    counts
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

    /// The number that a constant integer stands for.
    pub(crate) fn integer(&self, function: &Function, value: Value) -> Option<i128> {
        let ty = function.type_of(value);
        if ty.is_integer() { Interval::of_constant(ty, self.get(value)?).constant() } else { None }
    }
}

/// Turns places in memory into SSA values. A pass reports each load and store as a read or write
/// of a variable, in the order of each block, and drops the loads.
pub(crate) struct Promotion {
    variables: Variables,
    replacements: Replacements,
}

impl Promotion {
    pub(crate) fn new(function: &Function) -> Promotion {
        Promotion { variables: Variables::default(), replacements: Replacements::new(function) }
    }

    pub(crate) fn declare(&mut self, ty: Type) -> Variable {
        self.variables.declare(ty)
    }

    pub(crate) fn write(&mut self, block: BlockId, variable: Variable, value: Value) {
        self.variables.set(block, variable, self.replacements.get(value));
    }

    /// Makes the variable's value stand for `loaded`, the result of a load that is dropped.
    pub(crate) fn read(
        &mut self,
        function: &mut Function,
        block: BlockId,
        variable: Variable,
        loaded: Value,
    ) {
        let value = self.variables.get(function, block, variable);
        self.replacements.insert(loaded, value);
    }

    /// Makes a block's loads of globals read variables instead, and its stores set them too.
    /// `variable_of` says which globals have one.
    pub(crate) fn mirror_globals(
        &mut self,
        function: &mut Function,
        block: BlockId,
        variable_of: impl Fn(GlobalId) -> Option<Variable>,
    ) {
        for inst in std::mem::take(&mut function[block].body) {
            match (inst.op, inst.result) {
                (Op::GlobalGet(global), Some(loaded))
                    if let Some(variable) = variable_of(global) =>
                {
                    self.read(function, block, variable, loaded);
                }
                (Op::GlobalSet(global), _) if let Some(variable) = variable_of(global) => {
                    self.write(block, variable, inst.args[0]);
                    function[block].body.push(inst);
                }
                _ => function[block].body.push(inst),
            }
        }
    }

    /// Connects each read with the writes that reach it.
    pub(crate) fn finish(self, function: &mut Function) {
        self.replacements.apply(function);
        self.variables.resolve(function);
        function.renumber();
    }
}

/// Appends instructions to a block.
pub(crate) struct Tail<'a> {
    pub(crate) function: &'a mut Function,
    pub(crate) block: BlockId,
    pub(crate) origin: Origin,
}

impl Tail<'_> {
    pub(crate) fn emit(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let result = self.function.new_value(ty);
        self.push(Inst::new(Some(result), op, args, self.origin));
        result
    }

    pub(crate) fn push(&mut self, inst: Inst) {
        self.function[self.block].body.push(inst);
    }

    pub(crate) fn end(&mut self, op: Op, args: &[Value], targets: &[Target]) {
        let block = &mut self.function[self.block];
        block.end = Inst::new(None, op, args, self.origin);
        block.targets = targets.into();
    }
}

/// Makes an instruction do something else for the same result.
pub(crate) fn rewrite(inst: &mut Inst, op: Op, args: &[Value]) {
    inst.op = op;
    inst.args = args.into();
}

/// A block that only jumps.
pub(crate) fn jump_block(params: Vec<Value>, target: Target, origin: Origin) -> Block {
    let mut block = Block::default();
    block.params = params;
    block.end.origin = origin;
    block.jump_to(target);
    block
}

/// Drops the block parameters that `keep` refuses, and the arguments for them. The parameters of
/// the function, and those that a call supplies, always stay.
pub(crate) fn retain_params(function: &mut Function, keep: impl Fn(Value) -> bool) {
    for id in function.block_ids() {
        for edge in 0..function[id].targets.len() {
            let target = &function[id].targets[edge];
            let mut kept = Args::new();
            for (&arg, &param) in target.args.iter().zip(&function[target.block].params) {
                if keep(param) {
                    kept.push(arg);
                }
            }
            function[id].targets[edge].args = kept;
        }
    }
    let supplied = supplied_blocks(function);
    for (block, is_supplied) in function.blocks.iter_mut().zip(supplied) {
        if !is_supplied {
            block.params.retain(|&param| keep(param));
        }
    }
}

/// By block, whether its parameters come from a call instead of from jumps.
pub(crate) fn supplied_blocks(function: &Function) -> Vec<bool> {
    let mut is_supplied = vec![false; function.blocks.len()];
    is_supplied[BlockId::ENTRY.index()] = true;
    for block in &function.blocks {
        if block.end.op.is_call() {
            for target in block.successors() {
                is_supplied[target.index()] = true;
            }
        }
    }
    is_supplied
}

/// Gives each loop a preheader: a block that only leads to its header, and is the only way in.
/// That is where code goes that is to run once before the loop. Returns the analyses of the
/// result, and the preheader of each loop.
pub(crate) fn with_preheaders(function: &mut Function) -> (Flow, Vec<BlockId>) {
    let mut flow = Flow::new(function);
    let mut has_added = false;
    for current in flow.loops.all() {
        let entrances = entrances(&flow, current.header);
        let has_one = matches!(entrances[..], [only] if function[only].end.op == Op::Jump);
        if !has_one {
            add_preheader(function, current.header, &entrances);
            has_added = true;
        }
    }
    if has_added {
        function.renumber();
        flow = Flow::new(function);
    }
    let preheaders = flow.loops.all().iter().map(|it| entrances(&flow, it.header)[0]).collect();
    (flow, preheaders)
}

/// The blocks outside a loop that lead to its header.
fn entrances(flow: &Flow, header: BlockId) -> Vec<BlockId> {
    let predecessors = flow.cfg.predecessors(header).iter().copied();
    predecessors.filter(|&from| !flow.dominators.dominates(header, from)).collect()
}

fn add_preheader(function: &mut Function, header: BlockId, entrances: &[BlockId]) {
    let mut params = function[header].params.clone();
    for param in &mut params {
        *param = function.new_value(function.type_of(*param));
    }
    let onward = Target::new(header, &params);
    let preheader = function.add_block(jump_block(params, onward, function[header].end.origin));
    for &from in entrances {
        for edge in &mut function[from].targets {
            if edge.block == header {
                edge.block = preheader;
            }
        }
    }
}
