//! Finds the operations on maps that need not search for their key (available expressions).
//!
//! Counting a word asks for one key three times. The number of its entry stays the same until the
//! map gains or loses a key, even if the collector runs, so one search is enough:
//!
//! ```text
//! known = map.has counts, word        searches
//! n = map.get counts, word            knows the entry
//! map.set counts, word, more          knows the entry
//! ```
//!
//! In a loop over a map, the walk has just passed the key's entry, which is then worth a look first.

use fourc_common::ir::{BlockId, Cfg, Function, Inst, Op, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::roots::Position;
use crate::walks::Walks;

/// More entries than this would not stay in registers.
const MOST_KNOWN: usize = 4;

/// A key in a map.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lookup {
    pub(super) map: Value,
    pub(super) key: Value,
}

impl Lookup {
    pub(super) fn of(inst: &Inst) -> Lookup {
        Lookup { map: inst.args[0], key: inst.args[1] }
    }
}

#[derive(Default)]
pub(super) struct Lookups {
    /// The instructions whose look-up every path has made already.
    repeated: FxHashSet<Position>,
    /// The keys that come from a walk, each with the map that is walked.
    walked: FxHashMap<Value, Value>,
}

impl Lookups {
    pub(super) fn new(function: &Function, cfg: &Cfg, walks: &Walks) -> Lookups {
        let mut lookups = Lookups::default();
        let mut known_after: Vec<Vec<Lookup>> = vec![Vec::new(); function.blocks.len()];
        for &block in cfg.order() {
            // Nothing is known after a block that is still to come, so nothing goes round a loop.
            let mut known = known_before(block, cfg, &known_after);
            for (index, inst) in function[block].insts().enumerate() {
                lookups.look_at(function, inst, Position { block, index }, &mut known);
                if let (Op::ArrayGet, Some(key)) = (inst.op, inst.result)
                    && let Some(map) = walks.map_of(inst.args[0])
                {
                    lookups.walked.insert(key, map);
                }
            }
            known_after[block.index()] = known;
        }
        lookups
    }

    fn look_at(&mut self, function: &Function, inst: &Inst, at: Position, known: &mut Vec<Lookup>) {
        if inst.op.is_call() || matches!(inst.op, Op::CallImport(_)) {
            known.clear();
        }
        if !matches!(inst.op, Op::MapHas | Op::MapGet | Op::MapSet | Op::MapRemove) {
            return;
        }
        let lookup = Lookup::of(inst);
        if known.contains(&lookup) {
            self.repeated.insert(at);
        }
        // Any map of the same type may be the same map.
        if let Op::MapSet | Op::MapRemove = inst.op {
            known.retain(|other| function.type_of(other.map) != function.type_of(lookup.map));
        }
        if inst.op != Op::MapRemove && !known.contains(&lookup) {
            if known.len() == MOST_KNOWN {
                known.remove(0);
            }
            known.push(lookup);
        }
    }

    pub(super) fn is_repeated(&self, at: Position) -> bool {
        self.repeated.contains(&at)
    }

    /// Whether the key comes from a walk over the same map.
    pub(super) fn follows_walk(&self, lookup: Lookup) -> bool {
        self.walked.get(&lookup.key) == Some(&lookup.map)
    }
}

fn known_before(block: BlockId, cfg: &Cfg, known_after: &[Vec<Lookup>]) -> Vec<Lookup> {
    let Some((first, others)) = cfg.predecessors(block).split_first() else { return Vec::new() };
    let mut known = known_after[first.index()].clone();
    known.retain(|lookup| others.iter().all(|other| known_after[other.index()].contains(lookup)));
    known
}
