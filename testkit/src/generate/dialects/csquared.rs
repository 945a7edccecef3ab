//! C²: its spellings, types and literals. Its own rules are in [`super::csquared_rules`].

use std::sync::Arc;

use super::csquared_rules::{FAILURES, STATEMENTS, VALUES};
use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::dialect::{self, BRACES, Dialect, Integers, Syntax, left, rules};
use crate::generate::model::{Expr, Routine, Signature, Style, Type, Variable};
use crate::generate::numbers::number;
use crate::generate::rules::*;
use crate::tree::{Node, PREFIX, code};

pub(super) static DIALECT: Dialect = Dialect {
    syntax: Syntax { end: "", assign: "§ = §", leave_loop: "break", ..BRACES },
    integers: Integers::Wrapping,
    operators: &[
        left("||", "or", 2),
        left("&&", "and", 3),
        left("==", "==", 4),
        left("!=", "!=", 4),
        left("<", "<", 5),
        left("<=", "<=", 5),
        left(">", ">", 5),
        left(">=", ">=", 5),
        left("|", "|", 7),
        left("&", "&", 8),
        left("+", "+", 9),
        left("-", "-", 9),
        left("*", "*", 10),
        left("/", "/", 10),
        left("%", "%", 10),
        dialect::power("^", 11),
    ],
    writable_parameters: true,
    literal_features: &[Feature::Unicode, Feature::Imports],
    basic_types: &[Type::Int, Type::Bool],
    types: rules! {
        1 "float" [Floats] => |_| Some(Type::Float),
        1 "float32" [Floats, SizedNumbers] => |b| sometimes(b, 50, Type::Float32),
        3 "sized-integer" [SizedNumbers] => |b| {
            let signed = b.random.chance(50);
            let bits = b.random.pick(&[8, 16, 32, 64]);
            // That one is `int`.
            if signed && bits == 32 { None } else { Some(Type::Sized { signed, bits }) }
        },
        1 "string" [Strings] => |_| Some(Type::Text),
        1 "tag" [Tags] => |b| sometimes(b, 50, Type::Tag),
        1 "enum" [Enums] => enum_type,
        1 "function-type" [Functions, Closures] => function_type,
        1 "struct" [Structs] => |b| struct_type(b, false),
        1 "method" [Structs, Methods, Functions] => |b| struct_type(b, true),
        2 "optional" [Optionals] => optional_type,
        2 "array" [Arrays] => array_type,
        2 "map" [Maps] => |b| {
            let key = b.some_type(|ty| ty.is_simple() && !ty.is_float())?;
            Some(Type::Map(Arc::new(key), Arc::new(b.any_type())))
        },
    },
    values: &[OPERATORS, RICH_OPERATORS, CALLS, INDIRECT_CALLS, VALUES],
    statements: &[BASICS, WHILE, ARRAY_LOOPS, FUNCTIONS, CLOSURES, STATEMENTS],
    failures: &[DIVISION_FAILURES, INDEX_FAILURES, FAILURES],
    workouts: &[super::text_workouts::CSQUARED],
    loop_workouts: &[NUMBER_WORKOUTS, FLOAT_WORKOUTS, ARRAY_WORKOUTS],
    mistakes: include_str!("../mistakes/csquared.txt"),
    literal,
    name: |name, _| name,
    declare,
    function,
    array: |_, _, elements| code!("[§]", elements),
    length: |_, array| code!("#§", array).at_level(PREFIX),
    show: |_, ty, value| match ty {
        Type::Task(_) => code!("puts(§.wait())", value),
        _ => code!("puts(§)", value),
    },
    program: declarations_first,
};

pub(super) fn type_name(b: &Builder, ty: &Type) -> String {
    match ty {
        Type::Bool => "bool".to_owned(),
        Type::Int => "int".to_owned(),
        Type::Sized { signed, bits } => format!("{}int{bits}", if *signed { "" } else { "u" }),
        Type::Float => "float".to_owned(),
        Type::Float32 => "float32".to_owned(),
        Type::Tag => "tag".to_owned(),
        Type::Enum { name, .. } => name.clone(),
        Type::Struct(index) => b.structs[*index].name.clone(),
        Type::Array(element) => format!("[{}]", type_name(b, element)),
        Type::Map(key, value) => format!("{{{}, {}}}", type_name(b, key), type_name(b, value)),
        Type::Optional(content) => format!("{}?", type_name(b, content)),
        Type::Function(signature) => {
            let parameters: Vec<_> =
                signature.parameters.iter().map(|ty| type_name(b, ty)).collect();
            let result = signature.result.as_ref().map_or("void".to_owned(), |ty| type_name(b, ty));
            format!("({}) {result}", parameters.join(", "))
        }
        _ => "string".to_owned(),
    }
}

fn enum_type(b: &mut Builder) -> Option<Type> {
    let name = b.fresh("E");
    let members = b.random.between(2, 4);
    let list = Node::list((0..members).map(|member| format!("M{member}")));
    b.frame.declarations.items.push(code!("enum § { § }", &name, list));
    Some(Type::Enum { name, members })
}

