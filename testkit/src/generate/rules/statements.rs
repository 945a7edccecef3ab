//! Declarations, assignments and choices.

use crate::generate::builder::Builder;
use crate::generate::dialect::{StatementRule, rules};
use crate::generate::model::{Type, Variable};
use crate::tree::{Node, code};

pub(crate) const BASICS: &[StatementRule] = rules! {
    16 "variable" [] => declaration,
    18 "assignment" [] => assignment,
    8 "print" [] => print,
    10 "if" [] => choice,
};

pub(crate) fn declaration(b: &mut Builder) -> Option<Node> {
    let ty = b.any_type();
    let value = b.storable(&ty);
    let variable = Variable { writable: true, ..b.variable("v", &ty) };
    Some(b.declare(variable, value))
}

pub(crate) fn constant(b: &mut Builder) -> Option<Node> {
    let ty = b.any_type();
    let value = b.storable(&ty);
    let variable = b.variable("c", &ty);
    Some(b.declare(variable, value))
}

/// A local variable with the name of a global one.
pub(crate) fn shadowing(b: &mut Builder) -> Option<Node> {
    let mut names = Vec::new();
    for (index, variable) in b.visible() {
        let is_global = b.block_depth > 0 && index < b.globals;
        // A counter's bound belongs to the array of that name, not to what would hide it.
        let is_indexed = b.variables.iter().any(|it| it.indexes.as_ref() == Some(&variable.name));
        if is_global && !is_indexed {
            names.push(variable.name.clone());
        }
    }
    let name = b.random.choose(names)?;
    let ty = b.some_type(Type::is_simple)?;
    let value = b.constant(&ty);
    Some(b.declare(Variable { name, ty, writable: true, indexes: None }, value))
}

fn assignment(b: &mut Builder) -> Option<Node> {
    let wanted = b.any_type();
    let (place, ty) = b.writable(|ty| *ty == wanted).or_else(|| b.writable(|_| true))?;
    let value = b.storable(&ty);
    Some(b.assign(place, value))
}

pub(crate) fn print(b: &mut Builder) -> Option<Node> {
    let ty = b.some_type(Type::is_simple)?;
    let value = b.expression(&ty);
    Some(b.show(&ty, value))
}

fn choice(b: &mut Builder) -> Option<Node> {
    let syntax = &b.dialect.syntax;
    if !b.may_nest(1) {
        return None;
    }
    let condition = b.condition();
    let then = b.block(Vec::new());
    let mut arms = Vec::new();
    while let Some(template) = syntax.else_if
        && b.random.chance(20)
    {
        arms.push(code!(template, b.condition(), b.block(Vec::new())));
    }
    if b.random.chance(50) {
        arms.push(code!(syntax.otherwise, b.block(Vec::new())));
    }
    Some(code!(syntax.if_then, condition, then, Node::joined(arms, "")))
}

pub(crate) fn increment(b: &mut Builder) -> Option<Node> {
    let (place, _) = b.writable(|ty| *ty == Type::Int)?;
    let statement = code!(b.random.pick(&["§++", "§--"]), place);
    Some(b.ended(statement))
}

/// `if place != null`, and a block that works with what the place holds.
pub(crate) fn null_test(b: &mut Builder, null: &str) -> Option<Node> {
    let optional = |v: &Variable| matches!(v.ty, Type::Optional(_));
    if !b.may_nest(1) {
        return None;
    }
    let variable = b.some_variable(optional)?;
    let (content, declaration) = b.temporary(variable.ty.content()?, &variable.name);
    let body = Node::block([declaration, b.block(vec![Variable { writable: true, ..content }])]);
    Some(b.when(b.infix(&variable.name, "!=", null), body))
}

/// A program whose types and functions stand above its statements.
pub(crate) fn declarations_first(b: &mut Builder, statements: Node) -> Node {
    let items = std::mem::take(&mut b.frame.declarations.items);
    Node::block([Node::block(items), statements])
}
