//! Operators, and the bounds that keep arithmetic from overflowing by accident.

use super::Feature;
use super::builder::Builder;
use super::dialect::Integers;
use super::model::{Expr, Type};
use crate::tree::{ATOM, Node, PREFIX, code};

/// Numbers beside which compilers tend to change their method.
const EDGES: &[i128] = &[
    7,
    8,
    31,
    32,
    63,
    64,
    127,
    128,
    255,
    256,
    1000,
    32767,
    32768,
    46340,
    65535,
    65536,
    1 << 30,
    (1 << 31) - 1,
    1 << 31,
    1 << 32,
    1 << 53,
    1 << 62,
    1 << 63,
    1 << 64,
    1 << 100,
];

const FLOATS: &[&str] = &[
    "0.0",
    "1.0",
    "2.0",
    "0.5",
    "0.1",
    "0.25",
    "1.5",
    "2.5",
    "3.75",
    "10.0",
    "0.001",
    "123.456",
    "0.0000005",
    "16777216.0",
    "2147483648.0",
    "9007199254740993.0",
];

/// A number as a literal; its minus sign counts as an operator.
pub(super) fn number(value: impl ToString) -> Node {
    let text = value.to_string();
    let level = if text.starts_with('-') { PREFIX } else { ATOM };
    Node::from(text).at_level(level)
}

pub(super) fn integer(value: i128) -> Expr {
    number(value).bounded(value.abs() as f64)
}

impl Builder {
    /// The magnitude that no intermediate integer may exceed.
    pub(super) fn limit(&self) -> f64 {
        match self.dialect.integers {
            Integers::Wrapping => f64::INFINITY,
            Integers::Unbounded if self.has(Feature::BigIntegers) => 1e170,
            _ => f64::from(i32::MAX),
        }
    }

    /// A number in `low..=high`: mostly small, often at an edge.
    pub(super) fn integer_between(&mut self, low: i128, high: i128) -> i128 {
        let magnitude = match self.random.below(10) {
            0..6 => self.random.below(6) as i128,
            6..8 => self.random.below(100) as i128,
            8 => return self.random.pick(&[high, high - 1, low, low + 1]),
            _ => {
                let edge = self.random.choose(EDGES.iter().filter(|&&edge| edge <= high));
                edge.unwrap_or(&1) - self.random.below(2) as i128
            }
        };
        let negative = low < 0 && self.random.chance(25);
        let number = if negative { -magnitude } else { magnitude };
        number.clamp(low, high)
    }

    pub(super) fn integer_literal(&mut self) -> Expr {
        let big = self.dialect.integers == Integers::Unbounded && self.has(Feature::BigIntegers);
        let high =
            if big { self.random.pick(&[1 << 62, 1 << 63, 1 << 101]) } else { (1 << 31) - 1 };
        integer(self.integer_between(-high, high))
    }

    pub(super) fn float_literal(&mut self) -> Expr {
        let sign = if self.random.chance(20) { "-" } else { "" };
        number(format!("{sign}{}", self.random.pick(FLOATS))).value()
    }

    /// `left op right`, with the parentheses that the language's precedence calls for.
    pub(super) fn infix(
        &self,
        left: impl Into<Node>,
        meaning: &str,
        right: impl Into<Node>,
    ) -> Node {
        let operator =
            self.dialect.operator(meaning).expect("rules use their language's operators");
        let left = left.into().operand(operator.left_level);
        let right = right.into().operand(operator.right_level);
        code!("§ § §", left, operator.spelling, right).at_level(operator.level)
    }

    /// Takes an integer's remainder if it could be greater than `bound`.
    pub(super) fn fit(&mut self, expr: Expr, bound: f64) -> Expr {
        if expr.bound <= bound {
            return expr;
        }
        const MODULI: [i128; 6] = [i128::MAX, (1 << 89) - 1, 1_000_000_007, 46337, 1000, 7];
        // The largest keep the most of the value.
        let fitting = MODULI.into_iter().filter(|&modulus| modulus as f64 <= bound).take(2);
        let modulus = self.random.choose(fitting).unwrap_or(2);
        self.infix(expr, "%", integer(modulus)).bounded(modulus as f64)
    }

    /// An integer in `0..=2 * half`, computed from any other.
    pub(super) fn small(&mut self, half: usize) -> Expr {
        let seed = self.expression(&Type::Int);
        let remainder = self.infix(seed, "%", half + 1);
        self.infix(remainder, "+", half).bounded(2.0 * half as f64)
    }

    /// The bound of a value that was stored, or that a function returned.
    pub(super) fn stored(&self, ty: &Type, node: Node) -> Expr {
        node.bounded(match ty {
            Type::Int => self.stored_bound,
            Type::Text => 1.0,
            _ => 0.0,
        })
    }

    /// An expression that may be stored, passed or returned.
    pub(super) fn storable(&mut self, ty: &Type) -> Node {
        let expr = self.expression(ty);
        let expr = match ty {
            Type::Int => self.fit(expr, self.stored_bound),
            Type::Text if expr.bound > 1.0 => self.constant(ty),
            _ => expr,
        };
        expr.node
    }
}
