//! Workouts for tight loops.
//!
//! The other rules make loops of a few turns that print as they go. Optimizers keep their best
//! tricks for loops that do nothing but compute, over arrays long enough for vectors, between bounds
//! that are not known until the program runs. Each workout here is such a loop, and shows its results
//! afterwards.

use super::{count_up, show_int};
use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::dialect::{Integers, StatementRule, rules};
use crate::generate::model::Type;
use crate::generate::numbers::number;
use crate::tree::{Node, code};

pub(crate) const NUMBER_WORKOUTS: &[StatementRule] = rules! {
    2 "dispatch" [Loops] => dispatch,
    2 "walk-of-squares" [Loops] => walk_of_squares,
};

pub(crate) const FLOAT_WORKOUTS: &[StatementRule] = rules! {
    1 "extremes" [Loops, Floats] => extremes,
};

pub(crate) const ARRAY_WORKOUTS: &[StatementRule] = rules! {
    8 "sweep" [Loops, Arrays] => |b| sweep(b, Ending::AtItsLimit),
    2 "sweep-that-stops-early" [Loops, Arrays] => |b| sweep(b, Ending::Early),
    10 "sweep-past-the-end" [Loops, Arrays, Errors] => |b| sweep(b, Ending::PastTheEnd),
};

/// A sweep's arrays have this many elements.
const LENGTH: usize = 48;
/// No index is further than this from the counter.
const REACH: usize = 7;

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    AtItsLimit,
    /// The limit lies beyond the arrays, but a test in the body keeps the loop within them.
    Early,
    PastTheEnd,
}

/// Declares variables whose values an optimizer cannot see, since they come out of a loop.
fn hidden(b: &mut Builder, values: &[i128], lines: &mut Vec<Node>) -> Vec<String> {
    let (zero, declaration) = b.temporary(&Type::Int, 7);
    let smaller = b.assign(&zero.name, b.infix(&zero.name, "-", 1));
    let goes_on = b.infix(b.infix(&zero.name, "%", 1000), "!=", 0);
    lines.push(declaration);
    lines.push(code!(b.dialect.syntax.while_do, goes_on, Node::block([smaller])));
    let mut names = Vec::new();
    for &value in values {
        let (variable, declaration) =
            b.temporary(&Type::Int, b.infix(&zero.name, "+", number(value)));
        lines.push(declaration);
        names.push(variable.name);
    }
    names
}

/// The names that the statements of one sweep are made of.
struct Sweep {
    element: Type,
    arrays: Vec<String>,
    counter: String,
    base: String,
}

/// One pass over some arrays, two of which may be the same.
fn sweep(b: &mut Builder, ending: Ending) -> Option<Node> {
    let has_floats = b.types.contains(&Type::Float);
    let element = if has_floats && b.random.chance(40) { Type::Float } else { Type::Int };
    let mut lines = Vec::new();
    let arrays = sweep_arrays(b, &element, &mut lines);

    let low = b.random.between(REACH, REACH + 2) as i128;
    let high = (LENGTH - REACH - 1 - b.random.pick(&[0, 0, 1, 2, 3, 25])) as i128;
    let overshoot = if ending == Ending::AtItsLimit { 0 } else { 2 * REACH as i128 + 25 };
    let base = b.random.below(4) as i128;
    let stride = b.random.between(1, 3) as i128;
    let rises = b.random.chance(80);
    let (first, last) = if rises { (low, high + overshoot) } else { (high, low - overshoot) };
    let [first, last, base, stride] =
        hidden(b, &[first, last, base, stride], &mut lines).try_into().ok()?;

    let (counter, declaration) = b.temporary(&Type::Int, first);
    let sweep = Sweep { element, arrays, counter: counter.name, base };
    let mut body = Node::block((0..b.random.between(1, 2)).map(|_| sweep.statement(b)));
    if ending == Ending::Early {
        let (test, edge) = if rises { ("<=", high) } else { (">=", low) };
        body = b.when(b.infix(&sweep.counter, test, number(edge)), body);
    }
    let step = b.random.pick(&["1", "1", "1", "1", "2", &stride]).to_owned();
    let (tests, sign) = if rises { (["<", "<="], "+") } else { ([">", ">="], "-") };
    let test = b.random.pick(&tests);
    let advance = b.assign(&sweep.counter, b.infix(&sweep.counter, sign, step));
    let goes_on = b.infix(&sweep.counter, test, last);
    lines.push(declaration);
    lines.push(code!(b.dialect.syntax.while_do, goes_on, Node::block([body, advance])));
    for array in &sweep.arrays[..2] {
        let show = |b: &mut Builder, at: &str| b.show(&sweep.element, code!("§[§]", array, at));
        lines.push(count_up(b, "<", LENGTH.into(), |b, at| show(b, &at.name)));
    }
    Some(Node::block(lines))
}

