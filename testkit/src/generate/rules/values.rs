//! Expressions that several languages have.

use crate::generate::builder::Builder;
use crate::generate::dialect::{ValueRule, rules};
use crate::generate::model::{Expr, Type};
use crate::generate::numbers::integer;
use crate::tree::{Node, PREFIX, code};

/// A bound on the length of any string, and so on what the library counts in one.
pub(crate) const LONGEST_TEXT: f64 = 4e4;

pub(crate) const OPERATORS: &[ValueRule] = rules! {
    8 "addition" [] => |b, ty| sum(b, ty, "+"),
    6 "subtraction" [] => |b, ty| sum(b, ty, "-"),
    6 "multiplication" [] => product,
    4 "division" [] => |b, ty| if ty.is_number() { Some(quotient(b, ty, "/")) } else { None },
    3 "remainder" [] => |b, ty| if ty.is_integer() { Some(quotient(b, ty, "%")) } else { None },
    2 "negation" [] => negation,
    2 "mirrored-operands" [] => mirrored,
    14 "comparison" [] => |b, ty| {
        let operands = b.some_type(Type::is_number)?;
        if *ty != Type::Bool {
            return None;
        }
        Some(comparison(b, &operands, &["<", "<=", "<=", ">", ">=", ">=", "==", "!="]))
    },
    3 "and" [] => |b, ty| logic(b, ty, "&&"),
    3 "or" [] => |b, ty| logic(b, ty, "||"),
    2 "not" [] => |b, ty| {
        if *ty != Type::Bool {
            return None;
        }
        let operand = b.condition();
        Some(code!(b.dialect.syntax.not, operand.tight()).at_level(PREFIX).value())
    },
};

/// For languages whose operators reach beyond numbers.
pub(crate) const RICH_OPERATORS: &[ValueRule] = rules! {
    3 "equality" [] => |b, ty| {
        let operands = b.some_type(Type::is_simple)?;
        if *ty != Type::Bool {
            return None;
        }
        Some(comparison(b, &operands, &["==", "!="]))
    },
    2 "string-order" [Strings] => |b, ty| {
        if *ty != Type::Bool {
            return None;
        }
        Some(comparison(b, &Type::Text, &["<", "<=", ">", ">="]))
    },
    2 "identity" [Arrays] => identity,
    4 "bit-operator" [Bitwise] => bit_operator,
    3 "array-length" [Arrays] => array_length,
};

fn sum(b: &mut Builder, ty: &Type, operator: &str) -> Option<Expr> {
    if !ty.is_number() {
        return None;
    }
    let mut left = b.expression(ty);
    let mut right = b.expression(ty);
    if left.bound + right.bound > b.limit() {
        left = b.fit(left, b.limit() / 2.0);
        right = b.fit(right, b.limit() / 2.0);
    }
    let bound = left.bound + right.bound;
    Some(b.infix(left, operator, right).bounded(bound))
}

fn product(b: &mut Builder, ty: &Type) -> Option<Expr> {
    if !ty.is_number() {
        return None;
    }
    let mut left = b.expression(ty);
    let mut right = b.expression(ty);
    if left.bound * right.bound > b.limit() {
        left = b.fit(left, b.limit().sqrt());
        right = b.fit(right, b.limit().sqrt());
    }
    let bound = left.bound.max(1.0) * right.bound.max(1.0);
    Some(b.infix(left, "*", right).bounded(bound))
}

/// Such as `(a - b) + (b - a)`: two parts that an optimizer may take for the same.
fn mirrored(b: &mut Builder, ty: &Type) -> Option<Expr> {
    if !ty.is_number() {
        return None;
    }
    let x = b.read(ty);
    let y = b.read(ty);
    let (Some(x), Some(y)) = (x, y) else { return None };
    let x = b.fit(x, b.limit().sqrt() / 2.0);
    let y = b.fit(y, b.limit().sqrt() / 2.0);
    let bound = 2.0 * (x.bound + 1.0) * (y.bound + 1.0);
    let inner = b.random.pick(&["-", "-", "+", "*"]);
    let outer = b.random.pick(&["+", "-"]);
    let first = b.infix(x.clone(), inner, y.clone());
    let second = b.infix(y, inner, x);
    Some(b.infix(first, outer, second).bounded(bound))
}

fn quotient(b: &mut Builder, ty: &Type, operator: &str) -> Expr {
    let dividend = b.expression(ty);
    let divisor = divisor(b, ty);
    let bound = dividend.bound;
    b.infix(dividend, operator, divisor).bounded(bound)
}

