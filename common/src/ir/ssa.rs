//! Turns assignable variables into SSA values.
//!
//! **The problem.** In SSA form each value is defined once. Where two assignments to a variable
//! can reach one read, the block in which their paths meet needs a parameter to *merge* them:
//!
//! ```text
//! b0: x = 1; branch -> b1, b2        b0: v0 = 1; branch -> b1, b2(v0)
//! b1: x = 2; jump -> b2        =>    b1: v1 = 2; jump -> b2(v1)
//! b2: print x                        b2(v2): print v2
//! ```
//!
//! **The idea.** A read after a write in the same block is settled at once. Any other read gets a
//! *stand-in* value until the graph is whole. Then:
//!
//! 1. `place_merges`: a write in block `b` is the only one that can be seen as long as `b`
//!    dominates. The first blocks that it does not dominate are its *dominance frontier*, and each
//!    gets a merge. A merge is a write too, so this repeats. Above, b1's frontier is b2.
//! 2. `rename`: a walk down the dominator tree keeps each variable's current value. That is the
//!    value for each stand-in that it meets, and for each merge that a jump leads to.
//! 3. `add_needed_merges`: only the merges whose value is used become parameters.
//!
//! This is the method of Cytron, Ferrante, Rosen, Wegman and Zadeck. Textbooks call a merge a
//! phi function.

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
    open_reads: Vec<OpenRead>,
}

/// A read that no write precedes in its block.
#[derive(Clone, Copy, Debug)]
struct OpenRead {
    block: BlockId,
    variable: Variable,
    stand_in: Value,
}

/// A block parameter that merges a variable, and is added only if something needs it.
struct Merge {
    block: BlockId,
    variable: Variable,
    value: Value,
    inputs: Vec<Input>,
}

/// What arrives at a merge by one edge.
struct Input {
    from: BlockId,
    /// Which of that block's targets the edge is.
    target: usize,
    value: Value,
}

impl Variables {
    /// A new variable. It must be written on every path to a read.
    pub fn declare(&mut self, ty: Type) -> Variable {
        self.types.push(ty);
        Variable::from_index(self.types.len() - 1)
    }

    pub(super) fn type_of(&self, variable: Variable) -> Type {
        self.types[variable.index()]
    }

    /// Records a write.
    pub fn set(&mut self, block: BlockId, variable: Variable, value: Value) {
        self.latest_in(block).insert(variable, value);
        self.writes.push((block, variable));
    }

    /// Records a read, and gives the value to use for it.
    pub fn get(&mut self, function: &mut Function, block: BlockId, variable: Variable) -> Value {
        if let Some(&known) = self.latest_in(block).get(&variable) {
            return known;
        }
        let stand_in = function.new_value(self.type_of(variable));
        self.latest_in(block).insert(variable, stand_in);
        self.open_reads.push(OpenRead { block, variable, stand_in });
        stand_in
    }

    fn latest_in(&mut self, block: BlockId) -> &mut FxHashMap<Variable, Value> {
        if self.latest.len() <= block.index() {
            self.latest.resize_with(block.index() + 1, FxHashMap::default);
        }
        &mut self.latest[block.index()]
    }

    /// Replaces each read by the value that reaches it, and adds the block parameters needed.
    pub fn resolve(self, function: &mut Function) {
        if self.open_reads.is_empty() {
            return;
        }
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(function, &cfg);
        let mut merges = self.place_merges(function, &cfg, &dominators);
        let replacements = self.rename(function, &dominators, &mut merges);
        for &block in cfg.order() {
            function[block].map_uses(|value| *replacements.get(value.index()).unwrap_or(&value));
        }
        add_needed_merges(function, &cfg, &merges);
    }

    /// The merges' values are numbered in a row, in the order of the list.
    fn place_merges(&self, function: &mut Function, cfg: &Cfg, tree: &Dominators) -> Vec<Merge> {
        let frontiers = dominance_frontiers(function, cfg, tree);
        let mut merges = Vec::new();
        // Variables are done one after another, so a block need only remember the last.
        let mut last_merged = vec![None; function.blocks.len()];
        for (index, mut writers) in self.writers().into_iter().enumerate() {
            let variable = Variable::from_index(index);
            while let Some(writer) = writers.pop() {
                for &block in &frontiers[writer.index()] {
                    if last_merged[block.index()] == Some(variable) {
                        continue;
                    }
                    last_merged[block.index()] = Some(variable);
                    let value = function.new_value(self.type_of(variable));
                    merges.push(Merge { block, variable, value, inputs: Vec::new() });
                    writers.push(block);
                }
            }
        }
        merges
    }

    /// By variable, the blocks that write it. One without an open read needs no merge, and gets none.
    fn writers(&self) -> Vec<Vec<BlockId>> {
        let mut has_open_read = vec![false; self.types.len()];
        for read in &self.open_reads {
            has_open_read[read.variable.index()] = true;
        }
        let mut writers = vec![Vec::new(); self.types.len()];
        for &(block, variable) in &self.writes {
            if has_open_read[variable.index()] {
                writers[variable.index()].push(block);
            }
        }
        writers
    }

