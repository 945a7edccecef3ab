//! Tells a function what all its callers pass (interprocedural constant propagation).
//!
//! A size or a mode is often handed down through several functions that are too large to inline.
//! If every call gives a parameter the same constant, the function can use that constant:
//!
//! ```text
//! search(depth, n) { … search(depth + 1, n) … }    =>    search(depth, _) { … search(depth + 1, 8) … }
//! search(0, 8)
//! ```
//!
//! Callers come first, so a constant goes all the way down in one pass. A function that the host
//! can call, or that a closure is made of, has callers that cannot be seen.

use fourc_common::ir::{BlockId, FuncId, Function, Inst, Module, Op};

use crate::analysis::CallGraph;
use crate::edit::{Constants, Replacements};

/// What the calls that have been looked at pass for one parameter.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Constant(u64),
    Various,
}

impl Passed {
    fn or(self, other: Passed) -> Passed {
        match (self, other) {
            (Passed::Nothing, _) => other,
            _ if self == other => self,
            _ => Passed::Various,
        }
    }
}

pub(crate) fn run(module: &mut Module) {
    let mut order: Vec<FuncId> = CallGraph::new(module).bottom_up().collect();
    order.reverse();
    let mut passed: Vec<Vec<Passed>> = Vec::new();
    for function in &module.functions {
        passed.push(vec![Passed::Nothing; function.params.len()]);
    }
    for id in with_unseen_callers(module, &order) {
        passed[id.index()].fill(Passed::Various);
    }
    for id in order {
        // Its own calls count too, unless they hand a parameter on as it is.
        note_calls(&module[id], id, &mut passed, |callee| callee == id);
        use_constants(&mut module[id], &passed[id.index()]);
        note_calls(&module[id], id, &mut passed, |callee| callee != id);
    }
}

/// The functions that are called from outside, through a closure, or by one that comes after them.
fn with_unseen_callers(module: &Module, order: &[FuncId]) -> Vec<FuncId> {
    let mut unseen: Vec<FuncId> = module.exports.iter().map(|export| export.function).collect();
    unseen.push(module.entry);
    let mut is_done = vec![false; order.len()];
    for &id in order {
        for inst in module[id].insts() {
            match inst.op {
                Op::Call(callee) if !is_done[callee.index()] => {}
                op => unseen.extend(op.function()),
            }
        }
        is_done[id.index()] = true;
    }
    unseen
}

fn note_calls(
    caller: &Function,
    id: FuncId,
    passed: &mut [Vec<Passed>],
    is_wanted: impl Fn(FuncId) -> bool,
) {
    let mut constants = None;
    for inst in caller.insts() {
        let Op::Call(callee) = inst.op else { continue };
        if !is_wanted(callee) {
            continue;
        }
        let constants = constants.get_or_insert_with(|| Constants::new(caller));
        for (position, &arg) in inst.args.iter().enumerate() {
            let is_handed_on = callee == id && caller[BlockId::ENTRY].params[position] == arg;
            if !is_handed_on {
                let so_far = &mut passed[callee.index()][position];
                *so_far = so_far.or(constants.get(arg).map_or(Passed::Various, Passed::Constant));
            }
        }
    }
}

fn use_constants(function: &mut Function, passed: &[Passed]) {
    if !passed.iter().any(|it| matches!(it, Passed::Constant(_))) {
        return;
    }
    let mut replacements = Replacements::new(function);
    let entry = &function[BlockId::ENTRY];
    let origin = entry.end.origin;
    // A charge for fuel stays first, where `inline` looks for it.
    let start = entry.body.iter().take_while(|inst| matches!(inst.op, Op::Fuel(_))).count();
    for (param, &passed) in entry.params.clone().into_iter().zip(passed) {
        if let Passed::Constant(bits) = passed {
            let constant = function.new_value(function.type_of(param));
            let definition = Inst::new(Some(constant), Op::Const(bits), &[], origin);
            function[BlockId::ENTRY].body.insert(start, definition);
            replacements.insert(param, constant);
        }
    }
    replacements.apply(function);
    function.renumber();
}
