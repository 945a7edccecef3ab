//! Checks calls, each of which must match exactly one overload, and aggregates.

use fourc_common::diagnostic::{codes, plural, quote};
use fourc_common::frontend::Shape;
use fourc_common::ir::Type;
use fourc_common::semantics::{host, messages};
use fourc_common::syntax::Name;
use fourc_common::{Code, Diagnostic, Span};

use super::{Body, Checker, Function, FunctionId, Meaning, Struct};
use crate::check::UNKNOWN;
use crate::classic::ast::{self, Expr, ExprId};

const NO_SINGLE_OVERLOAD: Code = Code::semantic("E0401");
const MOST_CANDIDATES_SHOWN: usize = 8;

impl<'a> Checker<'a> {
    /// The functions that share a name, from the last one declared to the first.
    pub(super) fn overloads(&self, last: FunctionId<'a>) -> impl Iterator<Item = FunctionId<'a>> {
        std::iter::successors(Some(last), |&id| self.checked.functions[id].previous_overload)
    }

    /// A call or a `++` that stands as a statement.
    pub(super) fn evaluate(&mut self, id: ExprId) {
        let Expr::Call { function, arguments } = &self.nodes.expressions[id].kind else {
            self.expression(id);
            return;
        };
        if !matches!(self.call(id, function, arguments), Type::UNIT | UNKNOWN) {
            self.diagnostics.push(messages::unused_result(self.span(id), &function.text));
        }
    }

    pub(super) fn call(&mut self, id: ExprId, name: &Name, arguments: &[ExprId]) -> Type {
        let mut types = Vec::with_capacity(arguments.len());
        for (position, &argument) in arguments.iter().enumerate() {
            types.push(self.argument(name, position, argument));
        }
        let last = match self.look_up(name, "function") {
            Some(Meaning::Functions(last)) => last,
            Some(Meaning::Variable(variable)) if self.checked.variables[variable].ty == UNKNOWN => {
                return UNKNOWN;
            }
            Some(other) => return self.wrong_kind(name, other, "a function"),
            None => return UNKNOWN,
        };

        let matching: Vec<_> =
            self.overloads(last).filter(|&it| self.accepts(it, &types)).collect();
        let is_overloaded = self.checked.functions[last].previous_overload.is_some();
        let lacked = self.overloads(last).find_map(|it| match self.checked.functions[it].body {
            Body::Inexpressible(lacked) => Some(lacked),
            _ => None,
        });
        match matching[..] {
            [callee] => {
                self.check_enum_arguments(callee, arguments);
                self.choose_overload(id, name, callee)
            }
            [] if let Some(lacked) = lacked => {
                self.refuse(host::messages::lacks_type(name, "function", lacked))
            }
            [] if !is_overloaded => self.explain_arguments(id, name, last, arguments),
            _ if types.contains(&UNKNOWN) => UNKNOWN,
            [] => {
                let all: Vec<_> = self.overloads(last).collect();
                self.no_single_overload(id, "matches no", name, &types, &all)
            }
            _ => self.no_single_overload(id, "matches more than one", name, &types, &matching),
        }
    }

    fn accepts(&self, function: FunctionId<'a>, arguments: &[Type]) -> bool {
        let Function { parameters, body, .. } = &self.checked.functions[function];
        !matches!(body, Body::Inexpressible(_))
            && parameters.len() == arguments.len()
            && arguments
                .iter()
                .zip(parameters)
                .all(|(&from, &to)| self.checked.is_compatible(from, to))
    }

    /// Notes which function a call goes to, and gives the type of its result.
    fn choose_overload(&mut self, call: ExprId, name: &Name, callee: FunctionId<'a>) -> Type {
        let definition = self.definition(Meaning::Functions(callee));
        self.scopes.record_use(name, definition);
        self.has_called |= self.function.is_none() && definition.is_some();
        self.checked.captures.note_call(callee);
        self.checked.callees.insert(call, callee);
        self.checked.functions[callee].result
    }

    fn signature(&self, name: &str, types: &[Type]) -> String {
        let types: Vec<String> = types.iter().map(|&ty| self.checked.spell(ty)).collect();
        format!("{name}({})", types.join(", "))
    }

    /// Says why the arguments do not suit a function that has no other overload.
    fn explain_arguments(
        &mut self,
        call: ExprId,
        name: &Name,
        callee: FunctionId<'a>,
        arguments: &[ExprId],
    ) -> Type {
        let parameters = self.checked.functions[callee].parameters.clone();
        let body = self.checked.functions[callee].body;
        if parameters.len() != arguments.len() {
            let signature = self.signature(&name.text, &parameters);
            return self.refuse(messages::argument_count(
                self.span(call),
                &name.text,
                (parameters.len(), arguments.len()),
                &signature,
            ));
        }
        for (position, (&argument, ty)) in arguments.iter().zip(parameters).enumerate() {
            let reason = match body {
                Body::Source(source) => {
                    (source.parameters[position].ty.span, "the parameter is declared as")
                }
                _ => (name.span, "this takes"),
            };
            self.require(argument, ty, Some(reason));
        }
        UNKNOWN
    }

    fn no_single_overload(
        &mut self,
        call: ExprId,
        problem: &str,
        name: &Name,
        types: &[Type],
        candidates: &[FunctionId<'a>],
    ) -> Type {
        let message =
            format!("the call {} {problem} function", quote(&self.signature(&name.text, types)));
        let help = "a call must match exactly one; an int also matches `real`, \
                    and `null` any string, array or struct";
        let mut error =
            Diagnostic::new(NO_SINGLE_OVERLOAD, self.span(call), message).with_help(help);
        for &candidate in candidates.iter().rev().take(MOST_CANDIDATES_SHOWN) {
            let signature =
                self.signature(&name.text, &self.checked.functions[candidate].parameters);
            if let Some(span) = self.definition(Meaning::Functions(candidate)) {
                error = error.with_related(span, format!("candidate: `{signature}`"));
            } else {
                error = error.with_note(format!("candidate: `{signature}`"));
            }
        }
        self.refuse(error)
    }

    pub(super) fn wrong_kind(&mut self, name: &Name, meaning: Meaning<'a>, needed: &str) -> Type {
        let (kind, help) = match meaning {
            Meaning::HostType(Shape::Object(_)) => {
                return self.refuse(host::messages::object_constructed(name.span, &name.text));
            }
            Meaning::HostType(Shape::Enum(_)) => {
                ("an enum of the host", "its members are written as strings".to_owned())
            }
            Meaning::Constant(_) => ("a constant", "write it without `(…)`".to_owned()),
            Meaning::Struct(_) | Meaning::HostType(_) => {
                ("a struct", format!("to make one, write `new {}{{…}}`", name.text))
            }
            Meaning::Functions(_) => {
                ("a function", format!("to call it, write `{}(…)`", name.text))
            }
            Meaning::Variable(_) => {
                ("a variable", "a variable hides any function of the same name".to_owned())
            }
        };
        let message = format!("{} is {kind}, not {needed}", quote(&name.text));
        self.refuse(Diagnostic::new(codes::WRONG_KIND_OF_NAME, name.span, message).with_help(help))
    }

    /// `new Point{1, 2}` or `new int[]{1, 2}`.
    pub(super) fn aggregate(&mut self, span: Span, written: &ast::Type, parts: &[ExprId]) -> Type {
        let ty = self.written_type(written);
        let types = &self.checked.types;
        if let Some(name) = self.object_name(ty) {
            self.diagnostics.push(host::messages::object_constructed(written.span, name));
            return self.skip(parts, ty);
        }
        let Some(fields) = types.content(ty).and_then(|object| types.fields(object)) else {
            let element = self.checked.element(ty);
            if element.is_none()
                && ty != UNKNOWN
                && let ast::Base::Named(name) = &written.base
            {
                let message = format!(
                    "{} is an enum of the host, whose members are strings",
                    quote(&name.text)
                );
                self.diagnostics.push(Diagnostic::new(
                    codes::WRONG_KIND_OF_NAME,
                    name.span,
                    message,
                ));
            }
            for &part in parts {
                let reason = (written.span, "each element of this is");
                self.expect(part, element.unwrap_or(UNKNOWN), Some(reason));
            }
            return ty;
        };
        let expected: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        // One of the host's has no declaration.
        let declaration = self.checked.structs.get(&ty).copied();
        if expected.len() != parts.len() {
            let count = plural(expected.len(), "field");
            let message = format!(
                "{} has {count}, but this gives {}",
                quote(&self.checked.spell(ty)),
                parts.len()
            );
            let mut error = Diagnostic::new(codes::ARGUMENT_COUNT, span, message);
            if let Some(Struct { name, .. }) = declaration {
                error = error.with_related(name.span, "declared here");
            }
            self.diagnostics.push(error);
            return self.skip(parts, ty);
        }
        for (position, &part) in parts.iter().enumerate() {
            let reason =
                declaration.map(|it| (it.fields[position].ty.span, "the field is declared as"));
            self.expect(part, expected[position], reason);
        }
        ty
    }

    /// Checks the parts of a wrong aggregate for mistakes of their own, and gives its type.
    fn skip(&mut self, parts: &[ExprId], ty: Type) -> Type {
        for &part in parts {
            self.expression(part);
        }
        ty
    }
}
