//! Rules for strings that are looked into where it can be seen what they hold. Most are strings of
//! one character, which is all that some languages have in place of a `char`.

use fourc_common::ir::{Inst, Op, Type, Value};

use super::{Simpler, Simplifier, other, same};

/// Counting through a longer constant at each use would make the pass slow.
const LONGEST_TEXT: usize = 256;

impl Simplifier<'_> {
    /// The `char` that a string was formatted from.
    pub(super) fn formatted_character(&self, text: Value) -> Option<Value> {
        match self.definition(text)? {
            (Op::Format, &[code]) if self.function.type_of(code) == Type::CHAR => Some(code),
            _ => None,
        }
    }

    fn literal(&self, text: Value) -> Option<&str> {
        let (Op::Text(id), _) = self.definition(text)? else { return None };
        Some(&self.context.module[id]).filter(|literal| literal.len() <= LONGEST_TEXT)
    }

    pub(super) fn string_length(&self, inst: &Inst) -> Option<Simpler> {
        let text = inst.args[0];
        let length = match self.formatted_character(text) {
            Some(_) => 1,
            None => self.literal(text)?.chars().count(),
        };
        other(Op::Const(length as u64), &[])
    }

    /// `str.get` at a constant index that is in bounds.
    pub(super) fn known_character(&self, inst: &Inst) -> Option<Simpler> {
        let index = usize::try_from(self.constant(inst.args[1])?).ok()?;
        if let Some(code) = self.formatted_character(inst.args[0]) {
            return if index == 0 { same(code) } else { None };
        }
        let character = self.literal(inst.args[0])?.chars().nth(index)?;
        other(Op::Const(character.into()), &[])
    }

    /// One character spells an integer only if it is a digit: `parse (format c)` is `c - '0'`.
    pub(super) fn parse_digit(&mut self, inst: &Inst) -> Option<Simpler> {
        let character = self.formatted_character(inst.args[0])?;
        let optional = self.function.type_of(inst.result?);
        let ty = self.context.module.types.content(optional).filter(|ty| ty.int().is_some())?;

        let code = self.emit(inst, Op::Convert, Type::U32, &[character]);
        let zero = self.emit(inst, Op::Const('0'.into()), Type::U32, &[]);
        let digit = self.emit(inst, Op::Sub, Type::U32, &[code, zero]);
        let ten = self.emit(inst, Op::Const(10), Type::U32, &[]);
        let is_digit = self.emit(inst, Op::Lt, Type::BOOL, &[digit, ten]);
        let number = self.emit(inst, Op::Convert, ty, &[digit]);
        let some = self.emit(inst, Op::Some, optional, &[number]);
        let none = self.emit(inst, Op::None, optional, &[]);
        other(Op::Select, &[is_digit, some, none])
    }

    /// `(a > b) - (a < b)` is how a comparison gives -1, 0 or 1, as C's `strcmp` does. A test of
    /// that number is a test of `a` and `b`: with `== 0` it is `a == b`, and with `< 1`, `a <= b`.
    pub(super) fn test_of_order(&self, inst: &Inst) -> Option<Simpler> {
        let [order, bound] = inst.args[..] else { return None };
        let operands = self.ordered_by(order)?;
        let bound = self.constant(bound)? as i64;
        let holds_for = |order: i64| inst.op.compare(order, bound);
        let op = match [holds_for(-1)?, holds_for(0)?, holds_for(1)?] {
            [true, false, false] => Op::Lt,
            [true, true, false] => Op::Le,
            [false, true, false] => Op::Eq,
            [true, false, true] => Op::Ne,
            [false, true, true] => Op::Ge,
            [false, false, true] => Op::Gt,
            [always, ..] => return other(Op::Const(always.into()), &[]),
        };
        other(op, operands)
    }

    /// The `a` and `b` of `(a > b) - (a < b)`. Floats have no such order, because of NaN.
    fn ordered_by(&self, order: Value) -> Option<&[Value]> {
        let (Op::Sub, &[greater, less]) = self.definition(order)? else { return None };
        let test_in = |number: Value| match self.definition(number)? {
            (Op::Convert, &[truth]) => self.definition(truth),
            _ => None,
        };
        let ((Op::Gt, first), (Op::Lt, second)) = (test_in(greater)?, test_in(less)?) else {
            return None;
        };
        let is_same =
            |a, b| a == b || self.constant(a).is_some_and(|it| self.constant(b) == Some(it));
        let is_signed = self.function.type_of(order).int()?.is_signed();
        let is_float = self.function.type_of(first[0]).is_float();
        let has_same_operands = is_same(first[0], second[0]) && is_same(first[1], second[1]);
        if is_signed && !is_float && has_same_operands { Some(first) } else { None }
    }
}
