//! Rules for numbers (algebraic simplification, and strength reduction).

use fourc_common::ir::{Inst, Op, Type, scalar};

use super::{Simpler, Simplifier, other, same};

impl Simplifier<'_> {
    /// Whether arithmetic on this type may be dropped or changed. On `big` it can cost fuel, and
    /// a program must use the same fuel at every level.
    pub(super) fn is_free_integer(&self, ty: Type) -> bool {
        ty.int().is_some() || (ty == Type::BIG && !self.context.effects.is_metered())
    }

    pub(super) fn integer_arithmetic(&self, inst: &Inst, ty: Type) -> Option<Simpler> {
        if !self.is_free_integer(ty) {
            return None;
        }
        let [left, right] = inst.args[..] else { return None };
        match (inst.op.unchecked(), self.constant(left), self.constant(right)) {
            (Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr, _, Some(0)) => same(left),
            (Op::Mul | Op::Div | Op::Pow, _, Some(1)) => same(left),
            (Op::Add, Some(0), _) | (Op::Mul, Some(1), _) => same(right),
            // The checked form stays, since its message names the operation.
            (Op::Pow, _, Some(2)) if inst.op == Op::Pow => other(Op::Mul, &[left, left]),
            _ => None,
        }
    }

    /// Few identities hold for floats. Not even `x + 0` is `x`, when `x` is `-0`.
    pub(super) fn float_arithmetic(&mut self, inst: &Inst, ty: Type) -> Option<Simpler> {
        let [left, right] = inst.args[..] else { return None };
        if !matches!(inst.op, Op::Pow | Op::Div) {
            return None;
        }
        let number = scalar::read_float(ty, self.constant(right)?);
        match inst.op {
            Op::Pow if number == 2.0 => other(Op::Mul, &[left, left]),
            // Multiplying is much the quicker: `x / 4` is `x * 0.25`.
            Op::Div if ty == Type::F64 && has_exact_reciprocal(number) => {
                let reciprocal = self.emit(inst, Op::Const(number.recip().to_bits()), ty, &[]);
                other(Op::Mul, &[left, reciprocal])
            }
            _ => None,
        }
    }

    /// `not (not x)` is `x`. On `big` each `not` can cost fuel.
    pub(super) fn double_negation(&self, inst: &Inst, ty: Type) -> Option<Simpler> {
        match self.definition(inst.args[0])? {
            (Op::Not, &[original]) if ty != Type::BIG => same(original),
            _ => None,
        }
    }

    pub(super) fn conversion(&self, inst: &Inst, from: Type) -> Option<Simpler> {
        let to = self.function.type_of(inst.result?);
        // A value is its own conversion, and a string its own `format`.
        if from == to {
            return same(inst.args[0]);
        }
        // `big` loses nothing, so an integer that only passes through it can go straight on.
        match self.definition(inst.args[0])? {
            (Op::Convert, &[source]) if from == Type::BIG && to.int().is_some() => {
                other(Op::Convert, &[source])
            }
            _ => None,
        }
    }
}

/// Only a power of two has one, which is a number whose fraction bits are all zero.
fn has_exact_reciprocal(divisor: f64) -> bool {
    const FRACTION: u64 = (1 << 52) - 1;
    divisor.to_bits() & FRACTION == 0 && divisor.is_normal() && divisor.recip().is_normal()
}
