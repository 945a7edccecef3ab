//! Arithmetic, conversion and comparison of machine numbers.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use fourc_common::ir::{IntType, Op, Type};
use fourc_opt::analysis::Interval;

use super::super::helpers::Helper;
use super::control::Edges;
use super::{Lowering, Register};

pub(super) fn signed_condition(op: Op) -> IntCC {
    match op {
        Op::Eq => IntCC::Equal,
        Op::Ne => IntCC::NotEqual,
        Op::Lt => IntCC::SignedLessThan,
        Op::Le => IntCC::SignedLessThanOrEqual,
        Op::Gt => IntCC::SignedGreaterThan,
        _ => IntCC::SignedGreaterThanOrEqual,
    }
}

pub(super) fn condition(op: Op, ty: Type) -> IntCC {
    let is_unsigned = ty.int().is_some_and(|int| !int.is_signed());
    if is_unsigned { signed_condition(op).unsigned() } else { signed_condition(op) }
}

impl Lowering<'_> {
    /// Translates the instruction if it is arithmetic or bitwise.
    pub(super) fn arithmetic(&mut self) -> Option<Register> {
        use Op::{
            Add, AddChecked, And, Atan2, Cos, Div, DivChecked, Exp, Hypot, Ln, Mul, MulChecked,
        };
        use Op::{Neg, NegChecked, Not, Or, Pow, Rem, Shl, Shr, Sin, Sqrt, Sub, SubChecked, Xor};
        let op = self.inst.op;
        let is_math = matches!(op, Sqrt | Sin | Cos | Exp | Ln | Hypot | Atan2);
        let is_bitwise = matches!(op, And | Or | Xor | Not | Shl | Shr);
        if !is_math
            && !is_bitwise
            && !matches!(op.unchecked(), Add | Sub | Mul | Div | Rem | Pow | Neg)
        {
            return None;
        }
        let (ty, [a]) = (self.operand_type(0), self.operands());
        let b = self.inst.args.get(1).map_or(a, |&second| self.get(second));
        Some(match ty {
            Type::F32 | Type::F64 => self.float_arithmetic(op, a, b),
            _ if op.unchecked() == Pow => self.power(a, b),
            Type::BIG => self.big_arithmetic(op, a, b),
            Type::BOOL if op == Not => self.test(IntCC::Equal, a, 0),
            _ => match (op, ty.int()) {
                (Div | DivChecked | Rem, Some(int)) => self.division(int, a, b),
                (AddChecked | SubChecked | MulChecked | NegChecked, Some(int)) => {
                    self.checked(int, a, b)
                }
                (Shr, Some(int)) if !int.is_signed() => self.b.ins().ushr(a, b),
                _ => self.wrapping(op, a, b),
            },
        })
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
            _ => emit.sshr(a, b),
        }
    }

    fn float_arithmetic(&mut self, op: Op, a: Register, b: Register) -> Register {
        let emit = self.b.ins();
        match op {
            Op::Add => emit.fadd(a, b),
            Op::Sub => emit.fsub(a, b),
            Op::Mul => emit.fmul(a, b),
            Op::Div => emit.fdiv(a, b),
            Op::Neg => emit.fneg(a),
            Op::Sqrt => emit.sqrt(a),
            _ if self.result_type() == Type::F32 => {
                let args = [a, b].map(|it| self.b.ins().fpromote(F64, it));
                let result = self.math(op, args);
                self.b.ins().fdemote(F32, result)
            }
            _ => self.math(op, [a, b]),
        }
    }

    /// The operands' intervals, and that of the result if it did not wrap.
    pub(super) fn exact_intervals(&self) -> [Interval; 3] {
        let (a, b) = (self.interval(0), self.interval(self.inst.args.len() - 1));
        [a, b, a.apply(self.inst.op, b)]
    }

    fn checked(&mut self, int: IntType, a: Register, b: Register) -> Register {
        let (op, [x, y, exact]) = (self.inst.op, self.exact_intervals());
        if int.holds(exact.low) && int.holds(exact.high) {
            return self.wrapping(op, a, b);
        }
        let (min, max) = (int.min(), int.max());
        // With a constant, comparing the other operand is cheaper than reading the flag.
        let allowed = match (op, x.constant(), y.constant()) {
            (Op::NegChecked, ..) => Some((a, x, -max, -min)),
            (Op::AddChecked, _, Some(c)) => Some((a, x, min - c, max - c)),
            (Op::AddChecked, Some(c), _) => Some((b, y, min - c, max - c)),
            (Op::SubChecked, _, Some(c)) => Some((a, x, min + c, max + c)),
            (Op::MulChecked, _, Some(c @ 1..)) => Some((a, x, min / c, max / c)),
            (Op::MulChecked, Some(c @ 1..), _) => Some((b, y, min / c, max / c)),
            _ => None,
        };
        if let Some((operand, known, low, high)) = allowed {
            let fits = self.is_between(
                operand,
                known,
                (low.max(min), high.min(max)),
                self.operand_type(0),
            );
            self.require(fits, &[a, b]);
            return self.wrapping(op, a, b);
        }
        if op == Op::AddChecked && int.is_signed() && x.low >= 0 && y.low >= 0 {
            let sum = self.b.ins().iadd(a, b);
            let fits = self.test(IntCC::SignedGreaterThanOrEqual, sum, 0);
            self.require(fits, &[a, b]);
            return sum;
        }
        let emit = self.b.ins();
        let (result, overflowed) = match (op, int.is_signed()) {
            (Op::AddChecked, true) => emit.sadd_overflow(a, b),
            (Op::AddChecked, false) => emit.uadd_overflow(a, b),
            (Op::SubChecked, true) => emit.ssub_overflow(a, b),
            (Op::SubChecked, false) => emit.usub_overflow(a, b),
            (_, true) => emit.smul_overflow(a, b),
            (_, false) => emit.umul_overflow(a, b),
        };
        self.forbid(overflowed, &[a, b]);
        result
    }

    /// Tests `low <= number <= high` with one comparison, given what is known of the number.
    pub(super) fn is_between(
        &mut self,
        number: Register,
        known: Interval,
        (low, high): (i128, i128),
        ty: Type,
    ) -> Register {
        if known.low >= low {
            return self.test(condition(Op::Le, ty), number, high);
        }
        if known.high <= high {
            return self.test(condition(Op::Ge, ty), number, low);
        }
        let start = self.integer(self.plan.register(ty), low);
        let distance = self.b.ins().isub(number, start);
        self.test(IntCC::UnsignedLessThanOrEqual, distance, high - low)
    }

    fn division(&mut self, int: IntType, a: Register, mut b: Register) -> Register {
        let (op, [x, y, _]) = (self.inst.op, self.exact_intervals());
        if y.holds(0) {
            self.require(b, &[a, b]);
        }
        if op != Op::Rem && x.holds(int.min()) && y.holds(-1) {
            let (is_least, is_minus_one) =
                (self.test(IntCC::Equal, a, int.min()), self.test(IntCC::Equal, b, -1));
            let overflows = self.b.ins().band(is_least, is_minus_one);
            if op == Op::DivChecked {
                self.forbid(overflows, &[a, b]);
            } else {
                // The processor would trap. Dividing by 1 gives the wrapped answer.
                let one = self.integer(self.b.func.dfg.value_type(b), 1);
                b = self.b.ins().select(overflows, one, b);
            }
        }
        self.divide(op, x.low >= 0 && y.low >= 0, a, b)
    }

    /// Unsigned division is the cheaper, by a constant above all.
    pub(super) fn divide(
        &mut self,
        op: Op,
        is_unsigned: bool,
        a: Register,
        b: Register,
    ) -> Register {
        let emit = self.b.ins();
        match (op, is_unsigned) {
            (Op::Rem, true) => emit.urem(a, b),
            (Op::Rem, false) => emit.srem(a, b),
            (_, true) => emit.udiv(a, b),
            (_, false) => emit.sdiv(a, b),
        }
    }

    pub(super) fn conversion(&mut self) -> Register {
        let (from, to, [a]) = (self.operand_type(0), self.result_type(), self.operands());
        match (from, to) {
            _ if from == to => a,
            (Type::BIG, _) | (_, Type::BIG) => self.big_conversion(a),
            (Type::F32, Type::F64) => self.b.ins().fpromote(F64, a),
            (Type::F64, Type::F32) => self.b.ins().fdemote(F32, a),
            (Type::F32 | Type::F64, _) => self.saturate(a, to),
            (_, Type::CHAR) => {
                // Flipping these bits moves the surrogates to the bottom, below all that is valid.
                let flipped = self.b.ins().bxor_imm_u(a, 0xd800);
                let is_valid =
                    self.is_between(flipped, Interval::of_type(from), (0x800, 0x10_ffff), from);
                self.require(is_valid, &[a]);
                a
            }
            (Type::U64, Type::F32 | Type::F64) => {
                self.b.ins().fcvt_from_uint(self.plan.register(to), a)
            }
            (Type::I32, Type::F32 | Type::F64) => {
                self.b.ins().fcvt_from_sint(self.plan.register(to), a)
            }
            _ => {
                let word = self.widen(a, from);
                match to.is_float() {
                    true => self.b.ins().fcvt_from_sint(self.plan.register(to), word),
                    false => self.narrow(word, to),
                }
            }
        }
    }

    fn saturate(&mut self, float: Register, to: Type) -> Register {
        let int = to.int().expect("the verifier saw a machine integer");
        match to {
            Type::U64 => self.b.ins().fcvt_to_uint_sat(I64, float),
            Type::I64 => self.b.ins().fcvt_to_sint_sat(I64, float),
            Type::I32 => self.b.ins().fcvt_to_sint_sat(I32, float),
            _ => {
                let wide = self.b.ins().fcvt_to_sint_sat(I64, float);
                let (min, max) = (self.integer(I64, int.min()), self.integer(I64, int.max()));
                let raised = self.b.ins().smax(wide, min);
                let clamped = self.b.ins().smin(raised, max);
                self.narrow(clamped, to)
            }
        }
    }

    pub(super) fn comparison(&mut self) -> Register {
        let (op, ty, [a, b]) = (self.inst.op, self.operand_type(0), self.operands());
        match ty {
            Type::F32 | Type::F64 => {
                let condition = match op {
                    Op::Eq => FloatCC::Equal,
                    Op::Ne => FloatCC::NotEqual,
                    Op::Lt => FloatCC::LessThan,
                    Op::Le => FloatCC::LessThanOrEqual,
                    Op::Gt => FloatCC::GreaterThan,
                    _ => FloatCC::GreaterThanOrEqual,
                };
                self.b.ins().fcmp(condition, a, b)
            }
            Type::BIG => match self.big_comparison(a, b) {
                (answer, Some(slow)) => self.or_execute(slow, answer, &[a, b]),
                (answer, None) => answer,
            },
            Type::STR => self.compare_strings(a, b),
            _ if self.compares_as_word(ty) => self.b.ins().icmp(condition(op, ty), a, b),
            _ => self.execute(Helper::Any),
        }
    }

    /// Whether two values of a type are equal exactly when their words are.
    fn compares_as_word(&self, ty: Type) -> bool {
        let types = &self.plan.image.module.types;
        let content = types.content(ty).unwrap_or(ty);
        let is_boxed =
            content != ty && !self.layouts.is_reference(content) && self.layouts.is_reference(ty);
        let has_own_rule =
            [Type::STR, Type::BIG, Type::ANY, Type::F32, Type::F64].contains(&content);
        !is_boxed
            && !has_own_rule
            && types.signature(content).is_none()
            && types.content(content).is_none()
    }

    pub(super) fn compare_and_branch(&mut self, edges: &Edges) {
        if self.operand_type(0) != Type::BIG {
            let answer = self.comparison();
            return self.branch(answer, edges);
        }
        let [a, b] = self.operands();
        let (answer, slow) = self.big_comparison(a, b);
        self.branch(answer, edges);
        if let Some(slow) = slow {
            self.enter(slow);
            let answer = self.execute_cold(&[a, b]);
            self.branch(answer, edges);
        }
    }
}
