//! The built-in passes, and the order in which each level runs them (phase ordering).
//!
//! Passes feed each other: inlining shows constants, constants decide branches, and decided
//! branches leave dead code. No order is best for every program, and repeating all until nothing
//! changes would take too long. So each level has a fixed list, in which cheap passes come again.

use std::sync::Mutex;

use fourc_common::ir::{Function, Module};

use crate::analysis::{CallGraph, Effects, may_loop};
use crate::passes::{self, Context};
use crate::{Pass, on_cores};

/// How hard a program is optimized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum OptLevel {
    /// Not at all: the code follows the source.
    O0,
    /// By a few quick passes that copy no code.
    O1,
    /// Fully.
    #[default]
    O2,
}

/// With fewer instructions than this for each thread, starting it would cost more than it gains.
const PARALLEL_SIZE: usize = 5000;

/// Code that runs once cannot repay its optimization. Past this size that starts to matter.
const LARGE_PROGRAM: usize = 10_000;

type FunctionPass = fn(&mut Function, &Context<'_>);

struct BuiltIn {
    name: &'static str,
    summary: &'static str,
    scope: Scope,
}

enum Scope {
    Module(fn(&mut Module)),
    Function(FunctionPass),
    /// Only the functions that have a loop.
    Loops(FunctionPass),
}

/// Makes a constant for each row of the table below, and `ALL`, which lists them.
macro_rules! built_in {
    ($($constant:ident $name:literal $scope:ident($module:ident) $summary:literal)*) => {
        $(const $constant: &BuiltIn =
            &BuiltIn { name: $name, summary: $summary, scope: Scope::$scope(passes::$module::run) };)*
        const ALL: &[&BuiltIn] = &[$($constant),*];
    };
}

built_in! {
    CONSTANTS "constants" Function(constants) "propagate constants and copies, and decide constant branches"
    SIMPLIFY "simplify" Function(simplify) "apply algebraic identities, and call known closures directly"
    CONTROL_FLOW "control-flow" Function(control_flow) "merge blocks, and jump past empty and decided ones"
    VALUE_NUMBERING "value-numbering" Function(value_numbering) "reuse earlier results, loads and checks"
    DEAD_CODE "dead-code" Function(dead_code) "drop instructions and parameters that nothing needs"
    INLINE "inline" Module(inline) "replace calls by their callees' bodies, and unfold recursion"
    ARGUMENTS "arguments" Module(arguments) "give a function the constants that all its callers pass"
    GLOBALS "globals" Module(globals) "turn globals into constants or locals where that is possible"
    LOOP_GLOBALS "loop-globals" Loops(loop_globals) "keep globals in registers while a loop runs"
    ESCAPE "escape" Function(escape) "keep objects that never leave a function off the heap"
    UNBOX "unbox" Function(unbox) "pass objects that are only read between blocks in parts"
    STRINGS "strings" Function(strings) "append pieces one by one, and make no string that is not needed"
    CHARACTERS "characters" Function(characters) "compare strings of at most one character as numbers"
    SLICES "slices" Loops(slices) "replace a loop that copies characters with one slice"
    LITERALS "literals" Loops(literals) "unroll a loop over the characters of a short constant"
    HOIST "hoist" Loops(hoist) "move invariant computations and loads out of loops"
    PEEL "peel" Loops(peel) "copy a loop's first turn, so that invariant checks run only there"
    RANGES "ranges" Loops(ranges) "drop overflow checks and comparisons that value ranges settle"
    SELECT "select" Function(select) "replace a short branch that runs often by `select`"
    PRUNE "prune" Module(prune) "drop functions that nothing reaches"
    SPLIT "split" Module(split) "cut huge functions into pieces that compile in linear time"
    VERSION "version" Loops(version) "copy a loop behind tests that let native code leave its checks out"
    METER "meter" Module(meter) "charge fuel on entering a function and at each turn of a loop"
}

const O1: &[&BuiltIn] =
    &[PRUNE, CONSTANTS, SIMPLIFY, CONTROL_FLOW, VALUE_NUMBERING, HOIST, DEAD_CODE, CONTROL_FLOW];

#[rustfmt::skip]
const O2: &[&BuiltIn] = &[
    PRUNE, SIMPLIFY, CONTROL_FLOW,
    // The first round shows which closures are called, and the second inlines those.
    INLINE, GLOBALS, CONSTANTS, CONTROL_FLOW, SIMPLIFY, DEAD_CODE, ESCAPE, SIMPLIFY,
    INLINE, PRUNE, ARGUMENTS, LOOP_GLOBALS, LITERALS, CONSTANTS, CONTROL_FLOW, SIMPLIFY, DEAD_CODE,
    UNBOX, ESCAPE, VALUE_NUMBERING, HOIST, SLICES, PEEL, VALUE_NUMBERING, RANGES, CONSTANTS, CHARACTERS, STRINGS,
    DEAD_CODE, CONTROL_FLOW, SELECT, CONTROL_FLOW,
];

impl Pass for BuiltIn {
    fn name(&self) -> &str {
        self.name
    }

    fn summary(&self) -> &str {
        self.summary
    }

    fn run(&self, module: &mut Module) {
        run(module, &[self]);
    }
}

/// Every built-in pass.
pub fn passes() -> Vec<&'static dyn Pass> {
    ALL.iter().map(|&pass| pass as _).collect()
}

