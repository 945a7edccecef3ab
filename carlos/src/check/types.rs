//! Types. Those of Carlos are exactly some of the IR's, so the checker uses the IR's table.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::{Type, TypeKind, Types, shown_name};
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, recurse};

use super::{Checker, Meaning};
use crate::ast::{self, TypeId};
use crate::library;

/// The type of what has an error in it, which fits everywhere. Carlos has no exceptions.
pub(crate) const UNKNOWN: Type = Type::EXCEPTION;

/// A type is cut short after about this many bytes.
pub(crate) const LONGEST_SPELLING: usize = 200;

/// Whether a value of type `from` can be stored where `to` is needed.
pub(super) fn is_assignable(types: &Types, from: Type, to: Type) -> bool {
    if from == to || to == Type::ANY || from == UNKNOWN || to == UNKNOWN {
        return true;
    }
    let (Some((takes, gives)), Some((given, wanted))) =
        (types.signature(from), types.signature(to))
    else {
        return false;
    };
    // One function can stand for another if it accepts every argument that the other may be given,
    // and its own result will do where the other's is wanted.
    let fits = |from: Type, to: Type| recurse(|| is_assignable(types, from, to));
    takes.len() == given.len()
        && given.iter().zip(takes).all(|(&argument, &parameter)| fits(argument, parameter))
        && fits(gives, wanted)
}

/// A type as programs write it.
pub(crate) fn spell(types: &Types, ty: Type) -> String {
    spell_within(types, ty, LONGEST_SPELLING)
}

fn spell_within(types: &Types, ty: Type, room: usize) -> String {
    const ROOM_PER_LEVEL: usize = 4;
    if room < ROOM_PER_LEVEL {
        return "…".to_owned();
    }
    let part = |ty| spell_within(types, ty, room - ROOM_PER_LEVEL);
    match types.kind(ty) {
        &TypeKind::Array(element) => format!("[{}]", part(element)),
        &TypeKind::Optional(content) if types.signature(content).is_some() => {
            format!("({})?", part(content))
        }
        &TypeKind::Optional(content) => format!("{}?", part(content)),
        TypeKind::Closure(parameters, result) => {
            let parameters: Vec<String> =
                parameters.iter().map(|&parameter| part(parameter)).collect();
            format!("({})->{}", parameters.join(", "), part(*result))
        }
        TypeKind::Struct(definition) => shown_name(&definition.name).to_owned(),
        _ => library::TYPES
            .iter()
            .find(|&&(_, known)| known == ty)
            .map_or("?", |&(name, _)| name)
            .to_owned(),
    }
}

impl Checker<'_> {
    pub(super) fn spell(&self, ty: Type) -> String {
        spell(&self.checked.types, ty)
    }

    pub(super) fn array_of(&mut self, element: Type) -> Type {
        if element == UNKNOWN { UNKNOWN } else { self.checked.types.array(element) }
    }

    pub(super) fn optional_of(&mut self, content: Type) -> Type {
        if content == UNKNOWN { UNKNOWN } else { self.checked.types.optional(content) }
    }

    pub(super) fn function_of(&mut self, parameters: &[Type], result: Type) -> Type {
        let is_unknown = result == UNKNOWN || parameters.contains(&UNKNOWN);
        if is_unknown { UNKNOWN } else { self.checked.types.closure(parameters, result) }
    }

    /// The type that is written there.
    pub(super) fn written_type(&mut self, id: TypeId) -> Type {
        self.nested_type(id, 0)
    }

    fn nested_type(&mut self, id: TypeId, depth: usize) -> Type {
        if depth > self.max_nesting {
            return self.refuse(messages::too_deep(self.nodes.types[id].span, self.max_nesting));
        }
        let ty = recurse(|| match &self.nodes.types[id].kind {
            &ast::Type::Array(element) => {
                let element = self.nested_type(element, depth + 1);
                self.array_of(element)
            }
            &ast::Type::Optional(content) => {
                let content = self.nested_type(content, depth + 1);
                self.optional_of(content)
            }
            ast::Type::Function { parameters, result } => {
                let parameters: Vec<Type> = parameters
                    .iter()
                    .map(|&parameter| self.nested_type(parameter, depth + 1))
                    .collect();
                let result = self.nested_type(*result, depth + 1);
                self.function_of(&parameters, result)
            }
            ast::Type::Named(name) => match self.look_up(name, "type") {
                Some(Meaning::Type(ty)) => ty,
                Some(Meaning::Host(_)) if let Some(shape) = self.host.type_named(&name.text) => {
                    self.host_written_type(name, shape)
                }
                Some(_) => {
                    let message = format!("{} is a value, not a type", quote(&name.text));
                    self.refuse(Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message))
                }
                None => UNKNOWN,
            },
        });
        self.checked.written_types.insert(id, ty);
        ty
    }
}
