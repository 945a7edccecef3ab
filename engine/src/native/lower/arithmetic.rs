//! Arithmetic on machine numbers. Here `a` and `b` are the operands, and `x` and `y` what range
//! analysis knows of them. A unary operation has its one operand as both.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use fourc_common::ir::{Op, Type};
use fourc_opt::analysis::Interval;

use super::{Lowering, Register};

pub(super) fn is_arithmetic(op: Op) -> bool {
    let plain = op.unchecked();
    matches!(plain, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pow | Op::Neg)
        || matches!(op, Op::And | Op::Or | Op::Xor | Op::Not | Op::Shl | Op::Shr)
        || matches!(op, Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Hypot | Op::Atan2)
}

impl Lowering<'_> {
    pub(super) fn arithmetic(&mut self) -> Register {
        let op = self.inst.op;
        let ty = self.operand_type(0);
        let [a] = self.operands();
        let b = self.inst.args.get(1).map_or(a, |&second| self.get(second));
        if ty.is_float() {
            return self.float_arithmetic(op, a, b);
        }
        match (op, ty.int()) {
            (Op::Pow | Op::PowChecked, _) => self.power(a, b),
            _ if ty == Type::BIG => self.big_arithmetic(op, a, b),
            (Op::Not, _) if ty == Type::BOOL => self.test(IntCC::Equal, a, 0),
            (Op::Div | Op::DivChecked | Op::Rem, Some(int)) => self.division(int, a, b),
            (Op::AddChecked | Op::SubChecked | Op::MulChecked | Op::NegChecked, Some(int)) => {
                self.checked(int, a, b)
            }
            (Op::Shr, Some(int)) if !int.is_signed() => self.b.ins().ushr(a, b),
            _ => self.wrapping(op, a, b),
        }
    }

    /// `x` and `y`.
    pub(super) fn intervals(&self) -> (Interval, Interval) {
        (self.interval(0), self.interval(self.inst.args.len() - 1))
    }

    pub(super) fn wrapping(&mut self, op: Op, a: Register, b: Register) -> Register {
        let emit = self.b.ins();
        match op.unchecked() {
            Op::Add => emit.iadd(a, b),
            Op::Sub => emit.isub(a, b),
            Op::Mul => emit.imul(a, b),
            Op::Neg => emit.ineg(a),
            Op::And => emit.band(a, b),
            Op::Or => emit.bor(a, b),
            Op::Xor => emit.bxor(a, b),
            Op::Not => emit.bnot(a),
            Op::Shl => emit.ishl(a, b),
            Op::Shr => emit.sshr(a, b),
            _ => unreachable!("`{}` is more than one instruction", op.name()),
        }
    }
}
