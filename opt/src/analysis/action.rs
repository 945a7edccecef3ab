//! What each operation does to memory and to the flow of control.
//!
//! The call graph and the effects are built from this one table. It names every operation, so a
//! new one does not compile until someone has decided where it belongs.

use fourc_common::ir::{Op, OpKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// It changes nothing that a later instruction can read, and runs no function of the module.
    /// If its result depends on something that can change, its [`Purity`](super::Purity) says so.
    None,
    /// It reads a global, a field, or the contents of an array or map.
    Load,
    /// It reads a length.
    Measure,
    /// It overwrites a global, a field or an element.
    Store,
    /// It makes an array longer, and leaves the old elements as they are.
    Append,
    /// It overwrites an entry of a map, or adds one.
    Insert,
    /// It makes an array or map shorter.
    Remove,
    /// It makes a function into a value, which any call of a closure may then reach.
    MakeClosure,
    CallFunction,
    CallClosure,
    Throw,
}

impl Action {
    pub(super) fn of(op: Op) -> Action {
        use OpKind::*;
        match op.kind() {
            GlobalGet | FieldGet | ArrayGet | MapGet | MapHas => Action::Load,
            Length => Action::Measure,
            GlobalSet | FieldSet | ArraySet => Action::Store,
            ArrayPush => Action::Append,
            MapSet => Action::Insert,
            ArrayPop | MapRemove => Action::Remove,
            Function | ClosureNew | ClosureAdapt => Action::MakeClosure,
            Call => Action::CallFunction,
            CallClosure => Action::CallClosure,
            Throw => Action::Throw,

            Const | Text | Select | Convert => Action::None,
            Add | Sub | Mul | Div | Rem | Pow | Neg => Action::None,
            AddChecked | SubChecked | MulChecked | DivChecked => Action::None,
            PowChecked | NegChecked => Action::None,
            And | Or | Xor | Not | Shl | Shr => Action::None,
            Sqrt | Sin | Cos | Exp | Ln | Hypot | Atan2 => Action::None,
            Eq | Ne | Lt | Le | Gt | Ge => Action::None,
            // Strings, optionals and exceptions never change.
            Concat | StrGet | StrSlice | StrBytes | StrCodePoints | Format | Parse => Action::None,
            None | Some | IsSome | Unwrap | AnyNew => Action::None,
            ExceptionNew | ExceptionMessage => Action::None,
            // Nothing can have read an object before it was made.
            ArrayNew | ArrayFill | MapNew | MapKeys | StructNew => Action::None,
            // The host gets copies of its arguments. `Effects` knows the imports that let it call back.
            CallImport => Action::None,
            Print | ReadLine | Random | Fuel => Action::None,
            // No handler catches a `fail`.
            Jump | Branch | Return | Fail | Exit => Action::None,
        }
    }
}
