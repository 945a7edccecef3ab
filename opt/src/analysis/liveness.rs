//! Which values may still be used.
//!
//! In SSA there is no need to iterate: a value is live on every path from a use back up to its
//! one definition, so the work is the size of the answer.

use fourc_common::ir::{BlockId, Cfg, Function, Value};

/// The values that are live into and out of each block.
#[derive(Clone, Debug)]
pub struct Liveness {
    live_in: Vec<Vec<Value>>,
    live_out: Vec<Vec<Value>>,
}

impl Liveness {
    /// Follows the values that `is_tracked` picks.
    pub fn new(function: &Function, cfg: &Cfg, is_tracked: impl Fn(Value) -> bool) -> Liveness {
        let mut homes = vec![BlockId::ENTRY; function.value_count()];
        let mut uses = Vec::new();
        for &block in cfg.order() {
            function[block].definitions().for_each(|value| homes[value.index()] = block);
            let tracked = function[block].uses().filter(|&value| is_tracked(value));
            uses.extend(tracked.filter(|it| homes[it.index()] != block).map(|it| (it, block)));
        }
        uses.sort_unstable();
        let mut live_in = vec![Vec::new(); function.blocks.len()];
        let mut live_out = live_in.clone();
        let mut pending = Vec::new();
        for (value, user) in uses {
            pending.push(user);
            while let Some(block) = pending.pop() {
                if block != homes[value.index()] && add(&mut live_in[block.index()], value) {
                    let above = cfg.predecessors(block).iter();
                    pending.extend(above.filter(|it| add(&mut live_out[it.index()], value)));
                }
            }
        }
        Liveness { live_in, live_out }
    }

    /// What a block or one after it uses and it does not define, in order.
    pub fn live_in(&self, block: BlockId) -> &[Value] {
        &self.live_in[block.index()]
    }

    /// What is live into any successor of a block, in order. A jump's arguments are not among
    /// them for that: the block itself uses those.
    pub fn live_out(&self, block: BlockId) -> &[Value] {
        &self.live_out[block.index()]
    }
}

/// Values are handled one at a time, so one that is in a set is its last.
fn add(set: &mut Vec<Value>, value: Value) -> bool {
    let is_new = set.last() != Some(&value);
    set.extend(is_new.then_some(value));
    is_new
}
