//! Calls of functions, methods, constructors, the library and the host; `spawn` and `wait`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::host::{self, Access, HostName};
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::Checker;
use super::function::{Code, Signature, SignatureId};
use super::host::HostCall;
use super::member::Owner;
use super::names::Entity;
use super::structs::MemberKind;
use super::tree::{Call, Callee, ExprId, ExprKind};
use super::types::{BOOL, ERROR, FLOAT, INT, Kind, STRING, Ty, VOID};
use crate::ast::{self, ExprKind as Syntax};
use crate::library::Builtin;

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: ast::ExprId,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let value = match &self.syntax(callee).kind {
            Syntax::Name(name) => match self.look_up(name, "function") {
                Some(Entity::Function(id)) => return self.call_by_name(id, None, arguments, span),
                Some(Entity::Builtin(builtin)) => {
                    return self.builtin(builtin, name, arguments, span);
                }
                Some(Entity::Host(HostName::Function(function))) => {
                    let call = HostCall { name, callee: name.span, arguments, span };
                    return self.host_call(function, function.name.clone(), None, call);
                }
                Some(Entity::Type(_) | Entity::Host(HostName::Type(_))) => {
                    let ty = self.named_type(name);
                    return self.call_of_type(ty, name, arguments, span);
                }
                Some(
                    Entity::Local(..) | Entity::Global(..) | Entity::Host(HostName::Constant(_)),
                ) => self.value(callee, None),
                None => self.error(name.span),
            },
            Syntax::Member(base, name) => {
                let owner = self.owner(*base);
                // In a chain over several lines, each call is placed at its own name.
                let own_span = name.span.to(span);
                if let Owner::Value(object) = owner
                    && let Kind::Object(type_name) = self.kind(self.owner_type(owner))
                    && let Some(method) = self.host.method(type_name, &name.text)
                {
                    self.note_use(name, None);
                    let receiver = Some(self.unwrapped(object));
                    let callee = self.syntax(callee).span;
                    let call = HostCall { name, callee, arguments, span: own_span };
                    return self.host_call(&method.function, method.import_name(), receiver, call);
                }
                if let Some(call) = self.member_call(owner, name, arguments, own_span) {
                    return call;
                }
                self.member(owner, name, Access::Read)
            }
            _ => self.value(callee, None),
        };
        self.call_of_value(value, arguments, span)
    }

    fn call_of_value(&mut self, callee: ExprId, arguments: &[ast::ExprId], span: Span) -> ExprId {
        let callee = self.unwrapped(callee);
        let ty = self.type_of(callee);
        let Kind::Function(parameters, result) = self.kind(ty).clone() else {
            self.skip(arguments, span);
            return self.bad_operands((self.span_of(callee), "( )"), &[callee], "a function");
        };
        if parameters.len() != arguments.len() {
            let usage = self.type_name(ty);
            return self.wrong_count("func", parameters.len(), arguments, &usage, span);
        }
        let arguments = self.fixed_arguments(&parameters, arguments);
        self.make_call(Call { callee: Callee::Value(callee), arguments }, result, span)
    }

    pub(super) fn make_call(&mut self, call: Call, result: Ty, span: Span) -> ExprId {
        self.here.frame.has_called = true;
        self.expr(ExprKind::Call(call), result, span)
    }

    pub(super) fn call_without_arguments(&mut self, code: Code, span: Span) -> ExprId {
        let call = Call { callee: self.callee(code, span), arguments: Vec::new() };
        self.make_call(call, self.checked.functions[code.function].result, span)
    }

    /// Checks the arguments of a call that is wrong, for mistakes of their own.
    pub(super) fn skip(&mut self, arguments: &[ast::ExprId], span: Span) -> ExprId {
        for &argument in arguments {
            self.expression(argument, Some(ERROR));
        }
        self.error(span)
    }

    pub(super) fn wrong_count(
        &mut self,
        name: &str,
        takes: usize,
        arguments: &[ast::ExprId],
        usage: &str,
        span: Span,
    ) -> ExprId {
        self.report(messages::argument_count(span, name, (takes, arguments.len()), usage));
        self.skip(arguments, span)
    }

    /// A type's name is called to convert one value.
    fn call_of_type(
        &mut self,
        ty: Ty,
        name: &Name,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        if let Kind::Object(_) = self.kind(ty) {
            self.report(host::messages::object_constructed(name.span, &name.text));
            return self.skip(arguments, span);
        }
        if let &[argument] = arguments {
            return self.conversion(ty, argument, span);
        }
        if !matches!(self.kind(ty), Kind::Struct(..)) {
            let usage = format!("{}(value)", name.text);
            return self.wrong_count(&name.text, 1, arguments, &usage, span);
        }
        let message = format!("{} is a struct, so it is made with `new`", quote(&name.text));
        let error = Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message);
        self.report(error.with_fix(Span { end: name.span.start, ..name.span }, "new "));
        self.skip(arguments, span)
    }

    pub(super) fn fixed_arguments(
        &mut self,
        parameters: &[Ty],
        arguments: &[ast::ExprId],
    ) -> Vec<ExprId> {
        let mut values = Vec::with_capacity(arguments.len());
        for (&argument, &ty) in arguments.iter().zip(parameters) {
            values.push(self.expect(argument, ty, None));
        }
        values
    }

    /// A call of a method, of a struct's other function or of `wait`, if this is one.
    fn member_call(
        &mut self,
        owner: Owner,
        name: &Name,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let receiver = if let Owner::Value(value) = owner { Some(value) } else { None };
        match *self.kind(self.owner_type(owner)) {
            Kind::Task(_) if &*name.text == "wait" && !arguments.is_empty() => {
                Some(self.wrong_count("wait", 0, arguments, "wait()", span))
            }
            Kind::Task(result) if &*name.text == "wait" => {
                let task = self.unwrapped(receiver?);
                self.note_use(name, None);
                self.here.frame.has_called = true;
                Some(self.expr(ExprKind::Wait(task), result, span))
            }
            Kind::Struct(id, _) => {
                let member = self.structs[id.index()].members.get(&*name.text)?;
                let MemberKind::Function { signature, is_method } = member.kind else {
                    return None;
                };
                // A method is called on a value, and any other function on the type.
                if is_method != receiver.is_some() {
                    return None;
                }
                self.struct_member(id, name);
                let receiver = receiver.map(|receiver| self.unwrapped(receiver));
                Some(self.call_by_name(signature, receiver, arguments, span))
            }
            _ => None,
        }
    }

    /// Only a call by name gets its defaults filled in and its last arguments collected.
    fn call_by_name(
        &mut self,
        id: SignatureId,
        receiver: Option<ExprId>,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let Signature { code, parameters, .. } = self.signatures[id];
        // The receiver takes the first parameter, `self`.
        let first = usize::from(receiver.is_some());
        let required =
            parameters[first..].iter().take_while(|p| p.default.is_none() && !p.rest).count();
        let most =
            if parameters.iter().any(|p| p.rest) { usize::MAX } else { parameters.len() - first };
        if !(required..=most).contains(&arguments.len()) {
            let name = self.checked.functions[code.function].name.clone();
            let takes = arguments.len().clamp(required, most);
            return self.wrong_count(&name, takes, arguments, &self.usage(id), span);
        }
        let callee = self.callee(code, span);
        let mut values = Vec::from_iter(receiver);
        for (index, parameter) in parameters.iter().enumerate().skip(first) {
            let ty =
                self.checked.variables[self.checked.functions[code.function].parameters[index]].ty;
            let remaining = arguments.get(index - first..).unwrap_or_default();
            values.push(if parameter.rest {
                self.array_literal(remaining, Some(ty), span)
            } else if let Some(&argument) = remaining.first() {
                self.expect(argument, ty, Some((parameter.name.span, "the parameter is")))
            } else if let Some(default) = self.signatures[id].defaults[index] {
                self.call_without_arguments(default, span)
            } else {
                // The declaration is wrong, and has been reported.
                self.error(span)
            });
        }
        let result = self.checked.functions[code.function].result;
        self.make_call(Call { callee, arguments: values }, result, span)
    }

    /// A function's header, for a message.
    fn usage(&self, id: SignatureId) -> String {
        let Signature { code, parameters, .. } = self.signatures[id];
        let function = &self.checked.functions[code.function];
        let mut described = Vec::new();
        for (parameter, &variable) in parameters.iter().zip(&function.parameters) {
            let name = &parameter.name.text;
            let ty = self.checked.variables[variable].ty;
            described.push(match *self.kind(ty) {
                _ if parameter.ty.is_none() => name.to_string(),
                Kind::Array(element) if parameter.rest => {
                    format!("...{name}: {}", self.type_name(element))
                }
                _ if parameter.default.is_some() => format!("{name}: {} = …", self.type_name(ty)),
                _ => format!("{name}: {}", self.type_name(ty)),
            });
        }
        format!("{}({})", function.name, described.join(", "))
    }

    pub(super) fn new_struct(
        &mut self,
        name: &Name,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let ty = self.named_type(name);
        if let Kind::Struct(id, _) = self.kind(ty)
            && let Some(constructor) = self.structs[id.index()].constructor
        {
            return self.call_by_name(constructor, None, arguments, span);
        }
        if self.host_fields(ty).is_some() {
            return self.new_host_struct(ty, arguments, span);
        }
        if let Kind::Object(_) = self.kind(ty) {
            self.report(host::messages::object_constructed(name.span, &name.text));
        } else if ty != ERROR {
            let message =
                format!("{} is not a struct, so `new` cannot make one", quote(&name.text));
            self.report(Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message));
        }
        self.skip(arguments, span)
    }

    pub(super) fn spawn(&mut self, call: ast::ExprId, span: Span) -> ExprId {
        let checked = self.expression(call, None);
        let result = self.type_of(checked);
        match std::mem::replace(&mut self.checked.expressions[checked].kind, ExprKind::Error) {
            _ if result == ERROR => checked,
            ExprKind::Call(call) => {
                let ty = self.make_type(Kind::Task(result), span);
                self.expr(ExprKind::Spawn(call), ty, span)
            }
            _ => {
                let message = "only a call of one of the program's own functions can be spawned";
                let error = Diagnostic::new(codes::BAD_OPERAND, self.syntax(call).span, message);
                self.refuse(
                    error.with_help(
                        "wrap it in a `func`; to wait at once, write `(spawn f()).wait()`",
                    ),
                )
            }
        }
    }

    fn builtin(
        &mut self,
        builtin: Builtin,
        name: &Name,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let (fewest, most) = builtin.arity();
        if !(fewest..=most).contains(&arguments.len()) {
            let takes = arguments.len().clamp(fewest, most);
            return self.wrong_count(&name.text, takes, arguments, builtin.usage(), span);
        }
        let (values, result) = match builtin {
            Builtin::Gets => (Vec::new(), self.checked.types.intern(Kind::Optional(STRING))),
            Builtin::Sqrt => (self.fixed_arguments(&[FLOAT], arguments), FLOAT),
            Builtin::Exit => (self.fixed_arguments(&[INT], arguments), VOID),
            Builtin::Puts | Builtin::Print => {
                let value = self.value(arguments[0], None);
                let mut values = vec![value];
                values.extend(self.fixed_arguments(&[STRING], &arguments[1..]));
                (values, VOID)
            }
            Builtin::Push | Builtin::Pop | Builtin::Has | Builtin::Remove => {
                return self.container_builtin(builtin, name, arguments, span);
            }
        };
        self.expr(ExprKind::Builtin(builtin, values), result, span)
    }

    /// A function of the library whose types follow from its first argument, an array or a map.
    fn container_builtin(
        &mut self,
        builtin: Builtin,
        name: &Name,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let container = self.value(arguments[0], None);
        let container = self.unwrapped(container);
        let (others, result): (&[Ty], Ty) = match (builtin, self.kind(self.type_of(container))) {
            (Builtin::Push, &Kind::Array(element)) => (&[element], VOID),
            (Builtin::Pop, &Kind::Array(element)) => (&[], element),
            (Builtin::Has, &Kind::Map(key, _)) => (&[key], BOOL),
            (Builtin::Remove, &Kind::Map(key, _)) => (&[key], VOID),
            _ => {
                let needs_array = matches!(builtin, Builtin::Push | Builtin::Pop);
                let takes = if needs_array { "an array" } else { "a map" };
                self.skip(&arguments[1..], span);
                return self.bad_operands((name.span, &name.text), &[container], takes);
            }
        };
        let mut values = vec![container];
        values.extend(self.fixed_arguments(others, &arguments[1..]));
        self.expr(ExprKind::Builtin(builtin, values), result, span)
    }
}
