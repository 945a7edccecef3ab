//! Comparisons of every type.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::I64;
use fourc_common::ir::{Op, Type};

use super::control::Edges;
use super::{Lowering, Register};
use crate::heap::Shape;
use crate::heap::raw::OptionalForm;
use crate::native::helpers::Helper;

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

pub(super) fn float_condition(op: Op) -> FloatCC {
    match op {
        Op::Eq => FloatCC::Equal,
        Op::Ne => FloatCC::NotEqual,
        Op::Lt => FloatCC::LessThan,
        Op::Le => FloatCC::LessThanOrEqual,
        Op::Gt => FloatCC::GreaterThan,
        _ => FloatCC::GreaterThanOrEqual,
    }
}

impl Lowering<'_> {
    pub(super) fn comparison(&mut self) -> Register {
        let op = self.inst.op;
        let ty = self.operand_type(0);
        let [a, b] = self.operands();
        match ty {
            Type::F32 | Type::F64 => self.b.ins().fcmp(float_condition(op), a, b),
            Type::BIG => self.big_truth(a, b),
            Type::STR => self.compare_strings(a, b),
            _ if self.plan.image.module.types.content(ty) == Some(Type::STR) => {
                self.compare_optional_strings(a, b)
            }
            _ if self.compares_as_word(ty) => self.b.ins().icmp(condition(op, ty), a, b),
            _ => self.execute(Helper::Any),
        }
    }

    /// The two paths meet before the words are compared, and not after, so that a `select` can use
    /// the processor's flags. The slow one brings two numbers that compare as it has found.
    fn big_truth(&mut self, a: Register, b: Register) -> Register {
        let op = self.inst.op;
        let (answer, slow) = self.big_comparison(a, b);
        let Some(slow) = slow.block else { return answer };
        let join = self.b.create_block();
        let left = self.b.append_block_param(join, I64);
        let right = self.b.append_block_param(join, I64);
        self.b.ins().jump(join, &[a.into(), b.into()]);

        self.enter(slow);
        let truth = self.execute_cold(&[a, b]);
        let truth = self.widen(truth, Type::BOOL);
        let holds_of_equals = op.compare(0, 0) == Some(true);
        let fixed = self.word(holds_of_equals.into());
        let pair = if matches!(op, Op::Lt | Op::Le) { [fixed, truth] } else { [truth, fixed] };
        self.b.ins().jump(join, &pair.map(Into::into));
        self.enter(join);
        self.b.ins().icmp(signed_condition(op), left, right)
    }

    /// Whether two values of a type are equal exactly when their words are.
    fn compares_as_word(&self, ty: Type) -> bool {
        match *self.layouts.shape(ty) {
            Shape::Scalar => !ty.is_float(),
            Shape::Exception | Shape::Array { .. } | Shape::Map { .. } | Shape::Struct(_) => true,
            Shape::Big | Shape::Str | Shape::Any | Shape::Closure => false,
            Shape::Optional { content, form } => {
                form != OptionalForm::Boxed && self.compares_as_word(content)
            }
        }
    }

    /// For unbounded integers each path branches by itself, so no truth value is ever merged.
    pub(super) fn compare_and_branch(&mut self, edges: &Edges) {
        if self.operand_type(0) != Type::BIG {
            let answer = self.comparison();
            self.branch(answer, edges);
            return;
        }
        let [a, b] = self.operands();
        let (answer, slow) = self.big_comparison(a, b);
        self.branch(answer, edges);
        if let Some(slow) = slow.block {
            self.enter(slow);
            let answer = self.execute_cold(&[a, b]);
            self.cold_branch(answer, edges);
        }
    }
}