fn struct_type(b: &mut Builder, with_methods: bool) -> Option<Type> {
    let (ty, declared) = new_struct(b);
    let typed = declared.fields.iter().map(|(name, ty)| format!("{name}: {}", type_name(b, ty)));
    let fields: Vec<String> = typed.collect();
    let mut members: Vec<Node> = fields.iter().map(Node::from).collect();
    if b.random.chance(40) {
        let value = b.constant(&Type::Int);
        members.push(code!("private § = §", b.fresh("m"), value));
    }
    if with_methods {
        let mut signature = b.signature();
        signature.parameters.insert(0, ty.clone());
        let method = b.header(signature, Style::Method);
        members.push(b.define(method));
        let signature = Signature { parameters: Vec::new(), result: Some(ty.clone()) };
        let maker = b.header(signature, Style::Plain);
        members.push(b.define(maker));
        b.functions.last_mut()?.name.insert_str(0, &format!("{}.", declared.name));
    }
    let declaration =
        code!("struct §(§) {§}", &declared.name, fields.join(", "), Node::block(members));
    b.frame.declarations.items.push(declaration);
    Some(ty)
}

/// A number literal without a conversion, for where its context gives it the type.
pub(super) fn bare_number(b: &mut Builder, ty: &Type) -> Node {
    let (signed, bits) = match ty {
        Type::Int => (true, 32),
        Type::Sized { signed, bits } => (*signed, *bits),
        _ => return b.float_literal().node,
    };
    let low = if signed { -(1 << (bits - 1)) } else { 0 };
    let count = 1i128 << bits;
    let value = b.integer_between(low, low + count - 1);
    match b.random.below(20) {
        17 if value >= 0 => number(format!("{value:#x}")),
        18 if (0..256).contains(&value) => number(format!("{value:#b}")),
        19 if value >= 0 => number(format!("{value:#o}")),
        _ => number(value),
    }
}

fn literal(b: &mut Builder, ty: &Type) -> Expr {
    let node = match ty {
        Type::Bool => return boolean(b),
        Type::Int | Type::Float => bare_number(b, ty),
        Type::Sized { .. } | Type::Float32 => code!("§(§)", type_name(b, ty), bare_number(b, ty)),
        Type::Tag => code!(b.random.pick(&["@\"on\"", "@\"off\"", "@'on'"])),
        Type::Enum { name, members } => code!("§.M§", name, b.random.below(*members)),
        Type::Struct(index) => code!("new §(§)", type_name(b, ty), field_values(b, *index)),
        Type::Array(element) => code!("[§]", elements(b, element)),
        Type::Optional(content) => optional_content(b, content).unwrap_or(code!("nil")),
        Type::Function(signature) => function_name(b, signature),
        Type::Map(key, value) => {
            let mut entries = vec![code!("[§]: §", b.simplest(key), b.storable(value))];
            for _ in 0..b.random.below(3) {
                entries.push(code!("[§]: §", b.storable(key), b.storable(value)));
            }
            code!("{§}", Node::list(entries))
        }
        _ => return quoted(b, &["\\n", "\\t", "\\\\", "\\\"", "\\$"]),
    };
    node.value()
}

fn declare(b: &mut Builder, variable: &Variable, value: Node) -> Node {
    let name = &variable.name;
    let ty = type_name(b, &variable.ty);
    let keyword = if variable.writable { "let" } else { "const" };
    match b.random.below(3) {
        0 if variable.ty.is_simple() => code!("§ § = §", keyword, name, value),
        1 => code!("§ §: § = §", keyword, name, ty, value),
        _ if variable.writable => code!("§ § = §", ty, name, value),
        _ => code!("const § § = §", ty, name, value),
    }
}

pub(super) fn function(b: &mut Builder, routine: Routine) -> Node {
    let Routine { function, parameters: names, body, .. } = routine;
    let mut parameters = Vec::new();
    for (index, (name, ty)) in names.iter().zip(&function.signature.parameters).enumerate() {
        let last = index + 1 == names.len();
        parameters.push(match (function.style, ty) {
            (Style::Method, _) if index == 0 => code!("self"),
            (Style::Rest, Type::Array(element)) if last => {
                code!("...§: §", name, type_name(b, element))
            }
            (Style::Default, _) if last => {
                code!("§: § = §", name, type_name(b, ty), b.constant(ty))
            }
            _ if b.random.chance(25) => code!("§ §", type_name(b, ty), name),
            _ => code!("§: §", name, type_name(b, ty)),
        });
    }
    let result = function.signature.result.map(|ty| format!(" -> {}", type_name(b, &ty)));
    let name = if function.name.is_empty() { function.name } else { format!(" {}", function.name) };
    code!("func§(§)§ {§}", name, Node::list(parameters), result.unwrap_or_default(), body)
}