    /// Fills in the merges' inputs, and gives, by value, what replaces it.
    fn rename(&self, function: &Function, tree: &Dominators, merges: &mut [Merge]) -> Vec<Value> {
        let count = function.blocks.len();
        let merges_in = by_block(count, merges.iter().map(|merge| merge.block).zip(0_usize..));
        let reads_in = by_block(count, self.open_reads.iter().map(|read| (read.block, read)));
        let writes_in = by_block(count, self.writes.iter().copied());

        let mut replacements: Vec<Value> =
            (0..function.value_count()).map(Value::from_index).collect();
        let mut current = Current::new(self.types.len());
        for &block in tree.preorder() {
            current.enter(block, tree);
            for &index in &merges_in[block.index()] {
                current.set(block, merges[index].variable, merges[index].value);
            }
            for read in &reads_in[block.index()] {
                replacements[read.stand_in.index()] = current.get(read.variable);
            }
            for &variable in &writes_in[block.index()] {
                // What was written may be a stand-in itself, as in `x = y`.
                let written = self.latest[block.index()][&variable];
                current.set(block, variable, replacements[written.index()]);
            }
            for (target, successor) in function[block].successors().enumerate() {
                for &index in &merges_in[successor.index()] {
                    let value = current.get(merges[index].variable);
                    merges[index].inputs.push(Input { from: block, target, value });
                }
            }
        }
        replacements
    }
}

/// What each variable holds, during a walk down the dominator tree.
struct Current {
    values: Vec<Value>,
    /// The changes made by the blocks on the path from the entry, to be undone on the way back.
    changes: Vec<Change>,
}

struct Change {
    block: BlockId,
    variable: Variable,
    old: Value,
}

impl Current {
    /// If a program reads this, the verifier reports it.
    const UNDEFINED: Value = Value(u32::MAX);

    fn new(variable_count: usize) -> Current {
        Current { values: vec![Current::UNDEFINED; variable_count], changes: Vec::new() }
    }

    /// Undoes the changes of the blocks that do not dominate this one.
    fn enter(&mut self, block: BlockId, tree: &Dominators) {
        while let Some(change) = self.changes.pop_if(|last| !tree.dominates(last.block, block)) {
            self.values[change.variable.index()] = change.old;
        }
    }

    fn get(&self, variable: Variable) -> Value {
        self.values[variable.index()]
    }

    fn set(&mut self, block: BlockId, variable: Variable, value: Value) {
        self.changes.push(Change { block, variable, old: self.get(variable) });
        self.values[variable.index()] = value;
    }
}

fn by_block<T: Clone>(count: usize, items: impl Iterator<Item = (BlockId, T)>) -> Vec<Vec<T>> {
    let mut lists = vec![Vec::new(); count];
    for (block, item) in items {
        lists[block.index()].push(item);
    }
    lists
}

/// For each block, the blocks where its dominance ends.
///
/// A block `join` is on the frontier of each of its predecessors, and of their dominators, up to
/// the first one that dominates `join` itself.
fn dominance_frontiers(function: &Function, cfg: &Cfg, tree: &Dominators) -> Vec<Vec<BlockId>> {
    let mut frontiers = vec![Vec::new(); function.blocks.len()];
    for &join in cfg.order() {
        for &predecessor in cfg.predecessors(join) {
            let mut runner = Some(predecessor);
            while runner != tree.parent(join)
                && let Some(block) = runner
            {
                if frontiers[block.index()].last() == Some(&join) {
                    // The walk from another predecessor has been here, and all the way up.
                    break;
                }
                frontiers[block.index()].push(join);
                runner = tree.parent(block);
            }
        }
    }
    frontiers
}

/// A merge is needed if an instruction uses its value, or a needed merge does.
fn add_needed_merges(function: &mut Function, cfg: &Cfg, merges: &[Merge]) {
    let Some(first) = merges.first() else { return };
    let merge_of = |value: Value| {
        let index = value.index().checked_sub(first.value.index())?;
        if index < merges.len() { Some(index) } else { None }
    };
    let mut pending = Vec::new();
    for &block in cfg.order() {
        pending.extend(function[block].uses().filter_map(merge_of));
    }
    let mut is_needed = vec![false; merges.len()];
    while let Some(index) = pending.pop() {
        if !is_needed[index] {
            is_needed[index] = true;
            pending.extend(merges[index].inputs.iter().filter_map(|input| merge_of(input.value)));
        }
    }

    for (merge, is_needed) in merges.iter().zip(is_needed) {
        if is_needed {
            function[merge.block].params.push(merge.value);
            for input in &merge.inputs {
                function[input.from].targets[input.target].args.push(input.value);
            }
        }
    }
}
