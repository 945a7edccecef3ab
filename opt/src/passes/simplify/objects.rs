//! Rules for objects that are looked into where it can be seen what they were made of.

use fourc_common::ir::{Inst, Op, Type};

use super::{Simpler, Simplifier, other, same};

impl Simplifier<'_> {
    /// Optionals and exceptions never change, so they hold what was put in.
    pub(super) fn look_inside(&self, inst: &Inst) -> Option<Simpler> {
        let (made_by, parts) = self.definition(inst.args[0])?;
        match (inst.op, made_by) {
            (Op::Unwrap, Op::Some) | (Op::ExceptionMessage, Op::ExceptionNew) => same(parts[0]),
            (Op::IsSome, Op::Some) => other(Op::Const(true.into()), &[]),
            (Op::IsSome, Op::Select) => {
                let choices = (self.definition(parts[1])?, self.definition(parts[2])?);
                if let ((Op::Some, _), (Op::None, _)) = choices { same(parts[0]) } else { None }
            }
            (Op::Unwrap, Op::Select) if self.conditions[self.block.index()] == Some(parts[0]) => {
                let (Op::Some, &[content]) = self.definition(parts[1])? else { return None };
                same(content)
            }
            (Op::IsSome, Op::None) => other(Op::Const(false.into()), &[]),
            _ => None,
        }
    }

    /// An array keeps its first length, if nothing in the program resizes one of its type.
    pub(super) fn length(&self, inst: &Inst, ty: Type) -> Option<Simpler> {
        if self.context.effects.may_resize(ty) {
            return None;
        }
        match self.definition(inst.args[0])? {
            (Op::ArrayNew, elements) => other(Op::Const(elements.len() as u64), &[]),
            (Op::ArrayFill, &[length, _]) => other(Op::Convert, &[length]),
            _ => None,
        }
    }

    /// A call of a known closure is a call of its function, with the captures as first arguments.
    /// That call can then be inlined.
    pub(super) fn call_directly(&self, call: &Inst) -> Option<Simpler> {
        let (made_by, captures) = self.definition(call.args[0])?;
        let (Op::Function(callee) | Op::ClosureNew(callee) | Op::ClosureAdapt(callee)) = made_by
        else {
            return None;
        };
        other(Op::Call(callee), &[captures, &call.args[1..]].concat())
    }
}
