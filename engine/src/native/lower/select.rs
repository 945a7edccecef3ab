//! Choosing one of two values without a branch.

use cranelift_codegen::ir::InstBuilder;
use fourc_common::ir::{Op, Type};

use super::{Lowering, Register, Source};

impl Lowering<'_> {
    pub(super) fn selection(&mut self) -> Register {
        let [condition, if_true, if_false] = self.operands();
        if let Some(number) = self.truth_as_number(condition) {
            return number;
        }
        let is_plain = self.inst.result.is_some_and(|result| self.is_plain(result));
        if is_plain && self.any_is_plain(&[if_true, if_false]) {
            let if_true = self.untag(if_true);
            let if_false = self.untag(if_false);
            let chosen = self.b.ins().select(condition, if_true, if_false);
            return self.tag(chosen);
        }
        self.b.ins().select(condition, if_true, if_false)
    }

    /// A truth value is 0 or 1 already, so a choice between those two needs no choosing.
    fn truth_as_number(&mut self, condition: Register) -> Option<Register> {
        let ty = self.result_type();
        if !ty.is_integer() {
            return None;
        }
        let source = |index: usize| self.sources[self.inst.args[index].index()];
        let (Source::Constant(if_true), Source::Constant(if_false)) = (source(1), source(2)) else {
            return None;
        };
        let bit = match (if_true, if_false) {
            (Op::Const(1), Op::Const(0)) => condition,
            (Op::Const(0), Op::Const(1)) => self.opposite(condition),
            _ => return None,
        };
        let word = self.widen(bit, Type::BOOL);
        Some(if ty == Type::BIG { self.tag(word) } else { self.narrow(word, ty) })
    }
}
