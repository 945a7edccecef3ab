//! Types, as those of the IR: a string, array or struct is an optional, which is empty for `null`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::{Type, TypeKind, shown_name};
use fourc_common::semantics::host::HostTypes;
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, Span};

use super::{Checked, Checker, Meaning};
use crate::check::{LONGEST_SPELLING, UNKNOWN};
use crate::classic::ast::{self, Base};

/// The type of the literal `null`. No variable has it, since `void` is only a result.
pub(in crate::classic) const NULL: Type = Type::ANY;

impl Checked<'_> {
    /// A type as programs write it.
    pub(in crate::classic) fn spell(&self, mut ty: Type) -> String {
        if let Some((parameters, result)) = self.types.signature(ty) {
            let parameters: Vec<String> = parameters.iter().map(|&ty| self.spell(ty)).collect();
            return format!("{}({})", self.spell(result), parameters.join(", "));
        }
        let mut brackets = String::new();
        while let Some(element) = self.element(ty)
            && brackets.len() < LONGEST_SPELLING
        {
            ty = element;
            brackets.push_str("[]");
        }
        let base = match (ty, self.types.content(ty).map(|content| self.types.kind(content))) {
            (_, Some(TypeKind::Struct(definition))) => shown_name(&definition.name),
            (_, Some(TypeKind::BuiltIn)) => "string",
            (Type::BOOL, _) => "boolean",
            (Type::CHAR, _) => "char",
            (Type::I32, _) => "int",
            (Type::F64, _) => "real",
            (Type::UNIT, _) => "void",
            (NULL, _) => "null",
            _ => "…",
        };
        format!("{base}{brackets}")
    }

    pub(in crate::classic) fn element(&self, array: Type) -> Option<Type> {
        self.types.element(self.types.content(array)?)
    }

    pub(in crate::classic) fn is_string(&self, ty: Type) -> bool {
        self.types.content(ty) == Some(Type::STR)
    }

    /// Whether a value of type `from` can stand where `to` is needed.
    pub(in crate::classic) fn is_compatible(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            (UNKNOWN, _) | (_, UNKNOWN) | (Type::I32, Type::F64) => true,
            (NULL, _) if self.types.content(to).is_some() => true,
            _ => from == to,
        }
    }
}

impl Checker<'_> {
    pub(super) fn string_type(&mut self) -> Type {
        self.checked.types.optional(Type::STR)
    }

    pub(super) fn array_of(&mut self, element: Type, dimensions: usize) -> Type {
        if element == UNKNOWN {
            return UNKNOWN;
        }
        let mut ty = element;
        for _ in 0..dimensions {
            let array = self.checked.types.array(ty);
            ty = self.checked.types.optional(array);
        }
        ty
    }

    /// The type that is written there.
    pub(super) fn written_type(&mut self, written: &ast::Type) -> Type {
        let base = match &written.base {
            Base::Boolean => Type::BOOL,
            Base::Char => Type::CHAR,
            Base::Int => Type::I32,
            Base::Real => Type::F64,
            Base::String => self.string_type(),
            Base::Named(name) => match self.look_up(name, "type") {
                Some(Meaning::Struct(ty)) => ty,
                Some(meaning)
                    if self.definition(meaning).is_none()
                        && let Some(shape) = self.host.type_named(&name.text) =>
                {
                    self.host_named_type(name, shape).unwrap_or_else(|error| self.refuse(error))
                }
                Some(_) => {
                    let message = format!("{} is not a type here", quote(&name.text));
                    self.refuse(Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message))
                }
                None => UNKNOWN,
            },
        };
        let dimensions = written.dimensions as usize;
        if dimensions > self.max_nesting {
            self.too_deep(written.span)
        } else {
            self.array_of(base, dimensions)
        }
    }

    pub(super) fn too_deep(&mut self, span: Span) -> Type {
        self.refuse(messages::too_deep(span, self.max_nesting))
    }
}
