//! Conversions between machine numbers.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use fourc_common::ir::Type;
use fourc_opt::analysis::Interval;

use super::{Lowering, Register};

const FIRST_SURROGATE: i64 = 0xd800;
const SURROGATES: i128 = 0x800;

impl Lowering<'_> {
    pub(super) fn conversion(&mut self) -> Register {
        let from = self.operand_type(0);
        let to = self.result_type();
        let [a] = self.operands();
        match (from, to) {
            _ if from == to => a,
            (Type::BIG, _) => self.big_to_machine(a),
            (_, Type::BIG) => self.machine_to_big(a),
            (Type::F32, Type::F64) => self.b.ins().fpromote(F64, a),
            (Type::F64, Type::F32) => self.b.ins().fdemote(F32, a),
            (Type::F32 | Type::F64, _) => self.saturate(a, to),
            (_, Type::F32 | Type::F64) => self.round(a, from, to),
            (_, Type::CHAR) => self.character(a),
            _ => {
                let word = self.widen(a, from);
                self.narrow(word, to)
            }
        }
    }

    /// From an `i32`, which must be a code point and no surrogate.
    fn character(&mut self, code: Register) -> Register {
        // Flipping these bits moves the surrogates to the bottom, below all that is valid.
        let flipped = self.b.ins().bxor_imm_u(code, FIRST_SURROGATE);
        let valid = SURROGATES..=u32::from(char::MAX).into();
        let is_valid = self.is_between(flipped, Type::I32, Interval::of_type(Type::I32), valid);
        self.require(is_valid, &[code]);
        code
    }

    /// From an integer to the nearest float.
    fn round(&mut self, integer: Register, from: Type, to: Type) -> Register {
        let float = self.plan.register(to);
        match from {
            Type::U64 => self.b.ins().fcvt_from_uint(float, integer),
            Type::I32 => self.b.ins().fcvt_from_sint(float, integer),
            _ => {
                let word = self.widen(integer, from);
                self.b.ins().fcvt_from_sint(float, word)
            }
        }
    }

    /// From a float to an integer, toward zero and no further than the type reaches.
    fn saturate(&mut self, float: Register, to: Type) -> Register {
        let int = to.int().expect("the verifier saw a machine integer");
        match to {
            Type::U64 => self.b.ins().fcvt_to_uint_sat(I64, float),
            Type::I64 => self.b.ins().fcvt_to_sint_sat(I64, float),
            Type::I32 => self.b.ins().fcvt_to_sint_sat(I32, float),
            _ => {
                let wide = self.b.ins().fcvt_to_sint_sat(I64, float);
                let min = self.integer(I64, int.min());
                let max = self.integer(I64, int.max());
                let raised = self.b.ins().smax(wide, min);
                let clamped = self.b.ins().smin(raised, max);
                self.narrow(clamped, to)
            }
        }
    }
}
