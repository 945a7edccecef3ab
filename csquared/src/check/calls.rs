//! Calls of functions, methods, constructors, the library and the host; `spawn` and `wait`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::Checker;
use super::functions::{Code, Signature, SignatureId};
use super::members::Owner;
use super::names::Entity;
use super::structs::MemberKind;
use crate::ast::{self, ExprKind as Syntax};
use crate::checked::{Call, Callee, ExprId, ExprKind};
use crate::library::Builtin;
use crate::types::{BOOL, ERROR, FLOAT, INT, Kind, STRING, Ty, VOID};

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: ast::ExprId,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let callee = match &self.syntax(callee).kind {
            Syntax::Name(name) => match self.lookup(name, "function") {
                Some(Entity::Function(id)) => return self.call_by_name(id, None, arguments, span),
                Some(Entity::Builtin(builtin)) => {
                    return self.builtin(builtin, name, arguments, span);
                }
                Some(Entity::Host(index)) => return self.host_call(index, name, arguments, span),
                Some(Entity::Type(ty)) => match arguments {
                    &[argument] => return self.conversion(ty, argument, span),
                    _ => return self.conversion_arity(ty, name, arguments, span),
                },
                Some(_) => self.value(callee, None),
                None => self.error(name.span),
            },
            Syntax::Member(base, name) => {
                // In a chain over several lines, each call is placed at its own name.
                let (owner, span) = (self.owner(*base), name.span.to(span));
                if let Some(call) = self.member_call(owner, name, arguments, span) {
                    return call;
                }
                self.member(owner, name)
            }
            _ => self.value(callee, None),
        };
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
        self.make_call(call, self.out.functions[code.function].result, span)
    }

    /// Checks the arguments of a call that is wrong, for mistakes of their own.
    fn skip(&mut self, arguments: &[ast::ExprId], span: Span) -> ExprId {
        arguments.iter().for_each(|&argument| _ = self.expression(argument, Some(ERROR)));
        self.error(span)
    }

    fn wrong_count(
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

    fn conversion_arity(
        &mut self,
        ty: Ty,
        name: &Name,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        if !matches!(self.kind(ty), Kind::Struct(..)) {
            return self.wrong_count(
                &name.text,
                1,
                arguments,
                &format!("{}(value)", name.text),
                span,
            );
        }
        let message = format!("{} is a struct, so it is made with `new`", quote(&name.text));
        let error = Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message);
        self.report(error.with_fix(Span { end: name.span.start, ..name.span }, "new "));
        self.skip(arguments, span)
    }

    fn fixed_arguments(&mut self, parameters: &[Ty], arguments: &[ast::ExprId]) -> Vec<ExprId> {
        arguments
            .iter()
            .zip(parameters)
            .map(|(&argument, &ty)| self.expect(argument, ty, None))
            .collect()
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
                self.here.frame.has_called = true;
                Some(self.expr(ExprKind::Wait(task), result, span))
            }
            Kind::Struct(id, _) => {
                let member = self.structs[id.index()].members.get(&*name.text)?;
                let MemberKind::Function { signature, is_method } = member.kind else {
                    return None;
                };
                (is_method == receiver.is_some()).then(|| {
                    self.struct_member(id, name);
                    let receiver = receiver.map(|receiver| self.unwrapped(receiver));
                    self.call_by_name(signature, receiver, arguments, span)
                })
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
        let first = usize::from(receiver.is_some());
        let required =
            parameters[first..].iter().take_while(|p| p.default.is_none() && !p.rest).count();
        let most =
            if parameters.iter().any(|p| p.rest) { usize::MAX } else { parameters.len() - first };
        if !(required..=most).contains(&arguments.len()) {
            let name = self.out.functions[code.function].name.clone();
            let takes = arguments.len().clamp(required, most);
            return self.wrong_count(&name, takes, arguments, &self.usage(id), span);
        }
        let callee = self.callee(code, span);
        let mut values = Vec::from_iter(receiver);
        for (index, parameter) in parameters.iter().enumerate().skip(first) {
            let ty = self.out.variables[self.out.functions[code.function].parameters[index]].ty;
            let remaining = arguments.get(index - first..).unwrap_or_default();
            values.push(match (remaining, self.signatures[id].defaults[index]) {
                _ if parameter.rest => self.array_literal(remaining, Some(ty), span),
                (&[argument, ..], _) => {
                    self.expect(argument, ty, Some((parameter.name.span, "the parameter is")))
                }
                ([], Some(default)) => self.call_without_arguments(default, span),
                ([], None) => self.error(span),
            });
        }
        self.make_call(
            Call { callee, arguments: values },
            self.out.functions[code.function].result,
            span,
        )
    }

    /// A function's header, for a message.
    fn usage(&self, id: SignatureId) -> String {
        let Signature { code, parameters, .. } = self.signatures[id];
        let function = &self.out.functions[code.function];
        let describe = |(parameter, &variable): (&ast::Parameter, _)| {
            let (name, ty) = (&parameter.name.text, self.out.variables[variable].ty);
            match *self.kind(ty) {
                _ if parameter.ty.is_none() => name.to_string(),
                Kind::Array(element) if parameter.rest => {
                    format!("...{name}: {}", self.type_name(element))
                }
                _ if parameter.default.is_some() => format!("{name}: {} = …", self.type_name(ty)),
                _ => format!("{name}: {}", self.type_name(ty)),
            }
        };
        let parameters: Vec<String> =
            parameters.iter().zip(&function.parameters).map(describe).collect();
        format!("{}({})", function.name, parameters.join(", "))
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
        if ty != ERROR {
            let message =
                format!("{} is not a struct, so `new` cannot make one", quote(&name.text));
            self.report(Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message));
        }
        self.skip(arguments, span)
    }

    pub(super) fn spawn(&mut self, call: ast::ExprId, span: Span) -> ExprId {
        let checked = self.expression(call, None);
        let result = self.type_of(checked);
        match std::mem::replace(&mut self.out.expressions[checked].kind, ExprKind::Error) {
            _ if result == ERROR => checked,
            ExprKind::Call(call) => {
                let ty = self.make_type(Kind::Task(result), span);
                self.expr(ExprKind::Spawn(call), ty, span)
            }
            _ => {
                let message = "only a call of one of the program's own functions can be spawned";
                let error = Diagnostic::new(codes::BAD_OPERAND, self.syntax(call).span, message);
                self.fail(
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
            Builtin::Gets => (Vec::new(), self.out.types.intern(Kind::Optional(STRING))),
            Builtin::Sqrt => (self.fixed_arguments(&[FLOAT], arguments), FLOAT),
            Builtin::Exit => (self.fixed_arguments(&[INT], arguments), VOID),
            Builtin::Puts | Builtin::Print => {
                let value = self.value(arguments[0], None);
                ([vec![value], self.fixed_arguments(&[STRING], &arguments[1..])].concat(), VOID)
            }
            Builtin::Push | Builtin::Pop | Builtin::Has | Builtin::Remove => {
                let container = self.value(arguments[0], None);
                let container = self.unwrapped(container);
                let (second, result) = match (builtin, self.kind(self.type_of(container))) {
                    (Builtin::Push, &Kind::Array(element)) => (element, VOID),
                    (Builtin::Pop, &Kind::Array(element)) => (element, element),
                    (Builtin::Has, &Kind::Map(key, _)) => (key, BOOL),
                    (Builtin::Remove, &Kind::Map(key, _)) => (key, VOID),
                    _ => {
                        let takes = if matches!(builtin, Builtin::Push | Builtin::Pop) {
                            "an array"
                        } else {
                            "a map"
                        };
                        self.skip(&arguments[1..], span);
                        return self.bad_operands((name.span, &name.text), &[container], takes);
                    }
                };
                (
                    [vec![container], self.fixed_arguments(&[second], &arguments[1..])].concat(),
                    result,
                )
            }
        };
        self.expr(ExprKind::Builtin(builtin, values), result, span)
    }

    fn host_call(
        &mut self,
        index: usize,
        name: &Name,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let (function, types) = (&self.options.host_functions[index], &mut self.out.types);
        let parameters: Option<Vec<Ty>> =
            function.parameters.iter().map(|shape| types.of_value_shape(shape)).collect();
        let (Some(parameters), Some(result)) = (parameters, types.of_shape(&function.result))
        else {
            self.report(messages::inexpressible(name));
            return self.skip(arguments, span);
        };
        if parameters.len() != arguments.len() {
            let ty = types.intern(Kind::Function(parameters.clone(), result));
            let usage = format!("{}{}", name.text, self.type_name(ty));
            return self.wrong_count(&name.text, parameters.len(), arguments, &usage, span);
        }
        let arguments = self.fixed_arguments(&parameters, arguments);
        self.expr(ExprKind::Host(name.text.clone(), arguments), result, span)
    }
}
