//! Arithmetic on floats.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F32, F64, I64};
use fourc_common::ir::{Op, Type};

use super::{Lowering, Register, Source};

/// 2^63. The whole part of a smaller float is an `i64`.
const BEYOND_WORDS: f64 = -(i64::MIN as f64);

impl Lowering<'_> {
    pub(super) fn float_arithmetic(&mut self, op: Op, a: Register, b: Register) -> Register {
        if let Some(divisor) = self.whole_divisor() {
            return self.remainder_by_whole(a, b, divisor);
        }
        if let Some(result) = self.float_instruction(op, a, b) {
            return result;
        }
        if self.result_type() == Type::F64 {
            return self.math(op, a, b);
        }
        let a = self.b.ins().fpromote(F64, a);
        let b = self.b.ins().fpromote(F64, b);
        let result = self.math(op, a, b);
        self.b.ins().fdemote(F32, result)
    }

    /// Does an operation on floats or on vectors of them, if the processor has it.
    pub(super) fn float_instruction(
        &mut self,
        op: Op,
        a: Register,
        b: Register,
    ) -> Option<Register> {
        let emit = self.b.ins();
        Some(match op {
            Op::Add => emit.fadd(a, b),
            Op::Sub => emit.fsub(a, b),
            Op::Mul => emit.fmul(a, b),
            Op::Div => emit.fdiv(a, b),
            Op::Neg => emit.fneg(a),
            Op::Sqrt => emit.sqrt(a),
            _ => return None,
        })
    }

    /// The divisor, if this is a remainder of an `f64` by a whole positive constant.
    fn whole_divisor(&self) -> Option<i64> {
        if self.inst.op != Op::Rem || self.result_type() != Type::F64 {
            return None;
        }
        let Source::Constant(Op::Const(bits)) = self.sources[self.inst.args[1].index()] else {
            return None;
        };
        let divisor = f64::from_bits(bits);
        let is_whole = (1.0..BEYOND_WORDS).contains(&divisor) && divisor.fract() == 0.0;
        if is_whole { Some(divisor as i64) } else { None }
    }

    /// As `scalar::remainder` does it: the whole part is divided as an integer.
    fn remainder_by_whole(&mut self, a: Register, b: Register, divisor: i64) -> Register {
        let magnitude = self.b.ins().fabs(a);
        let beyond = self.constant(Op::Const(BEYOND_WORDS.to_bits()), Type::F64);
        let fits = self.b.ins().fcmp(FloatCC::LessThan, magnitude, beyond);
        let slow = self.cold_block();
        self.continue_if(fits, slow);

        let whole = self.b.ins().fcvt_to_sint_sat(I64, magnitude);
        let whole_as_float = self.b.ins().fcvt_from_sint(F64, whole);
        let fraction = self.b.ins().fsub(magnitude, whole_as_float);
        let mut remainder = fraction;
        if divisor > 1 {
            let divisor = self.word(divisor as u64);
            let rest = self.b.ins().urem(whole, divisor);
            let rest = self.b.ins().fcvt_from_sint(F64, rest);
            remainder = self.b.ins().fadd(rest, fraction);
        }
        let fast = self.b.ins().fcopysign(remainder, a);
        self.or_execute(slow, fast, &[a, b])
    }
}
