//! Statements that stop a program on purpose.

use super::count_up;
use crate::generate::builder::Builder;
use crate::generate::dialect::{StatementRule, rules};
use crate::generate::model::Type;
use crate::generate::numbers::number;
use crate::tree::{Node, code};

pub(crate) const DIVISION_FAILURES: &[StatementRule] = rules! {
    2 "division-by-zero" [Errors] => |b| {
        let dividend = b.expression(&Type::Int);
        let operator = b.random.pick(&["/", "%"]);
        let seed = b.storable(&Type::Int);
        let (same, declaration) = b.temporary(&Type::Int, seed);
        let quotient = b.infix(dividend, operator, b.infix(&same.name, "-", &same.name));
        // An unused result must fail as surely as a printed one.
        let failing = if b.random.chance(30) {
            let (_, unused) = b.temporary(&Type::Int, quotient);
            unused
        } else {
            show_int(b, quotient)
        };
        Some(Node::block([declaration, failing]))
    },
};

pub(crate) const INDEX_FAILURES: &[StatementRule] = rules! {
    2 "bad-index" [Errors, Arrays] => |b| {
        let (array, declaration) = some_array(b);
        let past = (b.dialect.length)(&Type::Int.array(), Node::from(&array));
        let place = code!("§[§]", array, b.random.pick(&[past, number(-1), number(i32::MAX)]));
        let failing = if b.random.chance(50) { b.assign(place, 1) } else { show_int(b, place) };
        Some(Node::block([declaration, failing]))
    },
    2 "loop-past-the-end" [Errors, Arrays, Loops] => |b| {
        let (array, declaration) = some_array(b);
        let length = (b.dialect.length)(&Type::Int.array(), Node::from(&array));
        let walk = count_up(b, "<=", length, |b, i| show_int(b, code!("§[§]", array, i.name)));
        Some(Node::block([declaration, walk]))
    },
};

pub(crate) const OVERFLOWS: &[StatementRule] = rules! {
    2 "overflow" [Errors] => |b| {
        let (start, operator, operand) = b.random.pick(&[
            (i32::MAX, "+", 1),
            (-i32::MAX, "-", 2),
            (46341, "*", 46341),
            (-65536, "*", 32769),
        ]);
        let (variable, declaration) = b.temporary(&Type::Int, number(start));
        let result = b.infix(&variable.name, operator, number(operand));
        Some(Node::block([declaration, show_int(b, result)]))
    },
    2 "overflow-in-a-loop" [Errors, Loops] => |b| {
        let (start, operator, operand) = b.random.pick(&[(i32::MAX - 9, "+", 1), (1, "*", 3)]);
        let (total, declaration) = b.temporary(&Type::Int, number(start));
        let growth = count_up(b, "<", 30.into(), |b, _| {
            let step = b.assign(&total.name, b.infix(&total.name, operator, number(operand)));
            Node::block([step, show_int(b, Node::from(&total.name))])
        });
        Some(Node::block([declaration, growth]))
    },
};

pub(crate) fn negative_exponent(b: &mut Builder) -> Option<Node> {
    let power = b.infix(2, "**", number(-1));
    Some(show_int(b, power))
}

pub(crate) fn show_int(b: &mut Builder, value: Node) -> Node {
    b.show(&Type::Int, value)
}

fn some_array(b: &mut Builder) -> (String, Node) {
    let value = b.storable(&Type::Int.array());
    let (array, declaration) = b.temporary(&Type::Int.array(), value);
    (array.name, declaration)
}
