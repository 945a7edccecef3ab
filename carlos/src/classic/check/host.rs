//! The host's functions, constants, types and members.
//!
//! This edition cannot write `object.method(…)`, so a method is an overload that takes its object
//! first. Nor can it write the type of a function, but it can hand one to the host by name.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::{codes, quote};
use fourc_common::frontend::{Definition, HostFunction, Layer, MemberKind, Shape};
use fourc_common::ir::Type;
use fourc_common::semantics::host::{Access, Host, HostName, HostTypes, messages};
use fourc_common::syntax::Name;

use super::{Body, Checker, Field, Function, FunctionId, Meaning};
use crate::check::UNKNOWN;
use crate::classic::ast::{Expr, ExprId};
use crate::classic::{library, token};

impl<'a> HostTypes<'a> for Checker<'a> {
    type Type = Type;

    fn host(&mut self) -> &mut Host<'a, Type> {
        &mut self.host
    }

    fn nearest(&mut self, layer: Layer<Type>) -> Option<Type> {
        library::host_type(&mut self.checked.types, layer)
    }

    fn nearest_object(&mut self, _: &'a Shape, name: &'a str) -> Option<Type> {
        let object = self.checked.types.declare_host_object(name);
        Some(self.checked.types.optional(object))
    }

    fn nearest_struct(&mut self, host: &'a Definition, fields: &[Type]) -> Option<Type> {
        if fields.iter().any(|&ty| self.is_function(ty)) {
            return None;
        }
        let object = self.checked.types.declare_struct(&host.name);
        let owner = self.checked.types.optional(object);
        for (field, &ty) in host.parts.iter().zip(fields) {
            let number = self.checked.types.add_field(object, &field.name, ty);
            self.checked.fields.insert((owner, &field.name), Field { number, ty, span: None });
        }
        Some(owner)
    }

    fn nearest_function(&mut self, _: &'a Shape, takes: Vec<Type>, gives: Type) -> Option<Type> {
        Some(self.checked.types.closure(&takes, gives))
    }

    fn range_of(&self, ty: Type) -> Option<(i128, i128)> {
        ty.int().map(|int| (int.min(), int.max()))
    }
}

impl<'a> Checker<'a> {
    pub(super) fn declare_host(&mut self) {
        for (name, meaning) in self.host.names() {
            match meaning {
                HostName::Type(shape) => self.scopes.declare(name, Meaning::HostType(shape)),
                HostName::Constant(it) => self.scopes.declare(name, Meaning::Constant(it)),
                HostName::Function(it) => self.declare_host_function(it, Body::Host(it), None),
            }
        }
        for member in self.host.members().filter(|member| member.kind == MemberKind::Method) {
            let previous = match self.scopes.get(&member.function.name) {
                Some(&Meaning::Functions(last)) => Some(last),
                _ => None,
            };
            self.declare_host_function(&member.function, Body::Method(member), previous);
        }
        self.diagnostics.extend(self.host.warn_of_unspellable(token::is_name));
    }

    fn declare_host_function(
        &mut self,
        host: &'a HostFunction,
        body: Body<'a>,
        previous_overload: Option<FunctionId<'a>>,
    ) {
        let (parameters, result, body) = match self.host_signature(host) {
            Ok((parameters, result)) => (parameters, result, body),
            Err(lacked) => (Vec::new(), UNKNOWN, Body::Inexpressible(lacked)),
        };
        // Of two with the same parameters, neither could be called.
        if let Some(last) = previous_overload
            && result != UNKNOWN
            && self.overloads(last).any(|it| self.checked.functions[it].parameters == parameters)
        {
            return;
        }
        let name = &host.name;
        self.predeclare(Function {
            name,
            parameters,
            result,
            body,
            is_top_level: true,
            previous_overload,
        });
    }

    fn is_function(&self, ty: Type) -> bool {
        self.checked.types.signature(ty).is_some()
    }

