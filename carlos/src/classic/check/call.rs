//! Checks calls, each of which must match exactly one overload, and aggregates.

use fourc_common::diagnostic::{codes, plural, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Code, Diagnostic, Span};

use super::{Body, Checker, FunctionId, Meaning};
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
        let types: Vec<Type> =
            arguments.iter().map(|&argument| self.expression(argument)).collect();
        let last = match self.look_up(name, "function") {
            Some(Meaning::Functions(last)) => last,
            Some(Meaning::Variable(variable)) if self.checked.variables[variable].ty == UNKNOWN => {
                return UNKNOWN;
            }
            Some(other) => return self.wrong_kind(name, other, "a function"),
            None => return UNKNOWN,
        };
        let fits = |&candidate: &FunctionId<'a>| {
            let parameters = &self.checked.functions[candidate].parameters;
            parameters.len() == types.len()
                && types
                    .iter()
                    .zip(parameters)
                    .all(|(&from, &to)| self.checked.is_compatible(from, to))
        };
        let matching: Vec<_> = self.overloads(last).filter(fits).collect();
        let only = &self.checked.functions[last];
        match matching[..] {
            _ if matches!(only.body, Body::Inexpressible) => {
                self.refuse(messages::inexpressible(name))
            }
            [callee] => {
                self.has_called |= self.function.is_none() && matches!(only.body, Body::Source(_));
                self.checked.captures.note_call(callee);
                self.checked.callees.insert(id, callee);
                self.checked.functions[callee].result
            }
            [] if only.previous_overload.is_none() => {
                self.explain_arguments(id, name, last, arguments)
            }
            _ if types.contains(&UNKNOWN) => UNKNOWN,
            [] => self.no_single_overload(
                id,
                "matches no",
                name,
                &types,
                &self.overloads(last).collect::<Vec<_>>(),
            ),
            _ => self.no_single_overload(id, "matches more than one", name, &types, &matching),
        }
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
        let (parameters, body) = (
            self.checked.functions[callee].parameters.clone(),
            self.checked.functions[callee].body,
        );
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
        let mut error = Diagnostic::new(NO_SINGLE_OVERLOAD, self.span(call), message)
            .with_help("a call must match exactly one; an int also matches `real`, and `null` any string, array or struct");
        for &candidate in candidates.iter().rev().take(MOST_CANDIDATES_SHOWN) {
            let signature =
                self.signature(&name.text, &self.checked.functions[candidate].parameters);
            if let Some(span) = self.definition(Meaning::Functions(candidate)) {
                error = error.with_related(span, format!("candidate: `{signature}`"));
            }
        }
        self.refuse(error)
    }

    pub(super) fn wrong_kind(&mut self, name: &Name, meaning: Meaning<'a>, needed: &str) -> Type {
        let (kind, help) = match meaning {
            Meaning::Struct(_) => {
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

    pub(super) fn aggregate(&mut self, span: Span, written: &ast::Type, parts: &[ExprId]) -> Type {
        let ty = self.written_type(written);
        let fields = self.checked.structs.get(&ty).map(|&(_, fields)| fields);
        if let Some(fields) = fields.filter(|fields| fields.len() != parts.len()) {
            let (name, count) = (quote(&self.checked.spell(ty)), plural(fields.len(), "field"));
            let error = Diagnostic::new(
                codes::ARGUMENT_COUNT,
                span,
                format!("{name} has {count}, but this gives {}", parts.len()),
            );
            self.diagnostics
                .push(error.with_related(self.checked.structs[&ty].0.span, "declared here"));
        }
        for (position, &part) in parts.iter().enumerate() {
            let (expected, reason) = match fields
                .filter(|fields| fields.len() == parts.len())
                .map(|fields| &fields[position])
            {
                Some(field) => (
                    self.checked.fields[&(ty, &*field.name.text)].1,
                    (field.ty.span, "the field is declared as"),
                ),
                None => (
                    self.checked.element(ty).unwrap_or(UNKNOWN),
                    (written.span, "each element of this is"),
                ),
            };
            self.expect(part, expected, Some(reason));
        }
        ty
    }
}
