//! Values that are saved around a call that a loop makes only now and then (live range splitting).
//!
//! A call preserves just a few registers. If more values than that live across it, the register
//! allocator moves them to the frame for the whole loop, and every turn pays for a call that most
//! turns do not make. So they are stored just before such a call and loaded just after it:
//!
//! ```text
//! while a < b {
//!     if rare { save a, b; call f; load a, b }      nothing lives across the call now
//!     a = a + 1
//! }
//! ```
//!
//! This is only for speed. References that the collector must see are the business of `roots`.

use fourc_common::ir::{BlockId, Function, Inst, Value};
use fourc_opt::analysis::{Flow, Liveness, Loop};
use rustc_hash::{FxHashMap, FxHashSet};

use super::roots::Position;

/// More values than this would not stay in registers anyway.
const MOST_SAVED: usize = 12;
/// A loop with more instructions than this gains too little in each turn.
const LARGEST_LOOP: usize = 400;

/// Whether an instruction makes a call that keeps only a few registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Calls {
    Never,
    /// When its inline case does not apply.
    Seldom,
    Always,
}

#[derive(Default)]
pub(super) struct Spills {
    /// For each such call, the values that live across it and that its loop uses.
    pub(super) around: FxHashMap<Position, Vec<Value>>,
    pub(super) values: FxHashSet<Value>,
}

impl Spills {
    /// `is_wanted` picks the values that take a register at all.
    pub(super) fn new(
        function: &Function,
        flow: &Flow,
        is_wanted: impl Fn(Value) -> bool,
        calls: impl Fn(&Inst) -> Calls,
    ) -> Spills {
        let mut spills = Spills::default();
        let mut liveness = None;
        for current in flow.loops.all() {
            let blocks = blocks_with_rare_calls(function, flow, current, &calls);
            if blocks.is_empty() {
                continue;
            }
            let liveness =
                liveness.get_or_insert_with(|| Liveness::new(function, &flow.cfg, &is_wanted));
            let uses = current.own_blocks.iter().flat_map(|&block| function[block].uses());
            let used: FxHashSet<Value> = uses.filter(|&value| is_wanted(value)).collect();
            for block in blocks {
                spills.add_calls(function, block, liveness, &used, &calls);
            }
        }
        spills
    }

    fn add_calls(
        &mut self,
        function: &Function,
        id: BlockId,
        liveness: &Liveness,
        used: &FxHashSet<Value>,
        calls: impl Fn(&Inst) -> Calls,
    ) {
        let block = &function[id];
        let mut live: FxHashSet<Value> = liveness.live_out(id).iter().copied().collect();
        live.extend(block.targets.iter().flat_map(|target| &target.args));
        live.extend(&block.end.args);
        for (index, inst) in block.body.iter().enumerate().rev() {
            if let Some(result) = inst.result {
                live.remove(&result);
            }
            if calls(inst) != Calls::Never {
                let mut values: Vec<Value> = live.intersection(used).copied().collect();
                // The latest values are the likeliest to be in use.
                values.sort_unstable_by(|a, b| b.cmp(a));
                values.truncate(MOST_SAVED);
                self.values.extend(&values);
                self.around.insert(Position { block: id, index }, values);
            }
            live.extend(&inst.args);
        }
    }
}

/// The blocks of a loop that make calls, unless every turn makes one.
fn blocks_with_rare_calls(
    function: &Function,
    flow: &Flow,
    current: &Loop,
    calls: impl Fn(&Inst) -> Calls,
) -> Vec<BlockId> {
    let size: usize = current.own_blocks.iter().map(|&block| function[block].body.len() + 1).sum();
    if size > LARGEST_LOOP {
        return Vec::new();
    }
    let mut latches = flow.cfg.predecessors(current.header).to_vec();
    latches.retain(|&from| flow.dominators.dominates(current.header, from));
    let mut blocks = Vec::new();
    for &block in &current.own_blocks {
        let body = &function[block].body;
        let runs_in_every_turn = || latches.iter().all(|&it| flow.dominators.dominates(block, it));
        if body.iter().any(|inst| calls(inst) == Calls::Always) && runs_in_every_turn() {
            return Vec::new();
        }
        if body.iter().any(|inst| calls(inst) != Calls::Never) {
            blocks.push(block);
        }
    }
    blocks
}