    /// The host's name for a type, if it is that of its objects.
    pub(super) fn object_name(&self, ty: Type) -> Option<&str> {
        self.checked.types.host_object(self.checked.types.content(ty)?)
    }

    /// The type of the expression `id`, which is a property of the host's object `owner`.
    pub(super) fn property(
        &mut self,
        id: ExprId,
        owner: &str,
        name: &Name,
        access: Access,
    ) -> Type {
        match self.host_property(owner, name, access) {
            Ok(property) => {
                self.scopes.record_use(name, None);
                self.checked.properties.insert(id, property);
                property.ty
            }
            Err(error) if self.host.method(owner, &name.text).is_some() => {
                self.refuse(error.with_help(format!("write `{}(object, …)`", name.text)))
            }
            Err(error) => self.refuse(error),
        }
    }

    /// The error for a target that is a field or an element of what a property gives.
    pub(super) fn assigns_copy(&self, target: ExprId) -> Option<Diagnostic> {
        let mut part = target;
        loop {
            let kind = &self.nodes.expressions[part].kind;
            if let Some(property) = self.checked.properties.get(part)
                && let Expr::Field { field, .. } = kind
            {
                return match property.setter {
                    Some(_) => None,
                    None => Some(messages::copy_assigned(self.span(target), field)),
                };
            }
            part = kind.left_operand()?;
        }
    }

    /// Checks an argument of a call of `callee`. It may name a function, if the host wants one there.
    pub(super) fn argument(&mut self, callee: &Name, position: usize, id: ExprId) -> Type {
        let Expr::Name(name) = &self.nodes.expressions[id].kind else { return self.expression(id) };
        let (Some(&Meaning::Functions(taker)), Some(&Meaning::Functions(given))) =
            (self.scopes.get(&callee.text), self.scopes.get(&name.text))
        else {
            return self.expression(id);
        };
        let parameter = |it| self.checked.functions[it].parameters.get(position).copied();
        let wanted: Vec<Type> = self
            .overloads(taker)
            .filter_map(parameter)
            .filter(|&ty| self.is_function(ty))
            .collect();
        let is_refused = |it| matches!(self.checked.functions[it].body, Body::Inexpressible(_));
        let ty = if !wanted.is_empty() {
            self.callback(id, name, given, &wanted)
        } else if self.overloads(taker).all(is_refused) {
            UNKNOWN
        } else {
            self.expression(id)
        };
        self.checked.expression_types.insert(id, ty);
        ty
    }

    /// Chooses the overload that has one of the `wanted` types, or else the last, and gives its type.
    fn callback(&mut self, id: ExprId, name: &Name, last: FunctionId<'a>, wanted: &[Type]) -> Type {
        let has_type = |function: &Function<'_>, ty| {
            self.checked.types.signature(ty) == Some((&function.parameters, function.result))
        };
        let is_wanted =
            |&it: &_| wanted.iter().any(|&ty| has_type(&self.checked.functions[it], ty));
        let chosen = self.overloads(last).find(is_wanted).unwrap_or(last);
        self.scopes.record_use(name, self.definition(Meaning::Functions(chosen)));

        let function = &self.checked.functions[chosen];
        if !function.is_top_level || !matches!(function.body, Body::Source(_)) {
            let message = format!("{} cannot be handed to the host", quote(&name.text));
            let help = "only a function that the program declares outside every block can be";
            let error = Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message);
            return self.refuse(error.with_help(help));
        }
        if function.result == UNKNOWN || function.parameters.contains(&UNKNOWN) {
            return UNKNOWN;
        }
        // The host may call it at once.
        self.has_called |= self.function.is_none();
        self.checked.callees.insert(id, chosen);
        self.checked.types.closure(&function.parameters, function.result)
    }

    /// An enum's members are strings here, so only a literal can be checked before the program runs.
    pub(super) fn check_enum_arguments(&mut self, callee: FunctionId<'a>, arguments: &[ExprId]) {
        let shapes = match self.checked.functions[callee].body {
            Body::Host(function) => &function.parameters,
            Body::Method(member) => &member.function.parameters,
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
