//! Picks the step for an instruction, by its operation and its types (instruction selection).
//!
//! Whatever has no step here still runs, by its definition. So a new operation needs nothing in
//! this file until it is to be fast.

use fourc_common::ir::{FuncId, Function, Inst, Op, Type};

use super::code_of;
use super::registers::Registers;
use super::step::{Binary, Blueprint, Fork, Indexed, Register, Relation, Slot, Step, Unary};
use crate::heap::bare::{Field, Header, IndexForm, OptionalForm};
use crate::heap::{Layouts, Shape, Word};
use crate::image::Image;
use crate::runtime::Operation;

/// The step for an instruction that stays in its block, and is no constant and no call.
pub(super) fn step(image: &Image, function: &Function, registers: &Registers, inst: &Inst) -> Step {
    let operation = Operation::of(function, inst);
    let chooser = Chooser { image, layouts: &image.layouts, registers, inst, operation };
    chooser.step().unwrap_or(Step::General)
}

/// One step for both a test and the branch on its result, which then needs no register. `test` is
/// the step for `op`, and `branch` has the branch's targets.
pub(super) fn test_and_branch(test: &Step, op: Op, branch: Fork) -> Option<Step> {
    let Fork { yes, no, .. } = branch;
    let Binary { a, b, .. } = match *test {
        Step::IsSome(Unary { a, .. }) => return Some(Step::Branch(Fork { a, b: a, yes, no })),
        Step::NotBool(Unary { a, .. }) => {
            return Some(Step::Branch(Fork { a, b: a, yes: no, no: yes }));
        }
        Step::CompareI64(_, it) | Step::CompareBig(_, it) | Step::CompareF64(_, it) => it,
        _ => return None,
    };
    let plain = Fork { a, b, yes, no };
    let mirrored = Fork { a: b, b: a, yes, no };
    let negated = |fork| Fork { yes: no, no: yes, ..fork };
    // On integers, `a >= b` is the opposite of `a < b`. On floats a NaN makes both false.
    let fork = match op {
        Op::Eq | Op::Lt => plain,
        Op::Ne | Op::Ge => negated(plain),
        Op::Gt => mirrored,
        _ => negated(mirrored),
    };
    Some(match (test, op) {
        (Step::CompareI64(..), Op::Eq | Op::Ne) => Step::BranchIfEqual(fork),
        (Step::CompareI64(..), _) => Step::BranchIfLessI64(fork),
        (Step::CompareBig(..), Op::Eq | Op::Ne) => Step::BranchIfEqualBig(fork),
        (Step::CompareBig(..), _) => Step::BranchIfLessBig(fork),
        (_, Op::Lt | Op::Gt) => Step::BranchIfLessF64(fork),
        (_, Op::Le) => Step::BranchIfAtMostF64(plain),
        (_, Op::Ge) => Step::BranchIfAtMostF64(mirrored),
        _ => return None,
    })
}

struct Chooser<'a> {
    image: &'a Image,
    layouts: &'a Layouts,
    registers: &'a Registers,
    inst: &'a Inst,
    operation: Operation,
}

