//! Reading input, which is made along with the program.

use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::model::{Type, Variable};
use crate::tree::Node;

/// Declares a variable whose value a call reads from a new line of the input.
pub(crate) fn read(b: &mut Builder, ty: &Type, call: &str) -> Option<Node> {
    supply(b, ty)?;
    let variable = Variable { writable: true, ..b.variable("v", ty) };
    Some(b.declare(variable, call))
}

/// Adds a line to the input, for a statement that reads it. Only one at the top level will do,
/// since it is known to run once and in its turn.
pub(crate) fn supply(b: &mut Builder, ty: &Type) -> Option<()> {
    if b.block_depth > 0 {
        return None;
    }
    let line = match ty {
        Type::Int => {
            let most = b.stored_bound.min(f64::from(i32::MAX)) as i128;
            b.integer_between(-most, most).to_string()
        }
        Type::Float => b.random.pick(&["0.5", "2.25", "-1.5", "100.0"]).to_owned(),
        _ if b.has(Feature::Unicode) && b.random.chance(15) => "ñu €".to_owned(),
        _ => b.random.pick(&["a", "hello", "two words", "42", ""]).to_owned(),
    };
    b.input += &(line + "\n");
    Some(())
}
