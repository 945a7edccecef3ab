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
    let (value, variable) = (b.storable(&ty), b.variable("c", &ty));
    Some(b.declare(variable, value))
}

/// A local variable with the name of a global one.
pub(crate) fn shadowing(b: &mut Builder) -> Option<Node> {
    let is_global = |(index, _): &(usize, &Variable)| b.block_depth > 0 && *index < b.globals;
    let names: Vec<String> = b.visible().filter(is_global).map(|(_, v)| v.name.clone()).collect();
    let counted = |name: &String| b.variables.iter().any(|v| v.indexes.as_ref() == Some(name));
    let names: Vec<String> = names.into_iter().filter(|name| !counted(name)).collect();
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
    let (condition, then) = b.may_nest(1).then(|| (b.condition(), b.block(Vec::new())))?;
    let mut arms = Vec::new();
    while let Some(template) = syntax.else_if.filter(|_| b.random.chance(20)) {
        arms.push(code!(template, b.condition(), b.block(Vec::new())).optional());
    }
    if b.random.chance(50) {
        arms.push(code!(syntax.otherwise, b.block(Vec::new())).optional());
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
    let variable = b.may_nest(1).then(|| b.some_variable(optional))??;
    let (content, declaration) = b.temporary(variable.ty.content()?, &variable.name);
    let body = Node::block([declaration, b.block(vec![Variable { writable: true, ..content }])]);
    Some(b.when(b.infix(&variable.name, "!=", null), body))
}