/// The passes that [`optimize`] runs, in order.
pub fn pipeline(level: OptLevel) -> Vec<&'static dyn Pass> {
    steps(level).iter().map(|&pass| pass as _).collect()
}

/// Optimizes a module that passes the verifier. A large one in which all code runs once is only
/// pruned.
pub fn optimize(module: &mut Module, level: OptLevel) {
    let steps = steps(level);
    let is_futile = !steps.is_empty() && size(module) >= LARGE_PROGRAM && all_runs_once(module);
    run(module, if is_futile { &[PRUNE] } else { steps });
}

fn all_runs_once(module: &Module) -> bool {
    let graph = CallGraph::new(module);
    !module.function_ids().any(|id| graph.repays_tuning(id))
}

/// Drops the blocks and functions that cannot be reached.
pub fn prune(module: &mut Module) {
    PRUNE.run(module);
}

/// Adds the `fuel` instructions that let a host bound a program's work. Do it before optimizing,
/// so that the program uses the same fuel at every level.
pub fn meter(module: &mut Module) {
    METER.run(module);
}

/// Cuts huge functions into pieces, which a native back end compiles in linear time.
pub fn split(module: &mut Module) {
    SPLIT.run(module);
}

/// Gives the inner loops of an optimized module fast copies. They are only faster as native code.
pub fn version(module: &mut Module) {
    VERSION.run(module);
}

fn size(module: &Module) -> usize {
    module.functions.iter().map(Function::size).sum()
}

fn steps(level: OptLevel) -> &'static [&'static BuiltIn] {
    match level {
        OptLevel::O0 => &[],
        OptLevel::O1 => O1,
        OptLevel::O2 => O2,
    }
}

/// Each pass finds every function [renumbered](Function::renumber), and leaves it so.
fn run(module: &mut Module, steps: &[&BuiltIn]) {
    for function in &mut module.functions {
        function.renumber();
    }
    let is_local = |step: &BuiltIn| !matches!(step.scope, Scope::Module(_));
    // A group is one pass over the module, or a run of passes over single functions.
    for group in steps.chunk_by(|a, b| is_local(a) && is_local(b)) {
        match group[0].scope {
            Scope::Module(pass) => pass(module),
            _ => run_on_functions(module, group),
        }
    }
}

/// Takes each function through all the steps while it is in the cache. Local passes only ever
/// remove effects, so what is known of the other functions stays true meanwhile.
fn run_on_functions(module: &mut Module, steps: &[&BuiltIn]) {
    let graph = CallGraph::new(module);
    let effects = Effects::new(module, &graph);
    let size = size(module);
    let ids = module.function_ids();
    let mut functions = std::mem::take(&mut module.functions);
    let is_large_program = size >= LARGE_PROGRAM;
    let queue = Mutex::new(ids.zip(&mut functions));
    // The lock is held only while a function is drawn.
    let draw = || queue.lock().ok()?.next();
    on_cores(size / PARALLEL_SIZE, || {
        while let Some((id, function)) = draw() {
            if !is_large_program || graph.repays_tuning(id) {
                let is_hot = graph.is_hot(id);
                let context = Context { module, effects: &effects, is_large_program, is_hot };
                run_on_function(function, steps, &context);
            }
        }
    });
    module.functions = functions;
}

fn run_on_function(function: &mut Function, steps: &[&BuiltIn], context: &Context<'_>) {
    let has_loops = may_loop(function);
    for step in steps {
        match step.scope {
            Scope::Function(pass) => pass(function, context),
            Scope::Loops(pass) if has_loops => pass(function, context),
            Scope::Loops(_) | Scope::Module(_) => {}
        }
    }
}