/// Two arrays, and a third name that an optimizer cannot tell to be the first.
fn sweep_arrays(b: &mut Builder, element: &Type, lines: &mut Vec<Node>) -> Vec<String> {
    let may_overflow = b.dialect.integers == Integers::Wrapping
        || (b.dialect.integers == Integers::Checked
            && b.has(Feature::Errors)
            && b.random.chance(60));
    let mut names = Vec::new();
    for _ in 0..2 {
        let mut elements = Vec::new();
        for _ in 0..LENGTH {
            elements.push(match element {
                Type::Float => b.float_literal().node,
                _ if may_overflow && b.random.chance(5) => number(i32::MAX),
                _ => b.random.below(100).into(),
            });
        }
        let literal = (b.dialect.array)(b, element, Node::list(elements));
        let (array, declaration) = b.temporary(&element.array(), literal);
        lines.push(declaration);
        names.push(array.name);
    }
    let (alias, declaration) = b.temporary(&element.array(), &names[1]);
    let zero = hidden(b, &[0], lines).remove(0);
    lines.push(declaration);
    lines.push(b.when(b.infix(zero, "==", 0), b.assign(&alias.name, &names[0])));
    names.push(alias.name);
    names
}

impl Sweep {
    /// No result is more than a few hundred above the greatest operand, so none overflows by chance.
    fn statement(&self, b: &mut Builder) -> Node {
        let target = self.place(b);
        let left = self.place(b);
        let right =
            if b.random.chance(15) { code!("§[§]", &self.arrays[2], 20) } else { self.place(b) };
        let is_float = self.element == Type::Float;
        let value = match b.random.below(5) {
            0 => left,
            1 if is_float => {
                let operator = b.random.pick(&["+", "-", "*", "/"]);
                b.infix(left, operator, right)
            }
            1 | 2 => {
                let operator = b.random.pick(&["+", "-"]);
                let divisor = if is_float { "2.0" } else { b.random.pick(&["2", "4", "3"]) };
                b.infix(b.infix(left, operator, right), "/", divisor)
            }
            3 if !is_float => b.infix(left, "-", 9),
            _ => return self.extreme(b, target, left, right),
        };
        b.assign(target, value)
    }

    fn extreme(&self, b: &mut Builder, target: Node, left: Node, right: Node) -> Node {
        let (best, first) = b.temporary(&self.element, left);
        let (other, second) = b.temporary(&self.element, right);
        let test = b.random.pick(&["<", ">", "<=", ">="]);
        let choice =
            b.when(b.infix(&other.name, test, &best.name), b.assign(&best.name, &other.name));
        Node::block([first, second, choice, b.assign(target, &best.name)])
    }

    fn place(&self, b: &mut Builder) -> Node {
        let mut index = Node::from(&self.counter);
        if b.random.chance(25) {
            index = b.infix(&self.base, "+", index);
        }
        if b.random.chance(40) {
            let sign = b.random.pick(&["+", "-"]);
            let offset = b.random.between(1, 4);
            index = b.infix(index, sign, offset);
        }
        code!("§[§]", b.random.pick(&self.arrays), index)
    }
}

