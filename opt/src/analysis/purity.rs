//! How freely an instruction can be moved, repeated or dropped.
//!
//! Textbooks call an instruction pure or not. Passes need finer answers: an unused `a / b` must
//! stay, because it may fail, but a second `a / b` can go, because the first did not.
//!
//! | Purity | Run where it did not | Drop if unused | Reuse an earlier one |
//! |---|---|---|---|
//! | `Pure` | yes | yes | yes |
//! | `Costly` | | yes | yes |
//! | `Fallible` | | | yes |
//! | `Fresh` | | yes | |
//! | `Effectful` | | | |

use fourc_common::ir::{self, Inst, OpKind, Type, Value};

use super::Effects;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purity {
    /// A cheap function of its operands and of the places that it reads.
    Pure,
    /// The same, but it may take long.
    Costly,
    /// The same, but it may stop the program.
    Fallible,
    /// It makes an object with an identity, so two are not one.
    Fresh,
    /// It must run exactly as often as it is written.
    Effectful,
}

impl Purity {
    pub(crate) fn can_be_dropped(self) -> bool {
        matches!(self, Purity::Pure | Purity::Costly | Purity::Fresh)
    }

    pub(crate) fn can_be_reused(self) -> bool {
        matches!(self, Purity::Pure | Purity::Costly | Purity::Fallible)
    }
}

impl Effects {
    /// `constant` gives the bits of a value that is known to be constant.
    pub(crate) fn purity(
        &self,
        function: &ir::Function,
        inst: &Inst,
        constant: impl Fn(Value) -> Option<u64>,
    ) -> Purity {
        use OpKind::*;
        use Purity::*;
        let ty = inst.args.first().map_or(Type::UNIT, |&arg| function.type_of(arg));
        let is_big = ty == Type::BIG;
        let second_is_positive = || constant(inst.args[1]).is_some_and(|bits| bits as i64 > 0);
        // What uses fuel by the size of its operands must run as often as it is written.
        let unless_metered = |purity| if self.is_metered() { Effectful } else { purity };
        match inst.op.kind() {
            Add | Sub | Mul | Neg | And | Or | Xor | Not if is_big => unless_metered(Costly),
            Div | Rem | Shr if is_big && second_is_positive() => unless_metered(Costly),
            // A huge power or shift is `out-of-memory` even when its result is unused.
            Div | Rem | Pow | Shl | Shr if is_big => unless_metered(Fallible),

            Div if ty.is_float() => Pure,
            Rem | Pow if ty.is_float() => Costly,
            Sqrt => Pure,
            Sin | Cos | Exp | Ln | Hypot | Atan2 => Costly,

            Add | Sub | Mul | Neg | And | Or | Xor | Not | Shl | Shr => Pure,
            Div | Rem | DivChecked if second_is_positive() => Pure,
            Div | Rem | Pow => Fallible,
            AddChecked | SubChecked | MulChecked | DivChecked | PowChecked | NegChecked => Fallible,

            Eq | Ne | Lt | Le | Gt | Ge if fits_a_register(ty) => Pure,
            Eq | Ne | Lt | Le | Gt | Ge => Costly,
            Convert => conversion(ty, inst.result.map_or(Type::UNIT, |to| function.type_of(to))),

            Const | Text | None | Function | Select | IsSome => Pure,
            Length | FieldGet | GlobalGet | ExceptionMessage => Pure,
            Some | AnyNew | Parse | MapHas => Costly,
            StrGet | ArrayGet | MapGet | Unwrap => Fallible,

            Concat => unless_metered(Costly),
            StrSlice => unless_metered(Fallible),
            Format if ty == Type::CHAR || ty.int().is_some() => Costly,
            // It may read any object, and number it.
            Format => Effectful,

            StrBytes | StrCodePoints | MapKeys => unless_metered(Fresh),
            ArrayNew | MapNew | StructNew | ExceptionNew | ClosureNew | ClosureAdapt => Fresh,
            // It is fresh, and it can fail too.
            ArrayFill => Effectful,

            ArraySet | ArrayPush | ArrayPop | MapSet | MapRemove | FieldSet | GlobalSet => {
                Effectful
            }
            Call | CallClosure | CallImport | Print | ReadLine | Random | Fuel => Effectful,
            Jump | Branch | Return | Throw | Fail | Exit => Effectful,
        }
    }
}

fn fits_a_register(ty: Type) -> bool {
    ty.int().is_some() || ty.is_float() || ty == Type::BOOL || ty == Type::CHAR
}

fn conversion(from: Type, to: Type) -> Purity {
    if to == Type::CHAR {
        return Purity::Fallible;
    }
    let may_allocate = to == Type::BIG && from.int().is_none_or(|int| int.bits() == 64);
    if may_allocate { Purity::Costly } else { Purity::Pure }
}
