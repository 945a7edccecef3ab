//! What the passes assume of each operation, for the table that `fourc score --operations` prints.
//!
//! It is read off `purity.rs` and `action.rs`, so a pass that is written outside fourc can know
//! just what ours know.

use fourc_common::ir::{Function, Inst, Op, Origin, Type};

use super::action::Action;
use super::{Effects, Purity};

/// What an instruction may do, and so what a pass may do with it. Only for our own crates.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conduct {
    pub may_fail: bool,
    pub has_effect: bool,
    pub reads_memory: bool,
    pub writes_memory: bool,
    /// It can go if its result is unused.
    pub removable: bool,
    /// An earlier one with the same operands can stand for it, unless what it reads was written.
    pub reusable: bool,
}

impl Effects {
    /// The conduct of an operation whose operands and result have these types, and are not known
    /// to be constant. A call is taken for one of the worst function. Only for our own crates.
    #[doc(hidden)]
    pub fn conduct(&self, op: Op, operands: Type, result: Type) -> Conduct {
        let mut function = Function::new("sample", &[], Type::UNIT);
        let operand = function.new_value(operands);
        let result = function.new_value(result);
        let inst = Inst::new(Some(result), op, &[operand, operand], Origin::default());
        let purity = self.purity(&function, &inst, |_| None);

        let action = Action::of(op);
        let calls = op.is_call() || matches!(op, Op::CallImport(_));
        let reads = matches!(action, Action::Load | Action::Measure | Action::Remove);
        let writes =
            matches!(action, Action::Store | Action::Append | Action::Insert | Action::Remove);
        Conduct {
            may_fail: purity == Purity::Fallible || calls || fails_besides_its_effect(op),
            // The passes pin `array.fill` only because it is both fresh and fallible.
            has_effect: purity == Purity::Effectful && op != Op::ArrayFill,
            reads_memory: reads || calls || reads_whole_objects(op, purity),
            writes_memory: writes || calls,
            removable: purity.can_be_dropped(),
            reusable: purity.can_be_reused(),
        }
    }
}

/// The passes never move what is effectful, so its purity does not say whether it can fail too.
fn fails_besides_its_effect(op: Op) -> bool {
    matches!(
        op,
        Op::ArrayFill | Op::ArraySet | Op::ArrayPop | Op::Fuel(_) | Op::Throw | Op::Fail(_)
    )
}

/// These are never reused, so their action does not say what they read.
fn reads_whole_objects(op: Op, purity: Purity) -> bool {
    matches!(op, Op::MapKeys | Op::Format | Op::Print) && !purity.can_be_reused()
}
