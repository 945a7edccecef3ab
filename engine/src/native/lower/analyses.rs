//! All that is found out about a function before it is translated.

use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use fourc_opt::analysis::{Cfg, Flow, Loops, Ranges};
use rustc_hash::FxHashMap;

use super::{Source, may_move};
use crate::native::collects::Collects;
use crate::native::helpers::MATH;
use crate::native::joins::Joins;
use crate::native::lookups::Lookups;
use crate::native::plan::Plan;
use crate::native::roots::Roots;
use crate::native::spills::{Calls, Spills};
use crate::native::switches::Switches;
use crate::native::vectors::{Finder, VectorLoop};
use crate::walks::Walks;

/// Of a function that is not worth tuning, only the graph and the walks are known.
pub(super) struct Analyses<'a> {
    pub(super) cfg: Cfg,
    pub(super) walks: Walks,
    pub(super) ranges: Option<Ranges>,
    pub(super) loops: Option<Loops>,
    pub(super) joins: Joins,
    pub(super) lookups: Lookups,
    pub(super) spills: Spills,
    pub(super) switches: Switches,
    pub(super) vector_loops: FxHashMap<BlockId, VectorLoop<'a>>,
}

impl<'a> Analyses<'a> {
    pub(super) fn least(function: &Function) -> Self {
        Analyses {
            cfg: Cfg::new(function),
            walks: Walks::of(function),
            ranges: None,
            loops: None,
            joins: Joins::default(),
            lookups: Lookups::default(),
            spills: Spills::default(),
            switches: Switches::default(),
            vector_loops: FxHashMap::default(),
        }
    }

    pub(super) fn all(
        plan: &Plan<'_>,
        function: &'a Function,
        sources: &[Source],
        use_counts: &[u32],
    ) -> Self {
        let flow = Flow::new(function);
        let walks = Walks::of(function);
        let ranges = Ranges::new(function, &flow, &plan.effects);
        let joins = Joins::new(plan.image, function, &flow.cfg, &flow.loops, use_counts);
        let lookups = Lookups::new(function, &flow.cfg, &walks);

        let is_constant = |value: Value| matches!(sources[value.index()], Source::Constant(_));
        let calls = |inst: &Inst| {
            let collects = collects(plan, function, &joins, inst);
            let is_on_constant = inst.args.iter().any(|&arg| is_constant(arg));
            calls(function, inst, collects, walks.is_walking(inst), is_on_constant)
        };
        let spills = Spills::new(function, &flow, |value| !is_constant(value), calls);
        let switches = Switches::new(function, &flow.cfg, use_counts);
        let Flow { cfg, loops, .. } = flow;
        let layouts = &plan.image.layouts;
        let vector_loops =
            Finder { function, layouts, loops: &loops, ranges: &ranges, walks: &walks }.all();
        Analyses {
            cfg,
            walks,
            ranges: Some(ranges),
            loops: Some(loops),
            joins,
            lookups,
            spills,
            switches,
            vector_loops,
        }
    }

    pub(super) fn roots(&self, plan: &Plan<'_>, function: &Function, sources: &[Source]) -> Roots {
        let is_root = |value: Value| {
            plan.image.layouts.is_reference(function.type_of(value))
                && may_move(value, sources, self.ranges.as_ref())
                && self.joins.unmade(value).is_none()
        };
        let collects = |inst: &Inst| collects(plan, function, &self.joins, inst);
        Roots::new(function, &self.cfg, &self.spills, is_root, collects)
    }
}

fn collects(plan: &Plan<'_>, function: &Function, joins: &Joins, inst: &Inst) -> Collects {
    joins.collects(inst).unwrap_or_else(|| plan.collects(function, inst))
}

/// This is an estimate. A wrong answer costs only speed.
fn calls(
    function: &Function,
    inst: &Inst,
    collects: Collects,
    is_walking: bool,
    is_on_constant: bool,
) -> Calls {
    let operand = |index: usize| inst.args.get(index).map(|&arg| function.type_of(arg));
    match inst.op {
        Op::MapHas | Op::MapGet | Op::MapSet if operand(1) == Some(Type::STR) => Calls::Always,
        Op::MapSet => Calls::Seldom,
        Op::ArrayGet if is_walking => Calls::Seldom,
        Op::Concat if collects == Collects::InSlowPath => Calls::Seldom,
        Op::Eq | Op::Ne if operand(0) == Some(Type::STR) && !is_on_constant => Calls::Seldom,
        Op::Lt | Op::Le | Op::Gt | Op::Ge if operand(0) == Some(Type::STR) => Calls::Always,
        Op::Call(_) | Op::CallClosure | Op::Print | Op::Parse | Op::MapRemove => Calls::Always,
        Op::Rem if is_on_constant => Calls::Never,
        op if MATH.contains(&op) && operand(0).is_some_and(Type::is_float) => Calls::Always,
        _ if collects == Collects::InCall => Calls::Always,
        _ => Calls::Never,
    }
}
