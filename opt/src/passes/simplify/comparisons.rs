//! Rules for comparisons.

use fourc_common::ir::{Inst, Op, Type, Value};

use super::{Simpler, Simplifier, other};

/// A constant below this is positive in every integer type, and takes one word as a `big`.
const LARGEST_DIVISOR: u64 = 1 << 62;

/// What a string of one character is made of.
enum Character {
    Computed(Value),
    Literal(char),
}

impl Simplifier<'_> {
    /// Rules for both `eq` and `ne`.
    pub(super) fn equality(&mut self, inst: &Inst, ty: Type) -> Option<Simpler> {
        let [left, right] = inst.args[..] else { return None };
        match (self.definition(left), self.definition(right)) {
            (Some((Op::None, _)), _) => self.compare_with_none(inst, right),
            (_, Some((Op::None, _))) => self.compare_with_none(inst, left),
            // `some x == some y` is `x == y`.
            (Some((Op::Some, &[x])), Some((Op::Some, &[y]))) => other(inst.op, &[x, y]),
            (Some((Op::Rem, &[number, divisor])), Some((Op::Const(0), _))) => {
                self.test_low_bits(inst, ty, number, divisor)
            }
            _ => None,
        }
    }

    /// `x != none` is `is_some x`, and `x == none` its opposite.
    fn compare_with_none(&mut self, comparison: &Inst, optional: Value) -> Option<Simpler> {
        if comparison.op == Op::Ne {
            return other(Op::IsSome, &[optional]);
        }
        let is_some = self.emit(comparison, Op::IsSome, Type::BOOL, &[optional]);
        other(Op::Not, &[is_some])
    }

    /// `x % 8 == 0` is `x & 7 == 0`, for any power of two, even if `x` is negative.
    fn test_low_bits(
        &mut self,
        comparison: &Inst,
        ty: Type,
        number: Value,
        divisor: Value,
    ) -> Option<Simpler> {
        let divisor = self.constant(divisor)?;
        if !self.is_free_integer(ty) || !divisor.is_power_of_two() || divisor >= LARGEST_DIVISOR {
            return None;
        }
        let mask = self.emit(comparison, Op::Const(divisor - 1), ty, &[]);
        let low_bits = self.emit(comparison, Op::And, ty, &[number, mask]);
        let zero = comparison.args[1];
        other(comparison.op, &[low_bits, zero])
    }

    /// Strings of one character compare as their characters do: `format c < "a"` is `c < 'a'`.
    pub(super) fn compare_characters(&mut self, comparison: &Inst) -> Option<Simpler> {
        let left = self.only_character(comparison.args[0])?;
        let right = self.only_character(comparison.args[1])?;
        let left = self.value_of(left, comparison);
        let right = self.value_of(right, comparison);
        other(comparison.op, &[left, right])
    }

    fn only_character(&self, text: Value) -> Option<Character> {
        if let Some(code) = self.formatted_character(text) {
            return Some(Character::Computed(code));
        }
        match self.definition(text)? {
            (Op::Text(id), _) => self.context.module[id].parse().ok().map(Character::Literal),
            _ => None,
        }
    }

    fn value_of(&mut self, character: Character, user: &Inst) -> Value {
        match character {
            Character::Computed(value) => value,
            Character::Literal(code) => self.emit(user, Op::Const(code.into()), Type::CHAR, &[]),
        }
    }
}
