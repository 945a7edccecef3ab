//! Writes a type in the words of the module's style, without recursion.

use std::slice::from_ref;

use fourc_common::ir::{Module, Type, TypeKind, shown_name};

/// Function types that share their parts can have names of exponential length.
const LONGEST: usize = 1 << 20;

/// Something that is still to be written.
#[derive(Clone, Copy)]
enum Piece<'a> {
    Words(&'a str),
    Type(Type),
}

pub(super) fn write(module: &Module, ty: Type, text: &mut String) {
    let start = text.len();
    // The next piece lies on top.
    let mut pending = vec![Piece::Type(ty)];
    while let Some(piece) = pending.pop() {
        if text.len() - start + pending.len() >= LONGEST {
            break;
        }
        match piece {
            Piece::Words(words) => text.push_str(words),
            Piece::Type(ty) => pending.extend(pieces_of(module, ty).into_iter().rev()),
        }
    }
}

fn pieces_of(module: &Module, ty: Type) -> Vec<Piece<'_>> {
    let style = &module.style;
    match module.types.kind(ty) {
        TypeKind::Array(element) => fill(&style.array_type, from_ref(element), &[]),
        TypeKind::Optional(content) => fill(&style.optional_type, from_ref(content), &[]),
        TypeKind::Map(key, value) => fill("{{}, {}}", from_ref(key), from_ref(value)),
        TypeKind::Closure(params, result) => fill(&style.function_type, params, from_ref(result)),
        TypeKind::Struct(def) => fill(shown_name(&def.name), &[], &[]),
        TypeKind::Enum(def) => fill(shown_name(&def.name), &[], &[]),
        _ => fill(built_in_name(module, ty), &[], &[]),
    }
}

/// A template with a list of types in place of each of its first two `{}`.
fn fill<'a>(template: &'a str, first: &[Type], second: &[Type]) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    let lists_before = [&[], first, second];
    for (words, list) in template.splitn(3, "{}").zip(lists_before) {
        for (index, &ty) in list.iter().enumerate() {
            if index > 0 {
                pieces.push(Piece::Words(", "));
            }
            pieces.push(Piece::Type(ty));
        }
        pieces.push(Piece::Words(words));
    }
    pieces
}

fn built_in_name(module: &Module, ty: Type) -> &str {
    match ty {
        Type::UNIT => &module.style.unit,
        Type::BOOL => &module.style.bool_type,
        Type::STR => &module.style.string_type,
        Type::F32 | Type::F64 => &module.style.float_type,
        Type::CHAR => "char",
        Type::ANY => "any",
        Type::EXCEPTION => "exception",
        _ => &module.style.int_type,
    }
}
