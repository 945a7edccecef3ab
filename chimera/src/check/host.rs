//! The host's functions, constants and members.
//!
//! Chimera cannot name a type of the host, so no variable holds one. But an object can go straight
//! from one call of the host into the next, and a procedure can be handed over by its name.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::frontend::{Definition, HostFunction, Layer, MemberKind, Shape};
use fourc_common::semantics::host::{Host, HostName, HostTypes};
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id};

use super::{BOOLEAN, Body, Checker, Found, INTEGER, Meaning, Parameter, Procedure, STRING};
use crate::ast::{Expr, ExprId, Type};

/// `None` stands for no value, which only a result can be.
pub(super) type HostType<'a> = Option<Found<'a>>;

impl<'a> HostTypes<'a> for Checker<'a> {
    type Type = HostType<'a>;

    fn host(&mut self) -> &mut Host<'a, HostType<'a>> {
        &mut self.host
    }

    fn nearest(&mut self, layer: Layer<HostType<'a>>) -> Option<HostType<'a>> {
        let ty = match layer {
            Layer::Unit => return Some(None),
            Layer::Int { .. } => INTEGER,
            Layer::String | Layer::Char => STRING,
            Layer::Bool => BOOLEAN,
            Layer::Array(Some(Found::Is(Type::Scalar(element)))) => Type::List(element),
            _ => return None,
        };
        Some(Some(Found::Is(ty)))
    }

    fn nearest_object(&mut self, _: &'a Shape, name: &'a str) -> Option<HostType<'a>> {
        Some(Some(Found::Object(name)))
    }

    fn nearest_struct(&mut self, _: &'a Definition, _: &[HostType<'a>]) -> Option<HostType<'a>> {
        None
    }

    fn nearest_function(
        &mut self,
        shape: &'a Shape,
        takes: Vec<HostType<'a>>,
        gives: HostType<'a>,
    ) -> Option<HostType<'a>> {
        let mut types = takes.into_iter().chain([gives]).flatten();
        let can_be_declared = types.all(|ty| matches!(ty, Found::Is(_)));
        if can_be_declared { Some(Some(Found::Callback(shape))) } else { None }
    }

    fn range_of(&self, _: HostType<'a>) -> Option<(i128, i128)> {
        Some((i32::MIN.into(), i32::MAX.into()))
    }
}

impl<'a> Checker<'a> {
    pub(super) fn declare_host(&mut self) {
        for (name, meaning) in self.host.names() {
            match meaning {
                HostName::Type(_) => {}
                HostName::Constant(it) => self.variables.declare(name, Meaning::HostConstant(it)),
                HostName::Function(function) => {
                    let procedure = self.host_procedure(function, Body::Host(function));
                    self.predeclare(procedure);
                }
            }
        }
        for member in self.host.members() {
            let prefix = if member.kind == MemberKind::Setter { "set_" } else { "" };
            let procedure = self.host_procedure(&member.function, Body::Member(member));
            let id = self.checked.procedures.add(procedure);
            let name = format!("{prefix}{}", member.function.name);
            self.members.entry(name).or_default().push((member.owner().unwrap_or_default(), id));
        }
    }

    fn host_procedure(&mut self, function: &'a HostFunction, body: Body<'a>) -> Procedure<'a> {
        let name = &function.name;
        let lacked = match self.host_signature(function) {
            Ok((_, Some(Found::Callback(shape)))) => shape,
            Ok((types, result)) => {
                let parameters =
                    types.into_iter().flatten().map(|ty| Parameter { ty, written: None });
                return Procedure { name, parameters: parameters.collect(), result, body };
            }
            Err(lacked) => lacked,
        };
        Procedure { name, parameters: Vec::new(), result: None, body: Body::Inexpressible(lacked) }
    }

    /// The member of a host's object that a call of `name` means, if it means one. To find that out,
    /// this may check the first argument.
    pub(super) fn member(
        &mut self,
        name: &Name,
        arguments: &[ExprId],
    ) -> Option<Id<Procedure<'a>>> {
        let candidates = self.members.get(&*name.text)?.clone();
        let namesake = self.procedures.get(&name.text).copied();
        if namesake.is_some_and(|id| self.checked.procedures[id].definition().is_some()) {
            return None;
        }
        // No name stands for an object, and this one may be a procedure's.
        if let Some(&first) = arguments.first()
            && !matches!(self.nodes.expressions[first].kind, Expr::Name(_))
            && let Found::Object(given) = self.expression(first)
            && let Some(&(_, member)) = candidates.iter().find(|&&(owner, _)| owner == given)
        {
            return Some(member);
        }
        // Any member will do to say what is wrong with the call.
        if namesake.is_none() { Some(candidates[0].1) } else { None }
    }

    /// Checks an argument for which the host wants a function of this shape.
    pub(super) fn callback(&mut self, id: ExprId, shape: &'a Shape) {
        let Shape::Function(takes, gives) = shape else { return };
        let takes: Vec<Found<'a>> =
            takes.iter().filter_map(|it| self.host_type(it).ok()?).collect();
        let gives = self.host_type(gives).unwrap_or_default();

        let mut named = None;
        if let Expr::Name(name) = &self.nodes.expressions[id].kind {
            named = self.procedures.resolve(name).copied();
        }
        let mut label = "this is not the name of one of the program's procedures".to_owned();
        if let Some(procedure) = named
            && let Procedure { name, parameters, result, body: Body::Source(_) } =
                &self.checked.procedures[procedure]
        {
            let types: Vec<Found<'a>> = parameters.iter().map(|it| it.ty).collect();
            if types == takes && *result == gives {
                self.checked.types.insert(id, Found::Callback(shape));
                self.checked.callees.insert(id, procedure);
                return;
            }
            label =
                format!("this is {}", quote(&self.checked.procedures[procedure].signature(name)));
        }
        let parameters = takes.into_iter().map(|ty| Parameter { ty, written: None }).collect();
        let wanted =
            Procedure { name: "", parameters, result: gives, body: Body::Inexpressible(shape) };
        let message = format!("the host needs a {} here", quote(&wanted.signature("procedure")));
        self.diagnostics
            .push(Diagnostic::new(codes::TYPE_MISMATCH, self.span(id), message).with_label(label));
    }
}
