//! Scalar replacement: a struct that is only read and written, never passed on, compared or
//! stored, becomes one variable for each field and is never allocated.
//!
//! Closures and optionals need no work here. Once `simplify` has turned their calls and unwraps
//! into uses of their contents, `dead-code` drops them, and the cells that a closure captured are
//! then structs like any other.

use fourc_common::ir::{Function, Op, Value, Variable, Variables};
use rustc_hash::FxHashMap;

use super::Context;
use crate::edit::Replacements;

pub(crate) fn run(function: &mut Function, _: &Context<'_>) {
    let mut objects = confined_objects(function);
    if objects.is_empty() {
        return;
    }
    let (mut variables, mut replacements) = (Variables::default(), Replacements::new(function));
    for id in function.block_ids() {
        let mut body = std::mem::take(&mut function[id].body);
        body.retain_mut(|inst| {
            replacements.update(inst);
            let object =
                if inst.op == Op::StructNew { inst.result } else { inst.args.first().copied() };
            let Some(fields) = object.and_then(|object| objects.get_mut(&object)) else {
                return true;
            };
            match (inst.op, inst.result) {
                (Op::FieldGet(field), Some(result)) => {
                    replacements
                        .insert(result, variables.get(function, id, fields[field as usize]));
                }
                (Op::FieldSet(field), _) => variables.set(id, fields[field as usize], inst.args[1]),
                _ => {
                    fields.extend(
                        inst.args.iter().map(|&arg| variables.declare(function.type_of(arg))),
                    );
                    fields
                        .iter()
                        .zip(&inst.args)
                        .for_each(|(&field, &arg)| variables.set(id, field, arg));
                }
            }
            false
        });
        function[id].body = body;
    }
    replacements.apply(function);
    variables.resolve(function);
    function.renumber();
}

fn confined_objects(function: &Function) -> FxHashMap<Value, Vec<Variable>> {
    let made = function.insts().filter(|inst| inst.op == Op::StructNew);
    let mut objects: FxHashMap<_, _> =
        made.filter_map(|it| Some((it.result?, Vec::new()))).collect();
    for block in function.blocks.iter().filter(|_| !objects.is_empty()).collect::<Vec<_>>() {
        let operands = block.insts().flat_map(|inst| {
            &inst.args[usize::from(matches!(inst.op, Op::FieldGet(_) | Op::FieldSet(_)))..]
        });
        for escaping in operands.chain(block.targets.iter().flat_map(|target| &target.args)) {
            objects.remove(escaping);
        }
    }
    objects
}