impl Chooser<'_> {
    fn step(&self) -> Option<Step> {
        let Operation { op, operands: [first, second, _], result, .. } = self.operation;
        Some(match op {
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => self.comparison()?,
            Op::Convert => self.conversion()?,
            Op::Select => {
                let choices = Binary { to: self.result(), a: self.operand(1), b: self.operand(2) };
                Step::Select(self.operand(0), choices)
            }

            Op::Length => match self.layouts.shape(first) {
                Shape::Array { .. } => Step::ArrayLength(self.unary()),
                _ => Step::Length(first, self.unary()),
            },
            Op::Concat => Step::Concat(self.binary()),
            Op::StrGet => Step::StrGet(IndexForm::of(second), self.binary()),
            Op::ArrayNew => self.new_array()?,
            Op::ArrayGet => self.get_element(),
            Op::ArraySet => self.set_element(),
            Op::ArrayPush => Step::Push(first, self.operand(0), self.operand(1)),
            Op::ArrayPop => Step::Pop(first, self.unary()),
            Op::MapGet => Step::MapGet(first, self.binary()),
            Op::MapSet => Step::MapSet(first, [0, 1, 2].map(|index| self.operand(index))),
            Op::MapHas => Step::MapHas(first, self.binary()),

            Op::StructNew => {
                let record = self.layouts.record(result);
                self.new_object(record.header, None, record.fields.iter().map(|field| field.slot))
            }
            Op::ClosureNew(function) => self.new_closure(function),
            Op::FieldGet(number) => Step::GetField(self.slot(number, self.result())),
            Op::FieldSet(number) if self.layouts.is_reference(second) => {
                Step::SetReferenceField(self.slot(number, self.operand(1)))
            }
            Op::FieldSet(number) => Step::SetField(self.slot(number, self.operand(1))),
            Op::GlobalGet(id) => Step::GetGlobal(self.result(), id.index() as u32),
            Op::GlobalSet(id) => Step::SetGlobal(self.operand(0), id.index() as u32),

            Op::IsSome => Step::IsSome(self.unary()),
            Op::Some => self.wrap(),
            Op::Unwrap => self.unwrap(),
            Op::Fuel(amount) => Step::Fuel(amount),

            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pow | Op::Neg => {
                self.arithmetic()?
            }
            Op::And | Op::Or | Op::Xor | Op::Not | Op::Shl | Op::Shr => self.arithmetic()?,
            Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Hypot | Op::Atan2 => {
                self.arithmetic()?
            }
            _ if op != op.unchecked() => self.arithmetic()?,
            _ => return None,
        })
    }

    fn arithmetic(&self) -> Option<Step> {
        let it = self.binary();
        // A step that gives up on overflow serves the wrapping operation as well as the checked.
        Some(match (self.operation.result, self.operation.op) {
            (Type::I32, Op::Add) => Step::AddI32(it),
            (Type::I32, Op::Sub) => Step::SubI32(it),
            (Type::I32, Op::Mul) => Step::MulI32(it),
            (Type::I32, Op::AddChecked) => Step::AddCheckedI32(it),
            (Type::I32, Op::SubChecked) => Step::SubCheckedI32(it),
            (Type::I32, Op::MulChecked) => Step::MulCheckedI32(it),
            (Type::I32, Op::Div | Op::DivChecked) => Step::DivI32(it),
            (Type::I32, Op::Rem) => Step::RemI32(it),
            (Type::I32, Op::Shl) => Step::ShlI32(it),
            (Type::I32, Op::Shr) => Step::ShrI32(it),
            (Type::I32, Op::Neg | Op::NegChecked) => Step::NegI32(self.unary()),

            (Type::I64 | Type::U64, Op::Add) => Step::AddI64(it),
            (Type::I64 | Type::U64, Op::Sub) => Step::SubI64(it),
            (Type::I64 | Type::U64, Op::Mul) => Step::MulI64(it),
            (Type::I64 | Type::U64, Op::Shl) => Step::ShlI64(it),
            (Type::I64, Op::AddChecked) => Step::AddCheckedI64(it),
            (Type::I64, Op::SubChecked) => Step::SubCheckedI64(it),
            (Type::I64, Op::MulChecked) => Step::MulCheckedI64(it),
            (Type::I64, Op::Div | Op::DivChecked) => Step::DivI64(it),
            (Type::I64, Op::Rem) => Step::RemI64(it),
            (Type::I64, Op::Shr) => Step::ShrI64(it),
            (Type::I64, Op::Neg | Op::NegChecked) => Step::NegI64(self.unary()),

            (Type::BIG, Op::Add) => Step::AddBig(it),
            (Type::BIG, Op::Sub) => Step::SubBig(it),
            (Type::BIG, Op::Mul) => Step::MulBig(it),
            (Type::BIG, Op::Div) => Step::DivBig(it),
            (Type::BIG, Op::Rem) => Step::RemBig(it),
            (Type::BIG, Op::And) => Step::AndBig(it),
            (Type::BIG, Op::Or) => Step::OrBig(it),
            (Type::BIG, Op::Xor) => Step::XorBig(it),
            (Type::BIG, Op::Shl) => Step::ShlBig(it),
            (Type::BIG, Op::Shr) => Step::ShrBig(it),
            (Type::BIG, Op::Neg) => Step::NegBig(self.unary()),
            (Type::BIG, _) => return None,

            (Type::F64, Op::Add) => Step::AddF64(it),
            (Type::F64, Op::Sub) => Step::SubF64(it),
            (Type::F64, Op::Mul) => Step::MulF64(it),
            (Type::F64, Op::Div) => Step::DivF64(it),
            (Type::F64, Op::Neg) => Step::NegF64(self.unary()),
            (Type::F64, Op::Sqrt) => Step::Sqrt(self.unary()),

            (Type::BOOL, Op::Not) => Step::NotBool(self.unary()),
            (_, Op::And) => Step::And(it),
            (_, Op::Or) => Step::Or(it),
            (_, Op::Xor) => Step::Xor(it),
            _ => self.scalar(),
        })
    }

    fn comparison(&self) -> Option<Step> {
        let Operation { op, operands: [ty, ..], .. } = self.operation;
        let relation = Relation::of(op);
        let it = self.binary();
        let is_equality = matches!(op, Op::Eq | Op::Ne);
        Some(match ty {
            Type::BIG => Step::CompareBig(relation, it),
            Type::F64 => Step::CompareF64(relation, it),
            Type::F32 => self.scalar(),
            Type::U64 if !is_equality => self.scalar(),
            Type::STR if is_equality => Step::EqualStrings(op == Op::Eq, it),
            Type::STR => Step::OrderStrings(relation, it),
            _ if self.is_equal_by_word(ty) => Step::CompareI64(relation, it),
            _ => return None,
        })
    }

    /// Whether two values of a type are equal just when their words are.
    fn is_equal_by_word(&self, ty: Type) -> bool {
        match *self.layouts.shape(ty) {
            Shape::Scalar => !ty.is_float(),
            Shape::Array { .. } | Shape::Map { .. } | Shape::Struct(_) => true,
            Shape::Optional { content, form } => {
                form != OptionalForm::Boxed && self.is_equal_by_word(content)
            }
            _ => false,
        }
    }

    fn conversion(&self) -> Option<Step> {
        let Operation { operands: [from, ..], result: to, .. } = self.operation;
        let it = self.unary();
        // The word of a machine integer, `bool`, `char` or enum is its number as an `i64`. That of a
        // large `u64` is not, but it has the right bits.
        Some(match (from, to) {
            (Type::BIG, Type::I32) => Step::BigToI32(it),
            (Type::BIG, Type::I64 | Type::U64) => Step::BigToI64(it),
            (Type::BIG, _) | (Type::U64, Type::BIG) => return None,
            (Type::F64, Type::I32) => Step::F64ToI32(it),
            (Type::F64, Type::I64) => Step::F64ToI64(it),
            (Type::F32 | Type::F64, _) | (Type::U64, Type::F64) => self.scalar(),
            (_, Type::BIG) => Step::I64ToBig(it),
            (_, Type::F64) => Step::I64ToF64(it),
            (_, Type::I32) => Step::I64ToI32(it),
            (_, Type::I64 | Type::U64) => Step::Move(it),
            _ => to.int().map_or_else(|| self.scalar(), |int| Step::Wrap(int, it)),
        })
    }

    fn scalar(&self) -> Step {
        Step::Scalar(self.binary(), Box::new(self.operation))
    }

    fn get_element(&self) -> Step {
        let element = self.operation.result;
        let it = self.indexed(self.result());
        match (self.bits_in_array(element), is_signed(element)) {
            (8, true) => Step::GetI8(it),
            (8, false) => Step::GetU8(it),
            (16, true) => Step::GetI16(it),
            (16, false) => Step::GetU16(it),
            (32, true) => Step::GetI32(it),
            (32, false) => Step::GetU32(it),
            _ => Step::GetWord(it),
        }
    }

    fn set_element(&self) -> Step {
        let [_, _, element] = self.operation.operands;
        let it = self.indexed(self.operand(2));
        match self.bits_in_array(element) {
            8 => Step::SetU8(it),
            16 => Step::SetU16(it),
            32 => Step::SetU32(it),
            _ if self.layouts.is_reference(element) => Step::SetReference(it),
            _ => Step::SetWord(it),
        }
    }

    fn bits_in_array(&self, element: Type) -> u32 {
        8 << self.layouts.shift(element)
    }

    fn new_array(&self) -> Option<Step> {
        let array = self.operation.result;
        let element = self.layouts.element(array);
        if self.layouts.is_growable(array) || self.bits_in_array(element) != Word::BITS {
            return None;
        }
        let header = self.layouts.elements_header(element, self.inst.args.len());
        Some(self.new_object(header, None, 0..))
    }

    fn new_closure(&self, function: FuncId) -> Step {
        let captures = &self.image.module[function].params[..self.inst.args.len()];
        let record = self.layouts.closure(captures, false);
        let slots = record.fields.iter().map(|field| field.slot);
        self.new_object(record.header, Some(code_of(function)), slots)
    }

    /// `slots` has the slot for each operand.
    fn new_object(
        &self,
        header: Header,
        code: Option<Word>,
        slots: impl Iterator<Item = u32>,
    ) -> Step {
        let slots = slots.zip(self.inst.args.iter().map(|&arg| self.registers.of(arg))).collect();
        Step::New(self.result(), Box::new(Blueprint { header, code, slots }))
    }

    fn wrap(&self) -> Step {
        match self.layouts.optional(self.operation.result) {
            (_, OptionalForm::Nullable) => Step::Move(self.unary()),
            (_, OptionalForm::Packed) => Step::Pack(self.unary()),
            (content, OptionalForm::Boxed) => {
                self.new_object(self.layouts.box_header(content), None, 0..1)
            }
        }
    }

    fn unwrap(&self) -> Step {
        match self.layouts.optional(self.operation.operands[0]) {
            (_, OptionalForm::Nullable) => Step::UnwrapNullable(self.unary()),
            (content, OptionalForm::Packed) => Step::UnwrapPacked(is_signed(content), self.unary()),
            (_, OptionalForm::Boxed) => Step::UnwrapBoxed(self.unary()),
        }
    }
}

/// The instruction's registers, in the shapes that steps take.
impl Chooser<'_> {
    fn operand(&self, index: usize) -> Register {
        self.registers.of(self.inst.args[index])
    }

    fn result(&self) -> Register {
        self.registers.of(self.inst.result.expect("the verifier has seen the result"))
    }

    fn unary(&self) -> Unary {
        Unary { to: self.result(), a: self.operand(0) }
    }

    /// With only one operand, that is both.
    fn binary(&self) -> Binary {
        Binary { to: self.result(), a: self.operand(0), b: self.operand(self.inst.args.len() - 1) }
    }

    fn indexed(&self, value: Register) -> Indexed {
        let [array, index, _] = self.operation.operands;
        Indexed {
            value,
            array: self.operand(0),
            index: self.operand(1),
            index_form: IndexForm::of(index),
            is_list: self.layouts.is_growable(array),
        }
    }

    fn slot(&self, field: u32, value: Register) -> Slot {
        let Field { slot, .. } =
            self.layouts.record(self.operation.operands[0]).fields[field as usize];
        Slot { value, object: self.operand(0), slot }
    }
}

fn is_signed(ty: Type) -> bool {
    ty.int().is_some_and(|int| int.is_signed())
}
