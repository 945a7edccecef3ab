//! Where each reference lives while the collector may run.
//!
//! The collector moves objects, so it must find and update every live reference, and it looks
//! only in frame slots. A reference that is live across a real call gets a slot for good. One
//! that is live only across the slow path of an allocation or of big arithmetic stays in a
//! register, and that slow path saves and reloads it; so hot loops pay nothing.

use fourc_common::ir::{BlockId, Cfg, Function, Inst, Op, Type, Value};
use fourc_opt::analysis::Liveness;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{HUGE_FUNCTION, Plan};
use crate::runtime::Image;
use crate::runtime::layout::OptionalForm;

/// More references than this would not stay in registers anyway.
const MOST_SAVED: usize = 10;

/// A growable array of more elements than this might be a large object, and is made by a helper.
pub(super) const LONGEST_INLINE_LIST: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Collects {
    Never,
    /// Only on a cold path.
    Rarely,
    /// In a helper or a function that it always calls.
    Maybe,
}

/// Whether an instruction other than a call can run the collector.
pub(super) fn collects(image: &Image, function: &Function, inst: &Inst) -> Collects {
    let Some(result) = inst.result.map(|result| function.type_of(result)) else {
        return match inst.op {
            Op::ArrayPush => Collects::Rarely,
            Op::MapSet | Op::CallImport(_) => Collects::Maybe,
            _ => Collects::Never,
        };
    };
    let first = inst.args.first().map(|&arg| function.type_of(arg));
    match inst.op {
        Op::CallImport(_) => Collects::Maybe,
        _ if !image.layouts.is_reference(result) => Collects::Never,
        Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_) | Op::Select | Op::Unwrap => {
            Collects::Never
        }
        Op::ArrayGet | Op::ArrayPop | Op::MapGet | Op::FieldGet(_) | Op::GlobalGet(_) => {
            Collects::Never
        }
        Op::ExceptionMessage | Op::Call(_) | Op::CallClosure => Collects::Never,
        Op::Some if image.layouts.optional(result) != OptionalForm::Boxed => Collects::Never,
        Op::Convert if first.and_then(Type::int).is_none_or(|int| int.bits() < 64) => {
            Collects::Never
        }
        Op::Format if first == Some(Type::CHAR) => Collects::Rarely,
        Op::Some | Op::AnyNew | Op::StructNew | Op::ClosureNew(_) | Op::ClosureAdapt(_) => {
            Collects::Rarely
        }
        Op::ArrayNew if !image.layouts.is_growable(result) => Collects::Rarely,
        Op::ArrayNew if inst.args.len() <= LONGEST_INLINE_LIST => Collects::Rarely,
        _ if result == Type::BIG => Collects::Rarely,
        _ => Collects::Maybe,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    /// The collector never needs to see it.
    Register,
    /// In a register, and saved around slow paths.
    Saved,
    /// In the frame slot with this number.
    Slot(u32),
}

pub(super) struct Roots {
    pub(super) homes: Vec<Home>,
    /// The slots that are homes. Those for saving come after them.
    pub(super) home_slots: u32,
    /// For each instruction that can collect, the references that are needed afterwards. In a
    /// huge function these lists could be quadratic, so there are none: every slot is cleared
    /// on entry and is a root throughout.
    pub(super) live: Option<FxHashMap<(BlockId, usize), Vec<Value>>>,
}

impl Roots {
    /// `is_root` picks the values that may be addresses of objects that move.
    pub(super) fn new(
        plan: &Plan<'_>,
        function: &Function,
        cfg: &Cfg,
        is_root: impl Fn(Value) -> bool,
    ) -> Roots {
        let is_huge = function.size() > HUGE_FUNCTION;
        let liveness = (!is_huge).then(|| Liveness::new(function, cfg, &is_root));
        let homes = vec![Home::Register; function.value_count()];
        let mut roots = Roots { homes, home_slots: 0, live: (!is_huge).then(FxHashMap::default) };
        let mut live = FxHashSet::default();
        for &id in cfg.order() {
            let block = &function[id];
            live.extend(liveness.iter().flat_map(|liveness| liveness.live_out(id)));
            live.extend(block.targets.iter().flat_map(|it| &it.args).filter(|&&arg| is_root(arg)));
            for (index, inst) in (0..=block.body.len()).rev().zip(block.insts().rev()) {
                inst.result.inspect(|result| _ = live.remove(result));
                let collects = match inst.op.is_call() && plan.call_may_collect(inst.op) {
                    true => Collects::Maybe,
                    false => collects(plan.image, function, inst),
                };
                // An inline allocation stores its operands afterwards. A callee or a helper
                // looks after those that it is given.
                let operands = inst.args.iter().copied().filter(|&arg| is_root(arg));
                if collects == Collects::Rarely && stores_operands(inst.op) {
                    live.extend(operands.clone());
                }
                if collects != Collects::Never {
                    roots.safepoint((id, index), collects, &mut live);
                }
                live.extend(operands);
            }
            block.params.iter().for_each(|param| _ = live.remove(param));
            std::mem::take(&mut live)
                .into_iter()
                .filter(|_| is_huge)
                .for_each(|it| roots.give_slot(it));
        }
        roots
    }

    fn safepoint(&mut self, at: (BlockId, usize), collects: Collects, live: &mut FxHashSet<Value>) {
        let Some(lists) = &mut self.live else {
            return std::mem::take(live).into_iter().for_each(|value| self.give_slot(value));
        };
        let mut values: Vec<Value> = live.iter().copied().collect();
        // The latest values are the likeliest to be in use, so they get the registers.
        values.sort_unstable_by(|a, b| b.cmp(a));
        lists.insert(at, values.clone());
        let mut registers = if collects == Collects::Rarely { MOST_SAVED } else { 0 };
        for value in values {
            if registers > 0 && !matches!(self.homes[value.index()], Home::Slot(_)) {
                self.homes[value.index()] = Home::Saved;
                registers -= 1;
            } else {
                self.give_slot(value);
            }
        }
    }

    fn give_slot(&mut self, value: Value) {
        if !matches!(self.homes[value.index()], Home::Slot(_)) {
            self.homes[value.index()] = Home::Slot(self.home_slots);
            self.home_slots += 1;
        }
    }
}

fn stores_operands(op: Op) -> bool {
    let is_closure = matches!(op, Op::ClosureNew(_) | Op::ClosureAdapt(_));
    is_closure || matches!(op, Op::Some | Op::AnyNew | Op::StructNew | Op::ArrayNew)
}
