//! Declaring functions, and calling them by name or through a value.

use crate::generate::builder::Builder;
use crate::generate::dialect::{StatementRule, ValueRule, rules};
use crate::generate::functions::LEAF_COST;
use crate::generate::model::{Expr, Function, Signature, Style, Type};
use crate::tree::{Node, code};

pub(crate) const FUNCTIONS: &[StatementRule] = rules! {
    14 "function" [Functions] => |b| top_level(b, Style::Plain),
    4 "recursion" [Functions, Recursion] => |b| top_level(b, Style::Recursive),
    8 "call-statement" [Functions] => |b| {
        let function = b.callee(|_| true)?;
        let call = b.call(&function);
        Some(b.keep(function.signature.result.as_ref(), call))
    },
    3 "early-return" [Functions] => |b| {
        // There must be a function to return from.
        b.frame.function.as_ref()?;
        let condition = b.condition();
        let leave = b.leave_function();
        Some(b.when(condition, leave))
    },
};

pub(crate) const CALLS: &[ValueRule] = rules! {
    8 "call" [Functions] => |b, ty| {
        let function = b.callee(|function| function.signature.result.as_ref() == Some(ty))?;
        let call = b.call(&function);
        Some(b.stored(ty, call))
    },
};

pub(crate) const CLOSURES: &[StatementRule] = rules! {
    4 "nested-function" [Functions, Closures] => nested_function,
    6 "closure" [Functions, Closures] => closure,
};

pub(crate) const INDIRECT_CALLS: &[ValueRule] = rules! {
    10 "indirect-call" [Functions, Closures] => indirect_call,
};

/// A top-level function, and a first call of it so that it surely runs.
pub(crate) fn top_level(b: &mut Builder, style: Style) -> Option<Node> {
    if b.block_depth != 0 {
        return None;
    }
    let mut signature = b.signature();
    match style {
        Style::Recursive => signature.parameters.insert(0, Type::Int),
        Style::Default => signature.parameters.push(b.some_type(Type::is_simple)?),
        Style::Rest => signature.parameters.push(b.any_type().array()),
        _ => {}
    }
    let function = b.header(signature, style);
    Some(define_and_call(b, function))
}

pub(crate) fn define_and_call(b: &mut Builder, function: Function) -> Node {
    let definition = b.define(function);
    let function = b.functions[b.functions.len() - 1].clone();
    // Called once, at the top level, even a costly function is cheap enough.
    let once = b.block_depth == 0 && function.style != Style::Throwing;
    if !once && !b.may_call(&function) {
        return Node::block([definition]);
    }
    let call = b.call(&function);
    Node::block([definition, b.keep(function.signature.result.as_ref(), call)])
}

pub(crate) fn nested_function(b: &mut Builder) -> Option<Node> {
    if b.block_depth == 0 || !b.may_nest(1) {
        return None;
    }
    let signature = b.signature();
    let function = b.header(signature, Style::Plain);
    Some(define_and_call(b, function))
}

/// A function that captures what is in scope, and then escapes into a variable.
fn closure(b: &mut Builder) -> Option<Node> {
    let ty = b.some_type(|ty| matches!(ty, Type::Function(_)))?;
    if !b.may_nest(1) {
        return None;
    }
    let Type::Function(signature) = &ty else { return None };
    let function = b.header(Signature::clone(signature), Style::Leaf);
    let name = function.name.clone();
    let definition = b.define(function);
    let escape = match b.writable(|other| *other == ty) {
        Some((place, _)) => b.assign(place, &name),
        None => b.keep(Some(&ty), name.into()),
    };
    Some(Node::block([definition, escape]))
}

fn indirect_call(b: &mut Builder, ty: &Type) -> Option<Expr> {
    let gives = |other: &Type| matches!(other, Type::Function(f) if f.result.as_ref() == Some(ty));
    if b.frame.in_leaf || !b.affords(LEAF_COST) {
        return None;
    }
    let (callee, Type::Function(signature)) = b.readable(gives)? else { return None };
    b.frame.cost += b.frame.repeats * LEAF_COST;
    let call = code!("§(§)", callee, Node::list(b.arguments(&signature.parameters)));
    Some(b.stored(ty, call))
}
