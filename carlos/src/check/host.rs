//! The host's functions, constants, types and members.

use fourc_common::diagnostic::quote;
use fourc_common::frontend::{Definition, HostFunction, Layer, Shape};
use fourc_common::ir::Type;
use fourc_common::semantics::host::{Access, Host, HostName, HostTypes, messages};
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, diagnostic::codes};

use super::{Checker, Meaning, UNKNOWN};
use crate::ast::{Expr, ExprId};
use crate::library;

impl<'a> HostTypes<'a> for Checker<'a> {
    type Type = Type;

    const HAS_UNIT_VALUE: bool = true;

    fn host(&mut self) -> &mut Host<'a, Type> {
        &mut self.host
    }

    fn nearest(&mut self, layer: Layer<Type>) -> Option<Type> {
        library::host_type(&mut self.checked.types, layer)
    }

    fn nearest_object(&mut self, _: &'a Shape, name: &'a str) -> Option<Type> {
        Some(self.checked.types.declare_host_object(name))
    }

    fn nearest_struct(&mut self, host: &'a Definition, fields: &[Type]) -> Option<Type> {
        let owner = self.checked.types.declare_struct(&host.name);
        for (field, &ty) in host.parts.iter().zip(fields) {
            let number = self.checked.types.add_field(owner, &field.name, ty);
            self.checked.fields.insert((owner, &field.name), number);
        }
        Some(owner)
    }

    fn nearest_function(&mut self, _: &'a Shape, takes: Vec<Type>, gives: Type) -> Option<Type> {
        Some(self.checked.types.closure(&takes, gives))
    }

    fn range_of(&self, _: Type) -> Option<(i128, i128)> {
        None
    }
}

impl<'a> Checker<'a> {
    /// The type of one of the host's names as a value.
    pub(super) fn host_value(&mut self, name: &Name, meaning: HostName<'a>) -> Type {
        let ty = match meaning {
            HostName::Function(function) => return self.host_function(name, function, 0),
            HostName::Constant(constant) => self.host_constant(name, constant),
            HostName::Type(shape) => Err(not_a_value(name, shape)),
        };
        ty.unwrap_or_else(|error| self.refuse(error))
    }

    /// The type of a function of the host, without the first `bound` parameters.
    fn host_function(&mut self, name: &Name, function: &'a HostFunction, bound: usize) -> Type {
        match self.host_signature(function) {
            Ok((parameters, result)) => self.function_of(&parameters[bound..], result),
            Err(lacked) => self.refuse(messages::lacks_type(name, "function", lacked)),
        }
    }

    pub(super) fn host_written_type(&mut self, name: &Name, shape: &'a Shape) -> Type {
        self.host_named_type(name, shape).unwrap_or_else(|error| self.refuse(error))
    }

    /// The type of the expression `id`, which is a member of the host's object `owner`.
    pub(super) fn host_member(
        &mut self,
        id: ExprId,
        owner: &str,
        name: &Name,
        usage: Usage,
    ) -> Type {
        if name.is_missing() {
            return UNKNOWN;
        }
        let access = match usage {
            Usage::Called if let Some(method) = self.host.method(owner, &name.text) => {
                self.scopes.record_use(name, None);
                self.checked.methods.insert(id, method);
                return self.host_function(name, &method.function, 1);
            }
            Usage::Called => Access::Read,
            Usage::Accessed(access) => access,
        };
        match self.host_property(owner, name, access) {
            Ok(property) => {
                self.scopes.record_use(name, None);
                self.checked.properties.insert(id, property);
                property.ty
            }
            Err(error) => self.refuse(error),
        }
    }

    /// An enum's members are strings here, so only a literal can be checked before the program runs.
    pub(super) fn check_enum_arguments(&mut self, callee: ExprId, arguments: &[ExprId]) {
        let shapes = match (self.checked.meanings.get(callee), self.checked.methods.get(callee)) {
            (Some(Meaning::Host(HostName::Function(function))), _) => &function.parameters[..],
            (_, Some(method)) => &method.function.parameters[1..],
            _ => return,
        };
        for (&argument, shape) in arguments.iter().zip(shapes) {
            if let Expr::String(text) = &self.nodes.expressions[argument].kind {
                self.diagnostics.extend(messages::unknown_enum_member(
                    self.span(argument),
                    text,
                    shape,
                ));
            }
        }
    }
}

/// What is done with an expression, which decides the member that a name after `.` means.
#[derive(Clone, Copy)]
pub(super) enum Usage {
    Called,
    Accessed(Access),
}

fn not_a_value(name: &Name, shape: &Shape) -> Diagnostic {
    let help = match shape {
        Shape::Object(_) => return messages::object_constructed(name.span, &name.text),
        Shape::Enum(definition) if let Some(first) = definition.parts.first() => {
            format!("Carlos has no enums, so its members are strings, such as {:?}", first.name)
        }
        _ => format!("to make one, write `{}(…)`", name.text),
    };
    let message = format!("{} is a type, not a value", quote(&name.text));
    Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message).with_help(help)
}
