//! Loops, each with a known number of trips.

use crate::generate::builder::Builder;
use crate::generate::dialect::{StatementRule, rules};
use crate::generate::model::{LONGEST_ARRAY, Type, Variable};
use crate::generate::numbers::{integer, number};
use crate::tree::{Node, code};

pub(crate) const MOST_TRIPS: usize = 6;

pub(crate) const WHILE: &[StatementRule] = rules! {
    6 "while" [Loops] => |b| counted_loop(b, b.dialect.syntax.while_do),
};

/// For languages with arrays and a way to leave a loop.
pub(crate) const ARRAY_LOOPS: &[StatementRule] = rules! {
    6 "break" [Loops] => |b| jump(b, b.dialect.syntax.leave_loop),
    4 "indexed-loop" [Loops, Arrays] => indexed_loop,
    4 "garbage" [Garbage, Loops, Arrays] => garbage,
};

/// Where a counter starts: at times so that it ends beside the greatest 32-bit integer.
pub(crate) fn first_count(b: &mut Builder) -> i128 {
    let is_at_edge = b.stored_bound >= f64::from(i32::MAX) && b.random.chance(10);
    if is_at_edge {
        return i128::from(i32::MAX) - 1 - MOST_TRIPS as i128;
    }
    b.random.below(4) as i128 - 1
}

/// A loop that steps its counter first, so that `continue` is safe in it. The template takes the
/// condition and the block.
pub(crate) fn counted_loop(b: &mut Builder, template: &str) -> Option<Node> {
    let (declaration, condition, body) = counted_parts(b)?;
    Some(Node::block([declaration, code!(template, condition, body)]))
}

/// A counter's declaration, the condition for going on, and the body.
pub(crate) fn counted_parts(b: &mut Builder) -> Option<(Node, Node, Node)> {
    let trips = b.random.below(MOST_TRIPS);
    if !b.may_nest(trips + 1) {
        return None;
    }
    let first = first_count(b);
    let (test, step) = b.random.pick(&[("<", "+"), ("<=", "+"), (">", "-"), (">=", "-")]);
    let last = first + trips as i128;
    let (from, to) = if step == "+" { (first, last) } else { (last, first) };
    let (counter, declaration) = b.temporary(&Type::Int, integer(from));
    let condition = b.infix(&counter.name, test, number(to));
    let advance = b.assign(&counter.name, b.infix(&counter.name, step, 1));
    let body = Node::block([advance, b.loop_body(trips + 1, vec![counter])]);
    Some((declaration, condition, body))
}

/// Runs a block for each number from 0 up to a limit.
pub(crate) fn count_up(
    b: &mut Builder,
    test: &str,
    limit: Node,
    body: impl FnOnce(&mut Builder, Variable) -> Node,
) -> Node {
    let (counter, declaration) = b.temporary(&Type::Int, 0);
    let condition = b.infix(&counter.name, test, limit);
    let advance = b.assign(&counter.name, b.infix(&counter.name, "+", 1));
    let in_loop = std::mem::replace(&mut b.frame.in_loop, false);
    let body = Node::block([body(b, counter), advance]);
    b.frame.in_loop = in_loop;
    Node::block([declaration, code!(b.dialect.syntax.while_do, condition, body)])
}

/// The loop that optimizers remove bounds checks from.
fn indexed_loop(b: &mut Builder) -> Option<Node> {
    let is_array = |variable: &Variable| matches!(variable.ty, Type::Array(_));
    if !b.may_nest(LONGEST_ARRAY) {
        return None;
    }
    let original = b.some_variable(is_array)?;
    let (array, alias) = b.temporary(&original.ty, &original.name);
    let element = array.ty.content()?.clone();
    let length = (b.dialect.length)(&array.ty, Node::from(&array.name));
    let walk = count_up(b, "<", length, |b, counter| {
        let place = code!("§[§]", &array.name, &counter.name);
        let counter = Variable { indexes: Some(array.name.clone()), ..counter };
        b.frame.repeats *= LONGEST_ARRAY;
        let body = b.scope(vec![array, counter], |b| {
            let value = b.storable(&element);
            Node::block([b.assign(place, value), b.block(Vec::new())])
        });
        b.frame.repeats /= LONGEST_ARRAY;
        body
    });
    Some(Node::block([alias, walk]))
}

/// `for x in array`; the template takes the variable, the array and the block.
pub(crate) fn element_loop(b: &mut Builder, template: &str) -> Option<Node> {
    let (_, statement) = element_loop_with_variable(b, template)?;
    Some(statement)
}

/// The same, for a language in which the variable must be declared elsewhere.
pub(crate) fn element_loop_with_variable(
    b: &mut Builder,
    template: &str,
) -> Option<(Variable, Node)> {
    let is_array = |ty: &Type| matches!(ty, Type::Array(_));
    if !b.may_nest(LONGEST_ARRAY) {
        return None;
    }
    let (array, ty) = b.readable(is_array)?;
    let element = b.variable("e", ty.content()?);
    let body = b.loop_body(LONGEST_ARRAY, vec![element.clone()]);
    let statement = code!(template, &element.name, array, body);
    Some((element, statement))
}

/// `for i in a..b`; the template takes the variable, both ends and the block.
pub(crate) fn range_loop(b: &mut Builder, template: &str) -> Option<Node> {
    if !b.may_nest(MOST_TRIPS + 1) {
        return None;
    }
    let first = first_count(b);
    let last = match first {
        ..4 if b.random.chance(40) => b.small(2).tight(),
        ..4 => b.random.below(MOST_TRIPS).into(),
        _ => number(i32::MAX),
    };
    let counter = b.variable("i", &Type::Int);
    let name = counter.name.clone();
    Some(code!(template, name, number(first), last, b.loop_body(MOST_TRIPS + 1, vec![counter])))
}

pub(crate) fn repeat(b: &mut Builder) -> Option<Node> {
    if !b.may_nest(4) {
        return None;
    }
    let seed = b.expression(&Type::Int);
    let count = if b.random.chance(50) { b.infix(seed, "%", 5) } else { b.random.below(5).into() };
    Some(code!("repeat § {§}", count, b.loop_body(4, Vec::new())))
}

pub(crate) fn jump(b: &mut Builder, statement: &str) -> Option<Node> {
    if !b.frame.in_loop {
        return None;
    }
    let condition = b.condition();
    Some(b.when(condition, code!(statement)))
}

/// Keeps storing new arrays, so that a collection comes while the program's other data is live.
fn garbage(b: &mut Builder) -> Option<Node> {
    if b.block_depth > 0 || b.constructs.contains("garbage") {
        return None;
    }
    let flat = |ty: &Type| matches!(ty, Type::Array(element) if element.is_simple());
    let ty = b.some_type(flat).unwrap_or(Type::Int.array());
    let first = b.constant(&ty);
    let next = b.constant(&ty);
    let (spare, declaration) = b.temporary(&ty, first);
    let keeper = b.some_variable(|variable| variable.writable && variable.ty == ty);
    let trips = b.random.pick(&[2000, 10_000, 30_000]);
    let churn = count_up(b, "<", trips.into(), |b, _| {
        let mut body = Vec::new();
        if let Some(keeper) = keeper {
            body.push(b.assign(&keeper.name, &spare.name));
        }
        body.push(b.assign(&spare.name, next));
        Node::block(body)
    });
    Some(Node::block([declaration, churn, b.show(&ty, &spare.name)]))
}
