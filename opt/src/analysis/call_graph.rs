//! Which functions call which, and what follows from that.

use fourc_common::ir::{FuncId, Module, Op};

/// How many instructions may be tuned in functions that run once and have no nested loop.
const PLAIN_LOOP_BUDGET: usize = 20_000;

/// The calls of a module. A call of a closure may reach any function that one is made of.
#[derive(Clone, Debug)]
pub struct CallGraph {
    /// By function. One more node, the last, stands for "some closure".
    callees: Vec<Vec<usize>>,
    /// The strongly connected components, callees first.
    components: Vec<Vec<usize>>,
    is_recursive: Vec<bool>,
    is_hot: Vec<bool>,
    repays_tuning: Vec<bool>,
}

impl CallGraph {
    /// The graph of `module`.
    pub fn new(module: &Module) -> CallGraph {
        let any_closure = module.functions.len();
        let mut callees = vec![Vec::new(); any_closure + 1];
        let mut is_hot = vec![false; any_closure + 1];
        // By function: 0 without a loop, 1 with one, 2 if loops may nest.
        let mut loop_depths = vec![0; any_closure];
        for (caller, function) in module.functions.iter().enumerate() {
            // A block is taken to be in a loop if a backward jump passes over it.
            let mut loop_start = usize::MAX;
            for (index, block) in function.blocks.iter().enumerate().rev() {
                for start in block.successors().map(|it| it.index()).filter(|&it| it <= index) {
                    let depth = 1 + usize::from(loop_start < start);
                    loop_depths[caller] = loop_depths[caller].max(depth);
                    loop_start = loop_start.min(start);
                }
                for inst in block.insts() {
                    let callee = match (inst.op, inst.op.function()) {
                        (Op::Call(callee), _) => callee.index(),
                        (Op::CallClosure, _) => any_closure,
                        (_, Some(target)) => {
                            callees[any_closure].push(target.index());
                            continue;
                        }
                        _ => continue,
                    };
                    callees[caller].push(callee);
                    is_hot[callee] |= loop_start <= index;
                }
            }
        }
        module.exports.iter().for_each(|export| is_hot[export.function.index()] = true);
        let components = components(&callees);
        let mut is_recursive = vec![false; callees.len()];
        for component in components.iter().rev() {
            for &node in component {
                is_recursive[node] = component.len() > 1 || callees[node].contains(&node);
                if is_recursive[node] || is_hot[node] {
                    is_hot[node] = true;
                    callees[node].iter().for_each(|&callee| is_hot[callee] = true);
                }
            }
        }
        let has_plain_loops = |&index: &usize| !is_hot[index] && loop_depths[index] == 1;
        let plain = (0..any_closure).filter(has_plain_loops).map(|it| module.functions[it].size());
        let least_depth = if plain.sum::<usize>() > PLAIN_LOOP_BUDGET { 2 } else { 1 };
        let repays = |index: usize| is_hot[index] || loop_depths[index] >= least_depth;
        let repays_tuning = (0..any_closure).map(repays).collect();
        CallGraph { callees, components, is_recursive, is_hot, repays_tuning }
    }

    /// Every function, each after those that it calls, recursion apart.
    pub fn bottom_up(&self) -> impl Iterator<Item = FuncId> {
        let nodes = self.components.iter().flatten().copied();
        nodes.filter(|&node| node + 1 < self.callees.len()).map(FuncId::from_index)
    }

    /// Whether a function may be under way twice at once.
    pub fn is_recursive(&self, function: FuncId) -> bool {
        self.is_recursive[function.index()]
    }

    /// Whether a function may be called often: from a loop, in a recursion, or by the host.
    pub fn is_hot(&self, function: FuncId) -> bool {
        self.is_hot[function.index()]
    }

    /// Whether a function is likely to run for longer than making good code for it takes: it is
    /// hot, or has a loop. In a program with very many plain loops, it takes a nested one.
    pub fn repays_tuning(&self, function: FuncId) -> bool {
        self.repays_tuning[function.index()]
    }

    /// Merges into each function's `own` fact those of all that it may call. The second answer
    /// is the fact for a call of an unknown closure.
    pub fn summarize<T: Clone + Default>(
        &self,
        mut own: impl FnMut(FuncId) -> T,
        merge: impl Fn(&mut T, &T),
    ) -> (Vec<T>, T) {
        let functions = (0..self.callees.len() - 1).map(FuncId::from_index);
        let mut facts: Vec<T> = functions.map(&mut own).chain([T::default()]).collect();
        for component in &self.components {
            let mut shared = T::default();
            for &node in component {
                self.callees[node]
                    .iter()
                    .chain([&node])
                    .for_each(|&it| merge(&mut shared, &facts[it]));
            }
            component.iter().for_each(|&node| facts[node] = shared.clone());
        }
        let of_closures = facts.pop().unwrap_or_default();
        (facts, of_closures)
    }
}

/// Tarjan's algorithm, with a stack of its own so that a long chain of calls is safe.
fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    let mut lowest = vec![UNSEEN; edges.len()];
    let (mut components, mut open) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        // Each step is a node, its place in `open`, and how many of its edges were followed.
        let mut path = Vec::from_iter((lowest[root] == UNSEEN).then_some((root, open.len(), 0)));
        while let Some((node, place, followed)) = path.pop() {
            if lowest[node] == UNSEEN {
                lowest[node] = place;
                open.push(node);
            }
            match edges[node].get(followed) {
                Some(&next) if lowest[next] == UNSEEN => {
                    path.extend([(node, place, followed), (next, open.len(), 0)]);
                }
                Some(&next) => {
                    lowest[node] = lowest[node].min(lowest[next]);
                    path.push((node, place, followed + 1));
                }
                None if lowest[node] == place => {
                    open[place..].iter().for_each(|&member| lowest[member] = DONE);
                    components.push(open.split_off(place));
                }
                None => {}
            }
        }
    }
    components
}
