//! Choosing one of two values without a branch.

use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData};
use fourc_common::ir::{Op, Type};

use super::vectors::vector_of;
use super::{Lowering, Register, Source};

impl Lowering<'_> {
    pub(super) fn selection(&mut self) -> Register {
        let [condition, if_true, if_false] = self.operands();
        if let Some(number) = self.truth_as_number(condition) {
            return number;
        }
        if let Some(chosen) = self.blend(condition, if_true, if_false) {
            return chosen;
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

    /// On x86-64 Cranelift chooses between floats with a branch. But a vector comparison gives a
    /// mask of ones or of zeros, which can choose the bits.
    fn blend(&mut self, condition: Register, a: Register, b: Register) -> Option<Register> {
        let graph = &self.b.func.dfg;
        let test = graph.insts[graph.value_def(condition).inst()?];
        let InstructionData::FloatCompare { args: [left, right], cond, .. } = test else {
            return None;
        };
        let lane = self.type_of(a);
        if !cfg!(target_arch = "x86_64") || self.type_of(left) != lane {
            return None;
        }
        let vector = vector_of(lane);
        let [left, right, a, b] =
            [left, right, a, b].map(|float| self.b.ins().scalar_to_vector(vector, float));
        let mask = self.b.ins().fcmp(cond, left, right);
        let mask = self.b.ins().bitcast(vector, MemFlagsData::new(), mask);
        let blended = self.b.ins().bitselect(mask, a, b);
        Some(self.b.ins().extractlane(blended, 0))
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
