//! Which functions call which (the call graph).
//!
//! A direct call names its callee. A call of a closure does not, so it is taken to reach every
//! function that a closure is made of anywhere. One more node stands for those:
//!
//! ```text
//! main:   f = function @twice        main → apply → (any closure) → twice
//!         call @apply f              main → fact → fact
//!         call @fact n
//! apply:  call.closure f, x
//! ```
//!
//! A function on a cycle, as `fact` is, is recursive. Only those check the depth of the stack in
//! native code, so no cycle may be missed. `components.rs` finds the cycles, and also gives the
//! order in which facts about callees can be summed up for their callers.

use fourc_common::ir::{FuncId, Inst, Module};

use super::action::Action;
use super::components::components;
use super::heat::Heat;

/// The calls of a module. A call of a closure may reach any function that one is made of.
#[derive(Clone, Debug)]
pub struct CallGraph {
    /// By node: one for each function, and a last for "any closure".
    callees: Vec<Vec<usize>>,
    /// Callees first.
    components: Vec<Vec<usize>>,
    is_recursive: Vec<bool>,
    heat: Heat,
}

impl CallGraph {
    /// The graph of `module`.
    pub fn new(module: &Module) -> CallGraph {
        let callees = callees(module);
        let components = components(&callees);
        let mut is_recursive = vec![false; callees.len()];
        for component in &components {
            for &node in component {
                is_recursive[node] = component.len() > 1 || callees[node].contains(&node);
            }
        }
        let heat = Heat::new(module, &callees, &components, &is_recursive);
        CallGraph { callees, components, is_recursive, heat }
    }

    /// Every function, each after those that it calls, recursion apart.
    pub fn bottom_up(&self) -> impl Iterator<Item = FuncId> {
        let nodes = self.components.iter().flatten().copied();
        nodes.filter(|&node| node < self.function_count()).map(FuncId::from_index)
    }

    /// Whether a function may be under way twice at once.
    pub fn is_recursive(&self, function: FuncId) -> bool {
        self.is_recursive[function.index()]
    }

    /// Whether a function may be called often: from a loop, in a recursion, or by the host.
    pub fn is_hot(&self, function: FuncId) -> bool {
        self.heat.is_hot[function.index()]
    }

    /// Whether a function is likely to run for longer than making good code for it takes: it is
    /// hot, or has a loop. In a program with very many plain loops, it takes a nested one.
    pub fn repays_tuning(&self, function: FuncId) -> bool {
        self.heat.repays_tuning[function.index()]
    }

    /// Merges into each function's `own` fact those of all that it may call. The second answer
    /// is the fact for a call of an unknown closure.
    pub fn summarize<T: Clone + Default>(
        &self,
        own: impl FnMut(FuncId) -> T,
        merge: impl Fn(&mut T, &T),
    ) -> (Vec<T>, T) {
        let mut facts: Vec<T> =
            (0..self.function_count()).map(FuncId::from_index).map(own).collect();
        // "Any closure" does nothing itself.
        facts.push(T::default());
        for component in &self.components {
            // The members of a cycle all reach each other, so they share one fact.
            let mut shared = T::default();
            for &node in component {
                for &callee in &self.callees[node] {
                    merge(&mut shared, &facts[callee]);
                }
                merge(&mut shared, &facts[node]);
            }
            for &node in component {
                facts[node] = shared.clone();
            }
        }
        let of_any_closure = facts.pop().unwrap_or_default();
        (facts, of_any_closure)
    }

    fn function_count(&self) -> usize {
        self.callees.len() - 1
    }
}

/// The edges, by node.
fn callees(module: &Module) -> Vec<Vec<usize>> {
    let any_closure = module.functions.len();
    let mut callees = vec![Vec::new(); any_closure + 1];
    for (caller, function) in module.functions.iter().enumerate() {
        for inst in function.insts() {
            if let Some(callee) = called_node(module, inst) {
                callees[caller].push(callee);
            } else if Action::of(inst.op) == Action::MakeClosure {
                callees[any_closure].push(named_node(inst));
            }
        }
    }
    callees
}

/// The node that an instruction calls, if it is a call.
pub(super) fn called_node(module: &Module, inst: &Inst) -> Option<usize> {
    match Action::of(inst.op) {
        Action::CallFunction => Some(named_node(inst)),
        Action::CallClosure => Some(module.functions.len()),
        _ => None,
    }
}

fn named_node(inst: &Inst) -> usize {
    inst.op.function().expect("a direct call and a new closure name their function").index()
}
