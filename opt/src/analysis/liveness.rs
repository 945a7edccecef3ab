//! Which values may still be used (liveness, by path exploration).
//!
//! The collector must know of every reference that a function will use again, and should not
//! know of the others. The textbook way iterates over sets until nothing changes. SSA has a
//! shorter one: a value has one definition, and is live on exactly the paths from there to its
//! uses. So it walks up from each use, marking blocks, and stops at the definition:
//!
//! ```text
//! b0:  s = text "hi"               out: s
//!      branch c -> b1, b2
//! b1:  jump -> b3           in: s  out: s
//! b2:  return
//! b3:  print s              in: s
//! ```
//!
//! No block is marked twice for one value, so the work is the size of the answer.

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
        let homes = homes(function);
        let mut distant_uses = Vec::new();
        for &block in cfg.order() {
            for value in function[block].uses() {
                if is_tracked(value) && homes[value.index()] != block {
                    distant_uses.push((value, block));
                }
            }
        }
        // Taking one value after another keeps each block's list in order.
        distant_uses.sort_unstable();

        let empty = vec![Vec::new(); function.blocks.len()];
        let mut liveness = Liveness { live_in: empty.clone(), live_out: empty };
        let mut pending = Vec::new();
        for (value, user) in distant_uses {
            pending.push(user);
            liveness.mark_upward(value, homes[value.index()], cfg, &mut pending);
        }
        liveness
    }

    /// Marks a value as live into the pending blocks, and on every path to them from its home.
    fn mark_upward(&mut self, value: Value, home: BlockId, cfg: &Cfg, pending: &mut Vec<BlockId>) {
        while let Some(block) = pending.pop() {
            if block == home || !add(&mut self.live_in[block.index()], value) {
                continue;
            }
            for &above in cfg.predecessors(block) {
                if add(&mut self.live_out[above.index()], value) {
                    pending.push(above);
                }
            }
        }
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

/// Adds a value to a list, and says whether it is new there. Values are handled one at a time, so
/// one that is in a list is its last.
fn add(list: &mut Vec<Value>, value: Value) -> bool {
    if list.last() == Some(&value) {
        return false;
    }
    list.push(value);
    true
}

/// By value, the block that defines it.
pub(crate) fn homes(function: &Function) -> Vec<BlockId> {
    let mut homes = vec![BlockId::ENTRY; function.value_count()];
    for block in function.block_ids() {
        for value in function[block].definitions() {
            homes[value.index()] = block;
        }
    }
    homes
}
