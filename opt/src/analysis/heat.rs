//! Guesses which functions run often (static frequency estimation).
//!
//! Optimizing costs time on every run, so it should go where the program's own time goes. A
//! function is *hot* if it is called from a loop, is recursive or is exported, and so is all that
//! a hot function calls:
//!
//! ```text
//! main:  call @set_up               set_up is cold
//!        loop { call @step }        step is hot
//! step:  call @square               square is hot
//! ```
//!
//! A wrong guess costs only speed. So loops are not found properly here, which would take a
//! dominator tree: a block counts as in a loop if a backward jump passes over it.

use fourc_common::ir::{Function, Module};

use super::call_graph::called_node;

/// How many instructions may be tuned in functions that run once and have no nested loop.
const PLAIN_LOOP_BUDGET: usize = 20_000;

/// Both lists are by node of the call graph.
#[derive(Clone, Debug)]
pub(super) struct Heat {
    pub(super) is_hot: Vec<bool>,
    pub(super) repays_tuning: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Looping {
    Never,
    Plain,
    Nested,
}

impl Heat {
    /// `components` has callees first.
    pub(super) fn new(
        module: &Module,
        callees: &[Vec<usize>],
        components: &[Vec<usize>],
        is_recursive: &[bool],
    ) -> Heat {
        let mut is_hot = is_recursive.to_vec();
        for export in &module.exports {
            is_hot[export.function.index()] = true;
        }
        let mut loopings = Vec::with_capacity(module.functions.len());
        for function in &module.functions {
            loopings.push(mark_calls_in_loops(module, function, &mut is_hot));
        }
        for &caller in components.iter().rev().flatten() {
            if is_hot[caller] {
                for &callee in &callees[caller] {
                    is_hot[callee] = true;
                }
            }
        }
        let repays_tuning = choose_for_tuning(module, &is_hot, &loopings);
        Heat { is_hot, repays_tuning }
    }
}

/// Marks what a function calls from its loops as hot, and tells what loops it has.
fn mark_calls_in_loops(module: &Module, function: &Function, is_hot: &mut [bool]) -> Looping {
    let mut looping = Looping::Never;
    // The first block that a jump from here or from further down goes back to.
    let mut loop_start = usize::MAX;
    for (index, block) in function.blocks.iter().enumerate().rev() {
        for target in block.successors() {
            if target.index() <= index {
                let is_inside_another = loop_start < target.index();
                looping =
                    looping.max(if is_inside_another { Looping::Nested } else { Looping::Plain });
                loop_start = loop_start.min(target.index());
            }
        }
        if loop_start <= index {
            for callee in block.insts().filter_map(|inst| called_node(module, inst)) {
                is_hot[callee] = true;
            }
        }
    }
    looping
}

fn choose_for_tuning(module: &Module, is_hot: &[bool], loopings: &[Looping]) -> Vec<bool> {
    let mut size_with_plain_loops = 0;
    for (index, function) in module.functions.iter().enumerate() {
        if !is_hot[index] && loopings[index] == Looping::Plain {
            size_with_plain_loops += function.size();
        }
    }
    let least =
        if size_with_plain_loops > PLAIN_LOOP_BUDGET { Looping::Nested } else { Looping::Plain };
    (0..loopings.len()).map(|index| is_hot[index] || loopings[index] >= least).collect()
}
