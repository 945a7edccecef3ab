//! Choosing a program's types, and the parts of literals that look alike in every language.

use std::sync::Arc;

use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::model::{Expr, SHORTEST_ARRAY, Signature, Struct, Style, Type};
use crate::tree::{Node, code};

/// The type, in so many programs of a hundred.
pub(crate) fn sometimes(b: &mut Builder, percent: usize, ty: Type) -> Option<Type> {
    if b.random.chance(percent) { Some(ty) } else { None }
}

pub(crate) fn array_type(b: &mut Builder) -> Option<Type> {
    Some(b.any_type().array())
}

pub(crate) fn optional_type(b: &mut Builder) -> Option<Type> {
    let plain = |ty: &Type| !matches!(ty, Type::Optional(_) | Type::Function(_) | Type::Any);
    Some(b.some_type(plain)?.optional())
}

/// Adds a struct, which may link to one more of its kind; the dialect declares it.
pub(crate) fn new_struct(b: &mut Builder) -> (Type, Struct) {
    let ty = Type::Struct(b.structs.len());
    let name = b.fresh("S");
    let count = b.random.between(1, 3);
    let mut fields: Vec<_> = (0..count).map(|_| (b.fresh("m"), b.any_type())).collect();
    if b.has(Feature::Optionals) && b.random.chance(50) {
        fields.push(("next".to_owned(), ty.optional()));
        b.types.push(ty.optional());
    }
    b.structs.push(Struct { name, fields });
    (ty, b.structs[b.structs.len() - 1].clone())
}

/// A struct that is no more than its fields, each of which `field` spells.
pub(crate) fn plain_struct(
    b: &mut Builder,
    field: fn(&Builder, &str, &Type) -> String,
) -> Option<Type> {
    let (ty, declared) = new_struct(b);
    let fields = Node::joined(declared.fields.iter().map(|(name, ty)| field(b, name, ty)), " ");
    b.frame.declarations.items.push(code!("struct § { § }", &declared.name, fields));
    Some(ty)
}

/// A function type, with one function of it so that the type always has a value.
pub(crate) fn function_type(b: &mut Builder) -> Option<Type> {
    let count = b.random.below(3);
    let parameters = (0..count).filter_map(|_| b.some_type(Type::is_simple)).collect();
    let signature = Signature { parameters, result: b.some_type(Type::is_simple) };
    let function = b.header(signature.clone(), Style::Leaf);
    let declaration = b.define(function);
    b.frame.declarations.items.push(declaration);
    Some(Type::Function(Arc::new(signature)))
}

pub(crate) fn function_name(b: &mut Builder, signature: &Signature) -> Node {
    let fitting =
        b.functions.iter().filter(|f| f.style == Style::Leaf && f.signature == *signature);
    let names: Vec<&String> = fitting.map(|function| &function.name).collect();
    // The latest is the one that captures the most.
    let drawn = if b.random.chance(60) { names.len() - 1 } else { b.random.below(names.len()) };
    names[drawn].into()
}

pub(crate) fn boolean(b: &mut Builder) -> Expr {
    Node::from(b.random.pick(&["true", "false"])).value()
}

/// A string in double quotes, which may hold some of the language's escapes.
pub(crate) fn quoted(b: &mut Builder, escapes: &[&str]) -> Expr {
    let mut text =
        b.random.pick(&["a", "", "b", "ab", "abc", "Z", "hello", "x y", "42"]).to_owned();
    if b.random.chance(15) {
        text += b.random.pick(escapes);
    }
    if b.has(Feature::Unicode) && b.random.chance(20) {
        text += b.random.pick(&["é", "ñu", "€", "ｚ", "😀"]);
    }
    Node::from(format!("\"{text}\"")).value()
}

pub(crate) fn elements(b: &mut Builder, element: &Type) -> Node {
    let extra = if element.is_simple() { b.random.below(3) } else { 0 };
    Node::list(b.arguments(&vec![element.clone(); SHORTEST_ARRAY + extra]))
}

pub(crate) fn field_values(b: &mut Builder, index: usize) -> Node {
    let types: Vec<Type> = b.structs[index].fields.iter().map(|(_, ty)| ty.clone()).collect();
    Node::list(b.arguments(&types))
}

/// What a full optional holds, or nothing for an empty one. Linked structs end this way.
pub(crate) fn optional_content(b: &mut Builder, content: &Type) -> Option<Node> {
    let may_be_full = content.is_simple() || !b.at_leaf();
    if may_be_full && b.random.chance(70) { Some(b.storable(content)) } else { None }
}