/// A long chain of tests of one number, which goes through and beyond all the cases.
fn dispatch(b: &mut Builder) -> Option<Node> {
    let syntax = &b.dialect.syntax;
    let least = b.random.pick(&[0, 0, 1, -3, 60]);
    let is_huge = b.limit() > 1e30 && b.has(Feature::BigIntegers) && b.random.chance(30);
    let mut lines = Vec::new();
    let start = if is_huge { (1 << 64) + least } else { least - 2 };
    let start = hidden(b, &[start], &mut lines).remove(0);
    lines.push(count_up(b, "<", 16.into(), |b, counter| {
        let (subject, declaration) = b.temporary(&Type::Int, b.infix(&start, "+", counter.name));
        let mut chain = show_int(b, 99.into());
        for case in 0..b.random.between(5, 9) {
            let offset = b.random.below(12) as i128;
            let test = b.infix(&subject.name, "==", number(least + offset));
            let otherwise = code!(syntax.otherwise, Node::block([chain]));
            chain = code!(syntax.if_then, test, Node::block([show_int(b, case.into())]), otherwise);
        }
        Node::block([declaration, chain])
    }));
    Some(Node::block(lines))
}

/// Two counters that walk towards each other, at times from near a size at which squares stop
/// fitting. Now and then a turn prints.
fn walk_of_squares(b: &mut Builder) -> Option<Node> {
    let starts: &[i128] = match b.dialect.integers {
        Integers::Checked => &[0, 100, 32000],
        Integers::Unbounded if !b.has(Feature::BigIntegers) => &[0, 100, 32000],
        Integers::Unbounded => &[0, (1 << 29) - 9, (1 << 31) - 9, (1 << 59) - 9, (1 << 62) - 9],
        Integers::Wrapping => &[0, 46330, (1 << 30) - 9],
    };
    let start = b.random.pick(starts) * b.random.pick(&[1, 1, -1]);
    let mut lines = Vec::new();
    let [low, high] = hidden(b, &[start, start + 20], &mut lines).try_into().ok()?;
    let (total, declaration) = b.temporary(&Type::Int, 0);
    let squares = b.infix(b.infix(&low, "*", &low), "+", b.infix(&high, "*", &high));
    let divisor = b.random.pick(&[3, 7, 10, 1000]);
    let term = b.infix(squares, "%", divisor);
    let is_rare = b.infix(b.infix(&total.name, "%", 3), "==", 0);
    let shown = show_int(b, Node::from(&total.name));
    let body = Node::block([
        b.assign(&total.name, b.infix(&total.name, "+", term)),
        b.when(is_rare, Node::block([shown, b.assign(&high, b.infix(&high, "-", 1))])),
        b.assign(&low, b.infix(&low, "+", 1)),
    ]);
    lines.push(declaration);
    lines.push(code!(b.dialect.syntax.while_do, b.infix(&low, "<", &high), body));
    for result in [total.name, low, high] {
        lines.push(show_int(b, result.into()));
    }
    Some(Node::block(lines))
}

/// The greatest or least magnitude of a float that changes its sign in each turn.
fn extremes(b: &mut Builder) -> Option<Node> {
    let [start, factor, first] = [(); 3].map(|()| b.float_literal());
    let (moving, declare_moving) = b.temporary(&Type::Float, start);
    let (best, declare_best) = b.temporary(&Type::Float, first);
    let walk = count_up(b, "<", 5.into(), |b, _| {
        let moved = b.assign(&moving.name, b.infix(factor, "-", b.infix(&moving.name, "*", "1.5")));
        let (size, declaration) = b.temporary(&Type::Float, &moving.name);
        let negated = b.assign(&size.name, code!("-§", &size.name));
        let magnitude = b.when(b.infix(&size.name, "<", "0.0"), negated);
        let test = b.random.pick(&["<", ">", "<=", ">="]);
        let choice =
            b.when(b.infix(&size.name, test, &best.name), b.assign(&best.name, &size.name));
        Node::block([moved, declaration, magnitude, choice, b.show(&Type::Float, &best.name)])
    });
    Some(Node::block([declare_moving, declare_best, walk]))
}