/// Anything but an integer zero.
pub(crate) fn divisor(b: &mut Builder, ty: &Type) -> Expr {
    if ty.is_float() {
        return b.expression(ty);
    }
    if b.random.chance(50) {
        let signed = !matches!(ty, Type::Sized { signed: false, .. });
        let magnitude = b.random.pick(&[1, 2, 3, 4, 7, 8, 10, 64]);
        return integer(if signed && b.random.chance(25) { -magnitude } else { magnitude });
    }
    let seed = b.expression(ty);
    if b.has(crate::Feature::Bitwise) && b.random.chance(50) {
        return b.infix(seed, "|", 1).value();
    }
    let remainder = b.infix(seed, "%", 5);
    let shift = b.random.pick(&["+", "-"]);
    b.infix(remainder, shift, 5).value()
}

fn negation(b: &mut Builder, ty: &Type) -> Option<Expr> {
    if !ty.is_number() {
        return None;
    }
    let operand = b.expression(ty);
    let bound = operand.bound;
    Some(code!("-§", operand.tight()).at_level(PREFIX).bounded(bound))
}

/// Its operands are often equal, since only then do `<` and `<=` differ.
pub(crate) fn comparison(b: &mut Builder, operands: &Type, operators: &[&str]) -> Expr {
    let operator = b.random.pick(operators);
    if b.random.chance(20) {
        let operand = b.read(operands).unwrap_or_else(|| b.constant(operands));
        return b.infix(operand.clone(), operator, operand).value();
    }
    let left = b.expression(operands);
    let right = b.expression(operands);
    b.infix(left, operator, right).value()
}

pub(crate) fn logic(b: &mut Builder, ty: &Type, operator: &str) -> Option<Expr> {
    if *ty != Type::Bool {
        return None;
    }
    let left = b.condition();
    let right = b.condition();
    Some(b.infix(left, operator, right).value())
}

fn identity(b: &mut Builder, ty: &Type) -> Option<Expr> {
    if *ty != Type::Bool {
        return None;
    }
    let (left, operands) = b.readable(|ty| !ty.is_simple())?;
    let right = b.read(&operands)?;
    let operator = b.random.pick(&["==", "!="]);
    Some(b.infix(left, operator, right).value())
}

fn bit_operator(b: &mut Builder, ty: &Type) -> Option<Expr> {
    let known = ["&", "|", "^"].into_iter().filter(|meaning| b.dialect.operator(meaning).is_some());
    let operator = b.random.choose(known)?;
    if !ty.is_integer() {
        return None;
    }
    // A result can have one bit more than its operands' bound.
    let left = b.expression(ty);
    let left = b.fit(left, b.limit() / 2.0);
    let right = b.expression(ty);
    let right = b.fit(right, b.limit() / 2.0);
    let bound = 2.0 * left.bound.max(right.bound);
    Some(b.infix(left, operator, right).bounded(bound))
}

pub(crate) fn array_length(b: &mut Builder, ty: &Type) -> Option<Expr> {
    let is_array = |ty: &Type| matches!(ty, Type::Array(_));
    if *ty != Type::Int {
        return None;
    }
    let (array, array_type) = b.readable(is_array)?;
    Some((b.dialect.length)(&array_type, array).bounded(100.0))
}

/// Float powers are exact ones only, since maths libraries differ in the last digit of others.
pub(crate) fn power(b: &mut Builder, ty: &Type) -> Option<Expr> {
    if *ty == Type::Float {
        let base = b.random.pick(&["2.0", "0.5", "4.0"]);
        let exponent = b.random.below(9);
        return Some(b.infix(base, "**", format!("{exponent}.0")).value());
    }
    if !ty.is_integer() {
        return None;
    }
    let base = b.expression(ty);
    let base = b.fit(base, b.limit().sqrt().sqrt());
    let square = (base.bound * base.bound).max(1.0);
    let exponent = match ty {
        Type::Int if b.random.chance(50) => b.small(2).node,
        _ => b.random.below(5).into(),
    };
    Some(b.infix(base, "**", exponent).bounded(square * square))
}

pub(crate) fn concatenation(b: &mut Builder, ty: &Type) -> Option<Expr> {
    if *ty != Type::Text {
        return None;
    }
    let left = b.expression(ty);
    let right = b.expression(ty);
    let bound = left.bound + right.bound;
    Some(b.infix(left, "+", right).bounded(bound))
}

/// Fills a template with one expression of each of some types, if `ty` is what it gives.
pub(crate) fn operation(
    b: &mut Builder,
    ty: &Type,
    result: Type,
    template: &str,
    operands: &[Type],
) -> Option<Expr> {
    if *ty != result {
        return None;
    }
    let operands = operands.iter().map(|operand| b.expression(operand).node).collect();
    let bound = if *ty == Type::Int { LONGEST_TEXT } else { 0.0 };
    Some(Node::fill(template, operands).bounded(bound))
}

/// One of some fixed expressions, if `ty` is their type.
pub(crate) fn one_of(b: &mut Builder, ty: &Type, result: Type, texts: &[&str]) -> Option<Expr> {
    if *ty != result {
        return None;
    }
    Some(code!(b.random.pick(texts)).value())
}
