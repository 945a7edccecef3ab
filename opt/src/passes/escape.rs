//! Keeps structs off the heap (escape analysis, and scalar replacement of aggregates).
//!
//! A struct *escapes* if it is used as a whole: passed on, returned, stored or compared. If all
//! that ever happens to it is that its fields are read and written, nobody can tell whether it
//! exists, and each field can be a variable:
//!
//! ```text
//! p = Point(a, b); if c { p.x = 0 }; print p.x    =>    x = a; y = b; if c { x = 0 }; print x
//! ```
//!
//! The variables are then turned into SSA values, just as a front end's are.
//!
//! Closures and optionals need no work here. Once `simplify` has turned their calls and unwraps
//! into uses of their contents, `dead-code` drops them, and the cells that a closure captured are
//! then structs like any other.

use fourc_common::ir::{BlockId, Function, Inst, Op, Value, Variable};
use rustc_hash::FxHashMap;

use super::Context;
use crate::edit::Promotion;

/// By struct that does not escape, a variable for each field.
type Objects = FxHashMap<Value, Vec<Variable>>;

pub(crate) fn run(function: &mut Function, _: &Context<'_>) {
    let mut objects = confined_objects(function);
    if objects.is_empty() {
        return;
    }
    let mut promotion = Promotion::new(function);
    for id in function.block_ids() {
        for inst in std::mem::take(&mut function[id].body) {
            if !dissolve(function, id, &inst, &mut objects, &mut promotion) {
                function[id].body.push(inst);
            }
        }
    }
    promotion.finish(function);
}

/// The structs that do not escape, as yet without variables.
fn confined_objects(function: &Function) -> Objects {
    let mut objects = Objects::default();
    for inst in function.insts() {
        if let (Op::StructNew, Some(object)) = (inst.op, inst.result) {
            objects.insert(object, Vec::new());
        }
    }
    if objects.is_empty() {
        return objects;
    }
    for block in &function.blocks {
        for inst in block.insts() {
            let used_whole = match inst.op {
                Op::FieldGet(_) | Op::FieldSet(_) => &inst.args[1..],
                _ => &inst.args[..],
            };
            for value in used_whole {
                objects.remove(value);
            }
        }
        // `unbox` deals with those that only go from block to block.
        for value in block.targets.iter().flat_map(|target| &target.args) {
            objects.remove(value);
        }
    }
    objects
}

/// If the instruction makes, reads or writes one of the objects, does that to its variables
/// instead, and says so.
fn dissolve(
    function: &mut Function,
    block: BlockId,
    inst: &Inst,
    objects: &mut Objects,
    promotion: &mut Promotion,
) -> bool {
    match (inst.op, inst.result) {
        (Op::StructNew, Some(object)) if let Some(fields) = objects.get_mut(&object) => {
            for &value in &inst.args {
                let field = promotion.declare(function.type_of(value));
                promotion.write(block, field, value);
                fields.push(field);
            }
        }
        (Op::FieldGet(field), Some(result)) if let Some(fields) = objects.get(&inst.args[0]) => {
            promotion.read(function, block, fields[field as usize], result);
        }
        (Op::FieldSet(field), _) if let Some(fields) = objects.get(&inst.args[0]) => {
            promotion.write(block, fields[field as usize], inst.args[1]);
        }
        _ => return false,
    }
    true
}
