//! Checks calls.

use fourc_common::diagnostic::quote;
use fourc_common::semantics::{host, messages, nearest};
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id};

use super::{Body, Checker, Found, Procedure};
use crate::ast::{Expr, ExprId};

/// Only so many procedures are searched for one that is called above its declaration.
const MOST_SEARCHED: usize = 10_000;

impl<'a> Checker<'a> {
    pub(super) fn call_statement(&mut self, call: ExprId) {
        let callee = self.call(call).map(|callee| &self.checked.procedures[callee]);
        if let Some(Procedure { name, result: Some(_), .. }) = callee {
            self.diagnostics.push(messages::unused_result(self.span(call), name));
        }
    }

    /// Checks a call's arguments, and gives the procedure unless the call is beyond saving.
    pub(super) fn call(&mut self, id: ExprId) -> Option<Id<Procedure<'a>>> {
        let Expr::Call { procedure: name, arguments } = &self.nodes.expressions[id].kind else {
            return None;
        };
        let Some(callee) = self.callee(id, name, arguments) else {
            // The arguments may have mistakes of their own.
            for &argument in arguments {
                if !self.names_procedure(argument) {
                    self.argument(argument);
                }
            }
            return None;
        };
        for (position, &argument) in arguments.iter().enumerate() {
            let parameter = self.checked.procedures[callee].parameters[position];
            let reason = match parameter.written {
                Some(written) => (written, "the parameter is declared as"),
                None => (name.span, "this takes"),
            };
            if let Found::Callback(shape) = parameter.ty {
                self.callback(argument, shape);
            } else {
                self.argument(argument);
                self.require(argument, parameter.ty, Some(reason));
            }
        }
        self.check_enum_arguments(callee, arguments);
        self.checked.callees.insert(id, callee);
        Some(callee)
    }

    /// Checks an argument, unless the search for a member has done so.
    fn argument(&mut self, argument: ExprId) {
        if self.checked.types.get(argument).is_none() {
            self.expression(argument);
        }
    }

    fn names_procedure(&self, argument: ExprId) -> bool {
        let Expr::Name(name) = &self.nodes.expressions[argument].kind else { return false };
        self.variables.get(&name.text).is_none() && self.procedures.get(&name.text).is_some()
    }

    /// An enum's members are strings here, so only a literal can be checked before the program runs.
    fn check_enum_arguments(&mut self, callee: Id<Procedure<'a>>, arguments: &[ExprId]) {
        let function = match self.checked.procedures[callee].body {
            Body::Host(function) => function,
            Body::Member(member) => &member.function,
            _ => return,
        };
        for (&argument, shape) in arguments.iter().zip(&function.parameters) {
            if let Expr::String(text) = &self.nodes.expressions[argument].kind {
                let warning = host::messages::unknown_enum_member(self.span(argument), text, shape);
                self.diagnostics.extend(warning);
            }
        }
    }

    /// The procedure of that name, if it can be called with so many arguments.
    fn callee(
        &mut self,
        call: ExprId,
        name: &Name,
        arguments: &[ExprId],
    ) -> Option<Id<Procedure<'a>>> {
        let given = arguments.len();
        let member = self.member(name, arguments);
        if member.is_some() {
            self.procedures.record_use(name, None);
        }
        let Some(callee) = member.or_else(|| self.procedures.resolve(name).copied()) else {
            let error = self.undeclared_procedure(name)?;
            self.diagnostics.push(error);
            return None;
        };
        let procedure = &self.checked.procedures[callee];
        let takes = procedure.parameters.len();
        let error = match procedure.body {
            Body::Inexpressible(lacked) => host::messages::lacks_type(name, "function", lacked),
            _ if takes == given => return Some(callee),
            _ => messages::argument_count(
                self.span(call),
                &name.text,
                (takes, given),
                &procedure.signature(&name.text),
            ),
        };
        self.diagnostics.push(error);
        None
    }

    fn undeclared_procedure(&mut self, name: &Name) -> Option<Diagnostic> {
        let error = self.procedures.undeclared(name, "procedure")?;
        let mut all = self.program.procedures.iter().take(MOST_SEARCHED);
        if let Some(later) = all.find(|later| later.name.text == name.text) {
            let help = format!("move {} above the procedure that calls it", quote(&name.text));
            return Some(
                error.with_related(later.name.span, "it is declared further down").with_help(help),
            );
        }
        if error.help().is_none()
            && let Some(meant) =
                nearest(&name.text, self.members.keys().map(|it| &**it).take(MOST_SEARCHED))
        {
            return Some(error.with_help(format!("did you mean {}?", quote(meant))));
        }
        if matches!(&*name.text.to_lowercase(), "print" | "println" | "write" | "writeln") {
            return Some(
                error.with_help("output is written with `WrInt`, `WrStr`, `WrBool` and `WrLn`"),
            );
        }
        Some(error)
    }
}
