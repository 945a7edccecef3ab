//! Finds the arrays of keys that need not be made, for both engines.
//!
//! A loop over a map is `map.keys` and then a loop over that array. If the array is only measured
//! and counted through, nobody can tell it from a *walk* over the map's own rows, which takes
//! constant time to start (`heap/view/map/walk.rs`). So a loop that leaves early does not pay for
//! the keys that it never reaches.

use fourc_common::ir::{Function, Inst, Op, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// The results of `map.keys` in one function that are walks, each with its map.
#[derive(Debug, Default)]
pub(crate) struct Walks(FxHashMap<Value, Value>);

impl Walks {
    pub(crate) fn of(function: &Function) -> Walks {
        let mut walks = FxHashMap::default();
        for inst in function.insts() {
            if let (Op::MapKeys, Some(keys)) = (inst.op, inst.result) {
                walks.insert(keys, inst.args[0]);
            }
        }
        if walks.is_empty() {
            return Walks(walks);
        }
        let erratic = erratic_numbers(function);
        for block in &function.blocks {
            for inst in block.insts() {
                let only_reads = match inst.op {
                    Op::Length => true,
                    Op::ArrayGet => !erratic.contains(&inst.args[1]),
                    _ => false,
                };
                if !only_reads {
                    for arg in &inst.args {
                        walks.remove(arg);
                    }
                }
            }
            for arg in block.targets.iter().flat_map(|target| &target.args) {
                walks.remove(arg);
            }
        }
        Walks(walks)
    }

    /// Whether an instruction makes a walk or takes a key from one.
    pub(crate) fn is_walking(&self, inst: &Inst) -> bool {
        match (inst.op, inst.result) {
            (Op::MapKeys, Some(keys)) => self.0.contains_key(&keys),
            (Op::ArrayGet, _) => self.0.contains_key(&inst.args[0]),
            _ => false,
        }
    }

    #[cfg(feature = "native")]
    pub(crate) fn map_of(&self, walk: Value) -> Option<Value> {
        self.0.get(&walk).copied()
    }
}

/// The values that do not look like a loop's counter. A walk takes time for the distance from one
/// index to the next, so for these a copy is the safer choice.
fn erratic_numbers(function: &Function) -> FxHashSet<Value> {
    let mut erratic = FxHashSet::default();
    for inst in function.insts() {
        if !matches!(inst.op, Op::Const(_) | Op::Add) {
            erratic.extend(inst.result);
        }
    }
    erratic
}
