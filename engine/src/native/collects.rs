//! Which instructions can run the collector, as `lower` translates them.
//!
//! A wrong `Never` leaves a live reference out of the roots. So the `match` lists every operation,
//! and a new one does not compile until someone has decided. Should the collector run at such an
//! instruction all the same, the walk over the frames stops the process before any harm is done.

use fourc_common::ir::{Function, Inst, OpKind, Type};

use crate::heap::Layouts;
use crate::heap::raw::OptionalForm;

/// A growable array of more elements than this might be a large object, and is made by a helper.
pub(super) const LONGEST_INLINE_LIST: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Collects {
    Never,
    /// Only on a cold path, where the runtime does the whole instruction and so looks after its
    /// operands.
    InSlowPath,
    /// Only on the cold path of an inline allocation. The operands are stored afterwards, so they
    /// must survive it.
    WhenAllocating,
    /// In a helper or a function that it always calls.
    InCall,
}

/// Whether the instruction itself can collect. For a call of generated code that depends on the
/// callee, which [`Plan`](super::plan::Plan) knows.
pub(super) fn collects(layouts: &Layouts, function: &Function, inst: &Inst) -> Collects {
    use OpKind as Op;
    let result = inst.result.map_or(Type::UNIT, |result| function.type_of(result));
    let first = inst.args.first().map_or(Type::UNIT, |&arg| function.type_of(arg));
    let slow_path_if = |condition| if condition { Collects::InSlowPath } else { Collects::Never };
    match inst.op.kind() {
        // An unbounded integer can outgrow its word.
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pow | Op::Neg => {
            slow_path_if(result == Type::BIG)
        }
        Op::And | Op::Or | Op::Xor | Op::Not | Op::Shl | Op::Shr => {
            slow_path_if(result == Type::BIG)
        }
        Op::Convert => slow_path_if(result == Type::BIG && matches!(first, Type::I64 | Type::U64)),

        // These make an object.
        Op::StructNew | Op::AnyNew | Op::ClosureNew | Op::ClosureAdapt => Collects::WhenAllocating,
        Op::Some => match layouts.optional(result) {
            (_, OptionalForm::Boxed) => Collects::WhenAllocating,
            (_, OptionalForm::Nullable | OptionalForm::Packed) => Collects::Never,
        },
        Op::ArrayNew if layouts.is_growable(result) && inst.args.len() > LONGEST_INLINE_LIST => {
            Collects::InCall
        }
        Op::ArrayNew => Collects::WhenAllocating,
        Op::ArrayPush | Op::ArrayFill => Collects::InSlowPath,
        Op::Format if first == Type::CHAR => Collects::InSlowPath,
        Op::Parse if !layouts.is_reference(result) => Collects::Never,
        Op::Format | Op::Parse | Op::Concat | Op::StrSlice => Collects::InCall,
        Op::StrBytes | Op::StrCodePoints => Collects::InCall,
        Op::MapNew | Op::MapKeys => Collects::InCall,
        // The value is stored after its key has been added.
        Op::MapSet => Collects::WhenAllocating,
        Op::ExceptionNew | Op::ReadLine | Op::CallImport => Collects::InCall,

        // These give a constant or a machine number.
        Op::Const | Op::Text | Op::None | Op::Function | Op::Random => Collects::Never,
        Op::AddChecked | Op::SubChecked | Op::MulChecked => Collects::Never,
        Op::DivChecked | Op::PowChecked | Op::NegChecked => Collects::Never,
        Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Hypot | Op::Atan2 => Collects::Never,
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => Collects::Never,
        Op::Length | Op::StrGet | Op::IsSome | Op::MapHas => Collects::Never,

        // These move a value that exists. Printing builds its text outside the heap.
        Op::Select | Op::Unwrap | Op::ExceptionMessage | Op::Print => Collects::Never,
        Op::ArrayGet | Op::ArraySet | Op::ArrayPop | Op::MapGet | Op::MapRemove => Collects::Never,
        Op::FieldGet | Op::FieldSet | Op::GlobalGet | Op::GlobalSet => Collects::Never,

        // These only pass control on.
        Op::Call | Op::CallClosure | Op::Jump | Op::Branch | Op::Return => Collects::Never,
        Op::Throw | Op::Fail | Op::Exit | Op::Fuel => Collects::Never,
    }
}
