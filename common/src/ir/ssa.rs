//! Turns assignable variables into SSA values, by Cytron's method of dominance frontiers.

use rustc_hash::FxHashMap;

use super::{BlockId, Cfg, Dominators, Function, Type, Value, index_type};

index_type! {
    /// A variable that can be assigned many times.
    Variable
}

/// The reads and writes of variables in one function, waiting to become SSA.
///
/// Record them with [`get`](Self::get) and [`set`](Self::set), in order within each block and
/// with the blocks in any order, then call [`resolve`](Self::resolve) once the graph is whole.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    types: Vec<Type>,
    /// By block, what each variable holds at the point that recording has reached. One map for
    /// all blocks would miss the cache at every step in a huge function.
    latest: Vec<FxHashMap<Variable, Value>>,
    writes: Vec<(BlockId, Variable)>,
    /// Reads that no write precedes in their block, each with the value that stands in for it.
    open_reads: Vec<(BlockId, Variable, Value)>,
}

/// A block parameter that merges a variable, and is added only if something needs it.
struct Merge {
    block: BlockId,
    variable: Variable,
    value: Value,
    /// A predecessor, the number of its target, and the value that arrives from it.
    inputs: Vec<(BlockId, usize, Value)>,
}

const UNDEFINED: Value = Value(u32::MAX);

impl Variables {
    /// A new variable. It must be written on every path to a read.
    pub fn declare(&mut self, ty: Type) -> Variable {
        self.types.push(ty);
        Variable::from_index(self.types.len() - 1)
    }

    /// Records a write.
    pub fn set(&mut self, block: BlockId, variable: Variable, value: Value) {
        latest_in(&mut self.latest, block).insert(variable, value);
        self.writes.push((block, variable));
    }

    /// Records a read, and gives the value to use for it.
    pub fn get(&mut self, function: &mut Function, block: BlockId, variable: Variable) -> Value {
        *latest_in(&mut self.latest, block).entry(variable).or_insert_with(|| {
            let stand_in = function.new_value(self.types[variable.index()]);
            self.open_reads.push((block, variable, stand_in));
            stand_in
        })
    }

    /// Replaces each read by the value that reaches it, and adds the block parameters needed.
    pub fn resolve(self, function: &mut Function) {
        if self.open_reads.is_empty() {
            return;
        }
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(function, &cfg);
        let mut merges = self.place_merges(function, &cfg, &dominators);
        let reaching = self.rename(function, &dominators, &mut merges);
        for &block in cfg.order() {
            function[block].map_uses(|value| *reaching.get(value.index()).unwrap_or(&value));
        }
        add_needed_merges(function, &cfg, &merges);
    }

    /// A variable needs merging on the iterated dominance frontier of its writes.
    fn place_merges(&self, function: &mut Function, cfg: &Cfg, tree: &Dominators) -> Vec<Merge> {
        let frontiers = dominance_frontiers(function, cfg, tree);
        let mut writers = vec![None; self.types.len()];
        for (_, variable, _) in &self.open_reads {
            writers[variable.index()] = Some(Vec::new());
        }
        for (block, variable) in &self.writes {
            if let Some(blocks) = &mut writers[variable.index()] {
                blocks.push(*block);
            }
        }
        let mut merges = Vec::new();
        let mut last_merged = vec![None; function.blocks.len()];
        for (index, pending) in writers.into_iter().enumerate() {
            let (variable, mut pending) =
                (Variable::from_index(index), pending.unwrap_or_default());
            while let Some(writer) = pending.pop() {
                for &block in &frontiers[writer.index()] {
                    if last_merged[block.index()].replace(variable) != Some(variable) {
                        let value = function.new_value(self.types[index]);
                        merges.push(Merge { block, variable, value, inputs: Vec::new() });
                        pending.push(block);
                    }
                }
            }
        }
        merges
    }

    /// Walks down the dominator tree with each variable's current value, and gives, by value,
    /// what replaces it.
    fn rename(&self, function: &Function, tree: &Dominators, merges: &mut [Merge]) -> Vec<Value> {
        let count = function.blocks.len();
        let merged = by_block(count, merges.iter().enumerate().map(|(i, merge)| (merge.block, i)));
        let reads = by_block(count, self.open_reads.iter().map(|&(block, a, b)| (block, (a, b))));
        let writes = by_block(count, self.writes.iter().copied());
        let mut reaching: Vec<Value> = (0..function.value_count()).map(Value::from_index).collect();
        let mut current = vec![UNDEFINED; self.types.len()];
        let mut undo: Vec<(BlockId, Variable, Value)> = Vec::new();
        for &block in tree.preorder() {
            while let Some((_, variable, old)) = undo.pop_if(|top| !tree.dominates(top.0, block)) {
                current[variable.index()] = old;
            }
            for merge in merged[block.index()].iter().map(|&index| &merges[index]) {
                let old = std::mem::replace(&mut current[merge.variable.index()], merge.value);
                undo.push((block, merge.variable, old));
            }
            for (variable, stand_in) in &reads[block.index()] {
                reaching[stand_in.index()] = current[variable.index()];
            }
            for &variable in &writes[block.index()] {
                let written = reaching[self.latest[block.index()][&variable].index()];
                let old = std::mem::replace(&mut current[variable.index()], written);
                undo.push((block, variable, old));
            }
            for (edge, successor) in function[block].successors().enumerate() {
                for &index in &merged[successor.index()] {
                    let arriving = current[merges[index].variable.index()];
                    merges[index].inputs.push((block, edge, arriving));
                }
            }
        }
        reaching
    }
}

fn latest_in<T: Default>(latest: &mut Vec<T>, block: BlockId) -> &mut T {
    if latest.len() <= block.index() {
        latest.resize_with(block.index() + 1, T::default);
    }
    &mut latest[block.index()]
}

fn by_block<T: Clone>(count: usize, items: impl Iterator<Item = (BlockId, T)>) -> Vec<Vec<T>> {
    let mut lists = vec![Vec::new(); count];
    items.for_each(|(block, item)| lists[block.index()].push(item));
    lists
}

/// For each block, the blocks where its dominance ends.
fn dominance_frontiers(function: &Function, cfg: &Cfg, tree: &Dominators) -> Vec<Vec<BlockId>> {
    let mut frontiers = vec![Vec::new(); function.blocks.len()];
    for &join in cfg.order() {
        for &predecessor in cfg.predecessors(join) {
            let mut runner = Some(predecessor);
            while let Some(block) = runner.filter(|_| runner != tree.parent(join)) {
                if frontiers[block.index()].last() == Some(&join) {
                    break;
                }
                frontiers[block.index()].push(join);
                runner = tree.parent(block);
            }
        }
    }
    frontiers
}

fn add_needed_merges(function: &mut Function, cfg: &Cfg, merges: &[Merge]) {
    let Some(first) = merges.first().map(|merge| merge.value.index()) else { return };
    let number = |value: Value| value.index().checked_sub(first).filter(|&n| n < merges.len());
    let used = cfg.order().iter().flat_map(|&block| function[block].uses());
    let mut pending: Vec<usize> = used.filter_map(number).collect();
    let mut needed = vec![false; merges.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut needed[index], true) {
            pending.extend(merges[index].inputs.iter().filter_map(|input| number(input.2)));
        }
    }
    for (merge, _) in merges.iter().zip(needed).filter(|(_, needed)| *needed) {
        function[merge.block].params.push(merge.value);
        for &(from, edge, value) in &merge.inputs {
            function[from].targets[edge].args.push(value);
        }
    }
}
