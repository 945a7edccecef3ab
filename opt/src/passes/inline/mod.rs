//! Replaces calls by their callees' bodies (inlining, or procedure integration).
//!
//! This saves the call. More important, the other passes look at one function at a time, and can
//! now fit the callee's code to this caller's arguments:
//!
//! ```text
//! func @double(n):                   top:         …
//!     m = add n, n                                jump -> copy(x)
//!     return m                 =>    copy(n2):    m2 = add n2, n2
//! top:  …                                         jump -> rest(m2)
//!     y = call @double x             rest(y):     print y
//!     print y
//! ```
//!
//! The price is more code, so the pass has three parts:
//!
//! | File | Question |
//! |---|---|
//! | this one | Which calls are worth it? |
//! | `recursion.rs` | What can be done for a function that calls itself? |
//! | `copy.rs` | How is a call replaced, without changing exceptions or call stacks? |
//!
//! Callees are handled before their callers. So what is copied has had its own calls inlined, its
//! size is final, and a copy need not be looked through again. Among functions that call each
//! other, one has to come first, and copies the others as they are.

mod copy;
mod recursion;

use fourc_common::ir::{FuncId, Function, Module, Op};

use self::copy::{Body, replace_calls};
use crate::analysis::{CallGraph, Effects, Flow, may_loop};

// The largest callee that is inlined, by how much a call can gain.
/// The call runs once, so the body must be hardly larger than the call.
const LARGEST_IF_COLD: usize = 6;
/// The caller runs often, by the estimate of `CallGraph::is_hot`.
const LARGEST_IF_HOT: usize = 40;
/// The call stands in a loop.
const LARGEST_IN_LOOP: usize = 120;
/// The call runs often and is the only use of a callee without loops, so the original will go.
const LARGEST_IF_ONLY_USE: usize = 400;

/// A caller grows by at most its own size and this.
const GROWTH: usize = 600;

struct Inliner {
    graph: CallGraph,
    effects: Effects,
    /// By function, its [`cost`] as it is now.
    costs: Vec<usize>,
    /// By function, how many calls, closures and exports named it before the pass.
    uses: Vec<usize>,
}

pub(crate) fn run(module: &mut Module) {
    let graph = CallGraph::new(module);
    let order: Vec<FuncId> = graph.bottom_up().collect();
    let mut inliner = Inliner {
        effects: Effects::new(module, &graph),
        graph,
        costs: module.functions.iter().map(cost).collect(),
        uses: count_uses(module),
    };
    for id in order {
        if !module[id].insts().any(|inst| matches!(inst.op, Op::Call(_))) {
            continue;
        }
        let mut caller = inliner.with_calls_inlined(module, id);
        if inliner.graph.is_recursive(id) {
            recursion::unfold(&mut caller, id, &inliner.effects);
        }
        inliner.costs[id.index()] = cost(&caller);
        module[id] = caller;
    }
}

impl Inliner {
    /// A copy of a function, in which the calls that are worth it are inlined, first come first
    /// served.
    fn with_calls_inlined(&self, module: &Module, id: FuncId) -> Function {
        let mut caller = module[id].clone();
        let loops = if may_loop(&caller) { Some(Flow::new(&caller).loops) } else { None };
        let mut allowance = self.costs[id.index()] + GROWTH;
        replace_calls(&mut caller, &self.effects, |block, callee| {
            let is_in_loop = loops.as_ref().is_some_and(|loops| loops.depth(block) > 0);
            let cost = self.costs[callee.index()];
            if cost > allowance || cost > self.largest_callee(module, id, callee, is_in_loop) {
                return None;
            }
            // A copy of a function that calls itself would still hold that call.
            if count_calls(&module[callee], callee) > 0 {
                return None;
            }
            allowance -= cost;
            Some(Body::Whole(&module[callee]))
        });
        caller
    }

    fn largest_callee(
        &self,
        module: &Module,
        caller: FuncId,
        callee: FuncId,
        is_in_loop: bool,
    ) -> usize {
        if !is_in_loop && !self.graph.is_hot(caller) {
            return LARGEST_IF_COLD;
        }
        // A callee with a loop spends its time there, and is better off with registers of its own.
        if self.uses[callee.index()] == 1 && !may_loop(&module[callee]) {
            return LARGEST_IF_ONLY_USE;
        }
        if is_in_loop { LARGEST_IN_LOOP } else { LARGEST_IF_HOT }
    }
}

/// A function's size, without the instructions that will mostly vanish. Those that count work
/// against the host's limit on fuel are left out too, so that setting a limit changes no decision.
fn cost(function: &Function) -> usize {
    let is_free = |op| matches!(op, Op::Const(_) | Op::Jump | Op::Fuel(_));
    function.insts().filter(|inst| !is_free(inst.op)).count()
}

fn count_calls(function: &Function, callee: FuncId) -> usize {
    function.insts().filter(|inst| inst.op == Op::Call(callee)).count()
}

fn count_uses(module: &Module) -> Vec<usize> {
    let mut uses = vec![0; module.functions.len()];
    for inst in module.functions.iter().flat_map(Function::insts) {
        if let Some(named) = inst.op.function() {
            uses[named.index()] += 1;
        }
    }
    for export in &module.exports {
        uses[export.function.index()] += 1;
    }
    uses
}
