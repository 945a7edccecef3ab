//! Where each reference lives while the collector may run.
//!
//! The collector moves objects, so it must find and update every reference that is still needed,
//! and it looks only in frame slots. An instruction that can collect is a *safepoint*. Walking
//! each block backwards gives the references that are live across each one:
//!
//! ```text
//! a = struct.new …
//! b = struct.new …      a is live across the slow path of an allocation
//! c = call f(a)         b is live across a call; a is not, since the callee looks after it
//! return b
//! ```
//!
//! A reference that is live across a real call, like `b`, gets a slot for good. One that is live
//! only across slow paths, like `a`, stays in a register, and the slow path saves and reloads it.
//! So hot loops pay nothing. A call that a loop seldom makes counts as a slow path (`spills`).

use fourc_common::ir::{BlockId, Cfg, Function, Inst, Value};
use fourc_opt::analysis::Liveness;
use rustc_hash::{FxHashMap, FxHashSet};

use super::collects::Collects;
use super::plan::HUGE_FUNCTION;
use super::spills::Spills;

/// More references than this would not stay in registers anyway.
const MOST_SAVED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    /// The collector never needs to see it.
    Register,
    /// In a register, and saved around slow paths.
    Saved,
    /// In the frame slot with this number.
    Slot(u32),
}

/// An instruction, by its block and its index there. The terminator comes after the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub(super) block: BlockId,
    pub(super) index: usize,
}

pub(super) struct Roots {
    /// By value.
    homes: Vec<Home>,
    /// The number of slots that are homes. Those for saving come after them.
    pub(super) home_slots: u32,
    /// For each safepoint, the references that are needed afterwards.
    pub(super) safepoints: FxHashMap<Position, Vec<Value>>,
    /// In a huge function those lists could take quadratic space, so they are left empty. Instead
    /// every slot is cleared on entry, and is a root at every safepoint.
    pub(super) is_huge: bool,
}

impl Roots {
    /// `is_root` picks the values that may be addresses of objects that move.
    pub(super) fn new(
        function: &Function,
        cfg: &Cfg,
        spills: &Spills,
        is_root: impl Fn(Value) -> bool,
        collects: impl Fn(&Inst) -> Collects,
    ) -> Roots {
        let mut roots = Roots {
            homes: vec![Home::Register; function.value_count()],
            home_slots: 0,
            safepoints: FxHashMap::default(),
            is_huge: function.size() > HUGE_FUNCTION,
        };
        let liveness =
            if roots.is_huge { None } else { Some(Liveness::new(function, cfg, &is_root)) };
        let mut live = FxHashSet::default();
        for &block in cfg.order() {
            if let Some(liveness) = &liveness {
                live.extend(liveness.live_out(block));
            }
            roots.walk_backwards(function, spills, block, &is_root, &collects, &mut live);
            if roots.is_huge {
                // Without liveness across blocks, whatever enters a block needs a slot for good.
                for &value in &live {
                    roots.give_slot(value);
                }
            }
            live.clear();
        }
        roots
    }

    pub(super) fn home(&self, value: Value) -> Home {
        self.homes[value.index()]
    }

    /// Turns `live` from what is live out of a block into what is live into it, and records the
    /// safepoints on the way.
    fn walk_backwards(
        &mut self,
        function: &Function,
        spills: &Spills,
        id: BlockId,
        is_root: &impl Fn(Value) -> bool,
        collects: &impl Fn(&Inst) -> Collects,
        live: &mut FxHashSet<Value>,
    ) {
        let block = &function[id];
        let add_uses = |live: &mut FxHashSet<Value>, values: &[Value]| {
            live.extend(values.iter().filter(|&&value| is_root(value)));
        };
        for target in &block.targets {
            add_uses(live, &target.args);
        }
        for index in (0..=block.body.len()).rev() {
            let inst = block.body.get(index).unwrap_or(&block.end);
            if let Some(result) = inst.result {
                live.remove(&result);
            }
            let collects = collects(inst);
            if collects == Collects::WhenAllocating {
                add_uses(live, &inst.args);
            }
            if collects != Collects::Never {
                let at = Position { block: id, index };
                self.add_safepoint(at, collects, spills.around.get(&at), live);
            }
            add_uses(live, &inst.args);
        }
        for param in &block.params {
            live.remove(param);
        }
    }

    /// `spilled` are the values that are to stay in registers, if this is a rare call.
    fn add_safepoint(
        &mut self,
        at: Position,
        collects: Collects,
        spilled: Option<&Vec<Value>>,
        live: &mut FxHashSet<Value>,
    ) {
        if self.is_huge {
            // A slot is for good, so these need not be seen again.
            for value in std::mem::take(live) {
                self.give_slot(value);
            }
            self.safepoints.insert(at, Vec::new());
            return;
        }
        let mut values: Vec<Value> = live.iter().copied().collect();
        // The latest values are the likeliest to be in use, so they get the registers.
        values.sort_unstable_by(|a, b| b.cmp(a));
        let mut free_registers = MOST_SAVED;
        for &value in &values {
            let is_worth_saving =
                collects != Collects::InCall || spilled.is_some_and(|it| it.contains(&value));
            if is_worth_saving && free_registers > 0 && !self.has_slot(value) {
                self.homes[value.index()] = Home::Saved;
                free_registers -= 1;
            } else {
                self.give_slot(value);
            }
        }
        self.safepoints.insert(at, values);
    }

    pub(super) fn has_slot(&self, value: Value) -> bool {
        matches!(self.home(value), Home::Slot(_))
    }

    fn give_slot(&mut self, value: Value) {
        if !self.has_slot(value) {
            self.homes[value.index()] = Home::Slot(self.home_slots);
            self.home_slots += 1;
        }
    }
}
